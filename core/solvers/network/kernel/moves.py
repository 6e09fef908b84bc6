"""Kernels that change a plan a little. A batch takes along those that it hands over to, so that plans stay whole."""

from math import inf
from typing import NamedTuple

import numpy as np

from core.solvers.clock import next_cleaning
from core.solvers.compiled import kernel
from core.solvers.network.kernel.arrays import DUST, Layout, Plan, Records
from core.solvers.network.kernel.timing import copy_batch


class Recipes(NamedTuple):
    """The part of the layout that moves need, and a list for the batches that one move touches."""

    options: Records
    flows: Records
    materials: Records
    group: Records


LARGEST_GROUP = 24


@kernel
def chance(odds: float) -> bool:
    return np.random.random() < odds


@kernel
def draw(count: int) -> int:
    return int(np.random.random() * count)


@kernel
def _partner(recipes: Recipes, plan: Plan, index: int, flow: Records) -> tuple[int, int]:
    """The batch nearest in time that takes what this one gives, or gives what it takes, and the place of its flow."""
    batches, nearest, found, found_place = plan.batches, inf, -1, -1
    for other in range(max(0, index - 40), min(plan.count[0], index + 40)):
        option = recipes.options[batches[other]["option"]]
        for place in range(option["flow_count"]):
            its = recipes.flows[option["first_flow"] + place]
            if its["material"] == flow["material"] and its["gives"] != flow["gives"] and other != index:
                giver, taker = (index, other) if flow["gives"] else (other, index)
                wait = batches[taker]["start"] - batches[giver]["end"]
                distance = (wait if wait > -DUST else 1e3 - wait) + DUST * np.random.random()
                if distance < nearest:
                    nearest, found, found_place = distance, other, place
    return found, found_place


@kernel
def _gather(recipes: Recipes, plan: Plan, first: int, reach: int) -> int:
    """List a batch and its partners in `group`, with how much each changes in size for each unit of the first.

    Fleeting materials are always followed; another is followed if its bit of `reach` is set. Returns the count.
    """
    group, count, at = recipes.group, 1, 0
    group[0]["batch"], group[0]["amount"], group[0]["material"] = first, 1.0, -1
    while at < count:
        index = group[at]["batch"]
        option = recipes.options[plan.batches[index]["option"]]
        for place in range(option["flow_count"]):
            flow = recipes.flows[option["first_flow"] + place]
            material = flow["material"]
            if material < 0 or material == group[at]["material"] or count == LARGEST_GROUP:
                continue
            if recipes.materials[material]["fleeting"] or reach >> (material % 50) & 1:
                other, its_place = _partner(recipes, plan, index, flow)
                for earlier in range(count):
                    other = -1 if group[earlier]["batch"] == other else other
                if other >= 0 and plan.amounts[other, its_place] > 0 and plan.batches[index]["size"] > 0:
                    passed = group[at]["amount"] * plan.amounts[index, place] / plan.batches[index]["size"]
                    group[count]["batch"], group[count]["material"] = other, material
                    group[count]["amount"] = passed * plan.batches[other]["size"] / plan.amounts[other, its_place]
                    count += 1
        at += 1
    return count


@kernel
def _draw_reach() -> int:
    """Bits that are set for none, a quarter, half or three quarters of the materials."""
    kind, first, second = draw(5), draw(1 << 50), draw(1 << 50)
    return 0 if kind < 2 else first & second if kind == 2 else first if kind == 3 else first | second


@kernel
def _shift(recipes: Recipes, plan: Plan, first: int, hours: float, reach: int) -> None:
    for member in range(_gather(recipes, plan, first, reach)):
        batch = plan.batches[recipes.group[member]["batch"]]
        if not batch["keeps_start"]:
            batch["wish"], batch["hold"] = batch["start"] + hours, 0.0


@kernel
def _neighbour(options: Records, plan: Plan, index: int, option: int, same_task: bool) -> int:
    """A batch not far before or after this one, on the option's unit or of its task; -1 if there is none."""
    way, found, wanted = 2 * draw(2) - 1, -1, options[option]
    other = index + way
    while 0 <= other < plan.count[0]:
        its = options[plan.batches[other]["option"]]
        if its["first_sibling"] == wanted["first_sibling"] if same_task else its["unit"] == wanted["unit"]:
            found = other
            if chance(0.55):
                break
        other += way
    return found


@kernel
def _reorder(recipes: Recipes, plan: Plan, index: int, usual_hours: float) -> bool:
    """Move a batch past a neighbour on its unit or on another that can run it, or let the two change places."""
    batch, options = plan.batches[index], recipes.options
    was = batch["option"]
    if not batch["keeps_unit"] and chance(0.35):
        batch["option"] = options[was]["first_sibling"] + draw(options[was]["sibling_count"])
    other, kind, reach = _neighbour(options, plan, index, batch["option"], False), draw(10), _draw_reach()
    if other < 0 or kind < 2:
        _shift(recipes, plan, index, (np.random.random() - np.random.random()) * 2 * usual_hours, reach)
        return True
    second = plan.batches[other]
    hours = second["start"] - batch["start"]
    if kind < 6:
        hours += DUST if hours > 0 else -DUST
    else:
        _shift(recipes, plan, other, -hours, reach)
        its = options[second["option"]]
        for sibling in range(its["first_sibling"], its["first_sibling"] + its["sibling_count"]):
            if options[sibling]["unit"] == options[was]["unit"] and not second["keeps_unit"]:
                second["option"] = sibling
    _shift(recipes, plan, index, hours, reach)
    return True


@kernel
def _move_campaign(recipes: Recipes, plan: Plan, index: int) -> bool:
    """Move a batch and those of its task that follow it on its unit past a neighbour."""
    batches, option = plan.batches, plan.batches[index]["option"]
    other, reach = _neighbour(recipes.options, plan, index, option, False), _draw_reach()
    if other < 0 or batches[other]["option"] == option:
        return False
    way, moved = 1 if other < index else -1, 0
    while 0 <= index < plan.count[0]:
        if batches[index]["option"] == option:
            moved += 1
            wish = batches[other]["start"] - way * DUST * 1e2 / moved
            _shift(recipes, plan, index, wish - batches[index]["start"], reach)
        elif recipes.options[batches[index]["option"]]["unit"] == recipes.options[option]["unit"]:
            break
        index += way
    return True


@kernel
def _resize(recipes: Recipes, source: Plan, plan: Plan, first: int, like: int, change: float, reach: int) -> None:
    """Add to a batch, in the make-up of batch `like`, and to its partners; with no `reach` below 0, to it alone."""
    count = _gather(recipes, source, first, max(reach, 0))
    for member in range(count if reach >= 0 else 1):
        index, more = recipes.group[member]["batch"], change * recipes.group[member]["amount"]
        model = index if member else like
        plan.batches[index]["size"] += more
        for place in range(plan.amounts.shape[1]):
            plan.amounts[index, place] += more * source.amounts[model, place] / source.batches[model]["size"]


@kernel
def _add_like(recipes: Recipes, source: Plan, plan: Plan, first: int, size: float, hours: float, reach: int) -> bool:
    """Add a batch like the first, some hours from it, with partners like its own."""
    count = _gather(recipes, source, first, max(reach, 0))
    for member in range(count if reach >= 0 else 1):
        index, new = recipes.group[member]["batch"], plan.count[0]
        if new == len(plan.batches) - 1:
            return False
        copy_batch(source, index, plan, new)
        batch, plan.count[0] = plan.batches[new], new + 1
        scale = size * recipes.group[member]["amount"] / batch["size"]
        batch["pinned"] = batch["keeps_start"] = batch["keeps_unit"] = batch["keeps_size"] = 0
        batch["size"], batch["wish"], batch["hold"] = scale * batch["size"], batch["start"] + hours, 0.0
        option = recipes.options[batch["option"]]
        batch["option"] = option["first_sibling"] + draw(option["sibling_count"])
        for place in range(plan.amounts.shape[1]):
            plan.amounts[new, place] *= scale
    return True


@kernel
def _draw_amount(size: float, low: float, grain: float) -> float:
    """How much to take from a batch: all, all that it can spare, half, or what leaves a round size."""
    kind = draw(8)
    if kind < 4:
        return size if kind < 2 else size - low if kind == 2 else size / 2
    return size - grain * np.floor((size - DUST - np.random.random() ** 2 * (size - low)) / grain)


@kernel
def _rebatch(recipes: Recipes, source: Plan, plan: Plan, index: int, terms: Records) -> bool:
    """Pass some of a batch to another of its task or to a new one; or make more or less in all."""
    batch, option = source.batches[index], recipes.options[source.batches[index]["option"]]
    amount, kind = _draw_amount(batch["size"], option["low"], terms["grain"]), draw(20)
    reach = -1 if chance(0.15) else _draw_reach()
    if kind < 11:
        other = _neighbour(recipes.options, source, index, batch["option"], True)
        if other < 0:
            return False
        room = recipes.options[source.batches[other]["option"]]["high"] - source.batches[other]["size"]
        amount = min(amount, room)
        _resize(recipes, source, plan, other, index, amount, reach)
    elif kind < 15:
        hours = (np.random.random() - np.random.random()) * 3 * terms["usual_hours"]
        if not _add_like(recipes, source, plan, index, amount, hours, reach):
            return False
    elif kind < 17:
        amount = -min(amount, option["high"] - batch["size"])
    if kind != 14:
        _resize(recipes, source, plan, index, index, -amount, reach)
    return abs(amount) > DUST


@kernel
def _reshare(recipes: Recipes, plan: Plan, index: int) -> bool:
    """Trade one flexible output for another, and perhaps the other way round in a second batch."""
    batch, option = plan.batches[index], recipes.options[plan.batches[index]["option"]]
    more, less = draw(option["flow_count"]), draw(option["flow_count"])
    rising, falling = recipes.flows[option["first_flow"] + more], recipes.flows[option["first_flow"] + less]
    if more == less or not (rising["flexible"] and falling["flexible"]) or batch["keeps_size"]:
        return False
    amounts, size = plan.amounts, batch["size"]
    amount = min(rising["high"] * size - amounts[index, more], amounts[index, less] - falling["low"] * size)
    amount *= min(1.0, 1.3 * np.random.random())
    other = _neighbour(recipes.options, plan, index, batch["option"], True)
    if other >= 0 and not plan.batches[other]["keeps_size"] and chance(0.7):
        size = plan.batches[other]["size"]
        amount = min(amount, amounts[other, more] - rising["low"] * size, falling["high"] * size - amounts[other, less])
        amounts[other, more] -= amount
        amounts[other, less] += amount
    amounts[index, more] += amount
    amounts[index, less] -= amount
    return amount > DUST


@kernel
def _hold_for_due(recipes: Recipes, orders: Records, plan: Plan, index: int) -> bool:
    """Keep a batch back, so that it ends as an order is due."""
    batch, due = plan.batches[index], orders[draw(len(orders))]["due"]
    if batch["keeps_start"]:
        return False
    hours = due - batch["end"]
    _shift(recipes, plan, index, hours if chance(0.5) else 0.0, 0)
    batch["hold"] = batch["start"] + hours
    return True


@kernel
def _hold_for_cleaning(layout: Layout, batch: Records) -> bool:
    """Keep a batch back until its unit has been cleaned, which saves the changeover."""
    clock = layout.clocks[layout.options[batch["option"]]["unit"]]
    cleaned = layout.spans[next_cleaning(layout.spans, clock, batch["start"])].end
    if cleaned == inf or batch["keeps_start"]:
        return False
    batch["hold"] = cleaned
    return True


@kernel
def _sizes_allowed(options: Records, source: Plan, plan: Plan) -> bool:
    """Drop the batches that have been emptied, and say whether the others keep their limits and pins."""
    for index in range(plan.count[0] - 1, -1, -1):
        batch, option = plan.batches[index], options[plan.batches[index]["option"]]
        if batch["keeps_size"]:
            if abs(batch["size"] - source.batches[index]["size"]) > 1e-9:
                return False
        elif abs(batch["size"]) < 1e-9 and not batch["pinned"]:
            plan.count[0] -= 1
            copy_batch(plan, plan.count[0], plan, index)
        elif not max(option["low"] - 1e-6, DUST) <= batch["size"] <= option["high"] + 1e-6:
            return False
    return True


@kernel
def change(layout: Layout, recipes: Recipes, source: Plan, plan: Plan) -> bool:
    """Make one random move in `plan`, which is a copy of `source`. False if it leads nowhere."""
    terms, orders = layout.terms[0], layout.orders
    index, kind = draw(plan.count[0]), draw(100)
    if kind < 52:
        moved = _reorder(recipes, plan, index, terms["usual_hours"])
    elif kind < 57:
        moved = _move_campaign(recipes, plan, index)
    elif kind < 85:
        moved = _rebatch(recipes, source, plan, index, terms)
    elif kind < 90 and terms["earliness"] and len(orders):
        moved = _hold_for_due(recipes, orders, plan, index)
    elif kind < 87 and terms["cost"]:
        moved = _hold_for_cleaning(layout, plan.batches[index])
    else:
        moved = _reshare(recipes, plan, index)
    return moved and _sizes_allowed(recipes.options, source, plan)
