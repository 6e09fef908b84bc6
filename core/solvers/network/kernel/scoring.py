"""Scoring a list of batches as the checker would, and measuring how far it is from valid."""

from math import sqrt

from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.placing import complete, settle
from core.solvers.engine.kernel.scoring import close_units
from core.solvers.network.kernel.layout import NetworkState
from core.solvers.network.kernel.timing import list_entries, time_batches
from core.solvers.tolerances import SLACK

_WIN_BACK = 4.0


def evaluate(instance: Instance, state: SearchState, network: NetworkState, retries: int) -> tuple[float, float, float]:
    """Time the plan. Gives its objective, its fault, and in hours how busy it keeps the units.

    The last guides a search across the many plans with one objective. All are infinite if it cannot be timed.
    """
    if not time_batches(instance, state, network, retries):
        return NEVER, NEVER, NEVER
    ends = squares = 0.0
    for index in range(network.plan.count[0]):
        run = state.runs[state.queue[index]]
        if instance.tasks[state.queue[index]].fixed:
            early = max(run.least_start - run.start, run.least_end - run.end)
            run.fault = early if early > 2 * SLACK else 0.0
        settle(instance, state, state.queue[index])
        ends += run.end + run.cleaning * network.params[0].usual_hours
    for last in state.front.last:
        squares += max(0.0, state.runs[last].leaves) ** 2
    missed = _serve(instance, state, network) if len(network.wants) else 0.0
    objective, fault, _ = close_units(instance, state)
    busy = sqrt(squares / len(state.front.last)) + network.params[0].end_weight * ends
    return objective + state.front.tally[0].lateness, fault, busy + missed


def _serve(instance: Instance, state: SearchState, network: NetworkState) -> float:
    """Count the orders. Where there is a price for it, one is left out if it lacks stock, is too late or costs more.

    Gives a measure, in hours, of how late those would be. It is steepest for those that are easiest to win back.
    """
    list_entries(state, network, True)
    params, tally, price = network.params[0], state.front.tally[0], instance.terms[0].left_out
    material, served, missed = NONE, 0.0, 0.0
    for index in range(len(network.wants)):
        want, lateness, fault = network.wants[index], tally.lateness, tally.fault
        total, material = want.quantity + (served if want.material == material else 0.0), want.material + 0
        is_covered = network.materials[material].closing >= total - SLACK
        late = _covered_at(network, material, total) - want.due if is_covered else 0.0
        complete(instance, state, late, want.late_cost, want.late_order_cost)
        is_lost = not is_covered or tally.fault > fault or tally.lateness > lateness + price
        want.left_out = price < NEVER and (is_lost or network.plan.left_out[index])
        if want.left_out:
            tally.lateness, tally.fault = lateness + price, fault
            missed += min(_WIN_BACK * sqrt(max(0.0, late) * params.usual_hours), price / params.hour_worth)
        served = total - want.left_out * want.quantity
    return missed


def _covered_at(network: NetworkState, material: int, total: float) -> float:
    """When a material's stock first reaches a total that its closing stock covers."""
    entries, takers, givers = network.entries, network.sides[2 * material], network.sides[2 * material + 1]
    level, moment, taken, given = network.materials[material].opening, 0.0, takers.first + 0, givers.first + 0
    while True:
        while taken < takers.end and entries[taken].time <= moment + SLACK:
            level, taken = level - entries[taken].amount, taken + 1
        if level >= total - 2 * SLACK or given == givers.end:
            return moment
        level, moment, given = level + entries[given].amount, entries[given].time, given + 1
