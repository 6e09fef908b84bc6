"""Drafts of a problem with teams: by rules of thumb, with given teams, or batch by batch as a schedule has them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from itertools import product as every
from math import ceil, inf

import numpy as np

from core.plant import TOLERANCE, Schedule
from core.plant.grouping import grouped
from core.solvers.demand import minds_due_dates
from core.solvers.engine.batching import mask_of
from core.solvers.engine.drafts import Draft
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.families import in_sequence
from core.solvers.engine.kernel.layout import Array
from core.solvers.problem.campaigns import job_name
from core.solvers.problem.model import Problem
from core.solvers.problem.pins import woven
from core.solvers.problem.teams import (
    Lineup,
    Mode,
    Team,
    TeamRecipe,
    bottlenecks,
    is_dedicated,
    least_batch,
    lineup_size,
    team_size,
)

Lineups = Mapping[TeamRecipe, Lineup]


def drafts_of_teams(encoding: Encoding) -> Iterator[Draft]:
    """Shares as they are due, campaign by campaign, and all products side by side; with all units or some."""
    problem, demands = encoding.problem, encoding.problem.demands
    units = {recipe.product: [step[0].unit for step in recipe.steps] for recipe in problem.teams}
    turn = {product: number for number, product in enumerate(in_sequence(problem, units, encoding.hour_worth))}
    by_product = sorted(range(len(demands)), key=lambda item: turn[demands[item].product])
    by_due = sorted(by_product, key=lambda item: demands[item].deadline if minds_due_dates(encoding.plant) else 0)
    lists = [(by_due, False), (by_product, False), (by_due, True)]
    pools = [(_own_units(problem.teams), True)]
    if not is_dedicated(encoding.plant):
        pools[:0] = ((_best_units(problem.teams, share), False) for share in (1.0, 0.5, 0.0))
    elif encoding.earlier and (kept := teams_in(problem, encoding.earlier)):
        pools.insert(0, (kept, True))
    cautions = (1.3, 1e9) if problem.tasks else (1.0,)
    for (items, joined), (lineups, whole), caution in every(lists[by_due == by_product :], pools, cautions):
        yield from _variants(encoding, with_teams(encoding, _listed(encoding, items, joined, caution), lineups, whole))


def with_teams(encoding: Encoding, draft: Draft, lineups: Lineups, whole: bool = True) -> Draft:
    """The draft with these units for each product. Shared ones lead as a `whole` team, or else one by one."""
    choices, problem, rows = draft.choices.copy(), encoding.problem, encoding.batching.demands
    for product, (recipe, lead) in enumerate(bottlenecks(problem.teams).items()):
        slots = rows["first_choice"][rows["product"] == product]
        _write(problem, choices, slots, lineups[recipe], lead, len(lineups[recipe][lead]) if whole else 1)
    return replace(draft, choices=choices)


def batch_by_batch(problem: Problem, schedule: Schedule) -> tuple[Encoding, Draft]:
    """For shared units: the problem with a schedule's batches as its shares, and a draft in their sequence."""
    jobs = {task.job.name for task in problem.tasks}
    shares = grouped(problem.demands, lambda share: share.product)
    left = {product: sum(share.quantity for share in own) for product, own in shares.items()}
    recipes, demands, lineups, starts = {recipe.product: recipe for recipe in problem.teams}, [], [], []
    by_start = sorted(schedule.runs, key=lambda run: run.start)
    for (product, name), runs in grouped(by_start, lambda run: (run.product, run.batch)).items():
        if job_name(product, name) not in jobs and left.get(product, 0.0) > TOLERANCE / 10:
            demands.append(replace(shares[product][0], quantity=min(runs[0].quantity, left[product])))
            lineups.append(recipes[product].lineup_in(runs))
            starts.append(runs[0].start)
            left[product] -= runs[0].quantity
    demands += (replace(shares[name][-1], quantity=rest) for name, rest in left.items() if rest > TOLERANCE / 10)
    encoding = Encoding(replace(problem, demands=demands), schedule)
    times = [*starts, *encoding.batching.demands["pinned_start"][len(starts) :]]
    draft = Draft(np.argsort(times, kind="stable").astype(np.int32), encoding.new_plan().choices, whole_jobs=True)
    for slot, lineup in zip(encoding.batching.demands["first_choice"], lineups, strict=False):
        lead = int(np.argmin([team_size(team) for team in lineup]))
        _write(problem, draft.choices, slot, lineup, lead, len(lineup[lead]))
        draft.choices["pieces"][slot] = 1
    return encoding, draft


def _write(problem: Problem, choices: Array, slots: Array, lineup: Lineup, lead: int, width: int) -> None:
    for number, team in enumerate(lineup):
        choices["pool"][slots + number] = mask_of(problem, team)
    choices["parts"][slots + lead] = width


def _listed(encoding: Encoding, items: Sequence[int], joined: bool, caution: float) -> Draft:
    """Each pinned batch goes where the list will have come to its time, even if that is `caution` times too slow."""
    problem, rows, choices = encoding.problem, encoding.batching.demands, encoding.new_plan().choices
    pace = np.array([min(sum(mode.throughput for mode in step) for step in it.steps) for it in problem.teams])
    hours, jobs = caution * rows["quantity"] / pace[rows["product"]], range(len(items), len(rows))
    hours[jobs] = 0.0
    latest = [inf] * len(items) + np.nan_to_num(rows["pinned_start"][jobs], posinf=-inf).tolist()
    listed = [item for item, _ in woven([*items, *jobs], hours.item, latest.__getitem__, encoding.plant.now)]
    for before, item in pairwise(listed):
        is_alike = rows["product"][before] == rows["product"][item]
        choices["joins"][rows["first_choice"][item]] = max(before, item) < len(items) and (joined or is_alike)
    return Draft(np.array(listed, np.int32), choices, whole_jobs=True)


def _variants(encoding: Encoding, draft: Draft) -> Iterator[Draft]:
    """Also with batches held back for their pins or due dates, and with enough for each product's campaign."""
    problem, rows = encoding.problem, encoding.batching.demands[: len(encoding.problem.demands)]
    if problem.tasks:
        choices = draft.choices.copy()
        choices["waits"][encoding.batching.demands["first_choice"][len(rows) :]] = True
        yield replace(draft, choices=choices)
    if problem.per_early:
        choices, lasts = draft.choices.copy(), {(row["product"], row["due"]): row["first_choice"] for row in rows}
        choices["waits"][list(lasts.values())], choices["pieces"][list(lasts.values())] = True, 1
        yield replace(draft, choices=choices)
    yield draft
    if least := encoding.plant.settings.min_campaign:
        choices = draft.choices.copy()
        for product, slot in dict(rows[["product", "first_choice"]][::-1].tolist()).items():
            hours = encoding.instance.teams["hours"][encoding.instance.teams["product"] == product].min()
            choices["pieces"][slot] = min(ceil(least / max(hours, TOLERANCE)), np.iinfo(np.int8).max)
        yield replace(draft, choices=choices)


def teams_in(problem: Problem, schedule: Schedule) -> Lineups | None:
    """Those of a schedule with the pinned units, if each product has its own for every step."""
    runs = grouped(schedule.runs, lambda run: run.product)
    lineups = {recipe: recipe.lineup_in([*runs.get(recipe.product, ()), *recipe.pins]) for recipe in problem.teams}
    uses = {(mode.unit, recipe) for recipe, lineup in lineups.items() for team in lineup for mode in team}
    return lineups if len(uses) == len({unit for unit, _ in uses}) and all(map(all, lineups.values())) else None


def _best_units(recipes: Sequence[TeamRecipe], share: float) -> Lineups:
    """At least one of each step's units: those that make the most of money and of a crew's time."""

    def best(step: Team) -> Team:
        ranked = sorted(step, key=lambda mode: (mode.route.cost(mode.most) / mode.most, -mode.throughput))
        return tuple(ranked[: max(1, ceil(share * len(step)))])

    return {recipe: tuple(map(best, recipe.steps)) for recipe in recipes}


def _own_units(recipes: Sequence[TeamRecipe]) -> Lineups:
    """A unit for every step, and then each spare one to the product that would finish last."""
    taken, lineups = _one_unit_each(recipes), {}
    for recipe in recipes:
        lineup = recipe.lineup_of([*taken.values(), *recipe.pinned])
        own = {mode.unit for team in lineup for mode in team}
        doubling = recipe.lineup_of(mode for mode in recipe.modes if mode.unit in own)
        lineups[recipe] = tuple(team or spare[:1] for team, spare in zip(lineup, doubling, strict=True))
    used = {mode.unit for lineup in lineups.values() for team in lineup for mode in team}
    growing = [recipe for recipe in recipes if all(lineups[recipe])]
    while growing:
        recipe = max(growing, key=lambda recipe: _hours(recipe, lineups[recipe]))
        lineup = lineups[recipe]
        team, step = min(zip(lineup, recipe.steps, strict=True), key=lambda pair: team_size(pair[0]))
        spare = [mode for mode in step if mode.unit not in used and len(team) < recipe.largest_team]
        if spare and (lineup_size(lineup) < recipe.demand or _hours(recipe, lineup) == inf):
            mode = max(spare, key=lambda mode: mode.throughput)
            used.add(mode.unit)
            lineups[recipe] = recipe.lineup_of([mode, *(other for team in lineup for other in team)])
        else:
            growing.remove(recipe)
    return lineups


def _hours(recipe: TeamRecipe, lineup: Lineup) -> float:
    size = lineup_size(lineup)
    if size < max([least_batch(lineup), *(pin.quantity or 0.0 for pin in recipe.pins)]) - TOLERANCE:
        return inf
    return recipe.demand / size * max(mode.route.duration(size) for team in lineup for mode in team)


def _one_unit_each(recipes: Sequence[TeamRecipe]) -> dict[str, Mode]:
    """A largest matching of the steps without a pin to units, by augmenting paths."""
    pinned, taken = {mode for recipe in recipes for mode in recipe.pinned}, dict[str, Mode]()
    step_of = {mode: step for recipe in recipes for step in recipe.steps for mode in step}

    def seat(step: Team, tried: set[str]) -> bool:
        for mode in sorted(step, key=lambda mode: (mode.unit in taken, mode.shortest, -mode.most)):
            if mode.unit not in tried:
                tried.add(mode.unit)
                if mode.unit not in taken or seat(step_of[taken[mode.unit]], tried):
                    taken[mode.unit] = mode
                    return True
        return False

    # Step by step across the products, so that each has a unit of its own before any has two.
    for steps in zip_longest(*(recipe.steps for recipe in recipes)):
        for step in filter(pinned.isdisjoint, filter(None, steps)):
            seat(step, {mode.unit for mode in pinned})
    return taken
