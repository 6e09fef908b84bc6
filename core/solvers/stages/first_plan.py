"""A first plan from a few rules of thumb, timed in plain Python so that it never waits for the compiler."""

from collections.abc import Iterator
from math import inf

from core.solvers.search import Search, obstacles
from core.solvers.stages.around_pins import drafts_around_pins
from core.solvers.stages.blocks import draft_in_blocks
from core.solvers.stages.drafts import Draft, draft_of_orders, draft_of_schedule
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.interpreter import Interpreter

# Once there is a valid plan, no more tasks than this are timed in all.
_MOST_TASKS = 5000


def first_plan(search: Search, encoding: Encoding) -> Draft:
    """Offer each rule's plan, and give the best draft, or the nearest to valid."""
    interpreter = Interpreter(encoding)
    best, least = None, (inf, inf)
    for tried, draft in enumerate(_drafts(search, encoding), 1):
        fault, objective, schedule = interpreter.time(draft)
        if best is None or (fault, objective) < least:
            best, least = draft, (fault, objective)
            if not (review := search.offer(schedule)).valid:
                search.explain_failure(obstacles(review))
        if search.finished or tried * len(encoding.tasks) > _MOST_TASKS * (1 if search.best else 10):
            break
    assert best is not None
    return best


def _drafts(search: Search, encoding: Encoding) -> Iterator[Draft]:
    if search.start_from is not None:
        yield draft_of_schedule(encoding, search.start_from, whole_orders=False)
    yield from drafts_around_pins(encoding)
    block = max(encoding.plant.settings.min_campaign, 2 * encoding.typical_hours)
    for hours in (0, 2 * block, block, 4 * block, 1.5 * block, 3 * block, 8 * block):
        yield draft_in_blocks(encoding, hours)
    products = encoding.plant.product
    firsts = (task for task in encoding.tasks if task.is_first)
    yield draft_of_orders(
        encoding, (task.index for task in sorted(firsts, key=lambda task: products[task.product].rank or 0))
    )
