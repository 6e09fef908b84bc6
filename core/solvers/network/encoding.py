"""A network's plan as the kernels' arrays, and back."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from statistics import fmean, median

import numpy as np

from core.plant import Run, Schedule
from core.plant.grouping import grouped
from core.plant.records import Flow, Order, Pin
from core.plant.types.network import largest_share
from core.rules.matching import keeps, match_pins
from core.solvers.engine.decoding import CHANGING, with_changeover
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel.layout import NEVER, NONE, RANGE, Array
from core.solvers.engine.kernel.placing import settle, vacate
from core.solvers.engine.objects import as_objects, fields_of
from core.solvers.network.kernel import layout
from core.solvers.network.kernel.layout import BatchList, NetworkState
from core.solvers.network.kernel.scoring import evaluate
from core.solvers.network.kernel.timing import enqueue, place_batch
from core.solvers.network.problem import Mode, Network
from core.solvers.problem.model import Job, Problem, Task
from core.solvers.tolerances import SLACK

_RETRIES = 200
_LARGEST_GROUP = 24


class Encoded:
    """The engine's `instance` and `state`, and the network's own `arrays` with a plan in them."""

    def __init__(self, network: Network, schedule: Schedule, pins: dict[int, int], more: int, hold: bool) -> None:
        self.network, runs = network, sorted(schedule.runs, key=lambda run: run.start)
        capacity = 1 << (3 * len(runs) // 2 + more + 30).bit_length()
        self._engine = engine = _engine_of(network, capacity)
        self.instance, self.state = engine.instance._replace(tasks=engine.instance.tasks.copy()), engine.new_state()
        self._recipes = {task: number for number, task in enumerate(network.of_task)}
        self._samples = dict(zip(network.of_task, engine.tasks[len(network.plant.pins) :], strict=False))
        self._materials = {name: number for number, name in enumerate(network.opening)}
        flows = [modes[0].flows for modes in network.of_task.values()]
        width, ordered = max([1, *map(len, flows)]), network.ordered_without(schedule.unplanned)
        left_out = np.array([order.name in schedule.unplanned for order in network.counted], bool)
        kept = BatchList(np.zeros(capacity, layout.BATCH), np.zeros((capacity, width)), np.array([len(runs)]), left_out)
        for index, run in enumerate(runs):
            kept.batches[index] = self._batch(run, pins.get(id(run), NONE), hold)
            amounts = network.mode_of(run).amounts(run)
            kept.amounts[index, : len(amounts)] = amounts
        materials = [
            (n, network.room[m], ordered.get(m, 0), 0, m in network.fleeting) for m, n in network.opening.items()
        ]
        recipes, flow_rows = self._recipes_and_flows(flows)
        self.arrays = NetworkState(
            params=self._params(len(runs)),
            recipes=recipes,
            flows=flow_rows,
            plain=self._plain(),
            materials=np.array(materials, layout.MATERIAL),
            wants=np.array(list(map(self._want, network.counted)), layout.WANT),
            empty=engine.empty,
            plan=BatchList(*map(np.copy, kept)),
            kept=kept,
            best=BatchList(*map(np.copy, kept)),
            sides=np.array([(side * capacity,) * 2 for side in range(2 * len(materials))], RANGE),
            entries=np.zeros(2 * len(materials) * capacity, layout.ENTRY),
            nodes=np.zeros(capacity, layout.NODE),
            arcs=np.zeros(2 * capacity * width, layout.ARC),
            group=np.zeros(_LARGEST_GROUP, layout.MEMBER),
        )

    def number_of(self, run: Run) -> tuple[int, int]:
        """Of the run's recipe and of its mode."""
        return self._recipes[run.product], self._engine.mode(self._samples[run.product], run.unit)

    def _batch(self, run: Run, row: int, hold: bool) -> tuple[float, ...]:
        pin = Pin() if row == NONE else self.network.plant.pins[row]
        pinned = [cell is not None for cell in (pin.start, pin.unit, pin.quantity)]
        times = (run.start, run.end, run.start if hold and pin.start is None else 0.0)
        return run.quantity, *times, *self.number_of(run), row, hold and run.cleaning, *pinned

    def _recipes_and_flows(self, flows: Sequence[Sequence[Flow]]) -> tuple[Array, Array]:
        tasks = fields_of(self.instance.tasks, "first_mode end_mode family", (t.index for t in self._samples.values()))
        firsts = accumulate(map(len, flows), initial=0)
        recipes = [(first, len(own), *task) for first, own, task in zip(firsts, flows, tasks, strict=False)]
        return np.array(recipes, layout.RECIPE), np.array([self._flow(f) for own in flows for f in own], layout.FLOW)

    def _flow(self, flow: Flow) -> tuple[float, ...]:
        material = self._materials.get(flow.product, NONE) if largest_share(flow) else NONE
        return flow.share, largest_share(flow), material, flow.role == "out", flow.max_share is not None

    def _plain(self) -> Array:
        modes, cleaned = self.instance.modes, np.array([unit.minds_cleaning for unit in self.network.plant.units])
        has_needs = np.maximum.reduce([modes["crew"], modes["changeover_crew"], modes["tools"]]) != NONE
        return ~(has_needs | (cleaned | self.instance.units["has_stops"])[modes["unit"]])

    def _want(self, order: Order) -> tuple[float, ...]:
        costs = np.multiply(self.network.weights.lateness, self.network.plant.late_costs(order))
        return order.quantity, order.deadline, *costs, self._materials[order.product], False

    def _params(self, count: int) -> Array:
        """An hour is worth what the objective pays for one, and a share of the usual cost of a run or changeover."""
        network, plant, weights = self.network, self.network.plant, self.network.weights
        prices = [row.cost for row in plant.changeovers] + [m.route.cost(network.usual_size(m)) for m in network.modes]
        price = weights.cost * median([price for price in prices if price] or [0.0]) / 2
        per_late = weights.lateness * fmean(
            [np.dot(plant.late_costs(o), (1, 1 / 24)) for o, _, _ in network.dated] or [1]
        )
        worth = max(weights.makespan, per_late, self._engine.problem.per_early) + price / network.usual_hours
        more = 16 if plant.needs or self.instance.units["has_stops"].any() else 2
        scales = (network.grain, network.usual_hours, worth or 1 / network.usual_hours, 1 / (count + 15))
        return np.array([(*[NEVER] * 4, *scales, len(plant.pins), _RETRIES, more)], layout.PARAMS)


class PartialSchedule:
    """An encoded plan, timed by the kernels as plain Python. More runs can be put behind it."""

    def __init__(self, encoded: Encoded, plan: BatchList | None = None) -> None:
        self._encoded, arrays = encoded, encoded.arrays._replace(plan=plan or encoded.arrays.kept)
        self._instance, self._state, self._arrays = map(as_objects, (encoded.instance, encoded.state, arrays))
        self._all = self._instance, self._state, self._arrays
        self.objective, self.fault, _ = evaluate(*self._all, _RETRIES)

    def try_out(self, run: Run, ready: float = 0.0, *, keep: bool = False) -> tuple[float, float, bool]:
        """When one more run would start, the hours of its changeover, and whether it would break a rule."""
        index, tally = self._arrays.plan.count[0], self._state.front.tally[0]
        batch, tally.fault = self._arrays.plan.batches[index], 0.0
        batch.recipe, batch.mode = self._encoded.number_of(run)
        batch.quantity, batch.hold, batch.pin = run.quantity, ready, NONE
        enqueue(*self._all, index)
        place_batch(*self._all, index)
        settle(self._instance, self._state, self._state.queue[index])
        if keep:
            self._arrays.plan.count[0] += 1
        else:
            vacate(self._instance, self._state, index, index + 1)
        timed = self._state.runs[self._state.queue[index]]
        return timed.start, timed.changeover, tally.fault > 0

    def schedule(self) -> Schedule | None:
        """None if the plan cannot be timed."""
        if self.fault == NEVER:
            return None
        network, engine, plan, runs = self._encoded.network, self._encoded._engine, self._arrays.plan, []
        timed = fields_of(self._state.runs, f"mode start end {CHANGING}", self._state.queue[: plan.count[0]])
        for index, (number, start, end, *changing) in enumerate(timed):
            task, _, unit = engine.modes.keys[number]
            amounts = zip(network.mode[task, unit].flows, plan.amounts[index], strict=False)
            outputs = {flow.product: round(amount, 9) for flow, amount in amounts if flow.max_share is not None}
            times = {"start": round(start, 9), "end": round(end, 9), "quantity": round(plan.batches[index].quantity, 9)}
            runs.append(
                with_changeover(engine, Run(product=task, unit=unit, outputs=outputs, **times), number, changing)
            )
        left_out = (order.name for index, order in enumerate(network.counted) if self._arrays.wants[index].left_out)
        return Schedule(tuple(sorted(runs, key=lambda run: run.start)), unplanned=tuple(left_out))


def encode(network: Network, schedule: Schedule, *, more: int = 0, hold: bool = False) -> Encoded | None:
    """With room for so many `more` runs; with `hold`, none will start earlier. None if they are not of this plant."""
    modes = [network.mode.get((run.product, run.unit)) for run in schedule.runs]
    if not all(mode and mode.route.allows(run.quantity, SLACK) for mode, run in zip(modes, schedule.runs, strict=True)):
        return None
    pins = _pins_by_run(network.plant.pins, schedule.runs)
    return None if pins is None else Encoded(network, schedule, pins, more, hold)


def retime(network: Network, schedule: Schedule, *, hold: bool = False) -> Schedule | None:
    """The runs in their order, each as early as it can be or, with `hold`, as near to its start as it can be."""
    encoded = encode(network, schedule, hold=hold)
    return PartialSchedule(encoded).schedule() if encoded else None


def _pins_by_run(pins: Sequence[Pin], runs: Sequence[Run]) -> dict[int, int] | None:
    """Each pin's row, by its run's id. One that no run keeps takes the nearest that misses only its start."""
    rows, found = grouped(range(len(pins)), pins.__getitem__), {}
    for pin, run in sorted(match_pins(pins, runs), key=lambda pair: pair[1] is None):
        alike = [run] if run else [one for one in runs if id(one) not in found and keeps(one, replace(pin, start=None))]
        if not alike:
            return None
        found[id(min(alike, key=lambda one: abs(one.start - (pin.start or 0.0))))] = rows[pin].pop()
    return found


@lru_cache(maxsize=4)
def _engine_of(network: Network, capacity: int) -> Encoding:
    """A task for each pin, and then free ones, of which the first show the engine each task of the network."""
    plant, tasks = network.plant, list[Task]()

    def add(modes: Sequence[Mode], pin: Pin) -> None:
        routes = {m.unit: replace(m.route, min_quantity=m.low, max_quantity=m.high) for m in modes}
        product, quantity = modes[0].task, pin.quantity or network.usual_size(modes[0])
        job = Job(str(len(tasks)), product, quantity, Order(name="", product=product, quantity=quantity))
        ready, any_size = plant.now if pin.start is None else pin.start, pin.quantity is None
        tasks.append(Task(len(tasks), job, 1, routes, quantity, ready, pin.start, True, True, any_size=any_size))

    for pin in plant.pins:
        add(network.pinned_modes(pin), pin)
    longest = sorted(network.of_task.values(), key=lambda modes: max(map(network.usual_length, modes)))[-1:]
    for modes in (*network.of_task.values(), *longest * capacity):
        add(modes, Pin())
    engine = Encoding(Problem(plant, network.weights, tasks), network.earlier)
    engine.instance.terms["delays"] = False  # against earliness, it is the search that holds batches back
    return engine
