"""Recognising a table laid out in two directions: a changeover matrix, or a grid of routes or of demand."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from core.plant import Table
from core.sheets.headers import measures_in, split_unit, words_of
from core.sheets.layouts.body import is_total
from core.sheets.layouts.lists import matched
from core.sheets.layouts.outline import HEADER_SEARCH_ROWS, Heading, Known, Outline, bare_headings
from core.sheets.mapping import ACROSS, PER_PIECE, SKIP, Layout, SheetChoices
from core.sheets.round_trip import SERIALS
from core.sheets.sheet import Raw, Sheet, text_of
from core.sheets.values.dates import is_date
from core.sheets.values.measures import hours_in, is_per_piece, split_ratio

_EACH = re.compile(r"\b(?:times?|seconds|minutes|hours) per (?:piece|part|item|unit)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Axes:
    layout: Layout
    down: str
    across: str
    values: tuple[str, ...]
    """The fields that the cells can fill, the usual one first."""

    def turned(self, transposed: bool) -> "Axes":
        return replace(self, down=self.across, across=self.down) if transposed else self


AXES = {
    "changeovers": Axes(Layout.MATRIX, "from", "to", ("time", "cost")),
    "routes": Axes(
        Layout.GRID, "product", "unit", ("time", "rate", "setup_time", PER_PIECE, "setup_cost", "max_quantity")
    ),
    "orders": Axes(Layout.GRID, "product", "due", ("quantity",)),
}


def recogniser(table: Table, name: str, known: Known) -> Callable[[Raw], bool]:
    """Whether a cell is a label of the axis that fills this field."""
    if name == "due":
        return lambda raw: text_of(raw).casefold() in known.periods or _is_date(raw)
    lists = table.columns[name].refers
    return lambda raw: known.has(lists, raw) or (table.name == "changeovers" and known.is_value(raw))


def _is_date(raw: Raw) -> bool:
    return is_date(raw) or (isinstance(raw, float) and SERIALS[0] <= raw <= SERIALS[1])


def label_of(raw: Raw, is_label: Callable[[Raw], bool]) -> tuple[Raw, str]:
    """A header such as `Mixer 1 (min)` is a label and a unit of measure."""
    if isinstance(raw, str) and not is_label(raw):
        stem, measure = split_unit(raw)
        if is_label(stem):
            return stem, measure
    return raw, ""


def grid_outline(sheet: Sheet, choices: SheetChoices, table: Table, known: Known) -> Outline | None:
    """The header is the first row that has the labels of one axis, above a column with those of the other."""
    if table.name not in AXES:
        return None
    turns = (False, True) if choices.transposed is None else (choices.transposed,)
    top = list(islice(sheet.rows, 2 * HEADER_SEARCH_ROWS))
    for number in [choices.header_row] if choices.header_row else top[:HEADER_SEARCH_ROWS]:
        sample = [sheet.rows[row] for row in top if row > number][:20]
        for transposed in turns:
            axes = AXES[table.name].turned(transposed)
            if headings := _headings(sheet.rows.get(number, []), sample, table, axes, choices, known):
                outline = Outline(sheet, choices, table, axes.layout, number, headings, transposed=transposed)
                texts = [sheet.name, *outline.titles, corner_of(outline)]
                labels = [heading.text for heading in headings if heading.field == ACROSS]
                return replace(
                    outline,
                    values=values_named(outline, texts),
                    unit=unit_named(outline, texts, known),
                    attribute=known.attribute_in(outline, labels, texts),
                )
    return None


def _headings(
    cells: list[Raw], sample: list[list[Raw]], table: Table, axes: Axes, choices: SheetChoices, known: Known
) -> tuple[Heading, ...]:
    is_down, is_across = recogniser(table, axes.down, known), recogniser(table, axes.across, known)
    headings = [matched(heading, table, choices) for heading in bare_headings([text_of(cell) for cell in cells])]
    columns = [heading.cells_in(sample) for heading in headings]
    side = _side(headings, columns, is_down, axes)
    is_told = choices.header_row and choices.layout
    # A row with a product in the corner is a record of a list, though a date in it would pass for a label.
    if side is None or (not is_told and side.field != axes.down and is_down(cells[side.index])):
        return ()
    labels = 0
    for heading, cell, column in zip(list(headings), cells, columns, strict=True):
        field = heading.field if heading.field not in (axes.down, axes.across) else None
        if heading is side:
            field = axes.down
        elif heading.index > side.index and heading.doubt >= 0 and cell is not None:
            has_figures = any(text_of(value)[:1].isdigit() for value in column)
            if is_across(label_of(cell, is_across)[0]):
                field, labels = ACROSS, labels + 1
            elif is_total(cell):
                field = SKIP
            elif heading.field is None and has_figures:  # a misspelt name must be reported, not passed over
                field = ACROSS
        headings[heading.index] = replace(heading, field=field, guess=None)
    across = sum(heading.field == ACROSS for heading in headings)
    return tuple(headings) if across and (is_told or 2 * labels >= across) else ()


def _side(
    headings: list[Heading], columns: list[list[Raw]], is_down: Callable[[Raw], bool], axes: Axes
) -> Heading | None:
    """The column with the rows' labels."""
    named = [heading for heading in headings if heading.field == axes.down]
    if told := [heading for heading in named if heading.doubt < 0]:
        return told[0]
    for heading, column in zip(headings[:10], columns, strict=False):
        is_other = heading.field in (SKIP, "step") or (heading.field == "unit" and axes.layout == Layout.MATRIX)
        if column and not is_other and 3 * sum(map(is_down, column)) >= len(column):
            return heading
    return next(iter(named), None)


def corner_of(outline: Outline) -> str:
    """The text in the header row before the labels."""
    first = min(heading.index for heading in outline.headings if heading.field == ACROSS)
    others = ("unit", "step") if outline.layout == Layout.MATRIX else ("step",)
    return " ".join(heading.text for heading in outline.headings[:first] if heading.field not in others).strip()


def values_named(outline: Outline, texts: list[str]) -> str:
    """What the cells hold, going by the texts around them. The text nearest to the cells comes last, and holds."""
    fields = AXES[outline.table.name].values
    if outline.choices.values in (*outline.table.columns, PER_PIECE):
        return outline.choices.values
    for text in reversed(texts):
        words = {word.removesuffix("s") for word in words_of(text.replace("et-up", "etup"))}
        per_time = any(hours_in(split_ratio(measure)[1]) for measure in measures_in(text))
        signs = {
            PER_PIECE: any(map(is_per_piece, measures_in(text))) or bool(_EACH.search(text)),
            "setup_cost": {"setup", "cost"} <= words,
            "setup_time": "setup" in words,
            "rate": bool(words & {"rate", "speed", "throughput"}) or per_time,
            "cost": bool(words & {"cost", "eur", "usd", "gbp"} or set(text) & set("$€£")) and "time" not in words,
            "time": bool(words & {"time", "duration", "hour", "minute"}),
        }
        if found := next((name for name, sign in signs.items() if sign and name in fields), None):
            return found
    return fields[0]


def unit_named(outline: Outline, texts: list[str], known: Known) -> str | None:
    """The unit or stage that a matrix is for, where its sheet's name, a title or its corner says so."""
    if outline.layout != Layout.MATRIX or "unit" in outline.fields:
        return None
    if outline.choices.unit is not None:
        return outline.choices.unit or None
    names = sorted(known.all(outline.table.columns["unit"].refers), key=len, reverse=True)
    for text in reversed(texts):
        spaced = f" {' '.join(words_of(text))} "
        for name in names:
            words = " ".join(words_of(name))
            # A name such as "A" or "1" is too easily met by chance, unless it ends the text.
            if words and (f" {words} " in spaced if len(name) > 1 else spaced.endswith(f" {words} ")):
                return name
    return None
