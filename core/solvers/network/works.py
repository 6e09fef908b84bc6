"""A network plant as its solvers see it: the ways to run each task, and the materials whose stock is counted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from math import floor, inf, log10
from statistics import median

from core.plant import TOLERANCE, Plant, Run
from core.plant.calendar import WEEK
from core.plant.grouping import grouped
from core.plant.records import Flow, Pin, Route
from core.plant.types.network import Recipe, largest_share, recipes_of
from core.solvers.demand import Want, minds_due_dates, wants_of
from core.solvers.network.kernel.arrays import DUST


@dataclass(frozen=True, slots=True, eq=False)
class Option:
    """One task on one unit. No valid run of it is smaller than `low` or larger than `high`."""

    task: str
    unit: str
    route: Route
    recipe: Recipe
    low: float
    high: float
    inputs: Mapping[str, float]
    """The share of each counted input."""
    outputs: Mapping[str, Flow]
    """The flow of each counted output."""


class Works:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.opening = {row.name: row.opening_stock for row in plant.products if row.opening_stock < inf}
        self.room = {name: plant.product[name].max_stock for name in self.opening}
        self.ordered = plant.ordered
        self._largest_order = max(self.ordered.values(), default=1.0)
        routed = [
            self._option(task, unit, route, recipe)
            for task, recipe in recipes_of(plant).items()
            for unit, route in plant.options(task).items()
        ]
        self.options = self._within_storage([option for option in routed if _can_run(option)])
        self.option = {(option.task, option.unit): option for option in self.options}
        self.of_unit = grouped(self.options, lambda option: option.unit)
        self.of_task = grouped(self.options, lambda option: option.task)
        self.givers = {name: [o for o in self.options if name in o.outputs] for name in self.opening}
        self.takers = {name: [o for o in self.options if name in o.inputs] for name in self.opening}

    def opening_part(self, pins: tuple[Pin, ...]) -> "Works":
        """The works for the first part of a plan, which need not yet cover orders or complete its campaigns."""
        settings = replace(self.plant.settings, min_campaign=0.0)
        part = Works(replace(self.plant, orders=(), pins=pins, settings=settings))
        part._largest_order = self._largest_order
        return part

    @cached_property
    def fleeting(self) -> frozenset[str]:
        """The materials with so little storage that a batch of them goes straight on to the next task."""
        return frozenset(name for name in self.opening if self._is_fleeting(name))

    @cached_property
    def recycled(self) -> dict[str, float]:
        """For each material that is both made afresh and won back later on, what one batch wins back."""
        found = {}
        for name, givers in self.givers.items():
            later = self.downstream([name])
            back = [option for option in givers if not later.isdisjoint(option.inputs)]
            if 0 < len(back) < len(givers):
                found[name] = max(option.outputs[name].share * self.usual_size(option) for option in back)
        return found

    def downstream(self, materials: Iterable[str]) -> set[str]:
        """The materials, and all that can be made of them."""
        waiting = list(materials)
        reached = set(waiting)
        while waiting:
            made = {name for option in self.takers[waiting.pop()] for name in option.outputs} - reached
            reached |= made
            waiting += made
        return reached

    @cached_property
    def dated(self) -> list[Want]:
        """The orders whose due dates count, product by product."""
        wants = wants_of(self.plant, dated_only=True) if minds_due_dates(self.plant) else {}
        return [want for own in wants.values() for want in own]

    @cached_property
    def grain(self) -> float:
        """The power of ten in whose multiples a person would size these batches."""
        return 10.0 ** floor(log10(median([self.usual_size(option) for option in self.options] or [5]) / 5))

    @cached_property
    def usual_hours(self) -> float:
        return median([option.route.duration(self.usual_size(option)) for option in self.options] or [1.0])

    def usual_size(self, option: Option) -> float:
        return max(option.low, option.high if option.high < inf else self._largest_order, DUST)

    def pinned_options(self, pin: Pin) -> list[Option]:
        return [option for option in self.of_task.get(pin.product or "", ()) if pin.unit in (None, option.unit)]

    def end_of(self, option: Option, start: float, quantity: float) -> float:
        return self.plant.calendar(option.unit).run_end(start, option.route.duration(quantity), option.route.may_pause)

    def stock_after(self, runs: Iterable[Run]) -> dict[str, float]:
        stock = dict(self.opening)
        for run in runs:
            option = self.option[run.product, run.unit]
            for name, share in option.inputs.items():
                stock[name] -= share * run.quantity
            for name in option.outputs:
                stock[name] += option.recipe.given(run)[name]
        return stock

    def _option(self, task: str, unit: str, route: Route, recipe: Recipe) -> Option:
        low, high, longest = route.least_quantity, route.max_quantity, self._longest_run(unit, route)
        if route.rate:
            high = min(high, (longest - route.duration(0)) * route.rate)
        elif route.time < route.min_time - TOLERANCE or route.duration(0) > longest + TOLERANCE:
            high = 0.0
        inputs = {flow.product: flow.share for flow in recipe.inputs if flow.product in self.opening and flow.share}
        outputs = {out.product: out for out in recipe.outputs if out.product in self.opening and largest_share(out)}
        return Option(task, unit, route, recipe, low, high, inputs, outputs)

    def _longest_run(self, unit: str, route: Route) -> float:
        calendar = self.plant.calendar(unit)
        if route.may_pause:
            return inf
        windows = takewhile(lambda window: window[0] <= calendar.settled + 2 * WEEK, calendar.windows(0.0))
        return max((closes - opens for opens, closes in windows), default=0.0)

    def _within_storage(self, options: list[Option]) -> list[Option]:
        """A batch takes no more than is stored or arrives at that moment, and gives no more than can go anywhere."""
        for _ in range(3):
            given: dict[str, dict[str, float]] = {name: {} for name in self.opening}
            taken: dict[str, dict[str, float]] = {name: {} for name in self.opening}
            for option in options:
                gives = {name: largest_share(flow) for name, flow in option.outputs.items()}
                for at_once, shares in ((given, gives), (taken, option.inputs)):
                    for name, share in shares.items():
                        at_once[name][option.unit] = max(at_once[name].get(option.unit, 0.0), share * option.high)
            supply = {name: max(self.room[name], self.opening[name]) + sum(given[name].values()) for name in given}
            outlet = {name: self.room[name] + sum(taken[name].values()) for name in taken}
            options = list(filter(_can_run, (_limited(option, supply, outlet) for option in options)))
        return options

    def _is_fleeting(self, name: str) -> bool:
        givers = [(option, option.outputs[name].share) for option in self.givers[name]]
        takers = [(option, option.inputs[name]) for option in self.takers[name]]
        if not givers or not takers:
            return False
        needed = (min(max(o.low, self.usual_size(o) / 3) * share for o, share in side) for side in (givers, takers))
        return self.room[name] < max(DUST, *needed)


def _can_run(option: Option) -> bool:
    return option.high > 0 and option.high >= option.low - DUST


def _limited(option: Option, supply: Mapping[str, float], outlet: Mapping[str, float]) -> Option:
    limits = [supply[name] / share for name, share in option.inputs.items()]
    limits += [outlet[name] / flow.share for name, flow in option.outputs.items() if flow.share]
    return replace(option, high=min([option.high, *limits]))
