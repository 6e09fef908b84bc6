from dataclasses import replace

import pytest

from core.plant import Objective
from core.solvers.bounds.parts import least_objective
from tests.core.solvers.tanks.dairies import dairy


def bound(**settings):
    plant = dairy({"cost_per_hour": 2, "tardiness_cost": 3}, orders="order,product,quantity,due; O1,Vanilla,100,1")
    plant = replace(plant, settings=replace(plant.settings, **settings))
    return least_objective(plant, makespan=lambda: 5, hours_late=lambda: 4, cost=lambda: 100)


@pytest.mark.parametrize(("objective", "least"), [("makespan", 5), ("lateness", 12), ("cost", 110), ("total", 122)])
def test_each_objective_counts_its_own_parts(objective, least):
    assert bound(objective=Objective(objective)) == least


@pytest.mark.parametrize("settings", [{"objective": Objective.MAKESPAN_SUM}, {"unplanned_cost": 1.0}])
def test_an_objective_that_the_parts_do_not_bound_is_refused(settings):
    with pytest.raises(ValueError, match="do not bound"):
        bound(**settings)
