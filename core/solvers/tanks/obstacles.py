"""Why there is no plan, in a planner's words."""

from collections.abc import Iterator
from math import inf

from core.plant import TOLERANCE, Plant
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS
from core.plant.words import listing, moment, number, quantity
from core.solvers.search import Search
from core.solvers.tanks.encoding import Encoding
from core.solvers.tanks.kernel.records import NONE, PACKING
from core.solvers.tanks.lots import Lot
from core.solvers.tanks.sizes import sizes_of
from core.solvers.tanks.starts import Rated

_DOING = {FILL: "fill", HOLD: "hold", PACK: "pack"}


def refuse_impossible(search: Search) -> bool:
    """Prove that there is no plan where a single product, vessel or pin shows it."""
    if reasons := [*_unmakeable(search.plant), *_unpackable(search.plant), *_unkeepable(search.plant)]:
        search.prove_infeasible(reasons)
    return bool(reasons)


def explain(search: Search, encoding: Encoding, closest: Rated) -> None:
    """Say what the plan that came closest still breaks."""
    if search.is_explained:
        return
    waiting = (
        lot.product
        for index, lot in enumerate(closest.lots)
        if closest.plan.loads[index].quantity and closest.slots[3 * index + PACKING].way == NONE
    )
    if products := listing(dict.fromkeys(waiting)):
        reason = f"No time was found at which a process line, a vessel, a packer and a crew can take {products}."
        search.explain_failure([f"{reason} Look at the shifts, downtime, crews and pins."])
    else:
        search.offer(encoding.schedule(closest.lots, closest.plan, closest.slots))


def _unmakeable(plant: Plant) -> Iterator[str]:
    for product, wanted in plant.ordered.items():
        orders = listing(order.name for order in plant.orders if order.product == product)
        held = sum(content.quantity for content in plant.contents if content.product == product)
        if wanted > held + TOLERANCE and not sizes_of(plant, product):
            yield (
                f"No batch size of {product} suits a process line, a vessel and a packer at once, so {orders} cannot "
                'be made. Compare "min_quantity", "max_quantity" and "min_time" with what the vessels hold.'
            )
        for resource in plant.resource_names:
            packers = plant.options(product, PACK)
            need = min((plant.needs_of(product, PACK, unit).get(resource, 0.0) for unit in packers), default=0.0)
            most = plant.largest_capacity[resource]
            if need > most + TOLERANCE:
                yield (
                    f"{product} needs {number(need)} of {resource}, but at most {number(most)} are ever present, "
                    f"so {orders} cannot be made."
                )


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
