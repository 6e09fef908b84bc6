"""How many of a crew are present, in the forms that models and bounds need."""

from itertools import pairwise
from math import inf
from typing import NamedTuple

from core.plant import Plant


class Spell(NamedTuple):
    start: float
    end: float
    present: float


def spells_of(plant: Plant, resource: str) -> list[Spell]:
    """In order from hour 0, with no gap between them. The last has no end."""
    changes = pairwise([*plant.capacity(resource), (inf, 0.0)])
    return [Spell(start, end, present) for (start, present), (end, _) in changes]


def largest_crew(plant: Plant, resource: str) -> float:
    return max(present for _, present in plant.capacity(resource))
