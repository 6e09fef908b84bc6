"""From the engine's schedule of teams to a plan that reads well."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, count
from math import floor, inf

from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.grouping import grouped
from core.solvers.demand import minds_due_dates
from core.solvers.problem.teams import TeamRecipe, least_batch, lineup_size
from core.solvers.tolerances import EPSILON


def as_plan(plant: Plant, recipes: Sequence[TeamRecipe], schedule: Schedule) -> Schedule:
    """Each product's batches numbered as they start, in round quantities, and begun no sooner than they need be."""
    by_product = grouped(sorted(schedule.runs, key=lambda run: (run.step, run.start)), lambda run: run.product)
    runs: list[Run] = []
    for recipe in recipes:
        batches = grouped(by_product.get(recipe.product, ()), lambda run: run.batch or "")
        free = {name: own for name, own in batches.items() if "\t" not in name}
        sizes = _rounded(plant, recipe, batches, list(free))
        taken = {pin.batch for pin in recipe.pins} | {
            row.batch for row in plant.actuals if row.product == recipe.product
        }
        numbers = (name for name in map(str, count(1)) if name not in taken)
        for name, own in batches.items():
            label = next(numbers) if name in free else name.split("\t")[1] or next(numbers)
            own = _just_in_time(plant, own) if name in free else own
            runs += (replace(run, batch=label, quantity=sizes.get(name, run.quantity)) for run in own)
    return replace(schedule, runs=tuple(runs))


def _rounded(plant: Plant, recipe: TeamRecipe, batches: Mapping[str, list[Run]], free: list[str]) -> dict[str, float]:
    """Quantities of the free batches with as few decimals as change no time, no cost and no order's completion."""
    if any(mode.route.rate or mode.route.cost_each for mode in recipe.modes):
        return {}
    lineups = {name: recipe.lineup_in(batches[name]) for name in free}
    by_end = sorted(batches, key=lambda name: max(run.end for run in batches[name]))
    exact = {name: batches[name][0].quantity for name in by_end}

    def completing(sizes: Mapping[str, float]) -> list[int]:
        output = list(accumulate(sizes.values()))
        return [bisect_left(output, want.total - TOLERANCE / 2) for want in recipe.wants if minds_due_dates(plant)]

    for scale in (1, 10, 100):
        sizes = exact | {name: floor(exact[name] * scale + EPSILON) / scale for name in free}
        missing = round(sum(exact.values()) - sum(sizes.values()), 4)
        for name in reversed(free):
            more = min(missing, floor(lineup_size(lineups[name]) * scale + EPSILON) / scale - sizes[name])
            sizes[name], missing = round(sizes[name] + more, 6), missing - more
        fit = all(sizes[name] and sizes[name] >= least_batch(lineups[name]) for name in free)
        if fit and missing < EPSILON and completing(sizes) == completing(exact):
            return sizes
    return {}


def _just_in_time(plant: Plant, runs: list[Run]) -> list[Run]:
    """The first step put off until it ends as the next starts, where that can break no rule."""
    team = [run for run in runs if run.step == runs[0].step]
    has_stops = not all(plant.calendar(run.unit).always_open for run in team)
    may_matter = plant.settings.min_shift_left or any(plant.route[r.product, r.step, r.unit].may_pause for r in team)
    if len(team) == len(runs) or plant.needs or (has_stops and may_matter):
        return runs
    if any(plant.unit[run.unit].clean_every < inf for run in team):
        return runs
    wait = runs[len(team)].start - max(run.end for run in team)
    moved = [replace(run, start=round(run.start + wait, 6), end=round(run.end + wait, 6)) for run in team]
    return [*moved, *runs[len(team) :]]
