"""From a plant and its runs to the kernels' arrays, and back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from math import inf
from typing import Any

import numpy as np

from core.plant import Objective, Run, Schedule
from core.plant.calendar import WEEK
from core.plant.cells import MAX_HOURS
from core.plant.records import Flow, Pin
from core.plant.types.network import largest_share
from core.rules.matching import keeps
from core.rules.network import NetworkTimeline
from core.solvers.clock import lay_out_calendars
from core.solvers.network.kernel.arrays import (
    ARC,
    BATCH,
    CHANGE,
    ENTRY,
    FLOW,
    LEVEL,
    MATERIAL,
    OPTION,
    ORDER,
    PLAY,
    TALLY,
    TERMS,
    TIMING,
    UNIT,
    Layout,
    Plan,
    Records,
    Scratch,
)
from core.solvers.network.works import Option, Works


class Encoding:
    """Turns runs into a `Plan` and back. It has room for plans somewhat larger and longer than the `sample`."""

    def __init__(self, works: Works, sample: Sequence[Run]) -> None:
        self.works, plant = works, works.plant
        self.capacity = 2 * len(sample) + 30
        self._option = {option: index for index, option in enumerate(works.options)}
        self._unit = {unit: index for index, unit in enumerate(works.of_unit)}
        self._material = {name: index for index, name in enumerate(works.opening)}
        self._width = max([1, *(len(_flows(option)) for option in works.options)])
        dates = [0.0, *(run.end for run in sample), *(due for _, due, _ in works.dated), *map(plant.opens, self._unit)]
        horizon = min(MAX_HOURS, max(dates) + 8 * sum(run.end - run.start for run in sample) + 8 * WEEK)
        clocks, spans = lay_out_calendars(map(plant.calendar, self._unit), horizon)
        units = [
            (plant.unit[unit].available_from, plant.opens(unit), plant.unit[unit].final_cleaning) for unit in self._unit
        ]
        materials = [
            (m in works.fleeting, works.opening[m], works.room[m], works.ordered.get(m, 0)) for m in works.opening
        ]
        needs = [[plant.need(crew, option.task) for crew in plant.resource_names] for option in works.options]
        self.layout = Layout(
            options=np.array(self._options(), OPTION),
            flows=np.array([self._flow(flow) for option in works.options for flow in _flows(option)], FLOW),
            materials=np.array(materials, MATERIAL),
            units=np.array(units, UNIT),
            changes=self._changes(),
            clocks=clocks,
            spans=spans,
            needs=np.array(needs, float).reshape(len(needs), len(plant.resource_names)),
            crews=_padded([plant.capacity(crew) for crew in plant.resource_names], (inf, 0.0), LEVEL),
            orders=np.array([(self._material[o.product], due, wanted) for o, due, wanted in works.dated], ORDER),
            terms=np.array([self._terms(any(clock.has_stops for clock in clocks) or bool(plant.needs))], TERMS),
        )

    def blank(self) -> Plan:
        return Plan(np.zeros(self.capacity, BATCH), np.zeros((self.capacity, self._width)), np.zeros(1, np.int64))

    def scratch(self) -> Scratch:
        sides = 2 * len(self._material)
        return Scratch(
            np.zeros(self.capacity, TIMING),
            np.zeros((sides, self.capacity), ENTRY),
            np.zeros(sides, np.int64),
            np.zeros(2 * self.capacity * self._width + 1, ARC),
            np.zeros(len(self._unit), TALLY),
        )

    def encode(self, runs: Sequence[Run], *, hold: bool = False) -> Plan | None:
        """With `hold`, no run will start earlier than it does. None if the runs cannot be a plan of this plant.

        A run may miss its pinned start. It is then held for that start, and is a breach for as long as it is late.
        """
        pins = _pins_by_run(self.works, runs)
        if pins is None or len(runs) >= self.capacity:
            return None
        plan = self.blank()
        plan.count[0] = len(runs)
        for index, run in enumerate(runs):
            option = self.works.option.get((run.product, run.unit))
            if option is None or not option.route.allows(run.quantity, PLAY):
                return None
            pin, held = pins.get(id(run)), run.start if hold else 0.0
            times = (run.start, pin.start if pin and pin.start is not None else held, run.start, run.end)
            plan.batches[index] = (self._option[option], *_what_is_pinned(pin), run.quantity, *times)
            amounts = [*option.recipe.taken(run).values(), *option.recipe.given(run).values()]
            plan.amounts[index, : len(amounts)] = amounts
        return plan

    def decode(self, plan: Plan) -> list[Run]:
        runs = []
        for batch, amounts in zip(plan.batches[: plan.count[0]], plan.amounts.tolist(), strict=False):
            option = self.works.options[batch["option"]]
            start, end, size = (round(float(batch[field]), 9) for field in ("start", "end", "size"))
            pairs = zip(_flows(option), amounts, strict=False)
            outputs = {flow.product: round(amount, 9) for flow, amount in pairs if flow.max_share is not None}
            runs.append(
                Run(product=option.task, unit=option.unit, start=start, end=end, quantity=size, outputs=outputs)
            )
        return sorted(runs, key=lambda run: run.start)

    def _options(self) -> Sequence[tuple[float, ...]]:
        works, plant, rows = self.works, self.works.plant, []
        family = {plant.family(option.task): index for option, index in self._option.items()}
        first_flows = accumulate((len(_flows(option)) for option in works.options), initial=0)
        for option, first_flow in zip(works.options, first_flows, strict=False):
            route, siblings = option.route, works.of_task[option.task]
            crewed = any(plant.need(crew, option.task) for crew in plant.resource_names)
            where = (
                self._unit[option.unit],
                family[plant.family(option.task)],
                works.of_unit[option.unit].index(option),
            )
            lists = (first_flow, len(_flows(option)), self._option[siblings[0]], len(siblings))
            hours, costs = (route.duration(0), route.hours_each), (route.cost(0), route.cost_each)
            rows.append((*where, route.may_pause, crewed, *lists, option.low, option.high, *hours, *costs))
        return rows

    def _flow(self, flow: Flow) -> tuple[float, ...]:
        material = self._material.get(flow.product, -1) if largest_share(flow) else -1
        return material, flow.role == "out", flow.max_share is not None, flow.share, largest_share(flow)

    def _changes(self) -> Records:
        works, plant = self.works, self.works.plant
        befores = [(option.unit, option.task) for option in works.options]
        rows = []
        for unit, task in (*befores, *((unit, plant.unit[unit].last_product) for unit in self._unit)):
            afters = [(o.task, plant.changeover(unit, task, o.task)) for o in works.of_unit[unit]] if task else []
            rows.append([(not plant.may_follow(unit, task or "", to), row.time, row.cost) for to, row in afters])
        return _padded(rows, (0, 0.0, 0.0), CHANGE, max(map(len, works.of_unit.values()), default=0))

    def _terms(self, interrupted: bool) -> tuple[float, ...]:
        """The weight of each part of the score, and the scales on which the search moves."""
        works, settings = self.works, self.works.plant.settings
        prices = [row.cost for row in works.plant.changeovers] + [
            o.route.cost(works.usual_size(o)) for o in works.options
        ]
        price = float(np.median([price for price in prices if price] or [0.0])) / 2
        weights: Mapping[Objective, tuple[float, ...]] = {
            Objective.MAKESPAN: (1, 0, 0, 0),
            Objective.LATENESS: (0, settings.tardiness_cost, settings.earliness_cost, 0),
            Objective.COST: (settings.cost_per_hour, 0, 0, 1),
        }
        *hourly, costed = weights[settings.objective]
        worth = max(hourly) * works.usual_hours + costed * price
        scales = (settings.min_campaign, works.grain, works.usual_hours, worth or 1.0)
        return settings.due_dates == "hard", 24 if interrupted else 6, *hourly, costed, *scales


def _flows(option: Option) -> tuple[Flow, ...]:
    return *option.recipe.inputs, *option.recipe.outputs


def _pins_by_run(works: Works, runs: Sequence[Run]) -> dict[int, Pin] | None:
    """By the run's id. A pin that no run keeps takes the nearest that misses only its start; None if there is none."""
    pinned = NetworkTimeline(works.plant, Schedule(tuple(runs))).pinned
    pins = {id(run): pin for pin, run in pinned if run is not None}
    for pin in (pin for pin, run in pinned if run is None):
        untimed = replace(pin, start=None)
        alike = [run for run in runs if id(run) not in pins and keeps(run, untimed)]
        if not alike:
            return None
        distances = [abs(run.start - (pin.start or 0.0)) for run in alike]
        pins[id(alike[distances.index(min(distances))])] = pin
    return pins


def _what_is_pinned(pin: Pin | None) -> tuple[bool, ...]:
    return (False,) * 4 if pin is None else (True, *(cell is not None for cell in (pin.start, pin.unit, pin.quantity)))


def _padded(rows: Iterable[Sequence[Any]], filler: tuple[float, ...], record: np.dtype[Any], width: int = 0) -> Records:
    """A table whose every row ends in at least one filler."""
    listed = list(rows)
    width = 1 + max([width, *map(len, listed)])
    return np.array([[*row, *[filler] * (width - len(row))] for row in listed], record).reshape(len(listed), width)
