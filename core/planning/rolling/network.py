"""Rolling a `network` plant forward: what finished runs took and gave goes into the opening stock."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

from core.planning.rolling.roll import Roll
from core.planning.timing import placed
from core.plant import TOLERANCE, Run
from core.plant.grouping import dustless, levels
from core.plant.types.network import Recipe, recipes_of
from core.plant.words import quantity


class NetworkRoll(Roll):
    def still_needed(self) -> Iterator[Run]:
        """Opening stock lies there from hour 0, so a run stays if its materials would not fit until they are taken."""
        since = min((run.start for run in self.kept), default=self.now) - TOLERANCE
        latest_first = sorted(self.counted, key=lambda run: -run.end)
        for name, opening in self._opening_stocks().items():
            most, past = self.plant.product[name].max_stock, self._levels(name, opening)
            if not all(-TOLERANCE <= level <= most + TOLERANCE for level in past):
                runs = (run for run in latest_first if run.end > since or opening > most + TOLERANCE)
                yield from [run for run in runs if self._changes(run, name)][:1]

    def as_pinned(self, run: Run) -> Run:
        """What has no room and is still not taken, is taken to be in its unit until now."""
        pinned = placed(self.plant, run, run.start, quantity=self.allowed_size(run.quantity, [run]))
        if run in self.running:
            return self.lasting_until_now(pinned)
        stocks = self._opening_stocks()
        for name in self._recipes[run.product].given(run).keys() & stocks.keys():
            givers = (other for other in self.kept if name in self._recipes[other.product].given(other))
            is_last = all(other.end <= run.end or other.end > self.now for other in givers)
            if is_last and self._levels(name, stocks[name])[-1] > self.plant.product[name].max_stock + TOLERANCE:
                return self.lasting_until_now(pinned)
        return pinned

    def carry(self) -> None:
        plant, stocks = self.plant, self._opening_stocks()
        inputs = {flow.product for flow in plant.flows if flow.role == "in"}
        unserved = set()
        for order in (order for order in self.by_due() if order.name not in self.schedule.unplanned):
            name = order.product
            spoken_for = sum(self._recipes[run.product].taken(run).get(name, 0.0) for run in self.kept)
            # The plan may count on using a material first and making it again, so that is handed over only when due.
            wanted_now = name not in inputs or (order.due is not None and order.due <= self.now)
            if wanted_now and name not in unserved and stocks[name] - spoken_for >= order.quantity - TOLERANCE:
                stocks[name] = max(0.0, stocks[name] - order.quantity)
                self.close(order, order.quantity)
            else:
                unserved.add(name)
        for name, stock in stocks.items():
            if stock < -TOLERANCE:
                self.notes.append(
                    f"The reports use {quantity(plant, -stock)} more {name} than there was. It is set to 0."
                )
        self.editor.revise(
            "products",
            lambda product: [replace(product, opening_stock=max(0.0, dustless(stocks.get(product.name, inf))))],
        )

    @cached_property
    def _recipes(self) -> dict[str, Recipe]:
        return dict(recipes_of(self.plant))

    def _changes(self, run: Run, name: str) -> list[tuple[float, float]]:
        recipe = self._recipes[run.product]
        moves = ((run.start, -recipe.taken(run).get(name, 0.0)), (run.end, recipe.given(run).get(name, 0.0)))
        return [(when, change) for when, change in moves if change]

    def _levels(self, name: str, opening: float) -> list[float]:
        """A material's stock until now, as the kept runs change it."""
        changes = [(0.0, opening), *(change for run in self.kept for change in self._changes(run, name))]
        return [level for when, level in levels(changes) if when < max(self.now - TOLERANCE, TOLERANCE)]

    def _opening_stocks(self) -> dict[str, float]:
        stocks = {product.name: product.opening_stock for product in self.plant.products}
        for run in self.counted:
            for sign, amounts in (
                (-1, self._recipes[run.product].taken(run)),
                (1, self._recipes[run.product].given(run)),
            ):
                for name, amount in amounts.items():
                    stocks[name] += sign * amount
        return {name: stock for name, stock in stocks.items() if stock < inf}
