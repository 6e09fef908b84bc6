"""Lower bounds that hold for every valid plan, from the room that the units of a step have."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Plant
from core.plant.grouping import grouped
from core.plant.words import due_date, moment
from core.solvers.bounds.parts import least_objective
from core.solvers.campaigns.recipes import Member, Recipe, batches_for, is_dedicated, is_under_way, least_need
from core.solvers.campaigns.room import Room, time_to_reach
from core.solvers.crews import spells_of
from core.solvers.demand import Want

_MOST_ORDERS = 60
"""Of more orders than this only some are timed; each of the others is no earlier than the one before it."""


class Job(NamedTuple):
    """One step of one product."""

    recipe: Recipe
    step: int

    @property
    def members(self) -> Sequence[Member]:
        return self.recipe.steps[self.step]

    @property
    def factor(self) -> float:
        return min(member.route.size_factor for member in self.members)

    @property
    def hours_per_quantity(self) -> float:
        return 1 / max(member.throughput for member in self.members)

    @property
    def load(self) -> float:
        """The capacity times hours that one unit of product takes up at least."""
        return min(m.size * m.route.size_factor / m.throughput for m in self.members)


Jobs = tuple[Job, ...]


class Bounds:
    def __init__(self, plant: Plant, recipes: Sequence[Recipe]) -> None:
        self.plant, self.recipes = plant, recipes
        self._jobs = [Job(recipe, step) for recipe in recipes for step in range(len(recipe.steps))]
        self._opens = {unit.name: plant.opens(unit.name) for unit in plant.units}
        self._begun = {job: self._credit_pins(job) for job in self._jobs}
        self._rooms: dict[Jobs, list[Room]] = {}
        self._stride = len(plant.orders) // _MOST_ORDERS + 1

    def objective(self) -> float:
        return least_objective(self.plant, makespan=self.makespan, hours_late=self._hours_late, cost=self._cost)

    def _cost(self) -> float:
        return sum(map(_least_cost, self._jobs))

    def makespan(self) -> float:
        """Each product by itself; together, the jobs that have only the same units to turn to; and the crews."""
        ends = [self._pinned_end(), *map(self._crew_end, self.plant.resource_names)]
        for jobs in [*((job,) for job in self._jobs), *self._competing()]:
            left = [(job, self._left(job, job.recipe.demand)) for job in jobs]
            volume, load = sum(job.factor * part for job, part in left), sum(job.load * part for job, part in left)
            ends.append(self._done(jobs, volume, load) + min(self._cleaning(job.recipe) for job in jobs))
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

    def _hours_late(self) -> float:
        """Each order as if it had the plant to itself; or, on the units that products share, the k-th order to be
        ready needs at least the k smallest volumes, and is at best the k-th to be due."""
        alone = {
            recipe: sum(max(0.0, done - want.due) for want, done in self._alone(recipe)) for recipe in self.recipes
        }
        best = sum(alone.values())
        for group in self._competing():
            by_recipe = {job.recipe: job for job in group}
            jobs = tuple(by_recipe.values())
            dated = [(job, want.order.quantity, want.due) for job in jobs for want in _dated(job.recipe)]
            volumes = accumulate(sorted(quantity * job.factor for job, quantity, _ in dated))
            loads = accumulate(sorted(quantity * job.load for job, quantity, _ in dated))
            begun_volume = sum(self._begun[job] * job.factor for job in jobs)
            begun_load = sum(self._begun[job] * job.load for job in jobs)
            late, done = sum(hours for recipe, hours in alone.items() if recipe not in by_recipe), -inf
            for index, (volume, load, due) in enumerate(zip(volumes, loads, sorted(d for *_, d in dated), strict=True)):
                if index % self._stride == 0:
                    done = self._done(jobs, volume - begun_volume, load - begun_load)
                late += max(0.0, done - due)
            best = max(best, late)
        return best

    def _alone(self, recipe: Recipe) -> Iterator[tuple[Want, float]]:
        """Each dated order, and when it is ready at best."""
        done = -inf
        for index, want in enumerate(_dated(recipe)):
            if index % self._stride == 0:
                done = self._complete(recipe, want.total)
            yield want, done

    def _complete(self, recipe: Recipe, quantity: float) -> float:
        jobs = [Job(recipe, step) for step in range(len(recipe.steps))]
        ends = [self._done((job,), self._left(job, quantity) * job.factor, 0.0) for job in jobs]
        if is_dedicated(self.plant):
            ends += (self._team_done(job, batches_for(self._left(job, quantity), recipe.largest_batch)) for job in jobs)
        return max(ends)

    def _left(self, job: Job, quantity: float) -> float:
        return max(0.0, quantity - self._begun[job] - TOLERANCE / 10)

    def _competing(self) -> list[Jobs]:
        units = {job: frozenset(member.unit for member in job.members) for job in self._jobs}
        return [tuple(job for job in self._jobs if units[job] <= group) for group in dict.fromkeys(units.values())]

    def _done(self, jobs: Jobs, volume: float, load: float) -> float:
        """The earliest time by which the units of these jobs can have passed on this much as finished product."""
        if volume <= TOLERANCE:
            return -inf
        rooms, head = self._rooms_of(jobs), min(map(self._head, jobs))
        passed = time_to_reach(volume, lambda end: sum(room.volume(end) for room in rooms), head)
        if load > 0 and passed < inf:
            passed = time_to_reach(load, lambda end: sum(room.capacity * room.hours(end) for room in rooms), passed)
        return passed + min(sum(job.recipe.shortest[job.step + 1 :]) for job in jobs)

    def _team_done(self, job: Job, batches: int) -> float:
        """Each unit of a dedicated team takes part in every batch."""
        if not batches:
            return -inf
        rooms = self._rooms_of((job,))
        passed = time_to_reach(batches, lambda end: max(room.runs(end) for room in rooms), self._head(job))
        return passed + sum(job.recipe.shortest[job.step + 1 :])

    def _crew_end(self, resource: str) -> float:
        """When the crew has put in the hours that all the runs need."""
        plant, now = self.plant, self.plant.now
        if any(row.repeat for row in plant.resources if row.name == resource):
            return 0.0
        needs = ((job, least_need(plant, resource, job.members)) for job in self._jobs)
        work = sum(need * job.hours_per_quantity * self._left(job, job.recipe.demand) for job, need in needs)
        spells = spells_of(plant, resource)

        def put_in(end: float) -> float:
            return sum(present * max(0.0, min(until, end) - max(since, now)) for since, until, present in spells)

        return time_to_reach(work, put_in, now) if work > TOLERANCE else 0.0

    def _rooms_of(self, jobs: Jobs) -> list[Room]:
        if jobs not in self._rooms:
            head = min(map(self._head, jobs))
            by_unit = grouped((member for job in jobs for member in job.members), lambda member: member.unit)
            self._rooms[jobs] = [
                Room(roles, self.plant.calendar(unit), max(head, self._opens[unit])) for unit, roles in by_unit.items()
            ]
        return self._rooms[jobs]

    def _head(self, job: Job) -> float:
        """No run of the job that is not under way starts earlier."""
        recipe, head = job.recipe, 0.0
        for step in range(job.step):
            ends = min(max(head, self._opens[member.unit]) + member.shortest for member in recipe.steps[step])
            head = 0.0 if self._begun[Job(recipe, step)] else ends
        return max(head, self.plant.now)

    def _cleaning(self, recipe: Recipe) -> float:
        return min(self.plant.unit[member.unit].final_cleaning for member in recipe.steps[-1])

    def _credit_pins(self, job: Job) -> float:
        """The most that the runs begun before now can hold. They also keep their units busy."""
        members = {member.unit: member for member in job.members}
        pins = [
            pin for pin in job.recipe.pins if pin.step == job.members[0].route.step and is_under_way(self.plant, pin)
        ]
        for pin in pins:
            if pin.unit in members and pin.start is not None:
                hours = members[pin.unit].route.duration(pin.quantity or 0.0)
                self._opens[pin.unit] = max(self._opens[pin.unit], pin.start + hours)
        largest = max(member.size for member in job.members)
        credit = 0.0
        for team in grouped(enumerate(pins), lambda entry: entry[1].batch or entry[0]).values():
            holds = sum(members[pin.unit].size if pin.unit in members else largest for _, pin in team)
            credit += min(holds, *(pin.quantity or inf for _, pin in team))
        return credit

    def _pinned_end(self) -> float:
        return max(
            (
                pin.start + sum(job.recipe.shortest[job.step :])
                for job in self._jobs
                for pin in job.recipe.pins
                if pin.start is not None and pin.step == job.members[0].route.step
            ),
            default=0.0,
        )


def _dated(recipe: Recipe) -> list[Want]:
    return [want for want in recipe.wants if want.due < inf]


def _least_cost(job: Job) -> float:
    """The cheapest unit's full runs, or the fewest runs there can be at the lowest price."""
    demand, members = job.recipe.demand, job.members
    full = demand * min(member.route.cost(member.most) / member.most for member in members)
    runs = batches_for(demand, max(member.most for member in members))
    runs = max(runs, batches_for(demand, job.recipe.largest_batch))
    return max(full, runs * min(m.route.cost(0) for m in members) + demand * min(m.route.cost_each for m in members))
