"""A first plan by rule of thumb: period by period, each line makes what is wanted with the least changing over."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from math import inf

from core.plant import Run
from core.plant.records import Route
from core.rules.lines.horizon import Site
from core.solvers.lines.layout import Group, Layout
from core.solvers.lines.needs import needed
from core.solvers.lines.placing import Placer
from core.solvers.lines.slots import Slot
from core.solvers.lines.timing import pinned_runs
from core.solvers.problem.model import quantity_within
from core.solvers.tolerances import DUST

Amounts = dict[tuple[Site, str], list[float]]
"""By site and product, for each period."""


def greedy_plans(layout: Layout) -> Iterator[list[Run]]:
    """Runs for each period's needs; then again and again, making earlier what did not fit, until all of it does.

    Any of these plans may fall short, and a few of its runs may break a rule.
    """
    totals = {(site, name): amounts for ((site,), name), amounts in needed(layout.horizon, most_sites=1).items()}
    ahead = {key: [0.0] * len(amounts) for key, amounts in totals.items()}
    while True:
        greedy = _Greedy(layout, totals, ahead)
        unmade = [greedy.plan(period) for period in layout.horizon.numbers]
        yield greedy.placer.runs
        if not any(unmade[1:]):
            return
        for period, amounts in enumerate(unmade[1:]):
            for key, amount in amounts.items():
                ahead[key][period] = min(ahead[key][period] + amount, totals[key][-1] - totals[key][period])


class _Greedy:
    def __init__(self, layout: Layout, totals: Amounts, ahead: Amounts) -> None:
        self.layout, self.plant, self.horizon = layout, layout.plant, layout.horizon
        self.placer = Placer(layout, pinned_runs(layout))
        self.wanted = {key: list(amounts) for key, amounts in totals.items()}
        """What must have been made by the end of each period, less what is planned."""
        self.ahead = ahead
        """What is to be made by then on top, for later periods."""
        for run in self.placer.runs:
            self._count(run)

    def plan(self, period: int) -> dict[tuple[Site, str], float]:
        """The line that is free first takes the next campaign, so that lines share the work. Gives what is left."""
        slots = {unit: [slot for slot in found if slot.period == period] for unit, found in self.layout.slots.items()}
        turns = [(found[0].opens, unit, 0) for unit, found in slots.items() if found]
        heapify(turns)
        while turns:
            _, unit, index = heappop(turns)
            slot = slots[unit][index]
            if any(self._campaign(slot, group) for group in self._choices(slot)) or self.placer.pass_pin(
                unit, slot.closes
            ):
                heappush(turns, (self.placer.lines[unit].free_from, unit, index))
            elif index + 1 < len(slots[unit]):
                heappush(turns, (slots[unit][index + 1].opens, unit, index + 1))
        unmade = {key: amount for key in self.wanted if (amount := self._need(*key, period))}
        for site, name in unmade:
            product = self.plant.product[name]
            if product.backlog_cost is None and product.outsource_cost is not None:
                self._supply(site, name, period, max(0.0, self.wanted[site, name][period]))
        return unmade

    def _choices(self, slot: Slot) -> list[Group]:
        """The groups that are wanted: first those that shut out the fewest others, then the cheapest to change to."""
        layout, unit, line = self.layout, slot.unit, self.placer.lines[slot.unit]
        wanted = [group for group in layout.groups[unit] if self._needs(slot, group)]

        def merit(group: Group) -> tuple[float, ...]:
            shut_out = sum(layout.change(unit, group.sample, other.sample) is None for other in wanted)
            change = layout.change(unit, line.state, group.sample)
            ready = max(self.horizon.ready(unit, group.sample, slot.period), line.free_from)
            lines = len(self.plant.options(group.sample))
            return shut_out, ready, lines, change.cost if change else 0.0, change.time if change else 0.0

        return sorted(wanted, key=merit)

    def _campaign(self, slot: Slot, group: Group) -> bool:
        """Plan a run of each wanted product of a group, the most costly to lack first. False if none fits."""
        needs, placed = self._needs(slot, group), False
        for name in sorted(needs, key=lambda name: -(self.plant.product[name].backlog_cost or inf)):
            least = 0.0 if placed else self._opener(slot, group.routes[name])
            if run := self.placer.place(slot, name, needs[name], least):
                self._count(run)
                placed = True
        return placed

    def _opener(self, slot: Slot, route: Route) -> float:
        """A first run of this size makes its campaign long enough, and uses enough of its base."""
        use = self.horizon.base_use(slot.unit, route.product, slot.period)
        of_base = self.horizon.base_in(*use).min_quantity - self.placer.packed[use] if use else 0.0
        return max(of_base, quantity_within(route, self.plant.settings.min_campaign) if route.rate else 0.0)

    def _needs(self, slot: Slot, group: Group) -> dict[str, float]:
        site = self.plant.unit[slot.unit].site
        return {name: need for name in group.routes if (need := self._need(site, name, slot.period))}

    def _need(self, site: Site, name: str, period: int) -> float:
        product, wanted = self.plant.product[name], self.wanted.get((site, name))
        if wanted is None or period + product.hold_periods >= len(wanted):
            return 0.0
        ahead = min(self.ahead[site, name][period], self.horizon.most(product, site, period) - product.safety_stock)
        need = min(wanted[period] + ahead, wanted[-1])
        return need if need > DUST else 0.0

    def _count(self, run: Run) -> None:
        site, period = self.plant.unit[run.unit].site, self.horizon.period_of(run)
        self._supply(site, run.product, period, run.quantity)

    def _supply(self, site: Site, name: str, period: int, amount: float) -> None:
        if wanted := self.wanted.get((site, name)):
            wanted[period:] = [before - amount for before in wanted[period:]]
