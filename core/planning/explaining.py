"""Why a run starts no earlier, and why an order is late."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import takewhile
from math import inf

from core.planning.links import job_of
from core.planning.naming import known_name
from core.planning.tracing import Cause, Reason, Tracer
from core.plant import TOLERANCE, Kind, Run
from core.plant.makeable import why_left_out
from core.plant.records import Order
from core.plant.words import duration, listing, moment
from core.reports import Listing
from core.rules import Review
from core.rules.process.batches import BatchTimeline

_SLACK_THAT_COUNTS = 1.0
_SPENT_ON = {
    Cause.CHANGEOVER: "changeovers",
    Cause.CLEANING: "cleaning",
    Cause.TOOL: "waiting for a tool",
    Cause.DOWNTIME: "downtime",
    Cause.CREW: "waiting for a crew",
    Cause.PERIOD: "waiting for a period",
    Cause.SLACK: "slack",
}


@dataclass(frozen=True, slots=True)
class Explanation:
    """An answer to why, with the chain of reasons behind it."""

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
    chain = tuple(Tracer(review.timeline).chain(run))
    return Explanation(f"{run.name} starts on {moment(review.plant, run.start)}. {chain[0].message}.", chain)


def explain_order(review: Review, name: str) -> Explanation:
    """When an order is complete, what its time goes on, and the chain behind its last run."""
    plant, timeline = review.plant, review.timeline
    order = plant.order[known_name(name, plant.order, "order")]
    done, late = timeline.completions.get(order.name), timeline.hours_late.get(order.name)
    room = f" {_room(review, order)}" if plant.periods and (done is None or (late or 0.0) > TOLERANCE) else ""
    if order.name in review.schedule.unplanned:
        return Explanation(f"{order.name} is left out of the plan. {why_left_out(plant, [order.name])[order.name]}")
    if done is None:
        return Explanation(f"{order.name} is never complete: the plan makes too little {order.product}.{room}")
    verdict = "" if late is None else f", {duration(late)} late" if late > TOLERANCE else ", in time"
    summary = f"{order.name} is complete on {moment(plant, done)}{verdict}."
    if (last := _completing(review, order.name, done)) is None:
        return Explanation(f"{summary} It needs no run: it comes from stock or is bought in.")
    chain = tuple(Tracer(review.timeline).chain(last))
    return Explanation(f"{summary}{room}{_held_up_by(chain)} {_time_spent(last, chain)}", chain)


def _held_up_by(chain: tuple[Reason, ...]) -> str:
    """The deliveries, vessels, tools and crews in the chain, the nearest first, as far as it has no slack."""
    tight = takewhile(lambda why: why.cause != Cause.SLACK or why.end - why.start < _SLACK_THAT_COUNTS, chain)
    kinds = {Cause.DELIVERY: "the delivery of", Cause.TOOL: "the tool", Cause.CREW: "the crew"}
    holders = dict.fromkeys(f"{kinds.get(why.cause, 'the vessel')} {why.holder}" for why in tight if why.holder)
    return f" It is held up by {listing(list(holders)[:3])}." if holders else ""


def _completing(review: Review, name: str, done: float) -> Run | None:
    plant, order = review.plant, review.plant.order[name]
    if isinstance(timeline := review.timeline, BatchTimeline):
        batches = (timeline.batches[supply.batch] for supply in timeline.to_order.get(name, ()))
        last = max(batches, key=lambda batch: batch.ready, default=None)
        return max(last.steps[-1].runs, key=lambda run: run.end, default=None) if last else None
    makers = {flow.task for flow in plant.flows if flow.role == "out" and flow.product == order.product}
    if plant.periods:
        ends = sorted(period.end for period in plant.periods)
        made_in = sum(end < done - TOLERANCE for end in ends) - plant.product[order.product].hold_periods
        done = ends[made_in] if made_in >= 0 else -inf
    runs = (
        run for run in review.timeline.runs if run.order in (None, name) and run.product in (makers or [order.product])
    )
    return max((run for run in runs if run.end <= done + TOLERANCE), key=lambda run: (run.end, run.step), default=None)


def _time_spent(last: Run, chain: tuple[Reason, ...]) -> str:
    """The chain's length by what it is spent on, the most first."""
    hours: dict[str, float] = defaultdict(float, {"its own runs": last.end - last.start})
    for why in chain:
        hours[_SPENT_ON.get(why.cause, "waits between steps")] += why.end - why.start
        if why.behind and (ran := why.start - why.behind.start) > 0:
            own = job_of(last) and job_of(why.behind) == job_of(last)
            hours["its own runs" if own else f"other runs on {why.behind.unit}"] += ran
    parts = [
        f"{duration(spent)} of {what}"
        for what, spent in sorted(hours.items(), key=lambda item: -item[1])
        if spent > TOLERANCE
    ]
    if len(parts) > 4:
        parts[3:] = [f"{duration(sum(sorted(hours.values())[:-3]))} of other things"]
    root = chain[-1]
    return f"Behind that lie {listing(parts)}. The chain begins with {root.run.name}. {root.message}."


def _room(review: Review, order: Order) -> str:
    """In a plant with periods: whether the order falls short for want of time, or because making it costs more."""
    plant, timeline = review.plant, review.timeline
    if not (units := list(plant.options(order.product))):
        return f"{order.product} has no route."
    spans = [(max(row.start, plant.now), row.end) for row in plant.periods if row.start < order.deadline]
    runs = {run for run in timeline.runs if run.unit in units and any(a <= run.start < b for a, b in spans)}
    free = sum(max(0.0, plant.calendar(unit).working_hours(*span)) for unit in units for span in spans)
    free -= sum(run.end - run.start for run in runs)
    free -= sum(gap.changeover.time for gap in timeline.transitions if gap.after in runs)
    left = f"{duration(free)} free" if free > TOLERANCE else "no time free"
    return f"Until it is due, the plan leaves {left} on {listing(units)}."
