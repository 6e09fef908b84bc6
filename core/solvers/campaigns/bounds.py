"""Lower bounds that hold for every valid plan, from the room that the units of a step have."""

from collections.abc import Iterator, Mapping, Sequence
from math import floor, inf
from typing import NamedTuple

from core.plant import TOLERANCE, Objective, Plant
from core.plant.cells import MAX_HOURS
from core.plant.grouping import grouped
from core.plant.words import moment
from core.solvers.campaigns.recipes import SLIVER, Member, Recipe, Want, batches_for, is_under_way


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


class Bounds:
    def __init__(self, plant: Plant, recipes: Sequence[Recipe]) -> None:
        self.plant, self.recipes = plant, recipes
        self._jobs = [Job(recipe, step) for recipe in recipes for step in range(len(recipe.steps))]
        self._opens = {unit.name: plant.opens(unit.name) for unit in plant.units}
        self._begun = {job: self._credit_pins(job) for job in self._jobs}

    def objective(self) -> float:
        objective = self.plant.settings.objective
        if objective == Objective.LATENESS:
            return self.plant.settings.tardiness_cost * self._hours_late()
        if objective == Objective.COST:
            return self.plant.settings.cost_per_hour * self.makespan() + sum(map(_least_cost, self._jobs))
        return self.makespan()

    def makespan(self) -> float:
        """Each job by itself, and together all the jobs that have only the same units to turn to."""
        groups = [*([job] for job in self._jobs), *self._competing()]
        done = max(self._done(jobs, sum(self._volume(job, job.recipe.demand) for job in jobs), True) for jobs in groups)
        return max(done, self._pinned_end())

    def impossibilities(self) -> Iterator[str]:
        """Why no plan can exist, if the units' room alone shows it."""
        for recipe in self.recipes:
            if self._complete(recipe, recipe.demand) == inf:
                yield f"{recipe.product} cannot be made: the units of a step are never open long enough for its runs."
        if self.plant.settings.due_dates != "hard":
            return
        for recipe in self.recipes:
            for want, due in _dated(recipe):
                if due + TOLERANCE < (done := self._complete(recipe, want.total)) < inf:
                    yield (
                        f"{want.order.name} is due {moment(self.plant, due)}, but even with every unit to itself it is "
                        f"not ready before {moment(self.plant, done)}. Move its due date or make due dates soft."
                    )

    def _hours_late(self) -> float:
        """Each order as if it had the plant to itself; or, on the units that products share, the k-th order to be
        ready needs at least the k smallest volumes, and is at best the k-th to be due."""
        alone = {
            recipe: sum(max(0.0, self._complete(recipe, want.total) - due) for want, due in _dated(recipe))
            for recipe in self.recipes
        }
        best = sum(alone.values())
        for group in self._competing():
            jobs = list({job.recipe: job for job in group}.values())
            dated = [(job, want, due) for job in jobs for want, due in _dated(job.recipe)]
            volume = -sum(self._begun[job] * job.factor for job in jobs)
            late = sum(hours for recipe, hours in alone.items() if all(job.recipe is not recipe for job in jobs))
            volumes = sorted(want.order.quantity * job.factor for job, want, _ in dated)
            for more, due in zip(volumes, sorted(due for *_, due in dated), strict=True):
                volume += more
                late += max(0.0, self._done(jobs, volume) - due) if volume > 0 else 0.0
            best = max(best, late)
        return best

    def _complete(self, recipe: Recipe, quantity: float) -> float:
        jobs = (Job(recipe, step) for step in range(len(recipe.steps)))
        return max(self._done([job], self._volume(job, quantity)) for job in jobs)

    def _volume(self, job: Job, quantity: float) -> float:
        return max(0.0, quantity - self._begun[job]) * job.factor

    def _competing(self) -> list[list[Job]]:
        units = {job: frozenset(member.unit for member in job.members) for job in self._jobs}
        return [[job for job in self._jobs if units[job] <= group] for group in dict.fromkeys(units.values())]

    def _done(self, jobs: Sequence[Job], volume: float, with_cleaning: bool = False) -> float:
        """The earliest time by which the units of these jobs can have passed on `volume` as finished product."""
        if volume <= TOLERANCE:
            return -inf
        head = min(self._head(job) for job in jobs)
        tail = min(sum(job.recipe.shortest[job.step + 1 :]) + with_cleaning * self._cleaning(job) for job in jobs)
        by_unit = grouped((member for job in jobs for member in job.members), lambda member: member.unit)
        paces = {unit: _Pace.of(members) for unit, members in by_unit.items()}
        low, high = head, head + 1
        while self._room(paces, head, high) < volume * (1 - 1e-6) - TOLERANCE:
            if high > MAX_HOURS:
                return inf
            low, high = high, head + 2 * (high - head)
        while high - low > 1e-7:
            middle = (low + high) / 2
            enough = self._room(paces, head, middle) >= volume * (1 - 1e-6) - TOLERANCE
            low, high = (low, middle) if enough else (middle, high)
        return low + tail

    def _room(self, paces: Mapping[str, "_Pace"], start: float, end: float) -> float:
        room = 0.0
        for unit, pace in paces.items():
            calendar, opens = self.plant.calendar(unit), max(start, self._opens[unit])
            if pace.may_pause or calendar.always_open:
                room += pace.room(calendar.working_hours(opens, end))
                continue
            for begins, closes in calendar.windows(opens):
                if begins >= end:
                    break
                room += pace.room(min(closes, end) - begins)
        return room

    def _head(self, job: Job) -> float:
        """No run of the job that is not under way starts earlier."""
        recipe, head = job.recipe, 0.0
        for step in range(job.step):
            ends = min(max(head, self._opens[member.unit]) + member.shortest for member in recipe.steps[step])
            head = 0.0 if self._begun[Job(recipe, step)] else ends
        return max(head, self.plant.settings.now)

    def _cleaning(self, job: Job) -> float:
        return min(self.plant.unit[member.unit].final_cleaning for member in job.recipe.steps[-1])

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


class _Pace(NamedTuple):
    """The best that one unit does for any of some jobs."""

    volume: float
    fixed_hours: float
    hours_per_volume: float
    may_pause: bool

    @classmethod
    def of(cls, members: Sequence[Member]) -> "_Pace":
        routes = [member.route for member in members]
        return cls(
            max(member.most * member.route.size_factor for member in members),
            min(route.duration(0) for route in routes),
            min(1 / (route.rate * route.size_factor) if route.rate else 0.0 for route in routes),
            any(route.may_pause for route in routes),
        )

    def room(self, hours: float) -> float:
        """The most volume in `hours`: full runs, and a part of one more if time hangs on quantity."""
        if hours <= 0:
            return 0.0
        cycle = self.fixed_hours + self.volume * self.hours_per_volume
        runs = floor(hours / cycle + SLIVER)
        spare = hours - runs * cycle - self.fixed_hours
        return runs * self.volume + (max(0.0, spare) / self.hours_per_volume if self.hours_per_volume else 0.0)


def _dated(recipe: Recipe) -> list[tuple[Want, float]]:
    return [(want, want.order.due) for want in recipe.wants if want.order.due is not None]


def _least_cost(job: Job) -> float:
    """The cheapest unit's full runs, or the fewest runs there can be at the lowest price."""
    demand, members = job.recipe.demand, job.members
    full = demand * min(member.route.cost(member.most) / member.most for member in members)
    runs = batches_for(demand, max(member.most for member in members))
    runs = max(runs, batches_for(demand, min(sum(member.most for member in step) for step in job.recipe.steps)))
    return max(full, runs * min(m.route.cost(0) for m in members) + demand * min(m.unit_cost for m in members))
