"""Blocks of cells in the tab-separated form that Excel puts on the clipboard and takes from it."""

import csv
import io
from collections.abc import Iterable, Sequence

from PySide6.QtCore import QItemSelectionRange, Qt
from PySide6.QtWidgets import QApplication, QTableView


def selected_ranges(view: QTableView) -> list[QItemSelectionRange]:
    """Asking for each selected cell would take seconds in a large table."""
    selection = view.selectionModel().selection()
    return [selection.at(index) for index in range(selection.count())]


def copy_selection(view: QTableView) -> None:
    """The selected rows and columns, with headers where the whole table is selected."""
    model, ranges = view.model(), selected_ranges(view)
    rows = sorted({row for part in ranges for row in range(part.top(), part.bottom() + 1)})
    columns = sorted({place for part in ranges for place in range(part.left(), part.right() + 1)})
    block = [[model.index(row, place).data(Qt.ItemDataRole.EditRole) or "" for place in columns] for row in rows]
    if len(rows) == model.rowCount() > 1 and len(columns) == model.columnCount():
        block.insert(0, [model.headerData(place, Qt.Orientation.Horizontal) for place in columns])
    if block:
        QApplication.clipboard().setText(_joined(block))


def pasted_block() -> list[list[str]]:
    text = QApplication.clipboard().text()
    try:
        block = list(csv.reader(io.StringIO(text, newline=""), dialect="excel-tab", strict=True))
    except csv.Error:  # a quotation mark that belongs to the text
        block = [line.split("\t") for line in text.splitlines()]
    return [line or [""] for line in block]


def _joined(block: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, dialect="excel-tab", lineterminator="\n").writerows(block)
    return text.getvalue()
