"""The part of a plan that the pins fix, from which drafts go on."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from core.plant import Run, Schedule
from core.rules import check
from core.rules.network import NetworkTimeline
from core.solvers.network.finishing import retime
from core.solvers.network.grid import Grid, step_for
from core.solvers.network.grid_model import GridModel
from core.solvers.network.kernel.arrays import DUST
from core.solvers.network.works import Option, Works
from core.solvers.search import Search

_OPENINGS = 8


def settle_pins(search: Search, works: Works) -> list[Run] | None:
    """The pinned runs, with as few others as it takes to feed them and to take what they give. None if none do.

    Where the grid is too coarse to meet the pinned starts, the runs may be late for them, which annealing can mend.
    """
    plant = works.plant
    if not plant.pins:
        return []
    part = works.opening_part(plant.pins)
    if search.start_from is not None and (runs := _opening_of(part, search.start_from)) is not None:
        return runs
    nearest: list[Run] | None = None
    for runs in _timed(part, _feeding(search, part)):
        if check(part.plant, Schedule(tuple(runs))).valid:
            return runs
        nearest = nearest or runs
    loose = tuple(pin if (pin.start or 0.0) < plant.now else replace(pin, start=None) for pin in plant.pins)
    if nearest is None and loose != plant.pins:
        nearest = next(_timed(part, _feeding(search, works.opening_part(loose))), None)
    return nearest


def _feeding(search: Search, works: Works) -> Iterator[list[Run]]:
    """What the grid model finds with ever more units to help and ever more time."""
    pins, now = works.plant.pins, works.plant.now
    latest = max(now, *(pin.start or 0.0 for pin in pins))
    untimed = sum(pin.start is None for pin in pins)
    longest = max((option.route.duration(works.usual_size(option)) for option in works.options), default=1.0)
    for helpers, reach in (((), 1), (_partners(works), 3), (None, 2), (None, 4), (None, 10), (None, 40)):
        if search.finished:
            return
        horizon = latest + longest * (reach + untimed)
        grid = Grid(works, step_for(works, horizon - now, 30 + 4 * reach), horizon)
        model = GridModel(grid, grid.slots(helpers))
        model.model.minimise(model.batch_count)
        if (values := model.model.solve(search, search.seconds_left / 2, mip_rel_gap=0.5).values) is not None:
            yield model.runs(values)


def _timed(works: Works, plans: Iterable[list[Run]]) -> Iterator[list[Run]]:
    return filter(None, (retime(works, runs) for runs in plans))


def _opening_of(works: Works, schedule: Schedule) -> list[Run] | None:
    """The shortest beginning of a plan that holds all the pinned runs and leaves nothing that cannot be stored."""
    timeline = NetworkTimeline(works.plant, schedule)
    pinned = {id(run) for _, run in timeline.pinned}
    runs = [run for run in timeline.runs if (run.product, run.unit) in works.option]
    if not pinned <= set(map(id, runs)):
        return None
    least = 1 + max(index for index, run in enumerate(runs) if id(run) in pinned)
    openings = (runs[:length] for length in range(least, len(runs) + 1))
    stored = (o for o in openings if all(-DUST <= n <= works.room[m] + DUST for m, n in works.stock_after(o).items()))
    return next(_timed(works, islice(stored, _OPENINGS)), None)


def _partners(works: Works) -> set[Option]:
    """The options that a fleeting material joins to a pinned task, directly or through each other."""
    waiting = [option for pin in works.plant.pins for option in works.of_task.get(pin.product or "", ())]
    joined: set[Option] = set()
    while waiting:
        option = waiting.pop()
        for name in works.fleeting.intersection([*option.inputs, *option.outputs]):
            others = {*works.givers[name], *works.takers[name]} - joined
            joined |= others
            waiting += others
    return joined
