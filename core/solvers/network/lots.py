"""The quantities of a batch, or of several alike, as variables: what every model of a network is built from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import inf

import pulp

from core.plant import Run
from core.plant.types.network import largest_share
from core.solvers.highs import Expression, Model, Values
from core.solvers.network.problem import Mode, Network


@dataclass(frozen=True, slots=True, eq=False)
class Lot:
    mode: Mode
    count: Expression
    quantity: Expression
    flexible: Mapping[str, Expression]

    def taken(self) -> Iterator[tuple[str, Expression]]:
        return ((name, share * self.quantity) for name, share in self.mode.inputs.items())

    def given(self) -> Iterator[tuple[str, Expression]]:
        for name, flow in self.mode.outputs.items():
            yield name, self.flexible[name] if name in self.flexible else flow.share * self.quantity

    @property
    def hours(self) -> Expression:
        route = self.mode.route
        return route.duration(0) * self.count + route.hours_each * self.quantity

    @property
    def cost(self) -> Expression:
        route = self.mode.route
        return route.cost(0) * self.count + route.cost_each * self.quantity

    def run(self, values: Values, start: float, end: float) -> Run:
        """One of the lot's equal batches."""
        count = round(values[self.count])
        return Run(
            product=self.mode.task,
            unit=self.mode.unit,
            start=start,
            end=end,
            quantity=values[self.quantity] / count,
            outputs={name: values[amount] / count for name, amount in self.flexible.items()},
        )


def add_lot(model: Model, mode: Mode, count: Expression, low: float, high: float) -> Lot:
    """Batches lie within their size limits (9.1), and flexible outputs within their shares (9.2) and add up (9.3)."""
    quantity = model.continuous()
    if low:
        model.require(quantity >= low * count)
    if high < inf:
        model.require(quantity <= high * count)
    flexible = {flow.product: model.continuous() for flow in mode.recipe.flexible}
    for flow in mode.recipe.flexible:
        model.require(flexible[flow.product] >= flow.share * quantity)
        model.require(flexible[flow.product] <= largest_share(flow) * quantity)
    if flexible:
        fixed = sum(flow.share for flow in mode.recipe.outputs if flow.max_share is None)
        model.require(pulp.lpSum(flexible.values()) == (1 - fixed) * quantity)
    return Lot(mode, count, quantity, flexible)


def net_output(lots: Iterable[Lot], materials: Iterable[str]) -> dict[str, Expression]:
    """What the lots give of each material, less what they take."""
    terms: dict[str, list[Expression]] = {name: [] for name in materials}
    for lot in lots:
        for name, amount in (*lot.given(), *((name, -amount) for name, amount in lot.taken())):
            terms.get(name, []).append(amount)
    return {name: pulp.lpSum(amounts) for name, amounts in terms.items()}


def add_stocks(
    model: Model, network: Network, opening: Mapping[str, float], timed: Iterable[tuple[Lot, float, float]]
) -> dict[str, dict[float, Expression]]:
    """Inputs leave at a lot's start and outputs arrive at its end (9.4); each stock stays within its limits (9.5).

    Returns each material's stock after each moment at which it can change, in order.
    """
    changes: dict[str, dict[float, list[Expression]]] = {name: {0.0: []} for name in opening}
    for lot, start, end in timed:
        for name, amount in lot.taken():
            changes[name].setdefault(start, []).append(-amount)
        for name, amount in lot.given():
            changes[name].setdefault(end, []).append(amount)
    stocks: dict[str, dict[float, Expression]] = {name: {} for name in opening}
    for name, by_moment in changes.items():
        before = opening[name]
        for moment in sorted(by_moment):
            stock = stocks[name][moment] = model.continuous(0, network.room[name])
            model.require(stock == before + pulp.lpSum(by_moment[moment]))
            before = stock
    return stocks


def cover_orders(model: Model, stocks: Mapping[str, Mapping[float, Expression]], wanted: Mapping[str, float]) -> None:
    """At the end, stock covers what is wanted."""
    for name, amount in wanted.items():
        model.require(stocks[name][max(stocks[name])] >= amount)
