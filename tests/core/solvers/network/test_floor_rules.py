"""Cleaning, crews, tools and priorities in a network. In `resin_plant`, two batches react for 2 h and blend for 3 h."""

import pytest

from core.plant import InputError
from core.solvers import Options, solve
from tests.core.solvers.network.networks import resin_plant

CLEANED = "unit,clean_after,cleaning_time; Reactor,,; Blender,1,2"


def solved(plant, method="auto"):
    return solve(plant, Options(method=method, iterations=1, workers=1, time_limit=120))


def test_a_unit_is_cleaned_after_so_much():
    units = "unit,clean_after_quantity,cleaning_time; Reactor,,; Blender,15,2"
    assert solved(resin_plant(units=units)).score.makespan == pytest.approx(2 + 3 + 2 + 3)


def test_a_cleaning_waits_for_its_crew():
    assert solved(resin_plant(units=CLEANED)).score.makespan == pytest.approx(2 + 3 + 2 + 3)
    crew = {"resources": "resource,capacity,start,end,repeat; Cleaner,1,8,12,daily"}
    solution = solved(resin_plant(units=CLEANED, needs="resource,during,amount; Cleaner,changeover,1", **crew))
    assert [(run.changeover, run.end) for run in solution.schedule.runs if run.cleaning] == [((8, 10), 13)]


@pytest.mark.parametrize(("unit", "makespan"), [("", 10), ("Blender", 8)])
def test_a_need_holds_only_on_its_unit(unit, makespan):
    plant = resin_plant(resources="resource,capacity; Crew,1", needs=f"resource,unit,amount; Crew,{unit},1")
    assert solved(plant).score.makespan == pytest.approx(makespan)


def test_a_run_that_pauses_lets_its_crew_go_home():
    crew = {"resources": "resource,capacity,start,end,repeat; Crew,2,0,4,daily", "needs": "resource,amount; Crew,1"}
    plant = resin_plant({"may_pause": True}, downtime="start,end,repeat; 4,24,daily", **crew)
    assert solved(plant).score.makespan == pytest.approx(8 + 20)


def test_a_priority_prices_its_order_and_the_bound():
    orders = "order,product,quantity,due,priority; O1,Resin,20,6,High"
    priorities = "priority,late_cost,late_order_cost; High,10,5"
    solution = solved(resin_plant({"objective": "total", "cost_per_hour": 1}, orders=orders, priorities=priorities))
    assert (solution.score.objective, solution.bound) == pytest.approx((8 + 2 * 10 + 5,) * 2)


@pytest.mark.parametrize("method", ["milp", "bilevel"])
def test_a_papers_method_names_the_rule_that_it_lacks(method):
    with pytest.raises(InputError, match="has no cleaning"):
        solved(resin_plant(units=CLEANED), method)
