"""Solving again while the runs of a published plan stay where they are."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

from core.planning.attempts import Attempts
from core.planning.excerpts import CAMPAIGN_RULES
from core.planning.links import is_vessel, job_of
from core.planning.pins import pin_for
from core.planning.pushing import push_into_shape
from core.planning.timing import placed
from core.planning.trimming import surplus_runs, without_cancelled, without_surplus
from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.records import Pin
from core.plant.words import moment
from core.rules import Review, check
from core.rules.matching import match_pins
from core.solvers import Solution, Status

_SLIP = 2.0
"""A run that is put off by no more working hours than this keeps its place; one put off further is planned afresh."""
_LAST_SECONDS = 3.0
_DROPS = (1, 1, 2, 3, 5, 8, 16)
"""How many of the orders or batches that slip are taken out in each round, before the others are tried again."""
_MOST_PUSHED = 4000
"""Runs, over all rounds."""


def solve_steadily(
    plant: Plant,
    published: Schedule,
    steadiness: float,
    attempts: Attempts,
    on_progress: Callable[[Solution], None] | None,
) -> tuple[Solution, tuple[str, ...]]:
    """Pin the runs to keep, for this solve only; if no plan is found, fewer of them."""
    now = plant.now
    mended = mended_plan(plant, published)
    lean, steady = _steady_runs(plant, published) if steadiness else (mended, [])
    review = check(plant, mended)
    serves_all = len(review.timeline.completions) == len(plant.orders)
    settled = {*steady, *(run for _, run in review.timeline.pinned)} if steadiness == 1 and serves_all else set()
    if review.valid and (not plant.orders or (settled and settled.issuperset(mended.runs))):
        return Solution(Status.FEASIBLE, mended, review.score), ()
    span = max((run.end for run in mended.runs), default=now) - now
    hear = None if on_progress is None else lambda solution: on_progress(_unproven(solution))
    asked = None
    for share in (steadiness, steadiness / 2, steadiness / 8):
        kept = [run for run in steady if run.start < now + share * span]
        # The last seconds are for a free solve, since any plan is better than none.
        if not kept or kept == asked or (asked and attempts.seconds_left < _LAST_SECONDS):
            continue
        asked = kept
        solution = attempts.solve(_keeping(plant, kept), lean, patience=1 / 3, on_progress=hear)
        if solution.schedule is not None and (review := _without_the_pins(plant, solution.schedule)).valid:
            solution = replace(solution, schedule=review.schedule, score=review.score)
            until = moment(plant, now + share * span)
            notes = () if share == steadiness else (f"To fit everything in, runs are kept only until {until}.",)
            return _unproven(solution), notes
    solution = attempts.solve(plant, mended, on_progress=on_progress)
    gave_way = asked and solution.schedule is not None
    return solution, ("No plan was found that keeps the published runs, so all were free to move.",) if gave_way else ()


def _keeping(plant: Plant, runs: Sequence[Run]) -> Plant:
    """The plant with these runs pinned, in place of the pins without a time that they keep."""
    met = {id(pin) for pin, run in match_pins([pin for pin in plant.pins if pin.start is None], runs) if run}
    pins = (*(pin for pin in plant.pins if id(pin) not in met), *(pin_for(plant, run) for run in runs))
    return replace(plant, pins=pins)


def _without_the_pins(plant: Plant, schedule: Schedule) -> Review:
    """A batch that supplies nothing was in the plan only because it was pinned."""
    lean = without_cancelled(plant, schedule)
    if len(lean.runs) < len(schedule.runs):
        pinned = check(plant, lean).timeline.pinned_in_time
        fixed = [n for n, run in enumerate(lean.runs) if run in pinned]
        lean = replace(lean, runs=tuple(push_into_shape(plant, lean.runs, fixed, lean)))
    return check(plant, lean)


def _unproven(solution: Solution) -> Solution:
    """What is proven with the kept runs pinned says nothing of the plant without those pins."""
    return replace(solution, status=Status.UNKNOWN if solution.schedule is None else Status.FEASIBLE, bound=None)


def mended_plan(plant: Plant, published: Schedule) -> Schedule:
    """The published plan pushed into today's plant. It may still break rules."""
    review = check(plant, _pushed(plant, *_brought_up_to_date(plant, published))[0])
    return without_surplus(review, set(surplus_runs(review)))


def _steady_runs(plant: Plant, published: Schedule) -> tuple[Schedule, list[Run]]:
    """The mended plan without what slips too far, and its runs that are worth keeping and have no pinned time yet.

    What slips is taken out earliest first, since it may be all that pushes the runs behind it.
    """
    whole, timed = _brought_up_to_date(plant, published)
    begun = _batches_begun(plant, whole, timed)
    plan, (pushed, slipped) = whole, _pushed(plant, whole, timed)
    for count in _DROPS[: _MOST_PUSHED // (len(plan.runs) + 1)]:
        if not (loose := sorted((run for run in slipped if job_of(run) not in begun), key=lambda run: run.start)):
            break
        missed = sum(run.start < plant.now for run in loose)
        plan = _without(plant, plan, set(loose[: max(count, missed)]), timed)
        pushed, slipped = _pushed(plant, plan, timed)
    review = check(plant, pushed)
    surplus, cut = set(surplus_runs(review)), {run.order for run in set(whole.runs) - set(plan.runs) if run.order}
    unfit = surplus | set(slipped.values())
    for found in review.violations:
        if found.rule not in CAMPAIGN_RULES:
            unfit.update(run for run in found.runs if found.rule != "Steps" or run.order not in cut)
    return without_surplus(review, surplus), [run for run in _standing(pushed, unfit) if run not in timed]


def _brought_up_to_date(plant: Plant, published: Schedule) -> tuple[Schedule, set[Run]]:
    """What is still wanted of the plan, at today's lengths; and its runs whose time is pinned."""
    pins = {(pin.order, pin.step): pin for pin in plant.pins if pin.order}
    plan = without_cancelled(plant, published)
    wanted = (run for run in plan.runs if run.unit in plant.options(run.product, run.step))
    runs = tuple(_updated(plant, run, pins.get((run.order or "", run.step), Pin())) for run in wanted)
    timed = {run for pin, run in match_pins(plant.pins, runs) if run and pin.start is not None}
    return replace(plan, runs=runs), timed


def _batches_begun(plant: Plant, plan: Schedule, timed: set[Run]) -> set[object]:
    firsts = (run for run in plan.runs if run.step == plant.steps(run.product)[0] and run.batch not in plant.under_way)
    fresh = set(map(job_of, firsts)) - set(map(job_of, timed))
    return {job_of(run) for run in plan.runs if run.batch and job_of(run) not in fresh}


def _pushed(plant: Plant, plan: Schedule, timed: set[Run]) -> tuple[Schedule, dict[Run, Run]]:
    """The plan put off until it fits, and where that takes the runs that slip too far in a usual working week."""
    usual = replace(plant, downtime=tuple(row for row in plant.downtime if row.repeat))
    runs = push_into_shape(plant, plan.runs, [n for n, run in enumerate(plan.runs) if run in timed], plan)
    slipped = {
        old: new
        for old, new in zip(plan.runs, runs, strict=True)
        if not is_vessel(plant, new) and usual.calendar(new.unit).working_hours(old.start, new.start) > _SLIP
    }
    return replace(plan, runs=tuple(runs)), slipped


def _standing(plan: Schedule, fallen: set[Run]) -> list[Run]:
    """A batch falls as one, with those that draw on it; an order's earlier steps can stay though a later one cannot."""
    fallen = fallen.union(_drawing_on(plan, {run.batch for run in fallen}, plan.runs))
    first = {job_of(run) or run: run.step if run.order else 0 for run in sorted(fallen, key=lambda run: -run.step)}
    return [run for run in plan.runs if run.step < first.get(job_of(run) or run, inf)]


def _without(plant: Plant, plan: Schedule, fallen: set[Run], timed: set[Run]) -> Schedule:
    standing = {*_standing(plan, fallen), *timed}
    runs = tuple(run for run in plan.runs if run in standing)
    gone = {run.batch for run in plan.runs} - {run.batch for run in runs} - {None}
    supplies = tuple(part for part in plan.supplies if part.batch not in gone and part.to_batch not in gone)
    return without_cancelled(plant, replace(plan, runs=runs, supplies=supplies))


def _drawing_on(plan: Schedule, batches: set[str | None], runs: Sequence[Run]) -> list[Run]:
    """The runs of the batches that these supply, directly or through others."""
    takers: set[str] = set()
    while more := {it.to_batch for it in plan.supplies if it.to_batch and it.batch in batches} - takers:
        takers, batches = takers | more, {*more}
    return [run for run in runs if run.batch in takers]


def _updated(plant: Plant, run: Run, pin: Pin) -> Run:
    """The run where its order's pin now puts it, and as long as its route and its order now make it."""
    quantity = plant.order[run.order].quantity if run.order else None
    new = placed(plant, run, run.start if pin.start is None else pin.start, pin.unit, quantity)
    return run if abs(new.end - run.end) <= TOLERANCE / 2 and replace(new, end=run.end) == run else new
