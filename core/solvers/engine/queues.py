"""First drafts of a make-and-pack problem: which packer packs what, and in which sequence, by rules of thumb."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import numpy as np

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.solvers.demand import minds_due_dates
from core.solvers.engine.drafts import Draft
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel.forming import SHARES_BATCH
from core.solvers.engine.kernel.layout import Array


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
        choices, begins = encoding.new_plan().choices, dict[int, tuple[float, str, int]]()
        for packer, lots in _shared_out(encoding, by_due_date).items():
            clock = encoding.plant.opens(packer)
            for campaign in _around_pins(_campaigns(encoding, packer, lots, by_due_date), clock):
                begins |= {lot.item: (clock, packer, place) for place, lot in enumerate(campaign)}
                clock += sum(lot.hours for lot in campaign)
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
    """By due date, or with short changeovers: each is put where it adds least to those before it."""
    plant, weights = encoding.plant, encoding.problem.weights
    lots = sorted(lots, key=lambda lot: (lot.pinned, lot.due, lot.item))
    campaigns = grouped(lots, lambda lot: lot.product)
    if by_due_date:
        is_free = plant.settings.campaign == "free"
        return sorted([[lot] for lot in lots] if is_free else campaigns.values(), key=lambda own: own[0].due)

    def effort(before: str | None, after: str | None) -> float:
        if before is None or after is None:
            return 0.0
        row = plant.changeover(packer, before, after)
        return (
            row.time * encoding.hour_worth
            + weights.cost * row.cost
            + 1e9 * (not plant.may_follow(packer, before, after))
        )

    path: list[str | None] = [plant.unit[packer].last_product, None]
    for product in campaigns:
        added = [effort(a, product) + effort(product, b) - effort(a, b) for a, b in pairwise(path)]
        path.insert(added.index(min(added)) + 1, product)
    return [campaigns[product] for product in path[1:] if product]


def _around_pins(campaigns: Sequence[list[_Lot]], clock: float) -> Iterator[list[_Lot]]:
    """Those with a pin at their time, and the others in their sequence wherever they fit in between."""
    pinned = sorted((own for own in campaigns if own[0].pinned < inf), key=lambda own: own[0].pinned)
    free = [own for own in campaigns if own[0].pinned == inf]
    while pinned or free:
        fits = free and (not pinned or clock + sum(lot.hours for lot in free[0]) <= pinned[0][0].pinned)
        campaign = free.pop(0) if fits else _timely(pinned.pop(0), clock)
        for lot in campaign:
            clock = max(clock, lot.pinned if lot.pinned < inf else clock) + lot.hours
        yield campaign


def _timely(campaign: list[_Lot], clock: float) -> list[_Lot]:
    """A campaign's free lots fill the time before and between its pinned ones."""
    free = [lot for lot in campaign if lot.pinned == inf]
    merged = []
    for lot in campaign[: len(campaign) - len(free)]:
        while free and clock + free[0].hours <= lot.pinned:
            merged.append(free.pop(0))
            clock += merged[-1].hours
        merged.append(lot)
        clock = max(clock, lot.pinned) + lot.hours
    return merged + free
