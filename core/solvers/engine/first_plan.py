"""A first plan from a few rules of thumb, timed in plain Python so that it never waits for the compiler."""

from collections.abc import Iterator
from math import inf

from core.solvers.engine.batch_drafts import draft_as_planned, draft_by_due_date
from core.solvers.engine.drafts import Draft, Found, draft_of_jobs, draft_of_schedule
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.job_drafts import draft_in_blocks, draft_in_rotation, drafts_around_pins
from core.solvers.engine.queue_drafts import drafts_by_packer
from core.solvers.engine.team_drafts import drafts_of_teams
from core.solvers.search import Search

# Once there is a valid plan, no more tasks than this are timed in all.
_MOST_TASKS = 5000
_MOST_FORMED = 300


def first_plan(search: Search, encoding: Encoding) -> Draft:
    """Offer each rule's plan, and give the best draft, or the nearest to valid."""
    interpreter = Interpreter(encoding)
    batching, best = bool(encoding.problem.recipes), None
    most_tasks = _MOST_FORMED if batching else _MOST_TASKS
    plans = _of_groups(interpreter, encoding) if batching else map(interpreter.time, _drafts(search, encoding))
    for tried, found in enumerate(plans, 1):
        if best is None or found < best:
            best = found
            search.offer(found.schedule)
        if search.finished or tried * encoding.task_count > most_tasks * (1 if search.best else 10):
            break
    assert best is not None
    return best.draft


def _of_groups(interpreter: Interpreter, encoding: Encoding) -> Iterator[Found]:
    if encoding.problem.teams:
        may_leave_out = encoding.problem.weights.left_out < inf  # no other remedy is worth its time
        yield from map(interpreter.mend if may_leave_out else interpreter.time, drafts_of_teams(encoding))
        return
    if encoding.earlier is not None:
        yield interpreter.mend(draft_as_planned(encoding, encoding.earlier))
    if encoding.problem.is_make_and_pack:
        for draft in drafts_by_packer(encoding):
            yield interpreter.mend(interpreter.dispatch(draft))
            yield interpreter.mend(draft)
    else:
        for reach in (12 * encoding.typical_hours, 48 * encoding.typical_hours, -1.0, inf):
            yield interpreter.mend(draft_by_due_date(encoding, reach))


def _drafts(search: Search, encoding: Encoding) -> Iterator[Draft]:
    if search.start_from is not None:
        yield draft_of_schedule(encoding, search.start_from, whole_jobs=False)
    yield from drafts_around_pins(encoding)
    if rotation := draft_in_rotation(encoding):
        yield rotation
    block = max(encoding.plant.settings.min_campaign, 2 * encoding.typical_hours)
    for hours in (0, 2 * block, block, 4 * block, 1.5 * block, 3 * block, 8 * block):
        yield draft_in_blocks(encoding, hours)
    products = encoding.plant.product
    firsts = (task for task in encoding.tasks if task.is_first)
    yield draft_of_jobs(
        encoding, (task.index for task in sorted(firsts, key=lambda task: products[task.product].rank or 0))
    )
