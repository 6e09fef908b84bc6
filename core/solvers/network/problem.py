"""A network plant as its solvers see it: the modes of each task, and the materials whose stock is counted."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from math import floor, inf, log10
from statistics import median

from core.plant import TOLERANCE, Plant, Run, Schedule
from core.plant.grouping import grouped
from core.plant.makeable import longest_run, run_sizes
from core.plant.records import Flow, Order, Pin, Route
from core.plant.types.network import Recipe, largest_share, recipes_of
from core.solvers.demand import Want, minds_due_dates, wants_of
from core.solvers.problem.model import Weights, quantity_within, run_end
from core.solvers.tolerances import SLACK

Movement = tuple[float, str, float]
"""When, which material, and the change in its stock."""


@dataclass(frozen=True, slots=True, eq=False)
class Mode:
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

    @property
    def flows(self) -> tuple[Flow, ...]:
        return *self.recipe.inputs, *self.recipe.outputs

    def amounts(self, run: Run) -> list[float]:
        """Of each of the flows."""
        return [*self.recipe.taken(run).values(), *self.recipe.given(run).values()]


class Network:
    def __init__(self, plant: Plant, earlier: Schedule | None = None) -> None:
        """An `earlier` plan says when the changeovers between pinned runs were made."""
        self.plant, self.earlier, self.weights = plant, earlier, Weights.of(plant)
        self.opening = {row.name: row.opening_stock for row in plant.products if row.opening_stock < inf}
        self.room = {name: plant.product[name].max_stock for name in self.opening}
        self.ordered = plant.ordered
        self._largest_order = max(self.ordered.values(), default=1.0)
        routed = [
            self._mode(task, unit, route, recipe)
            for task, recipe in recipes_of(plant).items()
            for unit, route in plant.options(task).items()
        ]
        self.modes = self._within_storage([mode for mode in routed if _can_run(mode)])
        self.mode = {(mode.task, mode.unit): mode for mode in self.modes}
        self.of_unit = grouped(self.modes, lambda mode: mode.unit)
        self.of_task = grouped(self.modes, lambda mode: mode.task)
        self.givers = {name: [o for o in self.modes if name in o.outputs] for name in self.opening}
        self.takers = {name: [o for o in self.modes if name in o.inputs] for name in self.opening}

    def opening_part(self, pins: tuple[Pin, ...]) -> "Network":
        """For the first part of a plan, which need not yet cover orders or complete its campaigns."""
        settings = replace(self.plant.settings, min_campaign=0.0)
        part = Network(replace(self.plant, orders=(), pins=pins, settings=settings), self.earlier)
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
            back = [mode for mode in givers if not later.isdisjoint(mode.inputs)]
            if 0 < len(back) < len(givers):
                found[name] = max(mode.outputs[name].share * self.usual_size(mode) for mode in back)
        return found

    def downstream(self, materials: Iterable[str]) -> set[str]:
        """The materials, and all that can be made of them."""
        waiting = list(materials)
        reached = set(waiting)
        while waiting:
            made = {name for mode in self.takers[waiting.pop()] for name in mode.outputs} - reached
            reached |= made
            waiting += made
        return reached

    @cached_property
    def dated(self) -> list[Want]:
        """The orders whose due dates count, product by product."""
        wants = wants_of(self.plant, dated_only=True) if minds_due_dates(self.plant) else {}
        return [want for own in wants.values() for want in own]

    @cached_property
    def counted(self) -> list[Order]:
        """The orders that count one by one, in the same sequence: those, or all if they may be left out."""
        wants = self.dated if self.weights.left_out == inf else chain(*wants_of(self.plant).values())
        return [want.order for want in wants]

    def ordered_without(self, left_out: Collection[str]) -> Mapping[str, float]:
        return replace(self.plant, orders=tuple(o for o in self.plant.orders if o.name not in left_out)).ordered

    @cached_property
    def grain(self) -> float:
        """The power of ten in whose multiples a person would size these batches."""
        return 10.0 ** floor(log10(median([self.usual_size(mode) for mode in self.modes] or [5]) / 5))

    @cached_property
    def usual_hours(self) -> float:
        return median(list(map(self.usual_length, self.modes)) or [1.0])

    def usual_size(self, mode: Mode) -> float:
        return max(mode.low, mode.high if mode.high < inf else self._largest_order, SLACK)

    def usual_length(self, mode: Mode) -> float:
        return mode.route.duration(self.usual_size(mode))

    def mode_of(self, run: Run) -> Mode:
        return self.mode[run.product, run.unit]

    def pinned_modes(self, pin: Pin) -> list[Mode]:
        return [mode for mode in self.of_task.get(pin.product or "", ()) if pin.unit in (None, mode.unit)]

    def pinned_runs(self, pin: Pin) -> list[Run]:
        """The shortest run on each unit that can keep a pin with a start."""
        start, sizes = pin.start or 0.0, {mode: pin.quantity or mode.low for mode in self.pinned_modes(pin)}
        ends = {mode: self.end_of(mode, start, size) for mode, size in sizes.items() if pin.start is not None}
        return [
            Run(product=m.task, unit=m.unit, start=start, end=e, quantity=sizes[m]) for m, e in ends.items() if e < inf
        ]

    def end_of(self, mode: Mode, start: float, quantity: float) -> float:
        return run_end(self.plant, mode.route, mode.unit, start, quantity)

    def movements(self, runs: Iterable[Run]) -> list[Movement]:
        found = []
        for run in runs:
            mode = self.mode_of(run)
            found += [(run.start, name, -share * run.quantity) for name, share in mode.inputs.items()]
            found += [
                (run.end, name, amount) for name, amount in mode.recipe.given(run).items() if name in mode.outputs
            ]
        return found

    def stock_after(self, runs: Iterable[Run]) -> dict[str, float]:
        stock = dict(self.opening)
        for _, name, change in self.movements(runs):
            stock[name] += change
        return stock

    def _mode(self, task: str, unit: str, route: Route, recipe: Recipe) -> Mode:
        hours = longest_run(self.plant, unit, route.may_pause) + TOLERANCE * (not route.rate)
        low, high = run_sizes(self.plant, task, 1, unit)[0], min(route.max_quantity, quantity_within(route, hours))
        inputs = {flow.product: flow.share for flow in recipe.inputs if flow.product in self.opening and flow.share}
        outputs = {out.product: out for out in recipe.outputs if out.product in self.opening and largest_share(out)}
        return Mode(task, unit, route, recipe, low, high, inputs, outputs)

    def _within_storage(self, modes: list[Mode]) -> list[Mode]:
        """A batch takes no more than is stored or arrives at that moment, and gives no more than can go anywhere."""
        for _ in range(3):
            given: dict[str, dict[str, float]] = {name: {} for name in self.opening}
            taken: dict[str, dict[str, float]] = {name: {} for name in self.opening}
            for mode in modes:
                gives = {name: largest_share(flow) for name, flow in mode.outputs.items()}
                for at_once, shares in ((given, gives), (taken, mode.inputs)):
                    for name, share in shares.items():
                        at_once[name][mode.unit] = max(at_once[name].get(mode.unit, 0.0), share * mode.high)
            supply = {name: max(self.room[name], self.opening[name]) + sum(given[name].values()) for name in given}
            outlet = {name: self.room[name] + sum(taken[name].values()) for name in taken}
            modes = list(filter(_can_run, (_limited(mode, supply, outlet) for mode in modes)))
        return modes

    def _is_fleeting(self, name: str) -> bool:
        givers = [(mode, mode.outputs[name].share) for mode in self.givers[name]]
        takers = [(mode, mode.inputs[name]) for mode in self.takers[name]]
        if not givers or not takers:
            return False
        needed = (min(max(o.low, self.usual_size(o) / 3) * share for o, share in side) for side in (givers, takers))
        return self.room[name] < max(SLACK, *needed)


def _can_run(mode: Mode) -> bool:
    return mode.high > 0 and mode.low < inf and mode.high >= mode.low - SLACK


def _limited(mode: Mode, supply: Mapping[str, float], outlet: Mapping[str, float]) -> Mode:
    limits = [supply[name] / share for name, share in mode.inputs.items()]
    limits += [outlet[name] / flow.share for name, flow in mode.outputs.items() if flow.share]
    return replace(mode, high=min([mode.high, *limits]))
