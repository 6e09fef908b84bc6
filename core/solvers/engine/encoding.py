"""A problem as the kernels' arrays."""

from functools import cached_property
from statistics import fmean

import numpy as np

from core.plant import Schedule
from core.plant.calendar import WEEK
from core.plant.cells import MAX_HOURS
from core.solvers.clock import lay_out_calendars
from core.solvers.demand import minds_due_dates
from core.solvers.engine.batching import Batching, team_rows
from core.solvers.engine.families import numbered
from core.solvers.engine.fixed_runs import fix_runs
from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Front, Instance, Plan, SearchState
from core.solvers.engine.modes import Modes
from core.solvers.engine.task_rows import task_rows, warehouse_dues
from core.solvers.problem.horizon import horizon_of
from core.solvers.problem.model import Problem, Task

_ANY_COUNT = 2**30


class Encoding:
    """`instance` is the problem; `new_state` gives the state before anything is placed, with the fixed runs in it.

    An `earlier` plan is what the search starts from, and says when the changeovers between fixed runs were made.
    """

    def __init__(self, problem: Problem, earlier: Schedule | None = None) -> None:
        self.problem, self.plant, self.tasks = problem, problem.plant, problem.tasks
        self.earlier = problem.earlier or earlier
        self.modes = Modes(problem)
        made = [*self.plant.product, *(task.product for task in self.tasks)]
        families = numbered({product: self.plant.family(product) for product in made})
        ranges = [self.modes.of_task(task) for task in self.tasks]
        self.batching = batching = Batching(problem, self.modes, families)
        lengths = [task.least_hours for task in self.tasks] + [hours for hours, _, holds in batching.runs if not holds]
        self.typical_hours = fmean([hours for hours in lengths if hours] or [1.0])
        self.task_count = len(self.tasks) + len(batching.runs)
        """About how many tasks a plan has."""
        self.item_count = len(batching.demands) if problem.recipes else len(self.tasks)
        self.has_choices = any(len(task.routes) > 1 for task in self.tasks)
        self._horizon = horizon_of(self.plant, self.tasks, more=[hours + wait for hours, wait, _ in batching.runs])
        modes, changeovers, rules, first_rows = self.modes.with_changeovers()
        tasks = task_rows(problem, ranges, modes, families, 4 * len(batching.runs) + 300 if problem.recipes else 0)
        units, spans = self._units()
        feeds = [
            self.plant.feeds(unit, other) for unit in self.plant.unit for other in self.plant.unit if problem.recipes
        ]
        self.instance = Instance(
            *(self._terms(tasks, changeovers), tasks, modes, units, spans, changeovers, rules),
            *(np.zeros(len(self.tasks), layout.KEPT), np.array(feeds, bool), self.modes.needs()),
            *(np.zeros(0, layout.RANGE), np.zeros(0, layout.LEVEL), np.array(warehouse_dues(self.plant), float)),
            *(batching.recipes, batching.steps, batching.inputs, batching.sizes, batching.arrivals, batching.demands),
            batching.wants,
            team_rows(problem, batching.demands),
        )
        self._runs, self.empty = self._outset(first_rows)
        self.instance = fix_runs(problem, self.instance, self.new_state(), self._runs, self.empty, self.earlier)

    @cached_property
    def hour_worth(self) -> float:
        """About how much the objective changes when a plan changes by an hour: the scale of the search's weights."""
        terms, tasks, costs = self.instance.terms[0], self.instance.tasks, self.instance.changeovers["cost"]
        given, modes = tasks[: len(self.tasks)], self.instance.modes["cost"]
        ranges, counts = np.unique(given[["first_mode", "end_mode"]], return_counts=True)
        spread = np.average([np.ptp(modes[first:end]) for first, end in ranges], weights=counts) if len(given) else 0.0
        at_stake = (spread + (costs[costs > 0].mean() if costs.any() else 0)) / self.typical_hours
        orders = self.batching.demands[: len(self.problem.demands)] if self.problem.recipes else given[given["is_last"]]
        per_late = (orders["late_cost"] + orders["late_order_cost"] / 24).mean() if len(orders) else 0.0
        return float(terms["per_hour"] + terms["per_unit_hour"] + max(per_late, terms["per_early"]) + at_stake) or 1.0

    @cached_property
    def times_changeover(self) -> list[bool]:
        """For each mode, whether a schedule has to say when the changeover before it is made."""
        modes, pauses = self.instance.modes, self.plant.settings.changeovers_pause
        may_not_pause = self.instance.units["has_stops"][modes["unit"]] & (not pauses)
        return ((modes["changeover_crew"] != NONE) | (modes["tools"] != NONE) | may_not_pause).tolist()

    def mode(self, task: Task, unit: str) -> int:
        return int(self.instance.tasks["first_mode"][task.index]) + list(task.routes).index(unit)

    def new_plan(self) -> Plan:
        """Each step on the unit that serves it best."""
        choices = np.zeros(self.instance.terms["blank_choice"][0] + 1, layout.CHOICE)
        choices["mode"] = choices["used"] = NONE
        for name in ("first_mode", "end_mode") if not self.problem.recipes else ():
            choices[name][:-1] = self.instance.tasks[name][: len(self.tasks)]
        return Plan(np.zeros(self.item_count, np.int32), choices)

    def new_front(self) -> Front:
        return Front(*(array.copy() for array in self.empty))

    def new_state(self) -> SearchState:
        terms, room, given = self.instance.terms[0], len(self._runs), self.batching.batches
        batches = np.concatenate([given, np.zeros(terms["most_batches"] - len(given), layout.BATCH)])
        return SearchState(
            params=np.zeros(1, layout.PARAMS),
            runs=self._runs.copy(),
            outlooks=np.zeros(self.item_count),
            front=self.new_front(),
            plan=self.new_plan(),
            queue=np.zeros(room, np.int32),
            queued=np.zeros(self.item_count, np.int32),
            bookings=np.zeros(self._most_bookings, layout.BOOKING),
            overlapping=np.zeros(self._most_bookings, np.int32),
            trail=np.zeros(4 * terms["most_changes"] + 2 * room, layout.CHANGE),
            batches=batches,
            supplies=np.zeros(2 * terms["most_changes"], layout.SUPPLY),
            stores=self.batching.stores.copy(),
            forming=np.zeros(1, layout.FORMING),
            listed=np.zeros(len(self.batching.stores), np.int32),
            done=np.zeros(len(self.batching.demands)),
            served=np.ones(len(self.batching.wants), bool),
            before_group=self.new_front(),
        )

    @cached_property
    def _most_bookings(self) -> int:
        """A run books each need once for each spell that it works, at its early times and at its late ones."""
        ends = np.flatnonzero(self.instance.needs["resource"] == NONE)
        hours = sum(task.least_hours for task in self.tasks) + sum(hours for hours, _, _ in self.batching.runs)
        return int(np.diff([-1, *ends]).max(initial=1) - 1) * int(8 * len(self._runs) + hours)

    def _units(self) -> tuple[Array, Array]:
        plant, pipes = self.plant, {pipe.source for pipe in self.plant.pipes}
        calendars = [
            *map(plant.calendar, plant.unit),
            *map(plant.vessel_calendar, plant.unit if self.problem.recipes else ()),
        ]
        clocks, spans = lay_out_calendars(calendars, min(self._horizon + WEEK, MAX_HOURS))
        rows = [
            (
                unit.final_cleaning,
                NEVER if unit.cleaning_time is None else unit.cleaning_time,
                unit.clean_every,
                unit.clean_after_quantity,
                unit.clean_after or _ANY_COUNT,
                *clock,
                unit.name in pipes,
            )
            for unit, clock in zip(2 * plant.units, clocks, strict=False)
        ]
        return np.array(rows, layout.UNIT), np.array(spans, layout.SPAN)

    def _terms(self, tasks: Array, changeovers: Array) -> Array:
        problem, settings, weights, count = self.problem, self.plant.settings, self.problem.weights, len(self.tasks)
        batching, demands = bool(problem.recipes), self.batching.demands
        most_inputs = max((len(recipe.inputs) for recipe in problem.recipes.values()), default=0)
        untied = not batching and (tasks["chain_end"][:count] == np.arange(1, count + 1)).all()
        breakable = settings.due_dates == "hard" or settings.min_campaign
        values = {
            "per_hour": weights.makespan,
            "per_unit_hour": weights.makespan_sum,
            "per_early": problem.per_early,
            "per_changeover_hour": weights.changeover_hour,
            "left_out": weights.left_out,
            "constant": problem.constant,
            "min_campaign": settings.min_campaign,
            "warehouse": settings.warehouse_capacity,
            "horizon": self._horizon,
            "ban": 2 * self.typical_hours,
            "now": self.plant.now or -NEVER,
            "opens": self.plant.now,
            "least_spell": settings.min_shift_left,
            "task_count": count,
            # Tied steps whose units are never open one after the other would be pushed on for ever.
            "most_retries": 60 if problem.teams else 15 if batching else 200,
            "most_tasks": len(tasks),
            "most_batches": len(tasks) * batching,
            "most_changes": (3 + 2 * most_inputs) * (len(tasks) + len(demands)) * batching,
            "blank_choice": demands["end_choice"].max(initial=0) if batching else count,
            "product_count": len(problem.recipes),
            "serves": bool(problem.pooled) and (minds_due_dates(self.plant) or weights.left_out < NEVER),
            "minds_lateness": weights.lateness > 0,
            "blocking": settings.storage == "none",
            "hard_due_dates": settings.due_dates == "hard",
            "untied": untied,
            "graph_is_exact": untied and tasks["plain"][:count].all() and not breakable,
            "has_changeovers": changeovers["time"].any(),
            "batching": batching,
            "delays": problem.per_early > 0 and problem.can_delay,
            "has_pipes": bool(self.plant.pipes),
            "has_fixed": tasks["fixed"].any(),
            "changeovers_pause": settings.changeovers_pause,
            "teams": bool(problem.teams),
            "dedicated": settings.sharing == "dedicated",
            "unbroken": settings.campaign == "unbroken",
        }
        return np.array([tuple(values[name] for name in layout.TERMS.names or ())], layout.TERMS)

    def _outset(self, first_rows: list[int]) -> tuple[Array, Front]:
        """The runs with each unit's starting state, and the front."""
        plant, tasks, count = self.plant, self.instance.tasks, len(self.tasks)
        runs = np.zeros(len(tasks), layout.RUN)
        runs["mode"], runs["next_fixed"], runs["campaign"] = tasks["first_mode"], NONE, NEVER
        states = runs[count : count + len(plant.units)]
        states["mode"], states["unit"], states["row"] = NONE, np.arange(len(states)), first_rows
        states["start"], states["leaves"] = -NEVER, [unit.available_from for unit in plant.units]
        states["dirty_since"] = [NEVER if unit.dirty_since is None else unit.dirty_since for unit in plant.units]
        states["dirty_runs"] = [unit.dirty_runs for unit in plant.units]
        states["dirty_quantity"] = [unit.dirty_quantity for unit in plant.units]
        if plant.now:  # the short cut does not ask whether a changeover may begin
            plain = {self.modes.unit_index[u] for task in self.tasks if tasks["plain"][task.index] for u in task.routes}
            states["leaves"][list(plain)] = np.maximum(states["leaves"][list(plain)], plant.now)
        tally = np.zeros(1, layout.TALLY)
        tally["tasks"], tally["batches"] = count + len(states), len(self.batching.batches)
        last = np.arange(count, count + len(states), dtype=np.int32)
        piles = np.full(2 * len(plant.resource_names), NONE, np.int32)
        return runs, Front(tally, last, np.zeros(len(self.instance.dues)), piles)
