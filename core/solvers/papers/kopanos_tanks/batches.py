"""The model of a given list of batches: their units, their times and the objective."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from math import inf

from pulp import lpSum

from core.plant import TOLERANCE, Objective, Plant, Run, Schedule
from core.plant.types.tanks import FILL, HOLD, PACK
from core.rules.tanks import TanksTimeline
from core.solvers.crew_model import Use, share_crew
from core.solvers.crews import spells_of
from core.solvers.demand import minds_due_dates, minds_earliness, wants_of
from core.solvers.highs import Expression, Model, Values, Variable
from core.solvers.papers.kopanos_tanks.sequences import UnitSequence
from core.solvers.papers.kopanos_tanks.tasks import Task, Weeks
from core.solvers.problem.lots import Lot, schedule_of


class BatchModel:
    """With `cuts`, batches for one packer are filled and aged in the order in which they are packed."""

    def __init__(self, plant: Plant, lots: Sequence[Lot], horizon: float, *, cuts: bool) -> None:
        self.plant, self.lots, self.horizon, self.cuts = plant, lots, horizon, cuts
        self.model = Model()
        self.weeks = Weeks(plant, self.model, horizon)
        self.steps = [self._tasks_of(number, lot) for number, lot in enumerate(lots)]
        """For each lot, its tasks by step."""
        self.tasks = [task for steps in self.steps for task in steps.values()]
        self.objective = self.model.continuous()
        self._order: dict[Hashable, tuple[Variable, Task, Task]] = {}
        on_unit = ((unit, [task for task in self.tasks if unit in task.on]) for unit in plant.unit)
        self._sequences = [UnitSequence(self.weeks, unit, tasks, self._precedes) for unit, tasks in on_unit if tasks]

    def constraints(self) -> Iterator[Callable[[], None]]:
        """The parts of the model, to be added in turn. A large one takes seconds, and the caller may have to stop."""
        yield from (self._one_unit, self._run_lengths, self._vessel_held, self._ageing, self._pins)
        yield from (sequence.constrain for sequence in self._sequences)
        yield from (self._crews, self._minimise)

    def schedule(self, values: Values) -> Schedule:
        def run(task: Task) -> Run:
            unit = next(unit for unit, on in task.on.items() if values.chosen(on))
            lot, start, end = task.lot, max(0.0, values[task.start]), values[task.end]
            return Run(product=lot.product, step=task.step, unit=unit, quantity=lot.quantity, start=start, end=end)

        return schedule_of(self.lots, [[run(task) for task in steps.values()] for steps in self.steps])

    def start_from(self, schedule: Schedule) -> dict[Variable, float]:
        """The units and the order of a valid plan; nothing if it has other batches."""
        batches = sorted(TanksTimeline(self.plant, schedule).batches.values(), key=lambda batch: batch.pack.start)
        runs: dict[Task, Run] = {}
        for lot, steps in sorted(zip(self.lots, self.steps, strict=True), key=lambda pair: not pair[0].name):
            alike = (
                batch
                for batch in batches
                if (batch.hold.product, None if batch.fill else batch.hold.unit) == (lot.product, lot.stands_in)
                and abs(batch.hold.quantity - lot.quantity) <= TOLERANCE
                and lot.name in (None, batch.hold.batch)
            )
            if (batch := next(alike, None)) is None:
                return {}
            batches.remove(batch)
            runs.update(zip(steps.values(), batch.runs, strict=True))
        units = {on: float(runs[task].unit == unit) for task in self.tasks for unit, on in task.on.items()}
        return units | {first: float(runs[a].start < runs[b].start) for first, a, b in self._order.values()}

    def _tasks_of(self, number: int, lot: Lot) -> dict[int, Task]:
        def task(step: int) -> Task:
            on = {unit: self.model.binary() for unit in lot.units(self.plant, step)}
            return Task(lot, number, step, on, *(self.model.continuous(high=self.horizon) for _ in range(2)))

        return {step: task(step) for step in ((HOLD, PACK) if lot.stands_in else (FILL, HOLD, PACK))}

    def _one_unit(self) -> None:
        """Each step of a batch is on one unit (eq. 5.1), within that unit's working hours."""
        for task in self.tasks:
            self.model.require(lpSum(task.on.values()) == 1)
            for unit in task.on:
                self.weeks.place(task, unit)

    def _run_lengths(self) -> None:
        """Filling and packing last what their routes say, in working hours (eq. 5.2 and 5.5)."""
        for task in self.tasks:
            if task.step != HOLD:
                paused = (
                    (task.end - task.ends[unit].hours) - (task.start - task.begins[unit].hours) for unit in task.on
                )
                self.model.require(task.end == task.start + self._hours(task) + lpSum(paused))

    def _vessel_held(self) -> None:
        """The vessel is held from the start of filling to the end of packing (eq. 5.6 and 5.7).

        It is held for longer only to keep a pin or to make up a minimum campaign.
        """
        stretches = self.plant.settings.min_campaign > 0
        for steps in self.steps:
            hold, pack = steps[HOLD], steps[PACK]
            self.model.require(hold.end >= pack.end if stretches else hold.end == pack.end)
            if fill := steps.get(FILL):
                is_pinned = hold.lot.pinned_start(HOLD) is not None
                self.model.require(hold.start <= fill.start if is_pinned else hold.start == fill.start)

    def _ageing(self) -> None:
        """Packing starts after the ageing and within the shelf life (eq. 5.3 and 5.4)."""
        for lot, steps in zip(self.lots, self.steps, strict=True):
            routes = [(self.plant.options(lot.product, HOLD)[unit], on) for unit, on in steps[HOLD].on.items()]
            waits = steps[PACK].start - (steps[FILL].end if FILL in steps else lot.filled or 0.0)
            if FILL in steps or lot.filled is not None:
                self.model.require(waits >= lpSum(route.min_wait * on for route, on in routes))
            longest = self.horizon - min(0.0, lot.filled or 0.0)
            self.model.require(waits <= lpSum(min(route.max_wait, longest) * on for route, on in routes))

    def _pins(self) -> None:
        """A pinned run starts when it is pinned, and no other before now."""
        for task in self.tasks:
            if (start := task.lot.pinned_start(task.step)) is not None:
                self.model.require(task.start == start)
            elif task.step != HOLD:
                self.model.require(task.start >= self.plant.now)

    def _crews(self) -> None:
        """The fills and packs under way fit each crew."""
        plant, runs = self.plant, [task for task in self.tasks if task.step != HOLD]
        for crew in plant.resource_names:
            uses = (Use(task.start, task.end, plant.need(crew, task.lot.product)) for task in runs)
            share_crew(self.model, spells_of(plant, crew), uses, self.horizon, span=self.horizon)

    def _minimise(self) -> None:
        settings = self.plant.settings
        lateness = self._lateness() if minds_due_dates(self.plant) else 0
        if settings.objective == Objective.LATENESS:
            self.model.require(self.objective == lateness)
        elif settings.objective == Objective.COST:
            self.model.require(self.objective == self._costs() + settings.cost_per_hour * self._makespan())
        else:
            self.model.require(self.objective == self._makespan())
        self.model.minimise(self.objective)

    def _makespan(self) -> Variable:
        """No run and no final cleaning ends after the makespan (eq. 5.14), nor does any unit's load (eq. 5.15)."""
        makespan = self.model.continuous()
        for task in self.tasks:
            cleaning = lpSum(self.plant.unit[unit].final_cleaning * on for unit, on in task.on.items())
            self.model.require(makespan >= task.end + cleaning)
        for sequence in self._sequences:
            self.model.require(makespan >= lpSum(self._hours(task, sequence.unit) for task in sequence.tasks))
        return makespan

    def _costs(self) -> Expression:
        running = (
            self.plant.options(task.lot.product, task.step)[unit].cost(task.lot.quantity) * on
            for task in self.tasks
            for unit, on in task.on.items()
        )
        return lpSum(running) + lpSum(cost for sequence in self._sequences for cost in sequence.costs)

    def _lateness(self) -> Expression:
        settings, terms = self.plant.settings, []
        most_late = 0 if settings.due_dates == "hard" else inf
        for product, wants in wants_of(self.plant, dated_only=True).items():
            packs = [steps[PACK] for steps in self.steps if steps[PACK].lot.product == product]
            for _, due, total in wants:
                early, late = self.model.continuous(), self.model.continuous(0, most_late)
                self._packed_by(packs, total, late + due)
                if minds_earliness(self.plant):
                    self._not_packed_before(packs, total, due - early)
                terms.append(settings.earliness_cost * early + settings.tardiness_cost * late)
        return lpSum(terms)

    def _packed_by(self, packs: Sequence[Task], wanted: float, moment: Expression) -> None:
        counted = [self.model.binary() for _ in packs]
        self.model.require(_quantity(packs, counted) >= wanted - TOLERANCE / 2)
        for pack, counts in zip(packs, counted, strict=True):
            self.model.require(pack.end <= moment + (self.horizon + abs(moment.constant)) * (1 - counts))

    def _not_packed_before(self, packs: Sequence[Task], wanted: float, moment: Expression) -> None:
        earlier = [self.model.binary() for _ in packs]
        self.model.require(_quantity(packs, earlier) <= wanted * (1 - 1e-5) - 2 * TOLERANCE)
        for pack, is_earlier in zip(packs, earlier, strict=True):
            self.model.require(pack.end >= moment - self.horizon * is_earlier)

    def _hours(self, task: Task, only_on: str | None = None) -> Expression:
        routes, quantity = self.plant.options(task.lot.product, task.step), task.lot.quantity
        units = (unit for unit in task.on if only_on in (None, unit) and task.step != HOLD)
        return lpSum(routes[unit].duration(quantity) * task.on[unit] for unit in units)

    def _precedes(self, first: Task, second: Task) -> Expression:
        """Contents come first in their vessel, and of two batches that are alike the one listed first is packed first
        (eq. 5.13). Where campaigns are single, a packer has one order for all batches of two products (eq. 5.11).
        """
        if (first.number, first.step) > (second.number, second.step):
            return 1 - self._precedes(second, first)
        one, other = first.lot, second.lot
        if first.number == second.number or (first.step == HOLD and (one.stands_in or other.stands_in)):
            return int(not other.stands_in or first.number == second.number)
        packs = self.steps[first.number][PACK], self.steps[second.number][PACK]
        one_packer = len(packs[0].on) == 1 and packs[0].on.keys() == packs[1].on.keys()
        follows_packing = self.cuts and one_packer and not one.pins and not other.pins
        if first.step == second.step != PACK and follows_packing:
            return self._precedes(*packs)  # eq. 5.16
        key: Hashable = (first, second)
        if first.step == second.step == PACK:
            if one.product == other.product and (follows_packing or _are_alike(one, other)):
                return 1
            if one.product != other.product and one_packer and self.plant.settings.campaign != "free":
                key = (one.product, other.product, *first.on)
        if key not in self._order:
            self._order[key] = (self.model.binary(), first, second)
        return self._order[key][0]


def _are_alike(one: Lot, other: Lot) -> bool:
    return not one.pins and replace(one, name=None, earlier=None) == replace(other, name=None, earlier=None)


def _quantity(packs: Sequence[Task], chosen: Sequence[Variable]) -> Expression:
    return lpSum(pack.lot.quantity * is_chosen for pack, is_chosen in zip(packs, chosen, strict=True))
