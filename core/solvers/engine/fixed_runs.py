"""The state before anything is placed: the fixed runs on their units, and what they leave of each resource."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from core.plant import TOLERANCE, Run, Schedule
from core.plant.calendar import WEEK
from core.plant.grouping import grouped
from core.solvers.crews import Crew
from core.solvers.engine.kernel import layout
from core.solvers.engine.kernel.changeovers import change_to_fixed, may_begin
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Front, Instance, SearchState
from core.solvers.engine.kernel.links import add_to_step
from core.solvers.engine.kernel.resources import book_crew, mount
from core.solvers.engine.objects import as_objects, fields_of, write_back
from core.solvers.problem.model import Problem, Task, run_end
from core.solvers.tolerances import SLACK


def fix_runs(
    problem: Problem, instance: Instance, state: SearchState, runs: Array, empty: Front, earlier: Schedule | None
) -> Instance:
    """Write the fixed runs into `runs` and their costs into `empty`. Gives the instance with its resources."""
    instance = _with_levels(problem, instance, ())
    fixed = [task for task in problem.tasks if instance.tasks["fixed"][task.index]]
    for task in problem.tasks if problem.recipes else ():
        runs["takers"][task.index] = instance.modes["holds"][runs["mode"][task.index]] and not task.is_last
    if not fixed:
        return instance
    state = state._replace(runs=runs)
    fixing = _FixedRuns(problem, as_objects(instance), as_objects(state), earlier)
    for task in fixed:
        empty.tally["cost"] += fixing.time(task)
    for task in fixed:
        fixing.hold(task)
    fixing.change_over([task for task in fixed if not task.content or task.routes[task.content.unit].holds])
    write_back(fixing.runs, runs)
    write_back(fixing.instance.kept, instance.kept)
    booked = range(fixing.state.front.tally[0].bookings)
    return _with_levels(problem, instance, fields_of(fixing.state.bookings, "pile start end amount", booked))


def _with_levels(problem: Problem, instance: Instance, bookings: Iterable[tuple[Any, ...]]) -> Instance:
    plant, until = problem.plant, float(instance.terms["horizon"][0]) + WEEK
    crews = [Crew(plant, name, until, stays=True) for name in plant.resource_names]
    for resource, *booking in bookings:
        crews[resource].book(*booking)
    ranges = list(pairwise(accumulate((len(crew.levels) for crew in crews), initial=0)))
    levels = [level for crew in crews for level in crew.levels]
    return instance._replace(resources=np.array(ranges, layout.RANGE), levels=np.array(levels, layout.LEVEL))


class _FixedRuns:
    """Works on the arrays as objects."""

    def __init__(self, problem: Problem, instance: Instance, state: SearchState, earlier: Schedule | None) -> None:
        self.problem, self.instance, self.state, self.runs = problem, instance, state, state.runs
        self._earlier = grouped(earlier.runs if earlier else (), lambda run: (run.unit, round(run.start, 2)))
        self._lasts = {task.job.name: task.index for task in problem.tasks}

    def time(self, task: Task) -> float:
        """Set a fixed task's times, take its crew, and give its cost."""
        run, row, (unit,) = self.runs[task.index], self.instance.tasks[task.index], task.routes
        mode, plant = self.instance.modes[run.mode], self.problem.plant
        run.unit, run.row, run.kind = mode.unit, mode.row, mode.kind
        run.hours = mode.hours + mode.hours_each * task.quantity
        run.start = run.work_start = task.ready
        if task.content:
            run.work_start, run.end, _ = task.content.times(task.routes[unit])
        elif mode.holds:
            run.work_start = self.runs[row.prior].step_end if row.booked and row.prior != NONE else run.start
            run.end = run.work_start + run.hours
        else:
            run.end = run_end(plant, task.routes[unit], unit, run.start, task.quantity)
        run.leaves = max(run.start, run.end, min(plant.now, run.end + mode.max_hold) if task.content else -NEVER)
        add_to_step(self.instance, self.state, task.index)
        if row.booked and mode.crew != NONE:
            clock = run.unit + len(plant.units) * mode.holds
            start = max(run.work_start, plant.now) if task.content else run.work_start
            end = run.end if mode.holds or not task.content else start
            book_crew(self.instance, self.state, mode.crew, clock, start, end, 0)
        return mode.cost + mode.cost_each * task.quantity if mode.holds or not task.content else 0.0

    def hold(self, task: Task) -> None:
        """Keep the units that a fixed task empties for as long as that takes."""
        row, run, runs = self.instance.tasks[task.index], self.runs[task.index], self.runs
        sources = [self._lasts[own.source] for own in task.job.inputs if own.source and own.step == task.step]
        for source in [row.prior] * (row.prior != NONE) + sources:
            if self.instance.tasks[source].fixed and self.instance.modes[runs[source].mode].holds:
                runs[source].leaves = max(runs[source].leaves, run.end)
            if row.ends_step:
                runs[source].takers = 0
        if self.problem.plant.settings.storage == "none" and (following := self.problem.next_step(task)):
            run.leaves = max(run.end, following.ready)

    def change_over(self, fixed: Sequence[Task]) -> None:
        """Line the runs up on their units, and set aside the crews and tools of the changeovers between them."""
        instance, state, runs = self.instance, self.state, self.runs
        fixed = sorted(fixed, key=lambda task: (task.ready, not task.content))
        for unit, tasks in grouped(fixed, lambda task: runs[task.index].unit).items():
            for before, after in pairwise([state.front.last[unit], *(task.index for task in tasks)]):
                runs[before].next_fixed, instance.kept[after].before = after, before
            for task, *ahead in self._uncleaned(tasks):
                kept = instance.kept[task.index]
                kept.clean_by, kept.runs_ahead, kept.quantity_ahead = ahead
        for task in fixed:
            run, kept, tools = runs[task.index], instance.kept[task.index], instance.modes[runs[task.index].mode].tools
            kept.mounted = kept.dirty_since = run.start
            if tools != NONE:
                mount(instance, state, tools, NONE, run.start, run.leaves, True)
            for was in self._earlier.get((next(iter(task.routes)), round(run.start, 2)), ())[:1]:
                self._keep(task, was)
        for task in fixed:
            run, kept = runs[task.index], instance.kept[task.index]
            if change_to_fixed(instance, state, kept.before, task.index, False)[1]:
                continue  # a run in between may mend it
            change_to_fixed(instance, state, kept.before, task.index, True)
            kept.dirty_since = run.dirty_since
            if not task.content:
                kept.cleaning, kept.mounted = run.cleaning, run.changeover_start
            if run.changeover > kept.hours and run.changeover_end <= run.start + SLACK:
                kept.start, kept.end, kept.hours = run.changeover_start, run.changeover_end, run.changeover
            if self._shares_tools(kept.before, task.index):
                kept.mounted = min(kept.mounted, runs[kept.before].leaves)

    def _shares_tools(self, before: int, after: int) -> bool:
        lists = [
            NONE if self.runs[i].mode == NONE else self.instance.modes[self.runs[i].mode].tools for i in (before, after)
        ]
        return lists[0] == lists[1] != NONE

    def _keep(self, task: Task, was: Run) -> None:
        """A changeover stays where it was, if it still lies between the runs."""
        run, kept = self.runs[task.index], self.instance.kept[task.index]
        kept.cleaning = was.cleaning
        begins = may_begin(self.instance, task.index, self.runs[kept.before].leaves, run.start, True)
        if was.changeover and begins - SLACK <= was.changeover[0] and was.changeover[1] <= run.start + SLACK:
            kept.start, kept.end = was.changeover
            kept.hours = self.problem.plant.calendar(was.unit).working_hours(*was.changeover) + 2 * SLACK
            if (crew := self.instance.modes[run.mode].changeover_crew) != NONE:
                book_crew(self.instance, self.state, crew, run.unit, kept.start, kept.end, 0)

    def _uncleaned(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, float, int, float]]:
        """Each fixed task of a unit, with the end, count and sum of those from it on that leave no room to clean."""
        plant, (name,) = self.problem.plant, tasks[0].routes
        unit, calendar = plant.unit[name], plant.calendar(name)
        following, clean_by, count, quantity = None, 0.0, 0, 0.0
        for task in reversed(tasks):
            run = self.runs[task.index]
            if following and unit.minds_cleaning:
                gap = (run.leaves, following.ready)
                has_room = (
                    unit.cleaning_time is not None and calendar.working_hours(*gap) >= unit.cleaning_time - TOLERANCE
                )
                if (
                    has_room
                    or calendar.cleans_between(*gap)
                    or plant.changeover(name, task.product, following.product).cleans
                ):
                    following = None
            clean_by, count = (clean_by, count + 1) if following else (run.leaves, 1)
            quantity = task.quantity + (quantity if following else 0.0)
            following = task
            yield task, clean_by, count, quantity
