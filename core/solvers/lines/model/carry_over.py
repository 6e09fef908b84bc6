"""What a line takes from one slot into the next: the product that it is set for, and idle hours to change over in."""

from collections.abc import Mapping
from functools import partial
from typing import Protocol, TypeVar

from pulp import lpSum

from core.plant.grouping import grouped
from core.solvers.highs import Expression, is_fixed
from core.solvers.lines.layout import State
from core.solvers.lines.model.lots import LotModel
from core.solvers.lines.slots import Slot


class Visit(Protocol):
    @property
    def sample(self) -> str: ...


V = TypeVar("V", bound=Visit)


class CarryOver:
    def __init__(self, model: LotModel, unit: str) -> None:
        self._model, self._unit, self.longest_change = model, unit, model.layout.longest_change[unit]
        self._shares: dict[State, Expression] = {model.plant.unit[unit].last_product: 1}
        self.idle: Expression = 0

    def open(self, slot: Slot) -> None:
        self.idle += slot.lead
        if slot.cleaned:
            after = grouped(self._shares, partial(self._model.layout.cleaned, self._unit))
            self._shares = {new: lpSum(self._shares[old] for old in olds) for new, olds in after.items()}

    def change(
        self, firsts: Mapping[V, Expression], lasts: Mapping[V, Expression], *, may_idle: bool
    ) -> dict[V, Expression]:
        """The line's product goes to what runs first in the slot, or stays if nothing runs (4.8, 4.10, 4.11).

        Gives the hours of the changeover into each.
        """
        model, entering = self._model, {}
        stays = {state: lpSum([share]) for state, share in self._shares.items()}
        for each, first in firsts.items():
            if not is_fixed(first) or first:
                changes = {state: model.layout.change(self._unit, state, each.sample) for state in stays}
                taken = [(state, change, model.continuous(0, 1)) for state, change in changes.items() if change]
                model.require(lpSum(share for _, _, share in taken) == first)
                entering[each] = lpSum(change.time * share for _, change, share in taken if change.time)
                for state, change, share in taken:
                    stays[state] -= share
                    model.costs.append(change.cost * share)
        leaving: dict[State, Expression] = stays if may_idle else {}
        for share in stays.values():
            model.require(share >= 0 if may_idle else share == 0)
        for each, last in lasts.items():
            model.require(last >= 0)
            if not is_fixed(last) or last:
                leaving[each.sample] = leaving.get(each.sample, 0) + last
        self._shares = {state: model.continuous(0, 1) for state in leaving}
        for state, share in leaving.items():
            model.require(self._shares[state] == share)
        return entering

    def fill(self, hours: float, busy: Expression, entering: Expression, used: Expression) -> None:
        """Runs and changeovers fit the slot, but the first changeover may use idle time before it (4.12, 4.13)."""
        model, before = self._model, self.idle
        model.require(busy <= hours * used)
        if self.longest_change:
            self.idle = model.continuous(0, self.longest_change)
            model.require(busy + entering + self.idle <= before + hours)
            model.require(busy + self.idle <= hours + self.longest_change * (1 - used))
