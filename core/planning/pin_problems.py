"""Pins that clash, as problems of the table that holds them."""

from core.planning.pins import pin_conflicts
from core.plant import Plant, Problem, Tables
from core.plant.cells import is_blank


def pin_problems(tables: Tables, plant: Plant) -> list[Problem]:
    """Each clash, at the row of its last pin. The plant is the one built from these tables."""
    rows = (at for at, row in enumerate(tables.get("pins", ())) if not all(map(is_blank, row.values())))
    row_of = dict(zip(plant.pins, rows, strict=False))
    return [Problem(clash.message, "pins", row_of.get(clash.pins[-1]), "start") for clash in pin_conflicts(plant)]
