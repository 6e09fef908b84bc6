"""The rules of batches that go through steps and vessels. Each plant type lists those that concern it."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf

from core.plant import TOLERANCE, Plant, Run
from core.plant.words import duration, listing, moment, quantity
from core.rules.batches import Batch, FlowTimeline
from core.rules.violation import Violation, rule


@rule("Wait")
def wait(timeline: FlowTimeline) -> Iterator[Violation]:
    """A step starts when the step before it and the batches that it draws on are ready, and before they expire. With
    next_after, it may overlap the step before."""
    for handover in timeline.handovers:
        source, taker, _ = handover
        if (short := handover.too_soon) > TOLERANCE:
            yield Violation(handover.runs, short, f"{taker.name} starts {duration(short)} too soon after {source.name}")
        if source.expires < inf and (excess := handover.too_late) > TOLERANCE:
            yield Violation(handover.runs, excess, f"{source.name} waits {duration(excess)} too long for {taker.name}")


@rule("Vessel held")
def vessel_held(timeline: FlowTimeline) -> Iterator[Violation]:
    """A batch has its vessel from when it is filled until its own work, and every step that empties it, has ended."""
    plant = timeline.plant
    for batch, step, hold in timeline.held:
        if (late := hold.start - step.filled_from) > TOLERANCE:
            yield Violation((hold,), late, f"{batch.title} gets {hold.unit} {duration(late)} too late")
        if step is batch.steps[-1] and (early := step.end - hold.end) > TOLERANCE:
            yield Violation((hold,), early, f"{batch.title} leaves {hold.unit} {duration(early)} too soon")
        begins_here = step is batch.steps[0] and not batch.content
        if begins_here and hold not in timeline.pinned_in_time and (early := plant.now - hold.start) > TOLERANCE:
            yield Violation((hold,), early, f"{hold.name} starts in the frozen time before {moment(plant, plant.now)}")
    for source, taker, _ in timeline.handovers:
        if (vessel := source.vessel) and (early := taker.end - vessel.end) > TOLERANCE:
            message = f"{source.name} gives up {vessel.unit} {duration(early)} before {taker.name} has ended"
            yield Violation((vessel, *taker.runs), early, message)


def wrong_steps(name: str, needed: Iterable[int], runs: Sequence[Run]) -> Violation:
    needs, has = listing(map(str, needed)), listing(str(run.step) for run in runs)
    return Violation(tuple(runs), 1, f"{name} needs steps {needs}, but has {has}")


def uneven(plant: Plant, batch: Batch) -> Iterator[Violation]:
    """For a plant in which every run has the whole batch."""
    sizes = [run.quantity for step in batch.steps for run in step.runs]
    if (spread := max(sizes) - min(sizes)) > TOLERANCE:
        message = f"The runs of {batch.title} differ in quantity by {quantity(plant, spread)}"
        yield Violation(batch.runs, spread, message)


def overfilled(plant: Plant, runs: Iterable[Run]) -> Iterator[Violation]:
    for run in runs:
        if (excess := run.quantity - (plant.unit[run.unit].capacity or inf)) > TOLERANCE:
            yield Violation((run,), excess, f"{run.name} is {quantity(plant, excess)} more than {run.unit} holds")
