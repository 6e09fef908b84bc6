"""What runs on different units share: crews, tools and the warehouse.

A resource's bookings lie on a pile, the latest on top. Items are placed roughly in order of time, so a question about
one span reads only the top of the pile, and going back is a matter of taking bookings off.
"""

from core.solvers.clock import first_fit, next_stop
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.tolerances import EPSILON, SLACK


def book(instance: Instance, state: SearchState, pile: int, amount: float, start: float, end: float) -> None:
    tally, top = state.front.tally[0], state.front.piles[pile]
    if tally.bookings == len(state.overlapping):  # only a plan with absurdly many pauses gets here
        tally.fault += instance.terms[0].ban
        return
    booking = state.bookings[tally.bookings]
    booking.start, booking.end, booking.amount, booking.pile, booking.below = start, end, amount, pile, top
    booking.earliest = start if top == NONE else min(start, state.bookings[top].earliest)
    booking.latest = end if top == NONE else max(end, state.bookings[top].latest)
    state.front.piles[pile] = tally.bookings
    tally.bookings += 1


def take_off(state: SearchState, first: int, end: int) -> None:
    """Take a range of bookings off their piles."""
    for index in range(end - 1, first - 1, -1):
        state.front.piles[state.bookings[index].pile] = state.bookings[index].below


def book_crew(
    instance: Instance, state: SearchState, crew: int, unit: int, start: float, end: float, first_pile: int
) -> None:
    """Book a list of needs for the working hours of a span."""
    spans, stop = instance.spans, next_stop(instance.spans, instance.units[unit], start)
    while start < end - EPSILON:
        need = crew
        while instance.needs[need].resource != NONE and spans[stop].start > start:
            row = instance.needs[need]
            book(instance, state, first_pile + row.resource, row.amount, start, min(end, spans[stop].start))
            need += 1
        start, stop = spans[stop].end, stop + 1


def shortage(
    instance: Instance, state: SearchState, resource: int, amount: float, start: float, end: float
) -> tuple[float, float]:
    """When the first shortage within a span begins and when the last ends; (NEVER, -NEVER) if there is none."""
    first, start, end = start, start + SLACK, end - SLACK
    count = _gather(state, state.front.piles[resource], start, end, 0)
    count = _gather(state, state.front.piles[len(state.front.piles) // 2 + resource], start, end, count)
    level, begins, ends = _level_at(instance, resource, start), NEVER, -NEVER
    while start < end:
        used, until = amount, instance.levels[level + 1].time
        for found in range(count):
            booking = state.bookings[state.overlapping[found]]
            if booking.start > start:
                until = min(until, booking.start)
            elif booking.end > start:
                used, until = used + booking.amount, min(until, booking.end)
        if used > instance.levels[level].amount + EPSILON:
            begins, ends = min(begins, start if start > first + SLACK else first), until
        if until >= instance.levels[level + 1].time:
            level += 1
        start = until
    return begins, ends


def _gather(state: SearchState, index: int, start: float, end: float, count: int) -> int:
    """Add the bookings from `index` down that overlap a span to those already listed, and count them all."""
    while index != NONE:
        booking = state.bookings[index]
        if booking.latest <= start or booking.earliest >= end:
            break
        if booking.end > start and booking.start < end:
            state.overlapping[count] = index
            count += 1
        index = booking.below
    return count


def _level_at(instance: Instance, resource: int, time: float) -> int:
    low, high = instance.resources[resource].first + 0, instance.resources[resource].end - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if instance.levels[middle].time <= time:
            low = middle
        else:
            high = middle
    return low


def crew_shortage(
    instance: Instance, state: SearchState, crew: int, unit: int, start: float, end: float
) -> tuple[float, float]:
    """Like `shortage`, for a list of needs in the working hours of a span."""
    spans, stop = instance.spans, next_stop(instance.spans, instance.units[unit], start)
    begins, ends = NEVER, -NEVER
    while start < end - EPSILON:
        need = crew
        while instance.needs[need].resource != NONE:
            row = instance.needs[need]
            first, last = shortage(instance, state, row.resource, row.amount, start, min(end, spans[stop].start))
            begins, ends, need = min(begins, first), max(ends, last), need + 1
        start, stop = spans[stop].end, stop + 1
    return begins, ends


def first_manned(
    instance: Instance,
    state: SearchState,
    crew: int,
    unit: int,
    start: float,
    hours: float,
    may_pause: bool,
    least_spell: float,
) -> tuple[float, float, bool]:
    """The first start and end at which the unit works and the crew is free, and whether it ever is.

    It starts with at least `least_spell` hours to go until the unit's next stop.
    """
    clock = instance.units[unit]
    while True:
        start, end = first_fit(instance.spans, clock, start, hours, may_pause)
        if least_spell:
            stop = instance.spans[next_stop(instance.spans, clock, start)]
            if stop.start - start < least_spell - EPSILON:
                start = stop.end
                continue
        if crew == NONE:
            return start, end, True
        relieved = crew_shortage(instance, state, crew, unit, start, end)[1]
        if relieved == NEVER or relieved == -NEVER:
            return start, end, relieved < 0
        start = relieved


def takes(instance: Instance, needs: int, resource: int) -> bool:
    """Whether a list of needs, which may be NONE, has a resource."""
    while needs != NONE and instance.needs[needs].resource != NONE:
        if instance.needs[needs].resource == resource:
            return True
        needs += 1
    return False


def mount(
    instance: Instance, state: SearchState, tools: int, before: int, start: float, end: float, booking: bool
) -> float:
    """Until when the tools of a run are missing within a span; -NEVER if they are not. With `booking`, take them.

    A tool that the run `before` has too, unless that is NONE, stays on the unit from when it leaves. If it is missing
    then, no waiting helps.
    """
    theirs = (
        NONE if before == NONE or state.runs[before].mode == NONE else instance.modes[state.runs[before].mode].tools
    )
    relieved = -NEVER
    while instance.needs[tools].resource != NONE:
        row = instance.needs[tools]
        stays = takes(instance, theirs, row.resource)
        since = state.runs[before].leaves if stays else start
        until = shortage(instance, state, row.resource, row.amount, since, end)[1]
        relieved = max(relieved, NEVER if stays and until > -NEVER else until)
        if booking and since < end:
            book(instance, state, row.resource, row.amount, since, end)
        tools += 1
    return relieved


def warehouse_opens(dues: Array, stock: Array, capacity: float, task: Array, end: float) -> float:
    """The first end from `end` on with room until the order is due. Stock peaks only just before a due date."""
    slot = task.due_slot
    while slot >= 0 and dues[slot] > end + EPSILON:
        if stock[slot] + task.quantity > capacity + EPSILON:
            return dues[slot]
        slot -= 1
    return end


def store(dues: Array, stock: Array, task: Array, end: float) -> None:
    slot = task.due_slot
    while slot >= 0 and dues[slot] > end + EPSILON:
        stock[slot] += task.quantity
        slot -= 1
