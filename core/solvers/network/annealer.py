"""Runs the annealing kernel as machine code."""

from math import inf

import numpy as np

from core.plant import Plant, PlantType
from core.plant.settings import Settings
from core.solvers.compiled import compiled
from core.solvers.network.encoding import Encoding
from core.solvers.network.kernel.annealing import INVALID, MEMBER, STATE, anneal
from core.solvers.network.kernel.arrays import CLOCK, SPAN, Plan
from core.solvers.network.kernel.moves import LARGEST_GROUP
from core.solvers.network.works import Works


class Annealer:
    """One walk from a plan. `best` is the best valid plan met or, before there is one, the least invalid."""

    def __init__(self, encoding: Encoding, plan: Plan) -> None:
        self.best = encoding.blank()
        layout, self._scratch = encoding.layout, encoding.scratch()
        self._layout = layout._replace(clocks=np.array(layout.clocks, CLOCK), spans=np.array(layout.spans, SPAN))
        self._plans = (plan, encoding.blank(), self.best)
        self._group = np.zeros(LARGEST_GROUP, MEMBER)
        self._states = np.array([(inf, inf, inf, 0.0)], STATE)

    @property
    def objective(self) -> float:
        """Of the best valid plan; infinite if there is none."""
        best = float(self._states[0]["best_objective"])
        return best if best < INVALID else inf

    def walk(self, moves: int, heat: float, seed: int) -> None:
        """`heat` is the temperature in the worth of one usual batch."""
        self._states[0]["temperature"] = heat * self._layout.terms[0]["usual_worth"]
        compiled(anneal)(self._layout, self._plans, self._scratch, self._group, self._states, moves, seed)


def warm_up() -> None:
    """Compile the kernels, or load them. Their types are the same for every plant, even an empty one."""
    encoding = Encoding(Works(Plant(Settings(plant_type=PlantType.NETWORK))), [])
    Annealer(encoding, encoding.blank()).walk(0, 0.0, 0)
