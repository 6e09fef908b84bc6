"""Orders that have no batches of their own: a product's output serves them in turn, the earliest due first."""

from core.solvers.compiled import kernel
from core.solvers.engine.kernel.layout import Instance, SearchState
from core.solvers.engine.kernel.placing import complete
from core.solvers.engine.kernel.trail import DRAWN, change


@kernel
def serve(instance: Instance, state: SearchState, first_turn: int) -> None:
    """Count the orders that the batches placed since a turn complete. A store's `drawn` is its output so far."""
    for turn in range(first_turn, state.front.tally[0].queued):
        batch = state.batches[instance.tasks[state.queue[turn]].batch]
        if state.queue[turn] == batch.end_task - 1:
            before = state.stores[batch.product].drawn
            change(state, DRAWN, batch.product, before + batch.quantity)
            for want in instance.wants:
                if want.product == batch.product and before < want.total <= before + batch.quantity:
                    late = _last_end(instance, state, batch.product, turn) - want.due
                    complete(instance, state, late, want.late_cost, want.late_order_cost)


@kernel
def _last_end(instance: Instance, state: SearchState, product: int, until: int) -> float:
    end = 0.0
    for turn in range(until + 1):
        if state.batches[instance.tasks[state.queue[turn]].batch].product == product:
            end = max(end, state.runs[state.queue[turn]].end)
    return end
