import multiprocessing
import shutil
from contextlib import closing
from multiprocessing import connection, resource_tracker, spawn
from threading import Event

import pytest

from core.plant import InputError, Schedule
from core.solvers import Options, SolverCrashError, Status, child, solve_apart
from tests.core.solvers.stages.random_plants import random_plant
from tests.plants import run

LARGE = random_plant(3, orders=60, features=0)


def test_stop_keeps_the_best_plan_and_ends_the_child():
    stop = Event()
    solution = solve_apart(LARGE, Options(time_limit=600), lambda found: found.schedule and stop.set(), stop=stop)
    assert solution.status == Status.FEASIBLE
    assert not multiprocessing.active_children()


def test_a_crash_keeps_the_best_plan():
    def kill_once_there_is_a_plan(found):
        for process in multiprocessing.active_children() if found.schedule else ():
            process.kill()

    with pytest.raises(SolverCrashError) as crash:
        solve_apart(LARGE, Options(time_limit=600), kill_once_there_is_a_plan)
    assert crash.value.solution.status == Status.FEASIBLE


def test_a_child_that_dies_as_it_starts_is_a_crash_and_no_hang():
    more_than_a_pipe_holds = Schedule(tuple(run("A", "B", hour, hour + 1) for hour in range(5000)))
    resource_tracker.ensure_running()
    python = spawn.get_executable()
    spawn.set_executable(shutil.which("false") or pytest.skip("no program that ends at once"))
    try:
        with pytest.raises(SolverCrashError, match=r"stopped unexpectedly\.$"):
            solve_apart(LARGE, Options(time_limit=600), start_from=more_than_a_pipe_holds)
    finally:
        spawn.set_executable(python)


def test_a_pipe_that_breaks_as_on_windows_keeps_the_best_plan(monkeypatch):
    def ended(*_):
        raise BrokenPipeError

    def break_once_there_is_a_plan(found):
        if found.schedule:
            monkeypatch.setattr(connection._ConnectionBase, "poll", ended)

    with pytest.raises(SolverCrashError) as crash:
        solve_apart(LARGE, Options(time_limit=600), break_once_there_is_a_plan)
    assert crash.value.solution.status == Status.FEASIBLE


def test_a_child_that_stands_by_solves_or_is_ended_unused(monkeypatch):
    monkeypatch.setattr(child, "is_warm", lambda _: True)
    stop = Event()
    with closing(child.Standby(LARGE.type)) as solver:
        (waiting,) = multiprocessing.active_children()
        solution = solver(LARGE, Options(time_limit=600), lambda found: found.schedule and stop.set(), None, stop)
        assert (solution.status, waiting.is_alive()) == (Status.FEASIBLE, False)
        solver.get_ready()
        assert multiprocessing.active_children()
    assert not multiprocessing.active_children()


def test_a_refusal_in_the_child_reaches_the_caller():
    with pytest.raises(InputError, match='no method "magic"'):
        solve_apart(LARGE, Options(method="magic"))
