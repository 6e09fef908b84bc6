"""What the methods start from and hand their ideas to. The engine gives a first plan, and times what they propose."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice, takewhile

from core.plant import Plant, Run, Schedule
from core.solvers.driver import FIRST_CYCLE
from core.solvers.engine.drafts import Draft
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.solving import descend, open_search
from core.solvers.engine.styles import group_style
from core.solvers.engine.team_drafts import Lineups, batch_by_batch, teams_in, with_teams
from core.solvers.problem.campaigns import problem_of
from core.solvers.problem.model import run_end
from core.solvers.problem.teams import Lineup, TeamRecipe, is_dedicated, is_under_way
from core.solvers.search import Search
from core.solvers.shortcuts import Shortcuts
from core.solvers.warm_up import is_compiled

_INTERPRETED_SECONDS, _MOST_INTERPRETED = 0.7, 1000


@dataclass(frozen=True, slots=True, eq=False)
class Batch:
    recipe: TeamRecipe
    lineup: Lineup
    quantity: float
    starts: tuple[float, ...] = ()
    """Of its steps, once it has its place in time."""


class LeastChangeovers(Shortcuts):
    """For a model that does not know when the unit is cleaned."""

    def hours(self, before: str | None, after: str) -> float:
        return 0.0 if self.is_ever_cleaned else super().hours(before, after)

    def cost(self, before: str | None, after: str) -> float:
        return 0.0 if self.is_ever_cleaned else super().cost(before, after)

    def opens(self, product: str) -> float:
        """No run of the product starts sooner on the unit, unless its time is pinned."""
        opens = self.plant.opens(self.unit.name)
        free = self.unit.available_from if self.plant.pins or self.plant.actuals else opens
        return max(opens, free + self.hours(self.unit.last_product, product))


class Planner:
    def __init__(self, search: Search, encoding: Encoding, draft: Draft) -> None:
        self.search, self.plant, self.encoding, self.draft = search, search.plant, encoding, draft
        self.recipes = [recipe for recipe in encoding.problem.teams if recipe.demand]
        self.dedicated = is_dedicated(self.plant)
        self.can_prove = not any(is_under_way(self.plant, pin) for pin in self.plant.pins)
        """The exact methods start from an empty plant, so they prove nothing once runs have begun."""

    @classmethod
    def open(cls, search: Search) -> "Planner | None":
        """Offer first plans and a bound. None if there is nothing to search for."""
        planner = (opened := open_search(search, problem_of(search.plant))) and cls(search, *opened)
        if planner and search.start_from and not search.finished:
            planner.follow(search.start_from)
        return planner

    @cached_property
    def changeovers(self) -> dict[str, LeastChangeovers]:
        return {unit: LeastChangeovers(self.plant, unit, detours=not self.dedicated) for unit in self.plant.unit}

    def rounds(self) -> Iterator[int]:
        return islice(takewhile(lambda _: not self.search.finished, count()), self.search.options.iterations)

    def improve(self) -> None:
        """A moment of local search, since the exact methods need only look at plans that beat the best so far."""
        search, encoding = self.search, self.encoding
        if search.finished or search.options.iterations == 0:
            return
        if search.options.iterations is None and not is_compiled("engine"):
            if encoding.task_count <= _MOST_INTERPRETED:
                descend(search, encoding, self.draft, _INTERPRETED_SECONDS)
        else:
            style = group_style(encoding, encoding.hour_worth * encoding.typical_hours / 4)
            self.draft = LocalSearch(search, encoding, -1).improve(self.draft, style, FIRST_CYCLE // 2).draft

    def adopt(self, batches: Sequence[Batch]) -> None:
        """Offer batches at the times that a method gave them, and as the engine places them under all the rules."""
        runs = (run for number, batch in enumerate(batches) for run in _runs(self.plant, batch, str(number)))
        assert self.encoding.problem.as_plan
        schedule = self.encoding.problem.as_plan(Schedule(tuple(runs)))
        self.search.offer(schedule)
        self.follow(schedule)

    def follow(self, schedule: Schedule) -> None:
        if not self.dedicated:
            self._time(*batch_by_batch(self.encoding.problem, schedule))
        elif lineups := teams_in(self.encoding.problem, schedule):
            self.adopt_teams(lineups)

    def adopt_teams(self, lineups: Lineups) -> None:
        self._time(self.encoding, with_teams(self.encoding, self.draft, lineups))

    def rule_out_all(self) -> None:
        """Record an exact method's proof that no plan exists."""
        advice = ['Each unit may serve only one product. To lift that, set "sharing" to shared.'] * self.dedicated
        self.search.prove_infeasible(["No choice of teams and sequence keeps all the rules.", *advice])

    def _time(self, encoding: Encoding, draft: Draft) -> None:
        self.search.offer(Interpreter(encoding).time(draft).schedule)


def _runs(plant: Plant, batch: Batch, name: str) -> Iterator[Run]:
    for team, start in zip(batch.lineup, batch.starts, strict=True):
        for mode in team:
            product, step = mode.route.product, mode.route.step
            end = run_end(plant, mode.route, mode.unit, start, batch.quantity)
            figures = {"start": round(start, 6), "end": round(end, 6), "quantity": round(batch.quantity, 6)}
            yield Run(product=product, batch=name, step=step, unit=mode.unit, **figures)  # type: ignore[arg-type]
