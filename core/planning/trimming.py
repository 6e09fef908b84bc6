"""Taking out of a plan what nobody wants any more."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

from core.planning.links import job_of
from core.planning.timing import placed
from core.plant import TOLERANCE, Plant, PlantType, Run, Schedule
from core.plant.grouping import dustless, grouped
from core.plant.makeable import parents_first
from core.rules import Review, check
from core.rules.matching import match_pins


def without_cancelled(plant: Plant, plan: Schedule) -> Schedule:
    """The plan less all that names an order which is gone, and less the batches that then supply nothing."""
    runs = [run for run in plan.runs if run.order is None or _is_on_order(plant, run)]
    supplies = [part for part in plan.supplies if part.order is None or part.order in plant.order]
    if plant.type == PlantType.PROCESS:
        stay = {*plant.under_way, *(run.batch for _, run in match_pins(plant.pins, runs) if run)}
        while idle := {run.batch for run in runs if run.batch} - stay - {part.batch for part in supplies}:
            runs = [run for run in runs if run.batch not in idle]
            supplies = [part for part in supplies if part.to_batch not in idle]
    return replace(
        plan,
        runs=tuple(runs),
        supplies=tuple(supplies),
        outsourced=tuple(part for part in plan.outsourced if part.order in plant.order),
        unplanned=tuple(name for name in plan.unplanned if name in plant.order),
    )


def cut_to_need(lean: Review, was: Schedule) -> Schedule:
    """Each batch that has not begun made smaller by what it supplied in `was` and no longer does, as far as its units
    allow. It then draws less on others, which shrink in turn. The runs keep their starts."""
    if lean.schedule.supplies == was.supplies:
        return lean.schedule
    plant, supplies = lean.plant, list(lean.schedule.supplies)
    pinned, gave = {run for _, run in lean.timeline.pinned}, grouped(was.supplies, lambda part: part.batch)
    rank = {product: n for n, product in enumerate(parents_first(plant))}
    batches = grouped(sorted(lean.timeline.runs, key=lambda run: rank[run.product]), lambda run: run.batch)
    cut: dict[Run, Run] = {}
    for name, runs in batches.items():
        lost = sum(part.quantity for part in gave.get(name or "", ()))
        lost -= sum(part.quantity for part in supplies if part.batch == name)
        has_begun = name in plant.under_way or any(run in pinned or run.start < plant.now for run in runs)
        if lost > TOLERANCE and not has_begun and (share := _share_left(plant, runs, lost)) < 1:
            cut |= {run: placed(plant, run, run.start, quantity=dustless(run.quantity * share)) for run in runs}
            supplies = [replace(it, quantity=it.quantity * share) if it.to_batch == name else it for it in supplies]
    return replace(lean.schedule, runs=tuple(cut.get(run, run) for run in lean.schedule.runs), supplies=tuple(supplies))


def _share_left(plant: Plant, runs: Sequence[Run], lost: float) -> float:
    if not all(run.quantity > 0 for run in runs):
        return 1.0
    size = sum(run.quantity for run in runs if run.step == runs[0].step)
    least = size * max(plant.route[run.product, run.step, run.unit].least_quantity / run.quantity for run in runs)
    left, piece = max(size - lost, least, TOLERANCE), plant.product[runs[0].product].multiple
    return (piece * ceil(left / piece - 1e-9) if piece else left) / size


def without_surplus(review: Review, surplus: set[Run]) -> Schedule:
    """A solver keeps a plan that it cannot better, so what nobody wants must go here, unless a rule needs it."""
    jobs = {job_of(run) or run for run in surplus}
    lean = replace(review.schedule, runs=tuple(run for run in review.schedule.runs if (job_of(run) or run) not in jobs))
    return lean if jobs and len(check(review.plant, lean).violations) <= len(review.violations) else review.schedule


def surplus_runs(review: Review) -> Iterator[Run]:
    """Where output is pooled for the orders: the last runs of each product that no order needs any more."""
    plant = review.plant
    if plant.type in (PlantType.STAGES, PlantType.NETWORK, PlantType.PROCESS):
        return
    spare: dict[str, float] = defaultdict(float)
    for product in plant.products:
        spare[product.name] = product.opening_stock - max(product.safety_stock, product.closing_stock)
        spare[product.name] -= plant.ordered.get(product.name, 0.0)
    lots = {job_of(run) or run: run for run in review.timeline.runs}.values()
    for run in lots:
        spare[run.product] += run.quantity
    for run in sorted(lots, key=lambda run: -run.start):
        if spare[run.product] >= run.quantity - TOLERANCE:
            spare[run.product] -= run.quantity
            yield run


def _is_on_order(plant: Plant, run: Run) -> bool:
    order = plant.order.get(run.order or "")
    return order is not None and order.product == run.product and run.step >= order.from_step
