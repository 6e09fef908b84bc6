"""Which packer packs what, and in which order, by a planner's rules of thumb."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate, pairwise
from math import inf

from core.plant import TOLERANCE, Objective, Plant
from core.plant.grouping import grouped
from core.plant.types.tanks import FILL, HOLD, PACK
from core.solvers.demand import wants_of
from core.solvers.tanks.lots import Lot


class Priority(Enum):
    CONTENTS = auto()
    CHANGEOVERS = auto()
    DUE_DATES = auto()
    NUMBERS = auto()
    """A plan numbers each product's batches in the order of packing, so pins taken from one tell that order."""


@dataclass(slots=True)
class Job:
    """A lot on its way into a plan."""

    index: int
    lot: Lot
    due: float = inf
    completes: bool = False
    """Whether it completes the order that is due then."""
    packer: str = ""
    hours: float = 0.0
    pinned: float = inf
    """When its packing is pinned."""
    aged: float = inf
    """If only its filling is pinned, when it can be packed."""

    @property
    def anchor(self) -> float:
        return min(self.pinned, self.aged)


def queues_for(plant: Plant, lots: Sequence[Lot], priority: Priority) -> list[list[Job]]:
    """What each packer packs, in order."""
    jobs = [Job(index, lot) for index, lot in enumerate(lots) if lot.quantity]
    if priority == Priority.NUMBERS:
        jobs = [job for own in grouped(jobs, lambda job: job.lot.product).values() for job in _by_number(own)]
    _date(plant, jobs)
    _share_out(plant, jobs, priority)
    return [_queue(plant, own, priority) for own in grouped(jobs, lambda job: job.packer).values()]


def _queue(plant: Plant, jobs: Sequence[Job], priority: Priority) -> list[Job]:
    packer, is_free = jobs[0].packer, plant.settings.campaign == "free"
    clock = max(plant.opens(packer), min(_aged(plant, job.lot) for job in jobs))
    if is_free and priority == Priority.DUE_DATES:
        return _around_pins(sorted(jobs, key=lambda job: (not job.lot.stands_in, job.due)), clock)[0]
    campaigns = _in_sequence(plant, packer, grouped(jobs, lambda job: job.lot.product), priority)
    if priority == Priority.NUMBERS:
        wholes = [_whole(index, own) for index, own in enumerate(campaigns)]
        return [job for whole in _around_pins(wholes, clock)[0] for job in campaigns[whole.index]]
    if is_free:
        return _around_pins([job for campaign in campaigns for job in campaign], clock)[0]
    wholes = [
        Job(index, own[0].lot, hours=hours_of(own), pinned=min(job.anchor for job in own))
        for index, own in enumerate(campaigns)
    ]
    queue: list[Job] = []
    for whole in _around_pins(wholes, clock)[0]:
        campaign, clock = _around_pins(campaigns[whole.index], clock)
        queue += campaign
    return queue


def _by_number(jobs: Sequence[Job]) -> list[Job]:
    """One product's jobs, each numbered one in its place and the others in the places left."""
    ordered = [job for job in jobs if job.lot.number is None]
    for job in sorted((job for job in jobs if job.lot.number is not None), key=lambda job: job.lot.number or 0):
        ordered.insert(min(len(ordered), (job.lot.number or 1) - 1), job)
    return ordered


def _whole(index: int, jobs: Sequence[Job]) -> Job:
    """A campaign as one job, which begins so that each of its batches is reached in time."""
    ahead = list(zip(jobs, accumulate((job.hours for job in jobs), initial=0.0), strict=False))
    pinned = min(job.pinned - hours for job, hours in ahead)
    aged = max((job.aged - hours for job, hours in ahead if job.aged < inf == pinned), default=inf)
    return Job(index, jobs[0].lot, hours=hours_of(jobs), pinned=pinned, aged=aged)


def hours_of(jobs: Sequence[Job]) -> float:
    return sum(job.hours for job in jobs)


def _date(plant: Plant, jobs: Sequence[Job]) -> None:
    """Give each job the due date of the first order that it serves."""
    waiting = {product: deque(wants) for product, wants in wants_of(plant, dated_only=True).items()}
    made: dict[str, float] = defaultdict(float)
    for job in jobs:
        product = job.lot.product
        wants = waiting.get(product, deque())
        job.due = wants[0].due if wants else inf
        made[product] += job.lot.quantity
        while wants and wants[0].total <= made[product] + TOLERANCE:
            wants.popleft()
            job.completes = True


def _share_out(plant: Plant, jobs: Sequence[Job], priority: Priority) -> None:
    """Give each job the packer that would finish it first, without scattering a product for a small gain."""
    busy = {unit: plant.opens(unit) for unit in plant.unit}
    started: set[tuple[str, str]] = set()
    choices = {job.index: job.lot.units(plant, PACK) or list(plant.options(job.lot.product, PACK)) for job in jobs}
    batches = {product: len(own) for product, own in grouped(jobs, lambda job: job.lot.product).items()}
    for job in sorted(jobs, key=lambda job: (len(choices[job.index]), -batches[job.lot.product])):
        lot = job.lot
        hours = {unit: plant.options(lot.product, PACK)[unit].duration(lot.quantity) for unit in choices[job.index]}
        reluctance = 0.5 if priority == Priority.DUE_DATES else batches[lot.product] / 2
        ends = {u: busy[u] + hours[u] * (1 + reluctance * ((u, lot.product) not in started)) for u in hours}
        job.packer = min(ends, key=ends.__getitem__)
        job.hours, pinned = hours[job.packer], lot.pinned_start(PACK)
        if pinned is not None:
            job.pinned = pinned
        elif lot.pinned_arrival is not None and not lot.stands_in:
            job.aged = _aged(plant, lot)
        busy[job.packer] += job.hours
        started.add((job.packer, lot.product))


def _aged(plant: Plant, lot: Lot) -> float:
    """The earliest that a lot can be packed, going by when its filling is pinned or else by now."""
    if lot.stands_in:
        return plant.now
    filled = plant.now if lot.pinned_arrival is None else lot.pinned_arrival
    filling = min((route.duration(lot.quantity) for route in plant.options(lot.product, FILL).values()), default=0.0)
    ageing = min(route.min_wait for route in plant.options(lot.product, HOLD).values())
    # What is aged by now keeps the order in which it was filled.
    return max(filled + filling + ageing, plant.now + 1e-6 * filled)


def _in_sequence(plant: Plant, packer: str, campaigns: dict[str, list[Job]], priority: Priority) -> list[list[Job]]:
    """The campaigns in an order with short changeovers: each is put where it adds least to those before it."""
    if priority == Priority.DUE_DATES:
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
    if priority in (Priority.CONTENTS, Priority.NUMBERS):
        ordered.sort(key=lambda jobs: not any(job.lot.stands_in for job in jobs))
    return ordered


def _around_pins(jobs: Sequence[Job], clock: float) -> tuple[list[Job], float]:
    """The pinned packs at their times; in the gaps, what pinned fills have ready, else the other jobs in their order.

    Also gives about when they end.
    """
    fixed = deque(sorted((job for job in jobs if job.pinned < inf), key=lambda job: job.pinned))
    filled = deque(sorted((job for job in jobs if job.aged < inf), key=lambda job: job.aged))
    free = deque(job for job in jobs if job.anchor == inf)
    merged = []
    while fixed or filled or free:
        room_until = fixed[0].pinned + TOLERANCE if fixed else inf
        aged = max(clock, filled[0].aged) if filled else inf
        filled_fits = bool(filled) and aged + filled[0].hours <= room_until
        if free and clock + free[0].hours <= (aged + free[0].hours / 2 if filled_fits else room_until):
            job = free.popleft()
        else:
            job = filled.popleft() if filled_fits else fixed.popleft()
        merged.append(job)
        begins = job.pinned if job.pinned < inf else aged if job.aged < inf else clock
        clock = max(clock, begins + job.hours)
    return merged, clock
