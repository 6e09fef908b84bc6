"""Moving and resizing runs by hand."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, floor, inf, log10

from core.planning.changing_over import needs_cleaning_behind, without_needless_cleanings
from core.planning.excerpts import NEIGHBOUR_RULES, SIZE_RULES, check_excerpt
from core.planning.links import holding_contents, is_vessel, job_of, links_of, spans_for
from core.planning.pushing import push_aside, with_changeovers
from core.planning.timing import can_be_cleaned, changed_over, changeover_hours, placed
from core.plant import TOLERANCE, PlantType, Run, Schedule, Supply
from core.plant.grouping import grouped
from core.plant.types.tanks import PACK
from core.rules import Review, Violation, check
from core.rules.timeline import Timeline, Transition


@dataclass(frozen=True, slots=True)
class Preview:
    """What lies under the pointer, before anything is pushed."""

    runs: tuple[Run, ...]
    """The runs in hand at their new places, then those that must go with them."""
    changeovers: tuple[Transition, ...]
    """Into and out of these runs."""
    violations: tuple[Violation, ...]
    """What these runs would break among their neighbours. Rules of the whole plan, such as stock, need `drop`."""
    neighbours: tuple[Run | None, Run | None] = (None, None)
    """The runs before and after the leading one on its unit. With pushing, `Drop` has the last word."""


@dataclass(frozen=True, slots=True)
class Drop:
    """The plan as it would be if the runs in hand were dropped here."""

    review: Review
    runs: tuple[Run, ...]
    """The runs in hand, as they now are."""
    pushed: int
    """How many others have moved."""

    @property
    def neighbours(self) -> tuple[Run | None, Run | None]:
        """The runs before and after the leading one on its unit."""
        return _neighbours(self.review.timeline, self.runs[0])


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
        self._placed = {run for pin, run in pins if pin.unit is not None}.union(holding_contents(self._timeline))
        self._sized = {run for pin, run in pins if pin.quantity is not None}
        self._jobs = grouped(self._timeline.runs, job_of)
        self._jobs.pop(None, None)
        self._supplies = grouped(review.schedule.supplies, lambda part: part.batch)
        self._drawn = grouped(review.schedule.supplies, lambda part: part.to_batch)
        self._batches = {job[-1]: runs for job, runs in self._jobs.items() if job} if self._supplies else {}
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
        least, most = route.least_quantity, route.max_quantity
        if self._plant.type == PlantType.PROCESS:
            most = min(most, self._plant.unit[run.unit].capacity or inf)
        if (piece := self._plant.product[run.product].multiple) is None:
            return min(max(round(wanted, 2 - floor(log10(wanted))), least), most)
        # The batch is a whole number of pieces; a run of a split step need not be.
        fewest = ceil((max(least, TOLERANCE) - run.quantity) / piece - 1e-9)
        pieces = max(round((wanted - run.quantity) / piece), fewest)
        return run.quantity + piece * min(pieces, (min(most, 2 * wanted + piece) - run.quantity + 1e-9) // piece)

    def snap(self, start: float, unit: str, reach: float, grid: float = 0.25) -> float:
        """The nearest start within `reach` hours at which the leading run touches something; else one on the grid."""
        near = [target for target in self._targets(start, unit, reach) if abs(target - start) <= reach]
        return min(near, key=lambda target: abs(target - start), default=round(start / grid) * grid)

    def preview(self, start: float, unit: str | None = None, quantity: float | None = None) -> Preview:
        """Cheap enough for every movement of the pointer, however large the plan."""
        changes = {old: replace(new, changeover=None) for old, new in self._changes(start, unit, quantity).items()}
        around = (other for run in changes.values() for other in self._around(run) if other not in changes)
        near = (*changes, *self._with_kin(changes), *around)
        context = dict.fromkeys(mate for run in near for mate in self._job(run))
        runs = [changes.get(run, run) for run in context]
        timeline, found = check_excerpt(self._plant, runs, NEIGHBOUR_RULES, self._plan_of(changes).supplies)
        moved = set(changes.values())
        return Preview(
            tuple(changes.values()),
            tuple(gap for gap in timeline.transitions if gap.before in moved or gap.after in moved),
            tuple(violation for violation in found if not moved.isdisjoint(violation.runs)),
            _neighbours(timeline, changes[self.lead]),
        )

    def drop(self, start: float, unit: str | None = None, quantity: float | None = None, *, push: bool = True) -> Drop:
        """The checked plan with the runs exactly there, and with `push`, the others put off as little as needed."""
        plant, changes = self._plant, self._changes(start, unit, quantity)
        if all(old == new for old, new in changes.items()):
            return Drop(self._review, tuple(self._held), 0)
        before = [*self._timeline.runs, *self._timeline.unrouted]
        starts = {run.start for run in (*changes, *self._timed)}  # hashing every run would be slow
        position = {run: n for n, run in enumerate(before) if run.start in starts}
        dropped = list(before)
        for old, new in changes.items():
            dropped[position[old]] = new
        runs, routed = list(dropped), len(self._timeline.runs)
        plan = replace(self._review.schedule, supplies=self._supplies_after(changes))
        if push:
            changed = [position[run] for run in changes if position[run] < routed]
            fixed = [position[run] for run in (*self._timed, *self._moving) if position[run] < routed]
            runs[:routed] = push_aside(plant, dropped[:routed], fixed, changed, changes, plan)
        else:
            since = min(run.start for run in (*changes, *changes.values()))
            runs[:routed] = with_changeovers(plant, dropped[:routed], since, plan)
        runs[:routed] = without_needless_cleanings(plant, runs[:routed], before[:routed])
        review = check(plant, replace(plan, runs=tuple(runs)))
        pushed = sum(new.start != old.start for new, old in zip(runs, dropped, strict=True))
        return Drop(review, tuple(runs[position[run]] for run in self._held), pushed)

    def _changes(self, start: float, unit: str | None, quantity: float | None) -> Mapping[Run, Run]:
        plant, lead = self._plant, self.lead
        shift = 0.0 if self.time_is_pinned else start - lead.start
        earliest = min((run.start for run in self._moving if not is_vessel(plant, run)), default=lead.start)
        shift = max(shift, min(0.0, plant.now - earliest))
        unit = unit if unit is not None and unit != lead.unit and unit in self.units else None
        resized = self._resized(quantity) if quantity and quantity != lead.quantity and self.resizable else {}
        if not (shift or unit or resized):
            return {run: run for run in self._moving}
        changes = {
            run: placed(
                plant,
                run,
                run.start + (shift if run in self._moving else 0.0),
                unit if run.unit == lead.unit and run in self._held else None,
                resized.get(run),
            )
            for run in (*self._moving, *resized)
        }
        self._realign(changes)
        changes |= self._stretched_vessels(changes)
        return changes | {run: self._cleaned(run, changes[run]) for run in self._moving}

    def _resized(self, quantity: float) -> dict[Run, float]:
        """The quantities in the leading run's batch. Of a split step, only that run changes."""
        lead, job = self.lead, self._job(self.lead)
        if self._plant.type != PlantType.PROCESS:
            return dict.fromkeys(job, quantity)
        growth = 1 + (quantity - lead.quantity) / (sum(run.quantity for run in job if run.step == lead.step) or inf)
        return {lead: quantity} | {run: run.quantity * growth for run in job if run.step != lead.step}

    def _supplies_after(self, changes: Mapping[Run, Run]) -> tuple[Supply, ...]:
        """A batch that is resized draws that much more or less on the same batches."""
        supplies, lead = self._review.schedule.supplies, self.lead
        if not supplies or changes[lead].quantity == lead.quantity:
            return supplies
        step = [run for run in self._job(lead) if run.step == lead.step]
        growth = sum(changes.get(run, run).quantity for run in step) / (sum(run.quantity for run in step) or inf)
        return tuple(
            replace(part, quantity=part.quantity * growth) if part.to_batch == lead.batch else part for part in supplies
        )

    def _cleaned(self, old: Run, new: Run) -> Run:
        """A cleaning stays while the run follows the same run. Anywhere else it has one only if it needs one."""
        if not (old.cleaning or can_be_cleaned(self._plant, new.unit)):
            return new
        queue, gap = self._timeline.by_unit.get(new.unit, []), self._timeline.transition_to.get(old)
        earlier = [run for run in queue if run.start < new.start and run not in self._moving]
        before = gap.before if gap else None
        if before in self._moving or (old.cleaning and old.unit == new.unit and before == [None, *earlier][-1]):
            return new
        return replace(new, cleaning=needs_cleaning_behind(self._plant, earlier, new))

    def _stretched_vessels(self, changes: Mapping[Run, Run]) -> Iterator[tuple[Run, Run]]:
        """A vessel is held from its filling until it is emptied. One that was full at the start keeps its start."""
        runs = self._with_kin(self._with_kin(changes))
        now = [changes.get(run, run) for run in runs]
        times = [run.start for run in now], [run.end for run in now]
        touched = {n for n, run in enumerate(runs) if run in changes}
        for n, hold in links_of(self._plant, now, self._plan_of(self._with_kin(changes))).vessels.items():
            if n in touched or any(moment.run in touched for moment in (hold.filled, *hold.emptied) if moment):
                stays = hold.filled is None or runs[n] in self._timed
                start = runs[n].start if stays or not hold.filled else hold.filled.time(*times)
                yield runs[n], replace(placed(self._plant, now[n], start), end=max(start, hold.end(*times)))

    def _realign(self, changes: dict[Run, Run]) -> None:
        """Where a run in hand has become longer or shorter, the steps that may not wait for it follow its end."""
        runs = self._with_mates(changes)
        for tie in links_of(self._plant, runs).ties:
            before, after = runs[tie.before], runs[tie.after]
            is_free = after not in self._held and after not in self._timed
            follows = tie.rigid and is_free and not (tie.from_start or tie.to_end or tie.working)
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

    def _with_kin(self, runs: Iterable[Run]) -> list[Run]:
        """Like `_with_mates`, and the runs of the batches that supply these or draw on them."""
        mates = self._with_mates(runs)
        batches = (name for part in self._plan_of(mates).supplies for name in (part.batch, part.to_batch))
        return list(dict.fromkeys((*mates, *(run for name in batches for run in self._batches.get(name, ())))))

    def _plan_of(self, runs: Iterable[Run]) -> Schedule:
        """Only the supplies to and from these runs' batches."""
        batches = dict.fromkeys(run.batch for run in runs if run.batch and self._supplies)
        parts = (part for name in batches for part in (*self._supplies.get(name, ()), *self._drawn.get(name, ())))
        return Schedule(supplies=tuple(dict.fromkeys(parts)))

    def _job(self, run: Run) -> list[Run]:
        mates = self._jobs.get(job_of(run), [])
        return mates if run in mates else [run]

    def _takes(self, unit: str, run: Run) -> bool:
        route = self._plant.options(run.product, run.step).get(unit)
        if route is None or unit == run.unit:
            return unit == run.unit
        job = [placed(self._plant, mate, mate.start, unit) if mate == run else mate for mate in self._job(run)]
        in_team = (
            self._plant.type == PlantType.CAMPAIGNS
            and sum((mate.unit, mate.step) == (unit, run.step) for mate in job) > 1
        )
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
        yield plant.opens(unit)
        for other in self._on_unit(unit, start - reach, start + length + reach):
            free = self._timeline.leaves(other)
            cleaning = self._cleaned(lead, placed(plant, lead, free, unit)).cleaning
            yield changed_over(plant, unit, other.product, free, lead.product, cleaning)
            hours = changeover_hours(plant, unit, lead.product, other.product, other.cleaning, cleaned=False)
            yield other.start - hours - length
        for stop in plant.calendar(unit).stops(start - reach, start + length + reach):
            yield from (stop.end, stop.start - length)
        for opens, closes in spans_for(plant, lead):
            yield from (opens, closes - length)
        kin = self._with_kin([lead])
        links = links_of(plant, kin, self._plan_of([lead]))
        yield from (limit.when - length * limit.to_end for limit in links.not_before if kin[limit.run] == lead)
        for tie in links.ties:
            before, after = kin[tie.before], kin[tie.after]
            if after == lead and before not in self._moving:
                yield (before.start if tie.from_start else before.end) + tie.least - length * tie.to_end
            elif before == lead and after not in self._moving:
                yield (after.end if tie.to_end else after.start) - tie.least - length * (not tie.from_start)


def _neighbours(timeline: Timeline, run: Run) -> tuple[Run | None, Run | None]:
    queue = [None, *timeline.by_unit.get(run.unit, ()), None]
    at = queue.index(run) if run in queue else None
    return (None, None) if at is None else (queue[at - 1], queue[at + 1])
