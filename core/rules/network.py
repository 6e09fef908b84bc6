"""The rules of a `network` plant, where tasks turn materials into materials."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import groupby
from math import inf

from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped, levels
from core.plant.types.network import Recipe, largest_share, recipes_of
from core.plant.words import moment, quantity
from core.rules.timeline import Timeline
from core.rules.violation import Violation, rule


@rule("Shares")
def shares(timeline: "NetworkTimeline") -> Iterator[Violation]:
    """Each flexible output lies between its least and largest share, and the outputs then add up to the batch."""
    plant = timeline.plant
    for run in timeline.runs:
        recipe = timeline.recipes[run.product]
        given, flexible = recipe.given(run), recipe.flexible
        for name in sorted(run.outputs.keys() - {flow.product for flow in flexible}):
            if (off := abs(run.outputs[name] - given.get(name, 0.0))) > TOLERANCE:
                yield Violation((run,), off, f"{run.name} cannot choose how much {name} it gives")
        for flow in flexible:
            amount = given[flow.product]
            if flow.product not in run.outputs:
                yield Violation((run,), 1, f"{run.name} does not say how much {flow.product} it gives")
            elif (short := flow.share * run.quantity - amount) > TOLERANCE:
                yield Violation((run,), short, f"{run.name} gives {quantity(plant, short)} too little {flow.product}")
            elif (excess := amount - largest_share(flow) * run.quantity) > TOLERANCE:
                yield Violation((run,), excess, f"{run.name} gives {quantity(plant, excess)} too much {flow.product}")
        total = sum(given.values())
        if flexible and run.outputs and (off := abs(total - run.quantity)) > TOLERANCE:
            message = f"The outputs of {run.name} add up to {quantity(plant, total)}, not to its batch"
            yield Violation((run,), off, f"{message} of {quantity(plant, run.quantity)}")


@rule("Material")
def material(timeline: "NetworkTimeline") -> Iterator[Violation]:
    """A run finds its inputs in stock at its start."""
    plant = timeline.plant
    for name, stock in timeline.stocks.items():
        for when, short in _spells((when, -level) for when, level in stock):
            message = f"{name} is {quantity(plant, short)} short from {moment(plant, when)}"
            yield Violation(timeline.takers(name, when), short, message)


@rule("Storage")
def storage(timeline: "NetworkTimeline") -> Iterator[Violation]:
    """No stock exceeds its limit. What cannot be stored is taken at the moment it is made."""
    plant = timeline.plant
    for name, stock in timeline.stocks.items():
        limit = plant.product[name].max_stock
        for when, excess in _spells((when, level - limit) for when, level in stock):
            what = "is over its storage limit by" if limit else "cannot be stored, but nothing takes"
            message = f"{name} {what} {quantity(plant, excess)} from {moment(plant, when)}"
            yield Violation(timeline.givers(name, when), excess, message)


def _spells(excesses: Iterable[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """The beginning and the worst of each unbroken spell in which there is an excess."""
    for broken, members in groupby(excesses, lambda step: step[1] > TOLERANCE):
        if broken:
            spell = list(members)
            yield spell[0][0], max(excess for _, excess in spell)


@rule("Orders covered")
def closing_stock(timeline: "NetworkTimeline") -> Iterator[Violation]:
    """At the end, each material's stock covers its orders."""
    plant = timeline.plant
    for name, orders in grouped(timeline.orders, lambda order: order.product).items():
        if (short := sum(order.quantity for order in orders) - timeline.stocks[name][-1][1]) > TOLERANCE:
            yield Violation((), short, f"At the end, {name} is {quantity(plant, short)} short of its orders")


class NetworkTimeline(Timeline):
    changes_after_now = True
    rules = (shares, material, storage, closing_stock)

    @cached_property
    def recipes(self) -> Mapping[str, Recipe]:
        return recipes_of(self.plant)

    @cached_property
    def movements(self) -> Mapping[str, list[tuple[float, float]]]:
        """(when, change) of each material whose stock is counted, which is any that is not unlimited."""
        changes = {row.name: [(0.0, row.opening_stock)] for row in self.plant.products if row.opening_stock < inf}
        for run in self.runs:
            recipe = self.recipes[run.product]
            for when, sign, amounts in ((run.start, -1, recipe.taken(run)), (run.end, 1, recipe.given(run))):
                for name in amounts.keys() & changes.keys():
                    changes[name].append((when, sign * amounts[name]))
        return changes

    @cached_property
    def stocks(self) -> Mapping[str, list[tuple[float, float]]]:
        """Each counted material's stock, as (from when, quantity)."""
        return {name: levels(changes) for name, changes in self.movements.items()}

    def output(self) -> Iterable[tuple[str, float, float]]:
        return ((name, *change) for name in self.plant.ordered for change in self.movements[name])

    def takers(self, name: str, when: float) -> tuple[Run, ...]:
        """The runs that take a material at a moment."""
        starting = (run for run in self.runs if abs(run.start - when) <= TOLERANCE)
        return tuple(run for run in starting if name in self.recipes[run.product].taken(run))

    def givers(self, name: str, when: float) -> tuple[Run, ...]:
        """The runs that give a material at a moment."""
        ending = (run for run in self.runs if abs(run.end - when) <= TOLERANCE)
        return tuple(run for run in ending if name in self.recipes[run.product].given(run))


TIMELINE = NetworkTimeline
