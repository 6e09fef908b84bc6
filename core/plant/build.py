"""From tables to a plant, or to the list of everything that is wrong with them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from importlib import import_module
from typing import Any

from core.plant.cells import CellError, is_blank, is_empty, value_of
from core.plant.columns import Column, Names
from core.plant.consistency import Draft, common_problems
from core.plant.cost_checks import cost_problems
from core.plant.floor_checks import floor_problems
from core.plant.names import NameBook, did_you_mean, is_slip
from core.plant.plant import Plant
from core.plant.problems import InputError, Problem
from core.plant.schema import (
    SETTINGS,
    TABLES,
    Row,
    Table,
    Tables,
    fold,
    plant_type_of,
    setting_named,
    setting_of,
    spell,
)
from core.plant.settings import DEFAULT_OBJECTIVES, Objective, Settings
from core.plant.size import size_problems

_REFUSED = object()


@dataclass(frozen=True, slots=True)
class Inspection:
    """The plant that some tables describe, and all that is wrong with them."""

    plant: Plant | None
    """None if any problem is more than a warning."""
    problems: tuple[Problem, ...]


def build_plant(tables: Tables) -> Plant:
    """The plant that the tables describe. Raises InputError with every problem; `inspect_tables` gives warnings too."""
    inspection = inspect_tables(tables)
    if inspection.plant is None:
        raise InputError(inspection.problems)
    return inspection.plant


def inspect_tables(tables: Tables) -> Inspection:
    """Check every cell, every row and how the rows fit together."""
    reader = _Reader(tables)
    settings = reader.settings()
    numbered = {name: dict(reader.records(table)) for name, table in TABLES.items() if name != "settings"}
    plant = Plant(settings, **{name: tuple(rows.values()) for name, rows in numbered.items()})
    damaged = {problem.table for problem in reader.problems if problem.table and not problem.warning}
    draft = Draft(plant, numbered, frozenset(damaged), reader.setting_rows)
    own_problems = import_module(f"core.plant.types.{plant.type}").problems
    problems = (
        *reader.problems,
        *common_problems(draft),
        *floor_problems(draft),
        *cost_problems(draft),
        *own_problems(draft),
    )
    if all(problem.warning for problem in problems):
        problems += tuple(size_problems(draft))
    return Inspection(plant if all(problem.warning for problem in problems) else None, problems)


class _Reader:
    """Turns rows into records. A row with a bad cell gives problems and no record."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.type = plant_type_of(tables)
        self.names = NameBook(tables)
        self.start: datetime | None = None
        self.problems = [
            Problem(f'"{name}" is not a table.{did_you_mean(name, TABLES)}') for name in tables if name not in TABLES
        ]
        self.setting_rows: dict[str, int] = {}
        self._warned: set[tuple[str, str]] = set()
        self._may_pause = False
        self._has_priorities = not all(map(is_empty, tables.get("priorities", ())))

    def settings(self) -> Settings:
        table = TABLES["settings"]
        values: dict[str, Any] = {"objective": DEFAULT_OBJECTIVES.get(self.type, Objective.MAKESPAN)}
        rows = list(self._distinct_rows(table))
        # Other settings may be dates, which count from the start.
        for index, row in sorted(rows, key=lambda item: setting_named(item[1].get("setting")) is not SETTINGS["start"]):
            name = self._value(table, index, "setting", table.columns["setting"], row)
            if name is not _REFUSED and not is_blank(row.get("value")):
                value = self._value(table, index, "value", SETTINGS[name], row)
                if value is not _REFUSED:
                    values[name], self.setting_rows[name] = value, index
                    self.start = values.get("start")
        today = datetime.combine(date.today(), time())
        if self.start is None and not is_blank(setting_of(self.tables, "start")):
            self.start = today  # the bad start is reported once, not again at every date
        self._may_pause = values.get("may_pause", False)
        return Settings(**{"start": today, **values})

    def records(self, table: Table) -> Iterator[tuple[int, Any]]:
        rows = list(self._distinct_rows(table))
        if self.type not in table.types:
            if rows:
                self._warn(table.name, None, None, f"This table has no meaning in a {self.type} plant and is not used.")
            return
        all_done = table.name == "orders" and self.tables.get("closed")
        if table.required and not rows and not all_done:
            self.problems.append(Problem(f"The plant has no {table.name} yet. Add at least one row.", table.name))
        required = [name for name, column in table.columns.items() if column.required]
        for index, row in rows:
            filled = [name for name, cell in row.items() if name in table.columns and not is_blank(cell)]
            values = {
                table.columns[name].attribute: self._value(table, index, name, self._column(table, row, name), row)
                for name in (*filled, *(name for name in required if name not in filled))
            }
            if table.name == "routes" and self._may_pause and not values.get("holds"):
                values.setdefault("may_pause", True)
            if table.keeps_own_columns:
                own = (name for name, cell in row.items() if name not in table.columns and not is_blank(cell))
                values["own"] = {name: spell(row[name]) for name in own}
            if _REFUSED not in values.values():
                yield index, table.record(**values)

    def _column(self, table: Table, row: Row, name: str) -> Column:
        column = table.column_at(row, name)
        # Without a table of priorities there is nothing to hold an order's priority against.
        return replace(column, refers=()) if Names.PRIORITY in column.refers and not self._has_priorities else column

    def _is_own_column(self, table: Table, name: str) -> bool:
        """A header that is nearly a column's is a slip, unless a changeover names it."""
        if not table.keeps_own_columns:
            return False
        attributes = {fold(row.get("attribute")) for row in self.tables.get("changeovers", ())}
        return fold(name) in attributes or not is_slip(name, table)

    def _distinct_rows(self, table: Table) -> Iterator[tuple[int, Row]]:
        """The rows that are not empty, reporting unknown columns and repeated keys."""
        rows: Sequence[Row] = self.tables.get(table.name, ())
        for name in sorted({name for row in rows for name in row} - table.columns.keys()):
            if not self._is_own_column(table, name):
                self.problems.append(
                    Problem(f'"{name}" is not a column.{did_you_mean(name, table.columns)}', table.name)
                )
        seen: set[tuple[object, ...]] = set()
        for index, row in enumerate(rows):
            if is_empty(row):
                continue
            if table.key and any(key := table.key_of(row)):
                if key in seen:
                    filled = (name for name in (*table.key, *table.narrowed_by) if not is_blank(row.get(name)))
                    same = ", ".join(f'{name} "{spell(row[name])}"' for name in filled)
                    message = f"An earlier row also has {same}. Remove or rename one of them."
                    self.problems.append(Problem(message, table.name, index, table.key[-1]))
                seen.add(key)
            yield index, row

    def _value(self, table: Table, index: int, name: str, column: Column, row: Row) -> Any:
        cell = row.get(name)
        try:
            if is_blank(cell):
                raise CellError(f"{column.title} is missing. {column.help}")
            value = value_of(column, cell, self.names, self.start)
        except CellError as error:
            if self.type in column.types:
                self.problems.append(Problem(str(error), table.name, index, name))
                return _REFUSED
            value = _REFUSED
        if self.type in column.types:
            return value
        if value != column.default and (table.name, column.name) not in self._warned:
            self._warned.add((table.name, column.name))
            self._warn(
                table.name, index, name, f'"{column.name}" has no meaning in a {self.type} plant and is not used.'
            )
        return column.default

    def _warn(self, table: str, index: int | None, column: str | None, message: str) -> None:
        self.problems.append(Problem(message, table, index, column, warning=True))
