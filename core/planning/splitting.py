"""Splitting a run or its batch in two, and joining such parts again."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from core.planning.changing_over import without_needless_cleanings
from core.planning.comparing import newly_broken
from core.planning.editor import Editor
from core.planning.excerpts import SIZE_RULES, check_excerpt
from core.planning.links import is_vessel, job_of
from core.planning.naming import known_name, unused_batch_names
from core.planning.order_parts import rest_of
from core.planning.pushing import push_aside
from core.planning.timing import placed
from core.plant import TOLERANCE, InputError, Plant, PlantType, Run, Schedule, Supply, Tables, build_plant, words
from core.plant.grouping import dustless, grouped
from core.plant.records import Order
from core.rules import Review, Violation, check

_AHEAD = TOLERANCE / 100
"""A part that is placed where another run starts goes first."""
_MOST_VESSELS_TRIED = 6


@dataclass(frozen=True, slots=True)
class Parts:
    """A plan after a run is split, or two are merged."""

    tables: Tables
    """Changed only in a `stages` plant, where each part of an order is a row of Orders."""
    review: Review
    runs: tuple[Run, ...]
    """The run in hand: its two parts, or the one that they make."""


def split(
    tables: Tables, review: Review, run: Run, quantity: float, unit: str | None = None, start: float | None = None
) -> Parts:
    """Take `quantity` off a run, and make it on `unit` from `start` or as soon after as it fits. Raises InputError.

    Unless the run's step may split, its whole batch or order does. Other runs are pushed as after a drag.
    Without a `unit` the part stays on the run's own, or takes the vessel that suits it best.
    """
    plant, plan, job = review.plant, review.schedule, _job(review, run)
    if not TOLERANCE < quantity < run.quantity - TOLERANCE:
        raise InputError.because(f"Split off more than 0 and less than {words.quantity(plant, run.quantity)}.")
    routes = plant.options(run.product, run.step)
    unit = unit and known_name(unit, routes, f"route for {run.name} on")
    job = [run] if (is_step := routes[unit or run.unit].splits and routes[run.unit].splits) else job
    _refuse_if_settled(review, job)
    share = quantity / run.quantity
    kept = {mate: placed(plant, mate, mate.start, quantity=dustless(mate.quantity * (1 - share))) for mate in job}
    order, batch = run.order, run.batch
    if run.order:
        tables, order = _with_order_split(tables, plant, plant.order[run.order], quantity)
    elif run.batch and not is_step:
        batch = next(unused_batch_names(plant, plan.runs, f"{run.batch}/"))
        plan = replace(plan, supplies=tuple(_divided(review, run.batch, batch, 1 - share)))
    shift = (max(start, plant.now) if start is not None else run.start) - run.start

    def parts_on(units: Mapping[Run, str]) -> Iterator[Run]:
        for mate, first in kept.items():
            there, begins = units.get(mate, mate.unit), max(mate.start + shift, plant.now)
            if there == mate.unit and mate.start <= begins <= first.end:
                begins = first.end - _AHEAD
            part = replace(mate, order=order, batch=batch, changeover=None, cleaning=False)
            yield placed(plant, part, begins, there, dustless(mate.quantity - first.quantity))

    chosen = {run: unit} if unit else {}
    choices = [
        list(parts_on(vessels | chosen)) for vessels in _vessel_choices(plant, [it for it in job if it not in chosen])
    ]
    fitting = [parts for parts in choices if not _misfits(plant, parts, is_step)] or choices[:1]
    _refuse_if_unfit(plant, [*kept.values(), *fitting[0]], is_step)
    plant = build_plant(tables) if run.order else plant
    outcomes = (_pushed(review, plant, plan, kept, parts) for parts in fitting)
    best, changed = min(outcomes, key=lambda outcome: (len(outcome[0].violations), outcome[0].score.objective))
    _refuse_if_worse(review, best, "Try another unit, time or quantity.")
    return Parts(tables, best, (changed[job.index(run)], changed[len(job) + job.index(run)]))


def join(tables: Tables, review: Review, runs: Collection[Run]) -> Parts:
    """Make one of several runs of a product and step, where the first of them is. Raises InputError.

    Their batches or orders become one too. A single run is joined with `other_part` of it.
    """
    plant, plan = review.plant, review.schedule
    lead, *others = sorted(runs, key=lambda run: run.start)
    if not others and (other := other_part(review, lead)):
        lead, *others = sorted((lead, other), key=lambda run: run.start)
    if not others or len({_kind(plant, run) for run in (lead, *others)}) > 1:
        what = "parts of one order" if plant.type == PlantType.STAGES else "runs of one product"
        raise InputError.because(f"Select two or more {what}, at the same step.")
    job = _job(review, lead)
    if is_step := all(run in job for run in others) and plant.type == PlantType.PROCESS:
        job, absorbed = [lead], others
    else:
        absorbed = [mate for mate in dict.fromkeys(it for run in others for it in _job(review, run)) if mate not in job]
    if not absorbed or {run.step for run in absorbed} != {run.step for run in job}:
        raise InputError.because("These runs cannot be joined: they are one batch already, or not equally far on.")
    _refuse_if_settled(review, [*job, *absorbed])
    names: dict[str, str | None] = {"order": lead.order, "batch": lead.batch}
    if lead.order:
        tables, names["order"] = _with_orders_joined(tables, plant, [run.order or "" for run in (lead, *others)])
    changes = _merged(plant, job, absorbed)
    changes = {old: new and replace(new, order=names["order"], batch=lead.batch) for old, new in changes.items()}
    _refuse_if_unfit(plant, [run for run in changes.values() if run], is_step)
    plant = build_plant(tables) if lead.order else plant
    plan = replace(plan, supplies=tuple(_pooled(plan.supplies, {run.batch for run in absorbed}, lead.batch or "")))
    joined, changed = _pushed(review, plant, plan, changes, ())
    _refuse_if_worse(review, joined, "Move the runs next to each other first.")
    return Parts(tables, joined, (changed[[old for old, new in changes.items() if new].index(lead)],))


def other_part(review: Review, run: Run) -> Run | None:
    """The run that this one is likeliest to be joined with: of its own batch, from the same split, or the nearest."""
    plant, stem = review.plant, (run.batch or "").partition("/")[0]
    like = (other for other in review.timeline.runs if other != run and _kind(plant, other) == _kind(plant, run))
    return min(
        (other for other in like if plant.type != PlantType.CAMPAIGNS or other.batch != run.batch),
        key=lambda it: (it.batch != run.batch, (it.batch or "").partition("/")[0] != stem, abs(it.start - run.start)),
        default=None,
    )


def _kind(plant: Plant, run: Run) -> tuple[str, int, str | None]:
    order = plant.order.get(run.order or "")
    return run.product, run.step, order.origin if order else run.order


def _job(review: Review, run: Run) -> list[Run]:
    if run not in review.timeline.runs or (run.order and run.order not in review.plant.order):
        raise InputError.because(f"{run.name} has no route or no order. Mend that first.")
    job = [mate for mate in review.timeline.runs if job_of(mate) == job_of(run) and (job_of(run) or mate == run)]
    if len(set(job)) < len(job):
        raise InputError.because(f"The plan has a run of {run.name} twice. Mend that first.")
    return job


def _refuse_if_settled(review: Review, runs: Collection[Run]) -> None:
    plant, pinned = review.plant, {run for _, run in review.timeline.pinned}
    steps = {run.step for run in runs}
    for run in runs:
        is_whole = len(steps) > 1 or not review.timeline.route(run).splits
        lacks_steps = is_whole and run.batch and min(steps) > plant.steps(run.product)[0]
        if run.start < plant.now - TOLERANCE or lacks_steps or (is_whole and run.batch in plant.under_way):
            raise InputError.because(f"{run.name} is under way or frozen, so its quantity cannot change.")
        if run in pinned:
            raise InputError.because(f"{run.name} is pinned. Unpin it first.")


def _misfits(plant: Plant, runs: Sequence[Run], is_step: bool) -> list[Violation]:
    """Some runs of one step are no batch, and are not judged as one."""
    return check_excerpt(plant, (replace(run, batch=None) if is_step else run for run in runs), SIZE_RULES)[1]


def _refuse_if_unfit(plant: Plant, runs: Sequence[Run], is_step: bool) -> None:
    for violation in _misfits(plant, runs, is_step):
        raise InputError.because(f"That does not fit: {violation.message}.")


def _refuse_if_worse(before: Review, after: Review, advice: str) -> None:
    if new := newly_broken(before, after):
        raise InputError.because(f"No way was found to fit that in. {new}. {advice}")


def _vessel_choices(plant: Plant, job: Sequence[Run]) -> Iterator[dict[Run, str]]:
    """Where the second part could be held, other vessels first."""
    holds = [run for run in job if is_vessel(plant, run)]
    units = (sorted(plant.options(run.product, run.step), key=run.unit.__eq__) for run in holds)
    return (dict(zip(holds, choice, strict=True)) for choice in islice(product(*units), _MOST_VESSELS_TRIED))


def _merged(plant: Plant, job: Sequence[Run], absorbed: Sequence[Run]) -> dict[Run, Run | None]:
    """What becomes of each run. Those of a step that splits all stay if fewer would be too large."""
    changes: dict[Run, Run | None] = {}
    for step, own in grouped(job, lambda run: run.step).items():
        others = [run for run in absorbed if run.step == step]
        if plant.type == PlantType.CAMPAIGNS:  # each run of a team names the whole batch
            growth = 1 + sum({run.batch: run.quantity for run in others}.values()) / own[0].quantity
        else:
            growth = 1 + sum(run.quantity for run in others) / sum(run.quantity for run in own)
        grown = [placed(plant, run, run.start, quantity=dustless(run.quantity * growth)) for run in own]
        splits = all(plant.route[run.product, step, run.unit].splits for run in (*own, *others))
        if splits and others[0].batch != own[0].batch and _misfits(plant, grown, is_step=True):
            changes |= {run: run for run in (*own, *others)}
        else:
            changes |= {**dict(zip(own, grown, strict=True)), **dict.fromkeys(others)}
    return changes


def _pushed(
    review: Review, plant: Plant, plan: Schedule, changes: Mapping[Run, Run | None], added: Sequence[Run]
) -> tuple[Review, list[Run]]:
    """The checked plan, and in it the runs that were changed and then those added."""
    timeline = review.timeline
    others = [run for run in timeline.runs if run not in changes]
    runs = [*others, *filter(None, changes.values()), *added]
    pinned = [n for n, run in enumerate(others) if run in timeline.pinned_in_time]
    pushed = push_aside(plant, runs, pinned, range(len(others), len(runs)), changes, plan)
    pushed = without_needless_cleanings(plant, pushed, runs)
    return check(plant, replace(plan, runs=(*pushed, *timeline.unrouted))), pushed[len(others) :]


def _divided(review: Review, batch: str, new: str, share: float) -> Iterator[Supply]:
    """The supplies once `batch` keeps only a share: it takes what is ready first, and gives what is needed first."""
    plant, supplies = review.plant, review.schedule.supplies
    runs = grouped(review.timeline.runs, lambda run: run.batch)

    def when(part: Supply) -> float:
        if order := plant.order.get(part.order or ""):
            return order.deadline
        return min((run.start for run in runs.get(part.to_batch if part.batch == batch else part.batch, ())), default=0)

    yield from (part for part in supplies if batch not in (part.batch, part.to_batch))
    own = sorted((part for part in supplies if batch in (part.batch, part.to_batch)), key=when)
    for parts in grouped(own, lambda part: next((run.product for run in runs.get(part.batch, ())), "")).values():
        left = share * sum(part.quantity for part in parts)
        for part in parts:
            stays = min(part.quantity, max(left, 0.0))
            left -= stays
            moved = replace(part, batch=new) if part.batch == batch else replace(part, to_batch=new)
            halves = replace(part, quantity=stays), replace(moved, quantity=part.quantity - stays)
            yield from (half for half in halves if half.quantity > TOLERANCE / 100)


def _pooled(supplies: Sequence[Supply], old: Collection[str | None], batch: str) -> Iterator[Supply]:
    def ends(part: Supply) -> tuple[str, str | None, str | None]:
        taker = batch if part.to_batch and part.to_batch in old else part.to_batch
        return batch if part.batch in old else part.batch, taker, part.order

    for (source, taker, order), parts in grouped(supplies, ends).items():
        yield Supply(batch=source, quantity=sum(part.quantity for part in parts), to_batch=taker, order=order)


def _with_order_split(tables: Tables, plant: Plant, order: Order, quantity: float) -> tuple[Tables, str]:
    """The second part is a row that names its order, so that today's orders and the reports count both."""
    if quantity >= order.wanted - TOLERANCE:
        raise InputError.because(f"Only {words.quantity(plant, order.wanted)} of {order.name} is wanted.")
    part, editor = rest_of(plant, order, quantity, (), order.from_step), Editor(tables, plant)
    first = replace(order, quantity=dustless(order.quantity - quantity))
    editor.revise("orders", lambda row: [first, part] if row.name == order.name else [row])
    return editor.tables, part.name


def _with_orders_joined(tables: Tables, plant: Plant, names: Sequence[str]) -> tuple[Tables, str]:
    parts = sorted((plant.order[name] for name in dict.fromkeys(names)), key=lambda part: part.part_of is not None)
    quantity, padding = (dustless(sum(getattr(part, name) for part in parts)) for name in ("quantity", "padding"))
    whole, editor = replace(parts[0], quantity=quantity, padding=padding), Editor(tables, plant)
    editor.revise("orders", lambda row: [whole] if row.name == whole.name else [] if row.name in names else [row])
    return editor.tables, whole.name
