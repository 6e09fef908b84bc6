"""What lies between two runs on a unit: the changeover, a cleaning, and the crew and tools that they take."""

from core.solvers.clock import before_working, next_cleaning
from core.solvers.engine.kernel.campaigns import idle_in_campaign
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.resources import book_crew, first_manned, mount
from core.solvers.tolerances import EPSILON, SLACK


def changeover_terms(
    instance: Instance, rule_index: int, unit: int, cleaned: bool, cleaning: bool
) -> tuple[float, float, bool, bool]:
    """A changeover's hours and cost, whether it is banned, and whether it leaves the unit clean.

    `cleaned`: downtime that cleans lies between the runs. `cleaning`: the plan makes the changeover a cleaning.
    """
    rule = instance.changeover_rules[rule_index]
    hours, cost = (rule.cleaned_time, rule.cleaned_cost) if cleaned else (rule.time, rule.cost)
    if cleaning:
        hours = max(hours, instance.units[unit].cleaning_time)
    banned = not cleaning and (rule.cleaned_banned if cleaned else rule.banned)
    return hours, cost + hours * instance.terms[0].per_changeover_hour, banned, cleaned or cleaning or rule.cleans


def can_clean(instance: Instance, state: SearchState, before: int) -> bool:
    """A unit that has made nothing yet has no changeover, and so no cleaning."""
    previous = state.runs[before]
    return instance.units[previous.unit].cleaning_time < NEVER and instance.tasks[before].family != NONE


def may_begin(instance: Instance, index: int, free: float, start: float, pinned: bool) -> float:
    """The earliest start of a changeover. The floor has made it for a run that began, or is pinned to begin, by now."""
    now = instance.terms[0].now
    return (
        free
        if start < now + (2 * SLACK if pinned else -3 * SLACK)
        else max(free, now - instance.tasks[index].head_start)
    )


def falls_due(instance: Instance, state: SearchState, before: int, index: int) -> bool:
    """Whether a unit has run too much to take a task without a cleaning. Its hours count only once that is timed."""
    previous = state.runs[before]
    unit = instance.units[previous.unit]
    return previous.dirty_runs >= unit.clean_after or _exceeds(unit, previous, instance.tasks[index].quantity)


def _exceeds(unit: Array, previous: Array, quantity: float) -> bool:
    return previous.dirty_quantity > 0 and previous.dirty_quantity + quantity > unit.clean_after_quantity + SLACK


def get_dirty(instance: Instance, state: SearchState, before: int, index: int, cleans: bool) -> None:
    previous, run = state.runs[before], state.runs[index]
    run.dirty_since = run.start if cleans else min(run.start, previous.dirty_since)
    run.dirty_runs = 1 if cleans else previous.dirty_runs + 1
    run.dirty_quantity = instance.tasks[index].quantity + (0.0 if cleans else previous.dirty_quantity)


def change_to_fixed(
    instance: Instance, state: SearchState, before: int, fixed: int, booking: bool
) -> tuple[float, float]:
    """Fit the changeover in before a fixed run, note it on that run, and give its cost and its fault."""
    previous, run, kept, ban = state.runs[before], state.runs[fixed], instance.kept[fixed], instance.terms[0].ban
    mode, unit = instance.modes[run.mode], instance.units[run.unit]
    overlap = previous.leaves - run.start
    if instance.tasks[fixed].was_there:
        get_dirty(instance, state, before, fixed, False)
        return 0.0, ban if overlap > 2 * SLACK else 0.0
    cleaned = instance.spans[next_cleaning(instance.spans, unit, previous.leaves)].start < run.start - 2.5 * SLACK
    rule = previous.row + mode.kind
    _, _, banned, cleans = changeover_terms(instance, rule, run.unit, cleaned, False)
    overdue = previous.dirty_runs + kept.runs_ahead > unit.clean_after or _exceeds(unit, previous, kept.quantity_ahead)
    overdue = overdue or kept.clean_by - previous.dirty_since > unit.clean_every + 2 * SLACK
    wanted = banned or (overdue and not cleans) or (kept.cleaning and kept.before == before)
    run.cleaning = wanted and can_clean(instance, state, before)
    while True:
        run.changeover, cost, banned, cleans = changeover_terms(instance, rule, run.unit, cleaned, run.cleaning)
        short, is_kept = _fit_changeover(instance, state, before, fixed)
        if short <= SLACK or not run.cleaning:
            break
        run.cleaning = False
    get_dirty(instance, state, before, fixed, cleans)
    short = max(short, overlap - SLACK)
    fault = min(short, ban) if short > SLACK else 0.0
    banned = banned or (not cleans and falls_due(instance, state, before, fixed))
    if banned or run.leaves - run.dirty_since > unit.clean_every + 2 * SLACK:
        fault += ban
    if (
        mode.tools != NONE
        and mount(instance, state, mode.tools, before, run.changeover_start, kept.mounted, booking) > 0
    ):
        fault += ban
    if booking and mode.changeover_crew != NONE and not is_kept:
        book_crew(instance, state, mode.changeover_crew, run.unit, run.changeover_start, run.changeover_end, 0)
    return cost, fault


def _fit_changeover(instance: Instance, state: SearchState, before: int, fixed: int) -> tuple[float, bool]:
    """By how much the changeover before a fixed run ends too late, and whether its crew is the one set aside."""
    run, kept, terms = state.runs[fixed], instance.kept[fixed], instance.terms[0]
    begins = may_begin(instance, fixed, state.runs[before].leaves, run.start, True)
    if not run.changeover:
        run.changeover_start = run.changeover_end = run.start
        return 0.0, True
    if kept.hours >= run.changeover - EPSILON and kept.start >= begins - SLACK:
        run.changeover_start, run.changeover_end = kept.start, kept.end
        return 0.0, True
    crew, hours = instance.modes[run.mode].changeover_crew, max(run.changeover - SLACK, SLACK)
    first = begins
    if instance.modes[run.mode].tools != NONE:  # they are taken from the start of the changeover, so try it late
        first = max(begins, before_working(instance.spans, instance.units[run.unit], run.start, run.changeover))
    while True:
        start, end, manned = first_manned(instance, state, crew, run.unit, first, hours, terms.changeovers_pause, 0.0)
        if end <= run.start + SLACK or first == begins:
            break
        first = max(begins, first - run.changeover)
    run.changeover_start, run.changeover_end = start, end
    return end - run.start if manned else terms.ban, False


def pass_fixed(instance: Instance, state: SearchState, last: int, until: int) -> tuple[float, float, float]:
    """Make the changeovers from a unit's last run over the fixed runs up to `until`, or to the end if that is NONE.

    Gives their hours, their cost and their fault.
    """
    hours = cost = fault = 0.0
    while last != until and state.runs[last].next_fixed != NONE:
        fixed = state.runs[last].next_fixed + 0
        own_cost, own_fault = change_to_fixed(instance, state, last, fixed, True)
        if state.params[0].one_group:
            own_fault += idle_in_campaign(instance, state, last, fixed)
        hours, cost, fault, last = hours + state.runs[fixed].changeover, cost + own_cost, fault + own_fault, fixed
    return hours, cost, fault
