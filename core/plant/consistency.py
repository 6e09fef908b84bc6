"""Checks, for every plant type, of rows that are each readable but do not fit together."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

from core.plant.calendar import REPEAT_HOURS
from core.plant.columns import PlantType
from core.plant.makeable import no_route
from core.plant.plant import Plant
from core.plant.problems import Problem
from core.plant.schema import fold
from core.plant.tolerance import TOLERANCE
from core.plant.words import listing, quantity

_RANGES = (
    ("routes", "min_quantity", "max_quantity"),
    ("routes", "min_wait", "max_wait"),
    ("bases", "min_quantity", "max_quantity"),
    ("trucks", "min_load", "max_load"),
    ("flows", "share", "max_share"),
    ("actuals", "start", "end"),
    ("orders", "padding", "quantity"),
    ("contents", "padding", "quantity"),
)


@dataclass(frozen=True, slots=True)
class Draft:
    """A plant made of the rows that could be read."""

    plant: Plant
    numbered: Mapping[str, Mapping[int, Any]]
    damaged: frozenset[str]
    settings: Mapping[str, int]
    """The index of the row of each setting that is filled in."""

    def rows(self, table: str) -> Iterable[tuple[int, Any]]:
        """Each record of a table with the index of its row."""
        return self.numbered[table].items()

    def whole(self, *tables: str) -> bool:
        """Whether these tables lost no row. If one did, what seems to be missing from it may not be."""
        return self.damaged.isdisjoint(tables)


def common_problems(draft: Draft) -> Iterator[Problem]:
    for check in (_ranges, _spans, _stages, _routes, _orders, _shifts, _pins, _pinned_sizes, _colours):
        yield from check(draft)


def _ranges(draft: Draft) -> Iterator[Problem]:
    for table, low, high in _RANGES:
        for index, record in draft.rows(table):
            if (most := getattr(record, high)) is not None and getattr(record, low) > most:
                yield Problem(f'"{high}" lies below "{low}".', table, index, high)


def _spans(draft: Draft) -> Iterator[Problem]:
    for table in ("downtime", "resources", "periods"):
        for index, record in draft.rows(table):
            if record.end <= record.start:
                yield Problem(
                    "The end must lie after the start. A date alone means the start of that day.", table, index, "end"
                )
    for index, stop in draft.rows("downtime"):
        if stop.end - stop.start >= REPEAT_HOURS.get(stop.repeat, inf):
            yield Problem(f"A {stop.repeat} stop this long leaves no time to work.", "downtime", index, "end")
    for index, row in draft.rows("resources"):
        if row.end - row.start > REPEAT_HOURS.get(row.repeat, inf):
            message = f"A row that repeats {row.repeat} needs an end within {REPEAT_HOURS[row.repeat]} h of its start."
            yield Problem(message, "resources", index, "end")


def _stages(draft: Draft) -> Iterator[Problem]:
    for index, unit in draft.rows("units"):
        namesake = draft.plant.unit.get(unit.stage)
        if namesake and namesake is not unit:
            message = f'"{unit.stage}" is also the name of a unit, so other tables cannot tell them apart. Rename one.'
            yield Problem(message, "units", index, "stage")


def _routes(draft: Draft) -> Iterator[Problem]:
    for index, route in draft.rows("routes"):
        is_vessel = route.holds or (draft.plant.type == PlantType.TANKS and route.step == 2)
        if not is_vessel and route.duration(1) == 0:
            yield Problem("The run takes no time. Give it a time or a rate.", "routes", index, "time")


def _orders(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    # The others can serve an order from stock, or name it among those that cannot be made.
    must_be_made = plant.type in (PlantType.TANKS, PlantType.CAMPAIGNS) and draft.whole("routes", "units")
    for index, order in draft.rows("orders"):
        if order.due is not None and 0 < order.release > order.due:
            yield Problem("The order is due before its release.", "orders", index, "due")
        if must_be_made and not plant.steps(order.product):
            yield Problem(no_route(order.product), "orders", index, "product")


def _shifts(draft: Draft) -> Iterator[Problem]:
    for index, shift in draft.rows("shifts"):
        if (shift.day is None) == (shift.date is None):
            yield Problem("Give a shift either a weekday or a date.", "shifts", index, "day")
        for name in ("start", "end"):
            if getattr(shift, name) > 24:
                yield Problem("A clock time lies between 0:00 and 24:00.", "shifts", index, name)
    weekly = {shift.unit for shift in draft.plant.shifts if shift.date is None}
    open_units = [unit for unit in draft.plant.units if weekly.isdisjoint((None, unit.name, unit.stage))]
    for index, shift in draft.rows("shifts") if draft.whole("shifts") else ():
        if names := [unit.name for unit in open_units if shift.unit in (None, unit.name, unit.stage)]:
            message = (
                f"Dated shifts only add to weekly ones. Without any, work goes on round the clock on {listing(names)}. "
                "Add the weekly shifts, or the closed times to Downtime."
            )
            yield Problem(message, "shifts", index, "date", warning=True)
            return


def _pins(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    for index, pin in draft.rows("pins"):
        named_by = "order" if plant.type == PlantType.STAGES else "product"
        if getattr(pin, named_by) is None:
            yield Problem(f"Say which {named_by} is pinned.", "pins", index, named_by)
        elif pin.unit is None and pin.start is None:
            yield Problem("A pin needs a unit, a start or both.", "pins", index, "unit")
        elif draft.whole("routes", "units", "orders"):
            product = plant.order[pin.order].product if pin.order else pin.product
            units = plant.options(product, pin.step)
            if pin.product not in (None, product):
                yield Problem(f'Order {pin.order} is for "{product}".', "pins", index, "product")
            elif not units:
                yield Problem(f'"{product}" has no step {pin.step}.', "pins", index, "step")
            elif pin.unit is not None and pin.unit not in units:
                yield Problem(f'"{product}" has no route on {pin.unit} for this step.', "pins", index, "unit")


def _pinned_sizes(draft: Draft) -> Iterator[Problem]:
    sizes: dict[tuple[str, str], float] = {}
    for index, pin in draft.rows("pins"):
        splits = any(route.splits for route in draft.plant.options(pin.product, pin.step).values())
        if pin.batch is not None and pin.quantity is not None and not splits:
            size = sizes.setdefault((pin.product, pin.batch), pin.quantity)
            if abs(size - pin.quantity) > TOLERANCE:
                message = f"An earlier row pins {pin.product} batch {pin.batch} at {quantity(draft.plant, size)}."
                yield Problem(message, "pins", index, "quantity")


def _colours(draft: Draft) -> Iterator[Problem]:
    is_attribute = any(fold(row.attribute) == "colour" for row in draft.plant.changeovers)
    for index, product in draft.rows("products"):
        if product.colour and not product.colour_code and not is_attribute:
            message = f'"{product.colour}" is not a colour code such as #2A7FFF, so a colour is picked.'
            yield Problem(message, "products", index, "colour", warning=True)
