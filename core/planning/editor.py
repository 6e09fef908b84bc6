"""Changing tables by way of their records, leaving every other row and cell as the planner gave it."""

from collections.abc import Callable, Iterable
from typing import Any

from core.plant import TABLES, Cell, Kind, Plant, Row, Tables
from core.plant.cells import is_blank, is_empty
from core.plant.schema import setting_of


class Editor:
    """Changes to valid tables and the plant built from them. Each table may be revised once, and then added to."""

    def __init__(self, tables: Tables, plant: Plant) -> None:
        self.tables = tables
        self.plant = plant

    def revise(self, table: str, revised: Callable[[Any], Iterable[Any]]) -> None:
        """Put in each record's place the records that `revised` gives for it."""
        rows = [row for row in self.tables.get(table, ()) if not is_empty(row)]
        pairs = zip(rows, getattr(self.plant, table), strict=True)
        self._put(table, [self._row(table, new, row, old) for row, old in pairs for new in revised(old)])

    def keep(self, table: str, wanted: Callable[[Any], bool]) -> None:
        self.revise(table, lambda record: [record] if wanted(record) else [])

    def add(self, table: str, records: Iterable[Any]) -> None:
        self._put(table, [*self.tables.get(table, ()), *(self._row(table, record, {}, None) for record in records)])

    def moment(self, hours: float, is_due: bool = False) -> Cell:
        """A date, which reads better and survives a change of the start, unless it would round the time."""
        date = self.plant.date_of(hours)
        exact = abs(self.plant.hours_of(date) - hours) < 1e-9
        if not exact or is_blank(setting_of(self.tables, "start")):
            return hours
        return self.plant.due_date(hours) if is_due and not date.second else date

    def _put(self, table: str, rows: list[Row]) -> None:
        if rows or table in self.tables:
            self.tables = {**self.tables, table: rows}

    def _row(self, table: str, record: Any, row: Row, old: Any) -> Row:
        if record == old:
            return row
        cells = dict(row)
        for column in TABLES[table].columns_for(self.plant.type):
            value = getattr(record, column.attribute)
            if old is not None and value == getattr(old, column.attribute):
                continue
            if value == column.default:
                cells.pop(column.name, None)
            elif column.kind == Kind.MOMENT:
                cells[column.name] = self.moment(value, column.end_of_day)
            else:
                cells[column.name] = value
        if TABLES[table].keeps_own_columns and (old is None or record.own != old.own):
            cells = {name: cell for name, cell in cells.items() if name in TABLES[table].columns} | dict(record.own)
        return cells
