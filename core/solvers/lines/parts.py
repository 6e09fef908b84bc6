"""Parts of a plant that have little or nothing to do with each other, such as the lines for different packs."""

from collections.abc import Hashable, Iterable, Iterator
from math import inf

from core.plant import Objective, Plant
from core.plant.records import Figure
from core.solvers.parts import Pair, Part, connected, cut_out

# With fewer routes times periods than this, a plant is searched with all its routes.
_LARGE = 5000


def parts_of(plant: Plant) -> list[Part]:
    """No two parts can make the same product."""
    return connected(plant, [(unit, product) for product, _, unit in plant.route])


def separate_plants(plant: Plant, *, shortlisted: bool = False) -> list[Plant]:
    """Plants whose plans together are one for this plant, and whose objectives add up. They share no crew or base.

    If `shortlisted`, they may lack routes that a good plan seldom takes. Their bounds are then not the plant's.
    """
    if _is_one_piece(plant):
        return [plant]
    pairs = _shortlist(plant) if shortlisted else [(unit, product) for product, _, unit in plant.route]
    pairs += ((unit.name, unit.last_product) for unit in plant.units if unit.last_product)
    pairs += ((pin.unit, pin.product) for pin in plant.pins if pin.unit and pin.product)
    while True:
        parts = connected(plant, pairs, _shared(plant, pairs))
        # A part has every route between its lines and its products, and those may take other crews.
        within = [
            (unit, name) for units, names in parts for name in names for unit in units if unit in plant.options(name)
        ]
        if set(within) <= set(pairs):
            return [plant] if len(parts) == 1 else [cut_out(plant, part) for part in parts]
        pairs += within


def _is_one_piece(plant: Plant) -> bool:
    """Whether trucks, sites, a warehouse or the makespan tie all lines together."""
    settings = plant.settings
    return bool(
        plant.trucks
        or len({unit.site for unit in plant.units}) > 1
        or settings.warehouse_capacity < inf
        or any(row.what == Figure.WAREHOUSE_CAPACITY for row in plant.variations)
        or settings.cost_per_hour
        or settings.objective == Objective.MAKESPAN
    )


def _shared(plant: Plant, pairs: Iterable[Pair]) -> Iterator[tuple[str, Hashable]]:
    """Each unit with the bases and crews that it may take."""
    for unit, product in pairs:
        if base := plant.product[product].base:
            yield unit, ("base", base)
        yield from ((unit, ("crew", name)) for name in plant.needs_of(product, 1, unit))


def _shortlist(plant: Plant) -> list[Pair]:
    """A line on which a product can neither follow nor precede another family is its last resort."""
    is_large = len(plant.route) * len(plant.periods) > _LARGE
    sequenced = {unit: _sequenced(plant, unit) if is_large else None for unit in plant.unit}
    pairs = []
    for product in plant.product:
        units, names = plant.options(product), {product, plant.family(product)}
        usual = [unit for unit in units if (named := sequenced[unit]) is None or names & named]
        pairs += [(unit, product) for unit in usual or units]
    return pairs


def _sequenced(plant: Plant, unit: str) -> set[str] | None:
    """On a line that forbids all changeovers but those listed, the products and families that are; else None."""
    places = (None, unit, plant.unit[unit].stage)
    rows = [row for row in plant.changeovers if row.unit in places and not row.attribute]
    listed = {name for row in rows if not row.forbidden for name in (row.before, row.after)}
    return listed if "*" not in listed and any(row.before == row.after == "*" for row in rows) else None
