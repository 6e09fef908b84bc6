"""Where each unit's time goes, and which unit limits the plan."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from core.plant import Kind, Run
from core.plant.calendar import Calendar
from core.plant.grouping import grouped
from core.plant.words import duration, listing
from core.reports import Listing
from core.rules import Review


@dataclass(frozen=True, slots=True)
class UnitTime:
    """Hours from now to the plan's end. In a valid plan the parts add up to that span."""

    unit: str
    running: float
    changeover: float
    blocked: float
    """Holding a batch that waits for its next step."""
    down: float
    idle: float

    @property
    def load(self) -> float:
        """The share of its working time in which the unit runs or changes over."""
        working = self.running + self.changeover + self.blocked + self.idle
        return (self.running + self.changeover) / working if working else 0.0


@dataclass(frozen=True, slots=True)
class Bottleneck:
    """The unit that holds the plan back, and a sentence that says so."""

    unit: str
    message: str
    runs: tuple[Run, ...]


def time_split(review: Review) -> Listing:
    """Each unit's hours: running, changing over, blocked, down and idle."""
    rows = [(t.unit, t.running, t.changeover, t.blocked, t.down, t.idle) for t in _unit_times(review)]
    parts = [(f"{title} (h)", Kind.DURATION) for title in ("Running", "Changeover", "Blocked", "Down", "Idle")]
    return Listing("Time by unit", [("Unit", Kind.NAME), *parts], rows, "stacked")


def bottleneck(review: Review) -> Bottleneck | None:
    """The unit with the highest load; None for an empty plan. A vessel is full mostly while it waits, so it is last."""
    timeline = review.timeline
    times = [time for time in _unit_times(review) if time.running]
    if not times:
        return None
    busiest = max(times, key=lambda time: (not timeline.only_holds(timeline.by_unit[time.unit][0]), time.load))
    message = f"{busiest.unit} is the bottleneck. It is busy for {100 * busiest.load:.0f} % of its working time"
    message += f", {duration(busiest.changeover)} of that with changeovers." if busiest.changeover else "."
    if close := [time.unit for time in times if time is not busiest and time.load >= 0.95 * busiest.load]:
        message += f" About as busy: {listing(close)}."
    return Bottleneck(busiest.unit, message, tuple(timeline.by_unit[busiest.unit]))


def _worked(calendar: Calendar, opens: float, start: float, end: float) -> float:
    return max(0.0, calendar.working_hours(max(start, opens), end))


def _unit_times(review: Review) -> Iterator[UnitTime]:
    plant, timeline = review.plant, review.timeline
    begins = plant.now
    ends = max(begins, review.score.makespan, *(period.end for period in plant.periods))
    spans = [(period.start, period.end) for period in plant.periods] or [(begins, ends)]
    changes = grouped(timeline.transitions, lambda gap: gap.after.unit)
    for unit in plant.units:
        runs = timeline.by_unit.get(unit.name, [])
        calendar = timeline.calendar_of(runs[0]) if runs else plant.calendar(unit.name)
        worked = partial(_worked, calendar, plant.opens(unit.name))
        working = sum(worked(*span) for span in spans)
        running = sum(worked(run.start, run.end) for run in runs)
        blocked = sum(worked(run.end, timeline.leaves(run)) for run in runs)
        changing = sum(
            min(gap.changeover.time, worked(gap.free_from, gap.after.start)) for gap in changes.get(unit.name, ())
        )
        changing = min(changing + (unit.final_cleaning if runs else 0.0), max(0.0, working - running - blocked))
        idle = max(0.0, working - running - blocked - changing)
        yield UnitTime(unit.name, running, changing, blocked, ends - begins - working, idle)
