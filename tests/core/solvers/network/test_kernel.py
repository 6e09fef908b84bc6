from dataclasses import replace
from itertools import islice
from random import Random

import pytest

from core.plant import Schedule
from core.plant.records import Pin
from core.rules import check
from core.solvers import Options
from core.solvers.network.auto import anneal
from core.solvers.network.drafts import drafts
from core.solvers.network.encoding import PartialSchedule, encode, retime
from core.solvers.network.kernel.annealing import INVALID
from core.solvers.network.pins import settle_pins
from core.solvers.network.problem import Network
from core.solvers.search import Search
from tests.core.solvers.network.networks import random_plant, random_plant_with_floor_rules, resin_plant
from tests.plants import run

SMALL_ORDER = "order,product,quantity; O1,Resin,10"
SPREAD_OUT = [
    run("React", "Reactor", 10, 12, 10),
    run("Blend", "Blender", 20, 23, 10),
    run("React", "Reactor", 30, 32, 10),
    run("Blend", "Blender", 40, 43, 10),
]


def starts(room, runs=SPREAD_OUT, **changes):
    products = f"product,opening_stock,max_stock; Oil,unlimited,; Base,,{room}; Resin,,"
    timed = retime(Network(resin_plant(products=products, **changes)), Schedule(tuple(runs)))
    return timed and sorted((one.product, one.start) for one in timed.runs)


def draft(plant):
    network, search = Network(plant), Search(plant, Options())
    fixed = settle_pins(search, network)
    return None if fixed is None else next(filter(None, islice(drafts(search, network, fixed, Random(0)), 6)), None)


def test_every_batch_starts_as_early_as_its_input_and_its_unit_allow():
    assert starts(10) == [("Blend", 2), ("Blend", 5), ("React", 0), ("React", 2)]


def test_a_batch_waits_until_there_is_room_for_its_output():
    assert starts(0) == [("Blend", 2), ("Blend", 5), ("React", 0), ("React", 3)]


def test_a_stop_of_the_taker_holds_back_the_giver_of_what_cannot_be_stored():
    downtime = "unit,start,end; Blender,4,6"
    assert starts(0, downtime=downtime) == [("Blend", 6), ("Blend", 9), ("React", 4), ("React", 7)]


def test_batches_that_wait_for_each_other_have_no_timing():
    routes = "product,unit,time; React,Reactor,2; Blend,Reactor,3"
    runs = [run(task, "Reactor", 10 * n, 10 * n + 2, 10) for n, task in enumerate(["React", "React", "Blend", "Blend"])]
    assert starts(20, runs, routes=routes) == [("Blend", 4), ("Blend", 7), ("React", 0), ("React", 2)]
    assert starts(5, runs, routes=routes) is None


def test_a_batch_goes_into_the_gap_before_a_pinned_one_that_it_was_listed_behind():
    pins = "product,unit,start,quantity; React,Reactor,10,10"
    timed = starts(20, [*SPREAD_OUT[:2], run("React", "Reactor", 30, 32, 5)], pins=pins, orders=SMALL_ORDER)
    assert timed == [("Blend", 12), ("React", 0), ("React", 10)]


def verdicts(plant, start=None):
    """Whether each plan that a hot search passes through is valid. The kernels and the checker must agree on all."""
    # Where no draft keeps the pinned time, the search starts from one that misses it.
    start = start or draft(plant) or draft(replace(plant, pins=tuple(replace(pin, start=None) for pin in plant.pins)))
    encoded, found = encode(Network(plant), start), []
    for turn in range(8):
        anneal(encoded, 3.0, 200, turn)
        timed = PartialSchedule(encoded)
        if schedule := timed.schedule():
            review = check(plant, schedule)
            # The checker lets any like batch keep a pin; the kernels ask it of one batch.
            assert review.valid == (timed.fault == 0) or (review.valid and plant.pins), review.violations
            assert review.score.objective == pytest.approx(timed.objective, abs=1e-4)
            found.append(review.valid)
    best, rank = (
        check(plant, PartialSchedule(encoded, encoded.arrays.best).schedule()),
        encoded.arrays.params["best_rank"],
    )
    assert (best.valid and best.score.objective == pytest.approx(rank[0], abs=1e-4)) or rank[0] >= INVALID
    assert found
    return found


@pytest.mark.parametrize("seed", range(100, 124))
def test_the_kernels_score_as_the_checker_does_wherever_a_hot_search_goes(seed):
    plant = random_plant(seed)
    verdicts(replace(plant, pins=()) if seed == 102 else plant)  # whose pin asks for a forbidden changeover


def test_they_do_so_with_cleaning_crews_by_shift_and_tools():
    found = [valid for seed in range(16, 36) for valid in verdicts(random_plant_with_floor_rules(seed))]
    assert found.count(True) >= 80
    assert False in found


@pytest.mark.parametrize("seed", range(14, 26))
def test_they_do_so_around_scattered_pins_and_after_frozen_time(seed):
    plant = replace(random_plant_with_floor_rules(seed) if seed % 2 else random_plant(seed), pins=())
    runs = draft(plant).runs
    now = runs[len(runs) // 3].start
    pinned = (one for index, one in enumerate(runs) if one.start < now or index % 3 == 0)
    pins = tuple(Pin(product=one.product, unit=one.unit, start=one.start, quantity=one.quantity) for one in pinned)
    verdicts(replace(plant, pins=pins, settings=replace(plant.settings, now=max(now, plant.now))), Schedule(runs))
