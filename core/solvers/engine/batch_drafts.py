"""First drafts of a problem that chooses its batches: groups of orders by due date, or as an earlier plan had them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf

import numpy as np

from core.plant import Schedule
from core.plant.grouping import grouped
from core.solvers.engine.drafts import Draft
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel.forming import SHARES_BATCH, SHARES_SOURCES
from core.solvers.engine.kernel.pegging import OWN_FRESH
from core.solvers.problem.model import Problem


def draft_by_due_date(encoding: Encoding, reach: float) -> Draft:
    """An order joins an earlier one of its family if that is due at most `reach` hours before it, and has room."""
    problem, families = encoding.problem, encoding.batching.demands["family"].tolist()
    groups: list[list[int]] = []
    newest: dict[int, tuple[list[int], float]] = {}
    for item in _by_urgency(problem):
        order = problem.demands[item]
        share = _share_of_batch(problem, order.product, order.quantity)
        group, filled = newest.get(families[item], ([], inf))
        first = problem.demands[group[0]] if group else order
        if (
            filled + share > 1 + 1e-9
            or order.deadline > first.deadline + reach
            or order.release > max(0, first.release) + reach / 2
        ):
            group, filled = [], 0.0
            groups.append(group)
        group.append(item)
        newest[families[item]] = group, filled + share
    dues = [min(problem.demands[item].deadline for item in group) for group in groups]
    by_product = (grouped(group, lambda item: problem.demands[item].product).values() for group in groups)
    timed = [(due, [item for own in items for item in own]) for due, items in zip(dues, by_product, strict=True)]
    draft = _draft(encoding, [*_jobs(encoding), *timed])
    for item, order in enumerate(problem.demands):
        is_out = order.name in problem.doubtful and problem.weights.left_out < inf
        draft.choices["left_out"][encoding.batching.demands["first_choice"][item]] = is_out
    return draft


def draft_as_planned(encoding: Encoding, schedule: Schedule) -> Draft:
    """Orders that drew on one batch are a group, in the sequence in which they began. New orders go by due date."""
    problem, runs = encoding.problem, grouped(schedule.runs, lambda run: run.batch)
    to_order = grouped(schedule.supplies, lambda part: part.order)
    to_batch = grouped(schedule.supplies, lambda part: part.to_batch)
    jobs, families = {task.job.name for task in problem.tasks}, encoding.batching.demands["family"].tolist()
    groups: dict[object, list[tuple[float, int]]] = {}
    own_batches = {}
    for item, order in enumerate(problem.demands):
        own_batches[item] = names = [part.batch for part in to_order.get(order.name, ()) if part.batch in runs]
        root = names[0] if names else None
        while root in to_batch and root not in jobs and to_batch[root][0].batch in runs:
            root = max(to_batch[root], key=lambda part: part.quantity).batch
        start = min(run.start for run in runs[names[0]]) if names else order.deadline - 2 * encoding.typical_hours
        groups.setdefault((root, families[item]) if root else item, []).append((start, item))
    timed = [(min(group)[0], [item for _, item in sorted(group)]) for group in groups.values()]
    draft = _draft(encoding, [*_jobs(encoding), *timed])
    slots = encoding.batching.demands["first_choice"].tolist()
    for before, item in pairwise(draft.items.tolist()):
        if draft.choices["joins"][slots[item]] and not {*own_batches[before]} & {*own_batches[item]}:
            draft.choices["joins"][slots[item]] = SHARES_SOURCES
    made = {task.product for task in problem.tasks}
    for item, order in enumerate(problem.demands):
        draft.choices["left_out"][slots[item]] = order.name in schedule.unplanned and problem.weights.left_out < inf
        is_new = own_batches[item] and jobs.isdisjoint(own_batches[item]) and order.product in made
        draft.choices["fresh"][slots[item]] = (
            OWN_FRESH if is_new and not problem.recipes[order.product].opening_stock else 0
        )
    return draft


def with_units_as_planned(encoding: Encoding, timed: Draft, schedule: Schedule) -> Draft:
    """A draft whose choices know their tasks, with each task on the unit that its order's batches had for that step."""
    runs, choices, keys = grouped(schedule.runs, lambda run: run.batch), timed.choices.copy(), encoding.modes.keys
    to_order = grouped(schedule.supplies, lambda part: part.order)
    to_batch = grouped(schedule.supplies, lambda part: part.to_batch)
    for order, demand in zip(encoding.problem.demands, encoding.batching.demands, strict=False):
        names = [part.batch for part in to_order.get(order.name, ())]
        for name in names:
            names += (part.batch for part in to_batch.get(name, ()) if part.batch not in names)
        earlier = grouped((run for name in names for run in runs.get(name, ())), lambda run: (run.product, run.step))
        for choice in choices[demand["first_choice"] : demand["end_choice"]]:
            if choice["used"] >= 0 and (own := earlier.get(keys[choice["used"]][:2])):
                was = own.pop(0)
                modes = (mode for mode in range(choice["first_mode"], choice["end_mode"]) if keys[mode][2] == was.unit)
                choice["mode"], choice["cleans"] = next(modes, choice["mode"]), was.cleaning
    return Draft(timed.items, choices, whole_jobs=True)


def _by_urgency(problem: Problem) -> list[int]:
    def urgency(item: int) -> tuple[float, ...]:
        order = problem.demands[item]
        return order.deadline, -problem.plant.late_costs(order)[0], problem.plant.product[order.product].rank or 0

    return sorted(range(len(problem.demands)), key=urgency)


def _share_of_batch(problem: Problem, product: str, quantity: float) -> float:
    """How much of the largest batch of its main ingredient, or else of itself, a quantity takes."""
    recipe = problem.recipes[product]
    if made := recipe.main_input:
        return quantity * made.amount / made.sizes[-1][1]
    return quantity / recipe.sizes[-1][1] if recipe.sizes else 0.0


def _jobs(encoding: Encoding) -> Iterator[tuple[float, list[int]]]:
    """Each given batch as a group of its own. Those under way come first, and then those that pins fix wholly.

    The others go by when their pins have them start, since no later item can go before their free steps on a unit.
    """
    earlier = grouped(encoding.earlier.runs if encoding.earlier else (), lambda run: run.batch)
    for item, tasks in enumerate(encoding.batching.jobs, len(encoding.problem.demands)):
        begins = float(encoding.batching.demands["pinned_start"][item])
        if begins == inf:
            begins = min((run.start for run in earlier.get(tasks[0].job.name, ())), default=-1e6)
        is_fixed = all(encoding.instance.tasks["fixed"][task.index] for task in tasks)
        yield -1e9 + item if tasks[0].content else begins - 1e6 * is_fixed, [item]


def _draft(encoding: Encoding, timed: Sequence[tuple[float, list[int]]]) -> Draft:
    demands, choices = encoding.batching.demands, encoding.new_plan().choices
    products, slots = demands["product"].tolist(), demands["first_choice"].tolist()
    groups = [group for _, group in sorted(timed, key=lambda entry: entry[0])]
    for group in groups:
        for before, item in pairwise(group):
            choices["joins"][slots[item]] = SHARES_BATCH if products[before] == products[item] else SHARES_SOURCES
    return Draft(np.array([item for group in groups for item in group], np.int32), choices, whole_jobs=True)
