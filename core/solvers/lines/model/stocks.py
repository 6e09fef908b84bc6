"""Stock, backlog, buying in, bases and lines in use: all that a model's lots lead to, whatever their order."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from math import inf

from pulp import lpSum

from core.plant import Outsourced, Run
from core.plant.grouping import grouped
from core.plant.records import Product
from core.rules.lines import LinesTimeline
from core.rules.lines.horizon import Site
from core.solvers.highs import Expression, Values
from core.solvers.lines.model.cover import require_cover
from core.solvers.lines.model.lots import Lot, LotModel
from core.solvers.lines.model.transport import Transport
from core.solvers.tolerances import DUST


class Stocks:
    def __init__(self, model: LotModel, plan: LinesTimeline, outside: Sequence[Run], products: Collection[str]) -> None:
        """`outside` are the plan's runs that the model leaves alone; `products` are those whose books it keeps."""
        self.model, self.plant, self.horizon = model, model.plant, model.horizon
        self._plan = plan
        self._bought = {
            order.name: model.continuous(0, order.quantity)
            for name in products
            if self.plant.product[name].outsource_cost is not None
            for order in self.horizon.orders_of.get(name, ())
        }
        self.transport = Transport(model, plan, products, self._bought)
        fixed = (Lot(plan.route(run), run.unit, self.horizon.period_of(run), 1, run.quantity, 0) for run in outside)
        self._lots = grouped((*model.lots, *fixed), lambda lot: lot.route.product)
        self._held: dict[tuple[Site, int], list[Expression]] = defaultdict(list)
        for name in products:
            self._keep_books(self.plant.product[name])
        self._warehouse([name for name in self.plant.product if name not in products])
        self._bases(outside)
        self._lines_in_use()

    def outsourced(self, values: Values) -> Iterator[Outsourced]:
        yield from (part for part in self._plan.schedule.outsourced if part.order not in self._bought)
        yield from (Outsourced(name, values[part]) for name, part in self._bought.items() if values[part] > DUST)

    def _keep_books(self, product: Product) -> None:
        model, horizon = self.model, self.horizon
        orders = horizon.orders_of.get(product.name, [])
        model.costs += (horizon.outsource_cost(o) * self._bought[o.name] for o in orders if o.name in self._bought)
        inflow, lots = self._inflow(product), self._lots.get(product.name, [])
        collected = grouped((order for order in orders if order.destination is None), horizon.due_period)
        surplus, short = [lpSum([]) for _ in horizon.numbers], [lpSum([]) for _ in horizon.numbers]
        for site in horizon.sites:
            level: Expression = product.opening_stock if site == horizon.home else 0.0
            for period in horizon.numbers if level < inf else ():
                level = lpSum([level, *inflow[site, period]])
                if site == horizon.home:
                    level -= lpSum(o.quantity - self._bought.get(o.name, 0) for o in collected.get(period, ()))
                level, above, below = self._count(product, site, period, level)
                surplus[period] += above
                short[period] += below
        if product.opening_stock < inf:
            if not model.elastic:
                require_cover(model, product, lots, self._bought, list(zip(surplus, short, strict=True)))
            if model.layout.weights.lateness and product.backlog_cost is not None:
                self._lateness(product, [lpSum(inflow[horizon.home, period]) for period in horizon.numbers])

    def _inflow(self, product: Product) -> dict[tuple[Site, int], list[Expression]]:
        """Output enters its site's stock after cold storage (4.1, 7.1), and trucks take from it (7.4)."""
        inflow: dict[tuple[Site, int], list[Expression]] = defaultdict(list)
        for lot in self._lots.get(product.name, ()):
            inflow[self.plant.unit[lot.unit].site, lot.period + product.hold_periods].append(lot.quantity)
        for site in self.horizon.sites:
            for period in self.horizon.numbers:
                inflow[site, period] += (-load for load in self.transport.taken.get((site, product.name, period), ()))
        return inflow

    def _count(self, product: Product, site: Site, period: int, level: Expression) -> tuple[Expression, ...]:
        """Stock is paid for and stays within its limits, or is backlog (4.2, 6.18, 6.19).

        Gives the level, and how far it lies above and below the least.
        """
        model, at_home = self.model, site == self.horizon.home
        product = self.horizon.product_in(product.name, site, period)
        least = self.horizon.least(product, period) if at_home else 0.0
        above = model.continuous()
        if at_home and product.backlog_cost is not None:
            below = model.continuous()
            model.costs.append(product.backlog_cost * below)
        else:
            below = model.shortage()
        model.require(level == least + above - below)
        level = least + above - below
        held = above
        if least:
            held = model.continuous()
            model.require(held >= level)
        model.costs.append(product.holding_cost * held)
        self._held[site, period].append(held)
        if (most := self.horizon.most(product, site, period)) < inf:
            model.require(level <= most + model.shortage())
        return level, above, below

    def _warehouse(self, others: Sequence[str]) -> None:
        """All of a site's stock fits its warehouse, with that of the products that the model leaves alone (6.20)."""
        for (site, period), held in self._held.items():
            if (room := self.horizon.room(site, period)) < inf:
                free = room - self._plan.stored(site, period, others)
                self.model.require(lpSum(held) <= max(0.0, free) + self.model.shortage())

    def _lateness(self, product: Product, inflow: list[Expression]) -> None:
        """An order is served in a period whose supply covers it and all that are due before it."""
        model, horizon = self.model, self.horizon
        orders = horizon.orders_of.get(product.name, [])
        supply, most = list(accumulate(inflow)), sum(order.quantity for order in orders)
        wanted = lpSum([-product.opening_stock])
        for order in (order for order in orders if order.destination is None):
            wanted = wanted + order.quantity - self._bought.get(order.name, 0)
            periods = horizon.numbers[horizon.due_period(order) :]
            serves = {period: model.count(self._plan.served_in[order.name] == period) for period in periods}
            never = 1 - lpSum(serves.values())
            model.require(never >= 0)
            model.lateness.append(horizon.hours_late(order, len(horizon.periods)) * never)
            for period, chosen in serves.items():
                model.require(wanted - supply[period] <= most * (1 - chosen))
                model.lateness.append(horizon.hours_late(order, period) * chosen)

    def _bases(self, outside: Sequence[Run]) -> None:
        """A base that is packed in a period and site is paid for, and neither too little nor too much (6.12, 6.13)."""
        model, horizon = self.model, self.horizon
        lots = grouped(model.lots, lambda lot: horizon.base_use(lot.unit, lot.route.product, lot.period))
        others = set(outside)
        for key, running in model.bases_used.items():
            base, runs = horizon.base_in(*key), self._plan.base_runs.get(key, [])
            elsewhere = [run.quantity for run in runs if run in others]
            used = model.count(bool(runs))
            for each in (*running, min(len(elsewhere), 1)):
                model.require(used >= each)
            packed = lpSum([*elsewhere, *(lot.quantity for lot in lots[key])])
            model.require(packed >= base.min_quantity * used)
            if base.max_quantity < inf:
                model.require(packed <= base.max_quantity * used)
            model.costs.append(base.cost * used)

    def _lines_in_use(self) -> None:
        """A line that runs in a period is paid for (6.7)."""
        for (unit, period), running in self.model.lines_used.items():
            used = self.model.continuous(0, 1)
            for each in running:
                self.model.require(used >= each)
            self.model.costs.append(self.horizon.period_cost(unit, period) * used)
