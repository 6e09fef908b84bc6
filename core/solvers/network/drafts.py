"""First plans: what the fixed runs leave to do is batched, and the batches are dispatched."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from random import Random

from core.plant import Run
from core.solvers.network.batching import Batching, Policy
from core.solvers.network.dispatch import Dispatcher
from core.solvers.network.finishing import retime
from core.solvers.network.works import Works
from core.solvers.search import Search

POLICIES = (
    Policy(),
    Policy(reserve=4, fill=0.5),
    Policy(branching=0.4),
    Policy(reserve=0, branching=0.4),
    Policy(reserve=0, fill=3),
    Policy(reserve=6, fill=3, branching=0.6),
)
_DISPATCHES = 3


def drafts(search: Search, works: Works, fixed: list[Run], random: Random) -> Iterator[list[Run] | None]:
    """Ever new plans that begin with the fixed runs, with None for each attempt that fails.

    Their stocks are sound. They may break rules of sequence, hard due dates and pinned starts.
    """
    stock, failures = works.stock_after(fixed), 0
    for attempt in count():
        policy = replace(POLICIES[failures % len(POLICIES)], noise=0.3 if attempt else 0.0)
        series = Batching(works, stock, policy, random).solve(search)
        dispatched = (
            Dispatcher(works, fixed, series, random).dispatch() for _ in range(_DISPATCHES) if series is not None
        )
        timed = (retime(works, runs) for runs in dispatched if runs is not None)
        found = [runs for runs in timed if runs is not None]
        failures += not found
        yield from found
        if not found:
            yield None
