"""A report laid out in rows and boxes, once per plan, so that a frame only has to paint."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from functools import cached_property
from operator import itemgetter

from core.plant import TOLERANCE, Plant, Run, words
from core.plant.calendar import Stop
from core.plant.grouping import grouped
from core.plant.records import During
from core.reports import Activity, Report
from core.reports.colours import bar_colours
from core.rules.timeline import Timeline, Transition
from gui import formats
from gui.gantt.frame import Box, Boxes

_NO_COLOUR = "#999999"


class Way(Enum):
    """From one bar to another."""

    EARLIER = auto()
    LATER = auto()
    FIRST = auto()
    LAST = auto()
    UP = auto()
    DOWN = auto()


class Drawing:
    def __init__(self, report: Report[Timeline], by_family: bool = False, before: "Drawing | None" = None) -> None:
        """The drawing `before` saves work if it was of the same plant, as after a drop."""
        plant, timeline = report.plant, report.timeline
        self.report: Report[Timeline] = report
        self.plant = plant
        self.stages = _stages(plant)
        self.units = [unit for _, units in self.stages for unit in units]
        self.row_of = {unit: row for row, unit in enumerate(self.units)}
        self.by_family: bool = by_family
        alike = before if before and before.report.plant is plant and before.by_family == by_family else None
        self.colours: dict[str, str] = alike.colours if alike else bar_colours(plant, by_family)
        self.runs = [run for run in (*timeline.runs, *timeline.unrouted) if run.unit in self.row_of]
        boxes, parts = self._lay_out()
        self.box_of = dict(zip(self.runs, boxes, strict=True))
        self.bars = Boxes(boxes)
        by_colour = grouped(range(len(boxes)), list(map(self.colour_of, self.runs)).__getitem__)
        self.fills = {colour: self.bars.only(own) for colour, own in by_colour.items()}
        self.phases = {activity: Boxes(own) for activity, own in parts.items()}
        self._changeovers = list(report.changeovers())
        self.changeovers = Boxes(self._changeover_boxes(cleaning=False))
        self.cleanings = Boxes(self._changeover_boxes(cleaning=True))
        self.stays = [stay for hold, stay in report.stays.items() if hold in self.box_of]
        self.holds = self._boxes(stay.hold for stay in self.stays)
        self.late = self.bars.only([at for at, run in enumerate(timeline.runs) if report.is_late(run)])
        self.broken = self._boxes({run for found in report.review.violations for run in found.runs})
        self.pinned = self._boxes(run for _, run in timeline.pinned if run)
        reports = [row for row in plant.actuals if row.is_run]
        done = [
            (row.start, max(row.start, plant.settings.now if row.end is None else row.end), self.row_of[row.unit])
            for row in reports
        ]
        self.actuals = Boxes(done)
        past = [(row.product, box) for row, box in zip(reports, done, strict=True) if row.counted]
        by_colour_past = grouped(past, lambda pair: self.colours.get(pair[0], _NO_COLOUR))
        self.past = {colour: Boxes(box for _, box in own) for colour, own in by_colour_past.items()}
        """The finished runs that replanning has taken out of the plan."""
        spans = [*boxes, *done, *((period.start, period.end, 0) for period in plant.periods)]
        self.start = min(map(itemgetter(0), spans), default=0.0)
        self.end = max(map(itemgetter(1), spans), default=24.0)
        self.stops = list(self._stops())
        self.downtime = Boxes((stop.start, stop.end, row) for stop, row in self.stops)

    @cached_property
    def stretches(self) -> tuple[Boxes, list[list[int]]]:
        """Where several runs of one product follow each other without a gap: the boxes, and the runs' positions."""
        found: list[list[int]] = []
        last: dict[str, list[int]] = {}
        for at, run in enumerate(self.runs):
            before = self.runs[own[-1]] if (own := last.get(run.unit)) else None
            if own and before and before.product == run.product and abs(run.start - before.end) <= TOLERANCE:
                own.append(at)
            else:
                last[run.unit] = [at]
                found.append(last[run.unit])
        found = [own for own in found if len(own) > 1]
        return Boxes((self.bars[own[0]][0], *self.bars[own[-1]][1:]) for own in found), found

    def colour_of(self, run: Run) -> str:
        return self.colours.get(run.product, _NO_COLOUR)

    def runs_in(self, start: float, end: float, rows: range) -> list[Run]:
        return [run for run, box in self.box_of.items() if box[2] in rows and box[0] <= end and box[1] >= start]

    def beside(self, run: Run, way: Way) -> Run:
        """The run itself where there is none that way."""
        row = self.row_of[run.unit]
        if way in (Way.UP, Way.DOWN):
            down = 1 if way == Way.DOWN else -1
            rows_away = {other: away for other, box in self.box_of.items() if (away := (box[2] - row) * down) > 0}
            return min(rows_away, key=lambda other: (rows_away[other], abs(other.start - run.start)), default=run)
        own = sorted((other for other in self.box_of if other.unit == run.unit), key=lambda other: other.start)
        at, last = own.index(run), len(own) - 1
        return own[{Way.EARLIER: max(at - 1, 0), Way.LATER: min(at + 1, last), Way.FIRST: 0, Way.LAST: last}[way]]

    def note_at(self, hours: float, row: int) -> str | None:
        """What lies at a place where no run does."""
        for stop, stop_row in self.stops:
            if stop_row == row and stop.start <= hours <= stop.end:
                until = formats.moment(self.plant, stop.end)
                return f"{stop.reason}, {formats.moment(self.plant, stop.start)} to {until}"
        for done in self.plant.actuals:
            if (
                done.is_run
                and done.end is not None
                and done.start <= hours <= done.end
                and self.row_of[done.unit] == row
            ):
                made = f"{words.quantity(self.plant, done.quantity)} of {done.product}"
                return (
                    f"Done: {made}, {formats.moment(self.plant, done.start)} to {formats.moment(self.plant, done.end)}"
                )
        for gap, start, end in self._changeovers:
            if start <= hours <= end and self.row_of[gap.after.unit] == row:
                return self._about_changeover(gap, start, end)
        return None

    def _about_changeover(self, gap: Transition, start: float, end: float) -> str:
        plant, run = self.plant, gap.after
        what = f"{'Cleaning' if gap.changeover.cleans else 'Changeover'} from {gap.from_product} to {run.product}"
        when = f"{formats.moment(plant, start)} to {formats.moment(plant, end)}"
        crews = words.listing(plant.needs_of(run.product, run.step, run.unit, During.CHANGEOVER))
        return f"{what}, {words.duration(gap.changeover.time)}: {when}{f', with {crews}' if crews else ''}"

    def _changeover_boxes(self, cleaning: bool) -> Iterator[Box]:
        """One that pauses over a stop is in pieces."""
        for gap, start, end in self._changeovers:
            if gap.changeover.cleans == cleaning:
                calendar, row = self.plant.calendar(gap.after.unit), self.row_of[gap.after.unit]
                spans = [(start, end)] if calendar.always_open else calendar.working_spans(start, end)
                yield from ((*span, row) for span in spans)

    def _lay_out(self) -> tuple[list[Box], dict[Activity, list[Box]]]:
        """Each run's bar, which lasts until it frees its unit, and the phases that are painted over bars."""
        boxes: list[Box] = []
        parts: dict[Activity, list[Box]] = {}
        routed, phases_of, running = len(self.report.timeline.runs), self.report.phases, Activity.RUNNING
        for at, run in enumerate(self.runs):
            row, end = self.row_of[run.unit], run.end
            for phase in phases_of(run) if at < routed else ():
                if phase.activity is not running:
                    end = max(end, phase.end)
                    parts.setdefault(phase.activity, []).append((phase.start, phase.end, row))
            boxes.append((run.start, end, row))
        return boxes, parts

    def _boxes(self, runs: Iterable[Run]) -> Boxes:
        return Boxes(self.box_of[run] for run in runs if run in self.box_of)

    def _stops(self) -> Iterator[tuple[Stop, int]]:
        reach = self.end + 1.1 * (self.end - self.start)  # as far as the chart can be panned
        for unit, row in self.row_of.items():
            if (free := self.plant.unit[unit].available_from) > (now := max(self.plant.settings.now, 0.0)):
                yield Stop(now, free, reason="Not yet free"), row
            calendar = self.report.calendar(unit)
            yield from ((stop, row) for stop in calendar.stops(min(self.start, 0.0), reach))


def _stages(plant: Plant) -> list[tuple[str, list[str]]]:
    """Units by site and stage, in the order of their table."""
    groups = grouped(plant.units, lambda unit: ", ".join(filter(None, (unit.site, unit.stage))))
    return [(name, [unit.name for unit in units]) for name, units in groups.items()]
