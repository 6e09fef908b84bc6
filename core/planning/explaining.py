"""Why a run starts no earlier, and why an order is late."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from math import inf

from core.planning.links import is_vessel, job_of, links_of, spans_for
from core.planning.timing import Crew, changed_over, end_of, released
from core.planning.what_if import known_name
from core.plant import TOLERANCE, Kind, Run
from core.plant.calendar import WEEK
from core.plant.grouping import grouped
from core.plant.words import duration, listing, moment
from core.reports import Listing
from core.rules import Review


class Cause(StrEnum):
    UNIT = "Unit busy"
    CHANGEOVER = "Changeover"
    STEP = "Earlier step"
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
    behind: Run | None = None
    """The run that it waits for."""


@dataclass(frozen=True, slots=True)
class Explanation:
    summary: str
    chain: tuple[Reason, ...] = ()
    """From the run asked about back to the root."""

    @property
    def runs(self) -> tuple[Run, ...]:
        """The runs to light."""
        return tuple(dict.fromkeys(run for reason in self.chain for run in (reason.run, reason.behind) if run))

    def listing(self) -> Listing:
        columns = [("Run", Kind.TEXT), ("Unit", Kind.NAME), ("Start", Kind.MOMENT), ("Cause", Kind.TEXT)]
        rows = [(why.run.name, why.run.unit, why.run.start, why.cause.value, why.message) for why in self.chain]
        return Listing("Why", [*columns, ("Details", Kind.TEXT)], rows)


def explain_run(review: Review, run: Run) -> Explanation:
    """The chain of runs, changeovers, waits and stops that keeps a run from starting earlier, in this sequence."""
    if run in review.timeline.unrouted:
        return Explanation(f"{run.name} has no route on {run.unit}.")
    chain = tuple(_Tracer(review).chain(run))
    return Explanation(f"{run.name} starts on {moment(review.plant, run.start)}. {chain[0].message}.", chain)


def explain_order(review: Review, name: str) -> Explanation:
    """When an order is complete, what its time goes on, and the chain behind its last run."""
    plant, timeline = review.plant, review.timeline
    order = plant.order[known_name(name, plant.order, "order")]
    done, late = timeline.completions.get(order.name), timeline.hours_late.get(order.name)
    if done is None:
        return Explanation(
            f"{order.name} is never complete: the plan makes too little {order.product}. {_room(review, order.product)}"
        )
    verdict = "" if late is None else f", {duration(late)} late" if late > TOLERANCE else ", in time"
    summary = f"{order.name} is complete on {moment(plant, done)}{verdict}."
    if (last := _completing(review, order.name, done)) is None:
        return Explanation(f"{summary} It needs no run: it comes from stock or is bought in.")
    chain = tuple(_Tracer(review).chain(last))
    summary += f" {_time_spent(review, last, chain)}"
    if plant.periods and late and late > TOLERANCE:
        summary += f" {_room(review, order.product, order.due or 0.0)}"
    return Explanation(summary, chain)


def _completing(review: Review, name: str, done: float) -> Run | None:
    plant, order = review.plant, review.plant.order[name]
    makers = {flow.task for flow in plant.flows if flow.role == "out" and flow.product == order.product}
    if plant.periods:
        ends = sorted(period.end for period in plant.periods)
        made_in = sum(end < done - TOLERANCE for end in ends) - plant.product[order.product].hold_periods
        done = ends[made_in] if made_in >= 0 else -inf
    runs = (
        run for run in review.timeline.runs if run.order in (None, name) and run.product in (makers or [order.product])
    )
    return max((run for run in runs if run.end <= done + TOLERANCE), key=lambda run: (run.end, run.step), default=None)


def _time_spent(review: Review, last: Run, chain: tuple[Reason, ...]) -> str:
    """The chain's length by what it is spent on, the most first."""
    hours: dict[str, float] = defaultdict(float, {"its own runs": last.end - last.start})
    for why in chain:
        hours[_GAPS.get(why.cause, "waits between steps")] += why.end - why.start
        if why.behind and (ran := min(why.behind.end, why.start) - why.behind.start) > 0:
            own = job_of(last) and job_of(why.behind) == job_of(last)
            hours["its own runs" if own else f"other runs on {why.behind.unit}"] += ran
    parts = [
        f"{duration(spent)} of {what}"
        for what, spent in sorted(hours.items(), key=lambda item: -item[1])
        if spent > TOLERANCE
    ]
    root = chain[-1]
    return f"Behind that lie {listing(parts, 5)}. At the root is {root.run.name}. {root.message}."


_GAPS = {
    Cause.CHANGEOVER: "changeovers",
    Cause.DOWNTIME: "downtime",
    Cause.CREW: "waiting for a crew",
    Cause.PERIOD: "waiting for a period",
    Cause.SLACK: "slack",
}


def _room(review: Review, product: str, before: float = inf) -> str:
    """Whether the product is short for want of capacity, or by choice."""
    plant = review.plant
    units = list(plant.options(product))
    if not plant.periods or not units:
        return "Solve again to plan it."
    spans = [(max(row.start, plant.settings.now), row.end) for row in plant.periods if row.start < before]
    idle = sum(max(0.0, plant.calendar(unit).working_hours(*span)) for unit in units for span in spans)
    until = max((end for _, end in spans), default=0.0)
    idle -= sum(
        run.end - run.start
        for run in review.timeline.runs
        if run.unit in units and plant.settings.now <= run.start < until
    )
    idle -= sum(
        gap.changeover.time
        for gap in review.timeline.transitions
        if gap.after.unit in units and plant.settings.now <= gap.after.start < until
    )
    return f"Until it is due, {duration(max(idle, 0.0))} stay free on {listing(units)}."


class _Tracer:
    def __init__(self, review: Review) -> None:
        self.plant, self.timeline = review.plant, review.timeline
        runs = self.runs = self.timeline.runs
        self.links = links_of(self.plant, runs)
        self.ties_to = grouped(self.links.ties, lambda tie: runs[tie.after])
        self.ties_from = grouped(self.links.ties, lambda tie: runs[tie.before])
        self.freed_by = {runs[n]: runs[other] for n, other in (self.links.held_until | self.links.vessels).items()}
        self.previous = {after: before for queue in self.timeline.by_unit.values() for before, after in pairwise(queue)}
        self.timed = {run for pin, run in self.timeline.pinned if pin.start is not None}
        self.crews = {name: Crew(self.plant, name) for name in self.plant.resource_names}
        for run in runs:
            for name, amount in self._needs(run):
                self.crews[name].book(run.start, run.end, amount)

    def chain(self, run: Run | None) -> Iterator[Reason]:
        seen = set()
        while run is not None:
            seen.add(run)
            reasons = self._reasons(run, seen)
            yield from reasons
            run = reasons[-1].behind

    def _reasons(self, run: Run, seen: set[Run]) -> list[Reason]:
        """The latest of the run's bounds, after whatever fills the time from there to its start."""
        if run in self.timed:
            return [Reason(run, Cause.PIN, "It is pinned there", run.start, run.start)]
        # Of bounds that are as late, the first is the more telling. A run already in the chain explains nothing.
        bounds = [bound for bound in self._bounds(run) if bound.behind not in seen]
        latest = max(bound.end for bound in bounds)
        bound = next(bound for bound in bounds if bound.end >= latest - TOLERANCE)
        if bound.end >= run.start - TOLERANCE:
            return [bound]
        gap = self._gap(run, bound.end, seen)
        return [gap] if gap.behind else [gap, bound]

    def _bounds(self, run: Run) -> Iterator[Reason]:
        plant = self.plant
        if (release := released(plant, run)) > 0:
            yield Reason(run, Cause.RELEASE, f"{run.order} is released on {moment(plant, release)}", release, release)
        for tie in self.ties_to.get(run, ()):
            before = self.runs[tie.before]
            since = before.start if tie.from_start else before.end
            if tie.least > -inf and not tie.working and not (tie.from_start and tie.rigid):
                after = f", and {duration(tie.least)} after it" if tie.least else ""
                what = f"{tie.material} from {before.name}" if tie.material else before.name
                cause = Cause.MATERIAL if tie.material else Cause.STEP
                yield Reason(
                    run, cause, f"It waits for {what} on {before.unit}{after}", since, since + tie.least, before
                )
        yield from self._unit_bounds(run)
        opens = plant.opens(run.unit)
        why = "The plan is frozen until" if opens == plant.settings.now > 0 else f"{run.unit} is first available on"
        yield Reason(
            run, Cause.START, f"{why} {moment(plant, opens)}" if opens else "The plan begins then", opens, opens
        )
        yield from self._held_back_by_partners(run)

    def _unit_bounds(self, run: Run) -> Iterator[Reason]:
        plant, unit, before = self.plant, self.plant.unit[run.unit], self.previous.get(run)
        product, free = (
            (before.product, self.timeline.leaves(before)) if before else (unit.last_product, unit.available_from)
        )
        ready, message = changed_over(plant, run.unit, product, free, run.product), ""
        if before:
            message = f"{run.unit} is busy with {before.name} until {moment(plant, free)}"
            if before in self.freed_by and (free > before.end + TOLERANCE or is_vessel(plant, before)):
                before = self.freed_by[before]
                message += f", when {before.name} has taken it out"
        if ready > free + TOLERANCE:
            change = f"takes {duration(ready - free)} to change over from {product}"
            yield Reason(
                run,
                Cause.CHANGEOVER,
                f"{message}, and then {change}" if before else f"{run.unit} {change}",
                free,
                ready,
                before,
            )
        elif before:
            yield Reason(run, Cause.UNIT, message, free, free, before)

    def _held_back_by_partners(self, run: Run) -> Iterator[Reason]:
        """A run starts no earlier than its team, and ends no earlier than what follows can take over."""
        for tie in (*self.ties_from.get(run, ()), *self.ties_to.get(run, ())):
            before, after = self.runs[tie.before], self.runs[tie.after]
            if tie.from_start and tie.rigid:
                mate = after if before == run else before
                yield Reason(run, Cause.STEP, f"It starts together with {mate.unit}", mate.start, mate.start, mate)
            elif before == run and tie.most < inf:
                start = after.start - tie.most - (run.end - run.start)
                limit = f"may wait only {duration(tie.most)}" if tie.most else "may not wait"
                why = f"there is no room for its {tie.material}" if tie.material else f"it {limit}"
                message = f"If it started earlier, {why} until {after.name} starts on {after.unit}"
                yield Reason(run, Cause.WAIT, message, start, start, after)

    def _gap(self, run: Run, earliest: float, seen: set[Run]) -> Reason:
        """The last thing that keeps the run from starting between `earliest` and its start."""
        plant, route = self.plant, self.timeline.route(run)
        calendar, hours = plant.calendar(run.unit), 0.0 if is_vessel(plant, run) else route.duration(run.quantity)
        start = max(earliest, run.start - 10 * TOLERANCE)
        end = end_of(calendar, start, hours, route.may_pause)
        if calendar.earliest_start(start, hours, route.may_pause) > start + TOLERANCE / 2:
            stop = (calendar.stops(start - WEEK, end + TOLERANCE) or calendar.stops(start, end + WEEK))[-1]
            message = f"{run.unit} is down until {moment(plant, stop.end)} ({stop.reason})"
            return Reason(run, Cause.DOWNTIME, message, earliest, run.start)
        if plant.periods and not any(opens - TOLERANCE <= start < closes for opens, closes in spans_for(plant, run)):
            base = plant.product[run.product].base
            message = f"Its base, {base}, is ready then" if base else "It is planned in the period that begins then"
            return Reason(run, Cause.PERIOD, message, earliest, run.start)
        for name, amount in self._needs(run):
            if self.crews[name].short_until(start, run.start, amount) is not None:
                users = (other for other in self.runs if other not in seen and plant.need(name, other.product))
                behind = next((other for other in users if abs(other.end - run.start) <= TOLERANCE), None)
                message = (
                    f"Too few of {name} are free until {f'{behind.name} ends on {behind.unit}' if behind else 'then'}"
                )
                return Reason(run, Cause.CREW, message, run.start if behind else earliest, run.start, behind)
        message = f"No run, stop or crew holds it back in the {duration(run.start - earliest)} before"
        if plant.settings.earliness_cost or plant.settings.warehouse_capacity < inf or plant.periods:
            message += ", but finishing early has a price"
        return Reason(run, Cause.SLACK, message, earliest, run.start)

    def _needs(self, run: Run) -> list[tuple[str, float]]:
        names = () if is_vessel(self.plant, run) else self.crews
        return [(name, amount) for name in names if (amount := self.plant.need(name, run.product))]
