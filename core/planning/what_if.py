"""One-step what-ifs. Each gives new tables, or raises InputError if they would not describe a plant."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime, time
from math import inf

from core.planning.editor import Editor
from core.planning.naming import known_name, units_of, unused_order_name
from core.planning.pin_problems import pin_conflicts
from core.planning.timing import clock_time
from core.planning.working_time import for_other_units
from core.plant import TOLERANCE, InputError, Plant, Tables, build_plant
from core.plant.calendar import REPEAT_HOURS
from core.plant.grouping import dustless
from core.plant.records import Downtime, Order, Pin, Resource, Shift
from core.plant.words import moment, number


def breakdown(tables: Tables, unit: str, start: float, end: float) -> Tables:
    """A unit, or a whole stage, stands still for a while. A pinned run that it cuts into loses its time, as do the
    later runs of its order or batch; one that is under way is made again as a whole."""
    editor = Editor(tables, build_plant(tables))
    editor.add("downtime", [Downtime(unit=unit, start=start, end=end, reason="Breakdown")])
    before, editor = pin_conflicts(editor.plant), Editor(changed := _checked(editor), build_plant(changed))
    cut_into = [pin for clash in pin_conflicts(editor.plant) if clash not in before for pin in clash.pins]
    editor.revise("pins", lambda pin: _without_time(pin) if any(_follows(pin, it) for it in cut_into) else [pin])
    return editor.tables


def _follows(pin: Pin, first: Pin) -> bool:
    job, other = ((it.order, it.product, it.batch) for it in (pin, first))
    is_mate = (pin.order or pin.batch) and job == other
    return pin == first or bool(is_mate and pin.step >= first.step and pin.start is not None)


def _without_time(pin: Pin) -> list[Pin]:
    return [replace(pin, start=None, changed_over=False)] if pin.unit or pin.quantity else []


def rush_order(
    tables: Tables, product: str, quantity: float, due: float | None = None, name: str | None = None
) -> Tables:
    """Where there are priorities, an order with a due date gets the most pressing."""
    editor = Editor(tables, build_plant(tables))
    name = name or unused_order_name(editor.plant, "Rush")
    first = max(editor.plant.priorities, key=lambda row: (row.late_cost or 0.0, row.late_order_cost), default=None)
    priority = first.name if first and due is not None else None
    editor.add("orders", [Order(name=name, product=product, quantity=quantity, due=due, priority=priority)])
    return _checked(editor)


def extra_shift(tables: Tables, unit: str | None, start: float, end: float) -> Tables:
    """A unit, a stage or with None every unit works in this span, whatever its shifts and downtime say."""
    plant = build_plant(tables)
    units = units_of(plant, unit)
    if not 0 < end - start <= 24:
        raise InputError.because("A shift ends after its start, and lasts 24 hours at most.")
    if plant.periods and not any(period.start < end and start < period.end for period in plant.periods):
        raise InputError.because(f"{moment(plant, start)} lies in no period. Add or lengthen one in Periods.")
    if all(plant.calendar(name).is_open(start, end) for name in units):
        raise InputError.because(f"{unit or 'Every unit'} already works from {moment(plant, start)} to then.")
    editor = Editor(tables, plant)
    editor.revise("downtime", lambda stop: _opened(plant, stop, units, start, end))
    if any(name in units for shift in plant.shifts for name in plant.units_named(shift.unit)):
        day = datetime.combine(plant.date_of(start), time())
        begins, ends = (clock_time(hours - plant.hours_of(day)) for hours in (start, end))
        editor.add("shifts", [Shift(unit=unit, date=day, start=begins, end=ends)])
    return _checked(editor)


def fewer_people(tables: Tables, resource: str, fewer: float, start: float = 0.0, end: float = inf) -> Tables:
    """A crew is so many short in this span, but never below none."""
    plant = build_plant(tables)
    name = known_name(resource, plant.resource_names, "crew")
    if fewer <= 0 or end <= start:
        raise InputError.because("Give a number of people above 0, and an end after the start.")
    editor = Editor(tables, plant)
    # The later row holds, so each row is said again, in the same order.
    for row in (row for row in plant.resources if row.name == name):
        editor.add("resources", _within(replace(row, capacity=max(0.0, dustless(row.capacity - fewer))), start, end))
    return _checked(editor)


def late_delivery(tables: Tables, product: str, hours: float) -> Tables:
    """The next delivery of a material comes so many hours later."""
    editor = Editor(tables, plant := build_plant(tables))
    name = known_name(product, plant.product, "material")
    coming = (row for row in plant.deliveries if row.product == name and row.arrives >= plant.now)
    if (first := min(coming, key=lambda row: row.arrives, default=None)) is None:
        raise InputError.because(f"No delivery of {name} is still to come.")
    editor.revise("deliveries", lambda row: [replace(row, arrives=row.arrives + hours) if row is first else row])
    return _checked(editor)


def demand_up(tables: Tables, percent: float, products: Collection[str] = ()) -> Tables:
    """The orders for these products, or for all, grow by a percentage. An order under way stays as it is."""
    plant = build_plant(tables)
    if percent <= -100:
        raise InputError.because(f"Demand cannot fall by {number(-percent)} %.")
    chosen = {known_name(name, plant.product, "product") for name in products} or plant.product.keys()
    begun = {actual.order for actual in plant.actuals}

    def grown(order: Order) -> list[Order]:
        if order.product not in chosen or order.from_step > 1 or order.name in begun:
            return [order]
        return [replace(order, quantity=dustless(order.quantity * (1 + percent / 100)))]

    editor = Editor(tables, plant)
    editor.revise("orders", grown)
    return _checked(editor)


def _within(row: Resource, start: float, end: float) -> Iterator[Resource]:
    """The part of a row that lies in a span. One that repeats is written out, or in a span without end goes on."""
    every = REPEAT_HOURS.get(row.repeat, 0)
    while row.start < end:
        if row.start >= start and end == inf:
            yield row
            return
        if row.end > start:
            yield replace(row, start=max(row.start, start), end=min(row.end, end), repeat=None)
        if not every:
            return
        row = replace(row, start=row.start + every, end=row.end + every)


def _opened(plant: Plant, stop: Downtime, units: Collection[str], start: float, end: float) -> Iterator[Downtime]:
    """A row of Downtime without a span on some units. A repeating stop is written out up to there."""
    every, turns = REPEAT_HOURS.get(stop.repeat, 0), [stop]
    while every and turns[-1].start < end:
        turns.append(replace(stop, start=turns[-1].start + every, end=turns[-1].end + every))
    covered = plant.units_named(stop.unit)
    opened = [name for name in covered if name in units]
    if not opened or not any(turn.start < end and start < turn.end for turn in turns):
        yield stop
        return
    yield from for_other_units(plant, stop, units)
    for place in [stop.unit] if opened == covered else opened:
        for turn in turns[:-1] if every else turns:
            for begins, ends in ((turn.start, min(turn.end, start)), (max(turn.start, end), turn.end)):
                if ends - begins > TOLERANCE:
                    yield replace(turn, unit=place, start=begins, end=ends, repeat=None)
        if every:
            yield replace(turns[-1], unit=place)


def _checked(editor: Editor) -> Tables:
    build_plant(editor.tables)
    return editor.tables
