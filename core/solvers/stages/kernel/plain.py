"""A short cut for placing an item that meets no stop, crew or pin, and no unit twice.

Nothing then stands in the way of delaying a step, so one pass forward and one back replace the trial and error of
`placing`, at a fraction of its cost.
"""

from core.solvers.compiled import inlined
from core.solvers.stages.kernel.layout import NEVER, NONE, Desk, Shop


@inlined
def place_plain(shop: Shop, desk: Desk, first: int, end: int) -> None:
    tasks, runs, options, last, terms = shop.tasks, desk.runs, shop.options, desk.front.last, shop.terms[0]
    ready = tasks[first].ready
    if not tasks[first].is_first:
        ready = max(ready, runs[first - 1].end + options[runs[first - 1].option].min_wait)
    for index in range(first, end):
        run, option = runs[index], desk.plan.choices[index].option
        if option == NONE:
            option = _best_option(shop, desk, index, ready)
        unit = options[option].unit
        before = last[unit]
        changeover = shop.changeovers[options[option].table + tasks[before].row + tasks[index].kind]
        banned = changeover.time == NEVER
        run.changeover, run.fault = (0.0, terms.ban) if banned else (changeover.time, 0.0)
        run.start = max(ready, runs[before].leaves + run.changeover)
        run.end = run.leaves = run.start + options[option].hours
        run.option, run.unit, run.cost = option, unit, options[option].cost + changeover.cost
        run.before = run.displaced = before
        last[unit] = index
        ready = run.end + options[option].min_wait
    if not terms.untied:
        for index in range(end - 2, first - 1, -1):
            run, onward = runs[index], runs[index + 1].start
            run.end = max(run.end, onward - options[run.option].max_wait)
            run.start, run.leaves = run.end - options[run.option].hours, onward if terms.blocking else run.end


@inlined
def _best_option(shop: Shop, desk: Desk, index: int, ready: float) -> int:
    task, terms, thrift = shop.tasks[index], shop.terms[0], desk.dial[0].thrift
    best, least = task.first_option, NEVER
    for number in range(task.first_option, task.end_option):
        option = shop.options[number]
        before = desk.front.last[option.unit]
        changeover = shop.changeovers[option.table + shop.tasks[before].row + task.kind]
        end = max(ready, desk.runs[before].leaves + changeover.time) + option.hours
        burden = end + thrift * (changeover.time + option.hours + terms.per_cost * (option.cost + changeover.cost))
        if burden < least:
            best, least = number, burden
    return best
