"""The methods `auto` and `blocks`: a first plan, then a worker on each core."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from random import Random

from core.plant import Objective, Plant
from core.plant.records import Order, Product, Route, Unit
from core.plant.settings import Settings
from core.solvers.search import Search
from core.solvers.solution import Options
from core.solvers.stages.drafts import Draft, draft_of_orders
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.improver import Improver
from core.solvers.stages.interpreter import Interpreter
from core.solvers.stages.opening import open_search
from core.solvers.stages.pace import Pace
from core.solvers.stages.styles import order_style
from core.solvers.stages.tasks import tasks_of
from core.solvers.stages.worker import PROVABLE_TASKS, Worker
from core.solvers.warm_up import is_warm

_TIDY_SECONDS = 1.0
_INTERPRETED_SECONDS = 2.0
_MOST_TASKS_INTERPRETED = 1000


def solve(search: Search) -> None:
    if opened := open_search(search):
        _on_all_cores(search, *opened, blocks_only=False)
    _tidy(search)


def solve_in_blocks(search: Search) -> None:
    """The first plan groups the orders into blocks; each cycle then sequences the blocks, then the orders."""
    if opened := open_search(search):
        _on_all_cores(search, *opened, blocks_only=True)


def warm_up() -> None:
    plant = Plant(
        Settings(start=datetime(2000, 1, 1)),
        (Unit(name="Mixer"),),
        (Product(name="Paint"),),
        (Route(product="Paint", unit="Mixer", time=1),),
        (Order(name="1", product="Paint", quantity=1),),
    )
    encoding = Encoding(plant, tasks_of(plant))
    Improver(encoding, Pace(Search(plant, Options())), Random(0)).time(draft_of_orders(encoding, [0]))


def _tidy(search: Search) -> None:
    """Any plan with nobody late has the least lateness, so spend a moment on finding a short one among them."""
    plant, best, settings = search.plant, search.best, search.plant.settings
    if settings.objective != Objective.LATENESS or settings.earliness_cost or best is None or best.score.late_orders:
        return
    if search.start_from is None and is_warm(plant.type):
        punctual = replace(plant, settings=replace(settings, objective=Objective.MAKESPAN, due_dates="hard"))
        options = search.options.within(
            min(_TIDY_SECONDS, search.seconds_left) if search.options.iterations is None else search.seconds_left
        )
        solve(tidying := Search(punctual, options, None, best.schedule, search.stop))
        if tidying.best:
            search.offer(tidying.best.schedule)


def _before_compiling(search: Search, encoding: Encoding, draft: Draft) -> None:
    """Compiling may outlast the time limit, so take the first plan's easy gains in plain Python."""
    if PROVABLE_TASKS < len(encoding.tasks) <= _MOST_TASKS_INTERPRETED:
        until = search.seconds + _INTERPRETED_SECONDS
        for schedule in Interpreter(encoding).descend(draft, order_style(encoding)):
            search.offer(schedule)
            if search.finished or search.seconds > until:
                return


def _on_all_cores(search: Search, encoding: Encoding, draft: Draft, blocks_only: bool) -> None:
    if search.options.iterations is None and not is_warm(search.plant.type):
        _before_compiling(search, encoding, draft)
    workers = [Worker(search, encoding, number, blocks_only) for number in range(search.options.workers)]
    if search.options.iterations is None:
        search.in_parallel(*(partial(worker.run, draft) for worker in workers))
    else:
        for worker in workers:  # threads would race for which of two equal plans is kept
            worker.run(draft)
