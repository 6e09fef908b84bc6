"""First plans, by a planner's rules of thumb, and the plan that the solve starts from."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from math import ceil, inf
from typing import TypeVar

from core.plant import TOLERANCE, Objective, Plant, Schedule
from core.plant.grouping import grouped
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS
from core.solvers.tanks.encoding import Encoding
from core.solvers.tanks.lots import Lot, lots_for
from core.solvers.tanks.records import FILLING, NEVER, PACKING, Choice, Plan, Scope, Slot, Style, board_for
from core.solvers.tanks.scoring import rate
from core.solvers.tanks.sizes import sizes_of

T = TypeVar("T")
_SPARES = 2


@dataclass(frozen=True, slots=True)
class Rated:
    """A plan with its timetable."""

    lots: Sequence[Lot]
    plan: Plan
    slots: Sequence[Slot]
    objective: float
    guide: float

    @property
    def is_valid(self) -> bool:
        return self.objective < NEVER

    @property
    def merit(self) -> tuple[float, float]:
        return round(self.objective, 6), self.guide


class _Priority(Enum):
    CONTENTS = auto()
    CHANGEOVERS = auto()
    DUE_DATES = auto()


@dataclass(slots=True)
class _Job:
    """A lot on its way into a plan."""

    index: int
    lot: Lot
    due: float = inf
    completes: bool = False
    """Whether it completes the order that is due then."""
    packer: str = ""
    hours: float = 0.0
    pinned: float = inf
    """About when its pins let it be packed."""


def starts(encoding: Encoding, earlier: Schedule | None = None) -> Iterator[Rated]:
    """Plans to start from, the likeliest first. They may break rules."""
    plant = encoding.plant
    if earlier is not None:
        lots = _with_spares(plant, lots_for(plant, earlier))
        for keep_times in (True, False):
            yield _rated(encoding, lots, _as_before(encoding, lots, keep_times), dispatch=False)
    dated = plant.settings.objective == Objective.LATENESS or plant.settings.due_dates == "hard"
    priorities = [_Priority.DUE_DATES] * dated + [_Priority.CONTENTS] * bool(plant.contents) + [_Priority.CHANGEOVERS]
    batchings: list[list[Lot]] = []
    for size, pins_take_contents in ((0, False), (0, True), (1, False)):
        lots = _with_spares(plant, lots_for(plant, size=size, pins_take_contents=pins_take_contents))
        if lots not in batchings:
            batchings.append(lots)
            for priority in priorities:
                queues = _queues(plant, lots, priority)
                for style in _styles(encoding, queues):
                    yield _rated(encoding, lots, _plan_of(encoding, lots, queues, style), style is not None)


def _styles(encoding: Encoding, queues: Sequence[Sequence[_Job]]) -> list[Style | None]:
    """Ways to let the packers take turns. None does not, which is slow but seldom breaks a rule."""
    busiest = encoding.units.index(max(queues, key=_hours_of)[0].packer)
    hours = encoding.shop.policy[0].batch_hours
    return [Style(), None, Style(0.9, 0.5), Style(0.7, 1.0, busiest, hours / 4)]


def _rated(encoding: Encoding, lots: Sequence[Lot], plan: Plan, dispatch: bool) -> Rated:
    board = board_for(encoding.shop, plan)
    objective, guide = rate(encoding.shop, plan, board, Scope(0, 0, len(plan.order) * dispatch, 0, NEVER))
    return Rated(lots, plan, board.slots, objective, guide)


def _with_spares(plant: Plant, lots: Sequence[Lot]) -> list[Lot]:
    """The lots by product, with empty ones enough to use the smaller vessels too."""
    found = []
    for product, own in grouped(lots, lambda lot: lot.product).items():
        found += own
        if sizes := sizes_of(plant, product, between_stops=True):
            smallest = ceil(sum(lot.quantity for lot in own) / sizes[-1].most)
            found += [Lot(product, 0.0)] * (_SPARES + min(max(smallest - len(own), 0), 2 * len(own)))
    return found


def _as_before(encoding: Encoding, lots: Sequence[Lot], keep_times: bool) -> Plan:
    """The earlier plan's order and units. New lots follow the last of their product, or else come last."""
    plant = encoding.plant
    moments: dict[int, float] = {}
    latest: dict[str, tuple[float, str]] = {}
    choices = []
    for lot in lots:
        if lot.earlier:
            pack = lot.earlier.pack
            latest[lot.product] = max(latest.get(lot.product, (-inf, "")), (pack.start, pack.unit))
    for index, lot in enumerate(lots):
        runs = {run.step: run for run in lot.earlier.runs} if lot.earlier else {}
        last, packer = latest.get(lot.product, (inf, ""))
        for step in STEPS:
            run, units = runs.get(step), lot.units(plant, step)
            unit = run.unit if run and run.unit in units and (keep_times or plant.pins or step == PACK) else None
            if step == PACK and unit is None:
                unit = packer if packer in units else next(iter(units or plant.options(lot.product, PACK)))
            choices.append(encoding.choice(lot, step, unit, run.start if run and keep_times else 0.0))
        fill, pack_start = (lot.pinned_start(step) for step in (FILL, PACK))
        filled = fill if fill is not None else runs[FILL].start if FILL in runs else -inf if runs else last + TOLERANCE
        packed = pack_start if pack_start is not None else runs[PACK].start if runs else last + TOLERANCE
        moments[3 * index + FILLING], moments[3 * index + PACKING] = (
            filled if fill is not None else min(filled, packed),
            packed,
        )
        moments[3 * index + PACKING] = max(packed, moments[3 * index + FILLING])
    order = sorted(moments, key=moments.__getitem__)
    return Plan(order, [encoding.load(lot) for lot in lots], choices, [Style()])


def _plan_of(encoding: Encoding, lots: Sequence[Lot], queues: Sequence[Sequence[_Job]], style: Style | None) -> Plan:
    """The packers' queues as one plan, in which a campaign is finished before the next begins."""
    plant = encoding.plant
    jobs = {job.index: job for queue in queues for job in queue}
    begins = {}
    for queue in queues:
        clock = campaign = 0.0
        for before, job in pairwise([queue[0], *queue]):
            if before.lot.product != job.lot.product or job.pinned < inf:
                campaign = clock = clock if job.pinned == inf else max(clock, job.pinned)
            begins[job.index] = (campaign, job.packer, clock)
            clock += job.hours
    choices: list[Choice] = []
    for index, lot in enumerate(lots):
        known = jobs.get(index)
        packer = known.packer if known else next(iter(plant.options(lot.product, PACK)))
        on_time = known.due - known.hours if known and known.completes else 0.0
        wait = on_time if encoding.shop.policy[0].per_hour_early > 0 else 0.0
        choices += (encoding.choice(lot, FILL), encoding.choice(lot, HOLD), encoding.choice(lot, PACK, packer, wait))
    by_start = sorted(range(len(lots)), key=lambda index: begins.get(index, (inf, "", inf)))
    order = [3 * index + step for index in by_start for step in (FILLING, PACKING)]
    return Plan(order, [encoding.load(lot) for lot in lots], choices, [style or Style()])


def _queues(plant: Plant, lots: Sequence[Lot], priority: _Priority) -> list[list[_Job]]:
    """What each packer packs, in order."""
    jobs = [_Job(index, lot) for index, lot in enumerate(lots) if lot.quantity]
    _date(plant, jobs)
    _share_out(plant, jobs, priority)
    queues = []
    for packer, own in grouped(jobs, lambda job: job.packer).items():
        opens = plant.opens(packer)
        if priority == _Priority.DUE_DATES and plant.settings.campaign == "free":
            queue = sorted(own, key=lambda job: (not job.lot.stands_in, job.due))
        else:
            campaigns = _in_sequence(plant, packer, grouped(own, lambda job: job.lot.product), priority)
            campaigns = _around_pins(campaigns, opens, _hours_of, lambda jobs: min(job.pinned for job in jobs))
            queue = [job for campaign in campaigns for job in campaign]
        if plant.settings.campaign == "free":
            queues.append(_around_pins(queue, opens, lambda job: job.hours, lambda job: job.pinned))
            continue
        queues.append([])
        for campaign in grouped(queue, lambda job: job.lot.product).values():
            for job in _around_pins(campaign, opens, lambda job: job.hours, lambda job: job.pinned):
                queues[-1].append(job)
                opens = (opens if job.pinned == inf else max(opens, job.pinned)) + job.hours * (job.pinned >= opens)
    return queues


def _hours_of(jobs: Sequence[_Job]) -> float:
    return sum(job.hours for job in jobs)


def _date(plant: Plant, jobs: Sequence[_Job]) -> None:
    """Give each job the due date of the first order that it serves."""
    dated = sorted((order for order in plant.orders if order.due is not None), key=lambda order: -(order.due or 0.0))
    waiting = grouped(dated, lambda order: order.product)
    stock: dict[str, float] = defaultdict(float)
    for job in jobs:
        product = job.lot.product
        orders = waiting.get(product, [])
        job.due = orders[-1].due or 0.0 if orders else inf
        stock[product] += job.lot.quantity
        while orders and orders[-1].quantity <= stock[product] + TOLERANCE:
            stock[product] -= orders.pop().quantity
            job.completes = True


def _share_out(plant: Plant, jobs: Sequence[_Job], priority: _Priority) -> None:
    """Give each job the packer that would finish it first, without scattering a product for a small gain."""
    busy = {unit: plant.opens(unit) for unit in plant.unit}
    started: set[tuple[str, str]] = set()
    choices = {job.index: job.lot.units(plant, PACK) or list(plant.options(job.lot.product, PACK)) for job in jobs}
    batches = {product: len(own) for product, own in grouped(jobs, lambda job: job.lot.product).items()}
    for job in sorted(jobs, key=lambda job: (len(choices[job.index]), -batches[job.lot.product])):
        lot = job.lot
        hours = {unit: plant.options(lot.product, PACK)[unit].duration(lot.quantity) for unit in choices[job.index]}
        reluctance = 0.5 if priority == _Priority.DUE_DATES else batches[lot.product] / 2
        ends = {u: busy[u] + hours[u] * (1 + reluctance * ((u, lot.product) not in started)) for u in hours}
        job.packer = min(ends, key=ends.__getitem__)
        job.hours, job.pinned = hours[job.packer], _pinned_about(plant, lot)
        busy[job.packer] += job.hours
        started.add((job.packer, lot.product))


def _pinned_about(plant: Plant, lot: Lot) -> float:
    if (start := lot.pinned_start(PACK)) is not None:
        return start
    filled = next((start for step in (FILL, HOLD) if (start := lot.pinned_start(step)) is not None), None)
    if filled is None or lot.stands_in:
        return inf
    filling = min(route.duration(lot.quantity) for route in plant.options(lot.product, FILL).values())
    ageing = min(route.min_wait for route in plant.options(lot.product, HOLD).values())
    return max(filled + filling + ageing, plant.settings.now + 1e-6 * filled)


def _in_sequence(plant: Plant, packer: str, campaigns: dict[str, list[_Job]], priority: _Priority) -> list[list[_Job]]:
    """The campaigns in an order with short changeovers: each is put where it adds least to those before it."""
    if priority == _Priority.DUE_DATES:
        return sorted(campaigns.values(), key=lambda jobs: min(job.due for job in jobs))
    by_cost = plant.settings.objective == Objective.COST

    def effort(before: str | None, after: str | None) -> float:
        if before is None or after is None:
            return 0.0
        row = plant.changeover(packer, before, after)
        hours = row.time + 1e6 * (not plant.may_follow(packer, before, after))
        return hours + by_cost * (row.cost + row.time * plant.settings.cost_per_hour)

    path: list[str | None] = [plant.unit[packer].last_product, None]
    for product in campaigns:
        added = [effort(a, product) + effort(product, b) - effort(a, b) for a, b in pairwise(path)]
        path.insert(added.index(min(added)) + 1, product)
    ordered = [campaigns[product] for product in path[1:] if product]
    if priority == _Priority.CONTENTS:
        ordered.sort(key=lambda jobs: not any(job.lot.stands_in for job in jobs))
    return ordered


def _around_pins(
    items: Sequence[T], clock: float, hours: Callable[[T], float], pinned: Callable[[T], float]
) -> list[T]:
    """The pinned items by their times, and the others in their own order wherever there is room between them."""
    fixed = sorted((item for item in items if pinned(item) < inf), key=pinned, reverse=True)
    merged = []
    for item in items:
        if pinned(item) == inf:
            while fixed and clock + 1.5 * hours(item) > pinned(fixed[-1]):
                merged.append(fixed.pop())
                clock = max(clock, pinned(merged[-1]) + hours(merged[-1]))
            merged.append(item)
            clock += hours(item)
    return [*merged, *reversed(fixed)]
