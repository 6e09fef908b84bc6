"""The model alone, without the first plans that the method starts from."""

from itertools import combinations, pairwise, permutations, product
from math import inf
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from core.rules import check
from core.solvers import Options, Status, solve
from core.solvers.papers.kopanos_tanks import TanksModel
from core.solvers.papers.precedence.model import horizon_for
from core.solvers.problem.tanks import lots_of, problem_of
from core.solvers.search import Search
from tests.core.solvers.tanks.dairies import dairy, random_dairy


def modelled(plant, cuts=False):
    problem = problem_of(plant, all_given=True)
    model = TanksModel(Search(plant, Options()), problem, horizon_for(plant, problem.tasks, None), cuts=cuts)
    outcome = model.solve(inf, mip_max_nodes=200)
    return outcome, outcome.values and check(plant, model.schedule(outcome.values))


def three_batches(seed):
    """One full tank each of three products, with changeovers that no detour shortens."""
    dice = Random(seed)
    routes = "product,step,unit,time,min_wait,max_wait,min_quantity"
    for name in "ABC":
        ageing = dice.randint(0, 6)
        routes += f"; {name},1,Mixer,{dice.randint(1, 3)},,,100; {name},3,Packer,{dice.randint(1, 5)},,,"
        routes += f"; {name},2,Tanks,,{ageing},{ageing + dice.randint(0, 3)},"
    changes = "".join(
        f"; {u},{a},{b},{dice.randint(1, 2)}" for u in ("Mixer", "Packer") for a, b in permutations("ABC", 2)
    )
    orders = "order,product,quantity; O1,A,100; O2,B,100; O3,C,100"
    return dairy(products="product; A; B; C", routes=routes, orders=orders, changeovers="unit,from,to,time" + changes)


def brute_force(plant):
    """The least makespan over every order of filling, order of packing and choice of tanks."""
    fill, pack = (
        {name: plant.options(name, step)[unit].time for name in "ABC"} for step, unit in ((1, "Mixer"), (3, "Packer"))
    )
    best = inf
    for fills, packs, tanks in product(permutations("ABC"), permutations("ABC"), product((1, 2), repeat=3)):
        lags = [(("fill", a), ("fill", b), fill[a] + plant.changeover("Mixer", a, b).time) for a, b in pairwise(fills)]
        lags += [
            (("pack", a), ("pack", b), pack[a] + plant.changeover("Packer", a, b).time) for a, b in pairwise(packs)
        ]
        for (a, one), (b, other) in combinations(zip(fills, tanks, strict=True), 2):
            lags += [(("pack", a), ("fill", b), pack[a])] * (one == other)
        for name in "ABC":
            tank = plant.options(name, 2)["T1"]
            lags.append((("fill", name), ("pack", name), fill[name] + tank.min_wait))
            lags.append((("pack", name), ("fill", name), -fill[name] - tank.max_wait))
        start = dict.fromkeys(product(("fill", "pack"), "ABC"), 0)
        for _, (before, after, lag) in product(start, lags):
            start[after] = max(start[after], start[before] + lag)
        if all(start[after] >= start[before] + lag for before, after, lag in lags):
            best = min(best, start["pack", packs[-1]] + pack[packs[-1]])
    return best


@pytest.mark.parametrize("seed", range(8))
def test_the_model_and_both_methods_agree_with_brute_force(seed):
    plant = three_batches(seed)
    best = pytest.approx(brute_force(plant), abs=1e-3)
    assert modelled(plant)[0].objective == best
    exact = solve(plant, Options(method="milp"))
    assert (exact.status, exact.score.objective) == (Status.OPTIMAL, best)
    assert solve(plant, Options(iterations=3, workers=1)).score.objective == best


def test_the_model_of_full_batches_proves_nothing_where_smaller_ones_are_allowed():
    solution = solve(dairy(), Options(method="milp"))
    assert (solution.status, solution.score.objective, solution.bound) == (Status.FEASIBLE, 5, 4)


@settings(max_examples=20)
@given(st.integers(0, 10_000), st.booleans())
def test_the_checker_accepts_the_models_plans_at_their_objective(seed, cuts):
    plant = random_dairy(seed)
    assume(len(lots_of(plant)) <= 3)
    outcome, review = modelled(plant, cuts)
    assume(outcome.optimal)
    assert review.violations == ()
    assert review.score.objective == pytest.approx(outcome.objective, abs=2e-3)


def test_a_run_that_may_pause_does_not_end_in_a_stop():
    outcome, review = modelled(random_dairy(82), cuts=True)
    assert outcome.optimal
    assert review.violations == ()


def test_a_changeover_that_is_still_to_be_made_begins_now():
    # Vanilla left the packer at 5. Its 3 hours to Mint begin at 6, though Mint is aged by then, and Mint packs for 2.
    plant = dairy(
        {"now": 6},
        orders="order,product,quantity; O1,Vanilla,100; O2,Mint,100",
        changeovers="unit,from,to,time; Packer,Vanilla,Mint,3",
        pins="product,batch,step,start; Vanilla,1,1,0; Vanilla,1,3,3; Mint,1,1,1",
    )
    outcome, review = modelled(plant)
    assert (outcome.objective, review.violations) == (pytest.approx(6 + 3 + 2), ())
