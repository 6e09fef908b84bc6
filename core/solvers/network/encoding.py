"""From a plant and its runs to the kernels' arrays, and back."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from math import inf
from typing import Any

import numpy as np

from core.plant import Plant, Run, Schedule
from core.plant.calendar import WEEK
from core.plant.cells import MAX_HOURS
from core.plant.records import During, Flow, Pin
from core.plant.types.network import largest_share
from core.rules.matching import keeps
from core.rules.network import NetworkTimeline
from core.solvers.clock import lay_out_calendars
from core.solvers.demand import Want
from core.solvers.network.kernel.arrays import (
    ARC,
    BATCH,
    CHANGE,
    ENTRY,
    FLOW,
    LEVEL,
    MATERIAL,
    OPTION,
    ORDER,
    PLAY,
    RULE,
    TALLY,
    TERMS,
    TIMING,
    UNIT,
    Layout,
    Plan,
    Records,
    Scratch,
)
from core.solvers.network.works import Option, Works
from core.solvers.problem.model import Weights


class Encoding:
    """Turns runs into a `Plan` and back. It has room for plans somewhat larger and longer than the `sample`."""

    def __init__(self, works: Works, sample: Sequence[Run]) -> None:
        self.works, plant = works, works.plant
        self.capacity = 2 * len(sample) + 30
        self._option = {option: index for index, option in enumerate(works.options)}
        self._unit = {unit: index for index, unit in enumerate(works.of_unit)}
        self._material = {name: index for index, name in enumerate(works.opening)}
        self._width = max([1, *(len(_flows(option)) for option in works.options)])
        dates = [0.0, *(run.end for run in sample), *(due for _, due, _ in works.dated), *map(plant.opens, self._unit)]
        horizon = min(MAX_HOURS, max(dates) + 8 * sum(run.end - run.start for run in sample) + 8 * WEEK)
        clocks, spans = lay_out_calendars(map(plant.calendar, self._unit), horizon)
        self._times_changeovers = _times_changeovers(plant)
        materials = [
            (m in works.fleeting, works.opening[m], works.room[m], works.ordered.get(m, 0)) for m in works.opening
        ]
        durings = (During.RUN, During.CHANGEOVER, During.MOUNTED) if self._times_changeovers else (During.RUN,)
        needs = [[_needs(plant, option, during) for option in works.options] for during in durings]
        changes, rules = self._changeovers()
        self.layout = Layout(
            options=np.array(self._options(), OPTION),
            flows=np.array([self._flow(flow) for option in works.options for flow in _flows(option)], FLOW),
            materials=np.array(materials, MATERIAL),
            units=np.array([_unit_row(plant, unit) for unit in self._unit], UNIT),
            changes=changes,
            rules=rules,
            clocks=clocks,
            spans=spans,
            needs=np.array(needs, float).reshape(len(needs), len(works.options), len(plant.resource_names)),
            crews=_padded([plant.capacity(crew, horizon) for crew in plant.resource_names], (inf, 0.0), LEVEL),
            orders=np.array([_order_row(plant, self._material[w.order.product], w) for w in works.dated], ORDER),
            terms=np.array([self._terms(any(clock.has_stops for clock in clocks) or bool(plant.needs))], TERMS),
        )

    def blank(self) -> Plan:
        return Plan(np.zeros(self.capacity, BATCH), np.zeros((self.capacity, self._width)), np.zeros(1, np.int64))

    def scratch(self) -> Scratch:
        sides = 2 * len(self._material)
        return Scratch(
            np.zeros(self.capacity, TIMING),
            np.zeros((sides, self.capacity), ENTRY),
            np.zeros(sides, np.int64),
            np.zeros(2 * self.capacity * self._width + 1, ARC),
            np.zeros(len(self._unit), TALLY),
        )

    def encode(self, runs: Sequence[Run], *, hold: bool = False) -> Plan | None:
        """With `hold`, no run will start earlier than it does. None if the runs cannot be a plan of this plant.

        A run may miss its pinned start. It is then held for that start, and is a breach for as long as it is late.
        """
        pins = _pins_by_run(self.works, runs)
        if pins is None or len(runs) >= self.capacity:
            return None
        plan = self.blank()
        plan.count[0] = len(runs)
        for index, run in enumerate(runs):
            option = self.works.option.get((run.product, run.unit))
            if option is None or not option.route.allows(run.quantity, PLAY):
                return None
            pin, held = pins.get(id(run)), run.start if hold else 0.0
            times = (run.start, pin.start if pin and pin.start is not None else held, run.start, run.end)
            plan.batches[index] = (self._option[option], *_what_is_pinned(pin), 0, run.quantity, *times, 0.0, 0.0)
            amounts = [*option.recipe.taken(run).values(), *option.recipe.given(run).values()]
            plan.amounts[index, : len(amounts)] = amounts
        return plan

    def decode(self, plan: Plan) -> list[Run]:
        runs = []
        for batch, amounts in zip(plan.batches[: plan.count[0]], plan.amounts.tolist(), strict=False):
            option = self.works.options[batch["option"]]
            start, end, size = (round(float(batch[field]), 9) for field in ("start", "end", "size"))
            pairs = zip(_flows(option), amounts, strict=False)
            outputs = {flow.product: round(amount, 9) for flow, amount in pairs if flow.max_share is not None}
            run = Run(product=option.task, unit=option.unit, start=start, end=end, quantity=size, outputs=outputs)
            if self._times_changeovers:
                begins, ends = (round(float(batch[field]), 9) for field in ("change_start", "change_end"))
                run = replace(
                    run, changeover=(begins, ends) if ends > begins else None, cleaning=bool(batch["cleaning"])
                )
            runs.append(run)
        return sorted(runs, key=lambda run: run.start)

    def _options(self) -> Sequence[tuple[float, ...]]:
        works, plant, rows = self.works, self.works.plant, []
        family = {plant.family(option.task): index for option, index in self._option.items()}
        first_flows = accumulate((len(_flows(option)) for option in works.options), initial=0)
        for option, first_flow in zip(works.options, first_flows, strict=False):
            route, siblings = option.route, works.of_task[option.task]
            crewed, has_tools = (any(_needs(plant, option, during)) for during in (During.RUN, During.MOUNTED))
            where = (
                self._unit[option.unit],
                family[plant.family(option.task)],
                works.of_unit[option.unit].index(option),
            )
            lists = (first_flow, len(_flows(option)), self._option[siblings[0]], len(siblings))
            hours, costs = (route.duration(0), route.hours_each), (route.cost(0), route.cost_each)
            rows.append((*where, route.may_pause, crewed, has_tools, *lists, option.low, option.high, *hours, *costs))
        return rows

    def _flow(self, flow: Flow) -> tuple[float, ...]:
        material = self._material.get(flow.product, -1) if largest_share(flow) else -1
        return material, flow.role == "out", flow.max_share is not None, flow.share, largest_share(flow)

    def _pairs(self) -> list[list[tuple[str, str, str]]]:
        """For each option, and then each unit's last product: the unit, that task, and each task that may follow."""
        works, plant = self.works, self.works.plant
        befores = [(option.unit, option.task) for option in works.options]
        lasts = [(unit, plant.unit[unit].last_product) for unit in self._unit]
        return [[(unit, task, o.task) for o in works.of_unit[unit]] if task else [] for unit, task in befores + lasts]

    def _changeovers(self) -> tuple[Records, Records]:
        """The layout's `changes` and `rules`."""
        plant, pairs = self.works.plant, self._pairs()
        width = max(map(len, self.works.of_unit.values()), default=0)

        def change(pair: tuple[str, str, str]) -> tuple[float, ...]:
            row = plant.changeover(*pair)
            return not plant.may_follow(*pair), row.time, row.cost + row.time * plant.settings.changeover_hour_cost

        def rule(pair: tuple[str, str, str]) -> tuple[float, ...]:
            row, left = plant.changeover(*pair), plant.changeover(*pair, cleaned=True)
            return not plant.may_follow(*pair), row.cleans, left.forbidden, row.time, row.cost, left.time, left.cost

        changes = [[] if self._times_changeovers else list(map(change, own)) for own in pairs]
        rules = [list(map(rule, own)) for own in pairs if self._times_changeovers]
        return _padded(changes, (0,) * 3, CHANGE, width), _padded(rules, (0,) * 7, RULE, width)

    def _terms(self, interrupted: bool) -> tuple[float, ...]:
        """The weight of each part of the score, and the scales on which the search moves."""
        works, settings = self.works, self.works.plant.settings
        prices = [row.cost for row in works.plant.changeovers] + [
            o.route.cost(works.usual_size(o)) for o in works.options
        ]
        price = float(np.median([price for price in prices if price] or [0.0])) / 2
        weights, plant = Weights.of(works.plant), works.plant
        per_early = weights.lateness * settings.earliness_cost
        per_late = np.mean([np.dot(plant.late_costs(order), (1, 1 / 24)) for order, _, _ in works.dated] or [1.0])
        worth = max(weights.makespan, weights.lateness * float(per_late), per_early) * works.usual_hours
        scales = (settings.min_campaign, works.grain, works.usual_hours, worth + weights.cost * price or 1.0)
        flags = (settings.due_dates == "hard", 24 if interrupted else 6, settings.changeovers_pause)
        hourly = (settings.changeover_hour_cost, weights.makespan, per_early)
        return *flags, settings.min_shift_left, *hourly, weights.cost, *scales


def _times_changeovers(plant: Plant) -> bool:
    """Whether a changeover is more than so many working hours between two batches."""
    cleans = any(unit.minds_cleaning for unit in plant.units) or plant.changeover_table.has_mechanical
    return cleans or not plant.settings.changeovers_pause or any(need.during != During.RUN for need in plant.needs)


def _unit_row(plant: Plant, name: str) -> tuple[float, ...]:
    unit = plant.unit[name]
    cleaning_time, since = (inf if hours is None else hours for hours in (unit.cleaning_time, unit.dirty_since))
    counts = (unit.last_product is not None, unit.clean_after or 2**30, unit.dirty_runs)
    return *counts, unit.available_from, plant.opens(name), unit.final_cleaning, cleaning_time, unit.clean_every, since


def _order_row(plant: Plant, material: int, want: Want) -> tuple[float, ...]:
    costs = plant.late_costs(want.order) if plant.settings.objective.counts_lateness else (0.0, 0.0)
    return material, want.due, want.total, *costs


def _needs(plant: Plant, option: Option, during: During) -> list[float]:
    needs = plant.needs_of(option.task, 1, option.unit, during)
    return [needs.get(crew, 0.0) for crew in plant.resource_names]


def _flows(option: Option) -> tuple[Flow, ...]:
    return *option.recipe.inputs, *option.recipe.outputs


def _pins_by_run(works: Works, runs: Sequence[Run]) -> dict[int, Pin] | None:
    """By the run's id. A pin that no run keeps takes the nearest that misses only its start; None if there is none."""
    pinned = NetworkTimeline(works.plant, Schedule(tuple(runs))).pinned
    pins = {id(run): pin for pin, run in pinned if run is not None}
    for pin in (pin for pin, run in pinned if run is None):
        untimed = replace(pin, start=None)
        alike = [run for run in runs if id(run) not in pins and keeps(run, untimed)]
        if not alike:
            return None
        distances = [abs(run.start - (pin.start or 0.0)) for run in alike]
        pins[id(alike[distances.index(min(distances))])] = pin
    return pins


def _what_is_pinned(pin: Pin | None) -> tuple[bool, ...]:
    return (False,) * 4 if pin is None else (True, *(cell is not None for cell in (pin.start, pin.unit, pin.quantity)))


def _padded(rows: Iterable[Sequence[Any]], filler: tuple[float, ...], record: np.dtype[Any], width: int = 0) -> Records:
    """A table whose every row ends in at least one filler."""
    listed = list(rows)
    width = 1 + max([width, *map(len, listed)])
    return np.array([[*row, *[filler] * (width - len(row))] for row in listed], record).reshape(len(listed), width)
