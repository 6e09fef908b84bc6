"""From a plant to its sketch, and from a draft on the sketch to a list of lots for each slot."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from statistics import fmean

import numpy as np

from core.plant import Run
from core.plant.grouping import grouped
from core.plant.records import Product, Route
from core.rules.lines.horizon import Site
from core.solvers.lines.annealing.arrays import BASE, ITEM, LINE, LOT, SLOT, Draft, Sketch
from core.solvers.lines.layout import Layout
from core.solvers.lines.needs import Item, needed
from core.solvers.lines.serving import DUST
from core.solvers.lines.slots import Slot, slots_of
from core.solvers.lines.timing import pinned_runs

_AT_START = -2
"""The row of the changeovers from what a line made before the plan."""


class Sketcher:
    """The sketch's slots span breaks, and a lot is cut into runs only when it is laid out.

    Pinned runs are not in it: they take their hours from its slots, and their output from what is due.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, self.plant, self.horizon = layout, layout.plant, layout.horizon
        self._pinned = pinned_runs(layout)
        self._units = [unit for unit, groups in layout.groups.items() if groups and layout.slots[unit]]
        self._slots = [slot for unit in self._units for slot in slots_of(self.horizon, unit, across_breaks=True)]
        self._needed = needed(layout.horizon)
        self._total = sum(max(0.0, totals[-1]) for totals in self._needed.values()) or 1.0
        self._items_of = grouped(self._needed, lambda item: item[1])
        for run in self._pinned:
            self._count_made(run)
        self._bases: dict[tuple[str, Site, int], int] = {}
        self._items = self._candidates()
        self._products = [route.product for lots in self._items.values() for *_, route in lots]

    def sketch(self) -> Sketch | None:
        """None if there is nothing to make."""
        if not self._items:
            return None
        lots = np.array([self._lot(item, *lot) for item, lots in enumerate(self._items.values()) for lot in lots], LOT)
        lot_at = np.full((len(self._slots), len(self._items)), -1, np.int32)
        lot_at[lots["slot"], lots["item"]] = np.arange(len(lots))
        slot_lots = -np.sort(-lot_at, axis=1)[:, : (lot_at >= 0).sum(axis=1).max()]
        totals = np.maximum.accumulate(np.maximum([self._needed[key] for key in self._items], 0.0), axis=1)
        groups = max(len(groups) for groups in self.layout.groups.values())
        change_hours, change_costs = self._changeovers(groups)
        return Sketch(
            lines=np.array(list(self._lines()), LINE),
            slots=np.array(list(self._slot_rows()), SLOT),
            items=np.array(list(self._item_rows()), ITEM),
            lots=lots,
            bases=np.array([(0.0, 0.0, 0.0), *(self._base(base, period) for base, _, period in self._bases)], BASE),
            due=np.diff(totals, axis=1, prepend=0.0),
            lot_at=lot_at,
            slot_lots=np.ascontiguousarray(slot_lots, np.int64),
            ready=self._ready(groups),
            change_hours=change_hours,
            change_costs=change_costs,
            least_campaign=float(self.plant.settings.min_campaign),
        )

    def lots_of(self, sketch: Sketch, draft: Draft) -> dict[Slot, list[dict[str, float]]]:
        """For each slot, its blocks in order, each as the quantities of its products."""
        blocks: dict[tuple[int, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for lot in np.flatnonzero(draft.quantity):
            block = blocks[sketch.lots[lot]["slot"], sketch.lots[lot]["group"]]
            block[self._products[lot]] += float(draft.quantity[lot])
        return {
            slot: [blocks[index, group] for group in draft.order[index, : draft.blocks[index]]]
            for index, slot in enumerate(self._slots)
        }

    def _count_made(self, run: Run) -> None:
        left, period = run.quantity, self.horizon.period_of(run)
        for item in self._served_by(run.unit, run.product):
            totals = self._needed[item]
            taken = min(left, totals[-1])
            totals[period:] = [total - taken for total in totals[period:]]
            left -= taken

    def _served_by(self, unit: str, product: str) -> list[Item]:
        site = self.plant.unit[unit].site
        return [item for item in self._items_of[product] if site in item[0] and self._needed[item][-1] > DUST]

    def _candidates(self) -> dict[Item, list[tuple[int, Slot, Route]]]:
        """The lots that could make each item."""
        lots = defaultdict(list)
        for index, slot in sorted(enumerate(self._slots), key=lambda entry: entry[1].opens):
            for group in self.layout.groups[slot.unit] if slot.closes > self.plant.opens(slot.unit) else ():
                for name, route in group.routes.items():
                    if slot.period + self.plant.product[name].hold_periods in self.horizon.numbers:
                        for item in self._served_by(slot.unit, name):
                            lots[item].append((index, slot, route))
        return dict(lots)

    def _lot(self, item: int, index: int, slot: Slot, route: Route) -> tuple[float, ...]:
        layout, unit, name = self.layout, slot.unit, route.product
        group, base = layout.groups[unit].index(layout.group_of[unit, name]), 0
        if recipe := self.plant.product[name].base:
            base = self._bases.setdefault((recipe, self.plant.unit[unit].site, slot.period), len(self._bases) + 1)
        hourly = route.cost_per_hour * self.horizon.periods[slot.period].cost_factor
        hours = route.duration(0), 1 / (route.rate or inf)
        costs = route.setup_cost + route.time * hourly, route.cost_per_quantity + hours[1] * hourly
        sizes = layout.smallest_run(route), min(route.max_quantity, 1e15)
        return item, index, group, base, slot.period, *hours, *costs, *sizes

    def _item_rows(self) -> Iterator[tuple[float, ...]]:
        first = 0
        for (_, name), lots in self._items.items():
            product = self.plant.product[name]
            price, owed = self._short_cost(product)
            most = product.max_stock - product.safety_stock
            yield first, (first := first + len(lots)), product.holding_cost, price, owed, most

    def _short_cost(self, product: Product) -> tuple[float, bool]:
        """The cost of lacking one unit, and whether it is then still owed in the next period."""
        if product.backlog_cost is not None:
            return product.backlog_cost, True
        if product.outsource_cost is not None:
            return product.outsource_cost, False
        return 5 * self.layout.rough_cost / self._total, True

    def _lines(self) -> Iterator[tuple[float, ...]]:
        """An hour is worth what it costs to lack an hour's output."""
        first = 0
        for unit in self._units:
            routes = [route for group in self.layout.groups[unit] for route in group.routes.values()]
            outputs = [(self.plant.product[route.product], self.layout.useful(route), route) for route in routes]
            sizes = [(product, min(useful, route.max_quantity), route) for product, useful, route in outputs]
            price = max(self._short_cost(product)[0] * size / route.duration(size) for product, size, route in sizes)
            yield first, (first := first + sum(slot.unit == unit for slot in self._slots)), _AT_START, price

    def _slot_rows(self) -> Iterator[tuple[float, ...]]:
        pinned_on = grouped(self._pinned, lambda run: run.unit)
        for slot in self._slots:
            pinned = [run for run in pinned_on.get(slot.unit, ()) if run.start < slot.closes and run.end > slot.opens]
            factor = 0.0 if pinned else self.horizon.periods[slot.period].cost_factor
            cost = self.plant.unit[slot.unit].period_cost * factor
            hours = slot.hours - self._lost_hours(slot, pinned)
            yield self._units.index(slot.unit), slot.period, slot.cleaned, hours, slot.lead, cost

    def _lost_hours(self, slot: Slot, pinned: list[Run]) -> float:
        """To pinned runs, and to setting up again after each break."""
        opens = self.plant.opens(slot.unit)
        routes = [route for group in self.layout.groups[slot.unit] for route in group.routes.values()]
        setting_up = fmean(0.0 if route.may_pause else route.setup_time for route in routes)
        taken = sum(slot.worked(max(run.end, opens)) - slot.worked(max(run.start, opens)) for run in pinned)
        return taken + setting_up * (len(slot.windows) - 1)

    def _base(self, name: str, period: int) -> tuple[float, float, float]:
        """What is packed only to reach the least quantity lies in stock to the end."""
        base = self.horizon.base[name]
        holding = min(product.holding_cost for product in self.plant.products if product.base == name)
        cost = base.cost * self.horizon.periods[period].cost_factor
        return cost, base.min_quantity, holding * (len(self.horizon.periods) - period)

    def _ready(self, groups: int) -> np.ndarray:
        ready = np.zeros((len(self._slots), groups))
        for index, slot in enumerate(self._slots):
            for number, group in enumerate(self.layout.groups[slot.unit]):
                earliest = max(self.horizon.ready(group.sample, slot.period), self.plant.opens(slot.unit))
                ready[index, number] = slot.worked(earliest)
        return ready

    def _changeovers(self, groups: int) -> tuple[np.ndarray, np.ndarray]:
        """A ban costs as much as a whole plan."""
        hours, costs = np.zeros((2, len(self._units), groups + 2, groups))
        frozen = {run.unit: run.product for run in self._pinned if run.start < self.plant.opens(run.unit)}
        for line, unit in enumerate(self._units):
            samples = [group.sample for group in self.layout.groups[unit]]
            for row, state in (*enumerate(samples), (_AT_START, frozen.get(unit, self.plant.unit[unit].last_product))):
                for column, product in enumerate(samples):
                    change = self.layout.change(unit, state, product)
                    hours[line, row, column] = change.time if change else 0.0
                    costs[line, row, column] = change.cost if change else self.layout.rough_cost
        return hours, costs
