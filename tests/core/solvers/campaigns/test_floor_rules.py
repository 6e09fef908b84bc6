import pytest

from core.plant import InputError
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


def two_vats(settings=None, **changes):
    """Both vats team up on one batch of Lean and one of Rich, and were last used for Lean."""
    texts = {
        "units": "unit,stage,capacity,last_product; V1,Vat,50,Lean; V2,Vat,50,Lean",
        "routes": "product,unit,time; Lean,Vat,2; Rich,Vat,2",
        "orders": "order,product,quantity; R,Rich,100",
    }
    return dairy({"objective": "makespan"} | (settings or {}), **texts | changes)


def test_one_fitter_changes_the_units_of_a_team_over_in_turn():
    fitter = {"resources": "resource,capacity; Fitter,1", "needs": "resource,during,amount; Fitter,changeover,1"}
    solution = solved(two_vats(**fitter))
    assert solution.score.makespan == 1 + 1 + 2
    assert sorted(run.changeover for run in solution.schedule.runs) == [(0, 1), (1, 2)]


def test_one_tool_serves_one_unit_at_a_time():
    tool = {"resources": "resource,capacity; Harp,1", "needs": "resource,during,amount; Harp,mounted,1"}
    assert solved(two_vats(**tool)).score.makespan == 1 + 2 + 2


def test_a_mechanical_changeover_is_made_in_spite_of_a_cleaning():
    stop = "start,end,cleans; 0,3,yes"
    makespans = [
        solved(two_vats(changeovers=f"from,to,time,mechanical; *,*,1,{mechanical}", downtime=stop)).score.makespan
        for mechanical in ("no", "yes")
    ]
    assert makespans == [3 + 2, 3 + 1 + 2]


def test_a_changeover_that_may_not_pause_waits_for_the_end_of_the_break():
    stop = "start,end; 0.5,1"
    makespans = [solved(two_vats({"changeovers_pause": it}, downtime=stop)).score.makespan for it in (True, False)]
    assert makespans == [1.5 + 2, 2 + 2]


def test_no_team_starts_just_before_a_stop():
    assert (
        solved(two_vats({"min_shift_left": 3}, downtime="unit,start,end; V1,3.5,4; V2,3.5,4")).score.makespan == 4 + 2
    )


@pytest.mark.parametrize("sharing", ["shared", "dedicated"])
def test_an_order_that_is_not_worth_its_hours_is_left_out(sharing):
    # Each batch takes 2 h, so the order of five costs more than its price of 7.
    orders = "order,product,quantity; Small,Lean,100; Large,Lean,500"
    solution = solved(dairy({"objective": "makespan", "unplanned_cost": 7, "sharing": sharing}, orders=orders))
    assert (solution.schedule.unplanned, solution.score.objective) == (("Large",), 2 + 7)


def test_with_too_few_dedicated_units_a_product_is_left_out():
    solution = solved(dairy({"unplanned_cost": 50, "sharing": "dedicated"}))
    assert (solution.schedule.unplanned, solution.score.objective) == (("L",), 50)
