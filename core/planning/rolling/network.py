"""Rolling a `network` plant forward: what finished runs took and gave goes into the opening stock."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

from core.planning.rolling.roll import Roll
from core.planning.rows import tidy
from core.plant import TOLERANCE, Run
from core.plant.grouping import levels
from core.plant.types.network import Recipe, recipes_of
from core.plant.words import quantity


class NetworkRoll(Roll):
    def still_needed(self) -> Iterator[Run]:
        """Opening stock lies there from hour 0, so a run stays if its materials would not fit until they are taken."""
        since = min((run.start for run in self.kept), default=self.now) - TOLERANCE
        recent = sorted((run for run in self.counted if run.end > since), key=lambda run: -run.end)
        for name, opening in self._opening_stocks().items():
            changes = [(0.0, opening), *(change for run in self.kept for change in self._changes(run, name))]
            most = self.plant.product[name].max_stock
            past = (level for when, level in levels(changes) if when < self.now - TOLERANCE)
            if not all(-TOLERANCE <= level <= most + TOLERANCE for level in past):
                yield from [run for run in recent if self._changes(run, name)][:1]

    def carry(self) -> None:
        plant, stocks = self.plant, self._opening_stocks()
        inputs = {flow.product for flow in plant.flows if flow.role == "in"}
        unserved = set()
        for order in self.by_due():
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
            lambda product: [replace(product, opening_stock=max(0.0, tidy(stocks.get(product.name, inf))))],
        )

    @cached_property
    def _recipes(self) -> dict[str, Recipe]:
        return dict(recipes_of(self.plant))

    def _changes(self, run: Run, name: str) -> list[tuple[float, float]]:
        recipe = self._recipes[run.product]
        moves = ((run.start, -recipe.taken(run).get(name, 0.0)), (run.end, recipe.given(run).get(name, 0.0)))
        return [(when, change) for when, change in moves if change]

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
