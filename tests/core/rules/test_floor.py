"""Priorities, changeovers by attribute, cleaning, crews by shift and tools, on two orders of one hour each."""

from dataclasses import replace

import pytest

from core.plant import Schedule
from core.rules import check
from tests.plants import broken, plant, run

FIRST = run("Nut", "M1", 0, 1, order="O1")
BY_ATTRIBUTE = "attribute,from,to,time,cost,cleans,mechanical; allergen,*,*,2,30,yes,; pack,*,*,1,5,,yes"


def second(start, unit="M1", **more):
    return run("Plain", unit, start, start + 1, order="O2", **more)


def shop(settings=None, **tables):
    given = {
        "units": "unit,stage; M1,M; M2,M",
        "products": "product,allergen,pack; Nut,nuts,jar; Plain,none,tub",
        "routes": "product,unit,time,may_pause; Nut,M,1,yes; Plain,M,1,yes",
        "orders": "order,product,quantity,due; O1,Nut,1,1; O2,Plain,1,2",
    }
    return plant(settings, **given | tables)


def test_total_is_lateness_by_priority_plus_cost_with_the_changeover_hours():
    priced = shop(
        {"objective": "total", "changeover_hour_cost": 10},
        orders="order,product,quantity,due,priority; O1,Nut,1,1,; O2,Plain,1,2,Key",
        priorities="priority,late_cost,late_order_cost; Key,7,100",
        changeovers=BY_ATTRIBUTE,
    )
    # O2 is 2 h late: 2 * 7 + 100. The changeover takes 2 h: 30 + 5 + 2 * 10.
    assert check(priced, Schedule((FIRST, second(3)))).score.parts == {"Lateness": 114, "Cost": 55}


def test_an_order_is_left_out_only_at_a_price_which_counts_under_any_objective():
    without = Schedule((FIRST,), unplanned=("O2",))
    assert [found.rule for found in check(shop(), without).violations] == ["Left out"]
    review = check(shop({"unplanned_cost": 50}), without)
    assert (review.valid, review.score.objective) == (True, 1 + 50)


@pytest.mark.parametrize(("rule", "short"), [("longest", 2), ("sum", 3)])
def test_changeovers_by_attribute_combine_by_the_rule(rule, short):
    assert broken(shop({"changeover_rule": rule}, changeovers=BY_ATTRIBUTE), FIRST, second(1)) == [
        ("Changeover", short)
    ]


def test_a_mechanical_changeover_is_still_needed_after_downtime_that_cleans():
    cleaned = shop(changeovers=BY_ATTRIBUTE, downtime="start,end,cleans; 1,2,yes")
    assert broken(cleaned, FIRST, second(2)) == [("Changeover", 1)]
    assert broken(cleaned, FIRST, second(3)) == []


@pytest.mark.parametrize(("limits", "excess"), [("3,,,", 0.5), (",1,,", 1)])
def test_a_unit_that_is_due_is_cleaned_by_a_cleaning_or_by_a_changeover_that_cleans(limits, excess):
    units = f"unit,stage,cleaning_time,clean_every,clean_after,last_product,dirty_since; M1,M,1.5,{limits}"
    assert broken(shop(units=units), FIRST, second(2.5)) == [("Cleaning", excess)]
    assert broken(shop(units=units), FIRST, second(2.5, cleaning=True)) == []
    assert broken(shop(units=units), FIRST, second(2, cleaning=True)) == [("Changeover", 0.5)]
    assert broken(shop(units=units, changeovers=BY_ATTRIBUTE), FIRST, second(3)) == []


def test_the_time_since_cleaning_is_carried_into_the_plan():
    units = "unit,stage,clean_every,last_product,dirty_since; M1,M,24,Nut,-22.5"
    assert broken(shop(units=units), FIRST, second(1)) == [("Cleaning", 0.5)]


def test_a_cleaning_lifts_rank_but_only_on_a_unit_that_can_be_cleaned():
    ranked = "product,rank; Nut,2; Plain,1"
    washable = shop(products=ranked, units="unit,stage,cleaning_time; M1,M,1")
    assert broken(washable, FIRST, second(2)) == [("Sequence", 1)]
    assert broken(washable, FIRST, second(2, cleaning=True)) == []
    assert broken(shop(products=ranked), FIRST, second(2, cleaning=True)) == [("Cleaning", 1)]


def test_a_changeover_takes_its_crew_when_the_plan_says_and_otherwise_throughout_the_gap():
    by_day = shop(
        changeovers=BY_ATTRIBUTE,
        resources="resource,capacity,start,end,repeat; Setter,1,6,14,daily",
        needs="resource,during,amount; Setter,changeover,1",
    )
    assert broken(by_day, FIRST, second(33, changeover=(30, 32))) == []
    assert broken(by_day, FIRST, second(33, changeover=(29, 31))) == [("Crew", 1)]
    assert ("Crew", 1) in broken(by_day, FIRST, second(33))


def test_a_paused_run_keeps_its_tool_but_not_its_crew():
    paused, meanwhile = replace(FIRST, end=3), second(1, unit="M2")
    for during, expected in ("run", []), ("mounted", [("Crew", 1)]):
        shared = shop(
            downtime="unit,start,end; M1,0.5,2.5",
            resources="resource,capacity; Thing,1",
            needs=f"resource,during,amount; Thing,{during},1",
        )
        assert broken(shared, paused, meanwhile) == expected


def test_the_most_specific_need_holds():
    rows = "resource,product,unit,step,amount; Hands,,,,1; Hands,,M,1,2; Hands,,M1,,3; Hands,Nut,,,4"
    needy = shop(resources="resource,capacity; Hands,9", needs=rows)
    taken = [needy.needs_of(product, 1, unit)["Hands"] for product in ("Plain", "Nut") for unit in ("M1", "M2")]
    assert taken == [3, 2, 4, 4]


def test_a_plant_may_keep_changeovers_and_starts_away_from_a_break():
    tables = {"changeovers": BY_ATTRIBUTE, "downtime": "start,end; 2,3"}
    assert broken(shop(**tables), FIRST, second(4)) == []
    assert broken(shop({"changeovers_pause": False}, **tables), FIRST, second(4)) == [("Breaks", 1)]
    assert broken(shop({"min_shift_left": 2.5}, **tables), FIRST, second(4)) == [("Breaks", 0.5)]
