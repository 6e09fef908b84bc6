"""The mixed-integer model of Kopanos (thesis, chapter 5), over several weeks as in Wari and Zhu."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product

from pulp import lpSum

from core.plant import TOLERANCE, InputError, Plant, Schedule
from core.plant.grouping import grouped
from core.plant.makeable import Makeable
from core.plant.types.tanks import FILL, HOLD, PACK
from core.solvers.demand import minds_due_dates, minds_earliness, wants_of
from core.solvers.engine.solving import open_either
from core.solvers.highs import Expression, Values
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.papers.precedence.frame import Frame
from core.solvers.papers.precedence.model import PrecedenceModel, horizon_for, solve_and_bound
from core.solvers.problem.model import Job, Problem, Task
from core.solvers.problem.tanks import problem_of, readings_of
from core.solvers.search import Search
from core.solvers.shortcuts import Shortcuts

_MOST_BATCHES = 300
_SHARE_WITH_CUTS = 0.8
_NODES_A_ROUND = 1000
Steps = Mapping[int, Task]
"""The tasks of one batch."""


def milp(search: Search) -> None:
    """The thesis's two steps: first the model with its integer cuts, then, if that proves nothing, without them."""
    refuse_other_rules("milp", plant := search.plant)
    if not open_either(search, readings_of(plant, search.start_from)):
        return
    for cuts, share in ((True, _SHARE_WITH_CUTS), (False, 1.0)):
        if search.finished:
            return
        problem = problem_of(plant, search.best.schedule if search.best else None, all_given=True)
        if (batches := sum(task.is_first for task in problem.tasks)) > _MOST_BATCHES:
            message = f'This plan has {batches:,} batches, and "milp" takes at most {_MOST_BATCHES}. Use "auto".'
            raise InputError.because(message)
        model = TanksModel(search, problem, horizon_for(plant, problem.tasks, search.best), cuts=cuts)
        model.model.require(model.objective >= search.bound - 1e-4)
        is_exact = not cuts and _nothing_is_lost(plant, problem)
        solve_and_bound(model, share * search.seconds_left, problem.earlier, _NODES_A_ROUND, is_exact=is_exact)


def _nothing_is_lost(plant: Plant, problem: Problem) -> bool:
    """Whether a best plan is among the model's, so that its bound is the plant's.

    That takes batches of one possible size, and no rule under which a surplus batch could help.
    """
    settings = plant.settings
    pauses = any(route.may_pause for route in plant.routes)
    if plant.pins or plant.needs or pauses or settings.min_campaign or settings.earliness_cost:
        return False
    makeable, filled = Makeable(plant), {task.product for task in problem.tasks if task.step == FILL}
    sizes = (makeable.batch_sizes(product, makeable.units[product]) for product in filled)
    one_size = all(most <= least + TOLERANCE for least, most in sizes)
    return one_size and not any(Shortcuts(plant, unit).detours_help for unit in plant.unit)


class TanksModel(PrecedenceModel):
    """What is particular to tanks: vessels, campaigns on packers, and orders that any batch serves.

    With `cuts`, batches for one packer are filled and aged in the order in which they are packed.
    """

    def __init__(self, search: Search, problem: Problem, horizon: float, *, cuts: bool) -> None:
        self.problem, self.cuts = problem, cuts
        tasks = list(_held_from_filling(problem.tasks))
        by_job = grouped(tasks, lambda task: task.job).items()
        self.steps: dict[Job, Steps] = {job: {task.step: task for task in own} for job, own in by_job}
        super().__init__(search, search.plant, Frame(tasks), horizon, search.plant.settings.min_campaign)

    def add_own_rules(self) -> None:
        for steps in self.steps.values():
            self._vessel_held(steps)
            self._ageing(steps)
        for sequence in self.sequences if self.plant.settings.campaign != "free" else ():
            packs = grouped((task for task in sequence.tasks if task.step == PACK), lambda task: task.product)
            for one, other in combinations(packs.values(), 2):
                self._single_campaigns(sequence.unit.name, one, other)
            for own in packs.values() if self.plant.settings.campaign == "unbroken" else ():
                self._unbroken_campaign(sequence.unit.name, own)
        for name, wants in wants_of(self.plant, dated_only=True).items() if minds_due_dates(self.plant) else ():
            own = [steps[PACK] for job, steps in self.steps.items() if job.product == name]
            for _, due, total in wants:
                self._packed_on_time(own, total, due)

    def schedule(self, values: Values) -> Schedule:
        assert self.problem.as_plan
        return self.problem.as_plan(super().schedule(values))

    def precedes(self, task: Task, other: Task, shared_by: Hashable = None) -> Expression:
        """Of two batches that are alike, the one listed first is packed first (5.13), and contents are listed first.
        Where campaigns are single, a packer has one order for all batches of two products (5.11).
        """
        first, second = self.steps[task.job], self.steps[other.job]
        if (FILL in first, task.index) > (FILL in second, other.index):
            return 1 - self.precedes(other, task)
        packers = first[PACK].routes.keys()
        one_packer = len(packers) == 1 and packers == second[PACK].routes.keys()
        follows_packing = self.cuts and one_packer and not _is_pinned(first) and not _is_pinned(second)
        if task.step == other.step != PACK and follows_packing:
            return self.precedes(first[PACK], second[PACK])  # 5.16
        if task.step == other.step == PACK:
            if task.product == other.product and (follows_packing or _are_alike(first, second)):
                return 1
            if task.product != other.product and one_packer and self.plant.settings.campaign != "free":
                shared_by = (task.product, other.product, *packers)
        return super().precedes(task, other, shared_by)

    def _vessel_held(self, steps: Steps) -> None:
        """The vessel is held from the start of filling to the end of packing (5.6, 5.7).

        It is held for longer only to keep a pin or to make up a minimum campaign.
        """
        hold, pack = self.of[steps[HOLD]], self.of[steps[PACK]]
        self.model.require(hold.end >= pack.end if self.plant.settings.min_campaign else hold.end == pack.end)
        if FILL in steps:
            fill, is_pinned = self.of[steps[FILL]], steps[HOLD].pinned_start is not None
            self.model.require(hold.start <= fill.start if is_pinned else hold.start == fill.start)

    def _ageing(self, steps: Steps) -> None:
        """Packing starts after the ageing and within the shelf life (5.3, 5.4). Contents with no date have aged."""
        timing, hold = self.timing, steps[HOLD]
        filled = hold.content.filled if hold.content else self.of[steps[FILL]].end
        waits = self.of[steps[PACK]].start - (0.0 if filled is None else filled)
        if filled is not None:
            self.model.require(waits >= timing.by_unit(hold, {unit: it.min_wait for unit, it in hold.routes.items()}))
        longest = timing.horizon - min(0.0, (hold.content and hold.content.filled) or 0.0)
        keeps = {unit: min(route.max_wait, longest) for unit, route in hold.routes.items()}
        self.model.require(waits <= timing.by_unit(hold, keeps))

    def _single_campaigns(self, unit: str, one: Sequence[Task], other: Sequence[Task]) -> None:
        """The packs of one product all come before those of another, or all after (5.11, 5.12)."""
        first = self.model.binary()
        for task, later in product(one, other):
            apart = 2 - self.of[task].on[unit] - self.of[later].on[unit]
            self.model.require(first - self.precedes(task, later) <= apart)
            self.model.require(self.precedes(task, later) - first <= apart)

    def _unbroken_campaign(self, unit: str, packs: Sequence[Task]) -> None:
        """A product's packs span no more working hours than they take (5.8)."""
        begins = self.model.continuous(self.timing.earliest)
        hours = lpSum(self.timing.hours(task, unit) for task in packs)
        for times in (self.of[task] for task in packs):
            elsewhere = self.timing.span * (1 - times.on[unit])
            self.model.require(times.clock_at_start >= begins - elsewhere)
            self.model.require(times.clock_at_leaving <= begins + hours + elsewhere)

    def _packed_on_time(self, packs: Sequence[Task], wanted: float, due: float) -> None:
        """Enough is packed by the due date and the hours late, and too little before the hours early."""
        model, longest = self.model, self.timing.horizon + abs(due)
        early, late = self.early_and_late()
        counted = {pack: model.binary() for pack in packs}
        model.require(lpSum(pack.quantity * counts for pack, counts in counted.items()) >= wanted - TOLERANCE / 2)
        for pack, counts in counted.items():
            model.require(self.of[pack].end <= due + late + longest * (1 - counts))
        if minds_earliness(self.plant):
            earlier, too_little = {pack: model.binary() for pack in packs}, wanted * (1 - 1e-5) - 2 * TOLERANCE
            model.require(lpSum(pack.quantity * is_earlier for pack, is_earlier in earlier.items()) <= too_little)
            for pack, is_earlier in earlier.items():
                model.require(self.of[pack].end >= due - early - longest * is_earlier)


def _held_from_filling(tasks: Sequence[Task]) -> Iterator[Task]:
    """A vessel whose own time is not pinned is taken when its filling starts, even if that is before now."""
    for task in tasks:
        fill, follows = tasks[task.index - 1], task.step == HOLD and task.pinned_start is None
        yield replace(task, ready=fill.ready, pinned_start=fill.pinned_start) if follows else task


def _is_pinned(steps: Steps) -> bool:
    return any(task.pinned_start is not None and not task.content for task in steps.values())


def _are_alike(one: Steps, other: Steps) -> bool:
    first, second = ([(it.quantity, it.pinned_start, it.routes) for it in steps.values()] for steps in (one, other))
    return first == second and FILL in one and not _is_pinned(one)
