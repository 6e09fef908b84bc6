"""Why there is no plan, in a planner's words."""

from collections.abc import Iterator
from math import inf

from core.plant import TOLERANCE, Plant
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS
from core.plant.words import moment, quantity
from core.solvers.problem.lots import Lot
from core.solvers.search import Search

_DOING = {FILL: "fill", HOLD: "hold", PACK: "pack"}


def refuse_impossible(search: Search) -> bool:
    """Prove that there is no plan where a single vessel or pin shows it."""
    if reasons := [*_unpackable(search.plant), *_unkeepable(search.plant)]:
        search.prove_infeasible(reasons)
    return bool(reasons)


def _unpackable(plant: Plant) -> Iterator[str]:
    for content in plant.contents:
        lot = Lot(content.product, content.quantity, stands_in=content.unit)
        what = f"{quantity(plant, content.quantity)} of {content.product} in {content.unit}"
        expires = (content.filled or 0.0) + plant.options(content.product, HOLD)[content.unit].max_wait
        packers = lot.units(plant, PACK)
        opens = min((plant.unit[packer].available_from for packer in packers), default=inf)
        if not packers or not lot.units(plant, HOLD):
            yield f"The {what} is outside the limits on quantity in Routes, so it cannot be packed."
        elif opens > expires + TOLERANCE:
            yield f"The {what} passes its shelf life at {moment(plant, expires)}, before a packer is available."


def _unkeepable(plant: Plant) -> Iterator[str]:
    for pin in plant.pins:
        product = pin.product or ""
        if pin.quantity and not Lot(product, pin.quantity, pins={pin.step: pin}).units(plant, pin.step):
            who = f"{pin.unit} cannot" if pin.unit else "no unit can"
            yield f"{product} is pinned at {quantity(plant, pin.quantity)}, but {who} {_DOING[pin.step]} that quantity."
        holds_it = any(content.product == product for content in plant.contents)
        if not holds_it and not all(plant.options(product, step) for step in STEPS):
            yield f"{product} is pinned, but has no route for filling it."
