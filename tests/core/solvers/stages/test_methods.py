from itertools import pairwise, permutations, product
from math import inf
from random import Random

import pytest

from core.plant import InputError, PlantType, Schedule
from core.rules import check
from core.solvers import Options, Status, solve
from core.solvers.bounds import raise_model_bound
from core.solvers.engine import job_worker
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.solving import open_search
from core.solvers.problem.stages import problem_of
from core.solvers.search import Search
from core.solvers.warm_up import warm_up
from tests.core.solvers.stages.random_plants import random_plant
from tests.plants import plant

METHODS = ("auto", "milp", "insertion", "blocks")


def solved(plant, method="auto", **more):
    return solve(plant, Options(method=method, iterations=4, workers=1, time_limit=120), **more)


def paints(settings=None, **changes):
    texts = {
        "units": "unit; Mixer",
        "products": "product; White; Red; Black",
        "routes": "product,unit,time; White,Mixer,2; Red,Mixer,2; Black,Mixer,2",
        "orders": "order,product,quantity; 1,Black,1; 2,Red,1; 3,White,1",
    }
    return plant(settings, **{**texts, **changes})


def starts(solution):
    return {run.order: run.start for run in solution.schedule.runs}


@pytest.mark.parametrize("method", METHODS)
def test_the_sum_of_the_machines_makespans_leaves_the_slow_one_idle(method):
    routes = "product,unit,time;" + ";".join(f"{name},Fast,2; {name},Slow,3" for name in ("White", "Red", "Black"))
    two = paints({"objective": "makespan_sum"}, units="unit,final_cleaning; Fast,1; Slow,1", routes=routes)
    # All on the fast machine take 6 + 1 hours. The shortest plan would take 4 + 1 and 3 + 1.
    assert solved(two, method).score.objective == 7


@pytest.mark.parametrize("method", METHODS)
def test_light_to_dark_saves_the_long_changeovers(method):
    solution = solved(paints(changeovers="from,to,time; *,*,3; White,Red,1; Red,Black,1"), method)
    assert starts(solution) == {"3": 0, "2": 3, "1": 6}


@pytest.mark.parametrize("method", METHODS)
def test_a_run_waits_on_purpose_when_earliness_costs(method):
    orders = "order,product,quantity,due; 1,Black,1,10; 2,Red,1,20"
    solution = solved(paints({"objective": "lateness", "earliness_cost": 1}, orders=orders), method)
    assert (starts(solution), solution.status) == ({"1": 8, "2": 18}, Status.OPTIMAL)


def test_one_order_is_made_late_where_that_saves_more_earliness():
    # Ending at 8, 10 and 12 costs 2 + 0 + 2; with none late, it would cost 4 + 2 + 0.
    orders = "order,product,quantity,due; 1,Black,1,10; 2,Red,1,10; 3,White,1,10"
    assert solved(
        paints({"objective": "lateness", "earliness_cost": 1}, orders=orders)
    ).score.objective == pytest.approx(4)


@pytest.mark.parametrize("method", METHODS)
def test_a_banned_sequence_waits_for_the_cleaning(method):
    banned = paints(changeovers="from,to,forbidden; *,*,yes", downtime="start,end,repeat,cleans; 22,24,daily,yes")
    assert sorted(starts(solved(banned, method)).values())[2] == pytest.approx(48)


@pytest.mark.parametrize("method", METHODS)
def test_a_run_longer_than_a_shift_pauses(method):
    long_run = paints(
        routes="product,unit,time,may_pause; Red,Mixer,10,yes",
        orders="order,product,quantity; 1,Red,1",
        shifts="day,start,end; Monday,6,14; Tuesday,6,14",
    )
    assert [(run.start, run.end) for run in solved(long_run, method).schedule.runs] == [(6, 32)]


def test_of_the_plans_with_nobody_late_a_short_one_is_chosen():
    warm_up(PlantType.STAGES)
    orders = "order,product,quantity,due; 1,Red,1,50; 2,White,1,51; 3,Red,1,52; 4,White,1,53"
    solution = solved(paints({"objective": "lateness"}, orders=orders, changeovers="from,to,time; *,*,1"))
    assert (solution.score.lateness, solution.score.changeover_hours) == (0, 1)


def test_the_plan_on_screen_is_the_start_and_pins_stay():
    pinned = paints(pins="order,unit,start; 2,Mixer,1")
    solution = solved(pinned, start_from=solved(paints()).schedule)
    assert (starts(solution)["2"], solution.score.makespan) == (1, 7)


def test_an_order_that_cannot_be_on_time_is_named():
    solution = solved(paints({"due_dates": "hard"}, orders="order,product,quantity,due; Rush,Red,1,1.5"))
    assert solution.status == Status.INFEASIBLE
    assert solution.reasons == ("Rush would be 30 min late even with the plant to itself, and due dates are hard.",)


def test_orders_that_clash_are_proved_to():
    solution = solved(paints({"due_dates": "hard"}, orders="order,product,quantity,due; 1,Red,1,3; 2,White,1,3"))
    assert solution.status == Status.INFEASIBLE
    assert any("1 h late" in reason for reason in solution.reasons)


def test_the_model_refuses_a_plant_that_would_not_fit_in_memory():
    orders = "order,product,quantity;" + ";".join(f"{n},Red,1" for n in range(500))
    with pytest.raises(InputError, match="Use the method auto"):
        solved(paints(orders=orders), "milp")


def test_the_same_seed_and_rounds_give_the_same_plan():
    shop = random_plant(3, orders=25, features=0)
    first, second = (solve(shop, Options(seed=5, iterations=6, workers=2, time_limit=120)) for _ in range(2))
    assert first.schedule == second.schedule is not None


@pytest.mark.parametrize("seed", [*range(12), 27, 38, 65])
def test_on_random_plants_no_bound_exceeds_any_methods_plan(seed):
    shop = random_plant(seed)
    solutions = {method: solved(shop, method) for method in METHODS}
    planned = [solution for solution in solutions.values() if solution.schedule]
    assert all(check(shop, solution.schedule).valid for solution in planned)
    is_settled = planned or Status.INFEASIBLE in (solution.status for solution in solutions.values())
    assert is_settled or (seed == 9 and solutions["auto"].reasons)  # no method finds a plan for it, nor a proof
    best = min((solution.score.objective for solution in planned), default=inf)
    for solution in solutions.values():
        assert (inf if solution.status == Status.INFEASIBLE else solution.bound) <= best + 1e-3
    assert not planned or solutions["auto"].score.objective == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_model_agrees_with_trying_every_plan(seed):
    random, names, units = Random(seed), "ABCD", ("U1", "U2")
    hours = {(name, unit): random.randint(1, 6) for name in names for unit in units}
    change = {pair: random.randint(0, 6) for pair in permutations(names, 2)}
    shop = plant(
        units="unit; U1; U2",
        products="product;" + ";".join(names),
        routes="product,unit,time;" + ";".join(f"{name},{unit},{time}" for (name, unit), time in hours.items()),
        orders="order,product,quantity;" + ";".join(f"{name},{name},1" for name in names),
        changeovers="from,to,time;" + ";".join(f"{a},{b},{time}" for (a, b), time in change.items()),
    )

    def length(unit, sequence):
        return sum(hours[name, unit] for name in sequence) + sum(change[pair] for pair in pairwise(sequence))

    best = min(
        max(length("U1", order[:cut]), length("U2", order[cut:]))
        for order, cut in product(permutations(names), range(5))
    )
    solution = solved(shop, "milp", start_from=Schedule())
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, pytest.approx(best))


def red_and_white(count, due=lambda _: ""):
    return "order,product,quantity,due;" + ";".join(
        f"{n},{'White' if n % 2 else 'Red'},1,{due(n)}" for n in range(count)
    )


def first_objective(shop):
    open_search(search := Search(shop, Options()), problem_of(shop))
    return search.objective


def test_with_many_orders_the_products_take_turns_from_the_first_plan_on():
    routes = "product,step,unit,time; Red,1,Mixer,2; Red,2,Filler,1; White,1,Mixer,1; White,2,Filler,2"
    shop = paints(
        units="unit; Mixer; Filler", routes=routes, orders=red_and_white(200), changeovers="from,to,time; *,*,1"
    )
    # Each unit has 300 hours of work. All of Red and then all of White would take 400.
    assert first_objective(shop) < 340


def test_a_long_list_is_searched_window_by_window(monkeypatch):
    monkeypatch.setattr(job_worker, "_WINDOW_CAMPAIGNS", 1)
    windows, anneal = [], LocalSearch.anneal
    monkeypatch.setattr(LocalSearch, "anneal", lambda *given: windows.append(given[-2:]) or anneal(*given))
    routes = "product,unit,time; Red,Mixer,9; White,Mixer,1"
    shop = paints({"objective": "lateness"}, routes=routes, orders=red_and_white(700, lambda n: 10 * (n // 2) + 1))
    assert solve(shop, Options(iterations=20, workers=1, time_limit=120)).score.objective < 0.7 * first_objective(shop)
    assert windows[:9] == [(first, min(700, first + 150)) for first in range(0, 625, 75)]


def test_without_waits_the_bounds_tour_is_a_plan_near_the_best():
    rng = Random(1)
    routes = "".join(f"; P{job},{step},M{step},{rng.randint(1, 99)}" for job in range(30) for step in range(1, 6))
    shop = plant(
        {"storage": "zero_wait"},
        units="unit; M1; M2; M3; M4; M5",
        products="product" + "".join(f"; P{job}" for job in range(30)),
        routes=f"product,step,unit,time{routes}",
        orders="order,product,quantity" + "".join(f"; O{job},P{job},1" for job in range(30)),
    )
    search = Search(shop, Options())
    raise_model_bound(search, problem_of(shop))
    assert search.bound <= search.objective <= 1.02 * search.bound
