"""From a plant to the annealing's arrays, and from its state to a list of lots for each slot."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf
from statistics import fmean
from typing import NamedTuple

import numpy as np

from core.plant import TOLERANCE, Run, Schedule
from core.plant.grouping import grouped
from core.plant.records import Product, Route
from core.rules.lines import LinesTimeline
from core.rules.lines.horizon import BaseUse, Site
from core.solvers.lines.kernel.arrays import BASE, FREE, ITEM, LINE, LOT, SLOT, STOCK, Instance, SearchState
from core.solvers.lines.layout import Layout
from core.solvers.lines.needs import Item, needed
from core.solvers.lines.roster import Roster
from core.solvers.lines.slots import Slot, slots_of
from core.solvers.tolerances import DUST


class Encoding:
    """The slots span breaks, and a lot is cut into runs only when it is laid out.

    Fixed runs are not in the arrays: the slots lie between them, and their output is taken from what is due.
    """

    def __init__(self, layout: Layout, units: Collection[str], fixed: Sequence[Run]) -> None:
        self.layout, self.plant, self.horizon = layout, layout.plant, layout.horizon
        self._fixed = fixed
        pinned_on = grouped(self._fixed, lambda run: run.unit)
        lines = (unit for unit in units if layout.groups[unit])
        self._gaps = [gap for unit in lines for gap in gaps_of(layout, unit, pinned_on.get(unit, []))]
        self._slots = [gap.slot for gap in self._gaps]
        self._units = list(dict.fromkeys(slot.unit for slot in self._slots))
        self._needed = needed(layout.horizon)
        self._total = sum(max(0.0, totals[-1]) for totals in self._needed.values()) or 1.0
        self._items_of = grouped(self._needed, lambda item: item[1])
        for run in self._fixed:
            self._count_made(run)
        self._so_far = LinesTimeline(self.plant, Schedule(tuple(fixed)))
        self._crews = list(self.plant.resource_names)
        self._bases: dict[BaseUse, int] = {}
        self._items = self._candidates()
        self._products = [route.product for lots in self._items.values() for *_, route in lots]

    def instance(self) -> Instance | None:
        """None if there is nothing to make."""
        if not self._items:
            return None
        lots = np.array([self._lot(item, *lot) for item, lots in enumerate(self._items.values()) for lot in lots], LOT)
        lot_at = np.full((len(self._slots), len(self._items)), -1, np.int32)
        lot_at[lots["slot"], lots["item"]] = np.arange(len(lots))
        slot_lots = -np.sort(-lot_at, axis=1)[:, : (lot_at >= 0).sum(axis=1).max()]
        totals = np.maximum([self._needed[key] for key in self._items], 0.0)
        groups = max(len(self.layout.groups[unit]) for unit in self._units)
        change_hours, change_costs = self._changeovers(groups)
        lines = np.array(list(self._lines()), LINE)
        places = [(slot.unit, route.product) for found in self._items.values() for _, slot, route in found]
        needs = np.array([[self.layout.need(crew, *place) for crew in self._crews] for place in places], float)
        stocks = np.array([[self._stock(item, n) for n in self.horizon.numbers] for item in self._items], STOCK)
        return Instance(
            lines=lines,
            slots=np.array(list(self._slot_rows()), SLOT),
            items=np.array(list(self._item_rows()), ITEM),
            lots=lots,
            bases=np.array([(0.0, 0.0, 0.0, inf), *(self._base(*use) for use in self._bases)], BASE),
            due=np.diff(totals, axis=1, prepend=0.0),
            stocks=stocks,
            room=self._room(),
            excess_cost=2 * float(stocks["short_cost"].max()),
            lot_at=lot_at,
            slot_lots=np.ascontiguousarray(slot_lots, np.int64),
            ready=self._ready(groups),
            change_hours=change_hours,
            change_costs=change_costs,
            needs=needs,
            crew_hours=self._crew_hours(),
            crew_prices=lines["hour_price"].max() / needs.max(axis=0).clip(min=DUST),
            least_campaign=float(self.plant.settings.min_campaign),
        )

    def blocks_of(self, instance: Instance, state: SearchState) -> dict[Slot, list[dict[str, float]]]:
        """For each slot, its blocks in order, each as the quantities of its products."""
        blocks: dict[tuple[int, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for lot in np.flatnonzero(state.quantity):
            block = blocks[instance.lots[lot]["slot"], instance.lots[lot]["group"]]
            block[self._products[lot]] += float(state.quantity[lot])
        return {
            slot: [blocks[index, group] for group in state.order[index, : state.blocks[index]]]
            for index, slot in enumerate(self._slots)
        }

    def narrowed(self, instance: Instance, state: SearchState, left_out: Mapping[Slot, float]) -> Instance:
        """The instance with no more hours in these slots than the plan's runs found there."""
        slots = instance.slots.copy()
        for index, slot in enumerate(self._slots):
            if slot in left_out:
                slots["hours"][index] -= max(0.0, left_out[slot] + state.spare[index])
        return instance._replace(slots=slots)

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
            for group in self.layout.groups[slot.unit]:
                for name, route in group.routes.items():
                    if slot.period + self.plant.product[name].hold_periods in self.horizon.numbers:
                        for item in self._served_by(slot.unit, name):
                            lots[item].append((index, slot, route))
        return dict(lots)

    def _lot(self, item: int, index: int, slot: Slot, route: Route) -> tuple[float, ...]:
        layout, unit, name = self.layout, slot.unit, route.product
        group, base = layout.groups[unit].index(layout.group_of[unit, name]), 0
        if use := self.horizon.base_use(unit, name, slot.period):
            base = self._bases.setdefault(use, len(self._bases) + 1)
        hourly = self.horizon.hourly_cost(unit, route, slot.period)
        hours = route.duration(0), 1 / (route.rate or inf)
        costs = route.setup_cost + route.time * hourly, route.cost_per_quantity + hours[1] * hourly
        sizes = layout.smallest_run(route), min(route.max_quantity, 1e15)
        return item, index, group, base, slot.period, *hours, *costs, *sizes

    def _item_rows(self) -> Iterator[tuple[float, ...]]:
        first = 0
        for (_, name), lots in self._items.items():
            yield first, (first := first + len(lots)), self._short_cost(self.plant.product[name])[1]

    def _stock(self, item: Item, made_in: int) -> tuple[float, float, float]:
        """An item that several sites can send is taken to lie at the first."""
        horizon, (site, *_), name = self.horizon, *item
        period = min(made_in + self.plant.product[name].hold_periods, horizon.numbers[-1])
        product = horizon.product_in(name, site, period)
        most = horizon.most(product, site, period) - (horizon.least(product, period) if site == horizon.home else 0.0)
        return product.holding_cost, self._short_cost(product)[0], max(0.0, most)

    def _room(self) -> np.ndarray:
        """The sites' warehouses count as one."""
        horizon = self.horizon
        room = np.array([sum(horizon.room(site, n) for site in horizon.sites) for n in horizon.numbers], float)
        if np.isinf(room).all():
            return np.zeros(0)
        for product in self.plant.products:
            if product.opening_stock < inf:
                room -= np.maximum(
                    self._so_far.stock[horizon.home, product.name], [horizon.least(product, n) for n in horizon.numbers]
                )
        return room.clip(min=0.0)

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
            yield first, (first := first + sum(slot.unit == unit for slot in self._slots)), price

    def _slot_rows(self) -> Iterator[tuple[float, ...]]:
        in_use = {(run.unit, self.horizon.period_of(run)) for run in self._fixed}
        for slot, follows, precedes in self._gaps:
            cost = 0.0 if (slot.unit, slot.period) in in_use else self.horizon.period_cost(slot.unit, slot.period)
            calendar, after = self.plant.calendar(slot.unit), (slot.closes, precedes.start if precedes else slot.closes)
            states = self._state(follows), self._state(precedes), slot.cleaned, calendar.cleans_between(*after)
            tail = calendar.working_hours(*after)
            hours = slot.hours - self._lost_hours(slot)
            yield self._units.index(slot.unit), slot.period, *states, hours, slot.lead, tail, cost

    def _state(self, pinned: Run | None) -> int:
        group = self.layout.group_of.get((pinned.unit, pinned.product)) if pinned else None
        return self.layout.groups[group.unit].index(group) if group else FREE

    def _lost_hours(self, slot: Slot) -> float:
        """To setting up again after each break."""
        routes = [route for group in self.layout.groups[slot.unit] for route in group.routes.values()]
        return fmean(0.0 if route.may_pause else route.setup_time for route in routes) * (len(slot.windows) - 1)

    def _crew_hours(self) -> np.ndarray:
        roster, hours = Roster(self.plant, self._fixed), np.zeros((len(self.horizon.periods), len(self._crews)))
        for period, slots in grouped(self._slots, lambda slot: slot.period).items():
            hours[period] = [crew_hours(self.layout, roster, crew, slots) for crew in self._crews]
        return hours

    def _base(self, name: str, site: Site, period: int) -> tuple[float, ...]:
        """What is packed only to reach the least quantity lies in stock to the end."""
        base = self.horizon.base_in(name, site, period)
        holding = min(product.holding_cost for product in self.plant.products if product.base == name)
        packed = sum(run.quantity for run in self._so_far.base_runs.get((name, site, period), ()))
        waste_cost = holding * (len(self.horizon.periods) - period)
        return 0.0 if packed else base.cost, base.min_quantity - packed, waste_cost, base.max_quantity - packed

    def _ready(self, groups: int) -> np.ndarray:
        ready = np.zeros((len(self._slots), groups))
        for index, slot in enumerate(self._slots):
            for number, group in enumerate(self.layout.groups[slot.unit]):
                ready[index, number] = slot.worked(self.horizon.ready(slot.unit, group.sample, slot.period))
        return ready

    def _changeovers(self, groups: int) -> tuple[np.ndarray, np.ndarray]:
        """A ban costs as much as a whole plan."""
        hours, costs = np.zeros((2, len(self._units), 2, groups + 1, groups))
        for line, unit in enumerate(self._units):
            samples = [group.sample for group in self.layout.groups[unit]]
            for row, product in (*enumerate(samples), (groups, self.plant.unit[unit].last_product)):
                for cleaned, before in enumerate((product, self.layout.cleaned(unit, product))):
                    changes = [self.layout.change(unit, before, after) for after in samples]
                    at = line, cleaned, row, slice(len(samples))
                    hours[at] = [change.time if change else 0.0 for change in changes]
                    costs[at] = [change.cost if change else self.layout.rough_cost for change in changes]
        return hours, costs


class Gap(NamedTuple):
    """A slot with no pinned run in it, and the pinned runs that the line changes over from and to, if any."""

    slot: Slot
    follows: Run | None
    precedes: Run | None


def gaps_of(layout: Layout, unit: str, pinned: Sequence[Run]) -> Iterator[Gap]:
    """A line's gaps in order. They span breaks. `pinned` are its pinned runs in order."""
    calendar, opens = layout.plant.calendar(unit), layout.plant.opens(unit)
    borders = pairwise([-inf, *(moment for run in pinned for moment in (run.start, run.end)), inf])
    slots = slots_of(layout.horizon, unit, across_breaks=True)
    for (since, until), last, following in zip(list(borders)[::2], [None, *pinned], [*pinned, None], strict=True):
        free_from = last.end if last else layout.plant.unit[unit].available_from
        parts = [(slot, windows) for slot in slots if (windows := slot.between(max(since, opens), until))]
        for number, (slot, windows) in enumerate(parts, 1):
            before, free_from = (free_from, windows[0][0]), windows[-1][1]
            lead = calendar.working_hours(max(before[0], opens), before[1])
            part = Slot(unit, slot.period, windows, calendar.cleans_between(*before), lead)
            yield Gap(part, last if number == 1 else None, following if number == len(parts) else None)


def crew_hours(layout: Layout, roster: Roster, resource: str, slots: Sequence[Slot]) -> float:
    """The most hours of a crew that these slots of one period can use. People too few to man a line are no use."""
    demands = []
    for slot in slots:
        ready: dict[float, float] = {}
        for group in layout.groups[slot.unit]:
            need = layout.need(resource, slot.unit, group.sample)
            ready[need] = min(ready.get(need, inf), layout.horizon.ready(slot.unit, group.sample, slot.period))
        demands += [{need: (max(opens, at), closes) for need, at in ready.items()} for opens, closes in slot.windows]
    moments = sorted({moment for demand in demands for window in demand.values() for moment in window})
    total = 0.0
    for span in pairwise(moments):
        for since, until, free in roster.spare(resource, *span):
            at_work = {0.0}
            for demand in demands:
                needs = [need for need, (opens, closes) in demand.items() if opens <= since < closes]
                at_work |= {
                    more for busy in at_work for need in needs if (more := round(busy + need, 2)) <= free + TOLERANCE
                }
            total += (until - since) * max(at_work)
    return total
