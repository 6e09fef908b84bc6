"""The thesis's two steps: first the model with its integer cuts, then, if that proves nothing, without them."""

from collections.abc import Sequence
from math import inf

from core.plant import TOLERANCE, InputError, Objective, Plant
from core.plant.calendar import WEEK
from core.plant.makeable import Makeable
from core.plant.types.tanks import FILL, HOLD, PACK
from core.solvers.papers.kopanos_tanks.batches import BatchModel
from core.solvers.papers.limits import refuse_other_rules
from core.solvers.problem.lots import Lot
from core.solvers.problem.tanks import lots_of
from core.solvers.search import Search
from core.solvers.shortcuts import Shortcuts
from core.solvers.tanks.auto import begin

_MOST_BATCHES = 300
_SHARE_WITH_CUTS = 0.8


def solve(search: Search) -> None:
    refuse_other_rules("milp", search.plant)
    if not begin(search) or search.finished:
        return
    lots = lots_of(search.plant, search.best.schedule if search.best else None)
    if len(lots) > _MOST_BATCHES:
        message = f'This plan has {len(lots):,} batches, and "milp" takes at most {_MOST_BATCHES}. Use "auto".'
        raise InputError.because(message)
    for cuts in (True, False):
        if not search.finished:
            _solve_model(search, lots, cuts)


def _solve_model(search: Search, lots: Sequence[Lot], cuts: bool) -> None:
    plant, nodes = search.plant, search.options.iterations
    ends_by = search.objective if plant.settings.objective == Objective.MAKESPAN else inf
    calm = all(plant.calendar(unit).always_open for unit in plant.unit)
    is_exact = not cuts and (ends_by < inf or calm) and _nothing_is_lost(plant, lots)
    batches = BatchModel(plant, lots, ends_by + 1e-4 if ends_by < inf else horizon_for(plant, lots), cuts=cuts)
    for constrain in batches.constraints():
        if search.finished:
            return
        constrain()
    batches.model.require(batches.objective >= search.bound - 1e-4)
    outcome = batches.model.solve(
        search,
        search.seconds_left * (_SHARE_WITH_CUTS if cuts else 1),
        start=batches.start_from(search.best.schedule) if search.best else None,
        on_solution=lambda values: search.offer(batches.schedule(values)),
        on_bound=(lambda bound: search.raise_bound(min(bound, search.objective))) if is_exact else None,
        mip_feasibility_tolerance=1e-7,
        **({} if nodes is None else {"mip_max_nodes": 1000 * nodes}),
    )
    if outcome.values:
        search.offer(batches.schedule(outcome.values))
    if is_exact and not outcome.infeasible:
        search.raise_bound(outcome.bound)


def horizon_for(plant: Plant, lots: Sequence[Lot]) -> float:
    """Time enough to make the lots one after the other, once everything that is dated has passed."""
    calendars = [calendar for calendar in map(plant.calendar, plant.unit) if not calendar.always_open]
    dated = [
        *(plant.opens(unit) for unit in plant.unit),
        *(calendar.settled for calendar in calendars),
        *(order.due or 0.0 for order in plant.orders),
        *(pin.start or 0.0 for pin in plant.pins),
        *(content.filled or 0.0 for content in plant.contents),
        *(plant.capacity(resource)[-1][0] for resource in plant.resource_names),
    ]
    pause = plant.settings.min_campaign + max((change.time for change in plant.changeovers), default=0.0)
    hours = 0.0
    for lot in lots:
        hours += 2 * pause + max(route.min_wait for route in plant.options(lot.product, HOLD).values())
        for step in (FILL, PACK):
            hours += max((way.duration(lot.quantity) for way in plant.options(lot.product, step).values()), default=0)
    weeks = [calendar.working_hours(calendar.settled, calendar.settled + WEEK) for calendar in calendars]
    return max(dated) + hours * WEEK / min(filter(None, weeks), default=WEEK) + WEEK * bool(calendars)


def _nothing_is_lost(plant: Plant, lots: Sequence[Lot]) -> bool:
    """Whether a best plan is among the model's, so that its bound is the plant's.

    That takes batches of one possible size, and no rule under which a surplus batch could help.
    """
    settings = plant.settings
    pauses = any(route.may_pause for route in plant.routes)
    if plant.pins or plant.needs or pauses or settings.min_campaign or settings.earliness_cost:
        return False
    makeable = Makeable(plant)
    sizes = (makeable.batch_sizes(lot.product, makeable.units[lot.product]) for lot in lots if not lot.stands_in)
    one_size = all(most <= least + TOLERANCE for least, most in sizes)
    return one_size and not any(Shortcuts(plant, unit).detours_help for unit in plant.unit)
