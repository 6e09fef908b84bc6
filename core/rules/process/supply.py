"""What supplies the batches and the orders of a process plant."""

from collections.abc import Iterator

from core.plant import TOLERANCE, Supply
from core.plant.words import duration, moment, quantity
from core.rules.common import orders_covered
from core.rules.process.batches import BatchTimeline
from core.rules.violation import Violation, rule


@rule("Supply")
def supply(timeline: BatchTimeline) -> Iterator[Violation]:
    """A batch supplies orders of its product, and batches that take it as an ingredient, up to its quantity. Unless
    it is pinned or under way, it supplies something."""
    planned = {order.name for order in timeline.orders}
    for part in timeline.schedule.supplies:
        if fault := _fault_of(timeline, part, planned):
            yield Violation(tuple(timeline.by_batch.get(part.batch, ())), 1, f"Batch {part.batch} {fault}")
    pinned = {run.batch for _, run in timeline.pinned if run}
    for name, batch in timeline.batches.items():
        if (excess := -timeline.surplus(batch)) > TOLERANCE:
            message = f"Batch {name} supplies {quantity(timeline.plant, excess)} more than it is"
            yield Violation(batch.runs, excess, message)
        if name not in timeline.given and name not in pinned and not batch.content:
            yield Violation(batch.runs, 1, f"Batch {name} of {batch.product} supplies nothing")


def _fault_of(timeline: BatchTimeline, part: Supply, planned: set[str]) -> str | None:
    plant, source = timeline.plant, timeline.batches.get(part.batch)
    if source is None:
        return None if part.batch in timeline.by_batch else "supplies something, but is not in the plan"
    if part.quantity <= 0 or (part.to_batch is None) == (part.order is None):
        return "must supply a quantity to one batch or one order"
    if part.order is not None:
        if part.order not in planned:
            return f"supplies {part.order}, which is not an order of this plan"
        wanted = plant.order[part.order].product
        return None if wanted == source.product else f"is {source.product}, but {part.order} is for {wanted}"
    if (taker := timeline.batches.get(part.to_batch or "")) is None:
        return None if part.to_batch in timeline.by_batch else f"supplies {part.to_batch}, which is not in the plan"
    takes = any(row.ingredient == source.product and row.step in taker.to_do for row in plant.recipe(taker.product))
    return None if takes else f"is {source.product}, which batch {taker.name} does not take"


@rule("Release")
def release(timeline: BatchTimeline) -> Iterator[Violation]:
    """No batch that supplies an order starts before that order's release."""
    for order in timeline.orders:
        for part in timeline.to_order.get(order.name, ()) if order.release > 0 else ():
            batch = timeline.batches[part.batch]
            if not batch.content and (early := order.release - batch.steps[0].start) > TOLERANCE:
                message = f"Batch {batch.name} starts {duration(early)} before the release of {order.name}"
                yield Violation(batch.steps[0].runs, early, message)


@rule("Material")
def material(timeline: BatchTimeline) -> Iterator[Violation]:
    """What no batch supplies comes from stock when the step starts, and no stock falls below zero."""
    plant = timeline.plant
    for product, movements in timeline.movements.items():
        worst = 0.0
        for when, level in timeline.stock(product) if len(movements) > 1 else ():
            if level < worst - 10 * TOLERANCE:
                takers = (found.taker for found in movements if found.taker and abs(found.when - when) <= TOLERANCE)
                message = f"{product} is {quantity(plant, -level)} short at {moment(plant, when)}"
                yield Violation(tuple(run for step in takers for run in step.runs), -level, message)
            worst = min(level, 0.0)


RULES = (supply, release, material, orders_covered)
