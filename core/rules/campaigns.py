"""The rules of a `campaigns` plant, where units team up on a batch and nothing is stored between steps."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from core.plant import TOLERANCE, Plant, Run
from core.plant.grouping import grouped
from core.plant.words import duration, listing, quantity
from core.rules import batches, flow
from core.rules.batches import FlowTimeline
from core.rules.common import orders_covered
from core.rules.violation import Violation, rule


class Batch(batches.Batch):
    """Each of its steps is a team, and each run has the whole quantity."""

    __slots__ = ()

    @property
    def quantity(self) -> float:
        return min(run.quantity for step in self.steps for run in step.runs)

    @property
    def end(self) -> float:
        return max(step.end for step in self.steps)

    @property
    def teams(self) -> Mapping[int, tuple[Run, ...]]:
        return {step.number: step.runs for step in self.steps}


def team_holds(plant: Plant, team: Iterable[Run]) -> float:
    """The largest batch that the units of these runs can take together."""
    routes = {run.unit: plant.route[run.product, run.step, run.unit] for run in team}
    return sum((plant.unit[unit].capacity or 0) / route.size_factor for unit, route in routes.items())


@rule("Batch")
def whole_batch(timeline: "CampaignsTimeline") -> Iterator[Violation]:
    """A batch has every step of its product, and the same quantity in all of its runs."""
    for (product, label), batch in timeline.batches.items():
        if label is None:
            yield Violation(batch.runs, 1, f"Runs of {product} belong to no batch")
        elif missing := [str(step) for step in timeline.plant.steps(product) if step not in batch.teams]:
            yield Violation(batch.runs, len(missing), f"{batch.title} lacks step {listing(missing)}")
        else:
            yield from flow.uneven(timeline.plant, batch)


@rule("Team start")
def team_start(timeline: "CampaignsTimeline") -> Iterator[Violation]:
    """The units of a team start together."""
    for batch in timeline.batches.values():
        for team in batch.teams.values():
            if (apart := team[-1].start - team[0].start) > TOLERANCE:
                yield Violation(team, apart, f"The units of {team[0].name} start {duration(apart)} apart")


@rule("Team size")
def team_size(timeline: "CampaignsTimeline") -> Iterator[Violation]:
    """A team's capacities, each over its size factor, together cover the batch."""
    for batch in timeline.batches.values():
        for team in batch.teams.values():
            if (excess := max(run.quantity for run in team) - team_holds(timeline.plant, team)) > TOLERANCE:
                units = listing(run.unit for run in team)
                message = f"{team[0].name} is {quantity(timeline.plant, excess)} too large for {units}"
                yield Violation(team, excess, message)


step_order = flow.wait.restated("Step order", "A step starts when every unit of the step before has ended.")


@rule("Dedicated units")
def dedicated_units(timeline: "CampaignsTimeline") -> Iterator[Violation]:
    """With dedicated units, a product keeps its teams for all its batches, and no unit serves two products."""
    if timeline.plant.settings.sharing != "dedicated":
        return
    for own in timeline.by_product.values():
        usual = max(grouped(own, lambda batch: batch.units).values(), key=len)[0]
        for batch in own:
            if differing := batch.units ^ usual.units:
                units = listing(sorted({unit for _, unit in differing}))
                yield Violation(batch.runs, 1, f"{batch.title} and batch {usual.name} differ in their use of {units}")
    for unit, runs in timeline.by_unit.items():
        served = grouped(runs, lambda run: run.product)
        if len(served) > 1:
            owner = max(served.values(), key=len)[0].product
            guests = tuple(run for run in runs if run.product != owner)
            yield Violation(guests, len(served) - 1, f"{unit} serves {listing(served)}, but may serve only one")


class CampaignsTimeline(FlowTimeline[tuple[str, str | None], Batch]):
    rules = (whole_batch, team_start, team_size, step_order, dedicated_units, orders_covered)

    @cached_property
    def batches(self) -> Mapping[tuple[str, str | None], Batch]:
        """By product and batch name, in the order in which they start."""
        return {
            (product, label): Batch(label or "", product, self.steps_of(label or "", runs))
            for (product, label), runs in self.by_label.items()
        }

    @cached_property
    def by_product(self) -> Mapping[str, list[Batch]]:
        return grouped(self.batches.values(), lambda batch: batch.product)

    def output(self) -> Iterator[tuple[str, float, float]]:
        for batch in self.batches.values():
            if self.plant.steps(batch.product)[-1] == batch.steps[-1].number:
                yield batch.product, batch.end, batch.quantity

    def leaves(self, run: Run) -> float:
        return max(run.end, self._moves_on.get((run.product, run.batch or "", run.step), run.end))

    @cached_property
    def _moves_on(self) -> Mapping[tuple[str, str, int], float]:
        return {(done.runs[0].product, done.batch, done.number): taker.start for done, taker, _ in self.handovers}


TIMELINE = CampaignsTimeline
