"""The `bilevel` method of Kopanos (2010, sections 9.4.2 and 9.4.3).

A rough model without units finds the fewest batches and their order. The detailed model then schedules them a
portion at a time, keeping what it has placed but for the last batch of each task.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf
from random import Random
from statistics import fmean

import pulp

from core.plant import Run, Schedule
from core.plant.grouping import grouped
from core.solvers.highs import Model, Values
from core.solvers.network.bounds import earliest_finish, raise_bounds
from core.solvers.network.drafts import drafts
from core.solvers.network.finishing import hand_in
from core.solvers.network.lots import add_lot, add_stocks, cover_orders
from core.solvers.network.obstacles import explain
from core.solvers.network.problem import Network
from core.solvers.papers.kopanos_network.grid import Grid, Slot, step_for
from core.solvers.papers.kopanos_network.model import GridModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.search import Search

_PORTION = 12
_WIDENINGS = 5
_ROUGH_POINTS, _DETAILED_POINTS = 24, 120


@dataclass(frozen=True, slots=True)
class Target:
    """Batches of one task that the rough plan starts together."""

    start: float
    task: str
    count: int
    quantity: float


def solve(search: Search) -> None:
    refuse_other_rules("bilevel", search.plant)
    network = Network(search.plant, search.start_from)
    raise_bounds(search, network)
    length = max(earliest_finish(search, network, network.ordered), network.usual_hours)
    if not search.finished and (targets := _rough_plan(search, network, length)) is not None:
        portion = _PORTION
        # A portion can leave the plant in a state with no way on; larger ones see further ahead.
        while not _schedule(search, network, _portions(targets, portion), length) and not search.finished:
            if portion > sum(target.count for target in targets):
                break
            portion *= 2
    explain(search, network)


def _rough_plan(search: Search, network: Network, length: float) -> list[Target] | None:
    """The approximate model (9.9 to 9.14): a task's units are merged, at their mean time, and changeovers left out."""
    for widening in range(_WIDENINGS):
        if search.finished:
            break
        points = _ROUGH_POINTS * (widening + 1)
        step = max(network.usual_hours / 2, 1.3 * length / _ROUGH_POINTS)
        model, timed = Model(), []
        for modes in network.of_task.values():
            steps = max(1, round(fmean(map(network.usual_length, modes)) / step))
            low, high = min(o.low for o in modes), max(min(o.high, 100 * network.usual_size(o)) for o in modes)
            for start in range(points - steps + 1):
                timed.append((add_lot(model, modes[0], model.integer(0, len(modes)), low, high), start, start + steps))
        cover_orders(model, add_stocks(model, network, network.opening, timed), network.ordered)
        model.minimise(pulp.lpSum((1 + 0.1 * start / points) * lot.count for lot, start, _ in timed))
        if (values := _solve_within(search, model, search.seconds_left / 8, 0.05)) is not None:
            counted = ((lot, start, round(values[lot.count])) for lot, start, _ in timed)
            return [Target(start, lot.mode.task, n, values[lot.quantity]) for lot, start, n in counted if n]
    return None


def _portions(targets: Sequence[Target], portion: int) -> list[list[Target]]:
    """The targets up to each moment of the rough plan at which another portion is full, but for the last."""
    portions, reached, waiting = [], [], 0
    for _, starting in sorted(grouped(targets, lambda target: target.start).items())[:-1]:
        reached += starting
        waiting += sum(target.count for target in starting)
        if waiting >= portion:
            portions.append(list(reached))
            waiting = 0
    return portions


def _schedule(search: Search, network: Network, portions: list[list[Target]], length: float) -> bool:
    """Solve the detailed model for each portion in turn, and last for the orders themselves."""
    plant = network.plant
    dates = [due for _, due, _ in network.dated if plant.settings.earliness_cost] + [p.start or 0.0 for p in plant.pins]
    span = max([1.5 * length, *dates])
    step = step_for(network, span, min(_DETAILED_POINTS, ceil(4.5 * span / network.usual_hours)))
    placed: list[Slot] = []
    runs: tuple[Run, ...] = ()
    for index in range(len(portions) + 1):
        is_last, reached = index == len(portions), max([plant.now, *(slot.end for slot in placed)])
        for widening in range(_WIDENINGS):
            if search.finished:
                return False
            horizon = max([reached, *dates]) + (length / (len(portions) + 1) + 4 * network.usual_hours) * 1.6**widening
            model = _after(Grid(network, step, step * ceil(horizon / step)), placed)
            if is_last:
                model.serve_orders()
            else:
                _meet(model, portions[index])
            if values := _solve_within(search, model.model, search.seconds_left / (len(portions) + 2 - index), 0.0):
                placed, runs = model.chosen(values), model.runs(values)
                break
        else:
            return False
        if not is_last and (completed := next(drafts(search, network, runs, Random(search.options.seed)))):
            hand_in(search, network, completed)  # in case time runs out before the last portion
    hand_in(search, network, Schedule(runs))
    return search.best is not None


def _after(grid: Grid, placed: Sequence[Slot]) -> GridModel:
    """The model in which the placed batches keep their times, but for the last of each task."""
    by_task = grouped(sorted(placed, key=lambda slot: slot.start), lambda slot: slot.mode.task)
    kept = [slot for slots in by_task.values() for slot in slots[:-1]]
    free_from = {task: slots[-2].start if len(slots) > 1 else -inf for task, slots in by_task.items()}
    free = [s for s in grid.slots() if s.pin is not None or s.start >= free_from.get(s.mode.task, -inf)]
    model = GridModel(grid, list(dict.fromkeys([*placed, *free])))
    for slot in kept:
        model.model.require(model.lots[slot].count == 1)
    return model


def _meet(model: GridModel, targets: Sequence[Target]) -> None:
    """Each task has at least the batches (9.15) and the quantity (9.16) of its targets, as early as can be."""
    lots = grouped(model.lots.values(), lambda lot: lot.mode.task)
    for task, own in grouped(targets, lambda target: target.task).items():
        model.model.require(sum(lot.count for lot in lots.get(task, ())) >= sum(target.count for target in own))
        model.model.require(sum(lot.quantity for lot in lots.get(task, ())) >= sum(t.quantity for t in own) - 1e-6)
    model.model.minimise(model.makespan)


def _solve_within(search: Search, model: Model, seconds: float, gap: float) -> Values | None:
    """Find a first answer however long it takes, and then better it for what is left of some seconds."""
    until = search.seconds + seconds
    first = model.solve(search, mip_max_improving_sols=1)
    if first.values is None or first.optimal or search.seconds >= until:
        return first.values
    start = {variable: first.values[variable] for variable in model.variables}
    return model.solve(search, max(0.0, until - search.seconds), start=start, mip_rel_gap=gap).values or first.values
