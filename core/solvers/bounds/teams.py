"""Bounds for a problem with teams, from the room that the units of a step have."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE
from core.plant.grouping import grouped
from core.plant.words import due_date, moment
from core.solvers.bounds.room import Room, time_to_reach
from core.solvers.crews import spells_of
from core.solvers.demand import Want
from core.solvers.problem.model import Problem
from core.solvers.problem.teams import Mode, TeamRecipe, batches_for, is_dedicated, is_under_way, least_need

_MOST_ORDERS = 60
"""Of more orders than this only some are timed; each of the others is no earlier than the one before it."""


class Operation(NamedTuple):
    """One step of one product."""

    recipe: TeamRecipe
    step: int

    @property
    def modes(self) -> Sequence[Mode]:
        return self.recipe.steps[self.step]

    @property
    def factor(self) -> float:
        return min(mode.route.size_factor for mode in self.modes)

    @property
    def hours_per_quantity(self) -> float:
        return 1 / max(mode.throughput for mode in self.modes)

    @property
    def load(self) -> float:
        """The capacity times hours that one unit of product takes up at least."""
        return min(m.size * m.route.size_factor / m.throughput for m in self.modes)


Operations = tuple[Operation, ...]


def impossibilities(problem: Problem) -> Iterator[str]:
    return _Bounds(problem).impossibilities() if problem.weights.left_out == inf else iter(())


def quick_bound(problem: Problem) -> float:
    """A plan makes every order that can be made, or pays for leaving one out."""
    bounds, weights, plant = _Bounds(problem), problem.weights, problem.plant
    per_late = weights.lateness * min((plant.late_costs(want.order)[0] for want in problem.pooled), default=0.0)
    parts = ((weights.makespan, bounds.makespan), (per_late, bounds.hours_late), (weights.cost, bounds.cost))
    return min(weights.left_out, sum(weight * part() for weight, part in parts if weight))


class _Bounds:
    def __init__(self, problem: Problem) -> None:
        plant, recipes = self.plant, self.recipes = problem.plant, problem.teams
        self._ops = [Operation(recipe, step) for recipe in recipes for step in range(len(recipe.steps))]
        self._opens = {unit.name: plant.opens(unit.name) for unit in plant.units}
        self._begun = {op: self._credit_pins(op) for op in self._ops}
        self._rooms: dict[Operations, list[Room]] = {}
        self._stride = len(plant.orders) // _MOST_ORDERS + 1

    def cost(self) -> float:
        return sum(map(_least_cost, self._ops))

    def makespan(self) -> float:
        """Each product by itself; together, the operations that have only the same units to turn to; and the crews."""
        ends = [self._pinned_end(), *map(self._crew_end, self.plant.resource_names)]
        for ops in [*((op,) for op in self._ops), *self._competing()]:
            left = [(op, self._left(op, op.recipe.demand)) for op in ops]
            volume, load = sum(op.factor * part for op, part in left), sum(op.load * part for op, part in left)
            ends.append(self._done(ops, volume, load) + min(self._cleaning(op.recipe) for op in ops))
        ends += (self._complete(recipe, recipe.demand) + self._cleaning(recipe) for recipe in self.recipes)
        return max(ends)

    def impossibilities(self) -> Iterator[str]:
        """Why no plan can exist, if the units' room alone shows it."""
        for recipe in self.recipes:
            if self._complete(recipe, recipe.demand) == inf:
                yield f"{recipe.product} cannot be made: the units of a step are never open long enough for its runs."
        if self.plant.settings.due_dates != "hard":
            return
        for recipe in self.recipes:
            for (order, due, _), done in self._alone(recipe):
                if due + TOLERANCE < done < inf:
                    yield (
                        f"{order.name} is due {due_date(self.plant, due)}, but even with every unit to itself it is "
                        f"not ready before {moment(self.plant, done)}. Move its due date or make due dates soft."
                    )

    def hours_late(self) -> float:
        """Each order as if it had the plant to itself; or, on the units that products share, the k-th order to be
        ready needs at least the k smallest volumes, and is at best the k-th to be due."""
        alone = {
            recipe: sum(max(0.0, done - want.due) for want, done in self._alone(recipe)) for recipe in self.recipes
        }
        best = sum(alone.values())
        for group in self._competing():
            by_recipe = {op.recipe: op for op in group}
            ops = tuple(by_recipe.values())
            dated = [(op, want.order.quantity, want.due) for op in ops for want in _dated(op.recipe)]
            volumes = accumulate(sorted(quantity * op.factor for op, quantity, _ in dated))
            loads = accumulate(sorted(quantity * op.load for op, quantity, _ in dated))
            begun_volume = sum(self._begun[op] * op.factor for op in ops)
            begun_load = sum(self._begun[op] * op.load for op in ops)
            late, done = sum(hours for recipe, hours in alone.items() if recipe not in by_recipe), -inf
            for index, (volume, load, due) in enumerate(zip(volumes, loads, sorted(d for *_, d in dated), strict=True)):
                if index % self._stride == 0:
                    done = self._done(ops, volume - begun_volume, load - begun_load)
                late += max(0.0, done - due)
            best = max(best, late)
        return best

    def _alone(self, recipe: TeamRecipe) -> Iterator[tuple[Want, float]]:
        """Each dated order, and when it is ready at best."""
        done = -inf
        for index, want in enumerate(_dated(recipe)):
            if index % self._stride == 0:
                done = self._complete(recipe, want.total)
            yield want, done

    def _complete(self, recipe: TeamRecipe, quantity: float) -> float:
        ops = [Operation(recipe, step) for step in range(len(recipe.steps))]
        ends = [self._done((op,), self._left(op, quantity) * op.factor, 0.0) for op in ops]
        if is_dedicated(self.plant):
            ends += (self._team_done(op, batches_for(self._left(op, quantity), recipe.largest_batch)) for op in ops)
        return max(ends)

    def _left(self, op: Operation, quantity: float) -> float:
        return max(0.0, quantity - self._begun[op] - TOLERANCE / 10)

    def _competing(self) -> list[Operations]:
        units = {op: frozenset(mode.unit for mode in op.modes) for op in self._ops}
        return [tuple(op for op in self._ops if units[op] <= group) for group in dict.fromkeys(units.values())]

    def _done(self, ops: Operations, volume: float, load: float) -> float:
        """The earliest time by which the units of these operations can have passed on this much as finished product."""
        if volume <= TOLERANCE:
            return -inf
        rooms, head = self._rooms_of(ops), min(map(self._head, ops))
        passed = time_to_reach(volume, lambda end: sum(room.volume(end) for room in rooms), head)
        if load > 0 and passed < inf:
            passed = time_to_reach(load, lambda end: sum(room.capacity * room.hours(end) for room in rooms), passed)
        return passed + min(sum(op.recipe.shortest[op.step + 1 :]) for op in ops)

    def _team_done(self, op: Operation, batches: int) -> float:
        """Each unit of a dedicated team takes part in every batch."""
        if not batches:
            return -inf
        rooms = self._rooms_of((op,))
        passed = time_to_reach(batches, lambda end: max(room.runs(end) for room in rooms), self._head(op))
        return passed + sum(op.recipe.shortest[op.step + 1 :])

    def _crew_end(self, resource: str) -> float:
        """When the crew has put in the hours that all the runs need."""
        plant, now = self.plant, self.plant.now
        if any(row.repeat for row in plant.resources if row.name == resource):
            return 0.0
        needs = ((op, least_need(plant, resource, op.modes)) for op in self._ops)
        work = sum(need * op.hours_per_quantity * self._left(op, op.recipe.demand) for op, need in needs)
        spells = spells_of(plant, resource)

        def put_in(end: float) -> float:
            return sum(present * max(0.0, min(until, end) - max(since, now)) for since, until, present in spells)

        return time_to_reach(work, put_in, now) if work > TOLERANCE else 0.0

    def _rooms_of(self, ops: Operations) -> list[Room]:
        if ops not in self._rooms:
            head = min(map(self._head, ops))
            by_unit = grouped((mode for op in ops for mode in op.modes), lambda mode: mode.unit)
            self._rooms[ops] = [
                Room(roles, self.plant.calendar(unit), max(head, self._opens[unit])) for unit, roles in by_unit.items()
            ]
        return self._rooms[ops]

    def _head(self, op: Operation) -> float:
        """No run of the operation that is not under way starts earlier."""
        recipe, head = op.recipe, 0.0
        for step in range(op.step):
            ends = min(max(head, self._opens[mode.unit]) + mode.shortest for mode in recipe.steps[step])
            head = 0.0 if self._begun[Operation(recipe, step)] else ends
        return max(head, self.plant.now)

    def _cleaning(self, recipe: TeamRecipe) -> float:
        return min(self.plant.unit[mode.unit].final_cleaning for mode in recipe.steps[-1])

    def _credit_pins(self, op: Operation) -> float:
        """The most that the runs begun before now can hold. They also keep their units busy."""
        modes = {mode.unit: mode for mode in op.modes}
        pins = [pin for pin in op.recipe.pins if pin.step == op.modes[0].route.step and is_under_way(self.plant, pin)]
        for pin in pins:
            if pin.unit in modes and pin.start is not None:
                hours = modes[pin.unit].route.duration(pin.quantity or 0.0)
                self._opens[pin.unit] = max(self._opens[pin.unit], pin.start + hours)
        largest = max(mode.size for mode in op.modes)
        credit = 0.0
        for team in grouped(enumerate(pins), lambda entry: entry[1].batch or entry[0]).values():
            holds = sum(modes[pin.unit].size if pin.unit in modes else largest for _, pin in team)
            credit += min(holds, *(pin.quantity or inf for _, pin in team))
        return credit

    def _pinned_end(self) -> float:
        return max(
            (
                pin.start + sum(op.recipe.shortest[op.step :])
                for op in self._ops
                for pin in op.recipe.pins
                if pin.start is not None and pin.step == op.modes[0].route.step
            ),
            default=0.0,
        )


def _dated(recipe: TeamRecipe) -> list[Want]:
    return [want for want in recipe.wants if want.due < inf]


def _least_cost(op: Operation) -> float:
    """The cheapest unit's full runs, or the fewest runs there can be at the lowest price."""
    demand, modes = op.recipe.demand, op.modes
    full = demand * min(mode.route.cost(mode.most) / mode.most for mode in modes)
    runs = batches_for(demand, max(mode.most for mode in modes))
    runs = max(runs, batches_for(demand, op.recipe.largest_batch))
    return max(full, runs * min(m.route.cost(0) for m in modes) + demand * min(m.route.cost_each for m in modes))
