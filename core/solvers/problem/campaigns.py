"""A `campaigns` plant as a problem: teams do the steps, nothing is stored between them, and the orders are `pooled`.

Pinned batches are jobs. What is left to make of each product is cut into shares, which are the demands.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import ceil, inf

from core.plant import TOLERANCE, Plant
from core.plant.makeable import longest_run
from core.plant.records import Order, Pin, Route
from core.solvers.demand import Want, minds_due_dates, minds_earliness, wants_of
from core.solvers.problem.model import Job, Problem, Recipe, Task, Weights, least_need, numbered_tasks, quantity_within
from core.solvers.problem.pins import by_batch, pinned_quantity
from core.solvers.problem.team_plans import as_plan
from core.solvers.problem.teams import Mode, TeamRecipe, bottlenecks, is_dedicated, is_under_way, team_size
from core.solvers.shortcuts import Shortcuts
from core.solvers.tolerances import EPSILON

# A share is one batch, unless that would make many more shares than this.
_SHARES = 80
# A set of a step's units has to fit a machine word.
_MOST_UNITS = 62


def problem_of(plant: Plant) -> Problem:
    wants, pinned = wants_of(plant), {pin.product for pin in plant.pins}
    teams = [_team_recipe(plant, name, wants) for name in plant.product if name in wants or name in pinned]
    causes = {recipe: cause for recipe in teams if (cause := _why_unmakeable(plant, recipe))}
    left_out = {want.order.name: cause for recipe, cause in causes.items() for want in recipe.wants}
    teams = [recipe for recipe in teams if recipe not in causes and (recipe.pins or recipe.demand > TOLERANCE / 10)]
    recipes = {recipe.product: _recipe(plant, recipe, lead) for recipe, lead in bottlenecks(teams).items()}
    batches = sum(recipe.demand / recipes[recipe.product].sizes[0][1] for recipe in teams)
    tasks: list[Task] = []
    demands: list[Order] = []
    for recipe in teams:
        usual, given = recipes[recipe.product].sizes[0][1], 0.0
        by_start = sorted(recipe.pins, key=lambda pin: (inf if pin.start is None else pin.start, pin.step))
        for number, pins in enumerate(by_batch(by_start, _go_together)):
            job = _job(plant, recipe, pins, number, min(usual, recipe.demand - given))
            tasks += _tasks(plant, recipe, job, pins)
            given += job.quantity
        demands += _shares(plant, recipe, given, usual * max(1, batches / _SHARES))
    return Problem(
        replace(plant, settings=replace(plant.settings, storage="none")),
        Weights.of(plant),
        numbered_tasks(tasks),
        demands,
        recipes,
        left_out,
        pooled=[want for recipe in teams for want in recipe.wants],
        as_plan=partial(as_plan, plant, teams),
        teams=teams,
    )


def job_name(product: str, batch: str | None) -> str:
    """In the plant, a batch's name is unique only within its product."""
    return f"{product}\t{batch or ''}"


def _team_recipe(plant: Plant, product: str, wants: Mapping[str, Sequence[Want]]) -> TeamRecipe:
    pins, steps, staffed = tuple(pin for pin in plant.pins if pin.product == product), [], []
    for step in plant.steps(product):
        routes = plant.options(product, step)
        if is_dedicated(plant):
            # A team that has begun can take no one on, since every run before now has a pin.
            begun = {pin.unit for pin in pins if pin.step == step and is_under_way(plant, pin)}
            units = (unit for unit in routes if unit in begun or None in begun or not begun)
            routes = {unit: routes[unit] for unit in units if _may_own(plant, product, unit)}
        capacity = {unit: plant.unit[unit].capacity or 0.0 for unit in routes}
        routes = {unit: _within(route, plant.unit[unit].clean_every) for unit, route in routes.items()}
        steps.append(tuple(Mode(unit, route, capacity[unit] / route.size_factor) for unit, route in routes.items()))
        staffed.append(_staffed(plant, product, step, routes))
    return TeamRecipe(product, tuple(steps), tuple(wants.get(product, ())), max(staffed) * all(staffed), pins)


def _staffed(plant: Plant, product: str, step: int, units: Collection[str]) -> int:
    """No more of a step's units can have their crews at once."""
    needs = ((most, least_need(plant, name, product, step, units)) for name, most in plant.largest_capacity.items())
    return min((int((most + TOLERANCE) / need) for most, need in needs if need), default=len(plant.units))


def _may_own(plant: Plant, product: str, unit: str) -> bool:
    """Not a unit that is pinned to another product, nor one that could never change over from what it made last."""
    if owner := next((pin.product for pin in plant.pins if pin.unit == unit), None):
        return owner == product
    last = plant.unit[unit].last_product
    if last is None or plant.may_follow(unit, last, product) or plant.unit[unit].cleaning_time is not None:
        return True
    return Shortcuts(plant, unit, detours=False).is_ever_cleaned


def _within(route: Route, hours: float) -> Route:
    """With no run longer than so many hours, if any can be that short."""
    most = quantity_within(route, hours)
    return replace(route, max_quantity=most) if route.least_quantity < most < route.max_quantity else route


def _why_unmakeable(plant: Plant, recipe: TeamRecipe) -> str | None:
    for step, modes in zip(plant.steps(recipe.product), recipe.steps, strict=True):
        if not modes:
            return (
                f"No unit is left for step {step} of {recipe.product}: each is pinned to another product, "
                "or last made one that it may not follow."
            )
        if all(mode.shortest > longest_run(plant, mode.unit, mode.route.may_pause) + TOLERANCE for mode in modes):
            return f"The units for step {step} of {recipe.product} are never open long enough for a run."
    crew = f"A run of {recipe.product} needs more of a crew than is ever present. See Needs and Resources."
    return None if recipe.largest_team else crew


def _recipe(plant: Plant, recipe: TeamRecipe, lead: int) -> Recipe:
    """Its sizes go up to the usual batch: that of the smallest unit at the bottleneck."""
    steps = {}
    for modes in recipe.steps:
        kept = sorted(modes, key=lambda mode: (mode not in recipe.pinned, -mode.size))[:_MOST_UNITS]
        spells = {mode: longest_run(plant, mode.unit, mode.route.may_pause) for mode in modes if mode in kept}
        steps[modes[0].route.step] = {mode.unit: _within(mode.route, hours) for mode, hours in spells.items()}
    usual = min(recipe.largest_batch, recipe.demand or inf, *(mode.most for mode in recipe.steps[lead]))
    usual = min(usual, *(max(route.max_quantity for route in routes.values()) for routes in steps.values()))
    return Recipe(
        recipe.product, steps, ((recipe.least_batch, max(recipe.least_batch, usual)),), (), 0.0, ((0.0, 0.0),)
    )


def _shares(plant: Plant, recipe: TeamRecipe, given: float, size: float) -> Iterator[Order]:
    """Each is like the order that it is for. Products with units and crews of their own need not take turns."""
    shared = not is_dedicated(plant)
    has_gaps = plant.needs or any(not is_under_way(plant, pin) for pin in recipe.pins)
    by_order = minds_earliness(plant) or (minds_due_dates(plant) and (shared or plant.needs))
    lasts = {want.due if by_order else inf: want for want in recipe.wants}.values()
    for want in lasts if plant.settings.unplanned_cost is None else recipe.wants:
        if (rest := want.total - given) > TOLERANCE / 10:
            pieces = ceil(rest / size - EPSILON) if shared or has_gaps else 1
            yield from [replace(want.order, quantity=rest / pieces)] * pieces
            given = want.total
    if plant.settings.min_campaign and recipe.pins:  # for the batches that lengthen their campaigns
        yield from [Order(name="", product=recipe.product, quantity=0.0)] * min(len(recipe.pins), 3)


def _go_together(earlier: Pin, later: Pin) -> bool:
    if earlier.quantity and later.quantity and abs(earlier.quantity - later.quantity) > TOLERANCE:
        return False
    if earlier.start is None or later.start is None:
        return earlier.step != later.step
    if later.start - earlier.start <= TOLERANCE:
        return earlier.step == later.step and None not in (earlier.unit, later.unit) and earlier.unit != later.unit
    return earlier.step < later.step


def _job(plant: Plant, recipe: TeamRecipe, pins: Sequence[Pin], number: int, wanted: float) -> Job:
    """A batch whose quantity is not pinned grows with its teams, unless the times or costs of fixed runs hang on it."""
    name = job_name(recipe.product, pins[0].batch) + ("" if pins[0].batch else f"\t{number}")
    hangs = any(mode.route.rate or mode.route.cost_each for team in recipe.lineup_in(pins) for mode in team)
    grows = not any(pin.quantity or (hangs and pin.start is not None) for pin in pins)
    least, most = recipe.least_batch, min(mode.most for mode in recipe.modes) if grows else recipe.largest_batch
    sizes, wanted = ((least, max(least, most)),), wanted if wanted > TOLERANCE else most
    return Job(name, recipe.product, pinned_quantity(plant, recipe.product, pins, sizes, wanted), grows=grows)


def _tasks(plant: Plant, recipe: TeamRecipe, job: Job, pins: Sequence[Pin]) -> Iterator[Task]:
    """Shared units join a pinned team only if it is too small."""
    for step, modes, team in zip(plant.steps(job.product), recipe.steps, recipe.lineup_in(pins), strict=True):
        start = next((pin.start for pin in pins if pin.step == step and pin.start is not None), None)
        is_open = is_dedicated(plant) or team_size(team) < job.quantity - TOLERANCE
        others = [mode for mode in modes if mode not in team and is_open]
        for mode in (*others, *team):
            ready, routes = plant.now if start is None else start, {mode.unit: mode.route}
            yield Task(0, job, step, routes, job.quantity, ready, start, False, False, optional=mode not in team)
