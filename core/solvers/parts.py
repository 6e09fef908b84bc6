"""Cutting a plant into parts that have no unit, product or resource in common."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from core.plant import Plant
from core.plant.grouping import grouped
from core.plant.records import During

Pair = tuple[str, str]
"""A unit and a product."""


class Part(NamedTuple):
    units: tuple[str, ...]
    products: tuple[str, ...]


def connected(plant: Plant, pairs: Collection[Pair], ties: Iterable[tuple[str, Hashable]] = ()) -> list[Part]:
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


def cut_out(plant: Plant, part: Part) -> Plant:
    units, products = tuple(plant.unit[name] for name in part.units), set(part.products)
    places = {None, *part.units, *(unit.stage for unit in units)}
    crews = {crew for name in part.products for unit in part.units for crew in resources_of(plant, unit, name)}
    orders = {row.name: row for row in plant.orders if row.product in products}
    return replace(
        plant,
        units=units,
        products=tuple(plant.product[name] for name in part.products),
        routes=tuple(row for row in plant.routes if row.product in products and row.unit in places),
        orders=tuple(orders.values()),
        changeovers=tuple(row for row in plant.changeovers if row.unit in places),
        resources=tuple(row for row in plant.resources if row.name in crews),
        needs=tuple(row for row in plant.needs if row.resource in crews),
        pins=tuple(row for row in plant.pins if row.product in products or row.order in orders),
    )


def resources_of(plant: Plant, unit: str, product: str) -> Iterator[str]:
    """The crews and tools that a product takes on a unit, at any step."""
    for step in plant.steps(product) if plant.needs else ():
        for during in During if unit in plant.options(product, step) else ():
            yield from plant.needs_of(product, step, unit, during)
