"""What the commands of the planner's desk share: typed values, listings as text, and saving changed tables."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from core.commands.outputs import output_path
from core.plant import Column, InputError, Kind, Plant, Tables, words
from core.plant.cells import CellError, value_of
from core.plant.names import NameBook
from core.reports import Listing

_MOST_ROWS = 40


def typed_value(column: Column, text: str, plant: Plant, flag: str) -> Any:
    """What a flag's text means as a cell of this column; a moment is in hours. Raises InputError."""
    from core.sheets.typing_in import Style, parse_cell

    try:
        return value_of(column, parse_cell(column, text, Style()), NameBook({}), plant.settings.start)
    except CellError as error:
        raise InputError.because(str(error), flag) from error


def print_listing(listing: Listing, plant: Plant) -> None:
    if not listing.rows:
        print(f"\n{listing.title}: none")
        return
    kinds = [kind for _, kind in listing.columns]
    lines = [[title for title, _ in listing.columns]]
    lines += ([_text(plant, *cell) for cell in zip(kinds, row, strict=True)] for row in listing.rows[:_MOST_ROWS])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{listing.title}")
    for line in lines:
        cells = zip(line, widths, kinds, strict=True)
        print(
            "  ".join(text.rjust(width) if kind.numeric else text.ljust(width) for text, width, kind in cells).rstrip()
        )
    if len(listing.rows) > _MOST_ROWS:
        print(f"and {len(listing.rows) - _MOST_ROWS:,} more")


def _text(plant: Plant, kind: Kind, cell: str | float | None) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    return words.moment(plant, cell) if kind == Kind.MOMENT else words.number(cell, 2)


def add_save_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--save",
        type=output_path(".xlsx"),
        metavar="FILE",
        help="where to write the changed tables, which the new plan belongs with: .xlsx",
    )


def refuse_overwriting(arguments: Namespace, inputs: tuple[str, ...], outputs: tuple[str, ...]) -> None:
    """No output goes over a file that is read, or over another output. Both are given as attributes' names."""
    taken = {path.resolve() for name in inputs if (path := getattr(arguments, name))}
    for name in outputs:
        if path := getattr(arguments, name):
            if path.resolve() in taken:
                raise InputError.because(f"This would be overwritten. Give --{name} another name.", str(path))
            taken.add(path.resolve())


def save_tables(tables: Tables, path: Path | None) -> None:
    if path:
        from core.sheets import write_tables

        write_tables(tables, path)
