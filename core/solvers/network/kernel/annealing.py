"""Simulated annealing over the batches' order, units and sizes."""

from math import inf

import numpy as np

from core.plant import Plant, PlantType
from core.plant.settings import Settings
from core.solvers.compiled import compiled, kernel
from core.solvers.network.kernel.arrays import Encoding, Layout, Plan, Records, Scratch
from core.solvers.network.kernel.moves import LARGEST_GROUP, Recipes, change
from core.solvers.network.kernel.scoring import evaluate
from core.solvers.network.kernel.timing import copy_batch, sort_by_wish
from core.solvers.network.works import Works
from core.solvers.references import by_reference

_MEMBER = np.dtype([("batch", np.int64), ("material", np.int64), ("amount", float)])
_STATE = np.dtype([(name, float) for name in ("energy", "best_energy", "best_objective", "temperature", "guide")])
_BREACH_WEIGHT = 8.0
_INVALID = 1e15


@kernel
def _copy(source: Plan, target: Plan) -> None:
    target.count[0] = source.count[0]
    for index in range(source.count[0]):
        copy_batch(source, index, target, index)


def _anneal(
    layout: Layout,
    plans: tuple[Plan, Plan, Plan],
    scratch: Scratch,
    group: Records,
    states: Records,
    moves: int,
    seed: int,
) -> None:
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
        if not (fresh or (trial.count[0] and change(recipes, terms, layout.orders, layout.cleanings, current, trial))):
            continue
        objective, breach, busy = evaluate(layout, trial, scratch, terms["repeats"] * (1 + 20 * fresh))
        energy = objective + per_hour * (_BREACH_WEIGHT * breach + state["guide"] * busy)
        if energy < state["energy"] - state["temperature"] * np.log(1 - np.random.random()):
            state["energy"] = energy
            for index in range(trial.count[0]):
                trial.batches[index]["wish"] = trial.batches[index]["start"]
            sort_by_wish(trial)
            _copy(trial, current)
            ranked = _INVALID + breach if breach else objective
            if ranked < state["best_objective"] + 1e-9 * (energy < state["best_energy"]) - 5e-10:
                state["best_objective"], state["best_energy"] = ranked, energy
                _copy(trial, best)


class Annealer:
    """One walk from a plan. `best` is the best valid plan met or, before there is one, the least invalid."""

    def __init__(self, encoding: Encoding, plan: Plan, guide: float) -> None:
        self.best = encoding.blank()
        self._layout, self._scratch = encoding.layout, encoding.scratch()
        self._plans = (plan, encoding.blank(), self.best)
        self._group = np.zeros(LARGEST_GROUP, _MEMBER)
        self._states = np.array([(inf, inf, inf, 0.0, guide)], _STATE)

    @property
    def objective(self) -> float:
        """Of the best valid plan; infinite if there is none."""
        best = float(self._states[0]["best_objective"])
        return best if best < _INVALID else inf

    def walk(self, moves: int, heat: float, seed: int) -> None:
        """`heat` is the temperature in the worth of one usual batch."""
        self._states[0]["temperature"] = heat * self._layout.terms[0]["usual_worth"]
        compiled(_anneal)(self._layout, self._plans, self._scratch, self._group, self._states, moves, seed)


def warm_up() -> None:
    """Compile the kernels, or load them. Their types are the same for every plant, even an empty one."""
    encoding = Encoding(Works(Plant(Settings(plant_type=PlantType.NETWORK))), [])
    Annealer(encoding, encoding.blank(), 0.0).walk(0, 0.0, 0)
