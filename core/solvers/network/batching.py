"""Batching: how many batches of each chain, and how large, before any of them has a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from random import Random

import pulp

from core.plant import Objective, Run
from core.solvers.highs import Expression, Model, Values
from core.solvers.network.chains import Chain, Span, draw_chains, lay_out
from core.solvers.network.lots import Lot, add_lot, net_output
from core.solvers.network.works import Option, Works
from core.solvers.search import Search

_FEW_CHAINS = 40
# The search mends the batching, so a rough one will do.
_GAP, _NODES = 0.08, 50


@dataclass(frozen=True, slots=True, eq=False)
class Series:
    """`count` equal rounds of one chain. The runs' times are relative to each other."""

    count: int
    runs: tuple[Run, ...]
    spans: tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class Policy:
    """How carefully to batch. Where one policy's batches jam, another's may not."""

    fill: float = 1.0
    """The share of a material's storage that one batch may take or give."""
    reserve: float = 2.0
    """How many batches of a recycled material come back too late to be used."""
    branching: float = 0.0
    noise: float = 0.0
    """By what share each option's hours and costs may be overstated, to vary the answer."""


class Batching:
    def __init__(self, works: Works, stock: Mapping[str, float], policy: Policy, random: Random) -> None:
        self.works, self.stock, self.policy = works, stock, policy
        self.model = Model()
        self.chains = [self._chain(chain) for chain in draw_chains(works, random, policy.branching)]
        self.lots = [lot for lots in self.chains for lot in lots]
        self._closing_stock()
        self._campaigns()
        self.model.minimise(self._effort({option: 1 + policy.noise * random.random() for option in works.options}))

    def solve(self, search: Search) -> list[Series] | None:
        values = self._among_the_promising(search) if len(self.chains) > _FEW_CHAINS else None
        values = values or self.model.solve(search, mip_rel_gap=_GAP, mip_max_nodes=_NODES).values
        if values is None:
            return None
        found = []
        for lots in self.chains:
            if count := round(values[lots[0].count]):
                if (series := self._series(lots, count, values)) is None:
                    return None
                found.append(series)
        return found

    def _among_the_promising(self, search: Search) -> Values | None:
        """Use only the chains that would run if batches could be cut into fractions, which is much quicker."""
        relaxed = self.model.solve(search, solve_relaxation=True).values
        if relaxed is None:
            return None
        idle = [lots[0].count for lots in self.chains if relaxed[lots[0].count] < 1e-6]
        for count in idle:
            count.upBound = 0
        values = self.model.solve(search, mip_rel_gap=2 * _GAP, mip_max_nodes=1).values
        for count in idle:
            count.upBound = None
        return values

    def _chain(self, chain: Chain) -> list[Lot]:
        """A chain's members run equally often, and take all that they give of a fleeting material."""
        count = self.model.integer()
        lots = [self._lot(option, count) for option in chain]
        for passed in net_output(lots, sorted(self.works.fleeting)).values():
            if passed.keys():
                self.model.require(passed == 0)
        return lots

    def _lot(self, option: Option, count: Expression) -> Lot:
        """A batch that fits its materials' storage can always wait for its turn, so no order of batches jams."""
        works = self.works
        high = option.high if option.high < inf else 100 * works.usual_size(option)
        lot = add_lot(self.model, option, count, option.low, high)
        for name, amount in (*lot.taken(), *lot.given()):
            if works.room[name] < inf and name not in works.fleeting and works.givers[name] and works.takers[name]:
                self.model.require(amount <= self.policy.fill * works.room[name] * count)
        return lot

    def _closing_stock(self) -> None:
        """At the end each stock covers its orders and fits its storage."""
        works = self.works
        for name, made in net_output(self.lots, self.stock).items():
            reserve = min(self.policy.reserve * works.recycled.get(name, 0.0), works.room[name] / 2)
            closing = self.model.continuous(max(works.ordered.get(name, 0.0), reserve), works.room[name])
            self.model.require(closing == self.stock[name] + made)

    def _campaigns(self) -> None:
        """A task that runs on a unit runs there long enough for one campaign."""
        least = self.works.plant.settings.min_campaign
        for option in self.works.options if least else ():
            lots, used = [lot for lot in self.lots if lot.option is option], self.model.binary()
            self.model.require(pulp.lpSum(lot.count for lot in lots) <= 10_000 * used)
            self.model.require(pulp.lpSum(lot.hours for lot in lots) >= least * used)

    def _effort(self, weight: Mapping[Option, float]) -> Expression:
        """The busiest unit's load, a little of the others', and the costs if they are the objective."""
        works, settings, busiest = self.works, self.works.plant.settings, self.model.continuous()
        loads = [weight[lot.option] * lot.hours for lot in self.lots]
        for unit in works.of_unit:
            load = pulp.lpSum(hours for lot, hours in zip(self.lots, loads, strict=True) if lot.option.unit == unit)
            self.model.require(busiest >= load)
        fullness = pulp.lpSum(
            lot.quantity * (0.02 * works.usual_hours / works.usual_size(lot.option)) for lot in self.lots
        )
        hours = busiest + (pulp.lpSum(loads) + fullness) * (2 / max(1, len(works.of_unit)))
        if settings.objective != Objective.COST:
            return hours
        return (settings.cost_per_hour / 2 + 1e-3) * hours + pulp.lpSum(weight[o.option] * o.cost for o in self.lots)

    def _series(self, lots: list[Lot], count: int, values: Values) -> Series | None:
        spans = lay_out(self.works, tuple(lot.option for lot in lots), [values[lot.quantity] / count for lot in lots])
        if spans is None:
            return None
        runs = tuple(lot.run(values, start, end) for lot, (_, start, end) in zip(lots, spans, strict=True))
        return Series(count, runs, tuple(spans))
