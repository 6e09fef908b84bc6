"""First plans: what the pinned runs leave to do is batched, and the batches are dispatched."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from core.plant import Run, Schedule
from core.solvers.network.batching import Batching, Policy
from core.solvers.network.bounds import worth_leaving_out
from core.solvers.network.dispatch import Dispatcher
from core.solvers.network.encoding import retime
from core.solvers.network.problem import Network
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


def drafts(search: Search, network: Network, opening: Sequence[Run], random: Random) -> Iterator[Schedule | None]:
    """Ever new plans that begin with the opening runs, with None for each attempt that fails.

    Their stocks are sound. They may break rules of sequence, hard due dates and pinned starts.
    """
    failures = 0
    for attempt in count():
        policy = replace(POLICIES[failures % len(POLICIES)], noise=0.3 if attempt else 0.0)
        left_out = _to_leave_out(search, network, random) if attempt else worth_leaving_out(search, network)[0]
        rounds = Batching(network, Schedule(tuple(opening), unplanned=left_out), policy, random).solve(search)
        found = False
        for _ in range(_DISPATCHES):
            runs = None if rounds is None else Dispatcher(network, opening, rounds, random).dispatch()
            if runs is not None and (draft := retime(network, Schedule(runs, unplanned=left_out))):
                found = True
                yield replace(draft, unplanned=left_out)  # those that are merely late may yet be won back
        if not found:
            failures += 1
            yield None


def _to_leave_out(search: Search, network: Network, random: Random) -> tuple[str, ...]:
    """Totals know nothing of waits and due dates, so these are more than they advise: also some of the best plan's."""
    advised = worth_leaving_out(search, network, random.uniform(0.2, 1))[0]
    share, lost = random.random(), search.best.schedule.unplanned if search.best else ()
    return (*advised, *(name for name in lost if name not in advised and random.random() < share))
