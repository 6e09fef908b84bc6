"""The batches that the engine chooses, on plants whose best plan can be worked out by hand, and on random ones."""

from dataclasses import replace

import pytest

from core.planning.pins import pin_for
from core.rules import check
from core.solvers import Options, Status, solve
from core.solvers.engine import batch_worker, local_search
from tests.core.solvers.process.planted import planted
from tests.core.solvers.process.random_plants import random_process_plant
from tests.plants import plant

PLANTED = [review for seed in range(30) if (review := planted(seed))]


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    monkeypatch.setattr(local_search, "_ROUND", 50_000)


def solved(shop, rounds=30, start_from=None):
    return solve(shop, Options(iterations=rounds, workers=1, time_limit=120), start_from=start_from)


def sizes(solution, product, step=1):
    return sorted(run.quantity for run in solution.schedule.runs if (run.product, run.step) == (product, step))


def sauces(settings=None, **tables):
    given = {
        "units": "unit,capacity; Kettle,100; Tank,200; Line,",
        "products": "product; Bulk; Jar; Tub",
        "routes": "product,step,unit,time,rate,splits,holds,setup_cost,min_quantity;"
        "Bulk,1,Kettle,1,,yes,,10,; Bulk,2,Tank,,,,yes,50,40; Jar,1,Line,,100,,,,; Tub,1,Line,,100,,,,",
        "ingredients": "product,ingredient,amount; Jar,Bulk,0.5; Tub,Bulk,1",
        "orders": "order,product,quantity,due; O1,Jar,200,50; O2,Tub,60,50; O3,Tub,40,90",
    }
    return plant({"plant_type": "process", **(settings or {})}, **given | tables)


def test_orders_share_one_bulk_of_two_brews_and_that_is_proved():
    solution = solved(sauces())
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, 2 * 10 + 50)
    assert (sizes(solution, "Bulk"), sizes(solution, "Tub")) == ([100, 100], [100])


def test_an_urgent_order_gets_a_bulk_of_its_own_where_that_pays():
    # One brew and its packing take 1 + 0.6 h. Waiting for a second brew would cost 100, and a second tank costs 50.
    orders = "order,product,quantity,due; O1,Jar,200,50; O2,Tub,60,1.6"
    assert solved(sauces({"tardiness_cost": 100}, orders=orders)).score.objective == 2 * 10 + 2 * 50


def test_the_smallest_batch_leaves_a_surplus_and_a_large_order_takes_several():
    assert sizes(solved(sauces(orders="order,product,quantity; O1,Tub,10")), "Bulk", 2) == [40]
    large = sizes(solved(sauces(orders="order,product,quantity; O1,Tub,500")), "Bulk", 2)
    assert (len(large), sum(large)) == (3, pytest.approx(500))


def test_stock_and_what_is_in_a_vessel_are_used_before_anything_is_made():
    shop = sauces(
        products="product,opening_stock; Bulk,; Jar,200; Tub,", contents="unit,product,quantity; Tank,Bulk,100"
    )
    solution = solved(shop)
    assert (solution.score.objective, sizes(solution, "Bulk"), sizes(solution, "Jar")) == (50, [], [])


def test_a_batch_under_way_is_finished_even_when_every_order_is_closed():
    closed = "order,product,quantity,when; O1,Jar,200,0"
    shop = sauces(orders="order", closed=closed, contents="unit,product,quantity,filled; Kettle,Bulk,100,1")
    assert [(run.unit, run.start) for run in solved(shop).schedule.runs] == [("Tank", 1)]


def test_a_batch_waits_for_its_delivery():
    shop = sauces(
        products="product; Bulk; Jar; Tub; Paste",
        ingredients="product,ingredient,amount; Jar,Bulk,0.5; Tub,Bulk,1; Bulk,Paste,0.1",
        deliveries="product,quantity,arrives; Paste,20,30",
    )
    assert min(run.start for run in solved(shop).schedule.runs) == 30


def test_an_order_that_cannot_be_made_is_named_or_at_a_price_left_out():
    tables = {"products": "product; Bulk; Jar; Tub; Lid", "ingredients": "product,ingredient,amount; Jar,Lid,1"}
    refused = solved(sauces(**tables))
    assert refused.status == Status.INFEASIBLE
    assert refused.reasons[0].startswith("O1 cannot be made. It needs 200 of Lid")
    assert solved(sauces({"unplanned_cost": 1000}, **tables)).schedule.unplanned == ("O1",)


@pytest.mark.parametrize("plant_type", ["process", "stages"])
def test_of_the_plans_with_nobody_late_the_one_with_the_fewest_changeovers_is_chosen(plant_type):
    shop = plant(
        {"plant_type": plant_type, "objective": "lateness"},
        units="unit; Line",
        products="product; A; B; C",
        routes="product,unit,rate,max_quantity; A,Line,1,1; B,Line,1,1; C,Line,1,1",
        changeovers="from,to,time; *,*,2",
        orders="order,product,quantity,due;" + ";".join(f"O{n},{'ABC'[n % 3]},1,{100 + n}" for n in range(12)),
    )
    score = solved(shop).score
    assert (score.objective, score.changeover_hours) == (0, 4)


def test_most_random_plants_have_a_planted_plan():
    assert len(PLANTED) >= 20


@pytest.mark.parametrize("known", PLANTED)
def test_a_plant_built_round_a_known_plan_gets_a_plan_and_no_bound_above_it(known):
    solution = solved(known.plant, rounds=60)
    assert solution.schedule is not None, solution.reasons
    assert solution.bound <= min(known.score.objective, solution.score.objective) + 1e-3


@pytest.mark.parametrize("known", PLANTED[:12])
def test_new_orders_go_round_the_first_half_of_a_plan(known):
    shop, runs = known.plant, known.timeline.runs
    now = runs[len(runs) // 2].start + 0.01 if runs else 0
    pins = tuple(pin_for(shop, run) for run in runs if run.start < now)
    orders = (*shop.orders, replace(shop.orders[0], name="New", due=None))
    later = replace(shop, pins=pins, orders=orders, settings=replace(shop.settings, due_dates="soft"))
    assert not check(later, known.schedule).valid
    assert solved(later, start_from=known.schedule).schedule is not None


def test_a_long_list_is_improved_window_by_window(monkeypatch):
    monkeypatch.setattr(batch_worker, "_WINDOW", 8)
    shop, seen = random_process_plant(1, orders=40, features=0), []
    best = solve(shop, Options(iterations=60, workers=1), lambda found: seen.append(found.score))
    assert best.score.objective < 0.9 * next(filter(None, seen)).objective
