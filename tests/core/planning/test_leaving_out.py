from dataclasses import replace

import pytest

from core.planning import Drag, orders_in_the_way, plan_the_rest
from core.plant import InputError, build_plant
from core.plant.schema import with_setting
from core.rules import check
from tests.core.planning.samples import lines, process, stages
from tests.plants import tables

ORDERS = "order,product,quantity,due; A,Jar,50,30; B,Pail,50,8; C,Pail,100,11; D,Jar,500,40"


def without_a_route():
    return {
        **stages().tables,
        **tables(products="product; Red; Blue; Green", orders="order,product,quantity; A,Red,10; G,Green,1"),
    }


def test_an_order_without_material_is_named_and_the_rest_is_a_valid_plan():
    desk = process(orders=ORDERS)
    assert orders_in_the_way(desk.tables) == {
        "D": "It needs 250 of Paste, but stock and deliveries leave 50. Add a delivery, or a route that makes it."
    }
    rest = plan_the_rest(desk.tables)
    assert (check(build_plant(rest), replace(desk.schedule, unplanned=("D",))).valid, orders_in_the_way(rest)) == (
        True,
        {},
    )


def test_an_order_without_a_route_is_an_error_until_the_rest_is_planned():
    assert orders_in_the_way(without_a_route()) == {"G": '"Green" has no route. Add one to Routes.'}
    assert list(build_plant(plan_the_rest(without_a_route())).order) == ["A", "G"]


def test_other_errors_come_first():
    broken = with_setting(without_a_route(), "objective", "speed")
    assert (orders_in_the_way(broken), plan_the_rest(broken)) == ({}, broken)


def test_the_planner_s_own_price_stays():
    priced = process({"unplanned_cost": 7}).tables
    assert plan_the_rest(priced) == priced


@pytest.mark.parametrize("late_cost", [1, 5000, 1e7])
def test_the_price_is_above_all_that_even_a_poor_plan_costs(late_cost):
    desk = process({"tardiness_cost": late_cost, "changeover_hour_cost": 80})
    poor = Drag(desk.review, [desk.find("Kettle", 0)]).drop(100).review
    price = build_plant(plan_the_rest(desk.tables)).settings.unplanned_cost
    assert poor.score.objective < price <= 1000 * poor.score.objective


def test_the_price_does_not_hide_the_gap_to_the_bound():
    desk = process({"unplanned_cost": 1e9}, orders=ORDERS)
    score = check(desk.plant, replace(desk.schedule, unplanned=("D",))).score
    assert (score.objective, score.gap_to(1e9 + 0.5)) == (1e9 + 1, 0.5)


def test_a_plant_that_cannot_leave_orders_out_says_so():
    with pytest.raises(InputError, match="plan the rest in one step"):
        plan_the_rest(lines().tables)
