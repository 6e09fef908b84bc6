"""Deciding, column by column, on the decimal mark and on whether the day or the month comes first."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from core.plant import Kind
from core.sheets.findings import Findings
from core.sheets.layouts.outline import Extract, Series
from core.sheets.mapping import ImportMapping, Question
from core.sheets.values.dates import possible_orders, read_date
from core.sheets.values.numbers import possible_marks

_DATED = (Kind.MOMENT, Kind.DATE)


@dataclass(frozen=True, slots=True)
class Convention:
    """None where a column does not keep to one way. Then each cell is read in the only way that it can be, if any."""

    decimal: str | None
    day_first: bool | None


class Conventions:
    def __init__(self, extracts: list[Extract], mapping: ImportMapping, findings: Findings) -> None:
        self._mapping, self._findings = mapping, findings
        self._marks = {id(series): _marks(series) for extract in extracts for series in extract.series}
        self._all_marks = self._sure_marks(series for extract in extracts for series in extract.series)

    def of(self, series: Series, extract: Extract) -> Convention:
        choices = extract.outline.choices.column(series.key)
        decimal = choices.decimal or self._decimal(series, extract)
        day_first = self._day_first(series, extract) if choices.day_first is None else choices.day_first
        return Convention(decimal, day_first)

    def _sure_marks(self, many: Iterable[Series]) -> set[str]:
        return {marks for series in many for marks in self._marks[id(series)] if len(marks) == 1}

    def _decimal(self, series: Series, extract: Extract) -> str | None:
        """The column's own cells decide; then the planner, the sheet's other columns, and the rest of the input."""
        examples, own = self._marks[id(series)], self._sure_marks([series])
        if len(own) == 1:
            return own.pop()
        if ".," not in examples:
            if own:
                place = extract.origins[examples[","][0]].place(series.field)
                self._findings.warn(place, f'"{series.key}" has both commas and points as decimal marks. Each is read.')
            return None
        index, text = examples[".,"]
        nearby = self._sure_marks(extract.series)
        if not own and (self._mapping.decimal or len(nearby) == 1):
            return self._mapping.decimal or nearby.pop()
        # A file whose cells are parted by commas comes from where the decimal mark is a point.
        signs = self._all_marks | ({"."} if extract.outline.sheet.delimiter == "," else set())
        assumed = next(iter(signs)) if len(signs) == 1 else None
        if assumed == "." and extract.outline.sheet.delimiter == "," and not self._has_doubtful_comma(series):
            return assumed
        mark = "," if "," in text else "."
        readings = {mark: f"{text.replace(mark, '.')} (a decimal)", ",."[mark == ","]: text.replace(mark, "")}
        doubt = f'"{text}" could be {" or ".join(readings.values())}.'
        if assumed:
            doubt += f" It is read as {readings[assumed]}."
        options = tuple(readings.items())
        self._ask(series, extract, index, "decimal", doubt, options, assumed, "" if assumed else _NUMBER_REMEDY)
        return assumed

    def _has_doubtful_comma(self, series: Series) -> bool:
        return any(isinstance(raw, str) and "," in raw for raw in series.raws.values())

    def _day_first(self, series: Series, extract: Extract) -> bool | None:
        if series.column.kind not in _DATED:
            return None
        examples: dict[tuple[bool, ...], tuple[int, str]] = {}
        for text, index in _texts(series).items():
            examples.setdefault(possible_orders(text), (index, text))
        sure = [orders[0] for orders in examples if len(orders) == 1]
        if len(sure) == 2:
            (_, one), (index, other) = examples[True,], examples[False,]
            message = f'"{one}" has the day first and "{other}" the month. Write the dates of a column in one way.'
            self._findings.refuse(extract.origins[index].place(series.field), message)
            return None
        if (True, False) not in examples:
            self._warn_of_swapped_dates(series, extract, examples[sure[0],] if sure else None)
            return None
        index, text = examples[True, False]
        told = [*sure, self._mapping.day_first, _order_in_header(series.measure), "." in text[:3] or None]
        if (day_first := next((order for order in told if order is not None), None)) is not None:
            return day_first
        options = tuple((order, _spelt(read_date(text, order))) for order in (True, False))
        doubt = f'"{text}" could be {options[0][1]} or {options[1][1]}, and no date in its column tells which.'
        self._ask(series, extract, index, "day_first", doubt, options, None, _DATE_REMEDY)
        return None

    def _warn_of_swapped_dates(self, series: Series, extract: Extract, text: tuple[int, str] | None) -> None:
        """Excel, opening another country's dates, swaps the day and month where it can and leaves the rest as text."""
        dates = {index: raw for index, raw in series.raws.items() if isinstance(raw, date)}
        swappable = [index for index, moment in dates.items() if moment.day != moment.month]
        if text and swappable and all(moment.day <= 12 for moment in dates.values()):
            message = (
                f'This cell is the date {_spelt(dates[swappable[0]])}, while others such as "{text[1]}" are text. '
                "Excel may have swapped its day and month. Check it, or import the original file."
            )
            self._findings.warn(extract.origins[swappable[0]].place(series.field), message)

    def _ask(
        self,
        series: Series,
        extract: Extract,
        index: int,
        topic: str,
        text: str,
        options: tuple[tuple[Any, str], ...],
        assumed: Any,
        remedy: str,
    ) -> None:
        question = Question(extract.outline.sheet.name, series.key, topic, text, options, assumed)
        self._findings.ask(extract.origins[index].place(series.field), question, remedy)


_NUMBER_REMEDY = "Say which decimal mark the file uses, or write the number without a mark for thousands."
_DATE_REMEDY = "Say whether the day or the month comes first, or write the dates as 2027-12-31."


def _texts(series: Series) -> dict[str, int]:
    """Each different text, with the first row that has it."""
    texts: dict[str, int] = {}
    for index, raw in series.raws.items():
        if isinstance(raw, str):
            texts.setdefault(raw, index)
    return texts


def _marks(series: Series) -> dict[str, tuple[int, str]]:
    """The first cell for each set of decimal marks that a cell allows."""
    kind = series.column.kind
    examples: dict[str, tuple[int, str]] = {}
    for text, index in _texts(series).items() if kind.numeric or kind in _DATED else ():
        marks = possible_marks(text)
        if marks and marks not in examples and not (kind in _DATED and read_date(text, True)):
            examples[marks] = index, text
    return examples


def _order_in_header(form: str) -> bool | None:
    """From a header such as `Due (dd/mm/yyyy)`."""
    return {"dd": True, "mm": False}.get(form[:2].casefold()) if "y" in form.casefold() else None


def _spelt(moment: date | None) -> str:
    return f"{moment.day} {moment:%B %Y}" if moment else ""
