"""One-step what-ifs. Each gives new tables, or raises InputError if they would not describe a plant."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime, time
from math import inf

from core.planning.editor import Editor
from core.planning.naming import known_name, units_of, unused_order_name
from core.planning.timing import clock_time
from core.planning.working_time import for_other_units
from core.plant import TOLERANCE, InputError, Plant, Tables, build_plant
from core.plant.calendar import REPEAT_HOURS
from core.plant.grouping import dustless
from core.plant.records import Downtime, Order, Resource, Shift
from core.plant.words import moment, number
from core.solvers.crews import spells_of


def breakdown(tables: Tables, unit: str, start: float, end: float) -> Tables:
    """A unit, or a whole stage, stands still for a while."""
    editor = Editor(tables, build_plant(tables))
    editor.add("downtime", [Downtime(unit=unit, start=start, end=end, reason="Breakdown")])
    return _checked(editor)


def rush_order(
    tables: Tables, product: str, quantity: float, due: float | None = None, name: str | None = None
) -> Tables:
    editor = Editor(tables, build_plant(tables))
    name = name or unused_order_name(editor.plant, "Rush")
    editor.add("orders", [Order(name=name, product=product, quantity=quantity, due=due)])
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
    for begins, ends, present in spells_of(plant, name):
        if present and max(begins, start) < min(ends, end):
            left = max(0.0, dustless(present - fewer))
            editor.add("resources", [Resource(name=name, capacity=left, start=max(begins, start), end=min(ends, end))])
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
