"""A solve as the commands run it: options from flags, a progress line, and Ctrl+C as Stop."""

import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from threading import Event, Thread, current_thread, main_thread
from time import monotonic

from core.commands.prepare import prepare_in_background
from core.commands.printing import figures_text
from core.planning import Solver
from core.planning.watching import Watch
from core.plant import Plant, Schedule, words
from core.reports.report import room_to_improve
from core.solvers import Options, Solution, SolverCrashError, solve_apart


def add_search_arguments(parser: ArgumentParser, seconds: float = Options().time_limit) -> None:
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=seconds,
        metavar="SECONDS",
        help=f"counted from the command's start (default {seconds:g})",
    )
    parser.add_argument("--method", default="auto", metavar="NAME", help="auto, the default, or a paper's method")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="another seed gives another search")
    parser.add_argument(
        "--iterations",
        type=_count,
        metavar="N",
        help="stop after this many rounds of search; the same seed then gives the same plan",
    )


def options_from(arguments: Namespace, kept_back: float = 0.0) -> Options:
    """The options, with what is left of the time limit."""
    options = Options(method=arguments.method, seed=arguments.seed, iterations=arguments.iterations)
    return options.within(arguments.time_limit - (monotonic() - arguments.began) - kept_back)


def solve_on_terminal(
    plant: Plant,
    options: Options,
    on_progress: Callable[[Solution], None] | None = None,
    start_from: Schedule | None = None,
    stop: Event | None = None,
    solver: Solver | None = None,
) -> Solution:
    """`solve_apart` with a progress line. After Ctrl+C or a crash, it gives the best plan so far.

    Raises SolverCrashError if there is none.
    """
    stop = stop or Event()
    with _ctrl_c_sets(stop), _progress_line(plant) as show:

        def hear(solution: Solution) -> None:
            show(solution)
            if on_progress:
                on_progress(solution)

        try:
            solution = (solver or solve_apart)(plant, options, hear, start_from, stop)
        except SolverCrashError as crash:
            if crash.solution.schedule is None:
                raise
            print(f"\n{crash.report}", file=sys.stderr)
            return crash.solution
    # Only now, so that it takes no processor from this solve.
    prepare_in_background(plant.type)
    return solution


@contextmanager
def _ctrl_c_sets(stop: Event) -> Iterator[None]:
    if current_thread() is not main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def _progress_line(plant: Plant) -> Iterator[Callable[[Solution], None]]:
    """One line that rewrites itself, on a terminal only."""
    began, done, watch = monotonic(), Event(), Watch()

    def state() -> str:
        if (score := watch.solution.score) is None:
            return "looking for a first plan"
        room = room_to_improve(score, watch.solution.bound or 0.0, watch.seconds_unbeaten)
        return f"{plant.settings.objective} {words.number(score.objective)}, {figures_text(room).lower()}"

    def draw() -> None:
        while sys.stderr.isatty() and not done.wait(0.1):
            print(
                f"\r{f'{monotonic() - began:5.1f} s  {state()}  (Ctrl+C stops)':79}",
                end="",
                file=sys.stderr,
                flush=True,
            )
        if sys.stderr.isatty():
            print(f"\r{'':79}\r", end="", file=sys.stderr, flush=True)

    drawer = Thread(target=draw, daemon=True)
    drawer.start()
    try:
        yield watch.hear
    finally:
        done.set()
        drawer.join()


def share(text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text} is not a number from 0 to 1")


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text} is not a number of seconds above 0")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)
