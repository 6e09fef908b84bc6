"""Waiting on purpose: from the last item to the first, move each as late as it can go without making an order later."""

from core.solvers.clock import after_working, next_stop
from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.clock import latest_leave, latest_spell
from core.solvers.stages.kernel.layout import EPSILON, NEVER, NONE, Array, Desk, Shop
from core.solvers.stages.kernel.sharing import book_crew, crew_shortage

_MOST_RETRIES = 50


@inlined
def delay(shop: Shop, desk: Desk) -> float:
    """Fill in the late times of all runs, and give the lateness that they have. It uses up the front."""
    tasks, runs, terms, dial = shop.tasks, desk.runs, shop.terms[0], desk.dial[0]
    following = desk.front.last
    for unit in range(len(following)):
        following[unit] = NONE
    lateness = 0.0
    for position in range(dial.length - 1, -1, -1):
        first = desk.plan.items[position]
        end = tasks[first].leg_end if dial.whole_orders else tasks[first].chain_end
        _book(shop, desk, first, end, -1.0)
        _delay_item(shop, desk, first, end)
        _book(shop, desk, first, end, 1.0)
        for index in range(end - 1, first - 1, -1):
            if not tasks[index].fixed:
                following[runs[index].unit] = index
        if tasks[end - 1].is_last and tasks[end - 1].due < NEVER:
            late = runs[end - 1].late_end - tasks[end - 1].due
            lateness += max(late * terms.per_late, -late * terms.per_early)
    return lateness


@inlined
def _book(shop: Shop, desk: Desk, first: int, end: int, sign: float) -> None:
    """Give back an item's crew at its early times, or book it at its late ones."""
    if shop.needs.shape[1]:
        for index in range(first, end):
            task, run = shop.tasks[index], desk.runs[index]
            if task.crew != NONE and not task.fixed:
                start, finish = (run.start, run.end) if sign < 0 else (run.late_start, run.late_end)
                book_crew(desk.front.crews, desk.front.tally[0], shop.needs, task.crew, start, finish, sign)


@inlined
def _delay_item(shop: Shop, desk: Desk, first: int, end: int) -> None:
    """From the last task back; where the next would keep one waiting too long, go on again and start that earlier."""
    runs = desk.runs
    for index in range(first, end):
        runs[index].latest_start = NEVER
    index, retries = end - 1, 0
    while index >= first:
        latest_next = _delay_task(shop, desk, index, end)
        if index + 1 == end or runs[index + 1].late_start <= latest_next + 1e-5:
            index -= 1
        elif retries < _MOST_RETRIES:
            index, retries = index + 1, retries + 1
            runs[index].latest_start = latest_next
        else:
            for index in range(first, end):
                runs[index].late_start, runs[index].late_end = runs[index].start, runs[index].end
            return


@inlined
def _delay_task(shop: Shop, desk: Desk, index: int, item_end: int) -> float:
    """Set a task's late times, and give the latest start of its order's next step."""
    task, run, runs = shop.tasks[index], desk.runs[index], desk.runs
    option, unit = shop.options[run.option], shop.units[run.unit]
    leave = _latest_leave(shop, desk, index, item_end)
    if task.is_last:
        end = run.end if task.due == NEVER else task.due + desk.plan.choices[index].aim
    else:
        end = runs[index + 1].late_start - option.min_wait
    end = min(end, leave, run.latest_start + option.hours) if not option.may_pause else min(end, leave)
    if option.may_pause and run.latest_start < NEVER:
        end = min(end, after_working(shop.spans, unit, run.latest_start, option.hours))
    start = end - option.hours
    if end > run.end and (unit.has_stops or task.crew != NONE):
        start, end = _open_and_manned(
            shop.spans, unit, option, desk.front.crews, desk.front.tally[0], shop.needs, task.crew, end, run.end
        )
    stays = end <= run.end + EPSILON or task.pinned_start < NEVER
    run.late_start, run.late_end = (run.start, run.end) if stays else (start, end)
    latest_next = run.late_end + option.max_wait
    if shop.terms[0].blocking:
        latest_next = min(latest_next, leave, shop.spans[next_stop(shop.spans, unit, run.late_end)].start)
    return latest_next


@inlined
def _latest_leave(shop: Shop, desk: Desk, index: int, item_end: int) -> float:
    """By when a task must have left its unit, for the run that follows it there."""
    runs, run = desk.runs, desk.runs[index]
    if shop.tasks[index].fixed:
        return run.leaves
    following = desk.front.last[run.unit]
    for later in range(item_end - 1, index, -1):
        if runs[later].unit == run.unit and not shop.tasks[later].fixed:
            following = later
    start = NEVER if following == NONE else runs[following].late_start
    if run.next_fixed != NONE and runs[run.next_fixed].start < start:
        following, start = run.next_fixed, runs[run.next_fixed].start
    if following == NONE:
        return NEVER
    unit = shop.units[run.unit]
    changeover = shop.changeovers[unit.table + shop.tasks[index].row + shop.tasks[following].kind]
    return latest_leave(shop.spans, unit, changeover.time, start) if unit.has_stops else start - changeover.time


@kernel
def _open_and_manned(
    spans: Array,
    unit: Array,
    option: Array,
    crews: Array,
    tally: Array,
    needs: Array,
    crew: int,
    end: float,
    least_end: float,
) -> tuple[float, float]:
    """The last start and end at which the unit works and the crew is free, giving up below `least_end`."""
    start = end
    while end > least_end:
        start, end = latest_spell(spans, unit, option, end)
        if crew == NONE:
            break
        short_from, _ = crew_shortage(crews, tally.crew_rows, needs, crew, start, end)
        if short_from == NEVER:
            break
        end = short_from
    return start, end
