"""A short cut for placing an item that meets no stop, crew or pin, and no unit twice.

Nothing then stands in the way of delaying a step, so one pass forward and one back replace the trial and error of
`placing`, at a fraction of its cost.
"""

from core.solvers.compiled import inlined
from core.solvers.stages.kernel.layout import EPSILON, NEVER, NONE, Desk, Shop


@inlined
def place_plain(shop: Shop, desk: Desk, first: int, end: int) -> None:
    tasks, runs, options, terms = shop.tasks, desk.runs, shop.options, shop.terms[0]
    ready = tasks[first].ready
    if not tasks[first].is_first:
        ready = max(ready, runs[first - 1].end + options[runs[first - 1].option].min_wait)
    for index in range(first, end):
        option = desk.plan.choices[index].option
        runs[index].ready = ready
        _put_on(shop, desk, index, _soonest_option(shop, desk, index) if option == NONE else option)
        ready = runs[index].end + options[runs[index].option].min_wait
    if terms.untied:
        return
    for index in range(end - 2, first - 1, -1):
        run, onward = runs[index], runs[index + 1].start
        if desk.plan.choices[index].option == NONE and tasks[index].chain_end > index + 1:
            desk.front.last[run.unit] = run.before
            _put_on(shop, desk, index, _snuggest_option(shop, desk, index, onward))
        run.end = max(run.end, onward - options[run.option].max_wait)
        run.start, run.leaves = run.end - options[run.option].hours, onward if terms.blocking else run.end


@inlined
def _put_on(shop: Shop, desk: Desk, index: int, number: int) -> None:
    run, option = desk.runs[index], shop.options[number]
    before = desk.front.last[option.unit]
    changeover = shop.changeovers[option.table + shop.tasks[before].row + shop.tasks[index].kind]
    run.changeover, run.fault = (0.0, shop.terms[0].ban) if changeover.time == NEVER else (changeover.time, 0.0)
    run.start = max(run.ready, desk.runs[before].leaves + run.changeover)
    run.end = run.leaves = run.start + option.hours
    run.option, run.unit, run.cost = number, option.unit, option.cost + changeover.cost
    run.before = run.displaced = before
    desk.front.last[option.unit] = index


@inlined
def _outlook(shop: Shop, desk: Desk, index: int, number: int) -> tuple[float, float, float]:
    """On one option: since when the unit is free, when the task would end, and what it would use up."""
    option = shop.options[number]
    before = desk.front.last[option.unit]
    changeover = shop.changeovers[option.table + shop.tasks[before].row + shop.tasks[index].kind]
    free = desk.runs[before].leaves
    outlay = desk.dial[0].thrift * (changeover.time + option.hours) + desk.dial[0].hours_per_cost * (
        option.cost + changeover.cost
    )
    return free, max(desk.runs[index].ready, free + changeover.time) + option.hours, outlay


@inlined
def _soonest_option(shop: Shop, desk: Desk, index: int) -> int:
    best, least = shop.tasks[index].first_option, NEVER
    for number in range(shop.tasks[index].first_option, shop.tasks[index].end_option):
        _, end, outlay = _outlook(shop, desk, index, number)
        if end + outlay < least:
            best, least = number, end + outlay
    return best


@inlined
def _snuggest_option(shop: Shop, desk: Desk, index: int, onward: float) -> int:
    """Of the units that do not hold up the next step, the one that came free last; the others stay for later orders."""
    best, least = desk.runs[index].option, NEVER
    for number in range(shop.tasks[index].first_option, shop.tasks[index].end_option):
        free, end, outlay = _outlook(shop, desk, index, number)
        if end + shop.options[number].min_wait <= onward + EPSILON and outlay - free < least:
            best, least = number, outlay - free
    return best
