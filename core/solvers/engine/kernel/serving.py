"""Pooled orders, which have no batches of their own: a product's output serves them in turn, the earliest due first.

Where there is a price for it, an order is left out if it is later than that is worth, or if no output is left for it.
"""

from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.placing import complete
from core.solvers.engine.kernel.trail import SERVED, change
from core.solvers.tolerances import SLACK


def serve(instance: Instance, state: SearchState, first_turn: int) -> None:
    """Count the orders that the batches placed since a turn complete."""
    for turn in range(first_turn, state.front.tally[0].queued):
        index = instance.tasks[state.queue[turn]].batch
        batch = state.batches[index]
        if state.queue[turn] == batch.end_task - 1:
            want, output, ready = _served_so_far(instance, state, batch.product)
            ready = max(ready, state.runs[batch.end_task - 1].step_end)
            batch.next_want, batch.output = _serve(instance, state, batch.product, want, output + batch.quantity, ready)
            batch.ready = ready
            change(state, SERVED, batch.product, float(index))


def close_orders(instance: Instance, state: SearchState) -> None:
    """Once all is made, an order that is still open is left out, and the smaller ones after it have their turn."""
    for product in range(instance.terms[0].product_count):
        want, output, ready = _served_so_far(instance, state, product)
        while want < instance.recipes[product].end_want:
            _leave_out(instance, state, want)
            want, output = _serve(instance, state, product, want + 1, output, ready)


def _served_so_far(instance: Instance, state: SearchState, product: int) -> tuple[int, float, float]:
    """A product's first open order, the output that no order has taken, and since when that is there."""
    if state.stores[product].served == NONE:
        return instance.recipes[product].first_want + 0, 0.0, 0.0
    batch = state.batches[state.stores[product].served]
    return batch.next_want + 0, batch.output, batch.ready


def _serve(
    instance: Instance, state: SearchState, product: int, want: int, output: float, ready: float
) -> tuple[int, float]:
    while want < instance.recipes[product].end_want:
        order = instance.wants[want]
        if _is_given_up(instance.terms[0], order, ready - order.due):
            _leave_out(instance, state, want)
        elif order.quantity <= output + SLACK:
            complete(instance, state, ready - order.due, order.late_cost, order.late_order_cost)
            state.served[want], output = True, output - order.quantity
        else:
            break
        want += 1
    return want, output


def _is_given_up(terms: Array, order: Array, late: float) -> bool:
    if terms.left_out == NEVER or late <= SLACK:
        return False
    return terms.hard_due_dates or late * order.late_cost + order.late_order_cost > terms.left_out


def _leave_out(instance: Instance, state: SearchState, want: int) -> None:
    state.served[want] = False
    state.front.tally[0].lateness += instance.terms[0].left_out
