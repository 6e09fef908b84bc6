"""Tracing what holds a run back, and what holds that back, to the root."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from math import inf

from core.planning.links import Tie, is_vessel, job_of, links_of, spans_for
from core.planning.timing import changed_over, end_of, hours_of, needs_of, released
from core.plant import TOLERANCE, Run
from core.plant.calendar import WEEK
from core.plant.grouping import grouped
from core.plant.words import duration, moment
from core.rules.timeline import Timeline
from core.solvers.crews import Crew


class Cause(StrEnum):
    UNIT = "Unit busy"
    CHANGEOVER = "Changeover"
    STEP = "Earlier step"
    TOGETHER = "Starts together"
    MATERIAL = "Material"
    WAIT = "Longest wait"
    DOWNTIME = "Downtime"
    CREW = "Crew"
    PERIOD = "Period"
    RELEASE = "Release"
    START = "Start of the plan"
    PIN = "Pin"
    SLACK = "Slack"


@dataclass(frozen=True, slots=True)
class Reason:
    """What holds one run back. The span from `start` to `end`, on the run's unit, is the part to light besides."""

    run: Run
    cause: Cause
    message: str
    start: float
    end: float
    """For this reason alone, the run could start here."""
    behind: Run | None = None
    """The run that it waits for."""

    @property
    def slack(self) -> float:
        return self.run.start - self.end


class Tracer:
    def __init__(self, timeline: Timeline) -> None:
        self.plant, self.timeline = timeline.plant, timeline
        runs = self.runs = timeline.runs
        links = links_of(self.plant, runs)
        self.ties_to = grouped(links.ties, lambda tie: runs[tie.after])
        self.ties_from = grouped(links.ties, lambda tie: runs[tie.before])
        self.freed_by = {runs[n]: runs[other] for n, other in (links.held_until | links.vessels).items()}
        self.previous = {after: before for queue in timeline.by_unit.values() for before, after in pairwise(queue)}
        self.timed = {run for pin, run in timeline.pinned if pin.start is not None}
        self.crews = {name: Crew(self.plant, name) for name in self.plant.resource_names}
        for run in runs:
            for name, amount in needs_of(self.plant, run):
                self.crews[name].book(run.start, run.end, amount)

    def chain(self, run: Run | None) -> Iterator[Reason]:
        seen: set[Run] = set()
        while run is not None:
            reasons = self._way_out(run, seen)
            yield from reasons
            run = reasons[-1].behind

    def _way_out(self, first: Run, seen: set[Run]) -> list[Reason]:
        """The runs of a job may all hold each other. Search them for one that something else holds back."""
        paths: list[tuple[Run, list[Reason]]] = [(first, [])]
        loose = []
        seen.add(first)
        for run, path in paths:
            bounds = [bound for bound in self._bounds(run) if bound.behind not in seen]
            inner = [bound for bound in bounds if bound.slack <= TOLERANCE and _is_inner(bound)]
            # Of bounds that are as late, the first is the more telling.
            latest = min((bound for bound in bounds if bound not in inner), key=lambda bound: round(bound.slack, 3))
            if latest.slack <= TOLERANCE:
                return [*path, latest]
            if not any(bound.cause == Cause.STEP for bound in inner) and (gap := self._gap(run, latest.end, seen)):
                return [*path, gap] if gap.behind else [*path, gap, latest]
            loose.append([*path, self._slack(run, latest.end), latest])
            for bound in inner:
                if bound.behind and bound.behind not in seen:
                    seen.add(bound.behind)
                    paths.append((bound.behind, [*path, bound]))
        return min(loose, key=lambda path: path[-1].slack)

    def _bounds(self, run: Run) -> Iterator[Reason]:
        plant = self.plant
        if run in self.timed:
            yield Reason(run, Cause.PIN, "It is pinned there", run.start, run.start)
            return
        if (release := released(plant, run)) > 0:
            yield Reason(run, Cause.RELEASE, f"{run.order} is released on {moment(plant, release)}", release, release)
        for tie in self.ties_to.get(run, ()):
            yield from self._after(tie)
        yield from self._on_unit(run)
        opens = plant.opens(run.unit)
        why = "The plan is frozen until" if opens == plant.now else f"{run.unit} is available from"
        message = f"{why} {moment(plant, opens)}" if opens else "It can start no sooner than the plan does"
        yield Reason(run, Cause.START, message, opens, opens)
        for tie in self.ties_from.get(run, ()):
            yield from self._before(tie)

    def _after(self, tie: Tie) -> Iterator[Reason]:
        before, run = self.runs[tie.before], self.runs[tie.after]
        since = before.start if tie.from_start else before.end
        if tie.from_start and tie.rigid:
            yield Reason(run, Cause.TOGETHER, f"It starts together with {before.unit}", since, since, before)
        elif tie.least > -inf and not tie.working:
            what = f"{tie.material} from {before.name}" if tie.material else before.name
            then = f", and {duration(tie.least)} after it" if tie.least else ""
            cause = Cause.MATERIAL if tie.material else Cause.STEP
            yield Reason(run, cause, f"It waits for {what} on {before.unit}{then}", since, since + tie.least, before)

    def _before(self, tie: Tie) -> Iterator[Reason]:
        """A run starts no earlier than its team, and ends no earlier than what follows can take over."""
        run, after = self.runs[tie.before], self.runs[tie.after]
        if tie.from_start and tie.rigid:
            yield Reason(run, Cause.TOGETHER, f"It starts together with {after.unit}", after.start, after.start, after)
        elif tie.most < inf:
            start = min(run.start, after.start - tie.most - (run.end - run.start))
            limit = f"It may wait only {duration(tie.most)} for" if tie.most else "It must be followed at once by"
            why = f"There is no room for its {tie.material} before" if tie.material else limit
            yield Reason(run, Cause.WAIT, f"{why} {after.name} on {after.unit}", start, start, after)

    def _on_unit(self, run: Run) -> Iterator[Reason]:
        plant, unit, before = self.plant, self.plant.unit[run.unit], self.previous.get(run)
        product, free, busy = unit.last_product, unit.available_from, run.unit
        if before:
            product, free = before.product, self.timeline.leaves(before)
            busy += f" is busy with {before.name} until {moment(plant, free)}"
            if before in self.freed_by and (free > before.end + TOLERANCE or is_vessel(plant, before)):
                before = self.freed_by[before]
                busy += f", when {before.unit} has taken it out"
        ready = changed_over(plant, run.unit, product, free, run.product)
        if ready > free + TOLERANCE:
            message = f"{busy}{', and' if before else ''} takes {duration(ready - free)} to change over from {product}"
            yield Reason(run, Cause.CHANGEOVER, message, free, ready, before)
        elif before:
            yield Reason(run, Cause.UNIT, busy, free, free, before)

    def _gap(self, run: Run, earliest: float, seen: set[Run]) -> Reason | None:
        """What keeps the run from starting a moment sooner, though no run before it does."""
        plant, route, calendar = self.plant, self.timeline.route(run), self.plant.calendar(run.unit)
        hours = 0.0 if is_vessel(plant, run) else hours_of(plant, run)
        start = max(earliest, run.start - 10 * TOLERANCE)
        if calendar.earliest_start(start, hours, route.may_pause) > start + TOLERANCE / 2:
            end = end_of(calendar, start, hours, route.may_pause)
            for stop in calendar.stops(start - WEEK, end + 2 * TOLERANCE)[-1:]:
                message = f"{run.unit} is down until {moment(plant, stop.end)} ({stop.reason})"
                return Reason(run, Cause.DOWNTIME, message, earliest, run.start)
        if plant.periods and any(abs(opens - run.start) <= TOLERANCE for opens, _ in spans_for(plant, run)):
            base = plant.product[run.product].base
            message = "It is planned in the period that begins then" if base is None else f"{base} is ready then"
            return Reason(run, Cause.PERIOD, message, earliest, run.start)
        for name, amount in needs_of(plant, run):
            if self.crews[name].short_until(start, run.start, amount) is not None:
                users = (other for other in self.runs if other not in seen and name in dict(needs_of(plant, other)))
                if other := next((other for other in users if abs(other.end - run.start) <= TOLERANCE), None):
                    message = f"Too few of {name} are free until {other.name} ends on {other.unit}"
                    return Reason(run, Cause.CREW, message, run.start, run.start, other)
                return Reason(run, Cause.CREW, f"Too few of {name} are present until then", earliest, run.start)
        return None

    def _slack(self, run: Run, earliest: float) -> Reason:
        settings = self.plant.settings
        message = f"Its unit and its earlier steps are ready {duration(run.start - earliest)} sooner"
        if settings.earliness_cost or settings.warehouse_capacity < inf:
            message += ", but finishing early has a price"
        return Reason(run, Cause.SLACK, message, earliest, run.start)


def _is_inner(bound: Reason) -> bool:
    """Whether the run that it waits for may in turn be waiting for it."""
    same_job = bound.behind is not None and job_of(bound.run) is not None and job_of(bound.behind) == job_of(bound.run)
    return same_job or bound.cause == Cause.WAIT
