"""Orders left out of a network's plan. In `resin_plant`, n batches of 10 are ready after 2 + 3n hours."""

from dataclasses import replace

import pytest

from core.plant import InputError, Schedule
from core.rules import check
from core.solvers import Options, Status, solve
from tests.core.solvers.network.networks import random_plant, resin_plant
from tests.core.solvers.network.test_kernel import verdicts
from tests.core.solvers.network.test_methods import chemicals
from tests.plants import run

ORDERS = "order,product,quantity,due; Large,Resin,30,6; Small,Resin,10,7; Late,Resin,10,8"
OIL = "product,opening_stock,max_stock; Oil,{},; Base,,10; Resin,,{}"


def solved(plant, method="auto", iterations=8):
    return solve(plant, Options(method=method, iterations=iterations, workers=1, time_limit=120))


def test_the_closing_stock_need_not_cover_an_order_that_is_left_out():
    runs = (run("React", "Reactor", 0, 2, 10), run("Blend", "Blender", 2, 5, 10))
    plant = resin_plant({"unplanned_cost": 50}, orders=ORDERS)
    review = check(plant, Schedule(runs, unplanned=("Large", "Late")))
    assert (review.valid, review.score.objective, review.timeline.completions) == (True, 5 + 2 * 50, {"Small": 5})
    assert [found.amount for found in check(plant, Schedule(runs, unplanned=("Large",))).violations] == [10]


@pytest.mark.parametrize(
    ("settings", "stocks", "left_out", "objective"),
    [
        ({"unplanned_cost": 100}, ("unlimited", ""), (), 17),
        ({"unplanned_cost": 5}, ("unlimited", ""), ("Large",), 8 + 5),
        ({"unplanned_cost": 1}, ("unlimited", ""), ("Large", "Small", "Late"), 3),
        ({"unplanned_cost": 100}, (25, ""), ("Large",), 8 + 100),
        ({"unplanned_cost": 100}, ("unlimited", 25), ("Large",), 8 + 100),
        ({"unplanned_cost": 10_000, "due_dates": "hard"}, ("unlimited", ""), ("Large",), 8 + 10_000),
        ({"unplanned_cost": 6, "objective": "lateness"}, ("unlimited", ""), ("Large",), 6),
    ],
)
def test_an_order_is_left_out_where_that_is_cheaper_or_it_cannot_be_made(settings, stocks, left_out, objective):
    solution = solved(resin_plant(settings, orders=ORDERS, products=OIL.format(*stocks)))
    assert (solution.schedule.unplanned, solution.score.objective) == (left_out, pytest.approx(objective))
    assert solution.bound <= objective + 1e-3


def test_an_order_that_nothing_makes_is_left_out_of_the_first_plan_and_that_is_proved_best():
    products, orders = OIL.format("unlimited", "") + "; Wax,,", "order,product,quantity; O1,Resin,20; O2,Wax,1"
    plant = resin_plant({"unplanned_cost": 100, "objective": "cost"}, products=products, orders=orders)
    solution = solved(plant, iterations=0)
    assert (solution.status, solution.schedule.unplanned) == (Status.OPTIMAL, ("O2",))


def test_orders_that_the_first_plan_would_make_too_late_are_won_back():
    plant = chemicals(1)
    due = solved(plant).score.makespan + 3
    orders = tuple(replace(order, due=due) for order in plant.orders)
    plant = replace(plant, orders=orders, settings=replace(plant.settings, due_dates="hard", unplanned_cost=500))
    assert solved(plant, iterations=0).schedule.unplanned
    assert solved(plant, iterations=12).schedule.unplanned == ()


def test_a_papers_method_leaves_no_order_out():
    with pytest.raises(InputError, match="has no orders left out"):
        solved(resin_plant({"unplanned_cost": 5}), "milp")


@pytest.mark.parametrize("seed", range(10))
def test_the_kernels_the_checker_and_the_bound_agree_on_random_plants(seed):
    plant = replace(random_plant(seed), pins=())
    plant = replace(plant, settings=replace(plant.settings, unplanned_cost=(3, 10, 40)[seed % 3]))
    verdicts(plant)
    solution = solved(plant, iterations=2)
    assert solution.bound <= solution.score.objective + 1e-3
