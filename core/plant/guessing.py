"""Which type a plant is, where its settings do not say."""

from collections.abc import Iterator

from core.plant.cells import is_blank
from core.plant.columns import CAMPAIGNS, EVERY_TYPE, LINES, NETWORK, PROCESS, STAGES, TANKS, PlantType
from core.plant.schema import TABLES, Tables, fold, setting_named

_PROCESS_ONLY = frozenset({PROCESS})
_MOST_GENERAL_FIRST = (PROCESS, STAGES, LINES, TANKS, CAMPAIGNS, NETWORK)


def needs_process(tables: Tables) -> bool:
    """Whether a cell is filled that only a process plant reads."""
    return _PROCESS_ONLY in _readers(tables, among=_PROCESS_ONLY)


def likely_type(tables: Tables) -> PlantType:
    """Of the types that have the tables they need, the one that reads the most of what is filled in."""
    readers = list(_readers(tables))

    def misfit(plant_type: PlantType) -> tuple[bool, int, bool]:
        own = (table for table in TABLES.values() if table.required and table.types == {plant_type})
        return (
            not all(tables.get(table.name) for table in own),
            sum(plant_type not in types for types in readers),
            plant_type == PROCESS and _times_whole_orders(tables),
        )

    return min(_MOST_GENERAL_FIRST, key=misfit)


def _readers(tables: Tables, among: frozenset[PlantType] = EVERY_TYPE) -> Iterator[frozenset[PlantType]]:
    """For each column and setting that says something, the plant types that read it."""
    for name, table in TABLES.items():
        rows = tables.get(name, ())
        for column in table.columns.values():
            types, cells = table.types & column.types, (row.get(column.name) for row in rows)
            if types <= among and any(not is_blank(cell) and cell != column.default for cell in cells):
                yield types
    for row in tables.get("settings", ()):
        if setting := setting_named(row.get("setting")):
            yield setting.types


def _times_whole_orders(tables: Tables) -> bool:
    """Where a product has neither a rate nor a largest batch, all its orders would share one run at no cost in time."""
    sized = {
        fold(row.get(name)) for row in tables.get("units", ()) if row.get("capacity") for name in ("unit", "stage")
    }
    routes = tables.get("routes", ())
    bounded = (row for row in routes if row.get("rate") or row.get("max_quantity") or fold(row.get("unit")) in sized)
    return bool({fold(row.get("product")) for row in routes} - {fold(row.get("product")) for row in bounded})
