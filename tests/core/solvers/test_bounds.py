"""The model's bound against worked examples, and every bound against the plans of random plants."""

from dataclasses import replace

import pytest

from core.planning.pins import pin_for
from core.plant import Objective, build_plant
from core.rules import check
from core.solvers import Options, solve
from core.solvers.bounds import impossibilities, quick_bound, raise_model_bound
from core.solvers.engine import local_search
from core.solvers.problem import campaigns, process, stages, tanks
from core.solvers.search import Search
from tests.core.solvers.campaigns.dairies import fussy
from tests.core.solvers.campaigns.test_methods import vats
from tests.core.solvers.process.random_plants import random_process_plant, with_floor_rules
from tests.core.solvers.stages.random_plants import random_tables
from tests.core.solvers.tanks.dairies import random_dairy
from tests.plants import plant

COSTED = {"plant_type": "process", "objective": "cost", "changeover_hour_cost": 10}


def problem_of(shop):
    return {"campaigns": campaigns, "process": process, "stages": stages, "tanks": tanks}[shop.type].problem_of(shop)


def model_bound(shop):
    search = Search(shop, Options(time_limit=120))
    raise_model_bound(search, problem_of(shop))
    return search.bound


def test_products_that_are_close_in_pairs_still_need_the_long_changeover_between_the_pairs():
    shop = plant(
        units="unit; Mixer",
        products="product,family; A1,A; A2,A; B1,B; B2,B",
        routes="product,unit,time; A1,Mixer,1; A2,Mixer,1; B1,Mixer,1; B2,Mixer,1",
        orders="order,product,quantity; 1,A1,1; 2,A2,1; 3,B1,1; 4,B2,1",
        changeovers="from,to,time; *,*,5; A,A,0.5; B,B,0.5",
    )
    assert quick_bound(problem_of(shop)) == pytest.approx(4 + 3 * 0.5)
    assert model_bound(shop) == pytest.approx(4 + 0.5 + 5 + 0.5)


def test_without_waits_each_order_starts_as_long_after_the_last_as_their_steps_demand():
    shop = plant(
        {"storage": "zero_wait"},
        units="unit; Mixer; Oven; Packer",
        products="product; A; B",
        routes="product,step,unit,time; A,1,Mixer,1; A,2,Oven,5; A,3,Packer,1; B,1,Mixer,4; B,2,Oven,1; B,3,Packer,4",
        orders="order,product,quantity; 1,A,1; 2,B,1; 3,B,1",
    )
    assert model_bound(shop) == 4 + 2 + 9  # B, then A 4 h later, then B 2 h after that


def kettle(units, settings=COSTED, **more):
    routes = "product,unit,time,setup_cost; Red,Kettle,2,100; Blue,Kettle,2,100"
    orders = "order,product,quantity,due; 1,Red,250,4; 2,Blue,200,4"
    return plant(settings, units=units, products="product; Red; Blue", routes=routes, orders=orders, **more)


def test_a_process_plant_pays_for_its_fewest_batches_and_the_changeover_between_its_products():
    shop = kettle("unit,capacity; Kettle,100", changeovers="from,to,time,cost; *,*,3,5")
    assert (quick_bound(problem_of(shop)), model_bound(shop)) == pytest.approx((5 * 100, 5 * 100 + 3 * 10 + 5))


def test_cleanings_that_fall_due_cost_their_hours_and_one_of_them_covers_the_changeover():
    shop = kettle("unit,capacity,clean_after,cleaning_time; Kettle,100,1,2", changeovers="from,to,time; *,*,3")
    assert model_bound(shop) == pytest.approx(5 * 100 + (3 * 2 + 3) * 10)


def test_the_batches_of_a_process_plant_queue_and_change_over_before_the_last_order_is_complete():
    late = {"plant_type": "process", "objective": "lateness"}
    shop = kettle("unit,capacity; Kettle,100", late, changeovers="from,to,time; *,*,3")
    assert quick_bound(problem_of(shop)) == pytest.approx(5 * 2 + 3 - 4)
    hard, orders = replace(shop.settings, due_dates="hard"), tuple(replace(order, due=6) for order in shop.orders)
    (reason,) = impossibilities(problem_of(replace(shop, settings=hard)))
    assert "1 would be 1 h late" in reason
    (reason,) = impossibilities(problem_of(replace(shop, settings=hard, orders=orders)))
    assert "(1 and 2) needs at least 7 h more" in reason


def test_leaving_an_order_out_may_be_cheaper_than_any_plan_that_makes_them_all():
    assert model_bound(kettle("unit,capacity; Kettle,100", {**COSTED, "unplanned_cost": 30})) == 30


def random_shop(seed):
    if seed % 3 == 0:
        return random_dairy(seed)
    tables = random_tables(seed, orders=5)
    shop = random_process_plant(seed, orders=4) if seed % 3 == 1 else build_plant(with_floor_rules(tables, seed))
    objective = (Objective.MAKESPAN, Objective.COST, Objective.TOTAL, Objective.LATENESS)[seed // 3 % 4]
    return replace(shop, settings=replace(shop.settings, objective=objective))


def assert_no_bound_above_its_plan(shop):
    """Also once the first half of the plan has begun."""
    solution = solve(shop, Options(iterations=4, workers=1, time_limit=120))
    if solution.schedule and solution.schedule.runs:
        now = sorted(run.start for run in solution.schedule.runs)[len(solution.schedule.runs) // 2]
        pins = tuple(pin_for(shop, run) for run in solution.schedule.runs if run.start <= now)
        begun = replace(shop, pins=pins, settings=replace(shop.settings, now=now))
        for each in (shop, begun) if check(begun, solution.schedule).valid else (shop,):
            assert max(quick_bound(problem_of(each)), model_bound(each)) <= solution.score.objective + 0.01
    return bool(solution.schedule)


@pytest.mark.parametrize("first", range(0, 36, 12))
def test_on_random_plants_no_bound_lies_above_a_valid_plan(first, monkeypatch):
    monkeypatch.setattr(local_search, "_ROUND", 20_000)
    assert sum(assert_no_bound_above_its_plan(random_shop(seed)) for seed in range(first, first + 12)) >= 6


@pytest.mark.parametrize("first", range(0, 24, 12))
def test_nor_on_random_plants_with_teams(first, monkeypatch):
    monkeypatch.setattr(local_search, "_ROUND", 20_000)
    assert sum(assert_no_bound_above_its_plan(fussy(seed)) for seed in range(first, first + 12)) >= 6


def test_a_team_gets_through_as_much_as_its_units_hold_together():
    # Vats of 60 and 40 take 2 h a run: each makes three for 250.
    assert quick_bound(problem_of(vats())) == pytest.approx(6, abs=1e-3)
