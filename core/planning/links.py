"""How the runs of a plan hang together. Pushing and explaining know the plant types only through this."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, product
from math import inf

from core.planning.batch_links import BatchLinker, is_vessel
from core.planning.ties import Links, NotBefore, Tie
from core.plant import TOLERANCE, Plant, PlantType, Run, Schedule
from core.plant.grouping import grouped
from core.plant.types.network import recipes_of
from core.plant.types.tanks import PACK
from core.rules.timeline import Timeline

__all__ = ["Job", "holding_contents", "is_vessel", "job_of", "links_of", "spans_for"]

Job = tuple[str | None, ...]


def links_of(plant: Plant, runs: Sequence[Run], plan: Schedule | None = None, fixed: Collection[int] = ()) -> Links:
    """The links between runs that all have a route. `plan` says what supplies what; `runs` stand for its own.

    Materials go to the `fixed` runs first.
    """
    if plant.type != PlantType.PROCESS:
        return _LINKERS[plant.type](plant, runs)
    linker = BatchLinker(plant, runs, _jobs(runs))
    if plan is not None:
        linker.link_supplies(plan)
        linker.link_deliveries(plan, fixed)
    return linker.links()


def job_of(run: Run) -> Job | None:
    """What the runs of one order or batch share; None for a run that stands alone."""
    return None if run.order is None and run.batch is None else run.job


def holding_contents(timeline: Timeline) -> list[Run]:
    """The vessels' runs that stand for what is in them at the start."""
    plant = timeline.plant
    firsts = ((row, run) for row in plant.contents for run in timeline.by_unit.get(row.unit, ())[:1])
    return [run for row, run in firsts if is_vessel(plant, run) and row.is_held_by(run)]


def spans_for(plant: Plant, run: Run) -> list[tuple[float, float]]:
    """Where there are periods: the part of each that the run may use, once its base is ready."""
    wanted = plant.product[run.product].base if plant.bases else None
    base = next((base for base in plant.bases if base.name == wanted), None)
    return sorted(
        (
            period.start + (plant.varied.base(base, plant.unit[run.unit].site, period).ready_after if base else 0),
            period.end,
        )
        for period in plant.periods
    )


def _jobs(runs: Sequence[Run]) -> Iterable[list[int]]:
    in_step_order = sorted(range(len(runs)), key=lambda n: runs[n].step)
    return grouped(in_step_order, lambda n: job_of(runs[n]) or n).values()


def _without_vessels(plant: Plant, runs: Sequence[Run]) -> Links:
    """Orders and batches that go from step to step. Where a step has a team, its runs start together.

    `BatchLinker` would give the same waits, but takes several times as long over the many runs of a stages plant."""
    links, has_teams = Links(), plant.type == PlantType.CAMPAIGNS
    blocks = has_teams or plant.settings.storage == "none"
    for job in _jobs(runs):
        if (order := plant.order.get(runs[job[0]].order or "")) and order.release > 0:
            links.not_before += (NotBefore(n, order.release, False, "release", order.name) for n in job)
        handovers: Iterable[tuple[int, int]] = pairwise(job)
        if has_teams:
            teams = grouped(job, lambda n: runs[n].step).values()
            links.ties += (Tie(*pair, 0.0, 0.0, from_start=True) for team in teams for pair in pairwise(team))
            handovers = (pair for steps in pairwise(teams) for pair in product(*steps))
        for before, after in handovers:
            run = runs[before]
            route = plant.route[run.product, run.step, run.unit]
            links.ties.append(Tie(before, after, route.min_wait, plant.longest_wait(route)))
            if blocks:
                links.held_until.setdefault(before, after)
    return links


def _tanks(plant: Plant, runs: Sequence[Run]) -> Links:
    links = BatchLinker(plant, runs, _jobs(runs)).links()
    if plant.settings.campaign == "unbroken":
        packs = sorted((n for n, run in enumerate(runs) if run.step == PACK), key=lambda n: runs[n].start)
        for block in grouped(packs, lambda n: (runs[n].unit, runs[n].product)).values():
            links.ties += (Tie(before, after, 0.0, 0.0, working=True) for before, after in pairwise(block))
    return links


def _network(plant: Plant, runs: Sequence[Run]) -> Links:
    """Each material is used first in, first out: a run waits for its inputs, and for room for its outputs."""
    links, recipes = Links(), recipes_of(plant)
    moves = [
        (name, n, -amount) for n, run in enumerate(runs) for name, amount in recipes[run.product].taken(run).items()
    ]
    moves += (
        (name, n, amount) for n, run in enumerate(runs) for name, amount in recipes[run.product].given(run).items()
    )
    for name, changes in grouped(moves, lambda move: move[0]).items():
        stock = plant.product[name]
        if stock.opening_stock == inf:
            continue
        given = sorted(((n, change) for _, n, change in changes if change > 0), key=lambda move: runs[move[0]].end)
        taken = sorted(((n, -change) for _, n, change in changes if change < 0), key=lambda move: runs[move[0]].start)
        links.ties += (Tie(giver, taker, material=name) for taker, giver in _served(taken, given, stock.opening_stock))
        room = stock.max_stock - stock.opening_stock
        links.ties += (Tie(giver, taker, -inf, 0.0, material=name) for giver, taker in _served(given, taken, room))
    return links


def _served(
    wants: Sequence[tuple[int, float]], supplies: Sequence[tuple[int, float]], at_hand: float
) -> Iterator[tuple[int, int]]:
    """Each run that wants more than is at hand, with the runs that bring the rest."""
    supplied, first = list(accumulate(amount for _, amount in supplies)), 0
    for (n, _), wanted in zip(wants, accumulate(amount for _, amount in wants), strict=True):
        if wanted > at_hand + TOLERANCE:
            last = bisect_left(supplied, wanted - at_hand - TOLERANCE)
            yield from ((n, other) for other, _ in supplies[first : last + 1] if other != n)
            first = last


_LINKERS: dict[PlantType, Callable[[Plant, Sequence[Run]], Links]] = {
    PlantType.STAGES: _without_vessels,
    PlantType.TANKS: _tanks,
    PlantType.LINES: lambda plant, runs: Links(),
    PlantType.NETWORK: _network,
    PlantType.CAMPAIGNS: _without_vessels,
}
