from threading import Event

import pytest

from core.plant import Schedule
from core.solvers import Options, Status
from core.solvers.search import Search
from tests.plants import plant, run

PAINTS = plant(
    units="unit; Mixer",
    products="product; White; Red",
    routes="product,unit,time; White,Mixer,2; Red,Mixer,2",
    orders="order,product,quantity; 1,White,1; 2,Red,1",
    changeovers="from,to,time; Red,White,1",
)


def plan(white, red):
    runs = (run("White", "Mixer", white, white + 2, order="1"), run("Red", "Mixer", red, red + 2, order="2"))
    return Schedule(runs)


def test_only_a_valid_and_better_plan_is_kept_and_reported():
    heard = []
    search = Search(PAINTS, Options(), heard.append)
    valid = [search.offer(schedule).valid for schedule in (plan(0, 1), plan(0, 5), plan(0, 6), plan(0, 3), plan(0, 0))]
    assert valid == [False, True, True, True, False]
    assert [solution.score and solution.score.objective for solution in heard] == [None, 7, 5]


@pytest.mark.parametrize("plans", [(plan(3, 0), plan(0, 3)), (plan(0, 3), plan(3, 0))])
def test_of_two_equal_plans_the_one_with_less_changing_over_is_kept(plans):
    search = Search(PAINTS, Options())
    assert [search.offer(schedule).score.objective for schedule in plans] == [5, 5]
    assert search.solution.schedule == plan(0, 3)


@pytest.mark.parametrize(("bound", "status"), [(3, Status.FEASIBLE), (4, Status.OPTIMAL), (5, Status.FEASIBLE)])
def test_only_a_bound_that_meets_the_plan_proves_it_and_a_bound_never_falls(bound, status):
    search = Search(PAINTS, Options())
    search.offer(plan(0, 2))
    for raised in (bound, 1, float("inf")):
        search.raise_bound(raised)
    assert (search.solution.status, search.solution.bound, search.finished) == (status, bound, status == Status.OPTIMAL)


def test_an_explanation_is_no_proof_and_a_plan_outweighs_a_proof():
    search = Search(PAINTS, Options())
    search.explain_failure(["Look at the pins."])
    assert (search.solution.status, search.finished) == (Status.UNKNOWN, False)
    search.prove_infeasible(["No room."])
    assert (search.solution.status, search.solution.reasons, search.finished) == (
        Status.INFEASIBLE,
        ("No room.",),
        True,
    )
    search.offer(plan(0, 2))
    assert (search.solution.status, search.solution.reasons) == (Status.FEASIBLE, ())


def test_stop_and_the_time_limit_end_it():
    search = Search(PAINTS, Options(), stop=(stop := Event()))
    assert not search.finished
    stop.set()
    assert search.finished
    assert Search(PAINTS, Options(time_limit=1e-12)).finished


def test_a_failing_worker_ends_the_others():
    search = Search(PAINTS, Options(time_limit=60))

    def work():
        while not search.finished:
            search.stop.wait(0.001)

    with pytest.raises(ZeroDivisionError):
        search.in_parallel(work, lambda: 1 / 0)
    assert search.seconds_left > 0


def test_the_nearest_broken_plan_is_kept_and_explained_until_one_is_valid():
    search = Search(PAINTS, Options())
    red_missing = Schedule(plan(0, 2).runs[:1])
    for schedule in (red_missing, plan(0, 0.5), plan(0, 1.5), plan(0, 1), red_missing):
        search.offer(schedule)
    solution = search.solution
    assert (solution.status, solution.schedule, solution.nearest) == (Status.UNKNOWN, None, plan(0, 1.5))
    assert solution.reasons[0].startswith("The nearest plan breaks a rule.")
    assert "30 min" in solution.reasons[0]
    search.offer(plan(0, 2))
    assert (search.solution.nearest, search.solution.reasons) == (None, ())


def test_neither_the_plan_on_screen_nor_an_empty_one_is_offered_as_the_nearest():
    search = Search(PAINTS, Options(), start_from=(on_screen := plan(0, 1.5)))
    search.offer(on_screen)
    search.offer(Schedule())
    assert search.solution.nearest is None
