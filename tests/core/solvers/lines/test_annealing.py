from random import Random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from core.solvers import Options, solve
from core.solvers.compiled import compiled
from core.solvers.driver import Pace
from core.solvers.lines.annealer import Annealer, warm_up
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.kernel.arrays import empty_state
from core.solvers.lines.kernel.costs import item_cost, line_cost
from core.solvers.lines.kernel.entry import improve
from core.solvers.lines.layout import Layout
from core.solvers.search import Search
from tests.core.solvers.lines.random_lines import random_plant
from tests.plants import plant, run

WARM = np.array([(20.0, 0.3, 0.1)] * 3)


def instance_of(plant):
    return Annealer(Layout(plant), tuple(plant.unit)).instance


def annealed(plant, units=None, others=()):
    search = Search(plant, Options(time_limit=600, iterations=12))
    first = Incumbent(search)
    annealer = Annealer(first.layout, units or tuple(plant.unit), others)
    return annealer.plan(Pace(Search(plant, search.options)), 12, first.plan, Random(1))


def flavours(count):
    """Each day, 10 of each flavour are due. A set-up costs 25, so three days' worth is the cheapest lot."""
    days, names = range(6), [f"P{number}" for number in range(count)]
    return plant(
        {"plant_type": "lines"},
        units="unit; L1",
        products="product,holding_cost;" + ";".join(f"{name},0.8" for name in names),
        routes="product,unit,rate,setup_cost;" + ";".join(f"{name},L1,30,25" for name in names),
        orders="order,product,quantity,due;"
        + ";".join(f"{n}-{day},{n},10,{24 * day + 24}" for n in names for day in days),
        periods="period,start,end;" + ";".join(f"Day {day},{24 * day},{24 * day + 24}" for day in days),
    )


@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_moves_and_their_undoing_keep_every_sum_right(seed):
    instance = instance_of(random_plant(seed))
    assume(instance is not None)
    state, trail = empty_state(instance)
    improve(instance, state, trail, WARM, 100, seed)
    running = instance.lots[state.quantity > 0]
    for slot, count in enumerate(state.blocks):
        assert sorted(state.order[slot, :count]) == sorted(set(running["group"][running["slot"] == slot]))
    for item, cost in enumerate(state.item_cost):
        assert state.made[item].sum() == pytest.approx(state.quantity[instance.lots["item"] == item].sum(), abs=1e-6)
        assert cost == pytest.approx(item_cost(instance, state, item), abs=1e-3)
    for line, cost in enumerate(state.line_cost):
        assert cost == pytest.approx(line_cost(instance, state, line), abs=1e-3)


def test_annealing_comes_near_the_cheapest_lots():
    plan = annealed(flavours(4))
    # Two lots of each flavour, each with 20 and then 10 in stock.
    assert plan.review.valid
    assert plan.review.score.cost == pytest.approx(4 * 2 * (25 + 30 * 0.8), rel=0.01)


def test_annealing_changes_over_to_and_from_a_pinned_run():
    pinned = plant(
        {"plant_type": "lines"},
        units="unit; L1",
        products="product,backlog_cost; A,1; B,1",
        routes="product,unit,rate; A,L1,10; B,L1,10",
        orders="order,product,quantity,due; O1,A,240,24; O2,B,40,24",
        periods="period,start,end; Mon,0,24",
        changeovers="from,to,time; *,*,2",
        pins="product,unit,start,quantity; B,L1,10,40",
    )
    runs = [(run.product, run.start, run.end) for run in annealed(pinned).timeline.runs]
    assert runs == [("A", 0, 8), ("B", 10, 14), ("A", 16, 24)]


def test_annealing_makes_early_what_the_crew_has_no_hours_for_later():
    one_crew = plant(
        {"plant_type": "lines"},
        units="unit; L1; L2",
        products="product,holding_cost,backlog_cost; A,1,20; B,1,20",
        routes="product,unit,rate; A,L1,10; B,L2,10",
        orders="order,product,quantity,due; O1,A,200,48; O2,B,200,48",
        periods="period,start,end; Mon,0,24; Tue,24,48",
        resources="resource,capacity; Crew,3",
        needs="resource,product,amount; Crew,A,2; Crew,B,2",
    )
    # Three people man one line, which makes 240 on Tuesday. The other 160 are stored for a day.
    assert annealed(one_crew).review.score.cost == pytest.approx(160)


def test_the_warm_up_compiles_all_that_a_solve_needs():
    warm_up()
    instance = instance_of(flavours(2))
    compiled(improve)(instance, *empty_state(instance), WARM, 10, 0)
    assert len(compiled(improve).signatures) == 1


def test_the_same_seed_and_rounds_give_the_same_plan():
    options = Options(time_limit=600, iterations=7, seed=3)
    assert solve(flavours(8), options).schedule == solve(flavours(8), options).schedule


def test_one_line_is_annealed_around_what_the_other_makes():
    two = plant(
        {"plant_type": "lines"},
        units="unit,stage; L1,Lines; L2,Lines",
        products="product,holding_cost; A,1",
        routes="product,unit,rate,setup_cost; A,Lines,10,5",
        orders="order,product,quantity,due; O1,A,300,24",
        periods="period,start,end; Mon,0,24",
    )
    runs = annealed(two, ("L1",), [run("A", "L2", 0, 18, 180)]).review.schedule.runs
    assert [(each.unit, each.quantity) for each in runs] == [("L2", 180), ("L1", 120)]
