"""A plant with cleaning, tools, crews by shift or priorities: the engine, from a sketch made without those rules."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from math import inf

import numpy as np

from core.plant import Plant, Schedule
from core.plant.grouping import grouped
from core.plant.records import During
from core.plant.types.tanks import PACK, STEPS
from core.solvers.engine.drafts import Draft, Found
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.kernel.forming import SHARES_SOURCES
from core.solvers.engine.solving import search_on_all_cores
from core.solvers.problem.tanks import name_of, problem_of
from core.solvers.search import Search, obstacles
from core.solvers.tanks.bounds import settle_bound
from core.solvers.tanks.lots import Lot, lots_for
from core.solvers.tanks.obstacles import refuse_impossible

_SKETCH_SHARE = 0.15


def solve_on_engine(search: Search, sketch_with: Callable[[Search], None]) -> None:
    """`sketch_with` solves a plant without those rules. It is the better at ordering whole campaigns."""
    if refuse_impossible(search):
        return
    if search.plant.settings.unplanned_cost is None:
        settle_bound(search)
    starts: list[tuple[Found, Encoding]] = []
    for options in (replace(search.options, iterations=0), search.options):
        if not search.finished:
            seconds = _SKETCH_SHARE * search.seconds_left if options.iterations is None else search.seconds_left
            options = replace(options, time_limit=seconds)
            sketch = Search(_simplified(search.given), options, None, search.start_from, search.stop)
            sketch_with(sketch)
            if sketch.best:
                search.offer(sketch.best.schedule)
            earlier = sketch.best.schedule if sketch.best else search.start_from
            starts += _start_from(search, lots_for(search.given, earlier))
    if search.start_from is not None and not search.finished:
        starts += _start_from(search, lots_for(search.given, search.start_from))
    if starts:
        found, encoding = min(starts, key=lambda start: start[0])
        search_on_all_cores(search, encoding, found.draft)


def _simplified(plant: Plant) -> Plant:
    """Without the resources that the sketch would misread. It does not look at the other rules."""
    dropped = {row.name for row in plant.resources if row.repeat}
    dropped |= {need.resource for need in plant.needs if need.step or need.unit or need.during != During.RUN}
    return replace(
        plant,
        settings=replace(
            plant.settings, unplanned_cost=None, due_dates="soft", changeovers_pause=True, min_shift_left=0.0
        ),
        units=tuple(replace(unit, clean_every=inf, clean_after=None) for unit in plant.units),
        changeovers=tuple(replace(row, mechanical=False) for row in plant.changeovers),
        resources=tuple(row for row in plant.resources if row.name not in dropped),
        needs=tuple(need for need in plant.needs if need.resource not in dropped),
        priorities=(),
    )


def _start_from(search: Search, lots: list[Lot]) -> Iterator[tuple[Found, Encoding]]:
    """Time the lots in a few sequences, and offer each plan."""
    if not (lots := _in_sequence(lots)):
        search.offer(Schedule())
        return
    problem = problem_of(search.given, lots)
    misfits = (
        f"A batch of {task.product} fits on no unit at step {task.step}." for task in problem.tasks if not task.routes
    )
    if causes := dict.fromkeys([*problem.left_out.values(), *misfits]):
        search.explain_failure(causes)
        return
    encoding = Encoding(problem, search.start_from)
    interpreter = Interpreter(encoding)
    for draft in _drafts(encoding, lots):
        found = interpreter.mend(draft)
        if not (review := search.offer(found.schedule)).valid:
            search.explain_failure(obstacles(review))
        yield found, encoding
        if search.finished:
            return


def _in_sequence(lots: Sequence[Lot]) -> list[Lot]:
    """Each packer's lots in the order of their packing, taking turns with the others' as their fills did."""

    def arrives(lot: Lot) -> float:
        known = lot.earlier.arrives if lot.earlier else lot.pinned_arrival
        return -inf if lot.stands_in else inf if known is None else known

    by_packing = sorted(lots, key=lambda lot: lot.earlier.pack.start if lot.earlier else arrives(lot))
    queues = grouped(by_packing, lambda lot: lot.earlier and lot.earlier.pack.unit).values()
    turns = [turn for queue in queues for turn in zip(sorted(map(arrives, queue)), queue, strict=True)]
    return [lot for _, lot in sorted(turns, key=lambda turn: turn[0])]


def _drafts(encoding: Encoding, lots: Sequence[Lot]) -> Iterator[Draft]:
    """The lots as they are listed, and campaign by campaign, which is slow but seldom breaks a rule."""
    problem, slots = encoding.problem, encoding.batching.demands["first_choice"]
    names = [*(order.name for order in problem.demands), *(tasks[0].job.name for tasks in encoding.batching.jobs)]
    item_of = {name: item for item, name in enumerate(names)}
    lot_of = {item_of[name_of(index)]: lot for index, lot in enumerate(lots)}
    choices = encoding.new_plan().choices
    for item, lot in lot_of.items():
        packers = problem.recipes[lot.product].steps.get(PACK, {})
        if item < len(problem.demands) and lot.earlier and lot.earlier.pack.unit in packers:
            first, _ = encoding.modes.of_step(lot.product, PACK, packers)
            choices["mode"][slots[item] + STEPS.index(PACK)] = first + list(packers).index(lot.earlier.pack.unit)
    campaigns = grouped(lot_of, lambda item: lot_of[item].product).values()
    for items in (list(lot_of), [item for campaign in campaigns for item in campaign]):
        yield Draft(np.array(items, np.int32), choices, whole_jobs=True)
        if problem.plant.settings.campaign == "unbroken":
            # Only within a group can the first run of a campaign be put off for the sake of a later one.
            last = {lot_of[item].product: at for at, item in enumerate(items)}
            reach, joined = accumulate((last[lot_of[item].product] for item in items), max), choices.copy()
            joined["joins"][slots[items[1:]]] = [SHARES_SOURCES * (end > at) for at, end in enumerate(reach)][:-1]
            yield Draft(np.array(items, np.int32), joined, whole_jobs=True)
