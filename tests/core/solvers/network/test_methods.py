from dataclasses import replace
from itertools import product
from math import inf
from pathlib import Path

import pytest

import resources
from core.plant import Schedule
from core.plant.records import Pin
from core.rules import check
from core.solvers import Options, Status, solve
from core.solvers.network.problem import Network
from core.solvers.papers.kopanos_network.grid import Grid
from core.solvers.papers.kopanos_network.model import GridModel
from core.solvers.search import Search
from tests.core.solvers.network.networks import random_plant, resin_plant, still_plant
from tests.core.solvers.scattering import with_scattered_pins
from tests.plants import run

METHODS = ("auto", "milp", "bilevel")
STOCKS = "product,opening_stock,max_stock; Oil,unlimited,; Resin,,; "
ONE_UNIT = "product,unit,time,max_quantity; React,Reactor,2,10; Blend,Reactor,3,10"
DATED = "order,product,quantity,due; O1,Resin,10,4; O2,Resin,10,12"
LISTED_HOURS, LISTED_RUNS = 6, 4


def solved(plant, method="auto", start_from=None, **modes):
    modes = {"iterations": 3, "time_limit": 120, **modes}
    return solve(plant, Options(method=method, **modes), start_from=start_from)


# Each starts from the resin plant's 8 hours.
WORKED = {
    "as it stands": ({}, {}, 8),
    "no storage only delays the second reaction": ({}, {"products": STOCKS + "Base,,0"}, 8),
    "opening stock saves the first wait": ({}, {"products": STOCKS + "Base,10,10"}, 6),
    "final cleaning": ({}, {"units": "unit,final_cleaning; Reactor,; Blender,1.5"}, 9.5),
    "the blender is free from 4": ({}, {"units": "unit,available_from; Reactor,; Blender,4"}, 10),
    "nothing starts before now": ({"now": 2.5}, {}, 10.5),
    "a stop from 4 to 6 leaves no room before it": ({}, {"downtime": "unit,start,end; Blender,4,6"}, 12),
    "a run pauses over the stop": (
        {},
        {
            "downtime": "unit,start,end; Blender,4,6",
            "routes": "product,unit,time,max_quantity,may_pause; React,Reactor,2,10,; Blend,Blender,3,10,yes",
        },
        10,
    ),
    "one operator does all four runs": (
        {},
        {"resources": "resource,capacity; Crew,1", "needs": "resource,product,amount; Crew,React,1; Crew,Blend,1"},
        10,
    ),
    "one unit changes over once": (
        {},
        {"routes": ONE_UNIT, "products": STOCKS + "Base,,", "changeovers": "from,to,time; React,*,1; Blend,*,1"},
        11,
    ),
    "a forbidden change waits for the cleaning that ends at 9": (
        {},
        {
            "routes": ONE_UNIT,
            "products": STOCKS + "Base,,",
            "changeovers": "from,to,forbidden; React,Blend,yes",
            "downtime": "start,end,cleans; 8,9,yes",
        },
        15,
    ),
    "a campaign of 7 h takes a third blend and a fourth reaction": (
        {"min_campaign": 7},
        {
            "products": STOCKS + "Base,,",
            "routes": "product,unit,time,min_quantity,max_quantity; React,Reactor,2,4,10; Blend,Blender,3,4,10",
        },
        11,
    ),
    "a blend pinned at 9": ({}, {"pins": "product,unit,start; Blend,Blender,9"}, 12),
    "one batch feeds two blenders at once": (
        {},
        {
            "units": "unit,stage; Reactor,; B1,Blenders; B2,Blenders",
            "products": STOCKS + "Base,,0",
            "routes": "product,unit,time,min_quantity,max_quantity; React,Reactor,2,20,20; Blend,Blenders,3,,10",
        },
        5,
    ),
    "blending at 5 an hour": (
        {},
        {"routes": "product,unit,time,rate,min_quantity,max_quantity; React,Reactor,2,,,10; Blend,Blender,1,5,10,10"},
        8,
    ),
    "the first order is an hour late": ({"objective": "lateness"}, {"orders": DATED}, 1),
    "the second waits so as not to be early": ({"objective": "lateness", "earliness_cost": 2}, {"orders": DATED}, 1),
    "four set-ups at 5 and eight hours at 2": (
        {"objective": "cost", "cost_per_hour": 2},
        {"routes": "product,unit,time,max_quantity,setup_cost; React,Reactor,2,10,5; Blend,Blender,3,10,5"},
        36,
    ),
    "the orders are in stock": ({}, {"products": "product,opening_stock; Oil,; Base,; Resin,20"}, 0),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", WORKED)
def test_each_rule_is_honoured_at_the_least_cost(name, method):
    settings, changes, best = WORKED[name]
    solution = solved(resin_plant(settings, **changes), method)
    assert solution.score.objective == pytest.approx(best)
    assert solution.bound <= best + 1e-3


@pytest.mark.parametrize("name", WORKED)
def test_the_grid_model_alone_finds_the_same(name):
    settings, changes, best = WORKED[name]
    plant = resin_plant(settings, **changes)
    grid = Grid(Network(plant), 0.5, 16)
    model = GridModel(grid, grid.slots())
    model.serve_orders()
    outcome = model.model.solve(Search(plant, Options(time_limit=120)))
    review = check(plant, Schedule(tuple(model.runs(outcome.values))))
    assert review.violations == ()
    assert outcome.objective == pytest.approx(best, abs=1e-4) == review.score.objective


@pytest.mark.parametrize("method", METHODS)
def test_the_flexible_share_is_used_to_the_full(method):
    (batch,) = solved(still_plant(), method).schedule.runs
    assert (batch.quantity, batch.outputs) == (10, {"Light": 7, "Heavy": 3})


def test_times_need_not_be_whole_hours_and_quantities_are_round():
    routes = "product,unit,time,max_quantity; React,Reactor,0.37,7; Blend,Blender,1.111,7"
    solution = solved(resin_plant(routes=routes))
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, pytest.approx(0.37 + 3 * 1.111))
    assert all(batch.quantity.is_integer() for batch in solution.schedule.runs)


def test_too_little_raw_material_is_proved_and_named():
    solution = solved(resin_plant(products="product,opening_stock; Oil,15; Base,; Resin,"))
    assert solution.status == Status.INFEASIBLE
    assert solution.reasons == (
        "Resin falls 5 short of its orders.",
        "Nothing makes more Oil, so check the opening stock.",
    )


def test_a_by_product_with_nowhere_to_go_is_named():
    solution = solved(still_plant(products="product,opening_stock,max_stock; Crude,unlimited,; Light,,; Heavy,,2"))
    assert solution.status == Status.INFEASIBLE
    assert solution.reasons[-1] == "The storage for Heavy fills up, so check max_stock."


def test_a_hard_due_date_that_cannot_be_met_is_named():
    solution = solved(resin_plant({"due_dates": "hard"}, orders=DATED))
    assert solution.status == Status.INFEASIBLE
    assert solution.reasons[0] == "O1 is due Mon 4 Jan 04:00, but cannot be complete before Mon 4 Jan 05:00."


def test_pins_that_overlap_are_named():
    solution = solved(resin_plant(pins="product,unit,start; React,Reactor,0; React,Reactor,1"), iterations=1)
    assert solution.schedule is None
    assert "React starts 1 h before React has left Reactor" in solution.reasons[1]


def test_a_plan_on_screen_that_breaks_rules_is_mended():
    crowded = Schedule((run("React", "Reactor", 0, 2, 10),) * 2 + (run("Blend", "Blender", 1, 4, 10),) * 2)
    assert solved(resin_plant(), start_from=crowded).score.objective == 8


def test_a_run_under_way_hands_over_to_one_that_is_not_pinned():
    pins = "product,unit,start,quantity; React,Reactor,0.3,6"
    runs = solved(resin_plant({"now": 1}, products=STOCKS + "Base,,0", pins=pins)).schedule.runs
    assert (runs[0].start, runs[0].quantity) == (0.3, 6)
    assert ("Blend", 2.3, 6) in [(one.product, one.start, one.quantity) for one in runs]


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, 7, 8])
def test_half_of_a_plan_can_be_frozen_and_the_rest_planned_anew(seed):
    plant = replace(random_plant(seed), pins=())
    plant = replace(plant, settings=replace(plant.settings, due_dates="soft"))
    first = solved(plant, iterations=1)
    now = first.score.makespan / 2
    under_way = (one for one in first.schedule.runs if one.start < now)
    pins = tuple(Pin(product=one.product, unit=one.unit, start=one.start, quantity=one.quantity) for one in under_way)
    frozen = replace(plant, pins=pins, settings=replace(plant.settings, now=max(now, plant.settings.now)))
    second = solved(frozen, iterations=1)
    assert check(frozen, second.schedule).valid
    assert second.bound <= first.score.objective + 1e-3


def test_the_same_seed_gives_the_same_plan():
    plant = resin_plant(
        {"objective": "lateness"},
        routes=ONE_UNIT,
        orders="order,product,quantity,due; O1,Resin,17,4; O2,Resin,26,12",
    )
    assert solved(plant, iterations=2, seed=5).schedule == solved(plant, iterations=2, seed=5).schedule


def listed_plans(plant):
    """Every plan of a few runs on the first full hours in which no runs overlap and none takes what is not made."""
    takers = {flow.task for flow in plant.flows if (flow.product, flow.role) == ("Mid", "in")}
    possible = []
    for start, task in product(range(LISTED_HOURS), sorted({flow.task for flow in plant.flows})):
        for unit, route in plant.options(task).items():
            end = plant.calendar(unit).after_working(start, route.time) if route.may_pause else start + route.time
            possible += [run(task, unit, start, end, 2)] if end <= LISTED_HOURS else []

    def extended(runs, first):
        yield runs
        for index, new in enumerate(possible[first:] if len(runs) < LISTED_RUNS else (), first):
            made = sum(one.product == "A" and one.end <= new.start for one in runs)
            fed = new.product not in takers or made > sum(one.product in takers for one in runs)
            if fed and all(one.unit != new.unit or one.end <= new.start for one in runs):
                yield from extended((*runs, new), index + 1)

    return extended((), 0)


def best_listed(plant):
    needed = sum(order.quantity for order in plant.orders) / 2
    enough = (runs for runs in listed_plans(plant) if sum(one.product != "A" for one in runs) >= needed)
    reviews = (check(plant, Schedule(runs)) for runs in enough)
    return min((review.score.objective for review in reviews if review.valid), default=inf)


@pytest.mark.parametrize("seed", range(10))
def test_the_exact_methods_agree_with_brute_force(seed):
    plant = random_plant(seed, rigid=True)
    best = best_listed(plant)
    for method in ("auto", "milp"):
        solution = solved(plant, method)
        assert (solution.score.objective if solution.score else inf) <= best + 1e-6
        if solution.score and len(solution.schedule.runs) <= LISTED_RUNS and solution.score.makespan <= LISTED_HOURS:
            assert solution.score.objective == pytest.approx(best)
        assert (solution.bound or 0) <= best + 1e-3


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, 7, 8])
def test_no_bound_exceeds_a_plan_of_any_method(seed):
    plant = random_plant(seed)
    solutions = [solved(plant, iterations=2), *(solved(plant, method, time_limit=0.2) for method in METHODS[1:])]
    reviews = [check(plant, solution.schedule) for solution in solutions if solution.schedule]
    assert reviews
    assert all(review.valid for review in reviews)
    assert max(solution.bound for solution in solutions) <= min(r.score.objective for r in reviews) + 1e-3


def chemicals(scale):
    """The example plant, with its orders multiplied."""
    folder = Path(resources.__file__).parent / "examples" / "chemicals"
    texts = {path.stem: path.read_text() for path in folder.glob("*.csv") if path.stem != "settings"}
    plant = resin_plant(**texts | {"routes": texts["routes"].replace("task", "product", 1)})
    return replace(plant, orders=tuple(replace(order, quantity=scale * order.quantity) for order in plant.orders))


def test_a_plant_with_a_recycle_and_small_tanks_has_a_plan_without_any_search_and_a_better_one_with_it():
    first, searched = (solved(chemicals(1), iterations=rounds) for rounds in (0, 1))
    assert first.score.objective > searched.score.objective >= searched.bound > 0


def test_replanning_with_more_orders_goes_on_from_the_plan_on_screen():
    before = solved(chemicals(1), iterations=0).schedule
    past = [one for one in before.runs if one.start < 20]
    pins = tuple(Pin(product=one.product, unit=one.unit, start=one.start, quantity=one.quantity) for one in past)
    plant = chemicals(2)
    plant = replace(plant, pins=pins, settings=replace(plant.settings, now=20))
    after = solved(plant, start_from=before, iterations=0).schedule
    assert check(plant, after).valid
    assert len(after.runs) > len(before.runs)


@pytest.mark.parametrize(("seed", "count"), [(1, 3), (2, 3), (8, 3), (35, 1)])
def test_scattered_pins_are_kept_without_the_plan_that_they_came_from(seed, count):
    plant = replace(random_plant(seed), pins=())
    pinned = with_scattered_pins(plant, solved(plant, iterations=1, workers=1).schedule, seed, count)
    assert check(pinned, solved(pinned, iterations=2).schedule).valid


def test_what_a_pin_cannot_be_fed_in_time_is_named():
    solution = solved(resin_plant(pins="product,unit,start,quantity; Blend,Blender,1,10"), iterations=1)
    assert "Base is 10 short from Mon 4 Jan 01:00" in solution.reasons[0]
