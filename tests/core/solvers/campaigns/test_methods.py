from dataclasses import replace
from math import inf
from threading import Event

import pytest

from core.plant import InputError, PlantType
from core.plant.records import Pin
from core.rules import check
from core.sheets import read_plant
from core.solvers import Options, Status, methods_for, solve
from resources import FOLDER
from tests.core.solvers.campaigns.brute_force import best_objective
from tests.core.solvers.campaigns.dairies import fussy, tiny
from tests.core.solvers.scattering import with_scattered_pins
from tests.plants import plant

METHODS = methods_for(PlantType.CAMPAIGNS)


def solved(dairy, method="auto", iterations=3, **more):
    return solve(dairy, Options(method=method, iterations=iterations, workers=1, time_limit=120), **more)


def solved_until(dairy, method="auto", enough=inf):
    stop = Event()
    return solved(
        dairy, method, 1000, stop=stop, on_progress=lambda it: it.score and it.score.objective <= enough and stop.set()
    )


def curds(sharing="dedicated"):
    dairy = read_plant(FOLDER / "examples" / "curd-dairy")[1].plant
    return replace(dairy, settings=replace(dairy.settings, sharing=sharing))


def vats(settings=None, **changes):
    """One step of 2 h, on vats of 60 and 40."""
    texts = {
        "units": "unit,stage,capacity; V1,Vat,60; V2,Vat,40",
        "products": "product; A; B",
        "routes": "product,unit,time; A,Vat,2; B,Vat,2",
        "orders": "order,product,quantity; O1,A,250",
    }
    return plant({"plant_type": "campaigns", **(settings or {})}, **{**texts, **changes})


@pytest.mark.parametrize("method", ["auto", "s-graph", "milp"])
@pytest.mark.parametrize(("sharing", "hours"), [("dedicated", 61), ("shared", 57)])
def test_the_curd_dairy_is_proved_optimal(method, sharing, hours):
    solution = solved(curds(sharing), method, 2000)
    assert (solution.status, solution.score.makespan) == (Status.OPTIMAL, hours)


def test_the_genetic_algorithm_finds_the_papers_plan():
    assert solved_until(curds(), "genetic", 61).score.makespan == 61


def test_batches_are_whole_numbers_where_they_can_be_and_add_up_to_the_order():
    runs = solved(curds()).schedule.runs
    sizes = {(run.product, run.batch): run.quantity for run in runs}
    assert all(size == round(size) for size in sizes.values())
    assert sum(sizes.values()) == 2800


@pytest.mark.parametrize("seed", range(6))
def test_exact_methods_agree_with_brute_force(seed):
    dairy = tiny(seed)
    best = best_objective(dairy)
    for method in ("s-graph", "milp"):
        solution = solved(dairy, method, None)
        found = solution.score.objective if solution.score else inf
        assert (solution.status, found) == (Status.OPTIMAL if best < inf else Status.INFEASIBLE, pytest.approx(best))


@pytest.mark.parametrize("seed", range(12))
def test_every_method_finds_a_valid_plan_and_no_bound_exceeds_one(seed):
    solutions = [
        solved(fussy(seed, per_step=2, batches=1), method, 3 if method == "auto" else 40) for method in METHODS
    ]
    assert max(solution.bound for solution in solutions) <= min(s.score.objective for s in solutions) + 1e-3


@pytest.mark.parametrize("method", METHODS)
def test_the_last_batch_is_part_full(method):
    runs = solved(vats(), method).schedule.runs
    assert [(run.start, run.quantity) for run in runs if run.unit == "V1"] == [(0, 100), (2, 100), (4, 50)]


def test_where_time_hangs_on_quantity_small_batches_overlap():
    # Two steps of 0.5 h + 1 h per 10. One batch of 40 takes 9 h, two 3 × 2.5 = 7.5 h, three 4 × 11/6 h, four 7.5 h.
    dairy = vats(
        routes="product,step,unit,time,rate; A,1,V1,0.5,10; A,2,V2,0.5,10", orders="order,product,quantity; O1,A,40"
    )
    solution = solved(dairy, "milp", None)
    assert (solution.status, solution.score.makespan) == (Status.OPTIMAL, pytest.approx(22 / 3, abs=1e-3))


def test_an_order_that_costs_when_early_is_held_back():
    dairy = vats({"objective": "lateness", "earliness_cost": 1}, orders="order,product,quantity,due; O1,A,150,20")
    solution = solved(dairy)
    assert (solution.score.lateness, solution.score.makespan) == (0, 20)


def test_a_banned_sequence_waits_for_the_cleaning():
    dairy = vats(
        {"sharing": "shared"},
        units="unit,stage,capacity,last_product; V1,Vat,250,B",
        changeovers="from,to,forbidden; B,A,yes",
        downtime="start,end,cleans; 5,6,yes",
    )
    assert [run.start for run in solved(dairy).schedule.runs] == [6]


def test_a_run_longer_than_any_shift_pauses():
    dairy = vats(
        routes="product,unit,time,may_pause; A,Vat,10,yes",
        orders="order,product,quantity; O1,A,50",
        downtime="start,end,repeat; 8,24,daily",
    )
    solution = solved(dairy)
    assert (solution.status, solution.score.makespan) == (Status.OPTIMAL, 26)


def test_a_pinned_batch_is_repeated_to_fill_the_minimum_campaign():
    dairy = vats({"min_campaign": 4}, orders="order,product,quantity; O1,A,30", pins="product,unit,start; A,V1,0")
    assert [(run.unit, run.start) for run in solved(dairy).schedule.runs] == [("V1", 0), ("V1", 2)]


def test_a_batch_pinned_at_its_last_step_has_first_call_on_the_steps_before():
    # B is pinned to start at 1, but A must be mixed from 0 and have the one drainer from 2 to reach its pin at 4.
    dairy = vats(
        {"sharing": "shared"},
        units="unit,stage,capacity; V1,Vat,60; V2,Vat,60; D,,60; P,,60",
        routes="product,step,unit,time; A,1,Vat,2; A,2,D,2; A,3,P,1; B,1,Vat,2; B,2,D,2",
        orders="order,product,quantity; O1,A,60; O2,B,60",
        pins="product,batch,step,unit,start; B,1,1,V1,1; A,1,3,P,4",
    )
    assert solved(dairy, "genetic", 0).score.makespan == 6


def test_a_dedicated_unit_is_not_given_a_product_that_may_not_follow_its_last():
    dairy = vats(units="unit,stage,capacity,last_product; V1,Vat,60,B; V2,Vat,40,", products="product,rank; A,1; B,2")
    assert {run.unit for run in solved(dairy, "genetic", 0).schedule.runs} == {"V2"}


def test_a_shared_unit_pinned_far_ahead_gets_a_whole_campaign_there():
    dairy = vats(
        {"min_campaign": 4, "sharing": "shared"},
        units="unit,stage,capacity; V1,Vat,60",
        orders="order,product,quantity; O1,A,120; O2,B,120",
        pins="product,unit,start; A,V1,15",
    )
    assert sorted(run.start for run in solved(dairy).schedule.runs) == [0, 2, 4, 15]


def test_a_crew_of_one_runs_one_vat():
    # 250 in batches of 60 takes five runs.
    assert (
        solved(vats(resources="resource,capacity; Crew,1", needs="resource,product,amount; Crew,A,1")).score.makespan
        == 10
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("sharing", ["dedicated", "shared"])
def test_replanning_keeps_the_runs_that_have_begun(method, sharing):
    dairy = curds(sharing)
    before = solved(dairy)
    begun = [run for run in before.schedule.runs if run.start < 30]
    pins = tuple(
        Pin(product=run.product, batch=run.batch, step=run.step, unit=run.unit, start=run.start, quantity=run.quantity)
        for run in begun
    )
    after = solved(replace(dairy, pins=pins, settings=replace(dairy.settings, now=30)), method, 0)
    assert set(begun) <= set(after.schedule.runs)
    assert after.bound <= before.score.makespan == after.score.makespan


@pytest.mark.parametrize("method", ["auto", "genetic"])
def test_the_same_seed_gives_the_same_plan(method):
    dairy = fussy(3, products=3, batches=6)
    assert solved(dairy, method, 3).schedule == solved(dairy, method, 3).schedule


def test_a_plan_that_has_gone_stale_is_the_start():
    dairy = curds()
    stale = solved(dairy).schedule
    later = replace(dairy, settings=replace(dairy.settings, now=2))
    assert solved(later, "genetic", 0, start_from=stale).score.makespan == 63


@pytest.mark.parametrize(
    ("dairy", "words"),
    [
        (vats({"due_dates": "hard"}, orders="order,product,quantity,due; O1,A,250,5"), "(O1) needs at least 1 h more"),
        (vats({"due_dates": "hard"}, orders="order,product,quantity,due; O1,A,250,4"), "O1 would be 1 h late"),
        (vats(downtime="start,end,repeat; 1,24,daily"), "never open long enough"),
        (vats(resources="resource,capacity; Crew,1", needs="resource,product,amount; Crew,A,2"), "crew"),
        (vats(units="unit,stage,capacity; V1,Vat,60", orders="order,product,quantity; O1,A,5; O2,B,5"), "sharing"),
    ],
)
def test_an_impossible_plant_is_told_why(dairy, words):
    solution = solved(dairy)
    assert solution.status == Status.INFEASIBLE
    assert words in " ".join(solution.reasons)


def test_capacities_in_the_wrong_unit_of_measure_are_refused():
    with pytest.raises(InputError, match="unit of measure"):
        solved(vats(orders="order,product,quantity; O1,A,250000000"))


@pytest.mark.parametrize(("seed", "count"), [(11, 8), (53, 3), (71, 8), (73, 3), (76, 8), (1, 20), (2, 20), (3, 20)])
def test_scattered_pins_are_kept_without_the_plan_that_they_came_from(seed, count):
    dairy = replace(fussy(seed, products=2 + seed % 2, steps=2 + seed % 3 // 2, batches=5), pins=())
    pinned = with_scattered_pins(dairy, solved_until(dairy).schedule, seed, count)
    assert check(pinned, solved_until(pinned).schedule).valid


def test_a_campaign_between_pins_is_lengthened_before_its_batch_if_there_is_no_room_after():
    dairy = vats(
        {"min_campaign": 4, "sharing": "shared"},
        units="unit,stage,capacity; V1,Vat,60",
        orders="order,product,quantity; O1,A,60; O2,B,60",
        pins="product,unit,start; A,V1,2; B,V1,4",
    )
    runs = solved(dairy).schedule.runs
    assert sorted((run.start, run.product) for run in runs) == [(0, "A"), (2, "A"), (4, "B"), (6, "B")]


def test_a_run_that_may_pause_still_does_not_wait_over_a_stop():
    # From 0 it would end at 2 and wait in V1, which is down from 3, until V2 opens at 6.
    dairy = vats(
        routes="product,step,unit,time,may_pause; A,1,V1,2,yes; A,2,V2,1,",
        orders="order,product,quantity; O1,A,40",
        downtime="unit,start,end; V1,3,4; V2,0,6",
    )
    assert solved(dairy, "genetic", 0).score.makespan == 7


def test_the_steps_before_a_pin_are_begun_just_in_time():
    dairy = vats(
        routes="product,step,unit,time; A,1,V1,2; A,2,V2,1",
        orders="order,product,quantity; O1,A,40",
        pins="product,step,unit,start; A,2,V2,15",
    )
    assert [run.start for run in solved(dairy, "genetic", 0).schedule.runs] == [13, 15]


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_banned_changeover_among_priced_ones_is_avoided(method):
    dairy = vats(
        {"sharing": "shared", "objective": "cost"},
        units="unit,stage,capacity; V1,Vat,60",
        orders="order,product,quantity; O1,A,60; O2,B,60",
        changeovers="from,to,cost,forbidden; A,B,,yes; B,A,7,",
    )
    solution = solved(dairy, method, None)
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, 7)
