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
from core.sheets.export.gantt_scale import scale_for
from core.sheets.export.looks import HEADER, NOTE, RED, RULE, Look

_BAR = Look(size=8, align="left", left="#FFFFFF", top="#FFFFFF", bottom="#FFFFFF")
_CHANGEOVER = _BAR._replace(paper="#8A949C", ink="#FFFFFF")
_DOWNTIME = _BAR._replace(paper="#E2E4E6", ink="#5F6B73")
_AXIS = HEADER._replace(size=9, align="left", left=RULE)
_TICK = Look(size=8, align="left", paper="#EEF1F3", left=RULE)
_PALENESS = {Activity.SETUP: 0.4, Activity.AGEING: 0.4, Activity.WAITING: 0.7}
_UNKNOWN_PRODUCT = "#999999"
_COLUMN_WIDTH = 1.4
_LETTERS_PER_COLUMN = 1.6
_ROW_HEIGHT = 16
_ROWS_PER_PAGE = 43
_HIDDEN = ";;;"
_KEY_WIDTH = 16
_MOST_IN_KEY = 80


class _Paint(NamedTuple):
    look: Look
    of: Run | str | None = None
    """The run, or the reason for a stop."""


class _Piece(NamedTuple):
    """Adjacent columns of one row that are merged into one cell."""

    width: int
    value: Cell = None
    look: Look | None = None


class GanttSheet:
    def __init__(self, book: Book, report: Report) -> None:
        self._book, self._report, self._plant = book, report, report.plant
        self._scale = scale_for(report.plant, report.review.schedule)
        self._colours = bar_colours(report.plant)
        self._runs = grouped(report.review.schedule.runs, lambda run: run.unit)
        self._broken = {run for violation in report.review.violations for run in violation.runs}
        self._sheet, self._grid = book.sheet("Gantt")

    def write(self) -> None:
        lanes = self._lanes()
        self._set_up(max(map(len, lanes), default=0))
        self._write_key("Key", self._signs())
        on_page = self._grid.next_row
        for index, band in enumerate(self._scale.bands):
            axis = list(self._axis(band))
            if index and on_page + len(axis) + len(lanes) > _ROWS_PER_PAGE:
                break_page(self._sheet, self._grid.next_row)
                on_page = 0
            on_page += len(axis) + len(lanes) + 1
            for pieces in axis:
                self._write_row(_Piece(1, None, pieces[0].look), pieces)
            for unit, lane in lanes.items():
                name = _Piece(1, unit, Look(size=9, bold=True, bottom=RULE))
                self._write_row(name, self._pieces(lane[band.start : band.stop]))
            self._write_row(_Piece(1), [])
        products = dict.fromkeys(run.product for runs in self._runs.values() for run in runs)
        if len(products) <= _MOST_IN_KEY:
            self._write_key("Colours", [(name, self._filled(name)) for name in self._colours if name in products])
        note = f"A column is {words.duration(self._scale.minutes / 60)}. Runs has the exact times, and every short run."
        self._write_row(_Piece(1, note, NOTE), [])
        roomy = _ROW_HEIGHT * _ROWS_PER_PAGE // self._grid.next_row
        self._sheet.sheet_format.defaultRowHeight = min(max(_ROW_HEIGHT, roomy), 1.5 * _ROW_HEIGHT)
        self._sheet.sheet_format.customHeight = True

    def _set_up(self, longest_name: int) -> None:
        sheet = self._sheet
        sheet.sheet_view.showGridLines = False
        sheet.freeze_panes = "B1"
        sheet.column_dimensions["A"].width = min(max(longest_name + 2, 8), 30)
        slots = sheet.column_dimensions["B"]
        slots.width, slots.min, slots.max = _COLUMN_WIDTH, 2, self._scale.band + 1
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
            for stop in self._plant.calendar(unit).stops(scale.origin, scale.hours(scale.columns)):
                paint(unit, scale.span(stop.start, stop.end), _DOWNTIME, stop.reason)
        for gap, start, end in self._report.changeovers():
            for opens, closes in self._plant.calendar(gap.after.unit).windows(start):
                if opens >= end:
                    break
                paint(gap.after.unit, scale.span(opens, min(closes, end)), _CHANGEOVER)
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
            if paint and paint.of and at and (before := stretches[at - 1][0]) and before.of == paint.of:
                paint = paint._replace(look=paint.look._replace(left=None))
            if paint is None:
                yield _Piece(width)
            elif widest[paint.of] == at and isinstance(paint.of, Run):
                yield self._labelled(paint.of, width, paint.look)
            else:
                yield _Piece(width, _cut(paint.of, width) if isinstance(paint.of, str) else None, paint.look)

    def _labelled(self, run: Run, width: int, look: Look) -> _Piece:
        """A label without room is hidden, as O23 cut to O2 would mislead. It shows when its cell is chosen."""
        short = f"{'! ' if run in self._broken else ''}{run.order or run.product}"
        whole = f"{short} · {run.product if run.order else run.batch or words.number(run.quantity, 1)}"
        label = whole if _cut(whole, width) == whole else _cut(short, width)
        return _Piece(width, label, look) if label else _Piece(width, whole, look._replace(number_format=_HIDDEN))

    def _axis(self, band: range) -> Iterator[list[_Piece]]:
        """The rows above a band: days or months, then hours or days, then periods if the plant has them."""
        scale = self._scale
        moments = [self._plant.date_of(scale.hours(column)) for column in band]
        by_day = scale.minutes * scale.tick < 24 * 60
        upper, lower = ("ddd d mmm yyyy", "hh:mm") if by_day else ("mmm yyyy", "d mmm")
        spans = [list(span) for _, span in groupby(moments, lambda when: when.date() if by_day else when.month)]
        # A date too wide for its cell would show as ####.
        formats = (upper if len(span) >= 16 else "d mmm" if by_day and len(span) >= 6 else _HIDDEN for span in spans)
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
            ("Downtime", _DOWNTIME),
            ("Pale: set-up, waiting", _filled(nth_colour(0), _PALENESS[Activity.WAITING])),
            ("Late", _BAR._replace(bottom=RED, bold=True)),
        ]
        return [*signs, ("! Breaks a rule", _BAR)] if self._broken else signs

    def _write_key(self, title: str, entries: Sequence[tuple[str, Look]]) -> None:
        in_a_row = max(5, min(self._scale.band, self._scale.columns) // _KEY_WIDTH)
        for first in range(0, len(entries), in_a_row):
            pieces = [_Piece(_KEY_WIDTH, *entry) for entry in entries[first : first + in_a_row]]
            self._write_row(_Piece(1, None if first else title, NOTE), pieces)
        self._write_row(_Piece(1), [])

    def _write_row(self, name: _Piece, pieces: Iterable[_Piece]) -> None:
        cells: list[tuple[Cell, Look] | None] = []
        for width, value, look in (name, *pieces):
            if look and width > 1:
                self._grid.merge(len(cells), len(cells) + width - 1)
            # Excel takes a merged cell's lines from each cell in it.
            rest = (None, look) if look and look.bottom == RED else None
            cells += [look and (value, look), *[rest] * (width - 1)]
        self._grid.append(cells)


def _cut(text: str, columns: int) -> str | None:
    room = int(columns * _LETTERS_PER_COLUMN)
    return text if len(text) <= room else f"{text[: room - 1]}…" if room > 4 else None


@lru_cache(maxsize=1024)
def _filled(colour: str, paleness: float) -> Look:
    paper = "#" + bytes(round(part + (255 - part) * paleness) for part in bytes.fromhex(colour[1:])).hex().upper()
    return _BAR._replace(paper=paper, ink=ink_on(paper))
