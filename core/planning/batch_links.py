"""The links of batches that go through steps and vessels: those of a process plant, and of tanks as its plain case."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, product
from math import inf
from typing import Literal

from core.planning.ties import Hold, Links, Moment, NotBefore, Tie
from core.plant import TOLERANCE, Plant, PlantType, Run, Schedule
from core.plant.grouping import grouped, levels
from core.plant.records import Content, Route
from core.rules.process.batches import BatchTimeline


def is_vessel(plant: Plant, run: Run) -> bool:
    return plant.holds(run.product, run.step)


@dataclass(frozen=True, slots=True)
class _Step:
    """One step of a batch. For a vessel, `starts` and `ends` are those of its own work."""

    number: int
    routes: list[Route]
    starts: list[Moment]
    ends: list[Moment]
    """Both in order of time."""
    vessel: int | None = None
    content: Content | None = None


class BatchLinker:
    """It takes any part of a plan: steps that are not there get no links."""

    def __init__(self, plant: Plant, runs: Sequence[Run], batches: Iterable[Sequence[int]]) -> None:
        self._links, self._emptied = Links(), set[int]()
        self._plant, self._runs = plant, runs
        self._times = [run.start for run in runs], [run.end for run in runs]
        self._steps = {runs[batch[0]].batch: self._link_steps(batch) for batch in batches}

    def links(self) -> Links:
        """A vessel that none of the runs empties keeps its length."""
        for n in self._links.vessels.keys() - self._emptied:
            self._links.vessels[n].emptied.append(Moment(n, hours=self._runs[n].end - self._runs[n].start))
        return self._links

    def link_supplies(self, plan: Schedule) -> None:
        plant = self._plant
        products = {run.batch: run.product for run in self._runs}
        for name, content in plant.under_way.items():
            if name not in self._steps and not plant.holds(content.product, content.step or 0):
                self._steps[name], products[name] = [self._step_at_start(content, None)], content.product
        for supply in plan.supplies:
            if not (source := self._steps.get(supply.batch)):
                continue
            made = products[supply.batch]
            if (order := plant.order.get(supply.order or "")) and order.release > 0 and not source[0].content:
                self._not_before(source[0], order.release, "release", order.name)
            if supply.to_batch and supply.to_batch in self._steps and source[-1].number == plant.steps(made)[-1]:
                at = {row.step for row in plant.recipe(products[supply.to_batch]) if row.ingredient == made}
                for taker in self._steps[supply.to_batch]:
                    if taker.number in at and not taker.content:
                        self._hand_over(source[-1], taker, made)

    def link_deliveries(self, plan: Schedule, fixed: Collection[int]) -> None:
        """Stock is kept for the `fixed` runs, and goes to the other steps in the order in which they start. Each of
        those waits for the delivery that covers it.

        That can be told only of a whole plan, which `plan` is if it has runs."""
        if not (self._plant.deliveries and plan.runs):
            return
        movements = BatchTimeline(self._plant, replace(plan, runs=tuple(self._runs))).movements
        kept_for = {(self._runs[n].batch, self._runs[n].step) for n in fixed}
        for material in dict.fromkeys(row.product for row in self._plant.deliveries):
            takers, others = [], []
            for when, change, taker, _ in sorted(movements[material], key=lambda move: move.when):
                if taker and (taker.batch, taker.number) not in kept_for:
                    takers.append((taker, -change))
                else:
                    others.append((when, change))
            stock = levels(others)
            spare = list(accumulate((level for _, level in reversed(stock)), min))[::-1]
            for (taker, _), taken in zip(takers, accumulate(amount for _, amount in takers), strict=True):
                # No wait mends what never comes.
                if 0 < (covered := bisect_left(spare, taken - 10 * TOLERANCE)) < len(stock):
                    for step in (step for step in self._steps.get(taker.batch, ()) if step.number == taker.number):
                        self._not_before(step, stock[covered][0], "delivery", material)

    def _link_steps(self, batch: Sequence[int]) -> list[_Step]:
        by_step = grouped(batch, lambda n: self._runs[n].step)
        steps = list(self._under_way(by_step))
        numbers = self._plant.steps(self._runs[batch[0]].product)
        follows = dict(pairwise(numbers))
        for number, members in by_step.items():
            if steps and number <= steps[-1].number:
                continue
            before = steps[-1] if steps and follows.get(steps[-1].number) == number else None
            if is_vessel(self._plant, self._runs[members[0]]):
                steps.append(self._fill(members[0], before))
            else:
                steps.append(self._step(members))
                if before:
                    self._hand_over(before, steps[-1])
        return steps

    def _under_way(self, by_step: Mapping[int, list[int]]) -> Iterator[_Step]:
        """The step at which the batch is when the plan begins, if it has begun by then."""
        plant, first = self._plant, next(iter(by_step.values()))[0]
        run = self._runs[first]
        content = plant.under_way.get(run.batch or "") if plant.type == PlantType.PROCESS else None
        if content is None and is_vessel(plant, run):
            there = (row for row in plant.contents if row.batch is None and row.is_held_by(run))
            content = next((replace(row, step=run.step) for row in there), None)
        if content and content.product == run.product:
            yield self._step_at_start(content, first if is_vessel(plant, run) and run.step == content.step else None)

    def _step_at_start(self, content: Content, vessel: int | None) -> _Step:
        route = self._plant.route[content.product, content.step or 0, content.unit]
        start, end, ready = content.times(route)
        if vessel is not None:
            self._links.vessels[vessel] = Hold(None, Moment(None, hours=start), end - start, [Moment(None, hours=end)])
        waits = replace(route, min_wait=ready - end)
        return _Step(route.step, [waits], [Moment(None, hours=start)], [Moment(None, hours=end)], vessel, content)

    def _step(self, members: Sequence[int]) -> _Step:
        starts, ends = (sorted(members, key=times.__getitem__) for times in self._times)
        routes = [self._route(n) for n in members]
        return _Step(routes[0].step, routes, [Moment(n) for n in starts], [Moment(n, True) for n in ends])

    def _fill(self, vessel: int, before: _Step | None) -> _Step:
        route, own = self._route(vessel), Moment(vessel)
        work = route.work(self._runs[vessel].quantity) if route.holds else 0.0
        filled, works = own, before.ends if before else [own]
        if before:
            filled = max(before.starts[0], before.ends[-1].later(-route.fill_time), key=self._time)
            self._tie(filled, own, 0.0, 0.0)
            for other in () if filled.at_end else before.starts[1:]:
                self._tie(own, other, 0.0, inf)
        ends = [moment.later(work) for moment in works]
        self._links.vessels[vessel] = Hold(None if filled.run is None else filled, works[-1], work, ends[:])
        return _Step(route.step, [route], works[-1:], ends, vessel)

    def _hand_over(self, source: _Step, taker: _Step, material: str | None = None) -> None:
        least, most = max(route.min_wait for route in source.routes), min(route.max_wait for route in source.routes)
        if (lag := self._overlap(source, least) if material is None else None) is not None:
            for before, after in (*product(source.starts[:1], taker.starts), *product(source.ends, taker.ends[-1:])):
                self._tie(before, after, lag, inf, source)
            least = -inf
        for before, after in product(source.ends, taker.starts):
            self._tie(before, after, least, most if before == source.ends[-1] else inf, source, material)
        if source.vessel is not None:
            self._emptied.add(source.vessel)
            self._links.vessels[source.vessel].emptied.extend(taker.ends)
            clean_every = inf if source.content else self._plant.unit[self._runs[source.vessel].unit].clean_every
            for end in taker.ends:
                self._tie(Moment(source.vessel), end, -inf, clean_every, source, material)
                self._tie(source.ends[-1], end, -inf, source.routes[0].max_hold, source, material)

    def _overlap(self, source: _Step, wait: float) -> float | None:
        """The lag with which the steps may overlap, unless plain waiting lets the next start sooner."""
        lag = max(inf if route.next_after is None else route.next_after for route in source.routes)
        return lag if self._time(source.starts[0]) + lag < self._time(source.ends[-1]) + wait else None

    def _tie(
        self,
        before: Moment,
        after: Moment,
        least: float,
        most: float,
        source: _Step | None = None,
        material: str | None = None,
    ) -> None:
        if after.run is None or after.run == before.run or (least, most) == (-inf, inf):
            return
        hours, vessel = before.hours - after.hours, source.vessel if source else None
        if before.run is not None:
            span = least + hours, most + hours
            tie = Tie(before.run, after.run, *span, not before.at_end, after.at_end, material=material, vessel=vessel)
            self._links.ties.append(tie)
        elif source and least > -inf:
            unit = source.content.unit if source.content else self._runs[vessel or 0].unit
            self._links.not_before.append(NotBefore(after.run, least + hours, after.at_end, "contents", unit))

    def _not_before(self, step: _Step, when: float, waits_for: Literal["release", "delivery"], name: str) -> None:
        for run, at_end, hours in step.starts:
            if run is not None:
                self._links.not_before.append(NotBefore(run, when - hours, at_end, waits_for, name))

    def _route(self, n: int) -> Route:
        run = self._runs[n]
        return self._plant.route[run.product, run.step, run.unit]

    def _time(self, moment: Moment) -> float:
        return moment.time(*self._times)
