"""The plant as the methods see it: for each product, its demand and the units that each step may team up."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, inf

from core.plant import TOLERANCE, Plant, Run
from core.plant.calendar import WEEK
from core.plant.records import Pin, Route
from core.solvers.demand import Want, wants_of

SLIVER = 1e-7


@dataclass(frozen=True, slots=True, eq=False)
class Member:
    """A unit as it serves one step of one product."""

    unit: str
    route: Route
    size: float
    """How much of the product it holds."""
    least: float
    """The smallest batch that it may take part in."""

    @property
    def shortest(self) -> float:
        return self.route.duration(self.least)

    @property
    def most(self) -> float:
        """The most that it adds to a batch."""
        return min(self.size, self.route.max_quantity)

    @property
    def throughput(self) -> float:
        """Quantity per hour in full runs."""
        return self.most / self.route.duration(self.most)


Team = tuple[Member, ...]
Lineup = tuple[Team, ...]
"""A team for each step."""


def team_size(team: Iterable[Member]) -> float:
    size, limit = 0.0, inf
    for member in team:
        size += member.size
        limit = min(limit, member.route.max_quantity)
    return min(size, limit)


def lineup_size(lineup: Lineup) -> float:
    return min(map(team_size, lineup))


def least_batch(lineup: Lineup) -> float:
    return max(member.least for team in lineup for member in team)


def batches_for(quantity: float, size: float) -> int:
    return max(0, ceil(quantity / size - SLIVER))


@dataclass(frozen=True, eq=False)
class Recipe:
    product: str
    steps: Lineup
    """For each step, all the units that may do it."""
    wants: tuple[Want, ...]
    largest_team: int
    """How many units the crews can run at once."""
    pins: tuple[Pin, ...]

    @cached_property
    def demand(self) -> float:
        return self.wants[-1].total if self.wants else 0.0

    @cached_property
    def members(self) -> Team:
        return tuple(member for step in self.steps for member in step)

    @cached_property
    def has_rates(self) -> bool:
        return any(member.route.rate for member in self.members)

    @cached_property
    def largest_batch(self) -> float:
        """With all the units of each step, or as many as the crews can run."""
        return min(sum(sorted(member.most for member in step)[-self.largest_team :]) for step in self.steps)

    @cached_property
    def shortest(self) -> list[float]:
        """The least hours of each step."""
        return [min(member.shortest for member in step) for step in self.steps]

    @cached_property
    def largest_pin(self) -> float:
        return max((pin.quantity or 0.0 for pin in self.pins), default=0.0)

    @cached_property
    def pinned_members(self) -> frozenset[Member]:
        places = {(pin.step, pin.unit) for pin in self.pins}
        return frozenset(member for member in self.members if (member.route.step, member.unit) in places)


@dataclass(frozen=True, slots=True, eq=False)
class Batch:
    recipe: Recipe
    lineup: Lineup
    quantity: float
    name: str | None = None
    starts: tuple[float, ...] = ()
    """Empty until the batch has its place in time."""

    def end(self, plant: Plant) -> float:
        return max(run_end(plant, member, self.starts[-1], self.quantity) for member in self.lineup[-1])

    def runs(self, plant: Plant, name: str) -> Iterator[Run]:
        for team, start in zip(self.lineup, self.starts, strict=True):
            for member in team:
                yield Run(
                    product=self.recipe.product,
                    batch=name,
                    step=member.route.step,
                    unit=member.unit,
                    start=round(start, 6),
                    end=round(run_end(plant, member, start, self.quantity), 6),
                    quantity=round(self.quantity, 6),
                )


def run_end(plant: Plant, member: Member, start: float, quantity: float) -> float:
    return plant.calendar(member.unit).run_end(start, member.route.duration(quantity), member.route.may_pause)


def needs_of(plant: Plant, member: Member) -> Mapping[str, float]:
    return plant.needs_of(member.route.product, member.route.step, member.unit)


def least_need(plant: Plant, resource: str, members: Iterable[Member]) -> float:
    return min((needs_of(plant, member).get(resource, 0.0) for member in members), default=0.0)


def is_dedicated(plant: Plant) -> bool:
    return plant.settings.sharing == "dedicated"


def is_ever_cleaned(plant: Plant, unit: str) -> bool:
    calendar, opens = plant.calendar(unit), plant.unit[unit].available_from
    can_be = plant.unit[unit].cleaning_time is not None
    return can_be or calendar.cleans_between(opens, max(opens, calendar.settled) + 2 * WEEK)


def is_under_way(plant: Plant, pin: Pin) -> bool:
    return pin.start is not None and pin.start < plant.now - TOLERANCE


def recipes_of(plant: Plant) -> list[Recipe]:
    """One for each product that is ordered or pinned."""
    wants, pinned = wants_of(plant), {pin.product for pin in plant.pins}
    needed = (name for name in plant.product if name in wants or name in pinned)
    owners = {pin.unit: pin.product for pin in plant.pins if pin.unit} if is_dedicated(plant) else {}
    return [_recipe(plant, name, tuple(wants.get(name, ())), owners) for name in needed]


def _recipe(plant: Plant, product: str, wants: tuple[Want, ...], owners: Mapping[str, str | None]) -> Recipe:
    pins = tuple(pin for pin in plant.pins if pin.product == product)
    steps = []
    for step in plant.steps(product):
        members = [_member(plant, unit, route) for unit, route in plant.options(product, step).items()]
        # A dedicated team that has begun can take no one on: every run before now has a pin.
        begun = {pin.unit for pin in pins if pin.step == step and is_under_way(plant, pin)}
        if is_dedicated(plant) and begun and None not in begun:
            members = [member for member in members if member.unit in begun]
        members = [member for member in members if owners.get(member.unit, product) == product]
        steps.append(tuple(member for member in members if not _is_barred(plant, member)))
    staffed = [_staffed(plant, members) for members in steps]
    return Recipe(product, tuple(steps), wants, max(staffed, default=0) if all(staffed) else 0, pins)


def _staffed(plant: Plant, members: Team) -> int:
    """No more of a step's units can have their crews at once."""
    needs = ((name, least_need(plant, name, members)) for name in plant.resource_names)
    return min(
        (int((plant.largest_capacity[name] + TOLERANCE) / need) for name, need in needs if need),
        default=len(plant.units),
    )


def _is_barred(plant: Plant, member: Member) -> bool:
    """Whether the product may never follow what a dedicated unit made last."""
    last = plant.unit[member.unit].last_product
    if last is None or not is_dedicated(plant) or is_ever_cleaned(plant, member.unit):
        return False
    return not plant.may_follow(member.unit, last, member.route.product)


def _member(plant: Plant, unit: str, route: Route) -> Member:
    if route.rate and (most := (plant.unit[unit].clean_every - route.duration(0)) * route.rate) > 0:
        route = replace(route, max_quantity=min(route.max_quantity, most))
    return Member(unit, route, (plant.unit[unit].capacity or 0.0) / route.size_factor, route.least_quantity)
