"""What a pasted block is: plain cells, cells under headers, or a sheet that needs the import assistant."""

from collections.abc import Sequence

from core.plant import Column, Kind, Table, Tables
from core.plant.names import NameBook
from core.plant.schema import fold
from core.sheets import ImportMapping, Layout, Merge, Source
from core.sheets.headers import Match, column_named
from core.sheets.layouts.grids import AXES
from core.sheets.typing_in import parse_cell
from gui.cell_text import typing_style

Block = Sequence[Sequence[str]]
_SAMPLE = 12


def columns_under(headers: Sequence[str], table: Table, own: Sequence[Column] = ()) -> list[Column] | None:
    """None unless each header names a column of its own, with no unit of measure to convert from."""
    known = {fold(column.title): Match(column, 0) for column in own}
    matches = [known.get(fold(text)) or column_named(table.name, text) for text in headers]
    columns = [match.column for match in matches if match and not match.unit]
    if len(headers) == 1 and columns and fold(headers[0]) != fold(columns[0].name):
        return None  # "Reactor" may head a column, but may as well be the first unit
    return columns if len({column.name for column in columns}) == len(headers) else None


def is_sheet(block: Block, table: Table, tables: Tables) -> bool:
    """Whether it has headers that call for a closer look, or is a matrix or a grid."""
    if len(block) < 2 or len(block[0]) < 2:
        return False
    if any(_is_header(line, table) for line in block[:_SAMPLE]):
        return True
    if table.name not in AXES or _is_record(block[0], table, tables):
        return False
    sheets = Source.of_texts(table.title, block[:_SAMPLE]).read(mapping_for(table), tables).sheets
    return any(sheet.layout in (Layout.MATRIX, Layout.GRID) for sheet in sheets)


def has_unknown_headers(block: Block, columns: Sequence[Column], tables: Tables) -> bool:
    """Whether its first line has words where the next has numbers or dates, and names nothing that the plant has."""
    if len(block) < 2 or len(block[0]) < 2 or any(text.strip()[:1].isdigit() for text in block[0]):
        return False
    book, style, cells = NameBook(tables), typing_style(), list(zip(columns, block[0], block[1], strict=False))
    if any(column.refers and book.resolve(column, top) for column, top, _ in cells):
        return False
    return any(
        top.strip() and isinstance(parse_cell(column, top, style), str) and below.strip()[:1].isdigit()
        for column, top, below in cells
        if column.kind.numeric or column.kind == Kind.MOMENT
    )


def mapping_for(table: Table) -> ImportMapping:
    return ImportMapping(merge=Merge.UPDATE).with_sheet(table.title, table=table.name)


def _is_header(line: Sequence[str], table: Table) -> bool:
    """Names such as "Line" and "Item" pass for headers too, so it takes two different ones, and no number."""
    matches = {match.column.name for text in line if (match := column_named(table.name, text))}
    return len(matches) > 1 and not any(text.strip()[:1].isdigit() for text in line)


def _is_record(line: Sequence[str], table: Table, tables: Tables) -> bool:
    """The top of a matrix or grid has labels of one kind. A record has a product beside other things."""
    book, product = NameBook(tables), table.columns[AXES[table.name].down]
    names = [book.resolve(product, text) is not None for text in line]
    return not all(names[1:]) if table.name == "changeovers" else any(names)
