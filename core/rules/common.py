"""The rules of every plant."""

from collections.abc import Iterator
from itertools import chain, groupby

from core.plant import TOLERANCE
from core.plant.grouping import level_at
from core.plant.words import duration, moment, number, quantity
from core.rules.timeline import Timeline
from core.rules.violation import Violation, rule


@rule("Route")
def route(timeline: Timeline) -> Iterator[Violation]:
    """A run follows a row of Routes."""
    for run in timeline.unrouted:
        yield Violation((run,), 1, f"{run.name} has no route on {run.unit}")


@rule("Run length")
def run_length(timeline: Timeline) -> Iterator[Violation]:
    """A run lasts its set-up, its time and its quantity over its rate, or over a rate down to its least; if it may
    pause, in working hours."""
    for run, route in timeline.routed:
        if timeline.only_holds(run):
            continue
        lasts = timeline.length(run, route)
        needed = route.duration_near(lasts, run.quantity)
        if abs(lasts - needed) > TOLERANCE:
            message = f"{run.name} takes {duration(needed)} on {run.unit}, but is given {duration(lasts)}"
            yield Violation((run,), abs(lasts - needed), message)


@rule("Run size")
def run_size(timeline: Timeline) -> Iterator[Violation]:
    """A run's quantity lies within its route's limits, and it runs at least its least time. What is left in a vessel
    at the start may be less."""
    plant = timeline.plant
    for run, route in timeline.routed:
        if plant.contents and timeline.was_there(run):
            continue
        if (short := route.min_quantity - run.quantity) > TOLERANCE:
            yield Violation((run,), short, f"{run.name} is {quantity(plant, short)} too small for {run.unit}")
        if (excess := run.quantity - route.max_quantity) > TOLERANCE:
            yield Violation((run,), excess, f"{run.name} is {quantity(plant, excess)} too large for {run.unit}")
        if route.min_time and (short := route.min_time - route.work(run.quantity)) > TOLERANCE:
            yield Violation((run,), short, f"{run.name} is {duration(short)} shorter than {run.unit} allows")


@rule("Availability")
def availability(timeline: Timeline) -> Iterator[Violation]:
    """No run starts before its unit is available."""
    for run in timeline.runs:
        opens = timeline.plant.unit[run.unit].available_from
        if (early := opens - run.start) > TOLERANCE:
            yield Violation((run,), early, f"{run.name} starts {duration(early)} before {run.unit} is available")


@rule("Downtime")
def downtime(timeline: Timeline) -> Iterator[Violation]:
    """No run occupies a unit in its downtime or outside its shifts, but one that may pause over a stop that does
    not clean, and starts and ends in working time."""
    stopping = (runs for unit, runs in timeline.by_unit.items() if not timeline.plant.calendar(unit).always_open)
    for run in chain.from_iterable(stopping):
        calendar, leaves = timeline.calendar_of(run), timeline.leaves(run)
        if calendar.is_open(run.start, leaves):
            continue
        for stop in calendar.stops(run.start, leaves):
            interrupts = run.start + TOLERANCE < stop.start and stop.end < run.end - TOLERANCE
            if stop.cleans or not interrupts or not timeline.route(run).may_pause or timeline.route(run).holds:
                overlap = min(stop.end, leaves) - max(stop.start, run.start)
                message = f"{run.name} is on {run.unit} for {duration(overlap)} while it is down ({stop.reason})"
                yield Violation((run,), overlap, message)
                break


@rule("One run at a time")
def one_at_a_time(timeline: Timeline) -> Iterator[Violation]:
    """A unit does one run at a time."""
    for unit, runs in timeline.by_unit.items():
        holder, held_until = runs[0], timeline.leaves(runs[0])
        for run in runs[1:]:
            if (overlap := held_until - run.start) > TOLERANCE:
                message = f"{run.name} starts {duration(overlap)} before {holder.name} has left {unit}"
                yield Violation((holder, run), overlap, message)
            if (leaves := timeline.leaves(run)) > held_until:
                holder, held_until = run, leaves


@rule("Changeover")
def changeover(timeline: Timeline) -> Iterator[Violation]:
    """Between two runs lie enough working hours for their changeover, and it is made between them. One that the
    floor has not done begins no earlier than now."""
    for gap in timeline.transitions:
        run, needed = gap.after, gap.changeover.time
        if not needed or run.start < gap.free_from - TOLERANCE:
            continue
        opens, closes = gap.span
        begins, ends = max(opens, gap.may_begin), min(closes, run.start)
        short = needed - max(0.0, timeline.plant.calendar(run.unit).working_hours(begins, ends))
        short = max(short, begins - opens, closes - ends)
        if short > TOLERANCE:
            message = f"{run.unit} needs {duration(short)} more to change from {gap.from_product} to {run.product}"
            yield Violation((gap.before, run) if gap.before else (run,), short, message)


@rule("Breaks")
def breaks(timeline: Timeline) -> Iterator[Violation]:
    """Where the plant says so, a changeover does not pause over a stop, and a run that is not pinned in time does not
    start just before one."""
    plant, least = timeline.plant, timeline.plant.settings.min_shift_left
    for gap in () if plant.settings.changeovers_pause else timeline.transitions:
        spells = plant.calendar(gap.after.unit).working_spans(*gap.span)
        if len(spells) > 1 and (short := gap.changeover.time - max(end - start for start, end in spells)) > TOLERANCE:
            yield Violation((gap.after,), short, f"The changeover before {gap.after.name} would pause over a stop")
    for run in timeline.runs if least else ():
        stops = plant.calendar(run.unit).stops(run.start, run.start + least)
        if stops and not timeline.only_holds(run) and run not in timeline.pinned_in_time:
            left = max(0.0, stops[0].start - run.start)
            yield Violation((run,), least - left, f"{run.name} starts only {duration(left)} before {run.unit} stops")


@rule("Sequence")
def sequence(timeline: Timeline) -> Iterator[Violation]:
    """No forbidden changeover is made, and ranks rise, unless the unit is cleaned in between."""
    is_ranked = any(product.rank is not None for product in timeline.plant.products)
    for gap in timeline.transitions:
        run = gap.after
        if gap.changeover.forbidden:
            why = "that changeover is forbidden"
        elif is_ranked and not (gap.cleaned or run.cleaning or timeline.plant.in_rank(gap.from_product, run.product)):
            why = "its rank is lower"
        else:
            continue
        message = f"{run.product} may not follow {gap.from_product} on {run.unit}: {why}"
        yield Violation((gap.before, run) if gap.before else (run,), 1, message)


@rule("Cleaning")
def cleaning(timeline: Timeline) -> Iterator[Violation]:
    """A unit is cleaned when it is due, by hours, runs or quantity; a plan cleans only a unit with a cleaning time."""
    for name, runs in timeline.by_unit.items():
        unit = timeline.plant.unit[name]
        for run in runs:
            if run.cleaning and unit.cleaning_time is None:
                yield Violation((run,), 1, f"{name} is cleaned before {run.name}, but has no cleaning time")
        for run in runs if unit.has_cleaning_limits else ():
            dirt = timeline.dirty[run]
            overdue = {} if timeline.was_there(run) else unit.overdue(dirt, run.end)
            if excess := overdue.get("clean_every"):
                yield Violation((run,), excess, f"{run.name} ends {duration(excess)} after {name} is due for cleaning")
            elif excess := overdue.get("clean_after"):
                message = f"{run.name} is run {dirt.runs} on {name} since its cleaning; {unit.clean_after} are allowed"
                yield Violation((run,), excess, message)
            elif excess := overdue.get("clean_after_quantity"):
                so_far, most = (quantity(timeline.plant, q) for q in (dirt.quantity, unit.clean_after_quantity))
                message = f"{run.name} makes it {so_far} on {name} since its cleaning; {most} are allowed"
                yield Violation((run,), excess, message)


@rule("Minimum campaign")
def minimum_campaign(timeline: Timeline) -> Iterator[Violation]:
    """Consecutive runs of one family on a unit last at least the minimum campaign together."""
    plant = timeline.plant
    if not plant.settings.min_campaign:
        return
    for unit, runs in timeline.by_unit.items():
        for _, members in groupby(runs, timeline.campaign_of):
            block = tuple(members)
            if (short := plant.settings.min_campaign - sum(run.end - run.start for run in block)) > TOLERANCE:
                family, begins = plant.family(block[0].product), moment(plant, block[0].start)
                yield Violation(block, short, f"{family} on {unit} from {begins} runs {duration(short)} too briefly")


@rule("Crew")
def crew(timeline: Timeline) -> Iterator[Violation]:
    """At every moment, the runs and changeovers under way, and the tools mounted, fit each resource's capacity."""
    plant = timeline.plant
    for resource in plant.resource_names:
        usage = timeline.usage(resource)
        capacity = plant.capacity(resource, usage[-1][0] if usage else 0.0)
        for when in sorted({when for when, _ in (*usage, *capacity)}):
            used, present = (level_at(steps, when + TOLERANCE) or 0.0 for steps in (usage, capacity))
            if used > present + TOLERANCE:
                under_way = (use.run for use in timeline.uses[resource] if use.start <= when + TOLERANCE < use.end)
                runs = tuple(dict.fromkeys(under_way))
                message = f"{resource}: {number(used)} needed at {moment(plant, when)}, {number(present)} present"
                yield Violation(runs, used - present, message)


@rule("Due date")
def hard_due_date(timeline: Timeline) -> Iterator[Violation]:
    """With hard due dates, no order is late."""
    if timeline.plant.settings.due_dates == "hard":
        last_run = {run.order: run for run in timeline.runs}
        for order, late in timeline.hours_late.items():
            if late > TOLERANCE:
                runs = (last_run[order],) if order in last_run else ()
                yield Violation(runs, late, f"{order} is {duration(late)} late")


@rule("Pin")
def pins(timeline: Timeline) -> Iterator[Violation]:
    """Each pin is kept by a run, and only a run with a pinned time starts before now."""
    plant = timeline.plant
    for pin, run in timeline.pinned:
        if run is None:
            what = f"{pin.order} step {pin.step}" if pin.order else pin.product
            where = f" on {pin.unit}" if pin.unit else ""
            when = "" if pin.start is None else f" at {moment(plant, pin.start)}"
            moved = tuple(run for run in timeline.runs if pin.order and (run.order, run.step) == (pin.order, pin.step))
            yield Violation(moved, 1, f"{what} is pinned{where}{when}, but is not there")
    fixed = timeline.pinned_in_time
    for run in timeline.runs:
        early = plant.now - run.start
        if early <= TOLERANCE:
            break
        unavailable = run.start < plant.unit[run.unit].available_from - TOLERANCE
        if run not in fixed and not timeline.only_holds(run) and not unavailable:
            yield Violation((run,), early, f"{run.name} starts in the frozen time before {moment(plant, plant.now)}")


@rule("Left out")
def left_out(timeline: Timeline) -> Iterator[Violation]:
    """An order is left out only where the plant has a price for that."""
    for name in timeline.schedule.unplanned:
        if name not in timeline.plant.order:
            yield Violation((), 1, f"{name} is left out, but is not an order")
        elif timeline.plant.settings.unplanned_cost is None:
            yield Violation((), 1, f"{name} is left out, but every order must be made")


@rule("Orders covered")
def orders_covered(timeline: Timeline) -> Iterator[Violation]:
    """Enough of each product is made for all of its orders."""
    for order in timeline.orders:
        if order.name not in timeline.completions:
            yield Violation((), order.quantity, f"Too little {order.product} is made to complete {order.name}")


COMMON_RULES = (
    route,
    run_length,
    run_size,
    availability,
    downtime,
    one_at_a_time,
    changeover,
    breaks,
    sequence,
    cleaning,
    minimum_campaign,
    crew,
    hard_due_date,
    pins,
    left_out,
)
"""`orders_covered` is not among them: the plant types whose runs do not belong to orders list it themselves."""
