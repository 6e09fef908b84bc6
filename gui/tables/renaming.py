"""A new name for a product, a unit or anything else that other rows and the plan refer to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from core.plant import TABLES, Column, Kind, Row, Run, Schedule, Shipment, Tables
from core.plant.columns import Names
from core.plant.names import NameBook
from core.plant.schema import Cell, fold, spell


@dataclass(frozen=True, slots=True)
class Renaming:
    names: Names
    old: str
    new: str

    @classmethod
    def between(cls, before: Tables, after: Tables, column: Column, old: Cell, new: Cell) -> "Renaming | None":
        """An edit is a renaming if it ends one name and begins another. Moving a unit to another stage is none."""
        if not (column.defines and spell(old) and spell(new)):
            return None
        is_taken = NameBook(before).resolve(column, new) not in (None, spell(old))
        lives_on = NameBook(after).resolve(column, old) not in (None, spell(new))
        return None if is_taken or lives_on else cls(column.defines, spell(old), spell(new))

    def in_tables(self, before: Tables, after: Tables) -> Tables:
        """A cell that meant something else of the same name, such as a unit beside its stage, is left alone."""
        book, tables = NameBook(before), dict(after)
        for name, rows in after.items():
            columns = TABLES[name].columns.values() if name in TABLES else ()
            if own := [column.name for column in columns if self._is_meant_in(column, book)]:
                tables[name] = [self._in_row(row, own) for row in rows]
        return tables

    def in_schedule(self, schedule: Schedule) -> Schedule:
        bought = (replace(each, order=self._as(Names.ORDER, each.order)) for each in schedule.outsourced)
        return replace(
            schedule,
            runs=tuple(map(self._in_run, schedule.runs)),
            shipments=tuple(map(self._in_trip, schedule.shipments)),
            outsourced=tuple(bought),
            supplies=tuple(replace(each, order=self._as(Names.ORDER, each.order)) for each in schedule.supplies),
            unplanned=tuple(self._as(Names.ORDER, order) for order in schedule.unplanned),
        )

    def _is_meant_in(self, column: Column, book: NameBook) -> bool:
        if self.names not in column.refers:
            # Records of the past, such as actuals, may name what is gone, and so refer to nothing.
            return column.kind == Kind.NAME and column.name == self.names and not (column.defines or column.refers)
        earlier = column.refers[: column.refers.index(self.names)]
        return not earlier or book.resolve(replace(column, refers=earlier), self.old) is None

    def _in_row(self, row: Row, columns: list[str]) -> Row:
        if fold(row.get("attribute")) not in ("", self.names) and "from" in columns:
            columns = [name for name in columns if name not in ("from", "to")]  # they are an attribute's values
        cells = {name: self.new for name in columns if fold(row.get(name)) == fold(self.old)}
        return {**row, **cells} if cells else row

    def _in_run(self, run: Run) -> Run:
        product = self._as(Names.TASK, run.product)
        return replace(
            run,
            product=self._as(Names.PRODUCT, product),
            unit=self._as(Names.UNIT, run.unit),
            order=self._as(Names.ORDER, run.order),
            outputs=self._in_amounts(run.outputs),
        )

    def _in_trip(self, trip: Shipment) -> Shipment:
        destination, period = self._as(Names.DESTINATION, trip.destination), self._as(Names.PERIOD, trip.period)
        return replace(trip, destination=destination, period=period, loads=self._in_amounts(trip.loads))

    def _in_amounts(self, amounts: Mapping[str, float]) -> dict[str, float]:
        return {self._as(Names.PRODUCT, product): amount for product, amount in amounts.items()}

    def _as(self, names: Names, name: Any) -> Any:
        return self.new if names == self.names and fold(name) == fold(self.old) else name
