"""Placing one item behind what is already on the units, as early as every rule allows.

A rule that waiting cannot mend adds to the plan's *fault*, which the search then drives to zero.
"""

from core.solvers.clock import after_working, before_working, first_fit, next_cleaning, next_stop
from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.clock import latest_leave, link
from core.solvers.stages.kernel.layout import EPSILON, NEVER, NONE, Array, Desk, Shop
from core.solvers.stages.kernel.plain import place_plain
from core.solvers.stages.kernel.sharing import book_crew, crew_shortage, store, warehouse_opens

# Tied steps whose units are never open one after the other would be pushed on for ever.
_MOST_RETRIES = 200


@inlined
def item_end(shop: Shop, desk: Desk, item: int) -> int:
    return shop.tasks[item].leg_end if desk.dial[0].whole_orders else shop.tasks[item].chain_end


@inlined
def place_item(shop: Shop, desk: Desk, first: int) -> None:
    end = item_end(shop, desk, first)
    if shop.tasks[first].plain:
        place_plain(shop, desk, first, end)
    else:
        _place_by_trial(shop, desk, first, end)
    for index in range(first, end):
        _settle(shop, desk, index)


@kernel
def _place_by_trial(shop: Shop, desk: Desk, first: int, end: int) -> None:
    """Place each task in turn; where one would wait too long for the next, go back and let it end later."""
    tasks, runs, terms = shop.tasks, desk.runs, shop.terms[0]
    for index in range(first, end):
        runs[index].least_end = -NEVER
    index, retries = first, 0
    while index < end:
        _place(shop, desk, index)
        if terms.untied and terms.warehouse == NEVER:
            index += 1
            continue
        behind, least_end = _objection(shop, desk, first, index)
        if behind != NONE and not tasks[behind].fixed and retries < _MOST_RETRIES:
            for undone in range(index, behind - 1, -1):
                if not tasks[undone].fixed:
                    desk.front.last[runs[undone].unit] = runs[undone].displaced
            runs[behind].least_end = least_end
            index, retries = behind, retries + 1
            continue
        if behind != NONE:
            runs[index].fault += least_end - runs[behind].end
        if terms.blocking and index > first and not tasks[index - 1].fixed:
            runs[index - 1].leaves = runs[index].start
            if runs[index].before == index - 1:  # the order is still inside, so the unit cannot be changed over
                runs[index].fault += runs[index].changeover
        index += 1
    _commit(shop, desk, first, end)


@inlined
def _commit(shop: Shop, desk: Desk, first: int, end: int) -> None:
    """Once an item's times are final: a missed pin is a fault, and its crews are taken."""
    for index in range(first, end):
        task, run = shop.tasks[index], desk.runs[index]
        if run.start > task.pinned_start + 1e-4:
            run.fault += run.start - task.pinned_start
        if task.crew != NONE and not task.fixed:
            book_crew(desk.front.crews, desk.front.tally[0], shop.needs, task.crew, run.start, run.end, 1.0)


@inlined
def _place(shop: Shop, desk: Desk, index: int) -> None:
    """Put a task on its chosen unit or, if it has none, on the one that serves it best."""
    task, runs, run, dial = shop.tasks[index], desk.runs, desk.runs[index], desk.dial[0]
    ready = task.ready
    if not task.is_first:
        ready = max(ready, runs[index - 1].end + shop.options[runs[index - 1].option].min_wait)
    if task.fixed:
        run.fault = ready - run.start if ready > run.start + 1e-4 else 0.0
        return
    chosen = desk.plan.choices[index].option
    low, high = (task.first_option, task.end_option) if chosen == NONE else (chosen, chosen + 1)
    least = NEVER
    for option in range(low, high):
        start, end, before, changeover, cost, fault = _fit(shop, desk, index, option, ready)
        work = changeover + shop.options[option].hours
        burden = end + dial.thrift * work + dial.hours_per_cost * cost + 1e4 * fault
        if burden < least:
            least = burden
            run.start, run.end, run.option, run.before = start, end, option, before
            run.changeover, run.cost, run.fault = changeover, cost, fault
    unit = shop.options[run.option].unit
    run.unit, run.leaves = unit, run.end
    run.displaced, run.next_fixed = desk.front.last[unit], runs[run.before].next_fixed
    desk.front.last[unit] = index


@inlined
def _fit(
    shop: Shop, desk: Desk, index: int, option_index: int, ready: float
) -> tuple[float, float, int, float, float, float]:
    """The start, end, task before, changeover, cost and fault in the first gap between fixed runs that is enough."""
    tasks, runs, option, ban = shop.tasks, desk.runs, shop.options[option_index], shop.terms[0].ban
    task, unit = tasks[index], shop.units[option.unit]
    least_end = runs[index].least_end
    if least_end > ready:
        pauses = option.may_pause and unit.has_stops
        ready = max(
            ready, before_working(shop.spans, unit, least_end, option.hours) if pauses else least_end - option.hours
        )
    before = desk.front.last[option.unit]
    while True:
        changeover, free = shop.changeovers[unit.table + tasks[before].row + task.kind], runs[before].leaves
        changed, cleaned, fault = free + changeover.time, NEVER, 0.0
        if unit.has_stops:
            changed, cleaned = _changed_over(
                shop.spans, unit, free, changeover.time, desk.plan.choices[index].after_cleaning
            )
        if changed == NEVER:
            changed, fault = free, ban
        start = max(ready, changed)
        end = start + option.hours
        if unit.has_stops or task.crew != NONE:
            start, end, manned = _open_and_manned(
                shop.spans, unit, option, desk.front.crews, desk.front.tally[0], shop.needs, task.crew, start, least_end
            )
            fault += 0.0 if manned else ban
        is_cleaned = cleaned <= start + EPSILON
        hours = 0.0 if is_cleaned or fault else changeover.time
        cost = option.cost + (0.0 if is_cleaned else changeover.cost)
        fixed = runs[before].next_fixed
        if fixed == NONE:
            return start, end, before, hours, cost, fault
        if not fault and end <= runs[fixed].start + EPSILON:
            onward = shop.changeovers[unit.table + task.row + tasks[fixed].kind]
            new_cost, new_fault = link(shop.spans, unit, onward, end, runs[fixed].start, ban)
            if not new_fault:
                direct = shop.changeovers[unit.table + tasks[before].row + tasks[fixed].kind]
                old_cost, old_fault = link(shop.spans, unit, direct, free, runs[fixed].start, ban)
                return start, end, before, hours, cost + new_cost - old_cost, -old_fault
        before = fixed


@kernel
def _changed_over(spans: Array, unit: Array, free: float, hours: float, after_cleaning: bool) -> tuple[float, float]:
    """When the unit is ready for the next product, and when it has next been cleaned."""
    cleaned = spans[next_cleaning(spans, unit, free)].end
    if after_cleaning and cleaned < NEVER:
        return cleaned, cleaned
    return min(after_working(spans, unit, free, hours), cleaned), cleaned


@kernel
def _open_and_manned(
    spans: Array,
    unit: Array,
    option: Array,
    crews: Array,
    tally: Array,
    needs: Array,
    crew: int,
    start: float,
    least_end: float,
) -> tuple[float, float, bool]:
    """The first start and end at which the unit works and the crew is free, and whether it ever is."""
    while True:
        start, end = first_fit(spans, unit, start, option.hours, option.may_pause)
        if end < least_end - EPSILON:  # a run that pauses cannot end within a stop, so it ends just after it
            start += 0.011
            continue
        if crew == NONE:
            return start, end, True
        _, relieved = crew_shortage(crews, tally.crew_rows, needs, crew, start, end)
        if relieved == NEVER or relieved == -NEVER:
            return start, end, relieved < 0
        start = relieved


@inlined
def _objection(shop: Shop, desk: Desk, first: int, index: int) -> tuple[int, float]:
    """Which task has to end later, and when, for the one just placed to stand; NONE if all is well."""
    task, run, terms = shop.tasks[index], desk.runs[index], shop.terms[0]
    if index > first:
        previous = desk.runs[index - 1]
        option = shop.options[previous.option]
        if run.start - option.max_wait > previous.end + 1e-5:
            return index - 1, run.start - option.max_wait
        if terms.blocking and not shop.tasks[index - 1].fixed:
            limit = _must_leave(shop, desk, index - 1)
            if run.start > limit + 1e-4:
                return index - 1, max(run.start - option.min_wait, limit + 1e-3)
    if task.is_last and terms.warehouse < NEVER:
        opens = warehouse_opens(shop.dues, desk.front.stock, terms.warehouse, task, run.end)
        if opens > run.end:
            return index, opens
    return NONE, 0.0


@inlined
def _must_leave(shop: Shop, desk: Desk, index: int) -> float:
    """Until when an order can wait inside its unit: up to the next stop or fixed run."""
    run = desk.runs[index]
    unit = shop.units[run.unit]
    limit = shop.spans[next_stop(shop.spans, unit, run.end)].start
    if run.next_fixed != NONE:
        onward = shop.changeovers[unit.table + shop.tasks[index].row + shop.tasks[run.next_fixed].kind]
        limit = min(limit, latest_leave(shop.spans, unit, onward.time, desk.runs[run.next_fixed].start))
    return limit


@inlined
def _settle(shop: Shop, desk: Desk, index: int) -> None:
    """Count a placed task in the tally and the warehouse."""
    task, run, terms, tally = shop.tasks[index], desk.runs[index], shop.terms[0], desk.front.tally[0]
    tally.makespan = max(tally.makespan, run.end + max(task.tail, shop.units[run.unit].final_cleaning))
    tally.fault += run.fault
    if not task.fixed:
        tally.cost += run.cost
        tally.work += run.changeover + shop.options[run.option].hours
        tally.finishes += run.leaves - desk.runs[run.displaced].leaves
        if terms.min_campaign:
            short, run.campaign = campaign_shortfall(
                shop.tasks, desk.runs, terms.min_campaign, run.displaced, run.before, index
            )
            tally.fault += short
    if task.is_last:
        late = max(0.0, run.end - task.due)
        tally.lateness += late
        if terms.hard_due_dates and late > 1e-4:
            tally.fault += late
        if terms.warehouse < NEVER:
            store(shop.dues, desk.front.stock, task, run.end)


@inlined
def campaign_shortfall(
    tasks: Array, runs: Array, least: float, last: int, before: int, index: int
) -> tuple[float, float]:
    """Walk from a unit's last task over the fixed runs up to `before`, and on to `index`, which may be NONE.

    Gives the hours by which the campaigns that end on the way are too short, and the length of the one left open.
    """
    short, hours = 0.0, runs[last].campaign
    while last != index:
        following = index if last == before or runs[last].next_fixed == NONE else runs[last].next_fixed
        if following == NONE or tasks[following].family != tasks[last].family:
            short += least - hours if least - hours > 1e-4 else 0.0
            hours = 0.0
        if following != NONE:
            hours += runs[following].end - runs[following].start
        last = following
    return short, hours
