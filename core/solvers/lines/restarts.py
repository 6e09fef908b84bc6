"""Annealing again and again: which part of the plant is next, for how long, and what becomes of its plan."""

from dataclasses import dataclass
from itertools import chain
from math import ceil, inf
from random import Random
from threading import Lock

from core.plant import Run
from core.solvers.lines.annealing.annealer import Annealer, Effort
from core.solvers.lines.blocks import Scope
from core.solvers.lines.floor import floors
from core.solvers.lines.improvement import Improver
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.layout import Layout
from core.solvers.lines.parts import Part, joined, separate_parts
from core.solvers.lines.plans import Plan, salvaged
from core.solvers.lines.scopes import size_of
from core.solvers.search import Search

_MOVES_PER_LOT = 1000
# A small part gets more moves for each lot, up to so many in all.
_SMALL_MOVES_PER_LOT, _SMALL_MOVES = 2500, 400_000
_GROWTH = 1.1
_MOST_GROWTHS = 70
# A plan that is within this share of the best is worth a model of its lots.
_NEAR = 0.02
# From an annealed plan, a model with no more choices than this is often solved whole in so many seconds.
_SOLVABLE_SIZE, _SOLVING_SECONDS = 400, 2.0
_MOST_TIES = 4
# Each turn checks the whole plant, so many parts have their first annealing in this many turns between them.
_FIRST_TURNS = 4


@dataclass(slots=True)
class _Record:
    """How the annealing of one part has gone."""

    part: Part
    share: float
    """Of the plant's routes."""
    annealer: Annealer | None = None
    turns: int = 0
    ties: int = 0
    """How often it has come back with the cost of the best plan, since it last beat that."""

    @property
    def place_in_queue(self) -> tuple[float, float]:
        """A part that keeps coming to the same cost has likely no better plan, and leaves the time to the others."""
        return self.turns * 3 ** min(self.ties, _MOST_TIES), -self.share


class Restarts:
    """Workers share one. Separate parts are annealed one by one, so that the time goes to those that are hard."""

    def __init__(self, search: Search, layout: Layout, best: Incumbent) -> None:
        self._search, self._layout, self._best = search, layout, best
        self._unavoidable = sum(floor.supplying for floor in floors(layout.horizon).values())
        routes = {
            part: sum(len(layout.plant.options(name)) for name in part.products)
            for part in separate_parts(layout.plant)
        }
        self._records = [_Record(part, count / (sum(routes.values()) or 1)) for part, count in routes.items()]
        self._lock = Lock()

    @property
    def parts_untried(self) -> bool:
        return any(not record.turns for record in self._records)

    def take_turn(self, improver: Improver, random: Random) -> None:
        """Anneal the part whose turn it is. A small part's second turn goes to its whole model instead."""
        with self._lock:
            queue = sorted(self._records, key=lambda record: record.place_in_queue)
            records = [record for record in queue if not record.turns][: ceil(len(queue) / _FIRST_TURNS)] or queue[:1]
            for each in records:
                each.turns += 1
            record, turn = records[0], records[0].turns
        part = joined(each.part for each in records)
        if len(records) > 1:
            self._best.offer_part(self._annealed(records, random), part)
        elif turn != 2 or size_of(self._layout, Scope(part.units, self._layout.horizon.numbers)) > _SOLVABLE_SIZE:
            self._anneal(record, improver, random)
        elif improver.decide_part(part, min(_SOLVING_SECONDS, self._search.seconds_left / 3)).optimal:
            record.ties = _MOST_TIES

    def take_round(self, improver: Improver, random: Random) -> None:
        """As many turns as there are parts."""
        for _ in self._records:
            self.take_turn(improver, random)

    def _anneal(self, record: _Record, improver: Improver, random: Random) -> None:
        before, units = self._best.plan, record.part.units
        plan = self._annealed([record], random)
        self._best.offer(plan)
        plan = improver.settle(plan, units, range(0))
        if not self.parts_untried and self._is_near(plan, before, record):
            plan = improver.settle(plan, units, self._layout.horizon.numbers)
        if not before.beats(plan):
            record.ties = 0 if plan.beats(before) else record.ties + 1

    def _annealed(self, records: list[_Record], random: Random) -> Plan:
        """The best plan, with these parts annealed afresh and refitted for as long as that pays."""
        attempts = []
        for record in records:
            annealer = record.annealer = record.annealer or Annealer(self._layout, record.part)
            effort = self._effort(record, annealer.lots)
            attempts.append(annealer.attempts(self._search, effort, random.randrange(2**31)))
        units = {unit for record in records for unit in record.part.units}

        def plan_of(parts: list[list[Run]]) -> Plan:
            others = [run for run in self._best.plan.timeline.runs if run.unit not in units]
            return salvaged(self._layout, [*others, *chain(*parts)])

        plan = plan_of(runs := [next(each) for each in attempts])
        while (refitted := list(map(next, attempts, runs))) != runs and (better := plan_of(refitted)).beats(plan):
            runs, plan = refitted, better
        return plan

    def _effort(self, record: _Record, lots: int) -> Effort:
        """Each turn is longer than the last, and a turn for every part takes a third of the time left at most."""
        search, plan = self._search, self._best.plan
        moves = max(_MOVES_PER_LOT * lots, min(_SMALL_MOVES_PER_LOT * lots, _SMALL_MOVES))
        growth = _GROWTH ** min(record.turns - 1, _MOST_GROWTHS)
        seconds = max(0.1, search.seconds_left / 3 * min(1.0, record.share * search.options.workers))
        avoidable = plan.review.score.cost - self._unavoidable
        run_cost = abs(avoidable) / (len(plan.timeline.runs) or len(search.plant.orders) or 1)
        return Effort(moves * growth, seconds if search.options.iterations is None else inf, run_cost)

    def _is_near(self, plan: Plan, best: Plan, record: _Record) -> bool:
        return not best.valid or plan.merit.value <= best.merit.value * (1 + _NEAR * record.share)
