"""Kernels that say when a run can be: calendars, changeovers and crews."""

from core.plant.calendar import WEEK
from core.solvers.compiled import inlined, kernel
from core.solvers.tanks.kernel.records import CLEANINGS, NEVER, NONE, SLIVER, STOPS, Board, Shop, Span, Track, Way


@inlined
def next_span(track: Track, spans: list[Span], moment: float) -> tuple[float, float]:
    """The first span of a track that ends after a moment."""
    low, high = track.first, track.beyond
    if low == high:
        return NEVER, NEVER
    moment += SLIVER
    weeks = int((moment - track.settled) / WEEK) * WEEK if moment > track.settled else 0.0
    while low < high:
        middle = (low + high) // 2
        if spans[middle].end + weeks > moment:
            high = middle
        else:
            low = middle + 1
    if low == track.beyond:
        return NEVER, NEVER
    return spans[low].start + weeks, spans[low].end + weeks


@kernel
def after_working(stops: Track, spans: list[Span], moment: float, hours: float) -> float:
    while moment < NEVER:
        closes, opens = next_span(stops, spans, moment)
        if moment + hours <= closes + SLIVER or hours <= 0:
            return moment + hours
        hours -= closes - moment if closes > moment else 0.0
        moment = opens
    return NEVER


@kernel
def working_hours(stops: Track, spans: list[Span], start: float, end: float) -> float:
    hours = 0.0
    while start < end:
        closes, opens = next_span(stops, spans, start)
        hours += max(0.0, min(closes, end) - start)
        start = opens
    return hours


@inlined
def fit_run(tracks: list[Track], spans: list[Span], way: Way, start: float, hours: float) -> tuple[float, float]:
    """The first start and end from `start` on that a unit's calendar allows."""
    stops = tracks[3 * way.unit + STOPS]
    gives_up = min(NEVER, max(start, stops.settled) + 2 * WEEK)
    while start < gives_up:
        closes, opens = next_span(stops, spans, start)
        if start + hours <= closes + SLIVER:
            return start, start + hours
        if way.may_pause and closes > start + 0.01:
            end = after_working(stops, spans, start, hours)
            cleaning, opens = next_span(tracks[3 * way.unit + CLEANINGS], spans, start)
            if end <= cleaning + SLIVER:
                return start, end
        start = opens
    return NEVER, NEVER


@inlined
def fit_stay(tracks: list[Track], spans: list[Span], way: Way, start: float, hours: float, until: float) -> float:
    """The first moment from `start` on at which a vessel can take a batch for some hours, and at least until then."""
    stops = tracks[3 * way.unit + STOPS]
    barriers = tracks[3 * way.unit + (CLEANINGS if way.may_pause else STOPS)]
    gives_up = min(NEVER, max(start, until, stops.settled) + 2 * WEEK)
    while start < gives_up:
        closes, opens = next_span(stops, spans, start)
        if closes > start + 0.01:
            closes, opens = next_span(barriers, spans, start)
            if max(start + hours, until) <= closes + SLIVER:
                return start
        start = opens
    return NEVER


@inlined
def change_over(shop: Shop, board: Board, unit: int, product: int) -> tuple[float, float, float, float, bool]:
    """(When the unit is free, when it is ready for a product, when it is next cleaned, the cost, whether banned).

    The cost and the ban hold only for a start before that cleaning.
    """
    last = board.last_on[unit]
    if last == NONE:
        free, before = shop.machines[unit].available_from, shop.machines[unit].last_product
    else:
        free, before = board.slots[last].end, board.slots[last].product
    if before == NONE or free >= NEVER:
        return free, free, NEVER, 0.0, False
    change = shop.changes[(unit * len(shop.recipes) + before) * len(shop.recipes) + product]
    if change.hours == 0 and change.cost == 0 and not change.banned:
        return free, free, NEVER, 0.0, False
    _, cleaned = next_span(shop.tracks[3 * unit + CLEANINGS], shop.spans, free + 0.002)
    ready = after_working(shop.tracks[3 * unit + STOPS], shop.spans, free, change.hours)
    if cleaned < ready or (change.banned and cleaned < NEVER):
        ready = cleaned
    return free, ready, cleaned, change.cost, change.banned


@kernel
def crew_free_from(shop: Shop, board: Board, product: int, start: float, end: float) -> float:
    """`start` if there are people enough for the whole run; otherwise the next moment worth trying."""
    for resource in range(len(shop.first_level) - 1):
        need = shop.needs[resource * len(shop.recipes) + product]
        level, moment = shop.first_level[resource], start
        while need > 0 and moment < end - SLIVER:
            while shop.levels[level].until <= moment + SLIVER:
                level += 1
            used, rises, falls = _crew_at(shop, board, resource, moment)
            if used + need > shop.levels[level].present + SLIVER:
                return min(falls, shop.levels[level].until)
            moment = min(rises, shop.levels[level].until)
    return start


@kernel
def _crew_at(shop: Shop, board: Board, resource: int, moment: float) -> tuple[float, float, float]:
    """How many are at work, when the next run starts, and when the first of those under way ends."""
    used, rises, falls = 0.0, NEVER, NEVER
    for unit in range(len(shop.machines)):
        run = NONE if shop.machines[unit].is_vessel else board.last_on[unit]
        while run != NONE and board.slots[run].end > moment + SLIVER:
            slot = board.slots[run]
            need = shop.needs[resource * len(shop.recipes) + slot.product] if slot.takes_crew else 0.0
            if need > 0 and slot.start > moment + SLIVER:
                rises = min(rises, slot.start)
            elif need > 0:
                used, falls = used + need, min(falls, slot.end)
            run = slot.follows
    return used, rises, falls
