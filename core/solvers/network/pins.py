"""The part of a plan that the pins fix, from which drafts go on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from core.plant import Run, Schedule
from core.rules import check
from core.rules.network import NetworkTimeline
from core.solvers.network.encoding import retime
from core.solvers.network.problem import Mode, Network
from core.solvers.papers.kopanos_network.grid import Grid, step_for
from core.solvers.papers.kopanos_network.model import GridModel
from core.solvers.search import Search
from core.solvers.tolerances import SLACK

_OPENINGS = 8


def settle_pins(search: Search, network: Network) -> Sequence[Run] | None:
    """The pinned runs, with as few others as it takes to feed them and to take what they give. None if none do.

    Where the grid is too coarse to meet the pinned starts, the runs may be late for them, which annealing can mend.
    """
    plant = network.plant
    if not plant.pins:
        return ()
    part, nearest = network.opening_part(plant.pins), None
    if search.start_from is not None and (opening := _opening_of(part, search.start_from)):
        return opening.runs
    for opening in _timed(part, _feeding(search, part)):
        if check(part.plant, opening).valid:
            return opening.runs
        nearest = nearest or opening
    loose = tuple(pin if (pin.start or 0.0) < plant.now else replace(pin, start=None) for pin in plant.pins)
    if nearest is None and loose != plant.pins:
        nearest = next(_timed(part, _feeding(search, network.opening_part(loose))), None)
    return nearest.runs if nearest else None


def _feeding(search: Search, network: Network) -> Iterator[Sequence[Run]]:
    """What the grid model finds with ever more units to help and ever more time."""
    pins, now = network.plant.pins, network.plant.now
    latest = max(now, *(pin.start or 0.0 for pin in pins))
    untimed = sum(pin.start is None for pin in pins)
    longest = max(map(network.usual_length, network.modes), default=1.0)
    for helpers, reach in (((), 1), (_partners(network), 3), (None, 2), (None, 4), (None, 10), (None, 40)):
        if search.finished:
            return
        horizon = latest + longest * (reach + untimed)
        grid = Grid(network, step_for(network, horizon - now, 30 + 4 * reach), horizon)
        model = GridModel(grid, grid.slots(helpers))
        model.model.minimise(model.batch_count)
        if (values := model.model.solve(search, search.seconds_left / 2, mip_rel_gap=0.5).values) is not None:
            yield model.runs(values)


def _timed(network: Network, plans: Iterable[Sequence[Run]]) -> Iterator[Schedule]:
    return filter(None, (retime(network, Schedule(tuple(runs))) for runs in plans))


def _opening_of(network: Network, schedule: Schedule) -> Schedule | None:
    """The shortest beginning of a plan that holds all the pinned runs and leaves nothing that cannot be stored."""
    timeline = NetworkTimeline(network.plant, schedule)
    pinned = {id(run) for _, run in timeline.pinned}
    runs = [run for run in timeline.runs if (run.product, run.unit) in network.mode]
    if not pinned <= set(map(id, runs)):
        return None
    least = 1 + max(index for index, run in enumerate(runs) if id(run) in pinned)
    openings = (runs[:length] for length in range(least, len(runs) + 1))
    stored = (
        o for o in openings if all(-SLACK <= n <= network.room[m] + SLACK for m, n in network.stock_after(o).items())
    )
    return next(_timed(network, islice(stored, _OPENINGS)), None)


def _partners(network: Network) -> set[Mode]:
    """The modes that a fleeting material joins to a pinned task, directly or through each other."""
    waiting = [mode for pin in network.plant.pins for mode in network.of_task.get(pin.product or "", ())]
    joined: set[Mode] = set()
    while waiting:
        mode = waiting.pop()
        for name in network.fleeting.intersection([*mode.inputs, *mode.outputs]):
            others = {*network.givers[name], *network.takers[name]} - joined
            joined |= others
            waiting += others
    return joined
