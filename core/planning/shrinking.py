"""What a run that made too little leaves for the runs that follow from it."""

from collections.abc import Mapping, Sequence
from math import floor, inf

from core.planning.links import job_of
from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.grouping import dustless, grouped
from core.plant.types.network import recipes_of


def shrunk(plant: Plant, schedule: Schedule, made: Mapping[Run, float]) -> dict[Run, float]:
    """The quantity of each planned run, given what some of them have really `made`."""
    sizes = {run: made.get(run, run.quantity) for run in schedule.runs}
    if all(sizes[run] >= run.quantity for run in made):
        return sizes
    if plant.flows:
        _follow_materials(plant, sizes, made)
        return sizes
    jobs = grouped(sorted(schedule.runs, key=lambda run: run.start), lambda run: job_of(run) or run)
    drawn = grouped(schedule.supplies, lambda supply: supply.to_batch)
    left: dict[str | None, float] = {}
    for runs in sorted(jobs.values(), key=lambda runs: _depth(plant, runs[0].product)):
        share = 1.0
        for supply in drawn.get(runs[0].batch, ()) if runs[0].batch else ():
            given = min(supply.quantity, left.get(supply.batch, supply.quantity))
            left[supply.batch] = left.get(supply.batch, given) - given
            share = min(share, given / supply.quantity if supply.quantity else 1.0)
        if share < 1 and (multiple := plant.product[runs[0].product].multiple):
            size = sum(run.quantity for run in runs if run.step == runs[0].step)
            share = floor(size * share / multiple + 1e-6) * multiple / size
        left[runs[0].batch] = _follow_steps(plant, runs, share, sizes, made)
    return sizes


def _follow_steps(
    plant: Plant, runs: Sequence[Run], share: float, sizes: dict[Run, float], made: Mapping[Run, float]
) -> float:
    """Shrink the steps of one order or batch, and give what comes out of the last."""
    output = 0.0
    for step, own in sorted(grouped(runs, lambda run: run.step).items()):
        if any(route.splits for route in plant.options(own[0].product, step).values()):
            sizes.update({run: dustless(run.quantity * share) for run in own if run not in made})
            output = sum(sizes[run] for run in own)
            share = min(1.0, output / (sum(run.quantity for run in own) or 1.0))
        else:
            share = min((min(1.0, made[run] / (run.quantity or 1.0)) for run in own if run in made), default=share)
            sizes.update({run: dustless(run.quantity * share) for run in own if run not in made})
            output = sizes[own[0]]
    return output


def _depth(plant: Plant, product: str) -> int:
    """How many levels of ingredients lie under a product."""
    return max((1 + _depth(plant, row.ingredient) for row in plant.recipe(product)), default=0)


def _follow_materials(plant: Plant, sizes: dict[Run, float], made: Mapping[Run, float]) -> None:
    """In a network, a run is no larger than the stocks at its start and the room at its end allow."""
    recipes = recipes_of(plant)
    runs = sorted((run for run in sizes if run.product in recipes and run.quantity), key=lambda run: run.start)
    taken, given = (
        {run: recipes[run.product].taken(run) for run in runs},
        {run: recipes[run.product].given(run) for run in runs},
    )

    def stock(name: str, when: float, but: Run, takers: Sequence[Run]) -> float:
        comes = (
            given[run].get(name, 0.0) * sizes[run] / run.quantity
            for run in runs
            if run.end < when + TOLERANCE and run != but
        )
        goes = (
            taken[run].get(name, 0.0) * sizes[run] / run.quantity
            for run in takers
            if run.start < when + TOLERANCE and run != but
        )
        return plant.product[name].opening_stock + sum(comes) - sum(goes)

    for n, run in enumerate(runs):
        if run in made:
            continue
        shares = [stock(name, run.start, run, runs[:n]) / amount for name, amount in taken[run].items() if amount]
        for name, amount in given[run].items():
            if amount and (most := plant.product[name].max_stock) < inf:
                shares.append((most - stock(name, run.end, run, runs) + taken[run].get(name, 0.0)) / amount)
        if (share := min(shares, default=1.0)) < 1 - 1e-4:
            sizes[run] = dustless(run.quantity * max(0.0, share))
