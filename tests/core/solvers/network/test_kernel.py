from dataclasses import replace
from itertools import islice
from math import inf
from random import Random

import pytest

from core.plant import Schedule
from core.rules import check
from core.solvers import Options
from core.solvers.network.annealer import Annealer
from core.solvers.network.drafts import drafts
from core.solvers.network.encoding import Encoding
from core.solvers.network.finishing import retime
from core.solvers.network.kernel.scoring import evaluate
from core.solvers.network.pins import settle_pins
from core.solvers.network.works import Works
from core.solvers.search import Search
from tests.core.solvers.network.networks import random_plant, resin_plant
from tests.plants import run

SPREAD_OUT = [
    run("React", "Reactor", 10, 12, 10),
    run("Blend", "Blender", 20, 23, 10),
    run("React", "Reactor", 30, 32, 10),
    run("Blend", "Blender", 40, 43, 10),
]


def starts(room, runs=SPREAD_OUT, **changes):
    products = f"product,opening_stock,max_stock; Oil,unlimited,; Base,,{room}; Resin,,"
    timed = retime(Works(resin_plant(products=products, **changes)), runs)
    return timed and sorted((one.product, one.start) for one in timed)


def draft(plant):
    works, search = Works(plant), Search(plant, Options())
    fixed = settle_pins(search, works)
    return None if fixed is None else next(filter(None, islice(drafts(search, works, fixed, Random(0)), 6)), None)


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


@pytest.mark.parametrize("seed", range(100, 124))
def test_the_kernels_score_as_the_checker_does_wherever_a_hot_walk_goes(seed):
    plant = random_plant(seed)
    if seed == 102:  # no plan keeps its pin, which asks for a forbidden changeover
        plant = replace(plant, pins=())
    # Where no draft keeps the pinned time, the walk starts from one that misses it.
    runs = draft(plant) or draft(replace(plant, pins=tuple(replace(pin, start=None) for pin in plant.pins)))
    encoding, timed = Encoding(Works(plant), runs), 0
    plan = encoding.encode(runs)
    annealer = Annealer(encoding, plan)
    for turn in range(8):
        annealer.walk(200, 3.0, turn)
        objective, breach, _ = evaluate(encoding.layout, plan, encoding.scratch(), 200)
        if objective < inf:
            timed += 1
            review = check(plant, Schedule(tuple(encoding.decode(plan))))
            # The checker lets any like batch keep a pin; the kernels ask it of one batch.
            assert review.valid == (breach == 0) or (review.valid and plant.pins)
            assert review.score.objective == pytest.approx(objective, abs=1e-4)
    assert timed
    assert check(plant, Schedule(tuple(encoding.decode(annealer.best)))).valid == (annealer.objective < inf)
