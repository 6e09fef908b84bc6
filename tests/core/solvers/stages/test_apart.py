"""A plant that is several plants with nothing in common."""

import pytest

from core.plant import build_plant
from core.solvers import Options, Status, apart, solve
from core.solvers.apart import separate_plants
from tests.core.solvers.stages.random_plants import random_tables
from tests.plants import plant

NAMES = ("unit", "product", "last_product", "family", "order", "from", "to", "resource")


@pytest.fixture(autouse=True)
def cut_small_plants(monkeypatch):
    monkeypatch.setattr(apart, "_MANY_ORDERS", 1)


def two_mixers(settings=None, **more):
    return plant(
        settings,
        units="unit; East; West",
        products="product; Red; Blue",
        routes="product,unit,time; Red,East,2; Blue,West,3",
        orders="order,product,quantity,due; 1,Red,1,2; 2,Red,1,2; 3,Blue,1,3; 4,Blue,1,3",
        **more,
    )


def twice(tables):
    def copies(row):
        return [{key: cell + site if key in NAMES and cell else cell for key, cell in row.items()} for site in "xy"]

    return {
        name: rows if name == "settings" else [copy for row in rows for copy in copies(row)]
        for name, rows in tables.items()
        if name != "downtime"
    }


@pytest.mark.parametrize("iterations", [8, None])
@pytest.mark.parametrize(("objective", "best"), [("makespan", 6), ("lateness", 5), ("makespan_sum", 10)])
def test_the_parts_add_up_to_a_proved_plan(objective, best, iterations):
    shop = two_mixers({"objective": objective})
    solution = solve(shop, Options(iterations=iterations, time_limit=120))
    assert len(separate_plants(shop)) == 2
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, best)


def test_a_crew_a_warehouse_or_a_cost_by_the_hour_keeps_the_plant_whole():
    crewed = two_mixers(resources="resource,capacity; Crew,1", needs="resource,amount; Crew,1")
    for shop in (crewed, two_mixers({"warehouse_capacity": 3}), two_mixers({"objective": "cost", "cost_per_hour": 1})):
        assert separate_plants(shop) == [shop]


def test_one_impossible_part_makes_the_plant_impossible():
    solution = solve(two_mixers({"due_dates": "hard"}), Options(iterations=8, time_limit=120))
    assert solution.status == Status.INFEASIBLE
    assert solution.reasons


@pytest.mark.parametrize("seed", range(8))
def test_random_plants_do_as_well_apart_as_whole(seed, monkeypatch):
    shop, options = build_plant(twice(random_tables(seed, orders=3))), Options(iterations=4, workers=1, time_limit=120)
    in_parts = solve(shop, options)
    monkeypatch.setattr(apart, "_MANY_ORDERS", 99)
    whole = solve(shop, options)
    assert (in_parts.score and in_parts.score.objective) == pytest.approx(
        whole.score and whole.score.objective, abs=1e-3
    )
    assert not whole.score or in_parts.bound <= whole.score.objective + 1e-3
