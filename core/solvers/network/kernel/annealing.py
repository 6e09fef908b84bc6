"""Simulated annealing over the batches' order, units and sizes."""

from math import inf

import numpy as np

from core.solvers.compiled import kernel
from core.solvers.compiled.references import by_reference
from core.solvers.network.kernel.arrays import Layout, Plan, Records, Scratch
from core.solvers.network.kernel.moves import Recipes, change
from core.solvers.network.kernel.scoring import evaluate
from core.solvers.network.kernel.timing import copy_batch, sort_by_wish

MEMBER = np.dtype([("batch", np.int64), ("material", np.int64), ("amount", float)])
STATE = np.dtype([(name, float) for name in ("energy", "best_energy", "best_objective", "temperature")])
_BREACH_WEIGHT = 8.0
INVALID = 1e15


@kernel
def _copy(source: Plan, target: Plan) -> None:
    target.count[0] = source.count[0]
    for index in range(source.count[0]):
        copy_batch(source, index, target, index)


def anneal(
    layout: Layout,
    plans: tuple[Plan, Plan, Plan],
    scratch: Scratch,
    group: Records,
    states: Records,
    moves: int,
    seed: int,
) -> None:
    """Walk on from the first plan. The second is for trials, and the third keeps the best."""
    np.random.seed(seed)
    recipes = by_reference(Recipes(layout.options, layout.flows, layout.materials, group))
    current, trial, best = by_reference(plans[0]), by_reference(plans[1]), by_reference(plans[2])
    _walk(by_reference(layout), recipes, by_reference(scratch), current, trial, best, states[0], moves)


@kernel
def _walk(
    layout: Layout,
    recipes: Recipes,
    scratch: Scratch,
    current: Plan,
    trial: Plan,
    best: Plan,
    state: Records,
    moves: int,
) -> None:
    terms = layout.terms[0]
    per_hour = terms["usual_worth"] / terms["usual_hours"]
    for _ in range(moves):
        _copy(current, trial)
        fresh = state["energy"] == inf
        if not (fresh or (trial.count[0] and change(layout, recipes, current, trial))):
            continue
        objective, breach, busy = evaluate(layout, trial, scratch, terms["repeats"] * (1 + 20 * fresh))
        energy = objective + per_hour * (_BREACH_WEIGHT * breach + busy)
        if energy < state["energy"] - state["temperature"] * np.log(1 - np.random.random()):
            state["energy"] = energy
            for index in range(trial.count[0]):
                trial.batches[index]["wish"] = trial.batches[index]["start"]
            sort_by_wish(trial)
            _copy(trial, current)
            ranked = INVALID + breach if breach else objective
            if ranked < state["best_objective"] + 1e-9 * (energy < state["best_energy"]) - 5e-10:
                state["best_objective"], state["best_energy"] = ranked, energy
                _copy(trial, best)
