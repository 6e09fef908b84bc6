"""What runs on different units share, which the thesis leaves out: crews and the warehouse."""

from math import inf

from pulp import lpSum

from core.solvers.crew_model import Use, share_crew
from core.solvers.crews import spells_of
from core.solvers.papers.kopanos_stages.timing import Timing


def share_crews(timing: Timing) -> None:
    plant = timing.plant
    for crew in plant.resource_names:
        uses = (Use(times.start, times.end, plant.need(crew, task.product)) for task, times in timing.of.items())
        share_crew(timing.model, spells_of(plant, crew), uses, timing.horizon, timing.span)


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
