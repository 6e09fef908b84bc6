"""How each sheet was read, for the import assistant to show and the planner to correct."""

from dataclasses import dataclass
from itertools import islice

from core.sheets.layouts.grids import AXES
from core.sheets.layouts.lists import fields_of
from core.sheets.layouts.outline import Known, Outline
from core.sheets.mapping import ACROSS, Layout
from core.sheets.sheet import Sheet, text_of

_ROWS_SHOWN = 100
_COLUMNS_SHOWN = 100


@dataclass(frozen=True, slots=True)
class ColumnPreview:
    index: int
    header: str
    key: str
    """The column's name in a mapping: its header, or `column C` where that is empty or repeated."""
    field: str | None
    """None where the header means nothing known, and SKIP where the column is left out on purpose."""
    measure: str


@dataclass(frozen=True, slots=True)
class SheetPreview:
    name: str
    rows: tuple[tuple[int, tuple[str, ...]], ...]
    """The first rows that are not empty, as text, each with its number in the sheet."""
    table: str | None = None
    """None if the sheet is not read; then what follows is empty."""
    header_row: int | None = None
    layout: Layout | None = None
    columns: tuple[ColumnPreview, ...] = ()
    values: str | None = None
    unit: str | None = None
    transposed: bool = False
    attribute: str | None = None
    attribute_options: tuple[str, ...] = ()
    field_options: tuple[str, ...] = ()
    layout_options: tuple[Layout, ...] = ()
    value_options: tuple[str, ...] = ()


def preview_of(sheet: Sheet, outline: Outline | None, known: Known) -> SheetPreview:
    top = islice(sheet.rows.items(), _ROWS_SHOWN)
    rows = tuple((number, tuple(map(text_of, cells[:_COLUMNS_SHOWN]))) for number, cells in top)
    if outline is None:
        return SheetPreview(sheet.name, rows)
    axes, is_list = AXES.get(outline.table.name), outline.layout == Layout.LIST
    return SheetPreview(
        sheet.name,
        rows,
        table=outline.table.name,
        header_row=outline.header_row or None,
        layout=outline.layout,
        columns=tuple(ColumnPreview(h.index, h.text, h.key, h.field, h.measure) for h in outline.headings),
        values=outline.values,
        unit=outline.unit,
        transposed=outline.transposed,
        attribute=outline.attribute,
        attribute_options=tuple(known.own_headers) if outline.layout == Layout.MATRIX else (),
        field_options=(*fields_of(outline.table), *(() if is_list else (ACROSS,))),
        layout_options=(Layout.LIST, axes.layout) if axes else (Layout.LIST,),
        value_options=axes.values if axes and not is_list else (),
    )
