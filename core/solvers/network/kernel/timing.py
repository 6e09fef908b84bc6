"""Kernels that give every batch its earliest start, from nothing but the batches' sizes, units and order.

Each material passes first in, first out. That ties a batch to those whose output it takes, which must end before
it starts, and to those that make room for its own output, which must start before it ends. No storage, small tanks
and batches that split or merge all follow from these two kinds of arc.
"""

from math import inf

from core.solvers.clock import EPSILON, after_working, next_cleaning
from core.solvers.compiled import inlined, kernel
from core.solvers.network.kernel.arrays import DUST, Layout, Plan, Records, Scratch
from core.solvers.network.kernel.changing import change_and_run
from core.solvers.network.kernel.clock import time_run


@inlined
def copy_batch(source: Plan, index: int, target: Plan, place: int) -> None:
    target.batches[place] = source.batches[index]
    for flow in range(source.amounts.shape[1]):
        target.amounts[place, flow] = source.amounts[index, flow]


@kernel
def sort_by_wish(plan: Plan) -> None:
    """By insertion, since few batches are out of place."""
    batches, spare = plan.batches, len(plan.batches) - 1
    for index in range(1, plan.count[0]):
        wish, place = batches[index]["wish"], index
        if batches[index - 1]["wish"] > wish:
            copy_batch(plan, index, plan, spare)
            while place > 0 and batches[place - 1]["wish"] > wish:
                copy_batch(plan, place - 1, plan, place)
                place -= 1
            copy_batch(plan, spare, plan, place)


@inlined
def insert_entry(entries: Records, side: int, place: int, batch: int, amount: float, time: float) -> None:
    """Put an entry among the first `place` of a side, which are in order of time."""
    while place > 0 and entries[side, place - 1]["time"] > time:
        entries[side, place] = entries[side, place - 1]
        place -= 1
    entry = entries[side, place]
    entry["batch"], entry["amount"], entry["time"] = batch, amount, time


@kernel
def list_entries(options: Records, flows: Records, plan: Plan, entries: Records, counts: Records, timed: bool) -> None:
    """List who takes and who gives each material, in the order of their real times or of their wishes."""
    for side in range(len(counts)):
        counts[side] = 0
    for index in range(plan.count[0]):
        batch = plan.batches[index]
        option = options[batch["option"]]
        start = batch["start"] if timed else batch["wish"]
        for place in range(option["flow_count"]):
            flow = flows[option["first_flow"] + place]
            if flow["material"] >= 0:
                side = 2 * flow["material"] + flow["gives"]
                time = start + flow["gives"] * (batch["end"] - batch["start"])
                insert_entry(entries, side, counts[side], index, plan.amounts[index, place], time)
                counts[side] += 1


@kernel
def _peg(scratch: Scratch, source: int, target: int, spare: float, arc_count: int) -> int:
    """Tie each entry of the target side to those of the source side that provide for it, once `spare` is used up.

    Returns the new count of arcs, or -1 if the source side provides too little.
    """
    entries, position, provider = scratch.entries, 0, -1
    for place in range(scratch.entry_counts[target]):
        entry = entries[target, place]
        drawing = provider >= 0 and spare > DUST
        spare -= entry["amount"]
        while drawing or spare < -DUST:
            if not drawing:
                if position == scratch.entry_counts[source]:
                    return -1
                provider = entries[source, position]["batch"]
                spare += entries[source, position]["amount"]
                position += 1
            drawing = False
            arc, timing = scratch.arcs[arc_count], scratch.timings[provider]
            arc["to"], arc["room"], arc["next"] = entry["batch"], target % 2, timing["first_arc"]
            timing["first_arc"] = arc_count
            arc_count += 1
    return arc_count


@inlined
def _tie_materials(layout: Layout, plan: Plan, scratch: Scratch) -> bool:
    """Whether the quantities balance."""
    list_entries(layout.options, layout.flows, plan, scratch.entries, scratch.entry_counts, False)
    arc_count = 0
    for index in range(len(layout.materials)):
        material, takers, givers = layout.materials[index], 2 * index, 2 * index + 1
        closing, room = material["opening"], material["room"]
        for side in range(takers, givers + 1):
            for place in range(scratch.entry_counts[side]):
                closing += scratch.entries[side, place]["amount"] * (2 * (side % 2) - 1)
        if not material["ordered"] - DUST <= closing <= room + DUST:
            return False
        arc_count = _peg(scratch, givers, takers, material["opening"], arc_count)
        if room < inf and arc_count >= 0:
            arc_count = _peg(scratch, takers, givers, room - material["opening"], arc_count)
        if arc_count < 0:
            return False
    return True


@inlined
def _ready_after(layout: Layout, unit: int, free: float, change: Records) -> float:
    """When the changeover is done, or a cleaning has made it needless."""
    clock = layout.clocks[unit]
    if not clock.has_stops or not (change["hours"] or change["forbidden"]):
        return free + change["hours"]
    cleaned = layout.spans[next_cleaning(layout.spans, clock, free)].end
    if change["forbidden"] and cleaned < inf:
        return cleaned
    return min(cleaned, after_working(layout.spans, clock, free, change["hours"]))


@inlined
def _tie_units(layout: Layout, plan: Plan, scratch: Scratch) -> None:
    """Link each batch to the next on its unit, and give it the start that nothing else affects."""
    for unit in range(len(layout.units)):
        scratch.tallies[unit]["last"] = -1
    for index in range(plan.count[0]):
        batch, timing = plan.batches[index], scratch.timings[index]
        option = layout.options[batch["option"]]
        unit, tally = layout.units[option["unit"]], scratch.tallies[option["unit"]]
        timing["hours"] = option["hours"] + option["hours_per_quantity"] * batch["size"]
        timing["floor"] = batch["hold"] if batch["keeps_start"] else max(batch["hold"], unit["opens"])
        timing["next"], timing["first_arc"], timing["pushes"], timing["end_floor"] = -1, -1, 0, 0.0
        timing["before"] = tally["last"]
        if tally["last"] >= 0:
            scratch.timings[tally["last"]]["next"] = index
        else:
            change = layout.changes[len(layout.options) + option["unit"], option["place"]]
            timing["floor"] = max(timing["floor"], _ready_after(layout, option["unit"], unit["available"], change))
        tally["last"] = index


@inlined
def _place(layout: Layout, plan: Plan, scratch: Scratch, index: int) -> None:
    batch, timing = plan.batches[index], scratch.timings[index]
    if len(layout.rules):
        change_and_run(layout, plan, scratch, index)
    else:
        time_run(layout, plan, scratch, index, timing["floor"])
    end = batch["end"]
    timing["reach"] = max(end, scratch.timings[index - 1]["reach"]) if index else end


@inlined
def _push_on(layout: Layout, plan: Plan, scratch: Scratch, index: int) -> int:
    """Pass a batch's times on to those that depend on it. Returns the first batch to place next."""
    batch, timing, resume = plan.batches[index], scratch.timings[index], index + 1
    if timing["next"] >= 0:
        follower, option = scratch.timings[timing["next"]], layout.options[plan.batches[timing["next"]]["option"]]
        change = layout.changes[batch["option"], option["place"]]
        follower["floor"] = max(follower["floor"], _ready_after(layout, option["unit"], batch["end"], change))
    link = timing["first_arc"]
    while link >= 0:
        arc = scratch.arcs[link]
        other, placed = scratch.timings[arc["to"]], plan.batches[arc["to"]]
        if arc["room"]:
            other["end_floor"] = max(other["end_floor"], batch["start"])
            too_early = placed["end"] < batch["start"] - EPSILON
        else:
            other["floor"] = max(other["floor"], batch["end"])
            too_early = placed["start"] < batch["end"] - EPSILON
        if too_early and arc["to"] < resume:
            resume = arc["to"]
        link = arc["next"]
    return resume


@inlined
def time_batches(layout: Layout, plan: Plan, scratch: Scratch, repeats: int) -> bool:
    """Set every start and end. False if the quantities do not balance, or if batches wait for each other in a ring,
    which shows in one being pushed back more than `repeats` times."""
    sort_by_wish(plan)
    _tie_units(layout, plan, scratch)
    if not _tie_materials(layout, plan, scratch):
        return False
    index = 0
    while index < plan.count[0]:
        _place(layout, plan, scratch, index)
        if plan.batches[index]["start"] == inf:
            return False
        resume = _push_on(layout, plan, scratch, index)
        if resume <= index:
            scratch.timings[index]["pushes"] += 1
            if scratch.timings[index]["pushes"] > repeats:
                return False
        index = resume
    return True
