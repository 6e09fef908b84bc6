"""The teams of a problem as an array, and as bit masks."""

from collections.abc import Iterable

import numpy as np

from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.layout import Array
from core.solvers.problem.model import Problem
from core.solvers.problem.teams import Mode


def team_rows(problem: Problem, demands: Array) -> Array:
    rows = []
    for product, recipe in enumerate(problem.teams):
        ((least, usual),), head = problem.recipes[recipe.product].sizes, 0.0
        first_choice = demands["first_choice"][demands["product"] == product][0]
        for number, step in enumerate(recipe.steps):
            hours = min(mode.route.duration(usual) for mode in step)
            masks = mask_of(problem, step), mask_of(problem, recipe.pinned.intersection(step))
            where = product, recipe.largest_team, first_choice + number
            rows.append((least, usual, recipe.largest_batch, head, hours, *masks, *where))
            head += hours
    return np.array(rows, layout.TEAMS)


def mask_of(problem: Problem, team: Iterable[Mode]) -> int:
    seats = ((list(problem.recipes[mode.route.product].steps[mode.route.step]), mode.unit) for mode in team)
    return sum(1 << units.index(unit) for units, unit in seats if unit in units)
