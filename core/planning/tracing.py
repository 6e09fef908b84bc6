"""Tracing what holds a run back, and what holds that back, to the root."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from math import inf

from core.planning.links import is_vessel, job_of, links_of, spans_for
from core.planning.ties import NotBefore, Tie
from core.planning.timing import changed_over, end_of, hours_of
from core.plant import TOLERANCE, Run
from core.plant.calendar import WEEK
from core.plant.grouping import grouped, level_at
from core.plant.records import During
from core.plant.words import duration, moment
from core.rules.timeline import Timeline, Use

_A_MOMENT = 10 * TOLERANCE


class Cause(StrEnum):
    """What kind of thing keeps a run from starting sooner."""

    UNIT = "Unit busy"
    CHANGEOVER = "Changeover"
    CLEANING = "Cleaning"
    VESSEL = "Vessel"
    STEP = "Earlier step"
    TOGETHER = "Starts together"
    MATERIAL = "Material"
    DELIVERY = "Delivery"
    WAIT = "Longest wait"
    DOWNTIME = "Downtime"
    CREW = "Crew"
    TOOL = "Tool"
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
    holder: str | None = None
    """The delivery's material, or the vessel, tool or crew, that it waits for."""

    @property
    def slack(self) -> float:
        return self.run.start - self.end


class Tracer:
    def __init__(self, timeline: Timeline) -> None:
        self.plant, self.timeline = timeline.plant, timeline
        runs = self.runs = timeline.runs
        links = links_of(self.plant, runs, timeline.schedule)
        self.ties_to = grouped(links.ties, lambda tie: runs[tie.after])
        self.ties_from = grouped(links.ties, lambda tie: runs[tie.before])
        self.not_before = grouped(links.not_before, lambda limit: runs[limit.run])
        keepers = sorted(links.keepers, key=lambda pair: runs[pair[1]].end)
        self.freed_by = {runs[n]: runs[other] for n, other in keepers}
        self.previous = {after: before for queue in timeline.by_unit.values() for before, after in pairwise(queue)}
        self.timed = {run for pin, run in timeline.pinned if pin.start is not None}
        self.usage = {name: timeline.usage(name) for name in timeline.uses}
        self.capacity = {name: self.plant.capacity(name, timeline.makespan) for name in timeline.uses}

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
            if not any(bound.cause in (Cause.STEP, Cause.MATERIAL) for bound in inner) and (
                gap := self._gap(run, latest.end, seen)
            ):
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
        yield from map(self._limit, self.not_before.get(run, ()))
        for tie in self.ties_to.get(run, ()):
            yield from self._after(tie)
        yield from self._on_unit(run)
        opens = plant.opens(run.unit)
        why = "The plan is frozen until" if opens == plant.now else f"{run.unit} is available from"
        message = f"{why} {moment(plant, opens)}" if opens else "It can start no sooner than the plan does"
        yield Reason(run, Cause.START, message, opens, opens)
        for tie in self.ties_from.get(run, ()):
            yield from self._before(tie)

    def _limit(self, limit: NotBefore) -> Reason:
        run, when = self.runs[limit.run], moment(self.plant, limit.when)
        start = limit.when - (run.end - run.start) * limit.to_end
        if limit.waits_for == "release":
            return Reason(run, Cause.RELEASE, f"{limit.name} is released on {when}", start, start)
        if limit.waits_for == "delivery":
            message = f"It waits for the delivery of {limit.name} on {when}"
            return Reason(run, Cause.DELIVERY, message, start, start, holder=limit.name)
        return Reason(run, Cause.STEP, f"What is under way in {limit.name} is ready on {when}", start, start)

    def _after(self, tie: Tie) -> Iterator[Reason]:
        before, run = self.runs[tie.before], self.runs[tie.after]
        since = before.start if tie.from_start else before.end
        ready = since + tie.least - (run.end - run.start) * tie.to_end
        if tie.rigid and not tie.from_start and is_vessel(self.plant, run):
            yield Reason(run, Cause.TOGETHER, f"It is filled from {before.unit}", ready, ready, before)
        elif tie.from_start and not tie.least and tie.vessel is None:
            yield Reason(run, Cause.TOGETHER, f"It starts together with {before.unit}", since, since, before)
        elif tie.least > -inf and not tie.working:
            what = f"{tie.material} from {before.name}" if tie.material and not before.batch else before.name
            stands = f" in {self.runs[tie.vessel].unit}" if tie.vessel is not None else ""
            then = f", and {duration(tie.least)}{stands} after {'its start' if tie.from_start else 'it'}"
            message = f"It {'cannot end before' if tie.to_end else 'waits for'} {what} on {before.unit}"
            cause = Cause.MATERIAL if tie.material else Cause.STEP
            yield Reason(run, cause, message + (then if tie.least > 0 else ""), min(since, ready), ready, before)

    def _before(self, tie: Tie) -> Iterator[Reason]:
        """A run starts no earlier than its team, and ends no earlier than what follows can take over."""
        run, after = self.runs[tie.before], self.runs[tie.after]
        if tie.most == inf:
            return
        latest = (after.end if tie.to_end else after.start) - tie.most
        start = min(run.start, latest - (run.end - run.start) * (not tie.from_start))
        if tie.rigid and is_vessel(self.plant, after):
            yield Reason(run, Cause.TOGETHER, f"It needs {after.unit} to run into", start, start, after)
        elif tie.rigid and tie.from_start:
            yield Reason(run, Cause.TOGETHER, f"It starts together with {after.unit}", start, start, after)
        else:
            limit = f"It may wait only {duration(tie.most)} for" if tie.most else "It must be followed at once by"
            why = f"There is no room for its {tie.material} before" if tie.material and not run.batch else limit
            what = f"the end of {after.name}" if tie.to_end else after.name
            yield Reason(run, Cause.WAIT, f"{why} {what} on {after.unit}", start, start, after)

    def _on_unit(self, run: Run) -> Iterator[Reason]:
        plant, unit, before = self.plant, self.plant.unit[run.unit], self.previous.get(run)
        product, free, busy = unit.last_product, unit.available_from, run.unit
        vessel = run.unit if before and is_vessel(plant, before) else None
        if before:
            product, free = before.product, self.timeline.leaves(before)
            busy += f" {'holds' if vessel else 'is busy with'} {before.name} until {moment(plant, free)}"
            if before in self.freed_by and (free > before.end + TOLERANCE or vessel):
                before = self.freed_by[before]
                busy += f", when {before.unit} has taken it out"
        gap = self.timeline.transition_to.get(run)
        begins = gap.may_begin if gap else free
        ready = changed_over(plant, run.unit, product, free, run.product, run.cleaning, begins)
        if gap and ready > free + TOLERANCE:
            hours = gap.changeover.time or ready - free
            work = "to clean" if run.cleaning else f"to change over from {product}"
            message = f"{busy}{', and' if before else ''} takes {duration(hours)} {work}"
            cause = Cause.CLEANING if run.cleaning else Cause.CHANGEOVER
            yield Reason(run, cause, message, free, ready, before, vessel)
        elif before:
            yield Reason(run, Cause.VESSEL if vessel else Cause.UNIT, busy, free, free, before, vessel)

    def _gap(self, run: Run, earliest: float, seen: set[Run]) -> Reason | None:
        """What keeps the run from starting a moment sooner, though no run before it does."""
        plant, route, calendar = self.plant, self.timeline.route(run), self.timeline.calendar_of(run)
        hours = 0.0 if is_vessel(plant, run) else hours_of(plant, run)
        start = max(earliest, run.start - _A_MOMENT)
        if (lacking := self._lack_in_changeover(run, earliest, seen)) is not None:
            return lacking
        if calendar.earliest_start(start, hours, route.may_pause) > start + TOLERANCE / 2:
            end = end_of(calendar, start, hours, route.may_pause)
            for stop in calendar.stops(start - WEEK, end + 2 * TOLERANCE)[-1:]:
                message = f"{run.unit} is down until {moment(plant, stop.end)} ({stop.reason})"
                return Reason(run, Cause.DOWNTIME, message, earliest, run.start)
        if plant.periods and any(abs(opens - run.start) <= TOLERANCE for opens, _ in spans_for(plant, run)):
            base = plant.product[run.product].base
            message = "It is planned in the period that begins then" if base is None else f"{base} is ready then"
            return Reason(run, Cause.PERIOD, message, earliest, run.start)
        lacks = (self._lack(name, use, earliest, seen) for name, use in self._first_uses(run) if use.start >= start)
        return next(filter(None, lacks), None)

    def _lack_in_changeover(self, run: Run, earliest: float, seen: set[Run]) -> Reason | None:
        """The crew or tool that the changeover has waited for, if the run follows that at once."""
        span, calendar = run.changeover, self.plant.calendar(run.unit)
        if span is None or calendar.working_hours(span[1], run.start) > TOLERANCE:
            return None
        uses = ((name, use) for name, use in self._first_uses(run) if abs(use.start - span[0]) <= TOLERANCE)
        return next(filter(None, (self._lack(name, use, earliest, seen) for name, use in uses)), None)

    def _first_uses(self, run: Run) -> Iterator[tuple[str, Use]]:
        for name, uses in self.timeline.uses.items():
            for own in grouped((use for use in uses if use.run is run or use.run == run), lambda u: u.during).values():
                yield name, own[0]

    def _lack(self, name: str, use: Use, earliest: float, seen: set[Run]) -> Reason | None:
        """Why a resource could not be had a moment before it is taken."""
        run, sooner = use.run, use.start - _A_MOMENT
        used, present = (level_at(steps[name], sooner) or 0.0 for steps in (self.usage, self.capacity))
        if sooner < self.plant.now or used + use.amount <= present + TOLERANCE:
            return None
        is_tool = use.during == During.MOUNTED
        cause, purpose = (
            Cause.TOOL if is_tool else Cause.CREW,
            " for its changeover" * (use.during == During.CHANGEOVER),
        )
        others = (other for other in self.timeline.uses[name] if abs(other.end - use.start) <= TOLERANCE)
        if (other := next((other for other in others if other.run not in seen), None)) is None:
            message = f"Too few of {name} are {'free' if used else 'present'}{purpose} until"
            return Reason(run, cause, f"{message} {moment(self.plant, use.start)}", earliest, run.start, holder=name)
        behind = other.run
        if is_tool:
            message = f"{name} is mounted on {behind.unit} until {behind.name} ends"
        elif other.during == During.CHANGEOVER:
            message = f"Too few of {name} are free{purpose} until {behind.unit} has changed over to {behind.product}"
        else:
            message = f"Too few of {name} are free{purpose} until {behind.name} ends on {behind.unit}"
        return Reason(run, cause, message, min(use.start, run.start), run.start, behind, name)

    def _slack(self, run: Run, earliest: float) -> Reason:
        settings = self.plant.settings
        message = f"Its unit and its earlier steps are ready {duration(run.start - earliest)} sooner"
        if settings.earliness_cost or settings.warehouse_capacity < inf:
            message += ", but finishing early has a price"
        return Reason(run, Cause.SLACK, message, earliest, run.start)


def _is_inner(bound: Reason) -> bool:
    """Whether the run that it waits for may in turn be waiting for it."""
    same_job = bound.behind is not None and job_of(bound.run) is not None and job_of(bound.behind) == job_of(bound.run)
    return same_job or bound.cause == Cause.WAIT or (bound.cause == Cause.MATERIAL and bound.run.batch is not None)
