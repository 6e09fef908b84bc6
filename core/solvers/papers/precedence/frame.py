"""What a model may decide: everything, or only where some jobs go among the others."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, product

from core.plant import Run, Schedule
from core.plant.grouping import grouped
from core.solvers.problem.model import Task


@dataclass(frozen=True)
class Frame:
    tasks: Sequence[Task]
    """Whole jobs, in the order of their indices."""
    kept: Mapping[str, Sequence[Task]] = field(default_factory=dict)
    """For each unit, the tasks that stay on it in this sequence. A job is kept whole or not at all."""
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
                yield task, later, distance > self.swaps or task.job is later.job
        for task, other in (*product(kept, free), *combinations(free, 2)):
            yield task, other, task.job is other.job


def runs_of(tasks: Iterable[Task], schedule: Schedule) -> dict[Task, Run]:
    """For those that the schedule has, the earliest first."""
    named: dict[tuple[str | None, int], Task] = {(task.job.name, task.step): task for task in tasks}
    runs = sorted(schedule.runs, key=lambda run: (run.start, run.end, run.step))
    return {task: run for run in runs if (task := named.get((run.order or run.batch, run.step)))}


def sequences_of(tasks: Iterable[Task], schedule: Schedule) -> dict[str, list[Task]]:
    """The tasks on each unit of a schedule, leaving out any runs that are not among them."""
    runs = runs_of(tasks, schedule)
    return grouped(runs, lambda task: runs[task].unit)
