"""Moving and resizing runs by hand."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import floor, log10

from core.planning.excerpts import NEIGHBOUR_RULES, SIZE_RULES, check_excerpt
from core.planning.links import is_vessel, job_of, links_of, spans_for
from core.planning.pushing import push_aside
from core.planning.timing import changed_over, placed, released
from core.plant import TOLERANCE, PlantType, Run
from core.plant.grouping import grouped
from core.plant.types.tanks import PACK
from core.rules import Review, Violation, check
from core.rules.timeline import Transition


@dataclass(frozen=True, slots=True)
class Preview:
    """What lies under the pointer, before anything is pushed."""

    runs: tuple[Run, ...]
    """The runs in hand at their new places, then those that must go with them."""
    changeovers: tuple[Transition, ...]
    """Into and out of these runs."""
    violations: tuple[Violation, ...]
    """What these runs would break among their neighbours. Rules of the whole plan, such as stock, need `drop`."""


@dataclass(frozen=True, slots=True)
class Drop:
    review: Review
    runs: tuple[Run, ...]
    """The runs in hand, as they now are."""
    pushed: int
    """How many others have moved."""


class Drag:
    """One gesture on a plan. The first run leads: the others move by as many hours, and with it if on its unit.

    Nothing is changed: each method says what would be, so `drop` also gives the figures while the pointer rests.
    """

    def __init__(self, review: Review, runs: Sequence[Run]) -> None:
        self._review, self._plant, self._timeline = review, review.plant, review.timeline
        self.lead = runs[0]
        self._held = list(dict.fromkeys(runs))
        pins = [(pin, run) for pin, run in self._timeline.pinned if run is not None]
        self._timed = {run for pin, run in pins if pin.start is not None}
        self._placed = {run for pin, run in pins if pin.unit is not None}
        self._sized = {run for pin, run in pins if pin.quantity is not None}
        self._jobs = grouped(self._timeline.runs, job_of)
        self._jobs.pop(None, None)
        self._moving = dict.fromkeys([*self._held, *self._bound_to_held()])

    @property
    def time_is_pinned(self) -> bool:
        """If so, the runs keep their times wherever they are dropped."""
        return not self._timed.isdisjoint(self._moving)

    @property
    def units(self) -> list[str]:
        """The units that the leading run may be dropped on."""
        riders = [run for run in self._held if run.unit == self.lead.unit]
        if not self._placed.isdisjoint(riders):
            return [self.lead.unit]
        return [unit.name for unit in self._plant.units if all(self._takes(unit.name, run) for run in riders)]

    @property
    def resizable(self) -> bool:
        """Whether the leading run's quantity is free."""
        return self._plant.type != PlantType.STAGES and self._sized.isdisjoint(self._job(self.lead))

    def quantity_ending(self, end: float) -> float:
        """The round quantity with which the leading run would end there; its own if its length does not vary."""
        run = self.lead
        route = self._plant.options(run.product, run.step).get(run.unit)
        if route is None or not route.rate or not self.resizable:
            return run.quantity
        hours = self._plant.calendar(run.unit).working_hours(run.start, end) if route.may_pause else end - run.start
        wanted = max((hours - route.duration(0)) * route.rate, run.quantity / 100, TOLERANCE)
        return min(max(round(wanted, 2 - floor(log10(wanted))), route.least_quantity), route.max_quantity)

    def snap(self, start: float, unit: str, reach: float, grid: float = 0.25) -> float:
        """The nearest start within `reach` hours at which the leading run touches something; else one on the grid."""
        near = [target for target in self._targets(start, unit, reach) if abs(target - start) <= reach]
        return min(near, key=lambda target: abs(target - start), default=round(start / grid) * grid)

    def preview(self, start: float, unit: str | None = None, quantity: float | None = None) -> Preview:
        """Cheap enough for every movement of the pointer, however large the plan."""
        changes = self._changes(start, unit, quantity)
        around = (other for run in changes.values() for other in self._around(run) if other not in changes)
        context = dict.fromkeys(mate for run in (*changes, *around) for mate in self._job(run))
        timeline, found = check_excerpt(self._plant, (changes.get(run, run) for run in context), NEIGHBOUR_RULES)
        moved = set(changes.values())
        return Preview(
            tuple(changes.values()),
            tuple(gap for gap in timeline.transitions if gap.before in moved or gap.after in moved),
            tuple(violation for violation in found if not moved.isdisjoint(violation.runs)),
        )

    def drop(self, start: float, unit: str | None = None, quantity: float | None = None, *, push: bool = True) -> Drop:
        """The checked plan with the runs exactly there, and with `push`, the others put off as little as needed."""
        changes = self._changes(start, unit, quantity)
        if all(old == new for old, new in changes.items()):
            return Drop(self._review, tuple(self._held), 0)
        before = [*self._timeline.runs, *self._timeline.unrouted]
        starts = {run.start for run in (*changes, *self._timed)}  # hashing every run would be slow
        position = {run: n for n, run in enumerate(before) if run.start in starts}
        dropped = list(before)
        for old, new in changes.items():
            dropped[position[old]] = new
        runs, routed = list(dropped), len(self._timeline.runs)
        if push:
            moved = [position[run] for run in changes if position[run] < routed]
            pinned = [position[run] for run in self._timed]
            runs[:routed] = push_aside(self._plant, dropped[:routed], pinned, moved, changes)
        review = check(self._plant, replace(self._review.schedule, runs=tuple(runs)))
        pushed = sum(new.start != old.start for new, old in zip(runs, dropped, strict=True))
        return Drop(review, tuple(runs[position[run]] for run in self._held), pushed)

    def _changes(self, start: float, unit: str | None, quantity: float | None) -> Mapping[Run, Run]:
        plant, lead = self._plant, self.lead
        shift = 0.0 if self.time_is_pinned else start - lead.start
        earliest = min((run.start for run in self._moving if not is_vessel(plant, run)), default=lead.start)
        shift = max(shift, min(0.0, plant.now - earliest))
        unit = unit if unit is not None and unit != lead.unit and unit in self.units else None
        resized = self._job(lead) if quantity and self.resizable else []
        changes = {
            run: placed(
                plant,
                run,
                run.start + (shift if run in self._moving else 0.0),
                unit if run.unit == lead.unit and run in self._held else None,
                quantity if run in resized else None,
            )
            for run in (*self._moving, *resized)
        }
        self._realign(changes)
        return changes | dict(self._stretched_vessels(changes))

    def _stretched_vessels(self, changes: Mapping[Run, Run]) -> Iterator[tuple[Run, Run]]:
        """A vessel is held until its batch is packed, and from when it always was if it was full at the start."""
        runs = self._with_mates(changes)
        links, now = links_of(self._plant, runs), [changes.get(run, run) for run in runs]
        for vessel, pack in links.vessels.items():
            start = (runs if vessel in links.contents else now)[vessel].start
            yield runs[vessel], replace(now[vessel], start=start, end=now[pack].end)

    def _realign(self, changes: dict[Run, Run]) -> None:
        """Where a run in hand has become longer or shorter, the steps that may not wait for it follow its end."""
        runs = self._with_mates(changes)
        for tie in links_of(self._plant, runs).ties:
            before, after = runs[tie.before], runs[tie.after]
            follows = tie.rigid and not (tie.from_start or tie.working or after in self._held or after in self._timed)
            if follows and before in changes and after in changes:
                changes[after] = placed(self._plant, changes[after], changes[before].end + tie.least)

    def _bound_to_held(self) -> list[Run]:
        """The runs that cannot stay behind: a team, steps that may not wait, a vessel's batch, an unbroken campaign."""
        plant, whole = self._plant, [run for run in self._held if is_vessel(self._plant, run)]
        if plant.settings.campaign == "unbroken":
            campaigns = {(run.unit, run.product) for run in self._with_mates(whole) + self._held if run.step == PACK}
            whole += (run for run in self._timeline.runs if (run.unit, run.product) in campaigns)
        runs, taken = self._with_mates(self._held + whole), {*self._held, *self._with_mates(whole)}
        bound = {n for n, run in enumerate(runs) if run in taken}
        pairs = [{tie.before, tie.after} for tie in links_of(plant, runs).ties if tie.rigid]
        while joining := [pair for pair in pairs if len(pair & bound) == 1]:
            bound = bound.union(*joining)
        return [runs[n] for n in sorted(bound)]

    def _with_mates(self, runs: Iterable[Run]) -> list[Run]:
        """All the runs of these runs' orders and batches."""
        return list(dict.fromkeys(mate for run in runs for mate in self._jobs.get(job_of(run), ())))

    def _job(self, run: Run) -> list[Run]:
        mates = self._jobs.get(job_of(run), [])
        return mates if run in mates else [run]

    def _takes(self, unit: str, run: Run) -> bool:
        route = self._plant.options(run.product, run.step).get(unit)
        if route is None or unit == run.unit:
            return unit == run.unit
        job = [placed(self._plant, mate, mate.start, unit) if mate == run else mate for mate in self._job(run)]
        in_team = sum((mate.unit, mate.step) == (unit, run.step) for mate in job) > 1
        found = check_excerpt(self._plant, job, SIZE_RULES)[1]
        return not in_team and not any(other.unit == unit for violation in found for other in violation.runs)

    def _around(self, run: Run) -> Iterator[Run]:
        """What a run at this place could clash with."""
        yield from self._on_unit(run.unit, run.start, run.end)
        if self._plant.needs:
            for unit in self._timeline.by_unit:
                yield from self._on_unit(unit, run.start, run.end)

    def _on_unit(self, unit: str, start: float, end: float) -> list[Run]:
        """The runs that stay on a unit within a span, and the one before and after them."""
        runs, spare = self._timeline.by_unit.get(unit, []), 1 + len(self._moving)
        first = bisect_left(runs, start, key=lambda run: run.start)
        last = bisect_right(runs, end, key=lambda run: run.start)
        before, within, after = (
            [run for run in part if run not in self._moving]
            for part in (runs[max(0, first - spare) : first], runs[first:last], runs[last : last + spare])
        )
        return [*before[-1:], *within, *after[:1]]

    def _targets(self, start: float, unit: str, reach: float) -> Iterator[float]:
        plant, lead = self._plant, self.lead
        yield lead.start
        if unit not in plant.options(lead.product, lead.step):  # the unit or the product may have been deleted
            return
        length = placed(plant, lead, start, unit).end - start
        yield from (plant.opens(unit), released(plant, lead))
        for other in self._on_unit(unit, start - reach, start + length + reach):
            yield changed_over(plant, unit, other.product, self._timeline.leaves(other), lead.product)
            yield other.start - plant.changeover(unit, lead.product, other.product).time - length
        for stop in plant.calendar(unit).stops(start - reach, start + length + reach):
            yield from (stop.end, stop.start - length)
        for opens, closes in spans_for(plant, lead):
            yield from (opens, closes - length)
        job = self._jobs.get(job_of(lead), [])
        for tie in links_of(plant, job).ties:
            if job[tie.after] == lead and not tie.from_start:
                yield job[tie.before].end + tie.least
            elif job[tie.before] == lead and not tie.from_start:
                yield job[tie.after].start - tie.least - length
