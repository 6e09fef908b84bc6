"""Taking out of a plan what nobody wants any more."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from core.planning.links import job_of
from core.plant import TOLERANCE, Plant, PlantType, Run, Schedule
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
