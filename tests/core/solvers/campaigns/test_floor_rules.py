from dataclasses import replace
from random import Random

import pytest

from core.plant import InputError, Objective
from core.plant.records import Need, Resource
from tests.core.solvers.campaigns.dairies import fussy
from tests.core.solvers.campaigns.test_methods import solved
from tests.plants import plant

THREE_BATCHES = "order,product,quantity; L,Lean,300"


def dairy(settings=None, **changes):
    """One vat, which takes 2 h for a batch and 1 h to change over."""
    texts = {
        "units": "unit,capacity; Vat,100",
        "products": "product; Lean; Rich",
        "routes": "product,unit,time; Lean,Vat,2; Rich,Vat,2",
        "changeovers": "from,to,time; *,*,1",
        "orders": "order,product,quantity,due,priority; L,Lean,100,1,; R,Rich,100,2,High",
        "priorities": "priority,late_cost,late_order_cost; High,10,5",
    }
    usual = {"plant_type": "campaigns", "sharing": "shared", "objective": "total"}
    return plant(usual | (settings or {}), **texts | changes)


def test_the_dearer_order_goes_first_and_the_changeover_hour_is_paid():
    solution = solved(dairy({"changeover_hour_cost": 7}))
    assert min(solution.schedule.runs, key=lambda run: run.start).product == "Rich"
    assert 0 < solution.bound <= solution.score.objective == pytest.approx(4 + 7)


@pytest.mark.parametrize("method", ["s-graph", "genetic", "milp"])
def test_a_papers_method_names_the_rules_that_it_lacks(method):
    with pytest.raises(InputError, match="has no objective total and priorities"):
        solved(dairy(), method)


@pytest.mark.parametrize("due", ["clean_after", "clean_every"])
def test_a_vat_is_cleaned_when_that_is_due(due):
    # Two runs take 4 h. The third waits for a cleaning of 3 h, which costs 2 an hour.
    units = f"unit,capacity,{due},cleaning_time; Vat,100,{2 if due == 'clean_after' else 5},3"
    score = solved(dairy({"changeover_hour_cost": 2}, units=units, orders=THREE_BATCHES)).score
    assert (score.makespan, score.objective) == (9, 6)


def test_a_cleaning_lifts_a_ban():
    banned = dairy(units="unit,capacity,cleaning_time; Vat,100,3", changeovers="from,to,forbidden; *,*,yes")
    assert solved(banned).score.makespan == 2 + 3 + 2


def test_a_crew_by_shift_is_needed_only_on_its_unit():
    crew = {"resources": "resource,capacity,start,end,repeat; Crew,1,0,4,daily"}
    crew["needs"] = "resource,unit,amount; Crew,Vat,1"
    assert solved(dairy({"objective": "makespan"}, orders=THREE_BATCHES, **crew)).score.makespan == 24 + 2
    crew |= {"units": "unit,capacity; Vat,100; Tub,100", "routes": "product,unit,time; Lean,Vat,2; Lean,Tub,5"}
    assert solved(dairy({"objective": "makespan"}, orders=THREE_BATCHES, **crew)).score.makespan == 5


def with_floor_rules(seed):
    chance, plain = Random(seed), fussy(seed)
    cleanings = ({}, {"clean_every": 12, "cleaning_time": 1}, {"clean_after": 1, "cleaning_time": 0.5})
    return replace(
        plain,
        settings=replace(plain.settings, objective=Objective.TOTAL, changeover_hour_cost=2),
        units=tuple(replace(unit, **chance.choice(cleanings)) for unit in plain.units),
        resources=(*plain.resources, Resource(name="Shift", capacity=2, start=0, end=20, repeat="daily")),
        needs=(*plain.needs, Need(resource="Shift", step=1, amount=1)),
    )
