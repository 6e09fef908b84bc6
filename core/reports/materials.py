"""The materials that a plan of a process plant takes from stock: how much, on which day, and what runs short."""

from collections.abc import Iterator
from datetime import datetime, time
from math import inf

from core.plant import TOLERANCE, Kind
from core.plant.grouping import dustless, grouped, levels
from core.plant.makeable import parents_first
from core.reports.shapes import SHORT, Listing, Profile
from core.rules.process.batches import BatchTimeline, Movement

_Day = tuple[float, str, float | None, float | None, float | None, float | None]


class Materials:
    def __init__(self, timeline: BatchTimeline) -> None:
        self._timeline, self._plant = timeline, timeline.plant
        taken = {row.ingredient for row in self._plant.ingredients}
        self.names = [
            name
            for name, movements in timeline.movements.items()
            if (name in taken and not self._plant.steps(name)) or any(each.taker for each in movements)
        ]
        """What is bought, and whatever else a step takes from stock."""

    def profiles(self) -> Iterator[Profile]:
        for name in self.names:
            if self._plant.product[name].opening_stock < inf:
                stock = [(when, dustless(level)) for when, level in self._timeline.stock(name)]
                yield Profile("Stock by material", name, self._plant.settings.quantity_unit, stock)

    def balance(self) -> Listing:
        """What runs short comes first."""
        amounts = ("Opening stock", "Deliveries", "Needed", "Closing stock", "For orders left out", SHORT)
        columns = [("Material", Kind.NAME), *((title, Kind.QUANTITY) for title in amounts)]
        columns.append(("Opening stock runs out", Kind.MOMENT))
        wanted = self._for_orders_left_out()
        rows = [self._balance_of(name, wanted[name]) for name in self.names]
        return Listing("Materials", columns, sorted(rows, key=lambda row: not row[-2]))

    def by_day(self) -> Listing:
        amounts = ("Needed", "Arriving", "Stock at the day's end", SHORT)
        columns = [("Day", Kind.DATE), ("Material", Kind.NAME), *((title, Kind.QUANTITY) for title in amounts)]
        rows = [row for name in self.names for row in self._days_of(name)]
        return Listing("Materials by day", columns, sorted(rows, key=lambda row: row[0]))

    def _balance_of(self, name: str, left_out: float) -> list[str | float | None]:
        opening, *movements = self._timeline.movements[name]
        arriving, needed = _in_and_out(movements)
        closing = opening.quantity + arriving - needed
        short = max(left_out - closing, *(-level for _, level in self._timeline.stock(name)))
        used = levels((each.when, -each.quantity) for each in movements if each.quantity < 0)
        runs_out = next((when for when, total in used if total > opening.quantity + TOLERANCE), None)
        amounts = (opening.quantity, arriving or None, needed, closing, left_out or None)
        return [name, *map(_cell, amounts), _shortfall(short), runs_out]

    def _days_of(self, name: str) -> Iterator[_Day]:
        opening, *movements = self._timeline.movements[name]
        stock = opening.quantity
        for day, own in grouped(sorted(movements, key=lambda each: each.when), self._day_of).items():
            arriving, needed = _in_and_out(own)
            lowest = stock + min(level for _, level in levels((each.when, each.quantity) for each in own))
            stock += arriving - needed
            yield day, name, _cell(needed or None), _cell(arriving or None), _cell(stock), _shortfall(-lowest)

    def _day_of(self, movement: Movement) -> float:
        return self._plant.hours_of(datetime.combine(self._plant.date_of(movement.when), time()))

    def _for_orders_left_out(self) -> dict[str, float]:
        """What they would take, were they made from scratch."""
        plant, left_out = self._plant, set(self._timeline.schedule.unplanned)
        wanted = dict.fromkeys(plant.product, 0.0)
        for order in plant.orders:
            wanted[order.product] += order.quantity * (order.name in left_out)
        for product in parents_first(plant) if left_out else ():
            for row in plant.recipe(product):
                wanted[row.ingredient] += row.amount * wanted[product]
        return wanted


def _in_and_out(movements: list[Movement]) -> tuple[float, float]:
    return sum(max(each.quantity, 0) for each in movements), sum(max(-each.quantity, 0) for each in movements)


def _cell(amount: float | None) -> float | None:
    """An unlimited stock is left blank."""
    return None if amount is None or amount == inf else dustless(amount)


def _shortfall(amount: float) -> float | None:
    return dustless(amount) if amount > 10 * TOLERANCE else None
