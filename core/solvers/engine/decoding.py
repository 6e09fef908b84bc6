"""From a timed plan back to a schedule."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from core.plant import Run, Schedule, Supply
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel.layout import NONE, Instance, SearchState
from core.solvers.engine.objects import fields_of

CHANGING = "changeover changeover_start changeover_end cleaning"


def schedule_of(encoding: Encoding, instance: Instance, state: SearchState) -> Schedule:
    """The instance and the state may be arrays or objects."""
    problem = encoding.problem
    schedule = (_of_batches if problem.recipes else _of_jobs)(encoding, instance, state)
    return problem.as_plan(schedule) if problem.as_plan else schedule


def _of_jobs(encoding: Encoding, instance: Instance, state: SearchState) -> Schedule:
    choices = fields_of(state.plan.choices, "left_out mode", range(len(encoding.tasks)))
    tasks = [task for task, (left_out, _) in zip(encoding.tasks, choices, strict=True) if not left_out]
    times = "late_start late_end" if encoding.instance.terms["delays"][0] else "start end"
    timed = fields_of(state.runs, f"mode {times} {CHANGING}", (task.index for task in tasks))
    runs = tuple(
        with_changeover(encoding, task.run(encoding.modes.keys[mode][2], start, end), mode, changing)
        for task, (mode, start, end, *changing) in zip(tasks, timed, strict=True)
    )
    left_out = (task.job.name for task in encoding.tasks if task.is_first and choices[task.index][0])
    return Schedule(runs, unplanned=(*encoding.problem.left_out, *left_out))


def _of_batches(encoding: Encoding, instance: Instance, state: SearchState) -> Schedule:
    problem, (queued, supplied) = encoding.problem, fields_of(state.front.tally, "queued supplies", [0])[0]
    queue = sorted(int(index) for index in state.queue[:queued])
    tasks = fields_of(instance.tasks, "batch quantity was_there", queue)
    timed = fields_of(state.runs, f"mode start {'end' if problem.teams else 'leaves'} {CHANGING}", queue)
    names = [tasks[0].job.name for tasks in encoding.batching.jobs]
    free = _batch_names(encoding)
    first_starts = sorted((start, batch) for (batch, _, _), (_, start, *_) in zip(tasks, timed, strict=True))
    new = dict.fromkeys(batch for _, batch in first_starts if batch >= len(names))
    name_of = dict(enumerate(names)) | dict(zip(new, free, strict=False))
    runs = []
    for (batch, quantity, was_there), (mode, start, end, *changing) in zip(tasks, timed, strict=True):
        product, step, unit = encoding.modes.keys[mode]
        if not was_there or problem.plant.holds(product, step):
            times = {"start": round(start, 6), "end": round(end, 6), "quantity": round(quantity, 7)}
            run = Run(batch=name_of[batch], product=product, step=step, unit=unit, **times)
            runs.append(run if was_there else with_changeover(encoding, run, mode, changing))
    amounts: dict[tuple[int, int, int], float] = {}
    for source, taker, demand, quantity in fields_of(state.supplies, "source taker demand quantity", range(supplied)):
        amounts[source, taker, demand] = amounts.get((source, taker, demand), 0.0) + quantity
    supplies = tuple(
        Supply(
            batch=name_of[source],
            quantity=round(quantity, 7),
            to_batch=name_of.get(taker),
            order=None if demand == NONE else problem.demands[demand].name,
        )
        for (source, taker, demand), quantity in amounts.items()
    )
    choices = fields_of(state.plan.choices, "left_out mode", encoding.batching.demands["first_choice"].tolist())
    left_out = (order.name for order, (is_out, _) in zip(problem.demands, choices, strict=False) if is_out)
    if problem.pooled:
        left_out = (order.name for order, made in zip(encoding.batching.pooled, state.served, strict=True) if not made)
    return Schedule(tuple(runs), supplies=supplies, unplanned=(*problem.left_out, *left_out))


def _batch_names(encoding: Encoding) -> Iterator[str]:
    """None that a batch of the plant has, or has had."""
    taken = {*(task.job.name for task in encoding.tasks), *(row.batch for row in encoding.plant.actuals)}
    return (name for number in count(1) if (name := f"B{number}") not in taken)


def with_changeover(encoding: Encoding, run: Run, mode: int, changing: list[Any]) -> Run:
    """The run with its cleaning and, where not any time between the runs would do, the time of its changeover."""
    hours, start, end, cleaning = changing
    is_timed = hours and encoding.times_changeover[mode]
    if not is_timed and not cleaning:
        return run
    return replace(run, changeover=(round(start, 6), round(end, 6)) if is_timed else None, cleaning=bool(cleaning))
