"""Process plants built round a plan that is known to be valid, with little room to spare."""

from dataclasses import replace

from core.rules import check
from core.solvers.engine.batch_drafts import draft_by_due_date
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.problem.process import problem_of
from tests.core.solvers.process.random_plants import Dice, random_process_plant


def planted(seed):
    """The review of a plan in a random sequence, whose completions become the hard due dates; None if it is not valid.

    A solver is not told the sequence, and the orders are listed in another.
    """
    shop, dice = random_process_plant(seed), Dice(seed, 0)
    shuffled = replace(shop, orders=tuple(replace(order, due=order.release + dice.hours(40)) for order in shop.orders))
    encoding = Encoding(problem_of(shuffled))
    schedule = Interpreter(encoding).mend(draft_by_due_date(encoding, 10)).schedule
    done = check(shop, schedule).timeline.completions
    orders = tuple(replace(order, due=max(order.release, done.get(order.name, 0)) + 0.25) for order in shop.orders)
    review = check(replace(shop, orders=orders, settings=replace(shop.settings, due_dates="hard")), schedule)
    return review if review.valid else None
