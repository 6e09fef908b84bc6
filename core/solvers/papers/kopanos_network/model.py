"""The detailed scheduling model of Kopanos (2010, section 9.4.1), with the rules and objectives that it lacks."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import pulp

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.types.network import largest_share
from core.solvers.crews import Crew
from core.solvers.highs import Expression, Model, Values
from core.solvers.network.lots import add_lot, add_stocks, cover_orders
from core.solvers.papers.kopanos_network.grid import Grid, Slot
from core.solvers.papers.kopanos_network.sequences import UnitPath, sequence_matters
from core.solvers.tolerances import SLACK


class GridModel:
    """Which slots run, and how much. Until `serve_orders` is called, nothing has to be made."""

    def __init__(self, grid: Grid, slots: Sequence[Slot]) -> None:
        self.grid, self.network, self.plant = grid, grid.network, grid.network.plant
        self.model = model = Model()
        self.lots = {slot: add_lot(model, slot.mode, model.binary(), slot.low, slot.high) for slot in slots}
        self._of_unit = grouped(slots, lambda slot: slot.mode.unit)
        timed = ((lot, slot.start, slot.end) for slot, lot in self.lots.items())
        self.stocks = add_stocks(model, self.network, self.network.opening, timed)
        self.makespan = model.continuous()
        self._one_run_at_a_time()
        self._final_cleaning()
        self._crews()
        self._pins()
        self.cost = self._changeovers() + pulp.lpSum(lot.cost for lot in self.lots.values())

    @property
    def batch_count(self) -> Expression:
        return pulp.lpSum(lot.count for lot in self.lots.values())

    def serve_orders(self) -> None:
        """Stock covers the orders at the end, and the plant's objective is minimised."""
        cover_orders(self.model, self.stocks, self.network.ordered)
        lateness = pulp.lpSum(self._lateness(o.product, due, wanted) for o, due, wanted in self.network.dated)
        self.model.minimise(self.network.weights.applied(self.makespan, self.cost, lateness))

    def chosen(self, values: Values) -> list[Slot]:
        return [slot for slot, lot in self.lots.items() if values.chosen(lot.count)]

    def runs(self, values: Values) -> tuple[Run, ...]:
        """With their real lengths, which may be shorter than their slots."""
        runs = []
        for slot in self.chosen(values):
            lot = self.lots[slot]
            end = self.network.end_of(slot.mode, slot.start, values[lot.quantity])
            runs.append(lot.run(values, slot.start, end))
        return tuple(runs)

    def _covering(self, slots: Iterable[Slot]) -> dict[float, list[Slot]]:
        """The slots under way from each point to the next."""
        found: dict[float, list[Slot]] = {}
        for slot in slots:
            for point in self.grid.between(slot.start, slot.end):
                found.setdefault(point, []).append(slot)
        return found

    def _one_run_at_a_time(self) -> None:
        """A unit does one run at a time (9.6), and only until the makespan, which tightens (9.8)."""
        steps = list(pairwise(self.grid.points))
        working = {point: self.model.binary() for point, _ in steps}
        for earlier, later in pairwise(working.values()):
            self.model.require(earlier >= later)
        self.model.require(self.makespan >= pulp.lpSum((end - start) * working[start] for start, end in steps))
        for slots in self._of_unit.values():
            for point, under_way in self._covering(slots).items():
                self.model.require(pulp.lpSum(self.lots[slot].count for slot in under_way) <= working[point])

    def _final_cleaning(self) -> None:
        """The makespan includes each unit's final cleaning (9.8)."""
        for unit, slots in self._of_unit.items():
            if cleaning := self.plant.unit[unit].final_cleaning:
                for end, ending in grouped(slots, lambda slot: slot.end).items():
                    count = pulp.lpSum(self.lots[slot].count for slot in ending)
                    self.model.require(self.makespan >= (end + cleaning) * count)

    def _crews(self) -> None:
        """The needs of the runs under way fit each resource's capacity."""
        following = dict(pairwise(self.grid.points))
        for crew in self.plant.resource_names:
            need = {task: self.plant.need(crew, task) for task in self.network.of_task}
            free = Crew(self.plant, crew)
            for point, slots in self._covering(slot for slot in self.lots if need[slot.mode.task]).items():
                spells = free.free_spells(point + SLACK, max(following[point] - SLACK, point + 2 * SLACK))
                present = min(spell.present for spell in spells)
                self.model.require(pulp.lpSum(need[s.mode.task] * self.lots[s].count for s in slots) <= present)

    def _pins(self) -> None:
        """Each pin is kept by one run."""
        keeping = grouped(self.lots, lambda slot: slot.pin)
        for pin in range(len(self.plant.pins)):
            self.model.require(sum(self.lots[slot].count for slot in keeping.get(pin, ())) == 1)

    def _changeovers(self) -> Expression:
        """Runs on a unit keep the rules of sequence (9.7). Returns the cost of the changeovers."""
        paths = (
            UnitPath(self.model, self.grid, unit, {slot: self.lots[slot].count for slot in slots})
            for unit, slots in self._of_unit.items()
            if sequence_matters(self.network, unit)
        )
        return pulp.lpSum(cost for path in paths for cost in path.costs)

    def _lateness(self, product: str, due: float, wanted: float) -> Expression:
        """An order is complete at the first point at which its product's stock covers it. Returns what that costs."""
        settings, stocks, model = self.plant.settings, self.stocks[product], self.model
        at = {point: model.binary() for point in stocks if settings.due_dates == "soft" or point <= due + TOLERANCE}
        model.require(sum(at.values()) == 1)
        giving = ((slot.high, slot.mode.outputs[product]) for slot in self.lots if product in slot.mode.outputs)
        most = self.network.opening[product] + sum(high * largest_share(flow) for high, flow in giving)
        for point, complete in zip(at, accumulate(at.values()), strict=True):
            model.require(stocks[point] >= wanted * (at[point] if self.network.takers[product] else complete))
            if settings.earliness_cost:
                short = wanted * (1 - 1e-6) - 2 * TOLERANCE
                model.require(stocks[point] <= short + (min(most, self.network.room[product]) - short) * complete)
        costs = {
            point: max(settings.tardiness_cost * (point - due), settings.earliness_cost * (due - point)) for point in at
        }
        return pulp.lpSum(costs[point] * chosen for point, chosen in at.items())
