"""The kernel of simulated annealing: try a move, keep it if it is better or, while it is hot, not much worse."""

from math import log

from core.solvers.compiled import kernel
from core.solvers.compiled.references import by_reference
from core.solvers.tanks.kernel.decoder import copy_slot
from core.solvers.tanks.kernel.moves import chance, move
from core.solvers.tanks.kernel.records import NEVER, NONE, Board, Findings, Plan, Scope, Shop, Slot
from core.solvers.tanks.kernel.scoring import rate

_TOLERATED = 4.0
_DISPATCHES_REST = 0.1


def anneal(shop: Shop, plan: Plan, trial: Plan, best: Plan, board: Board, findings: Findings, moves: int) -> None:
    """Walk on from `plan`, which `trial` equals before and after. How moves are split over calls changes nothing."""
    plans = by_reference(plan), by_reference(trial), by_reference(best)
    _walk(by_reference(shop), plans[0], plans[1], plans[2], by_reference(board), by_reference(findings), moves)


@kernel
def _walk(shop: Shop, plan: Plan, trial: Plan, best: Plan, board: Board, findings: Findings, moves: int) -> None:
    walk, policy, size = findings.walk[0], shop.policy[0], len(plan.order)
    for _ in range(moves):
        walk.heat *= walk.cooling
        first, beyond = move(shop, trial, board, walk)
        if first == NONE:
            continue
        threshold = -walk.heat * log(chance(walk))
        # A plan that is only behind the accepted one is no better, if time is all that counts.
        tolerated = _TOLERATED * threshold if policy.only_time_counts and walk.objective < NEVER else NEVER
        same_until, same_from = _difference(plan, trial, first, beyond)
        if walk.sketching or chance(walk) < _DISPATCHES_REST:
            first, beyond, same_from = first if first < beyond else max(same_until, same_from), size, size
        is_whole = walk.guide < NEVER * policy.hour_worth
        scope = Scope(same_until if is_whole else 0, first, beyond, same_from, tolerated)
        objective, guide = rate(shop, trial, board, scope)
        gain = walk.best_objective - objective
        if gain > 1e-7 or (gain > -1e-7 and guide < walk.best_guide):
            walk.best_objective, walk.best_guide = objective, guide
            _copy(trial, best)
            _copy_slots(board.slots, findings.best_slots)
        if guide <= walk.guide + threshold:
            walk.objective, walk.guide = objective, guide
            _copy(trial, plan)
            _copy_slots(board.slots, board.accepted)
        else:
            _copy(plan, trial)


@kernel
def _difference(plan: Plan, trial: Plan, first: int, beyond: int) -> tuple[int, int]:
    """The part of the order that holds all that differs, and all that is to be dispatched."""
    if first == beyond:
        first, beyond = len(plan.order), 0
    for position in range(len(plan.order)):
        run = trial.order[position]
        differs = run != plan.order[position] or plan.loads[run // 3].quantity != trial.loads[run // 3].quantity
        for own in range(run // 3 * 3, run // 3 * 3 + 3):
            choice, tried = plan.choices[own], trial.choices[own]
            differs |= choice.way != tried.way or choice.not_before != tried.not_before
        if differs:
            first, beyond = min(first, position), max(beyond, position + 1)
    return first, beyond


@kernel
def _copy_slots(source: list[Slot], target: list[Slot]) -> None:
    for run in range(len(source)):
        copy_slot(source[run], target[run])


@kernel
def _copy(source: Plan, target: Plan) -> None:
    """Copy all that a move can change."""
    for position in range(len(source.order)):
        target.order[position] = source.order[position]
    for lot in range(len(source.loads)):
        target.loads[lot].quantity = source.loads[lot].quantity
    for run in range(len(source.choices)):
        target.choices[run].way = source.choices[run].way
        target.choices[run].not_before = source.choices[run].not_before
    style, copy = source.style[0], target.style[0]
    copy.urgency, copy.loyalty, copy.favourite, copy.favour = (
        style.urgency,
        style.loyalty,
        style.favourite,
        style.favour,
    )
