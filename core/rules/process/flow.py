"""How a batch of a process plant goes through its steps and vessels."""

from collections.abc import Iterator
from math import remainder

from core.plant import TOLERANCE
from core.plant.words import duration, listing, quantity
from core.rules.flow import overfilled, vessel_held, wait, wrong_steps
from core.rules.process.batches import BatchTimeline
from core.rules.violation import Violation, rule


@rule("Steps")
def steps(timeline: BatchTimeline) -> Iterator[Violation]:
    """A batch goes through all of its product's steps in one quantity, with one run for each step that does not
    split."""
    plant = timeline.plant
    for name, runs in timeline.by_batch.items():
        if name is None:
            yield Violation(tuple(runs), 1, f"{runs[0].product} on {runs[0].unit} belongs to no batch")
        elif len(products := dict.fromkeys(run.product for run in runs)) > 1:
            yield Violation(tuple(runs), 1, f"Batch {name} is both {listing(products)}")
        elif name not in timeline.batches and name not in plant.under_way:
            yield wrong_steps(f"Batch {name}", plant.steps(runs[0].product), runs)
    for batch in timeline.batches.values():
        for step in batch.steps:
            if len(step.runs) > 1 and not all(route.splits for route in step.routes.values()):
                yield Violation(step.runs, 1, f"{step.name} has {len(step.runs)} runs, but the step does not split")
            made = sum(run.quantity for run in step.runs) if step.runs else batch.quantity
            if (spread := abs(made - batch.quantity)) > 10 * TOLERANCE:
                message = f"{step.name} makes {quantity(plant, made)} of a batch of {quantity(plant, batch.quantity)}"
                yield Violation(step.runs, spread, message)


@rule("Batch size")
def batch_size(timeline: BatchTimeline) -> Iterator[Violation]:
    """A run makes something and fits its unit's capacity, and a batch is a whole number of its product's multiple."""
    plant = timeline.plant
    yield from (Violation((run,), 1, f"{run.name} makes nothing") for run in timeline.runs if run.quantity <= 0)
    yield from overfilled(plant, timeline.runs)
    for batch in timeline.batches.values():
        multiple = plant.product[batch.product].multiple
        if multiple and not batch.content and (odd := abs(remainder(batch.quantity, multiple))) > TOLERANCE:
            yield Violation(batch.runs, odd, f"Batch {batch.name} is not a multiple of {quantity(plant, multiple)}")


@rule("Hold time")
def hold_time(timeline: BatchTimeline) -> Iterator[Violation]:
    """A vessel is empty at most its longest hold after its own work ends."""
    for _, step, hold in timeline.held:
        if (excess := hold.end - step.end - timeline.route(hold).max_hold) > TOLERANCE:
            yield Violation((hold,), excess, f"Batch {step.batch} stands {duration(excess)} too long in {hold.unit}")


@rule("Pipe")
def pipe(timeline: BatchTimeline) -> Iterator[Violation]:
    """A unit that has pipes feeds only the units that they lead to."""
    for source, taker, _ in timeline.handovers if timeline.plant.pipes else ():
        for unit in source.routes:
            for run in taker.runs:
                if not timeline.plant.feeds(unit, run.unit):
                    yield Violation((*source.runs, run), 1, f"No pipe leads from {unit} to {run.unit} for {run.name}")


@rule("Contents")
def contents(timeline: BatchTimeline) -> Iterator[Violation]:
    """A batch that is under way at the start stays where it is until it goes on through the rest of its steps."""
    planned = [batch.content for batch in timeline.batches.values() if batch.content]
    for name, row in timeline.plant.under_way.items():
        if row not in planned:
            what = f"The {quantity(timeline.plant, row.quantity)} of {row.product} at {row.unit}"
            yield Violation(tuple(timeline.by_batch.get(name, ())), 1, f"{what} does not go on from step {row.step}")


RULES = (steps, batch_size, wait, vessel_held, hold_time, pipe, contents)
