"""What a model may decide: everything, or only where some orders go among the others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, product

from core.plant import Schedule
from core.solvers.problem.model import Task


@dataclass(frozen=True)
class Frame:
    tasks: Sequence[Task]
    """Whole orders, in the order of their indices."""
    kept: Mapping[str, Sequence[Task]] = field(default_factory=dict)
    """For each unit, the tasks that stay on it in this sequence."""
    swaps: bool = False
    """Whether kept tasks may change places with their neighbours."""

    @cached_property
    def _kept_on(self) -> dict[Task, str]:
        return {task: unit for unit, tasks in self.kept.items() for task in tasks}

    @cached_property
    def free_on(self) -> dict[str, list[Task]]:
        free: dict[str, list[Task]] = {}
        for task in self.tasks:
            for unit in () if task in self._kept_on else task.routes:
                free.setdefault(unit, []).append(task)
        return free

    @property
    def units(self) -> list[str]:
        return list(dict.fromkeys([*self.kept, *self.free_on]))

    def units_of(self, task: Task) -> list[str]:
        return [self._kept_on[task]] if task in self._kept_on else list(task.routes)

    def tasks_on(self, unit: str) -> list[Task]:
        return [*self.kept.get(unit, ()), *self.free_on.get(unit, ())]

    def may_be_first(self, unit: str) -> list[Task]:
        return [*self.kept.get(unit, ())[: 1 + self.swaps], *self.free_on.get(unit, ())]

    def pairs(self, unit: str) -> Iterator[tuple[Task, Task, bool]]:
        """The tasks that could be adjacent on a unit, and whether the first of the two surely comes first."""
        kept, free = self.kept.get(unit, ()), self.free_on.get(unit, ())
        for at, task in enumerate(kept):
            for distance, later in enumerate(kept[at + 1 : at + 2 + 2 * self.swaps], 1):
                yield task, later, distance > self.swaps or task.order is later.order
        for task, other in (*product(kept, free), *combinations(free, 2)):
            yield task, other, task.order is other.order


def sequences_of(tasks: Sequence[Task], schedule: Schedule) -> dict[str, list[Task]]:
    """The tasks on each unit of a schedule, leaving out any runs that are not among them."""
    named: dict[tuple[str | None, int], Task] = {(task.order.name, task.step): task for task in tasks}
    sequences: dict[str, list[Task]] = {}
    for run in sorted(schedule.runs, key=lambda run: run.start):
        if task := named.get((run.order, run.step)):
            sequences.setdefault(run.unit, []).append(task)
    return sequences
