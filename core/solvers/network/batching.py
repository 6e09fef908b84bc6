"""Batching: how many batches of each chain, and how large, before any of them has a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from random import Random

import pulp

from core.plant import Objective, Schedule
from core.solvers.highs import Expression, Model
from core.solvers.network.chains import Chain, Series, draw_chains, lay_out
from core.solvers.network.lots import Lot, add_lot, net_output
from core.solvers.network.problem import Mode, Network
from core.solvers.search import Search

# The search mends the batching, so a rough one will do.
_GAP, _NODES = 0.08, 50


@dataclass(frozen=True, slots=True)
class Policy:
    """How carefully to batch. Where one policy's batches jam, another's may not."""

    fill: float = 1.0
    """The share of a material's storage that one batch may take or give."""
    reserve: float = 2.0
    """How many batches of a recycled material come back too late to be used."""
    branching: float = 0.0
    noise: float = 0.0
    """By what share each mode's hours and costs may be overstated, to vary the answer."""


class Batching:
    def __init__(self, network: Network, opening: Schedule, policy: Policy, random: Random) -> None:
        """For what the runs of the `opening` leave to do of the orders that it does not leave out."""
        self.network, self.policy, self.model = network, policy, Model()
        self.chains = [self._chain(chain) for chain in draw_chains(network, random, policy.branching)]
        self.lots = [lot for lots in self.chains for lot in lots]
        self._closing_stock(network.stock_after(opening.runs), network.ordered_without(opening.unplanned))
        self._campaigns()
        self.model.minimise(self._effort({mode: 1 + policy.noise * random.random() for mode in network.modes}))

    def solve(self, search: Search) -> list[tuple[Series, int]] | None:
        """The series that run, and how often."""
        values = self.model.solve(search, mip_rel_gap=_GAP, mip_max_nodes=_NODES).values
        if values is None:
            return None
        found = []
        for lots in (lots for lots in self.chains if values.chosen(lots[0].count)):
            if (series := lay_out(self.network, [lot.run(values, 0.0, 0.0) for lot in lots])) is None:
                return None
            found.append((series, round(values[lots[0].count])))
        return found

    def _chain(self, chain: Chain) -> list[Lot]:
        """A chain's members run equally often, and take all that they give of a fleeting material."""
        count = self.model.integer()
        lots = [self._lot(mode, count) for mode in chain]
        for passed in net_output(lots, sorted(self.network.fleeting)).values():
            if passed.keys():
                self.model.require(passed == 0)
        return lots

    def _lot(self, mode: Mode, count: Expression) -> Lot:
        """A batch that fits its materials' storage can always wait for its turn, so no order of batches jams."""
        network = self.network
        high = mode.high if mode.high < inf else 100 * network.usual_size(mode)
        lot = add_lot(self.model, mode, count, mode.low, high)
        for name, amount in (*lot.taken(), *lot.given()):
            if (
                network.room[name] < inf
                and name not in network.fleeting
                and network.givers[name]
                and network.takers[name]
            ):
                self.model.require(amount <= self.policy.fill * network.room[name] * count)
        return lot

    def _closing_stock(self, stock: Mapping[str, float], ordered: Mapping[str, float]) -> None:
        """At the end each stock covers its orders and fits its storage."""
        network = self.network
        for name, made in net_output(self.lots, stock).items():
            reserve = min(self.policy.reserve * network.recycled.get(name, 0.0), network.room[name] / 2)
            closing = self.model.continuous(max(ordered.get(name, 0.0), reserve), network.room[name])
            self.model.require(closing == stock[name] + made)

    def _campaigns(self) -> None:
        """A task that runs on a unit runs there long enough for one campaign."""
        least = self.network.plant.settings.min_campaign
        for mode in self.network.modes if least else ():
            lots, used = [lot for lot in self.lots if lot.mode is mode], self.model.binary()
            self.model.require(pulp.lpSum(lot.count for lot in lots) <= 10_000 * used)
            self.model.require(pulp.lpSum(lot.hours for lot in lots) >= least * used)

    def _effort(self, weight: Mapping[Mode, float]) -> Expression:
        """The busiest unit's load, a little of the others', and the costs if they are the objective."""
        network, settings, busiest = self.network, self.network.plant.settings, self.model.continuous()
        loads = [weight[lot.mode] * lot.hours for lot in self.lots]
        for unit in network.of_unit:
            load = pulp.lpSum(hours for lot, hours in zip(self.lots, loads, strict=True) if lot.mode.unit == unit)
            self.model.require(busiest >= load)
        fullness = pulp.lpSum(
            lot.quantity * (0.02 * network.usual_hours / network.usual_size(lot.mode)) for lot in self.lots
        )
        hours = busiest + (pulp.lpSum(loads) + fullness) * (2 / max(1, len(network.of_unit)))
        if settings.objective != Objective.COST:
            return hours
        return (settings.cost_per_hour / 2 + 1e-3) * hours + pulp.lpSum(weight[o.mode] * o.cost for o in self.lots)
