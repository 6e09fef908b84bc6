import pickle
from datetime import date, datetime

import pytest

from core.plant import InputError, build_plant, inspect_tables
from tests.plants import plant, tables

PAINTS = {
    "units": "unit,stage; M1,Mixers; M2,Mixers",
    "products": "product,family; Vanilla,White; Cream,White; Navy,",
    "routes": "product,unit,time; Vanilla,Mixers,2; Vanilla,M2,3; Navy,M1,1",
    "orders": "order,product,quantity; 1,Vanilla,5",
}


def problems(settings=None, **changes):
    return [str(problem) for problem in inspect_tables(tables(settings, **{**PAINTS, **changes})).problems]


def test_all_problems_come_at_once_each_with_its_place():
    orders = """order,product,quantity,release,due
        1,Vanila,5,,; 2,Navy,-1,,; 2,Navy,some,,; 3,Navy,1,9,4; 4,Cream,1,,; 5,Navy,,,"""
    assert problems(orders=orders) == [
        'Orders, row 3, order: An earlier row also has order "2". Remove or rename one of them.',
        'Orders, row 1, product: "Vanila" is not a product. Did you mean "Vanilla"?',
        "Orders, row 2, quantity: -1 is negative; it must be above 0.",
        'Orders, row 3, quantity: "some" is not a quantity.',
        "Orders, row 6, quantity: Quantity is missing. How much is ordered.",
        "Orders, row 4, due: The order is due before its release.",
        'Orders, row 5, product: "Cream" has no route. Add one to Routes.',
    ]


def test_a_plant_with_errors_is_refused():
    with pytest.raises(InputError, match="no orders yet"):
        plant(**{**PAINTS, "orders": "order"})


def test_what_has_no_meaning_is_named_and_not_used():
    inspection = inspect_tables(
        tables(**{**PAINTS, "units": "unit,stage,capacity; M1,Mixers,9; M2,Mixers,9", "bases": "base; Milk"})
    )
    assert [(problem.table, problem.column, problem.warning) for problem in inspection.problems] == [
        ("units", "capacity", True),
        ("bases", None, True),
    ]
    assert inspection.plant.unit["M1"].capacity is None


def test_case_spaces_and_numbers_do_not_split_a_name():
    rows = {**tables(**PAINTS), "orders": [{"order": 123.0, "product": "  vanilla ", "quantity": 1}]}
    (order,) = build_plant(rows).orders
    assert (order.name, order.product) == ("123", "Vanilla")


def test_a_bare_date_starts_its_day_but_a_due_date_ends_it():
    dated = {"order": "1", "product": "Navy", "quantity": 1, "release": date(2027, 1, 5), "due": date(2027, 1, 5)}
    (order,) = build_plant({**tables({"start": datetime(2027, 1, 4, 6)}, **PAINTS), "orders": [dated]}).orders
    assert (order.release, order.due) == (18, 42)


def test_a_date_needs_a_start():
    (problem,) = problems({"start": None}, orders="order,product,quantity,due; 1,Navy,1,2027-01-05")
    assert 'needs the setting "start"' in problem


def test_a_units_own_route_holds_before_its_stages():
    options = plant(**PAINTS).options("Vanilla")
    assert {unit: route.time for unit, route in options.items()} == {"M1": 2, "M2": 3}


def test_the_most_specific_changeover_holds():
    rows = "unit,from,to,time; ,*,*,1; ,White,Navy,2; ,Vanilla,Navy,3; Mixers,Navy,*,4; M2,*,*,5"
    changeover = plant(**PAINTS, changeovers=rows).changeover
    assert changeover("M1", "Cream", "Navy").time == 2
    assert changeover("M1", "Vanilla", "Navy").time == 3
    assert changeover("M1", "Navy", "Cream").time == 4
    assert changeover("M2", "Vanilla", "Navy").time == 5
    assert changeover("M2", "Vanilla", "Cream").time == 0  # * does not apply within a family


def test_a_plant_goes_to_the_solver_without_its_look_ups():
    paints = plant(**PAINTS)
    fresh = pickle.dumps(paints)
    paints.changeover("M1", "Cream", "Navy")
    assert pickle.dumps(paints) == fresh
    assert pickle.loads(fresh) == paints


def test_the_later_resource_row_holds_and_outside_all_there_is_none():
    crewed = plant(**PAINTS, resources="resource,capacity,start,end; Crew,5,2,20; Crew,1,8,10")
    assert crewed.capacity("Crew") == [(0, 0), (2, 5), (8, 1), (10, 5), (20, 0)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"downtime": "start,end; 5,5"}, "end must lie after the start"),
        ({"downtime": "start,end,repeat; 0,24,daily"}, "leaves no time to work"),
        ({"downtime": "start,end,repeat; 0,2,dayly"}, 'Did you mean "daily"?'),
        ({"downtime": "unit,start,end; *,0,2"}, "For every unit, leave the cell blank"),
        ({"routes": "product,unit; Vanilla,M1"}, "takes no time"),
        ({"routes": "product,unit,time,max_quantity; Vanilla,M1,1,4"}, "No unit can do step 1 for a quantity of 5"),
        ({"shifts": "start,end; 6,14"}, "either a weekday or a date"),
        ({"pins": "order,step,unit; 1,2,M1"}, "has no step 2"),
        ({"orders": "order,product,quantity,due; 1,Navy,1,100000"}, "more than ten years"),
    ],
)
def test_rows_that_cannot_work_are_refused(changes, words):
    (problem,) = problems(**changes)
    assert words in problem


@pytest.mark.parametrize(("setting", "pauses"), [(True, [True, False, True]), (False, [False, False, True])])
def test_whether_runs_may_pause_is_one_setting_with_exceptions_by_route(setting, pauses):
    made = tables(
        {"may_pause": setting},
        units="unit; Oven",
        products="product; Rye; Bun; Pie",
        routes="product,unit,time,may_pause; Rye,Oven,1; Bun,Oven,1,no; Pie,Oven,1,yes",
        orders="order,product,quantity; A,Rye,1",
    )
    assert [route.may_pause for route in build_plant(made).routes] == pauses
