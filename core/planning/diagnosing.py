"""When no plan exists: which rules and orders clash, what would mend it, and the best plan without them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from threading import Event

from core.planning.attempts import Attempts, Solver
from core.planning.editor import Editor
from core.planning.pin_problems import pin_conflicts
from core.planning.remedies import REMEDIES, Remedy
from core.planning.trimming import without_cancelled
from core.plant import TOLERANCE, Plant, Schedule, Tables, build_plant
from core.plant.makeable import unmakeable_orders
from core.plant.words import counted, listing
from core.rules import Review, Violation, check
from core.rules.process.batches import BatchTimeline
from core.solvers import Options

_NO_CLASH = "There is a plan that keeps every rule."
_MOST_CLASHES = 10


@dataclass(frozen=True, slots=True)
class Mend:
    """A change to the tables with which a plan has been found."""

    advice: str
    tables: Tables
    review: Review


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """Why a plant has no plan, and what would give it one."""

    clashes: tuple[str, ...]
    """Sentences that name the rules and orders."""
    mends: tuple[Mend, ...]
    left_out: tuple[str, ...]
    """The orders that `without` does without."""
    without: Mend | None
    """The best plan found that keeps every rule by leaving out orders. With none left out, a plan exists after all."""


def diagnose(tables: Tables, solver: Solver, options: Options, stop: Event | None = None) -> Diagnosis:
    """Lift one kind of rule at a time. What the plan then found breaks in the real plant is what clashes."""
    attempts, plant = Attempts(solver, options, stop), build_plant(tables)
    plain = attempts.solve(plant, patience=0.15)
    if plain.schedule is not None:
        return Diagnosis((), (), (), Mend(_NO_CLASH, tables, check(plant, plain.schedule)))
    clashes = [*plain.reasons, *(f"Pin: {conflict.message}" for conflict in pin_conflicts(plant))]
    mends: list[Mend] = []
    suspects = list(unmakeable := unmakeable_orders(plant))
    nearest = Schedule()
    for remedies, review in _lifted(tables, plant, attempts):
        real = check(plant, review.schedule)
        if real.valid:
            return Diagnosis((), (), (), Mend(_NO_CLASH, tables, real))
        clashes += map(str, real.violations[:_MOST_CLASHES])
        if len(real.violations) > _MOST_CLASHES:
            clashes.append(f"… and {counted(len(real.violations) - _MOST_CLASHES, 'more broken rule')}")
        if not unmakeable:
            suspects += (name for violation in real.violations for name in _orders_in(real, violation))
        nearest = nearest if nearest.runs else review.schedule
        if (mend := _mend(tables, remedies, real)).review.valid:
            mends.append(mend)
    left_out, without = _leave_out(tables, plant, list(dict.fromkeys(suspects)), nearest, attempts)
    if without and not left_out:
        return Diagnosis((), (), (), without)
    if left_out:
        clashes.append(f"No plan was found that has {listing(left_out)} beside the other orders")
    elif attempts.seconds_left:
        clashes.append(f"No plan was found for any one of {listing(plant.order)}, even alone")
    return Diagnosis(tuple(dict.fromkeys(clashes)), tuple(mends), tuple(left_out), without)


def _lifted(tables: Tables, plant: Plant, attempts: Attempts) -> Iterator[tuple[Sequence[Remedy], Review]]:
    """Each remedy that gives a plan alone or, if none does, all of them together."""
    remedies = [remedy for remedy in REMEDIES if remedy.applies(plant)]
    found = False
    for n, chosen in enumerate([*([remedy] for remedy in remedies), remedies]):
        if n == len(remedies) and (found or n < 2):
            return
        lifted = tables
        for remedy in chosen:
            lifted = remedy.lift(lifted)
        relaxed = build_plant(lifted)
        share = 1 / (len(remedies) - n + 3)
        schedule = attempts.solve(relaxed, share=2 * share, enough=share).schedule
        if schedule is not None:
            found = True
            yield chosen, check(relaxed, schedule)


def _mend(tables: Tables, remedies: Sequence[Remedy], real: Review) -> Mend:
    """Of several remedies, only those whose rules the plan breaks."""
    broken = {violation.rule for violation in real.violations}
    needed = [remedy for remedy in remedies if not broken.isdisjoint(remedy.rules)] or remedies
    advice = []
    for remedy in needed:
        sentence, tables = remedy.mend(tables, real)
        advice.append(sentence)
    return Mend(" ".join(advice), tables, check(build_plant(tables), real.schedule))


def _orders_in(review: Review, violation: Violation) -> list[str]:
    """The orders that a broken rule is likely to be about."""
    if named := [run.order for run in violation.runs if run.order]:
        return named[-1:]
    if isinstance(timeline := review.timeline, BatchTimeline) and violation.runs:
        return _supplied_by(timeline, violation.runs[-1].batch)
    timeline, products = review.timeline, {run.product for run in violation.runs}
    short = [
        order.name
        for order in review.plant.orders
        if order.name not in timeline.completions or timeline.hours_late.get(order.name, 0.0) > TOLERANCE
    ]
    return short or [order.name for order in review.plant.orders if order.product in products]


def _supplied_by(timeline: BatchTimeline, batch: str | None) -> list[str]:
    """The orders that a batch goes to in the end."""
    batches, orders = [batch], []
    for name in batches:
        parts = timeline.given.get(name or "", ())
        orders += [part.order for part in parts if part.order]
        batches += {part.to_batch: None for part in parts if part.to_batch and part.to_batch not in batches}
    return orders


def _leave_out(
    tables: Tables, plant: Plant, suspects: list[str], nearest: Schedule, attempts: Attempts
) -> tuple[list[str], Mend | None]:
    """Leave out the suspects, or else all orders; then take back whatever fits, by halves.

    `nearest` was found with a rule lifted. Less the suspects, it is often a valid plan as it stands.
    """

    def solved(left_out: Sequence[str], start: Mend | None, first_plan: bool = True) -> Mend | None:
        if len(left_out) == len(plant.orders):
            return None
        smaller = build_plant(fewer := _without(tables, plant, set(left_out)))
        hint = start.review.schedule if start else without_cancelled(smaller, nearest)
        schedule = attempts.solve(
            smaller, hint, patience=0.25 if first_plan else 1.0, enough=0.0 if first_plan else 1.0
        ).schedule
        advice = f"Leave out {listing(left_out)}." if left_out else _NO_CLASH
        return None if schedule is None else Mend(advice, fewer, check(smaller, schedule))

    best = solved(suspects, None) if suspects else None
    by_due = sorted(plant.orders, key=lambda order: (order.name in suspects, order.deadline))
    left_out = [order.name for order in by_due if best is None or order.name in suspects]
    groups = [left_out[: len(left_out) // 2], left_out[len(left_out) // 2 :]]
    while groups and attempts.seconds_left:
        group = groups.pop(0)
        rest = [name for name in left_out if name not in group]
        if group and (found := solved(rest, best)):
            best, left_out = found, rest
        elif len(group) > 1:
            groups += group[: len(group) // 2], group[len(group) // 2 :]
    return (left_out, solved(left_out, best, first_plan=False) or best) if best else ([], None)


def _without(tables: Tables, plant: Plant, names: set[str]) -> Tables:
    editor = Editor(tables, plant)
    editor.keep("orders", lambda order: order.name not in names)
    editor.keep("pins", lambda pin: pin.order not in names)
    return editor.tables


def faults_of(review: Review) -> str:
    """Such as "3 problems (Due date and Wait)"."""
    rules = dict.fromkeys(violation.rule for violation in review.violations)
    return f"{counted(len(review.violations), 'problem')} ({listing(rules)})"
