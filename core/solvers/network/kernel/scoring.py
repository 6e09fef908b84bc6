"""Kernels that score a plan as the checker would, and measure how far it is from valid."""

from math import inf

from core.solvers.clock import EPSILON, next_cleaning
from core.solvers.compiled import kernel
from core.solvers.network.kernel.arrays import DUST, PLAY, Layout, Plan, Scratch
from core.solvers.network.kernel.timing import list_entries, time_batches


@kernel
def evaluate(layout: Layout, plan: Plan, scratch: Scratch, repeats: int) -> tuple[float, float, float]:
    """Time the plan. Returns its objective, the hours by which it breaks rules, and how long it keeps units busy.

    The last guides a search across the many plans with one objective. All are infinite if it cannot be timed.
    """
    if not time_batches(layout, plan, scratch, repeats):
        return inf, inf, inf
    terms = layout.terms[0]
    cost, breach, ends = _walk_units(layout, plan, scratch)
    makespan = finishes = 0.0
    for unit in range(len(layout.units)):
        tally = scratch.tallies[unit]
        if tally["last"] >= 0:
            breach += max(0.0, terms["min_campaign"] - tally["campaign"])
            makespan = max(makespan, tally["finish"] + layout.units[unit]["final_cleaning"])
            finishes += tally["finish"] ** 2
    objective = terms["makespan"] * makespan + terms["cost"] * cost
    if len(layout.orders):
        late, price, early = _hours_off(layout, plan, scratch)
        objective += price + terms["earliness"] * early
        breach += terms["hard_due"] * late
    busy = (finishes / max(1, len(layout.units))) ** 0.5 + 2 * ends / len(plan.batches)
    return objective, breach if breach > DUST else 0.0, busy


@kernel
def _walk_units(layout: Layout, plan: Plan, scratch: Scratch) -> tuple[float, float, float]:
    """The cost of runs and changeovers, the breach of pins, bans and campaigns, and the sum of the ends."""
    terms, cost, breach, ends = layout.terms[0], 0.0, 0.0, 0.0
    for unit in range(len(layout.units)):
        tally = scratch.tallies[unit]
        tally["last"], tally["finish"], tally["campaign"] = -1, layout.units[unit]["available"], 0.0
    for index in range(plan.count[0]):
        batch = plan.batches[index]
        option = layout.options[batch["option"]]
        unit, tally = option["unit"], scratch.tallies[option["unit"]]
        clock, spans = layout.clocks[unit], layout.spans
        if not (clock.has_stops and spans[next_cleaning(spans, clock, tally["finish"])].start < batch["start"]):
            change = layout.changes[
                tally["last"] if tally["last"] >= 0 else len(layout.options) + unit, option["place"]
            ]
            cost += change["cost"]
            breach += change["forbidden"] * terms["usual_hours"]
        if tally["last"] >= 0 and layout.options[tally["last"]]["family"] != option["family"]:
            breach += max(0.0, terms["min_campaign"] - tally["campaign"])
            tally["campaign"] = 0.0
        tally["last"], tally["finish"] = batch["option"], batch["end"]
        tally["campaign"] += batch["end"] - batch["start"]
        cost, breach = cost + scratch.timings[index]["cost"], breach + scratch.timings[index]["breach"]
        cost += option["cost"] + option["cost_per_quantity"] * batch["size"]
        breach += batch["keeps_start"] * max(0.0, batch["start"] - batch["hold"] - PLAY)
        ends += batch["end"]
    return cost, breach, ends


@kernel
def _hours_off(layout: Layout, plan: Plan, scratch: Scratch) -> tuple[float, float, float]:
    """The orders' hours late, what those cost, and their hours early. One is complete when stock first covers it."""
    entries, counts = scratch.entries, scratch.entry_counts
    list_entries(layout.options, layout.flows, plan, entries, counts, True)
    late = price = early = moment = level = 0.0
    material, taken, given = -1, 0, 0
    for index in range(len(layout.orders)):
        order = layout.orders[index]
        takers, givers = 2 * order["material"], 2 * order["material"] + 1
        if order["material"] != material:
            material, taken, given, moment = order["material"], 0, 0, 0.0
            level = layout.materials[material]["opening"]
        while True:
            while given < counts[givers] and entries[givers, given]["time"] <= moment + EPSILON:
                level += entries[givers, given]["amount"]
                given += 1
            while taken < counts[takers] and entries[takers, taken]["time"] <= moment + EPSILON:
                level -= entries[takers, taken]["amount"]
                taken += 1
            if level >= order["wanted"] - 2 * DUST or given == counts[givers]:
                break
            moment = entries[givers, given]["time"]
        hours = max(0.0, moment - order["due"])
        late, price = late + hours, price + hours * order["late_cost"] + (hours > 2.5 * PLAY) * order["late_order_cost"]
        early += max(0.0, order["due"] - moment)
    return late, price, early
