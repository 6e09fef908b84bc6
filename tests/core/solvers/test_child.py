import multiprocessing
from threading import Event

import pytest

from core.plant import InputError
from core.solvers import Options, SolverCrashError, Status, solve_apart
from tests.core.solvers.stages.random_plants import random_plant

LARGE = random_plant(3, orders=60, features=0)


def test_stop_keeps_the_best_plan_and_ends_the_child():
    stop = Event()
    solution = solve_apart(LARGE, Options(time_limit=600), lambda found: found.schedule and stop.set(), stop=stop)
    assert solution.status == Status.FEASIBLE
    assert not multiprocessing.active_children()


def test_a_crash_keeps_the_best_plan():
    def kill_once_there_is_a_plan(found):
        for child in multiprocessing.active_children() if found.schedule else ():
            child.kill()

    with pytest.raises(SolverCrashError) as crash:
        solve_apart(LARGE, Options(time_limit=600), kill_once_there_is_a_plan)
    assert crash.value.solution.status == Status.FEASIBLE


def test_a_refusal_in_the_child_reaches_the_caller():
    with pytest.raises(InputError, match='no method "magic"'):
        solve_apart(LARGE, Options(method="magic"))
