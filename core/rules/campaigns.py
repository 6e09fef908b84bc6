"""The rules of a `campaigns` plant, where units team up on a batch and nothing is stored between steps."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from core.plant import TOLERANCE, Plant, Run
from core.plant.grouping import grouped
from core.plant.words import duration, listing, quantity
from core.rules.common import orders_covered
from core.rules.timeline import Timeline
from core.rules.violation import Violation, rule


@dataclass(frozen=True, slots=True)
class Batch:
    product: str
    label: str | None
    teams: Mapping[int, tuple[Run, ...]]
    """The runs of each step, in step order."""

    @property
    def name(self) -> str:
        return f"{self.product} batch {self.label}" if self.label is not None else f"{self.product} without a batch"

    @property
    def runs(self) -> tuple[Run, ...]:
        return tuple(run for team in self.teams.values() for run in team)

    @property
    def quantity(self) -> float:
        return min(run.quantity for run in self.runs)

    @property
    def end(self) -> float:
        return max(run.end for run in self.runs)

    @property
    def units(self) -> frozenset[tuple[int, str]]:
        """Each unit with the step that it does."""
        return frozenset((run.step, run.unit) for run in self.runs)


def team_holds(plant: Plant, team: Iterable[Run]) -> float:
    """The largest batch that the units of these runs can take together."""
    routes = {run.unit: plant.route[run.product, run.step, run.unit] for run in team}
    return sum((plant.unit[unit].capacity or 0) / route.size_factor for unit, route in routes.items())


@rule("Batch")
def whole_batch(timeline: "CampaignsTimeline") -> Iterator[Violation]:
    """A batch has every step of its product, and the same quantity in all of its runs."""
    for batch in timeline.batches.values():
        if batch.label is None:
            yield Violation(batch.runs, 1, f"Runs of {batch.product} belong to no batch")
        elif missing := [str(step) for step in timeline.plant.steps(batch.product) if step not in batch.teams]:
            yield Violation(batch.runs, len(missing), f"{batch.name} lacks step {listing(missing)}")
        elif (spread := max(run.quantity for run in batch.runs) - batch.quantity) > TOLERANCE:
            message = f"The runs of {batch.name} differ in quantity by {quantity(timeline.plant, spread)}"
            yield Violation(batch.runs, spread, message)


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


@rule("Step order")
def step_order(timeline: "CampaignsTimeline") -> Iterator[Violation]:
    """A step starts when every unit of the step before has ended."""
    for batch in timeline.batches.values():
        for team, following in pairwise(batch.teams.values()):
            last = max(team, key=lambda run: run.end)
            if (early := last.end - following[0].start) > TOLERANCE:
                message = f"{following[0].name} starts {duration(early)} before step {last.step} has ended"
                yield Violation((last, *following), early, message)


@rule("Dedicated units")
def dedicated_units(timeline: "CampaignsTimeline") -> Iterator[Violation]:
    """With dedicated units, a product keeps its teams for all its batches, and no unit serves two products."""
    if timeline.plant.settings.sharing != "dedicated":
        return
    for batches in timeline.by_product.values():
        usual = max(grouped(batches, lambda batch: batch.units).values(), key=len)[0]
        for batch in batches:
            if differing := batch.units ^ usual.units:
                units = listing(sorted({unit for _, unit in differing}))
                yield Violation(batch.runs, 1, f"{batch.name} and batch {usual.label} differ in their use of {units}")
    for unit, runs in timeline.by_unit.items():
        served = grouped(runs, lambda run: run.product)
        if len(served) > 1:
            owner = max(served.values(), key=len)[0].product
            guests = tuple(run for run in runs if run.product != owner)
            yield Violation(guests, len(served) - 1, f"{unit} serves {listing(served)}, but may serve only one")


class CampaignsTimeline(Timeline):
    changes_after_now = True
    rules = (whole_batch, team_start, team_size, step_order, dedicated_units, orders_covered)

    @cached_property
    def batches(self) -> Mapping[tuple[str, str | None], Batch]:
        """By product and batch name, in the order in which they start."""
        batches = {}
        for key, runs in grouped(self.runs, lambda run: (run.product, run.batch)).items():
            teams = grouped(runs, lambda run: run.step)
            batches[key] = Batch(*key, {step: tuple(teams[step]) for step in sorted(teams)})
        return batches

    @cached_property
    def by_product(self) -> Mapping[str, list[Batch]]:
        return grouped(self.batches.values(), lambda batch: batch.product)

    def output(self) -> Iterator[tuple[str, float, float]]:
        for batch in self.batches.values():
            if self.plant.steps(batch.product)[-1] in batch.teams:
                yield batch.product, batch.end, batch.quantity

    def leaves(self, run: Run) -> float:
        return max(run.end, self._moves_on.get((run.product, run.batch, run.step), run.end))

    @cached_property
    def _moves_on(self) -> Mapping[tuple[str, str | None, int], float]:
        return {
            (*key, step): batch.teams[following][0].start
            for key, batch in self.batches.items()
            for step, following in pairwise(batch.teams)
        }


TIMELINE = CampaignsTimeline
