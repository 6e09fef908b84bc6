"""Pins gathered into the batches that have to keep them."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from random import Random

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.plant.records import Pin
from core.solvers.campaigns.recipes import Lineup, Recipe


@dataclass(frozen=True, slots=True, eq=False)
class PinnedBatch:
    recipe: Recipe
    name: str | None
    lineup: Lineup
    """The units pinned for each step, which may be none."""
    starts: tuple[float | None, ...]
    quantity: float | None
    twist: int | None = None
    """A seed, if the units and times that the pins leave open are picked by chance."""

    @property
    def begins(self) -> float:
        """The latest that its first step can start and keep the pins; infinity if no time is pinned."""
        pinned = ((step, start) for step, start in enumerate(self.starts) if start is not None)
        return min((start - sum(self.recipe.shortest[:step]) for step, start in pinned), default=inf)

    @property
    def lead(self) -> float:
        """How much sooner than just in time the steps before a pin begin."""
        if self.twist is None:
            return 0.0
        return max(0.0, Random(self.twist + 1).uniform(-1, 1)) * sum(self.recipe.shortest)


def pinned_batches(recipes: Iterable[Recipe]) -> list[PinnedBatch]:
    """The earliest first; those with no pinned time come last."""
    batches = [_batch(recipe, pins) for recipe in recipes for pins in _by_batch(recipe.pins)]
    return sorted(batches, key=lambda batch: batch.begins)


def _by_batch(pins: Iterable[Pin]) -> list[list[Pin]]:
    """A pin that names no batch joins the first batch without a name that it fits."""
    named = grouped(pins, lambda pin: pin.batch)
    unnamed: list[list[Pin]] = []
    for pin in sorted(named.pop(None, []), key=lambda pin: (inf if pin.start is None else pin.start, pin.step)):
        batch = next((batch for batch in unnamed if all(_go_together(other, pin) for other in batch)), None)
        if batch is None:
            unnamed.append([pin])
        else:
            batch.append(pin)
    return [*named.values(), *unnamed]


def _go_together(earlier: Pin, later: Pin) -> bool:
    if earlier.quantity and later.quantity and abs(earlier.quantity - later.quantity) > TOLERANCE:
        return False
    if earlier.start is None or later.start is None:
        return earlier.step != later.step
    if later.start - earlier.start <= TOLERANCE:
        return earlier.step == later.step and None not in (earlier.unit, later.unit) and earlier.unit != later.unit
    return earlier.step < later.step


def _batch(recipe: Recipe, pins: list[Pin]) -> PinnedBatch:
    places = {(pin.step, pin.unit) for pin in pins}
    starts = {pin.step: pin.start for pin in pins if pin.start is not None}
    return PinnedBatch(
        recipe,
        pins[0].batch,
        tuple(tuple(member for member in step if (member.route.step, member.unit) in places) for step in recipe.steps),
        tuple(starts.get(step[0].route.step) for step in recipe.steps),
        next((pin.quantity for pin in pins if pin.quantity), None),
    )
