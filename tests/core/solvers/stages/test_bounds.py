"""Bounds from queues, against worked examples and against the plans that the search finds."""

import pytest

from core.plant import build_plant
from core.solvers import Options
from core.solvers.bounds import quick_bound
from core.solvers.engine import local_search
from core.solvers.engine.solving import open_search, search_on_all_cores
from core.solvers.problem.stages import problem_of
from core.solvers.search import Search
from tests.core.solvers.process.random_plants import with_floor_rules
from tests.core.solvers.stages.random_plants import random_tables
from tests.plants import plant


def one_mixer(orders, settings=None, **more):
    routes = "product,unit,time; Red,Mixer,2"
    return plant(settings, units="unit; Mixer", products="product; Red", routes=routes, orders=orders, **more)


def test_orders_that_are_released_late_queue_behind_each_other():
    shop = one_mixer("order,product,quantity,release; 1,Red,1,0; 2,Red,1,10; 3,Red,1,10")
    assert quick_bound(problem_of(shop)) == pytest.approx(14)


def test_orders_that_are_due_together_cannot_all_be_on_time():
    shop = one_mixer(
        "order,product,quantity,due; 1,Red,1,2; 2,Red,1,2; 3,Red,1,2; 4,Red,1,50", {"objective": "lateness"}
    )
    assert quick_bound(problem_of(shop)) == pytest.approx(2 + 4)


def test_the_dearer_orders_queue_among_themselves_too():
    orders = "order,product,quantity,due,priority; 1,Red,1,2,Key; 2,Red,1,2,Key; 3,Red,1,2,"
    shop = one_mixer(orders, {"objective": "lateness"}, priorities="priority,late_cost; Key,10")
    assert quick_bound(problem_of(shop)) == pytest.approx(10 * 2 + 4)


@pytest.mark.parametrize("seed", range(40))
def test_with_tight_due_dates_no_plan_is_below_the_bound(seed, monkeypatch):
    tables = random_tables(seed, orders=8, features=0.15)
    tables = with_floor_rules(tables, seed) if seed % 2 else tables
    tables["orders"] = [
        {**row, "due": row["due"] and (row["release"] or 0) + row["due"] / 4} for row in tables["orders"]
    ]
    others = [row for row in tables["settings"] if row["setting"] not in ("objective", "due_dates")]
    shop = build_plant({**tables, "settings": [*others, {"setting": "objective", "value": "lateness"}]})
    monkeypatch.setattr(local_search, "_ROUND", 100_000)
    search = Search(shop, Options(iterations=4, workers=1, time_limit=120))
    if opened := open_search(search, problem_of(shop)):
        search_on_all_cores(search, *opened)
        assert search.bound <= search.objective + 1e-3
