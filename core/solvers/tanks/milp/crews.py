"""The constraints of a crew."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pulp import lpSum

from core.plant import TOLERANCE
from core.solvers.crews import Spell, largest_crew, spells_of
from core.solvers.highs import Expression
from core.solvers.tanks.milp.tasks import Task, Weeks


class _Use(NamedTuple):
    start: Expression
    end: Expression
    amount: float
    only_on: str | None = None


def limit_crew(weeks: Weeks, resource: str, tasks: Sequence[Task]) -> None:
    """Whenever a use begins, those under way fit the largest crew. People who are absent count as a use."""
    plant, model, horizon = weeks.plant, weeks.model, weeks.horizon + 1
    most = largest_crew(plant, resource)
    uses = [
        _Use(task.start, task.end, need, next(iter(task.on)) if len(task.on) == 1 else None)
        for task in tasks
        if (need := plant.need(resource, task.lot.product))
    ]
    absences = list(_absences(spells_of(plant, resource), most, horizon))
    for use in (*uses, *absences):
        under_way = []
        for other in (*uses, *absences) if not isinstance(use.start, float) else uses:
            if other is not use and (use.only_on is None or use.only_on != other.only_on):
                is_later, is_over = model.binary(), model.binary()
                model.require(other.start + horizon * (1 - is_later) >= use.start + 2 * TOLERANCE)
                model.require(other.end - horizon * (1 - is_over) <= use.start)
                under_way.append(other.amount * (1 - is_later - is_over))
        model.require(lpSum(under_way) <= most - use.amount)


def _absences(spells: Sequence[Spell], most: float, horizon: float) -> Iterator[_Use]:
    for start, end, present in spells:
        if present < most and start < horizon - 1:
            yield _Use(float(start), min(end, horizon), most - present)
