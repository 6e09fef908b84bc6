"""Runs the annealing kernel: as plain Python at first, and as machine code as soon as that is ready."""

from collections.abc import Callable
from concurrent.futures import Future
from copy import copy
from threading import Thread
from typing import Any

from core.solvers.compiled import compiled
from core.solvers.tanks.annealing import anneal
from core.solvers.tanks.records import Findings, Plan, Shop, Walk, as_arrays, as_lists, board_for
from core.solvers.tanks.starts import Rated


class Engine:
    """Compiles the kernel in the background."""

    def __init__(self, shop: Shop, sample: Rated) -> None:
        self.shop = shop
        self.arrays = as_arrays(shop)
        self._ready: Future[Callable[..., None]] = Future()
        # A daemon, since a solve that ends early does not wait for the compiler.
        Thread(target=self._compile, args=(sample,), daemon=True).start()

    @property
    def compiled(self) -> Callable[..., None] | None:
        return self._ready.result() if self._ready.done() else None

    def _compile(self, sample: Rated) -> None:
        try:
            function, idle = compiled(anneal), Walk(1, 0.0, 0.0, False)
            function(self.arrays, *map(as_arrays, _arguments(self.shop, sample, idle)), 0)
            self._ready.set_result(function)
        except Exception as error:
            self._ready.set_exception(error)


class Walker:
    """One walk from a plan."""

    def __init__(self, engine: Engine, start: Rated, walk: Walk) -> None:
        self._engine = engine
        self._start = start
        self._walk = walk
        self._lists = _arguments(engine.shop, start, walk)
        self._arrays: list[Any] | None = None

    def advance(self, moves: int) -> bool:
        """Try some moves, and say whether that was in machine code."""
        if function := self._engine.compiled:
            self._arrays = self._arrays or [as_arrays(tables) for tables in self._lists]
            function(self._engine.arrays, *self._arrays, moves)
            self._walk = Walk(*self._arrays[-1].walk[0].tolist())
        else:
            plan, trial, best, board, findings = self._lists
            anneal(self._engine.shop, plan, trial, best, board, findings, moves)
        return function is not None

    @property
    def best_objective(self) -> float:
        return self._walk.best_objective

    def best(self) -> Rated:
        _, _, plan, _, findings = self._arrays or map(as_arrays, self._lists)
        slots = as_lists(findings, self._lists[-1]).best_slots
        return Rated(
            self._start.lots, as_lists(plan, self._start.plan), slots, self.best_objective, self._walk.best_guide
        )


def _arguments(shop: Shop, start: Rated, walk: Walk) -> list[Any]:
    """Those of `anneal` that it changes, none of them shared with `start`."""
    plans = [Plan._make([copy(row) for row in table] for table in start.plan) for _ in range(3)]
    board = board_for(shop, start.plan)._replace(accepted=[copy(slot) for slot in start.slots])
    walk.objective = walk.best_objective = start.objective
    walk.guide = walk.best_guide = start.guide
    return [*plans, board, Findings([walk], [copy(slot) for slot in start.slots])]
