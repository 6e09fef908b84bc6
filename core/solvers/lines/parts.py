"""Parts of a plant that have little or nothing to do with each other, such as the lines for different packs."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

from core.plant import Objective, Plant
from core.plant.grouping import grouped
from core.plant.records import Figure

# With fewer routes times periods than this, a plant is searched with all its routes.
_LARGE = 5000

Pair = tuple[str, str]
"""A unit and a product."""


class Part(NamedTuple):
    units: tuple[str, ...]
    products: tuple[str, ...]


def parts_of(plant: Plant) -> list[Part]:
    """No two parts can make the same product."""
    return _connected(plant, [(unit, product) for product, _, unit in plant.route])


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
        parts = _connected(plant, pairs, _shared(plant, pairs))
        # A part has every route between its lines and its products, and those may take other crews.
        within = [
            (unit, name) for units, names in parts for name in names for unit in units if unit in plant.options(name)
        ]
        if set(within) <= set(pairs):
            return [plant] if len(parts) == 1 else [_cut_out(plant, part) for part in parts]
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


def _connected(plant: Plant, pairs: Collection[Pair], ties: Iterable[tuple[str, Hashable]] = ()) -> list[Part]:
    """Units that have a product or a tie in common are in one part. What is in no pair goes with the first."""
    units_of = grouped(pairs, lambda pair: pair[1])
    team = {unit: {unit} for unit in plant.unit}
    for sharing in grouped(dict.fromkeys((*pairs, *ties)), lambda tie: tie[1]).values():
        if not team[sharing[0][0]] >= (units := {unit for unit, _ in sharing}):
            joined = set().union(*(team[unit] for unit in units))
            team.update(dict.fromkeys(joined, joined))
    used = {unit for unit, _ in pairs}
    first = next((unit for unit in plant.unit if unit in used), plant.units[0].name)
    lead = {unit: min(team[unit if unit in used else first]) for unit in plant.unit}
    products = grouped(plant.product, lambda name: lead[units_of[name][0][0] if name in units_of else first])
    return [Part(tuple(units), tuple(products[key])) for key, units in grouped(plant.unit, lead.__getitem__).items()]


def _cut_out(plant: Plant, part: Part) -> Plant:
    units, products = tuple(plant.unit[name] for name in part.units), set(part.products)
    places = {None, *part.units, *(unit.stage for unit in units)}
    crews = _crews(plant, part)
    return replace(
        plant,
        units=units,
        products=tuple(plant.product[name] for name in part.products),
        routes=tuple(row for row in plant.routes if row.product in products and row.unit in places),
        orders=tuple(row for row in plant.orders if row.product in products),
        changeovers=tuple(row for row in plant.changeovers if row.unit in places),
        resources=tuple(row for row in plant.resources if row.name in crews),
        needs=tuple(row for row in plant.needs if row.resource in crews),
        pins=tuple(row for row in plant.pins if row.product in products),
    )


def _crews(plant: Plant, part: Part) -> Collection[str]:
    routes = ((name, unit) for name in part.products for unit in part.units if unit in plant.options(name))
    return {crew for name, unit in routes for crew in plant.needs_of(name, 1, unit)}
