"""First plans: the pinned runs are settled, the rest is batched, and the batches are dispatched."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from random import Random

from core.plant import Run, Schedule
from core.rules import check
from core.rules.network import NetworkTimeline
from core.solvers.network.batching import Batching, Policy
from core.solvers.network.dispatch import Dispatcher
from core.solvers.network.finishing import retime
from core.solvers.network.grid import Grid, step_for
from core.solvers.network.grid_model import GridModel
from core.solvers.network.works import DUST, Option, Works
from core.solvers.search import Search

POLICIES = (
    Policy(),
    Policy(reserve=4, fill=0.5),
    Policy(branching=0.4),
    Policy(reserve=0, branching=0.4),
    Policy(reserve=0, fill=3),
    Policy(reserve=6, fill=3, branching=0.6),
)
_DISPATCHES = 3
_OPENINGS = 8


def drafts(search: Search, works: Works, fixed: list[Run], random: Random) -> Iterator[list[Run] | None]:
    """Ever new plans that begin with the fixed runs, with None for each attempt that fails.

    Their stocks are sound. They may break rules of sequence, hard due dates and pinned starts.
    """
    stock, failures = works.stock_after(fixed), 0
    for attempt in count():
        policy = replace(POLICIES[failures % len(POLICIES)], noise=0.3 if attempt else 0.0)
        series = Batching(works, stock, policy, random).solve(search)
        dispatched = (
            Dispatcher(works, fixed, series, random).dispatch() for _ in range(_DISPATCHES) if series is not None
        )
        timed = (retime(works, runs) for runs in dispatched if runs is not None)
        found = [runs for runs in timed if runs is not None]
        failures += not found
        yield from found
        if not found:
            yield None


def settle_pins(search: Search, works: Works) -> list[Run] | None:
    """The pinned runs, with as few others as it takes to feed them and to take what they give. None if none do."""
    pins = works.plant.pins
    if not pins:
        return []
    works = works.opening_part()
    if search.start_from is not None and (runs := _opening_of(works, search.start_from)) is not None:
        return runs
    latest = max(works.plant.settings.now, *(pin.start or 0.0 for pin in pins))
    untimed = sum(pin.start is None for pin in pins)
    longest = max((option.route.duration(works.usual_size(option)) for option in works.options), default=1.0)
    nearest: list[Run] | None = None
    for helpers, reach in (((), 1), (_partners(works), 3), (None, 2), (None, 4), (None, 10), (None, 40)):
        if search.finished:
            break
        horizon = latest + longest * (reach + untimed)
        grid = Grid(works, step_for(works, horizon - works.plant.settings.now, 30 + 4 * reach), horizon)
        model = GridModel(grid, grid.slots(helpers))
        model.model.minimise(model.batch_count)
        values = model.model.solve(search, search.seconds_left / 2, mip_rel_gap=0.5).values
        if values is not None and (runs := retime(works, model.runs(values))) is not None:
            if check(works.plant, Schedule(tuple(runs))).valid:
                return runs
            nearest = nearest or runs
    return nearest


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
    return next(filter(None, (retime(works, opening) for opening in islice(stored, _OPENINGS))), None)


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
