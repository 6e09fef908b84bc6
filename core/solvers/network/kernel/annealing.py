"""Simulated annealing over the batches' order, units and sizes."""

from random import seed

from core.solvers.annealing import anneal
from core.solvers.engine.kernel.layout import NEVER, Instance, SearchState
from core.solvers.network.kernel.layout import BatchList, NetworkState
from core.solvers.network.kernel.moves import change, copy_batch
from core.solvers.network.kernel.scoring import evaluate

INVALID = 1e15
"""A plan with a fault ranks above this, and a valid one at its objective."""
_FAULT_WEIGHT = 8.0


def improve(
    instance: Instance, state: SearchState, network: NetworkState, temperature: float, moves: int, random_seed: int
) -> None:
    """The one function that is compiled. It searches on from the kept plan."""
    seed(random_seed)
    _undo(instance, state, network)
    anneal(_propose, _worsening, _keep, _undo, instance, state, network, temperature, moves)


def _propose(instance: Instance, state: SearchState, network: NetworkState) -> bool:
    """The first move of all is to time the plan as it is."""
    if network.params[0].value < NEVER and not (network.kept.count[0] and change(instance, network)):
        _undo(instance, state, network)
        return False
    _sort_by_start(network.plan)
    return True


def _worsening(instance: Instance, state: SearchState, network: NetworkState, allowed: float) -> float:
    params = network.params[0]
    objective, fault, busy = evaluate(instance, state, network, params.retries)
    params.trial_value = objective + params.hour_worth * (_FAULT_WEIGHT * fault + busy)
    params.rank = INVALID * (1 + fault) if fault else objective + 1e-8 * busy
    return params.trial_value - params.value if objective < NEVER else NEVER


def _keep(instance: Instance, state: SearchState, network: NetworkState) -> None:
    params, plan = network.params[0], network.plan
    params.value, params.retries = params.trial_value, 0
    if params.rank < params.best_rank:
        params.best_rank = params.rank
        _copy(plan, network.best)
    for index in range(plan.count[0]):
        run = state.runs[state.queue[index]]
        plan.batches[index].start, plan.batches[index].end = run.start, run.end
        params.retries = max(params.retries, network.nodes[index].pushes + params.more_retries)
    _sort_by_start(plan)
    _copy(plan, network.kept)


def _undo(instance: Instance, state: SearchState, network: NetworkState) -> None:
    _copy(network.kept, network.plan)


def _copy(source: BatchList, target: BatchList) -> None:
    target.count[0] = source.count[0]
    for index in range(source.count[0]):
        copy_batch(source, index, target, index)
    for want in range(len(source.left_out)):
        target.left_out[want] = source.left_out[want]


def _sort_by_start(plan: BatchList) -> None:
    """By insertion, since few batches are out of place."""
    batches, spare = plan.batches, len(plan.batches) - 1
    for index in range(1, plan.count[0]):
        start, place = batches[index].start, index
        if batches[index - 1].start > start:
            copy_batch(plan, index, plan, spare)
            while place > 0 and batches[place - 1].start > start:
                copy_batch(plan, place - 1, plan, place)
                place -= 1
            copy_batch(plan, spare, plan, place)
