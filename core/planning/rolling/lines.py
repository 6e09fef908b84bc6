"""Rolling a `lines` plant forward: past periods go, and their output less their orders is the opening stock."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

from core.planning.rolling.roll import Roll
from core.planning.timing import placed
from core.plant import TOLERANCE, InputError, Run
from core.plant.grouping import dustless, grouped
from core.plant.words import moment, quantity
from core.rules.lines.ledger import Ledger, Trip


class LinesRoll(Roll):
    def still_needed(self) -> Iterator[Run]:
        """Opening stock is free to use and lies at the first site, so output that is not, stays a run."""
        plant, horizon = self.plant, self._ledger.horizon
        for run in self.done:
            product, period = plant.product[run.product], horizon.period_of(run)
            base = (use := horizon.base_use(run.unit, run.product, period)) and horizon.base_in(*use)
            counts_for_base = base and (base.min_quantity or base.max_quantity < inf) and period == self._current
            if counts_for_base or period + product.hold_periods > self._current:
                yield run
        for (site, name), runs in self._made_elsewhere.items():
            shipped = self._shipped(site, name)
            for run in runs:
                if shipped <= TOLERANCE:
                    yield run
                shipped -= run.quantity

    def as_pinned(self, run: Run) -> Run:
        """A run lies inside one period, even if the floor let it run over."""
        plant, route = self.plant, self._ledger.route(run)
        period = next((row for row in plant.periods if row.start <= run.start + TOLERANCE < row.end), None)
        if period is None:
            return placed(plant, run, run.start, quantity=self.allowed_size(run.quantity, [run]))
        opens = self._ledger.horizon.ready(run.unit, run.product, self._ledger.horizon.number[period.name])
        room = (period.end - opens - route.duration(0)) * route.rate if route.rate else inf
        run = placed(plant, run, run.start, quantity=self.allowed_size(run.quantity, [run], room if room > 0 else inf))
        return placed(plant, run, max(period.start, run.start - max(0.0, run.end - period.end)))

    def carry(self) -> None:
        plant, horizon = self.plant, self._ledger.horizon
        stocks = {product.name: product.opening_stock for product in plant.products}
        for run in self.counted:
            stocks[run.product] += run.quantity
        self._hand_over(stocks)
        self.editor.revise("products", lambda product: [replace(product, opening_stock=dustless(stocks[product.name]))])
        first = min((self._current, *(horizon.period_of(self.as_pinned(run)) for run in self.kept)))
        self.editor.keep("periods", lambda period: horizon.number[period.name] >= first)
        self.editor.keep("variations", lambda row: row.period is None or horizon.number[row.period] >= first)
        kept = set(self.kept)
        for (site, name), runs in self._made_elsewhere.items():
            if (left := sum(run.quantity for run in runs if run not in kept) - self._shipped(site, name)) > TOLERANCE:
                self.notes.append(
                    f"{quantity(plant, left)} of {name} lies at {site}, but counts as stock at {horizon.home}."
                )

    def _hand_over(self, stocks: dict[str, float]) -> None:
        """Close the orders that were due or were loaded in past periods, as far as the stock goes."""
        ledger, bought_in = self._ledger, set()
        loaded: dict[tuple[str | None, str, int], float] = defaultdict(float)
        for trip in self._past_trips:
            for name, load in trip.shipment.loads.items():
                loaded[trip.truck.destination, name, trip.period + trip.truck.transit_periods] += load
        for order in self.by_due():
            due, bought = ledger.horizon.due_period(order), 0.0
            delivery = (order.destination, order.product, due)
            if due < self._current:
                bought = ledger.bought.get(order.name, 0.0)
                bought_in.add(order.name)
            wanted = ledger.owed(order) if due < self._current else min(ledger.owed(order), loaded[delivery])
            served = max(0.0, min(wanted, stocks[order.product]))
            if served + bought > TOLERANCE:
                stocks[order.product] -= served
                loaded[delivery] -= served
                self.close(order, served + bought)
        self.schedule = replace(
            self.schedule,
            shipments=tuple(trip.shipment for trip in ledger.trips if trip.period >= self._current),
            outsourced=tuple(part for part in self.schedule.outsourced if part.order not in bought_in),
        )

    @cached_property
    def _ledger(self) -> Ledger:
        return Ledger(self.plant, self.schedule)

    @cached_property
    def _current(self) -> int:
        """The first period that has not ended."""
        periods = self._ledger.horizon.periods
        if periods[-1].end <= self.now + TOLERANCE:
            ended = moment(self.plant, periods[-1].end)
            raise InputError.because(f"The last period ended on {ended}. Add periods to plan further.")
        return next(number for number, period in enumerate(periods) if period.end > self.now + TOLERANCE)

    @cached_property
    def _past_trips(self) -> list[Trip]:
        return [trip for trip in self._ledger.trips if trip.period < self._current]

    @cached_property
    def _made_elsewhere(self) -> dict[tuple[str | None, str], list[Run]]:
        made = grouped(self.done, lambda run: (self.plant.unit[run.unit].site, run.product))
        return {(site, name): runs for (site, name), runs in made.items() if site != self._ledger.horizon.home}

    def _shipped(self, site: str | None, product: str) -> float:
        leaving = (trip for trip in self._past_trips if self._ledger.horizon.site_of(trip.truck) == site)
        return sum(trip.shipment.loads.get(product, 0.0) for trip in leaving)
