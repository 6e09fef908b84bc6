"""Columns told by what they hold, where their headers say nothing or could mean two things."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from statistics import median

from core.plant import Kind, Table
from core.sheets.headers import squeezed, words_of
from core.sheets.layouts.outline import BY_CONTENTS, Guess, Heading, Known
from core.sheets.mapping import BASE_QUANTITY, OWN, PER_PIECE, SKIP
from core.sheets.sheet import Raw, text_of
from core.sheets.typing_in import read_flag
from core.sheets.values.dates import is_date, split_range
from core.sheets.values.durations import read_duration
from core.sheets.values.measures import hours_in
from core.sheets.values.numbers import read_number
from core.sheets.vocabulary import CYCLE_WORDS, NOT_DUE_WORDS

_UNDER_A_MINUTE = 59 / 3600
_SURELY_PER_PIECE = 5 / 60
_SURELY_PER_RUN = 0.5
"""A cycle time between these two, in hours, could be either."""


def by_contents(headings: list[Heading], table: Table, sample: list[list[Raw]], known: Known) -> list[Heading]:
    columns = _Columns(headings, table, sample, known)
    columns.find_names()
    if table.name == "orders":
        columns.find_quantity()
        columns.find_due_date()
    elif table.name == "downtime":
        columns.find_days()
    elif table.name == "routes":
        columns.judge_cycle_time()
    return columns.headings


class _Columns:
    def __init__(self, headings: list[Heading], table: Table, sample: list[list[Raw]], known: Known) -> None:
        self.headings = list(headings)
        self._table, self._sample, self._known = table, sample, known
        self._unread = (OWN, "Keep it as a column of my own") if table.keeps_own_columns else (SKIP, "Leave it out")

    def find_names(self) -> None:
        """A column of known products is the product, and goes before one that only has a likely header."""
        for name, column in self._table.columns.items():
            named = self._of(name)
            if not (column.required and column.refers) or any(heading.doubt < 0 for heading in named):
                continue
            is_name = self._recogniser(name)
            if fitting := [heading for heading in named if self._holds(heading, is_name)]:
                self._release([heading for heading in named if heading not in fitting and self._cells(heading)])
            elif all(heading.doubt > 1 for heading in named) and (found := self._free(is_name)):
                self._release(named)
                self._take(found[0], name, f"holds names that the plant has, so it is read as the {name}.")

    def find_quantity(self) -> None:
        numbers = self._free(lambda raw: _number(raw) is not None)
        if len(numbers) == 1 and self._of("product") and not self._of("quantity"):
            self._take(numbers[0], "quantity", "is the only column of numbers. Is it the quantity?", sure=False)

    def find_due_date(self) -> None:
        if self._of("due"):
            return
        dated = [h for h in self._free(is_date) if not any(word in squeezed(h.text) for word in NOT_DUE_WORDS)]
        for heading in dated:
            if len(dated) == 1:
                self._take(heading, "due", "is the only column that could be the due date, and is read as that.")
            else:
                options = (("due", "Read it as the due date"), self._unread)
                guess = Guess(f"{heading.title} holds dates, but is not read as the due date.", options, OWN)
                self.headings[heading.index] = replace(heading, guess=guess)

    def find_days(self) -> None:
        """A list of holidays has a date in each row, or a first and a last."""
        if not self._of("start") and len(dated := self._free(lambda raw: is_date(raw) or bool(split_range(raw)))) in (
            1,
            2,
        ):
            for heading, name in zip(dated, ("start", "end"), strict=False):
                if not self._of(name):
                    self.headings[heading.index] = replace(heading, field=name, doubt=BY_CONTENTS)
        if not self._of("start") and (reasons := [h for h in self._of("reason") if self._holds(h, is_date)]):
            self.headings[reasons[0].index] = replace(reasons[0], field="start", doubt=BY_CONTENTS)

    def judge_cycle_time(self) -> None:
        """It is the time of a piece on a press, and that of a whole batch in a kettle. No run takes seconds."""
        cycles = [heading for heading in self._of("time") if heading.doubt >= 0 and "/" not in heading.measure]
        has_rates = any(self._cells(heading) for heading in (*self._of("rate"), *self._of(PER_PIECE)))
        for heading in () if has_rates or self._of(BASE_QUANTITY) else cycles:
            times = [hours for cell in self._cells(heading) if (hours := _hours(cell, heading.measure))]
            usual = median(times) if times else inf
            is_seconds = max(hours_in(heading.measure) or 1, usual) <= _UNDER_A_MINUTE
            if usual == inf or not (is_seconds or CYCLE_WORDS.intersection(words_of(heading.text))):
                continue
            assumed = PER_PIECE if usual < _SURELY_PER_PIECE else "time" if usual >= _SURELY_PER_RUN else None
            meanings = {PER_PIECE: "The time of each piece", "time": "The time of a whole run"}
            text = f"{heading.title} could be the time of each piece, or of a whole run."
            if assumed:
                text += f" It is read as {meanings[assumed].lower()}."
            guess = Guess(text, tuple(meanings.items()), assumed, 'Head it "Time per piece" or "Time per run".')
            self.headings[heading.index] = replace(heading, field=assumed or "time", guess=guess)

    def _recogniser(self, name: str) -> Callable[[Raw], bool]:
        lists, known = self._table.columns[name].refers, self._known
        if self._table.name != "changeovers":
            return lambda raw: known.has(lists, raw)
        return lambda raw: known.has(lists, raw) or (known.is_value(raw) and read_flag(text_of(raw)) is None)

    def _of(self, field: str) -> list[Heading]:
        return [heading for heading in self.headings if heading.field == field]

    def _cells(self, heading: Heading) -> list[Raw]:
        return heading.cells_in(self._sample)

    def _holds(self, heading: Heading, fits: Callable[[Raw], bool]) -> bool:
        """Most cells must fit: a few may be slips, totals or notes."""
        cells = self._cells(heading)
        return 3 * sum(map(fits, cells)) > 2 * len(cells)

    def _free(self, fits: Callable[[Raw], bool]) -> list[Heading]:
        return [heading for heading in self.headings if heading.field is None and self._holds(heading, fits)]

    def _release(self, headings: list[Heading]) -> None:
        for heading in headings:
            self.headings[heading.index] = replace(heading, field=None, guess=None)

    def _take(self, heading: Heading, field: str, why: str, sure: bool = True) -> None:
        options = ((field, f"Read it as the {field}"), self._unread)
        guess = Guess(
            f"{heading.title} {why}", options, field if sure else None, f'If not, head the right column "{field}".'
        )
        measure = heading.measure if self._table.columns[field].kind != Kind.NAME else ""
        self.headings[heading.index] = replace(heading, field=field, measure=measure, doubt=BY_CONTENTS, guess=guess)


def _number(raw: Raw) -> float | None:
    if isinstance(raw, str):
        return next((number for mark in ".," if (number := read_number(raw, mark)) is not None), None)
    return raw if isinstance(raw, float) else None


def _hours(raw: Raw, measure: str) -> float | None:
    number = _number(raw)
    return read_duration(text_of(raw), ".") if number is None else number * float(hours_in(measure) or 1)
