"""What runs on different units share, which the thesis leaves out: crews and the warehouse."""

from collections import defaultdict
from itertools import permutations
from math import inf
from typing import NamedTuple

from pulp import lpSum

from core.solvers.crews import spells_of
from core.solvers.highs import Expression, Variable
from core.solvers.stages.model.timing import Timing


class _User(NamedTuple):
    start: Expression
    end: Expression
    need: float


def share_crew(timing: Timing, resource: str) -> None:
    """People pass from run to run, and only to one that starts after the other ends. A spell with fewer people
    present is a fixed run that takes the rest."""
    plant, model = timing.plant, timing.model
    spells = [spell for spell in spells_of(plant, resource) if spell.start < timing.horizon]
    most = max(spell.present for spell in spells)
    users = [_User(times.start, times.end, plant.need(resource, task.product)) for task, times in timing.of.items()]
    users += [_User(spell.start, min(spell.end, timing.horizon), most - spell.present) for spell in spells]
    users = [user for user in users if user.need > 0]
    if sum(user.need for user in users) <= most:
        return
    handed_in: dict[int, list[Variable]] = defaultdict(list)
    handed_on: dict[int, list[Variable]] = defaultdict(list)
    for (giver, first), (taker, second) in permutations(enumerate(users), 2):
        follows, people = model.binary(), model.continuous()
        model.require(second.start >= first.end - timing.span * (1 - follows))
        model.require(people <= min(first.need, second.need) * follows)
        handed_on[giver].append(people)
        handed_in[taker].append(people)
    fresh = [model.continuous() for _ in users]
    model.require(lpSum(fresh) <= most)
    for index, user in enumerate(users):
        model.require(fresh[index] + lpSum(handed_in[index]) == user.need)
        model.require(lpSum(handed_on[index]) <= user.need)


def share_warehouse(timing: Timing) -> None:
    """Just before each due date, when stock peaks, the orders that are finished and not yet due fit in."""
    capacity, model = timing.plant.settings.warehouse_capacity, timing.model
    dated = [(task, task.order.due) for task in timing.of if task.is_last and task.order.due is not None]
    for date in sorted({due for _, due in dated}) if capacity < inf else ():
        waiting = [task for task, due in dated if due >= date > task.ready]
        if sum(task.order.quantity for task in waiting) > capacity:
            stored = {task: model.binary() for task in waiting}
            for task, is_stored in stored.items():
                model.require(timing.of[task].end >= date - (date - task.ready) * is_stored)
            model.require(lpSum(task.order.quantity * is_stored for task, is_stored in stored.items()) <= capacity)
