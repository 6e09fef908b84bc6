"""Runs the annealing kernel: as plain Python at first, and as machine code as soon as that is ready."""

from collections.abc import Callable
from concurrent.futures import Future
from copy import copy
from datetime import datetime
from functools import cache
from typing import Any

from core.plant import Plant
from core.plant.records import Order, Product, Route, Unit
from core.plant.settings import Settings
from core.plant.types.tanks import STEPS
from core.solvers.background import fulfil_in_background
from core.solvers.compiled import compiled
from core.solvers.tanks.encoding import Encoding
from core.solvers.tanks.kernel.annealing import anneal
from core.solvers.tanks.kernel.arrays import as_arrays, as_lists
from core.solvers.tanks.kernel.records import Findings, Plan, Shop, Walk, board_for
from core.solvers.tanks.starts import Rated, starts


def warm_up() -> Callable[..., None]:
    """The kernel as machine code, compiled or loaded. Any plant has the same types, so the smallest one serves."""
    plant = Plant(
        Settings(start=datetime.now()),
        units=(Unit(name="1"), Unit(name="2", capacity=1), Unit(name="3")),
        products=(Product(name="Mix"),),
        routes=tuple(Route(product="Mix", step=step, unit=str(step), time=1) for step in STEPS),
        orders=(Order(name="Order", product="Mix", quantity=1),),
    )
    encoding, function = Encoding(plant), compiled(anneal)
    arguments = _arguments(encoding.shop, next(starts(encoding)), Walk(1, 0.0, 0.0, False))
    function(as_arrays(encoding.shop), *map(as_arrays, arguments), 0)
    return function


@cache
def _machine_code() -> Future[Callable[..., None]]:
    """`warm_up` in the background, once for all solves."""
    ready: Future[Callable[..., None]] = Future()
    fulfil_in_background(ready, warm_up)
    return ready


class Walker:
    """One walk from a plan."""

    def __init__(self, shop: Shop, shop_arrays: Shop, start: Rated, walk: Walk) -> None:
        self._shop, self._shop_arrays = shop, shop_arrays
        self._start = start
        self._walk = walk
        self._lists = _arguments(shop, start, walk)
        self._arrays: list[Any] | None = None

    def advance(self, moves: int) -> bool:
        """Try some moves, and say whether that was in machine code."""
        ready = _machine_code()
        if is_compiled := ready.done():
            self._arrays = self._arrays or [as_arrays(tables) for tables in self._lists]
            ready.result()(self._shop_arrays, *self._arrays, moves)
            self._walk = Walk(*self._arrays[-1].walk[0].tolist())
        else:
            plan, trial, best, board, findings = self._lists
            anneal(self._shop, plan, trial, best, board, findings, moves)
        return is_compiled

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
