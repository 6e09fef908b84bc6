"""First drafts of a make-and-pack problem: which packer packs what, and in which sequence, by rules of thumb."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.solvers.demand import minds_due_dates
from core.solvers.engine.drafts import Draft
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.families import in_sequence
from core.solvers.engine.kernel.forming import SHARES_BATCH
from core.solvers.engine.kernel.layout import Array
from core.solvers.problem.pins import woven


@dataclass(frozen=True, slots=True)
class _Lot:
    item: int
    product: str
    due: float
    pinned: float
    """When a pin has it start; minus infinity for what is in a vessel."""
    mode: int
    hours: float


def drafts_by_packer(encoding: Encoding) -> Iterator[Draft]:
    """In each, a campaign is finished before the next begins, which is slow but seldom breaks a rule."""
    for by_due_date in (True, False) if minds_due_dates(encoding.plant) else (False,):
        choices, begins = encoding.new_plan().choices, dict[int, tuple[float, str, float]]()
        for packer, lots in _shared_out(encoding, by_due_date).items():
            clock, campaigns = encoding.plant.opens(packer), _campaigns(encoding, packer, lots, by_due_date)
            for own, _ in woven(campaigns, lambda own: sum(it.hours for it in own), lambda own: own[0].pinned, clock):
                timed = woven(own, lambda lot: lot.hours, lambda lot: lot.pinned, clock)
                begins |= {lot.item: (clock, packer, start) for lot, start in timed}
                clock += sum(lot.hours for lot in own)
            slots = encoding.batching.demands["last_choice"]
            choices["mode"][slots[[lot.item for lot in lots]]] = [lot.mode for lot in lots]
        items = sorted(begins, key=begins.__getitem__)
        _fill_batches(encoding, items, choices)
        yield Draft(np.array(items, np.int32), choices, whole_jobs=True)


def _fill_batches(encoding: Encoding, items: Sequence[int], choices: Array) -> None:
    """Adjacent demands of a product share a batch as far as it has room."""
    problem, product, room = encoding.problem, None, 0.0
    for item in items:
        order = problem.demands[item] if item < len(problem.demands) else None
        if order and not order.quantity:
            continue
        if order and order.product == product and order.quantity <= room + TOLERANCE:
            choices["joins"][encoding.batching.demands["first_choice"][item]] = SHARES_BATCH
            room -= order.quantity
        elif product := order and order.product:
            room = problem.recipes[product].sizes[-1][1] - problem.demands[item].quantity


def _shared_out(encoding: Encoding, by_due_date: bool) -> dict[str, list[_Lot]]:
    """Each lot goes to the packer that would finish it first, without scattering a product for a small gain."""
    demands, modes, keys = encoding.batching.demands, encoding.instance.modes, encoding.modes.keys
    busy, found = {unit: encoding.plant.opens(unit) for unit in encoding.plant.unit}, dict[str, list[_Lot]]()
    counts, started = np.bincount(demands["product"]), set()
    for item in np.lexsort((-counts[demands["product"]], demands["end_mode"] - demands["first_mode"])).tolist():
        demand = demands[item]
        reluctance = 0.5 if by_due_date else counts[demand["product"]] / 2
        options = []
        for mode in range(demand["first_mode"], demand["end_mode"]):
            hours = modes["hours"][mode] + modes["hours_each"][mode] * demand["quantity"]
            options.append((busy[keys[mode][2]] + hours * (1 + reluctance * (keys[mode] not in started)), mode, hours))
        _, mode, hours = min(options)
        product, _, packer = keys[mode]
        found.setdefault(packer, []).append(_Lot(item, product, demand["due"], demand["pinned_start"], mode, hours))
        busy[packer] += hours
        started.add(keys[mode])
    return found


def _campaigns(encoding: Encoding, packer: str, lots: Sequence[_Lot], by_due_date: bool) -> list[list[_Lot]]:
    """By due date, or with short changeovers."""
    lots = sorted(lots, key=lambda lot: (lot.pinned, lot.due, lot.item))
    campaigns = grouped(lots, lambda lot: lot.product)
    if by_due_date:
        is_free = encoding.plant.settings.campaign == "free"
        return sorted([[lot] for lot in lots] if is_free else campaigns.values(), key=lambda own: own[0].due)
    products = in_sequence(encoding.problem, dict.fromkeys(campaigns, (packer,)), encoding.hour_worth)
    return [campaigns[product] for product in products]
