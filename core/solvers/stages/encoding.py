"""A plant as the kernels' arrays."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from math import inf
from statistics import fmean

import numpy as np

from core.plant import Objective, Plant
from core.plant.calendar import WEEK
from core.plant.cells import MAX_HOURS
from core.solvers.clock import lay_out_calendars
from core.solvers.stages.kernel import layout
from core.solvers.stages.kernel.clock import link
from core.solvers.stages.kernel.layout import NEVER, NONE, Array, Front, Shop
from core.solvers.stages.kernel.sharing import book_crew
from core.solvers.stages.tasks import Task, end_of, horizon_of, longest_wait


class Encoding:
    """`shop` is the plant; `runs` and `empty` are the state before anything is placed, with the fixed runs in it."""

    def __init__(self, plant: Plant, tasks: Sequence[Task]) -> None:
        self.plant, self.tasks = plant, tasks
        self.unit_index = {unit.name: index for index, unit in enumerate(plant.units)}
        self.typical_hours = fmean(task.least_hours for task in tasks)
        self.has_choices = any(len(task.routes) > 1 for task in tasks)
        self._horizon = horizon_of(plant, tasks)
        self._products = list(
            dict.fromkeys(
                [*(task.product for task in tasks), *(unit.last_product for unit in plant.units if unit.last_product)]
            )
        )
        self._kinds = self._kinds_of_product()
        limited = plant.settings.warehouse_capacity < inf
        self._dues = sorted({order.due for order in plant.orders if limited and order.due is not None})
        needs = np.array([[plant.need(name, product) for name in plant.resource_names] for product in self._products])
        changeovers, table_of = self._changeovers()
        options, task_rows = self._options(table_of), self._task_rows(needs)
        units, spans = self._units(table_of)
        self.shop = Shop(
            self._terms(task_rows), task_rows, options, units, spans, changeovers, needs, np.array(self._dues, float)
        )
        self.runs, self.empty = self._outset()

    @cached_property
    def hour_worth(self) -> float:
        """About how much the objective changes when a plan changes by an hour: the scale of the search's weights."""
        terms, costs = self.shop.terms[0], self.shop.changeovers["cost"]
        options, firsts = self.shop.options["cost"], self.shop.tasks["first_option"][: len(self.tasks)]
        spread = np.mean(np.maximum.reduceat(options, firsts) - np.minimum.reduceat(options, firsts))
        at_stake = terms["per_cost"] * (spread + (costs[costs > 0].mean() if costs.any() else 0)) / self.typical_hours
        return float(terms["per_hour"] + max(terms["per_late"], terms["per_early"]) + at_stake) or 1.0

    def option(self, task: Task, unit: str) -> int:
        return int(self.shop.tasks["first_option"][task.index]) + list(task.routes).index(unit)

    def _kinds_of_product(self) -> dict[str, int]:
        """Products that no changeover or rank tells apart share a kind. Kind 0 is a unit's lack of a last product."""
        plant = self.plant
        named = {name for row in plant.changeovers for name in (row.before, row.after)}
        marks: dict[object, int] = {None: 0}
        kinds = {}
        for product in self._products:
            family = plant.family(product)
            mark = (
                product if product in named else "",
                family if {family, "*"} & named else "",
                plant.product[product].rank,
            )
            kinds[product] = marks.setdefault(mark, len(marks))
        return kinds

    def _changeovers(self) -> tuple[Array, list[int]]:
        """A table for each set of units that the same rows apply to, and each unit's table."""
        plant, places = self.plant, {row.unit for row in self.plant.changeovers}
        keys = [tuple(place for place in (unit.name, unit.stage) if place in places) for unit in plant.units]
        sample_unit = dict(zip(keys, plant.unit, strict=True))
        samples = {kind: product for product, kind in self._kinds.items()}
        tables = np.zeros((len(sample_unit), len(samples) + 1, len(samples) + 1), layout.CHANGEOVER)
        for table, unit in zip(tables, sample_unit.values(), strict=True):
            for kind, before in samples.items():
                rows = [
                    (plant.changeover(unit, before, after), plant.in_rank(before, after)) for after in samples.values()
                ]
                table[kind, 1:] = [
                    (NEVER, 0.0) if row.forbidden or not ranked else (row.time, row.cost) for row, ranked in rows
                ]
        return tables.ravel(), [list(sample_unit).index(key) * tables[0].size for key in keys]

    def _options(self, table_of: list[int]) -> Array:
        rows = [
            (
                task.hours(unit),
                route.cost(task.order.quantity),
                route.min_wait,
                longest_wait(self.plant, route),
                self.unit_index[unit],
                table_of[self.unit_index[unit]],
                route.may_pause,
            )
            for task in self.tasks
            for unit, route in task.routes.items()
        ]
        return np.array(rows, layout.OPTION)

    def _task_rows(self, needs: Array) -> Array:
        plant, tasks, count = self.plant, self.tasks, len(self.tasks)
        families = {family: index for index, family in enumerate(dict.fromkeys(map(plant.family, self._products)))}
        crews = {product: index if needs[index].any() else NONE for index, product in enumerate(self._products)}
        slots = {due: slot for slot, due in enumerate(self._dues)}
        rows = np.zeros(count + len(plant.units), layout.TASK)
        rows["family"][count:] = NONE
        rows["kind"][count:] = [self._kinds.get(unit.last_product or "", 0) for unit in plant.units]
        real = rows[:count]
        real["ready"] = [task.ready for task in tasks]
        real["pinned_start"] = [NEVER if task.pinned_start is None else task.pinned_start for task in tasks]
        real["due"] = [NEVER if task.order.due is None else task.order.due for task in tasks]
        real["due_slot"] = [NONE if task.order.due is None else slots.get(task.order.due, NONE) for task in tasks]
        real["quantity"] = [task.order.quantity for task in tasks]
        real["number"] = [task.step for task in tasks]
        real["kind"] = [self._kinds[task.product] for task in tasks]
        real["family"] = [families[plant.family(task.product)] for task in tasks]
        real["crew"] = [crews[task.product] for task in tasks]
        real["is_first"], real["is_last"] = [task.is_first for task in tasks], [task.is_last for task in tasks]
        real["order"] = np.cumsum(real["is_first"]) - 1
        real["end_option"] = np.cumsum([len(task.routes) for task in tasks])
        real["first_option"][1:] = real["end_option"][:-1]
        real["fixed"] = [self._is_fixed(task) for task in tasks]
        real["plain"] = self._plain(crews)
        rows["row"] = rows["kind"] * (max(self._kinds.values()) + 1)
        real["begins_leg"] = begins_leg = list(self._leg_beginnings())
        real["tail"], real["leg_end"], real["chain_end"] = zip(*self._looking_ahead(begins_leg), strict=True)
        return rows

    def _leg_beginnings(self) -> Iterator[bool]:
        """A leg ends with a fixed task that has a free one before it, unless the next step is tied to it."""
        has_free = cut = False
        for task in self.tasks:
            yield (begins := task.is_first or cut)
            fixed = self._is_fixed(task)
            has_free = not fixed or (has_free and not begins)
            cut = fixed and has_free and not self._is_tied(task)

    def _looking_ahead(self, begins_leg: list[bool]) -> list[tuple[float, int, int]]:
        """Each task's tail, and where its leg and its chain end."""
        found = []
        tail, leg_end, chain_end = 0.0, 0, 0
        for task in reversed(self.tasks):
            if task.is_last:
                tail = 0.0
            if task.is_last or begins_leg[task.index + 1]:
                leg_end = task.index + 1
            if not self._is_tied(task):
                chain_end = task.index + 1
            found.append((tail, leg_end, chain_end))
            tail += task.least_hours
        return found[::-1]

    def _plain(self, crews: dict[str, int]) -> list[bool]:
        """For each task, whether its order can take the short cut of `kernel.plain`."""
        plant = self.plant
        troubled = {unit for unit in plant.unit if not plant.calendar(unit).always_open}
        troubled |= {unit for task in self.tasks if self._is_fixed(task) for unit in task.routes}
        plain: list[bool] = []
        for _, group in groupby(self.tasks, lambda task: task.order.name):
            tasks = list(group)
            units = [unit for task in tasks for unit in task.routes]
            returns = len(set(units)) < len(units) and any(self._is_tied(task) for task in tasks)
            held = crews[tasks[0].product] != NONE or self._dues or any(task.pinned_start is not None for task in tasks)
            plain += [not held and not returns and troubled.isdisjoint(units)] * len(tasks)
        return plain

    def _is_tied(self, task: Task) -> bool:
        """Whether the order's next step has to be timed together with this one."""
        limited = any(longest_wait(self.plant, route) < inf for route in task.routes.values())
        return not task.is_last and (limited or self.plant.settings.storage == "none")

    def _is_fixed(self, task: Task) -> bool:
        """Whether it is known from the outset which unit the task holds, and from when until when."""
        if task.pinned_start is None or len(task.routes) > 1:
            return False
        return (
            self.plant.settings.storage != "none" or task.is_last or self.tasks[task.index + 1].pinned_start is not None
        )

    def _units(self, table_of: list[int]) -> tuple[Array, Array]:
        plant = self.plant
        clocks, spans = lay_out_calendars(map(plant.calendar, plant.unit), min(self._horizon + WEEK, MAX_HOURS))
        units = zip(plant.units, table_of, clocks, strict=True)
        rows = [(unit.final_cleaning, table, *clock) for unit, table, clock in units]
        return np.array(rows, layout.UNIT), np.array(spans, layout.SPAN)

    def _terms(self, task_rows: Array) -> Array:
        settings, count = self.plant.settings, len(self.tasks)
        terms = np.zeros(1, layout.TERMS)
        match settings.objective:
            case Objective.MAKESPAN:
                terms["per_hour"] = 1
            case Objective.LATENESS:
                terms["per_early"], terms["per_late"] = settings.earliness_cost, settings.tardiness_cost
            case Objective.COST:
                terms["per_hour"], terms["per_cost"] = settings.cost_per_hour, 1
        terms["min_campaign"], terms["warehouse"] = settings.min_campaign, settings.warehouse_capacity
        terms["horizon"], terms["ban"], terms["task_count"] = self._horizon, 2 * self.typical_hours, count
        terms["blocking"], terms["hard_due_dates"] = settings.storage == "none", settings.due_dates == "hard"
        terms["untied"] = (task_rows["chain_end"][:count] == np.arange(1, count + 1)).all()
        return terms

    def _outset(self) -> tuple[Array, Front]:
        plant, shop, count = self.plant, self.shop, len(self.tasks)
        runs = np.zeros(len(shop.tasks), layout.RUN).view(np.recarray)
        runs.next_fixed, runs.campaign = NONE, NEVER
        runs.leaves[count:] = [unit.available_from for unit in plant.units]
        tally = np.zeros(1, layout.TALLY).view(np.recarray)
        crews = self._crews(tally[0])
        on_unit: list[list[int]] = [[count + index] for index in range(len(plant.units))]
        for task in sorted(
            (task for task in self.tasks if shop.tasks["fixed"][task.index]), key=lambda task: task.ready
        ):
            (unit,) = task.routes
            run, end = runs[task.index], end_of(plant, task, unit, task.ready)
            waits_inside = plant.settings.storage == "none" and not task.is_last
            run.start, run.end, run.leaves = task.ready, end, self.tasks[task.index + 1].ready if waits_inside else end
            run.option, run.unit = self.option(task, unit), self.unit_index[unit]
            on_unit[run.unit].append(task.index)
            tally.cost += shop.options["cost"][run.option]
            if (crew := shop.tasks["crew"][task.index]) != NONE:
                book_crew(crews, tally[0], shop.needs, crew, run.start, run.end, 1.0)
        spans, rows, kinds = shop.spans.view(np.recarray), shop.tasks["row"], shop.tasks["kind"]
        for unit_row, fixed in zip(shop.units.view(np.recarray), on_unit, strict=True):
            for before, after in pairwise(fixed):
                runs[before].next_fixed = after
                changeover = shop.changeovers.view(np.recarray)[unit_row.table + rows[before] + kinds[after]]
                cost, fault = link(
                    spans, unit_row, changeover, runs[before].leaves, runs[after].start, shop.terms["ban"][0]
                )
                tally.cost += cost
                tally.fault += fault
        last = np.arange(count, len(runs), dtype=np.int32)
        return np.array(runs, layout.RUN), Front(np.array(tally, layout.TALLY), last, np.zeros(len(self._dues)), crews)

    def _crews(self, tally: Array) -> Array:
        """Each resource's capacity over time, with room for every run to add its early and its late times."""
        capacities = [dict(self.plant.capacity(name)) for name in self.plant.resource_names]
        if not capacities:
            return np.zeros((0, 1))
        changes = sorted({moment for capacity in capacities for moment in capacity})
        crews = np.zeros((len(changes) + 4 * len(self.tasks) + 3, len(capacities) + 1))
        crews[: len(changes) + 1, 0] = [-NEVER, *changes[1:], NEVER]
        for row, moment in enumerate(changes):
            crews[row, 1:] = [capacity.get(moment, crews[row - 1, 1 + n]) for n, capacity in enumerate(capacities)]
        tally.crew_rows = len(changes) + 1
        return crews
