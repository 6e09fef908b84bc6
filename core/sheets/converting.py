"""From the cells of a sheet to the cells of a table: numbers in the plant's units, real dates and clean names."""

import re
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from core.plant import Cell, Kind
from core.plant.words import duration
from core.sheets.conventions import Convention
from core.sheets.findings import Findings
from core.sheets.layouts.outline import Extract, Series
from core.sheets.mapping import Question
from core.sheets.round_trip import SERIALS
from core.sheets.scales import Scales
from core.sheets.sheet import Fault, Percentage, Raw, text_of
from core.sheets.typing_in import Style, parse_cell
from core.sheets.values.dates import from_serial, possible_orders, read_date
from core.sheets.values.durations import read_clock
from core.sheets.values.measures import hours_in, is_measure, plain_unit, split_ratio
from core.sheets.values.numbers import possible_marks, read_number

DATES = "dates"
"""As the measure of a column of moments: its bare numbers are a spreadsheet's serial numbers."""

_ROUNDED_CODE = re.compile(r"\d[.,]\d+E\+\d\d")
_WITH_MEASURE = re.compile(r"([-\d.,'’\s]+)([^\W\d].{0,20})")
_MONTH = timedelta(days=31)
_TIMES = ("hours", "minutes", "days")
_PER_TIME = ("per hour", "per minute", "per day")
_HOUR = timedelta(hours=1)


class _UnreadError(Exception):
    """The cell stays text. Without a message, its column's problem has been reported."""


class _Amount(float):
    """A number that has yet to be brought into the plant's units, with the unit that its own cell gave."""

    __slots__ = ("measure",)
    measure: str

    def __new__(cls, number: float, measure: str = "") -> "_Amount":
        amount = super().__new__(cls, number)
        amount.measure = plain_unit(measure) if measure else ""
        return amount


class SeriesReader:
    """Reads one series. A bare number needs its column's unit; other cells say what they are themselves."""

    def __init__(
        self, series: Series, extract: Extract, convention: Convention, scales: Scales, findings: Findings, start: Cell
    ) -> None:
        self._series, self._extract, self._convention = series, extract, convention
        self._scales, self._findings, self._start = scales, findings, start
        self._column, self._sheet = series.column, extract.outline.sheet
        self._choices = extract.outline.choices.column(series.key)
        self._measure = plain_unit(series.measure if self._choices.measure is None else self._choices.measure)
        self._factors: dict[str, Fraction | None] = {}

    def cells(self) -> dict[int, Cell]:
        cells: dict[int, Cell] = {}
        read: dict[str, Cell] = {}
        for index, raw in self._series.raws.items():
            try:
                if not isinstance(raw, str):
                    cells[index] = self._from_value(raw)
                elif (cell := read.get(raw)) is not None:
                    cells[index] = cell
                else:
                    cells[index] = read[raw] = self._from_text(raw)
            except _UnreadError as error:
                self._leave(cells, index, str(error))
        numbers = {index: cell for index, cell in cells.items() if isinstance(cell, _Amount)}
        if self._column.kind in (Kind.MOMENT, Kind.DATE):
            self._read_serials(cells, numbers)
        self._scale(cells, numbers)
        if self._column.end_of_day:
            self._read_midnights(cells)
        return {index: cell for index, cell in cells.items() if cell is not None}

    def _from_value(self, raw: Raw) -> Cell:
        kind = self._column.kind
        if isinstance(raw, Fault):
            raise _UnreadError(raw.complaint)
        if kind in (Kind.NAME, Kind.TEXT, Kind.CHOICE) or (kind == Kind.FLAG and not isinstance(raw, bool)):
            return parse_cell(self._column, text_of(raw), Style())
        if kind == Kind.DURATION and isinstance(raw, datetime) and raw - self._sheet.epoch < _MONTH:
            raw = raw - self._sheet.epoch  # 26:00 in a cell that shows it as 1 January 1900, 2:00
        if isinstance(raw, timedelta):
            if kind in (Kind.MOMENT, Kind.DATE) and SERIALS[0] <= raw.days <= SERIALS[1]:
                return self._sheet.epoch + raw
            self._check_clock(text_of(raw))
            return raw / _HOUR if kind in (Kind.DURATION, Kind.MOMENT) else text_of(raw)
        if isinstance(raw, Percentage):
            return float(raw)
        return _Amount(raw) if isinstance(raw, float) else raw

    def _from_text(self, text: str) -> Cell:
        column = self._column
        if column.kind == Kind.NAME and self._sheet.delimiter and _ROUNDED_CODE.fullmatch(text):
            raise _UnreadError(f'"{text}" is a long code that Excel has rounded. Export it again, as text.')
        if column.kind in (Kind.NAME, Kind.TEXT, Kind.CHOICE, Kind.FLAG):
            return parse_cell(column, text, Style())
        style = self._style(text)
        if (number := read_number(text, style.decimal)) is not None:
            return _Amount(number)
        if read_clock(text) is not None:
            self._check_clock(text)
            if text.count(":") == 1 and (hours_in(self._measure) or 1) < 1:
                raise _UnreadError(
                    f'"{text}" could be hours and minutes, or minutes and seconds. Write it as a number.'
                )
        cell = parse_cell(column, text, style)
        if column.kind == Kind.MONEY and isinstance(cell, float):
            return _Amount(cell)
        if isinstance(cell, str) and (found := _WITH_MEASURE.fullmatch(text)) and is_measure(found[2]):
            number = read_number(found[1], style.decimal)
            if number is not None and (column.kind == Kind.QUANTITY or column.name == "rate"):
                return _Amount(number, found[2])
        return cell

    def _style(self, text: str) -> Style:
        decimal, day_first = self._convention.decimal, self._convention.day_first
        is_dated = self._column.kind in (Kind.MOMENT, Kind.DATE)
        orders = possible_orders(text) if is_dated and day_first is None else ()
        marks = possible_marks(text) if decimal is None else ""
        if len(orders) > 1 or (len(marks) > 1 and not (is_dated and read_date(text, True))):
            raise _UnreadError
        return Style(decimal or marks[:1] or ".", orders[0] if orders else day_first is not False)

    def _check_clock(self, text: str) -> None:
        if self._column.kind == Kind.MOMENT and isinstance(self._start, datetime) and self._start.time() != time():
            raise _UnreadError(
                f'"{text}" could be a time of day, or hours from the start at {self._start:%H:%M}. '
                "Write it with its date, or as a number of hours."
            )

    def _read_serials(self, cells: dict[int, Cell], numbers: dict[int, _Amount]) -> None:
        """Takes the numbers that are dates out of `numbers`."""
        for index, number in list(numbers.items()):
            if number > 19_000_000 and number.is_integer() and (day := read_date(str(int(number)), True)):
                cells[index] = day
                del numbers[index]
        if hours_in(self._measure):
            return
        is_told = self._measure == DATES
        low, high = (1, 100_000) if is_told else SERIALS
        serials = {index: number for index, number in numbers.items() if low <= number <= high}
        if not serials:
            return
        has_times = not all(number.is_integer() for number in serials.values())
        for index, number in serials.items():
            moment = from_serial(number, self._sheet.epoch)
            cells[index] = moment if has_times else moment.date()
            del numbers[index]
        if not is_told and self._column.kind == Kind.MOMENT:
            index, number = next(iter(serials.items()))
            text = (
                f"{number:g} could be hours from the start, or the date {text_of(cells[index])} as Excel counts days."
            )
            assumed = None if any(numbers.values()) else DATES
            options = ((DATES, "The numbers are dates"), ("h", "The numbers are hours from the start"))
            remedy = "It is read as a date." if assumed else "Format the dates as dates, or put (h) in the header."
            self._ask(index, Question(self._sheet.name, self._series.key, "measure", text, options, assumed), remedy)

    def _scale(self, cells: dict[int, Cell], numbers: dict[int, _Amount]) -> None:
        by_row = self._series.row_measures if self._choices.measure is None else {}
        measures = {index: number.measure or by_row.get(index) or self._measure for index, number in numbers.items()}
        has_no_yardstick = "" in measures.values() and not self._scales.quantity_unit
        for index, number in numbers.items():
            if number.measure and has_no_yardstick:
                message = 'Other numbers in this column have no unit. Give it in the header, or as "quantity_unit".'
                self._leave(cells, index, message)
            elif number.measure and self._scales.factor(self._column, number.measure, self._place(index)) is None:
                self._leave(cells, index, f'The {self._column.name} cannot be given in "{number.measure}".')
            elif (factor := self._factor(measures[index], index)) is None:
                self._leave(cells, index, "")
            else:
                cells[index] = number * factor.numerator / factor.denominator
        if self._column.kind == Kind.DURATION and not self._measure:
            self._warn_of_day_fractions(numbers)
        elif self._column.kind == Kind.DURATION and (hours_in(self._measure) or 1) < 1:
            self._warn_of_hours_under_minutes()

    def _factor(self, measure: str, index: int) -> Fraction | None:
        if measure not in self._factors:
            self._factors[measure] = self._scales.factor(self._column, measure, self._place(index))
            if self._factors[measure] is None:
                is_ratio = self._column.kind in (Kind.NUMBER, Kind.MONEY)
                top = split_ratio(measure)[0]
                amount = top if is_measure(top) and not hours_in(top) else ""
                forms = [f"{amount} {form}".strip() for form in _PER_TIME] if is_ratio else _TIMES
                options = tuple((form, form) for form in forms)
                text = f'A number in "{measure}" cannot be read as the {self._column.name}. {self._column.help}'
                remedy = f"Give the numbers {'per hour' if is_ratio else 'in hours'}, and say so in the header."
                self._ask(index, Question(self._sheet.name, self._series.key, "measure", text, options), remedy)
        return self._factors[measure]

    def _warn_of_day_fractions(self, numbers: dict[int, _Amount]) -> None:
        """A time cell that has lost its format shows 0:20 as 0.0138888."""
        odd = [index for index, n in numbers.items() if round(n, 4) != n and abs(n * 60 - round(n * 60)) > 1e-3]
        if odd and all(n < 2 and abs(n * 1440 - round(n * 1440)) < 1e-3 for n in numbers.values()):
            number = numbers[odd[0]]
            text = (
                f"{number:g} is read as hours, but looks like the time {text_of(timedelta(number))} without its format."
            )
            options = (("h", "The numbers are hours"), ("d", "The numbers are parts of a day"))
            self._ask(odd[0], Question(self._sheet.name, self._series.key, "measure", text, options, "h"), "")

    def _warn_of_hours_under_minutes(self) -> None:
        """Excel takes a typed 20:00 for twenty hours, whatever the header says."""
        for index, raw in self._series.raws.items():
            if isinstance(raw, timedelta) and raw >= _HOUR:
                message = f"This time cell is read as {duration(raw / _HOUR)}, though the header says {self._measure}."
                self._findings.warn(self._place(index), message)
                return

    def _read_midnights(self, cells: dict[int, Cell]) -> None:
        """Many systems write every date with 00:00, where a date alone would mean the end of that day."""
        midnights = {i: cell for i, cell in cells.items() if isinstance(cell, datetime) and cell.time() == time()}
        if self._choices.midnight_ends_day:
            cells.update({index: cell.date() for index, cell in midnights.items()})
        elif self._choices.midnight_ends_day is None and 0 < len(midnights) == sum(
            isinstance(c, date) for c in cells.values()
        ):
            text = "Every due date has the time 00:00, so each order is due at the very start of its day."
            options = ((False, "Due at the start of the day"), (True, "Due at the end of the day"))
            question = Question(self._sheet.name, self._series.key, "midnight_ends_day", text, options, False)
            self._ask(next(iter(midnights)), question, "A date without a time means the end of the day.")

    def _leave(self, cells: dict[int, Cell], index: int, message: str) -> None:
        cells[index] = text_of(self._series.raws[index])
        if message and self._place(index) not in self._findings.explained:
            self._findings.refuse(self._place(index), message)
        self._findings.explained.add(self._place(index))

    def _ask(self, index: int, question: Question, remedy: str) -> None:
        self._findings.ask(self._place(index), question, remedy)

    def _place(self, index: int) -> str:
        return self._extract.origins[index].place(self._series.field)
