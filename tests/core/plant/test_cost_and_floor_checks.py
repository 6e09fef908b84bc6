"""Priorities, costs, attributes, cleaning and needs that do not say what the planner means."""

import pytest

from core.plant import inspect_tables
from tests.core.planning.samples import tanks
from tests.core.plant.types.test_process import found
from tests.plants import tables

PRIORITIES = "priority,late_cost; Key account,60; Normal,15"
PRODUCTS = "product,opening_stock,allergen; Paste,50; Sauce; Jar,,nuts; Pail,,none"
NEEDS = "resource,product,step,unit,during,amount;"


def with_priority(name):
    return f"order,product,quantity,due,priority; A,Jar,50,30,{name}"


def test_a_priority_that_the_table_lacks_is_refused_with_a_hint():
    ((where, warning, message),) = found(orders=with_priority("Key acount"), priorities=PRIORITIES)
    assert (where, warning, 'Did you mean "Key account"?' in message) == ("Orders, row 1, priority", False, True)


def test_priorities_without_their_table_get_one_warning():
    ((where, warning, message),) = found(orders=f"{with_priority('High')}; B,Jar,5,30,Low")
    assert (where, warning, message.startswith("Priorities change nothing")) == ("Orders, row 1, priority", True, True)


@pytest.mark.parametrize(
    ("settings", "texts", "where"),
    [
        ({"objective": "lateness", "changeover_hour_cost": 80}, {}, "Settings, row 4, value"),
        ({"objective": "cost", "tardiness_cost": 9}, {}, "Settings, row 4, value"),
        ({"objective": "makespan"}, {"priorities": PRIORITIES}, "Priorities, row 1, late_cost"),
        ({"objective": "lateness"}, {"changeovers": "from,to,cost; Jar,Pail; Pail,Jar,5"}, "Changeovers, row 2, cost"),
    ],
)
def test_a_cost_that_does_not_count_gets_a_warning(settings, texts, where):
    ((place, warning, message),) = found(settings, **texts)
    assert (place, warning, "does not count while the objective is" in message) == (where, True, True)
    assert found(settings | {"objective": "total"}, **texts) == []


def test_lateness_without_due_dates_gets_a_warning():
    ((_, warning, message),) = found({"objective": "lateness"}, orders="order,product,quantity; A,Jar,5")
    assert (warning, "every plan scores 0" in message) == (True, True)


def test_an_objective_is_refused_where_it_cannot_be_solved():
    problems = inspect_tables(
        {**tanks().tables, **tables({"plant_type": "tanks", "objective": "makespan_sum"})}
    ).problems
    assert [(problem.where, problem.warning) for problem in problems] == [("Settings, row 3, value", False)]


def test_an_attribute_that_no_product_has_is_refused_once():
    changeovers = "attribute,from,to,time; alergen,*,*,2; alergen,none,*,1"
    ((where, warning, message),) = found(products=PRODUCTS, changeovers=changeovers)
    assert (where, warning, message.endswith('Did you mean "allergen"?')) == (
        "Changeovers, row 1, attribute",
        False,
        True,
    )


def test_a_value_that_no_product_has_gets_a_warning():
    ((where, warning, message),) = found(products=PRODUCTS, changeovers="attribute,from,to,time; Allergen,Nut,NONE,2")
    assert (where, warning, message.endswith('Did you mean "nuts"?')) == ("Changeovers, row 1, from", True, True)


def test_a_dirty_unit_says_what_it_made_last():
    units = "unit,stage,dirty_runs; Kettle,,2; Tank 1,Tanks; Filler"
    assert [problem[:2] for problem in found(units=units)] == [("Units, row 1, last_product", False)]


def test_a_unit_that_is_due_for_cleanings_that_nothing_gives_gets_a_warning():
    units = "unit,stage,clean_after; Kettle,,2; Tank 1,Tanks; Filler"
    assert [problem[:2] for problem in found(units=units)] == [("Units, row 1, cleaning_time", True)]
    assert found(units=units, downtime="unit,start,end,repeat,cleans; Kettle,22,24,daily,yes") == []
    assert found(units=units, changeovers="unit,from,to,time,cleans; Kettle,Sauce,Sauce,1,yes") == []


@pytest.mark.parametrize("row", ["Setter,,,Filler,changeover,2", "Setter,Jar,,,run,2", "Setter,,1,,mounted,1.5"])
def test_a_need_that_no_crew_can_meet_is_refused(row):
    ((where, warning, message),) = (problem for problem in found(needs=f"{NEEDS} {row}") if not problem[1])
    assert (where, warning, "never more than 1. Lower the amount" in message) == ("Needs, row 1, amount", False, True)


@pytest.mark.parametrize(("row", "column"), [("Setter,Jar,2,,run,1", "step"), ("Setter,Jar,,Kettle,run,1", "unit")])
def test_a_need_that_matches_no_route_gets_a_warning(row, column):
    assert [problem[:2] for problem in found(needs=f"{NEEDS} {row}")] == [(f"Needs, row 1, {column}", True)]
