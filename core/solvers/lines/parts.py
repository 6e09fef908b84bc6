"""Parts of a plant that have little or nothing to do with each other, such as the lines for different packs."""

from collections.abc import Iterable
from itertools import chain
from math import inf
from typing import NamedTuple

from core.plant import Objective, Plant
from core.plant.records import Figure


class Part(NamedTuple):
    units: tuple[str, ...]
    products: tuple[str, ...]


def joined(parts: Iterable[Part]) -> Part:
    return Part(*(tuple(chain(*names)) for names in zip(*parts, strict=True)))


def parts_of(plant: Plant) -> list[Part]:
    """No two parts can make the same product. Products that no unit makes go with the first."""
    team = {unit: {unit} for unit in plant.unit}
    for product in plant.product:
        joined = {other for unit in plant.options(product) for other in team[unit]}
        team.update(dict.fromkeys(joined, joined))
    teams = dict.fromkeys(tuple(unit for unit in plant.unit if unit in members) for members in team.values())
    maker = {product: next(iter(plant.options(product)), plant.units[0].name) for product in plant.product}
    return [Part(units, tuple(product for product, unit in maker.items() if unit in units)) for units in teams]


def separate_parts(plant: Plant) -> list[Part]:
    """Parts whose objectives add up to the plant's: only one, if anything but lines ties them."""
    settings = plant.settings
    warehouse = settings.warehouse_capacity < inf or any(
        row.what == Figure.WAREHOUSE_CAPACITY for row in plant.variations
    )
    timed = settings.cost_per_hour or settings.objective == Objective.MAKESPAN
    if plant.needs or plant.bases or plant.trucks or warehouse or timed:
        return [Part(tuple(plant.unit), tuple(plant.product))]
    return parts_of(plant)
