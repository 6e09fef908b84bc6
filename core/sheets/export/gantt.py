"""The Gantt chart in cells. A long plan is cut into bands, one under the other, as music is."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from core.plant import Cell, Run, words
from core.plant.grouping import grouped
from core.reports import Activity, Report
from core.reports.colours import bar_colours, ink_on, nth_colour
from core.sheets.export.book import Book, break_page
from core.sheets.export.gantt_labels import COLUMN_PIXELS, Label, across, best_label
from core.sheets.export.gantt_scale import scale_for
from core.sheets.export.looks import HEADER, NOTE, RED, RULE, Look

_BAR = Look(size=8, align="left", left="#FFFFFF", top="#FFFFFF", bottom="#FFFFFF")
_CHANGEOVER = _BAR._replace(paper="#6B757D", ink="#FFFFFF")
_BLUE = "#1F5FA8"
_CLEANING = _BAR._replace(paper="#EAF3FC", ink=_BLUE, left=_BLUE, right=_BLUE, top=_BLUE, bottom=_BLUE)
_NAME = Look(size=9, bold=True, bottom=RULE)
_DOWNTIME = _BAR._replace(paper="#E2E4E6", ink="#5F6B73")
_AXIS = HEADER._replace(size=9, align="left", left=RULE)
_TICK = Look(size=8, align="left", paper="#EEF1F3", left=RULE)
_PALENESS = {Activity.SETUP: 0.4, Activity.AGEING: 0.4, Activity.WAITING: 0.7}
_UNKNOWN_PRODUCT = "#999999"
_ROW_POINTS, _PAGE_POINTS = 16, 640
_HIDDEN = ";;;"
_KEY_WIDTH = 10
_MOST_IN_KEY = 80


class _Paint(NamedTuple):
    look: Look
    of: Run | str | None = None
    """The run; or else a word for the bar, such as the reason for a stop."""


class _Piece(NamedTuple):
    """Adjacent columns of one row that are merged into one cell."""

    width: int
    value: Cell = None
    look: Look | None = None
    points: float = 0.0
    """The row height that it needs."""


class GanttSheet:
    def __init__(self, book: Book, report: Report) -> None:
        self._book, self._report, self._plant = book, report, report.plant
        self._scale = scale_for(report.plant, report.review.schedule)
        self._colours = bar_colours(report.plant)
        self._runs = grouped(report.review.schedule.runs, lambda run: run.unit)
        self._broken = {run for violation in report.review.violations for run in violation.runs}
        self._sheet, self._grid = book.sheet("Gantt")
        self._on_page = 0.0

    def write(self) -> None:
        lanes = self._lanes()
        self._set_up(max(map(len, lanes), default=0))
        self._write(self._key("Key", self._signs()))
        for band in self._scale.bands:
            shown = {unit: lane[band.start : band.stop] for unit, lane in lanes.items()}
            if any(paint and paint.look != _DOWNTIME for lane in shown.values() for paint in lane):
                axis = [[_Piece(1, None, pieces[0].look), *pieces] for pieces in self._axis(band)]
                self._write([*axis, *([_Piece(1, unit, _NAME), *self._pieces(own)] for unit, own in shown.items())])
        products = dict.fromkeys(run.product for runs in self._runs.values() for run in runs)
        if len(products) <= _MOST_IN_KEY:
            self._write(
                self._key("Colours", [(name, self._filled(name)) for name in self._colours if name in products])
            )
        note = f"A column is {words.duration(self._scale.minutes / 60)}. Runs has the exact times, and every short run."
        self._write([[_Piece(1, note, NOTE)]])

    def _set_up(self, longest_name: int) -> None:
        sheet = self._sheet
        sheet.sheet_view.showGridLines = False
        sheet.freeze_panes = "B1"
        sheet.column_dimensions["A"].width = min(max(longest_name + 2, 8), 30)
        slots = sheet.column_dimensions["B"]
        slots.width, slots.min, slots.max = COLUMN_PIXELS / 7, 2, self._scale.band + 1
        if self._book.mark:
            sheet.print_title_rows = "1:1"

    def _lanes(self) -> dict[str, list[_Paint | None]]:
        """What each unit shows in each column, units grouped by stage. What is painted later covers the earlier."""
        scale, stages = self._scale, grouped(self._plant.units, lambda unit: unit.stage)
        names = dict.fromkeys([*(unit.name for units in stages.values() for unit in units), *self._runs])
        lanes: dict[str, list[_Paint | None]] = {name: [None] * scale.columns for name in names}

        def paint(unit: str, span: range, look: Look, of: Run | str | None = None) -> None:
            lanes[unit][span.start : span.stop] = [_Paint(look, of)] * len(span)

        for unit in self._plant.unit:
            for stop in self._report.calendar(unit).stops(scale.origin, scale.hours(scale.columns)):
                paint(unit, scale.span(stop.start, stop.end), _DOWNTIME, stop.reason)
        for gap, start, end in self._report.changeovers():
            look, word = (_CLEANING, "Cleaning") if gap.changeover.cleans else (_CHANGEOVER, "Changeover")
            for span in self._plant.calendar(gap.after.unit).working_spans(start, end):
                paint(gap.after.unit, scale.span(*span, least=gap.changeover.cleans), look, word)
        for unit, runs in self._runs.items():
            for run in sorted(runs, key=lambda run: run.start - run.end):
                paint(unit, scale.span(run.start, run.end, least=1), self._look(run, Activity.RUNNING), run)
                for start, end, activity in self._report.phases(run):
                    if activity == Activity.PAUSED:
                        paint(unit, scale.span(start, end), _DOWNTIME)
                    else:
                        paint(unit, scale.span(start, end), self._look(run, activity), run)
        return lanes

    def _look(self, run: Run, activity: Activity) -> Look:
        look = self._filled(run.product, _PALENESS.get(activity, 0))
        return look._replace(bottom=RED, bold=True) if self._report.is_late(run) else look

    def _filled(self, product: str, paleness: float = 0) -> Look:
        return _filled(self._colours.get(product, _UNKNOWN_PRODUCT), paleness)

    def _pieces(self, paints: Sequence[_Paint | None]) -> Iterator[_Piece]:
        """A run's label goes on its widest piece."""
        stretches = [(paint, len(list(columns))) for paint, columns in groupby(paints)]
        by_width = sorted(enumerate(stretches), key=lambda stretch: stretch[1][1])
        widest = {paint.of: at for at, (paint, _) in by_width if paint}
        for at, (paint, width) in enumerate(stretches):
            if (
                paint
                and isinstance(paint.of, Run)
                and at
                and (before := stretches[at - 1][0])
                and before.of == paint.of
            ):
                paint = paint._replace(look=paint.look._replace(left=None))
            if paint is None:
                yield _Piece(width)
            elif widest[paint.of] == at and isinstance(paint.of, Run):
                yield self._labelled(paint.of, width, paint.look)
            else:
                yield _piece(width, _word(paint.of, width), paint.look)

    def _labelled(self, run: Run, width: int, look: Look) -> _Piece:
        """A label without room is hidden. It shows when its cell is chosen."""
        mark = "! " if run in self._broken else ""
        short = f"{mark}{run.order or run.product}"
        whole = f"{short} · {run.product if run.order else run.batch or words.number(run.quantity, 1)}"
        label = best_label(whole, [short, *([f"{mark}{run.batch}"] if run.batch else [])], width)
        return _piece(width, label, look) if label else _Piece(width, whole, look._replace(number_format=_HIDDEN))

    def _axis(self, band: range) -> Iterator[list[_Piece]]:
        """The rows above a band: days or months, then hours or days, then periods if the plant has them."""
        scale = self._scale
        moments = [self._plant.date_of(scale.hours(column)) for column in band]
        by_day = scale.minutes * scale.tick < 24 * 60
        upper, lower = ("ddd d mmm yyyy", "hh:mm") if by_day else ("mmm yyyy", "d mmm")
        spans = [list(span) for _, span in groupby(moments, lambda when: when.date() if by_day else when.month)]
        # A date too wide for its cell would show as ####.
        formats = (upper if len(span) >= 9 else "d mmm" if by_day and len(span) >= 4 else _HIDDEN for span in spans)
        looks = (_AXIS._replace(number_format=number_format) for number_format in formats)
        yield [_Piece(len(span), span[0], look) for span, look in zip(spans, looks, strict=True)]
        yield [_Piece(scale.tick, when, _TICK._replace(number_format=lower)) for when in moments[:: scale.tick]]
        if self._plant.periods:
            names: list[str | None] = [None] * scale.columns
            for period in self._plant.periods:
                span = scale.span(period.start, period.end)
                title = f"Period {period.name}" if period.name.isdigit() else period.name
                names[span.start : span.stop] = [title] * len(span)
            periods = groupby(names[band.start : band.stop])
            yield [_Piece(len(list(span)), name, _TICK) for name, span in periods]

    def _signs(self) -> list[tuple[str, Look]]:
        signs = [
            ("Changeover", _CHANGEOVER),
            ("Cleaning", _CLEANING),
            ("Downtime", _DOWNTIME),
            ("Pale: set-up, waiting", _filled(nth_colour(0), _PALENESS[Activity.WAITING])),
            ("Late", _BAR._replace(bottom=RED, bold=True)),
        ]
        return [*signs, ("! Breaks a rule", _BAR)] if self._broken else signs

    def _key(self, title: str, entries: Sequence[tuple[str, Look]]) -> list[list[_Piece]]:
        in_a_row = max(6, min(self._scale.band, self._scale.columns) // _KEY_WIDTH)
        pieces = [_piece(_KEY_WIDTH, across(text, _KEY_WIDTH) or Label(text, 0), look) for text, look in entries]
        firsts = range(0, len(pieces), in_a_row)
        return [[_Piece(1, None if first else title, NOTE), *pieces[first : first + in_a_row]] for first in firsts]

    def _write(self, rows: Sequence[Sequence[_Piece]]) -> None:
        """A block of rows and a blank one. It begins a new page rather than be cut."""
        heights = [max(_ROW_POINTS, *(piece.points for piece in row)) for row in rows]
        if self._on_page > 4 * _ROW_POINTS and self._on_page + sum(heights) > _PAGE_POINTS:
            break_page(self._sheet, self._grid.next_row)
            self._on_page = 0.0
        self._on_page = (self._on_page + sum(heights)) % _PAGE_POINTS + _ROW_POINTS
        for row, points in zip(rows, heights, strict=True):
            self._write_row(row, points)
        self._grid.append()

    def _write_row(self, pieces: Iterable[_Piece], points: float) -> None:
        cells: list[tuple[Cell, Look] | None] = []
        for width, value, look, _ in pieces:
            if look and width > 1:
                self._grid.merge(len(cells), len(cells) + width - 1)
            # Excel takes a merged cell's lines from each cell in it.
            rest = (None, look) if look and look.bottom in (RED, _BLUE) else None
            cells += [look and (value, look), *[rest] * (width - 1)]
        self._grid.append(cells, points)


def _word(of: Run | str | None, width: int) -> Label | None:
    """What a stop or a changeover says, if that needs no taller row."""
    return across(of, width, most_lines=1) if isinstance(of, str) else None


def _piece(width: int, label: Label | None, look: Look) -> _Piece:
    if label is None:
        return _Piece(width, None, look)
    look = look._replace(wrap="\n" in label.text, turned=label.turned, align="center" if label.turned else look.align)
    return _Piece(width, label.text, look, label.points + 4)


@lru_cache(maxsize=1024)
def _filled(colour: str, paleness: float) -> Look:
    paper = "#" + bytes(round(part + (255 - part) * paleness) for part in bytes.fromhex(colour[1:])).hex().upper()
    return _BAR._replace(paper=paper, ink=ink_on(paper))
