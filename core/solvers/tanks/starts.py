"""First plans, by a planner's rules of thumb, and the plan that the solve starts from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, inf

from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.grouping import grouped
from core.plant.types.tanks import FILL, HOLD, PACK, STEPS
from core.solvers.demand import minds_due_dates
from core.solvers.tanks.encoding import Encoding
from core.solvers.tanks.kernel.records import FILLING, NEVER, PACKING, Choice, Plan, Scope, Slot, Style, board_for
from core.solvers.tanks.kernel.scoring import rate
from core.solvers.tanks.lots import Lot, lots_for
from core.solvers.tanks.queues import Job, Priority, hours_of, queues_for
from core.solvers.tanks.sizes import sizes_of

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


def starts(encoding: Encoding, earlier: Schedule | None = None) -> Iterator[Rated]:
    """Plans to start from, the likeliest first. They may break rules."""
    plant = encoding.plant
    if earlier is not None:
        lots = _with_spares(plant, lots_for(plant, earlier))
        for keep_times in (True, False):
            yield _rated(encoding, lots, _as_before(encoding, lots, keep_times), dispatch=False)
    dated = minds_due_dates(plant)
    priorities = [Priority.DUE_DATES] * dated + [Priority.CONTENTS] * bool(plant.contents) + [Priority.CHANGEOVERS]
    batchings: list[list[Lot]] = []
    for size, pins_take_contents in ((0, False), (0, True), (1, False)):
        lots = _with_spares(plant, lots_for(plant, size=size, pins_take_contents=pins_take_contents))
        if lots not in batchings:
            batchings.append(lots)
            for priority in priorities + [Priority.NUMBERS] * any(lot.number for lot in lots):
                queues = queues_for(plant, lots, priority)
                for style in _styles(encoding, queues):
                    yield _rated(encoding, lots, _plan_of(encoding, lots, queues, style), style is not None)


def _styles(encoding: Encoding, queues: Sequence[Sequence[Job]]) -> list[Style | None]:
    """Ways to let the packers take turns. None does not, which is slow but seldom breaks a rule."""
    busiest = encoding.units.index(max(queues, key=hours_of)[0].packer)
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
    packs = sorted((lot.earlier.pack for lot in lots if lot.earlier), key=lambda run: run.start)
    last_packs = {run.product: run for run in packs}
    moments: dict[int, float] = {}
    choices = []
    for index, lot in enumerate(lots):
        runs = {run.step: run for run in lot.earlier.runs} if lot.earlier else {}
        last = last_packs.get(lot.product)
        for step in STEPS:
            run, units = runs.get(step), lot.units(plant, step)
            unit = run.unit if run and run.unit in units and (keep_times or plant.pins or step == PACK) else None
            if step == PACK and unit is None:
                packers = units or list(plant.options(lot.product, PACK))
                unit = last.unit if last and last.unit in packers else packers[0]
            choices.append(encoding.choice(lot, step, unit, run.start if run and keep_times else 0.0))
        moments[3 * index + FILLING], moments[3 * index + PACKING] = _moments(lot, last)
    order = sorted(moments, key=moments.__getitem__)
    return Plan(order, [encoding.load(lot) for lot in lots], choices, [Style()])


def _moments(lot: Lot, last_pack: Run | None) -> tuple[float, float]:
    """About when a lot is filled and packed: as pinned, else as before, else after its product's last pack."""
    filled = packed = last_pack.start + TOLERANCE if last_pack else inf
    if lot.earlier:
        filled, packed = lot.earlier.arrives, lot.earlier.pack.start
    if (pinned := lot.pinned_start(PACK)) is not None:
        filled, packed = min(filled, pinned), pinned
    if (pinned := lot.pinned_start(FILL)) is not None:
        filled = pinned
    return filled, max(filled, packed)


def _plan_of(encoding: Encoding, lots: Sequence[Lot], queues: Sequence[Sequence[Job]], style: Style | None) -> Plan:
    """The packers' queues as one plan, in which a campaign is finished before the next begins."""
    plant = encoding.plant
    jobs = {job.index: job for queue in queues for job in queue}
    begins = {}
    for queue in queues:
        clock = campaign = 0.0
        for before, job in pairwise([queue[0], *queue]):
            if before.lot.product != job.lot.product or job.anchor < inf:
                campaign = clock = clock if job.anchor == inf else max(clock, job.anchor)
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
