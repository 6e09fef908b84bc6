from math import inf

import pytest

from core.plant import Plant
from core.plant.settings import Settings
from core.solvers import Options
from core.solvers.constraints import Use, share_crew
from core.solvers.crews import Spell
from core.solvers.highs import Model
from core.solvers.search import Search


@pytest.mark.parametrize(
    ("spells", "hours"),
    [
        ([(0, inf, 4)], 2),  # all at once
        ([(0, inf, 3)], 4),  # the one that needs two goes apart from one of the others
        ([(0, 1, 4), (1, 5, 1), (5, inf, 4)], 7),  # it waits until the crew is back
    ],
)
def test_three_runs_of_two_hours_that_need_two_one_and_one(spells, hours):
    model = Model()
    makespan, starts = model.continuous(), [model.continuous(high=18) for _ in range(3)]
    uses = [Use(start, start + 2, need) for start, need in zip(starts, (2, 1, 1), strict=True)]
    share_crew(model, map(Spell._make, spells), uses, horizon=20, span=20)
    for use in uses:
        model.require(makespan >= use.end)
    model.minimise(makespan)
    assert model.solve(Search(Plant(Settings()), Options())).objective == pytest.approx(hours, abs=1e-3)
