"""The tables of a plant. Import, storage, the editors, the template and the manual all read this declaration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

from core.plant import records
from core.plant.columns import EVERY_TYPE, GENERAL_TYPES, Column, Kind, PlantType, columns_of
from core.plant.settings import Setting, Settings

Cell = str | float | bool | date | datetime | None
"""A cell as the planner gave it: a date stays a date, and text that could not be read stays text."""
Row = Mapping[str, Cell]
"""Cells by column name. A blank cell is left out."""
Tables = Mapping[str, Sequence[Row]]
"""Rows by table name: a plant as it is edited, which need not be valid. An empty table may be left out."""

SETTINGS = columns_of(Settings)


@dataclass(frozen=True)
class Table:
    """One table of the schema, with the record that declares its columns."""

    name: str
    record: type
    key: tuple[str, ...] = ()
    """The columns in which no two rows may agree."""
    spellings: tuple[str, ...] = ()
    types: frozenset[PlantType] = EVERY_TYPE
    required: bool = False
    narrowed_by: tuple[str, ...] = ()
    """Columns that join the key where they are filled. Stored scenarios know a row by its key, which must not move."""

    @property
    def title(self) -> str:
        return self.name.capitalize()

    @property
    def help(self) -> str:
        return self.record.__doc__ or ""

    @cached_property
    def columns(self) -> dict[str, Column]:
        columns = columns_of(self.record)
        if self.record is Setting:
            columns["setting"] = replace(columns["setting"], choices=tuple(SETTINGS))
        return columns

    @property
    def keeps_own_columns(self) -> bool:
        """Whether the planner may add columns, such as a product's allergen. They hold text."""
        return self.record in (records.Product, records.Order)

    def own_columns(self, rows: Sequence[Row]) -> list[Column]:
        """The planner's own columns among these rows."""
        names = dict.fromkeys(name for row in rows for name in row) if self.keeps_own_columns else ()
        return [own_column(name) for name in names if name not in self.columns]

    def columns_for(self, plant_type: PlantType) -> list[Column]:
        return [column for column in self.columns.values() if plant_type in column.types]

    def column_at(self, row: Row, name: str) -> Column:
        """The column that governs one cell.

        A setting's value has the kind of that setting, and a changeover by attribute is between values, not products.
        """
        if self.record is records.Changeover and name in ("from", "to") and spell(row.get("attribute")):
            return replace(self.columns[name], refers=())
        if name not in self.columns and self.keeps_own_columns:
            return own_column(name)
        if self.record is Setting and name == "value":
            return setting_named(row.get("setting")) or self.columns[name]
        return self.columns[name]

    def header(self, column: Column, plant_type: PlantType) -> str:
        """A network's routes are those of tasks."""
        is_task = plant_type == PlantType.NETWORK and self.name == "routes" and column.name == "product"
        return "task" if is_task else column.name

    def key_of(self, row: Row) -> tuple[object, ...]:
        """What identifies a row, whatever its spelling."""
        cells = ((self.columns[name], row.get(name, self.columns[name].default)) for name in self.key)
        key = (fold(cell) if column.kind in (Kind.NAME, Kind.CHOICE) else cell for column, cell in cells)
        narrowing = ((name, fold(row.get(name))) for name in self.narrowed_by)
        return *key, *(f"{name}={cell}" for name, cell in narrowing if cell not in ("", self.columns[name].default))


def own_column(name: str) -> Column:
    return Column(name, "own", Kind.TEXT, "A column of your own.")


_LINES = frozenset({PlantType.LINES})
_PROCESS = frozenset({PlantType.PROCESS})

TABLES = {
    table.name: table
    for table in (
        Table("settings", Setting, ("setting",), ("parameters", "options")),
        Table(
            "units",
            records.Unit,
            ("unit",),
            ("machines", "lines", "equipment", "work centres", "work centers"),
            required=True,
        ),
        Table("products", records.Product, ("product",), ("items", "skus", "materials", "articles"), required=True),
        Table(
            "routes",
            records.Route,
            ("product", "step", "unit"),
            ("routing", "routings", "processing times"),
            required=True,
        ),
        Table(
            "orders",
            records.Order,
            ("order",),
            ("demand", "sales orders", "order book", "jobs", "production orders", "work orders"),
            required=True,
        ),
        Table(
            "changeovers",
            records.Changeover,
            ("unit", "from", "to"),
            ("changeover times", "changeover matrix", "setups", "cleaning matrix", "setup matrix"),
            narrowed_by=("attribute",),
        ),
        Table("priorities", records.Priority, ("priority",), (), GENERAL_TYPES),
        Table(
            "ingredients",
            records.Ingredient,
            ("product", "ingredient"),
            ("bill of materials", "bom", "components"),
            _PROCESS,
            narrowed_by=("step",),
        ),
        Table("deliveries", records.Delivery, (), ("purchase orders", "receipts"), _PROCESS),
        Table("pipes", records.Pipe, ("from", "to"), ("connections",), _PROCESS),
        Table("downtime", records.Downtime, (), ("maintenance", "stops", "holidays", "shutdowns")),
        Table("shifts", records.Shift, (), ("shift pattern", "working hours")),
        Table("resources", records.Resource, (), ("crews", "labour", "labor")),
        Table(
            "needs",
            records.Need,
            ("resource", "product"),
            ("crew needs", "requirements"),
            narrowed_by=("step", "unit", "during"),
        ),
        Table("periods", records.Period, ("period",), ("weeks", "days"), _LINES, required=True),
        Table("bases", records.Base, ("base",), (), _LINES),
        Table("trucks", records.Truck, ("truck", "destination"), ("vehicles", "fleet"), _LINES),
        Table("variations", records.Variation, ("what", "name", "period", "site"), (), _LINES),
        Table(
            "contents",
            records.Content,
            ("unit",),
            ("vessel contents",),
            _PROCESS | {PlantType.TANKS},
            narrowed_by=("batch",),
        ),
        Table(
            "flows",
            records.Flow,
            ("task", "product", "role"),
            ("recipes",),
            frozenset({PlantType.NETWORK}),
            required=True,
        ),
        Table("pins", records.Pin),
        Table("actuals", records.Actual, (), ("done", "progress")),
        Table("closed", records.Closed),
    )
}
"""The schema: every table by name."""


def spell(cell: Cell) -> str:
    """A name without stray spaces. The number 123 is the name "123"."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else " ".join(str(cell).split())


def fold(cell: Cell) -> str:
    """The form in which two spellings of one name are equal."""
    return spell(cell).casefold()


def choice_among(choices: Sequence[str], cell: Cell) -> str | None:
    """The choice that a cell means: "Zero wait" is `zero_wait`."""
    word = fold(cell).replace(" ", "_").replace("-", "_")
    return next((choice for choice in choices if choice.casefold() == word), None)


def setting_named(cell: Cell) -> Column | None:
    return SETTINGS.get(choice_among(tuple(SETTINGS), cell) or "")


def setting_of(tables: Tables, name: str) -> Cell:
    rows = tables.get("settings", ())
    return next((row.get("value") for row in rows if setting_named(row.get("setting")) is SETTINGS[name]), None)


def with_setting(tables: Tables, name: str, value: Cell) -> Tables:
    """The tables with one setting changed in its place, or added."""
    rows = list(tables.get("settings", ()))
    at = next((n for n, row in enumerate(rows) if setting_named(row.get("setting")) is SETTINGS[name]), len(rows))
    rows[at : at + 1] = [] if value is None else [{"setting": name, "value": value}]
    return {**tables, "settings": rows}


def plant_type_of(tables: Tables) -> PlantType:
    """The plant type, even of tables that have errors."""
    return PlantType(choice_among(tuple(PlantType), setting_of(tables, "plant_type")) or PlantType.STAGES)


def tables_for(plant_type: PlantType) -> list[Table]:
    return [table for table in TABLES.values() if plant_type in table.types]
