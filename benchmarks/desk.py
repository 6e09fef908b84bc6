"""How quickly the desk answers: a drop with its push and recheck, and a promise."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from statistics import median
from time import perf_counter, process_time, sleep

from core.garbage import collect_seldom
from core.planning import Drag, promise
from core.plant import InputError, Tables
from core.rules import Review, check
from core.sheets import read_plant
from core.solvers import Options, solve_apart
from core.solvers.child import Standby

CASES = ("pharma-600-makespan", "sauces")
_DROPS, _PROMISES = 30, 5
_PLAN, _PROMISE = Options(time_limit=10), Options(time_limit=5)
_TYPING_SECONDS = 2


def measure(cases: Path, names: Sequence[str]) -> None:
    collect_seldom()  # as the window and the commands do
    print("| Case | Runs | Action | Median | Worst |\n|---|---|---|---|---|")
    for name in names or CASES:
        tables, review = _solved(cases / name)
        first, whole = zip(*_promises(tables, review), strict=True)
        timings = (
            ("A drop: push and recheck", list(pushes_and_checks(review, _DROPS))),
            ("Promise: a first date, which can be accepted", first),
            ("Promise: the search for an earlier one has ended", whole),
        )
        for action, seconds in timings:
            times = " | ".join(f"{1000 * each:,.0f} ms" for each in (median(seconds), max(seconds)))
            print(f"| {name} | {len(review.schedule.runs):,} | {action} | {times} |", flush=True)


def pushes_and_checks(review: Review, count: int) -> Iterator[float]:
    """Runs from all along the plan, each put off by a fortieth of it. In processor time."""
    runs = review.timeline.runs
    for run in runs[:: len(runs) // count or 1]:
        drag, began = Drag(review, [run]), process_time()
        drag.drop(run.start + review.score.makespan / 40)
        yield process_time() - began


def _promises(tables: Tables, review: Review) -> Iterator[tuple[float, float]]:
    """Orders from all along the book, each asked for once more."""
    orders = review.plant.orders
    for order in orders[:: len(orders) // _PROMISES or 1][:_PROMISES]:
        yield _promised(tables, review, order.product, order.quantity)


def _promised(tables: Tables, review: Review, product: str, quantity: float) -> tuple[float, float]:
    """As in the window, where the solver is loaded while the planner types the question."""
    heard = list[float]()
    with closing(Standby(review.plant.type)) as solver:
        sleep(_TYPING_SECONDS)
        began = perf_counter()
        promise(tables, review, product, quantity, solver, _PROMISE, on_progress=lambda _: heard.append(perf_counter()))
    if not heard:
        raise RuntimeError(f"{product} got no date")
    return heard[0] - began, perf_counter() - began


def _solved(folder: Path) -> tuple[Tables, Review]:
    tables, inspection = read_plant(folder)
    if inspection.plant is None:
        raise InputError(inspection.problems)
    if (schedule := solve_apart(inspection.plant, _PLAN).schedule) is None:
        raise RuntimeError(f"{folder.name} got no plan")
    return tables, check(inspection.plant, schedule)
