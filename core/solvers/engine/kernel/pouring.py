"""Random changes to the sizes of lots. Where orders are pooled, only the sum of a product's lots is given."""

from math import floor, log10
from random import random

from core.solvers.annealing import below
from core.solvers.compiled import inlined, kernel
from core.solvers.engine.kernel.editing import rotate
from core.solvers.engine.kernel.layout import NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.rechoosing import choice_at
from core.solvers.engine.kernel.sourcing import DUST, size_down


@kernel
def pour(instance: Instance, state: SearchState, first: int) -> int:
    """Shift quantity between the lot at a position and a later one of its product, or let them change places.

    For a minimum campaign, also make more or less than is ordered. Gives the last position touched, or NONE.
    """
    items, demand = state.plan.items, instance.demands[state.plan.items[first]]
    recipe = instance.recipes[demand.product]
    is_sized = (
        demand.batch != NONE or instance.sizes[recipe.first_size].start == instance.sizes[recipe.end_size - 1].end
    )
    if not is_sized and instance.terms[0].min_campaign and random() < 0.4:
        amount, spare = _round_amount(instance, recipe), _surplus(instance, state, demand.product)
        less = min(amount, spare, _quantity(instance, state, first))
        choice_at(instance, state, first).more += amount if random() < 0.4 else -less
        return first
    other, skip = NONE, int(8 * random() ** 3)
    for at in range(first + 1, state.params[0].length):
        if skip >= 0 and instance.demands[items[at]].product == demand.product:
            other, skip = at, skip - 1
    if other == NONE:
        return NONE
    if demand.batch != NONE or instance.demands[items[other]].batch != NONE or (not is_sized and random() < 0.15):
        one, two = choice_at(instance, state, first), choice_at(instance, state, other)
        items[first], items[other], one.joins, two.joins = items[other], items[first], 0, 0
        return other
    return NONE if is_sized else _shift_quantity(instance, state, first, other)


@inlined
def _shift_quantity(instance: Instance, state: SearchState, first: int, other: int) -> int:
    source, sink = (first, other) if random() < 0.6 else (other, first)
    demand = instance.demands[state.plan.items[sink]]
    had, has = _quantity(instance, state, source), _quantity(instance, state, sink)
    amount = min(had, _round_amount(instance, instance.recipes[demand.product])) if random() < 0.7 else had
    amount = size_down(instance, demand.product, has + amount) - has
    if amount <= DUST:
        return NONE
    choice_at(instance, state, source).more -= amount
    choice_at(instance, state, sink).more += amount
    if has <= DUST and sink == other:  # an empty spare comes in beside the lot that it relieves
        state.plan.choices[demand.last_choice].mode, state.plan.choices[demand.first_choice].joins = NONE, 0
        rotate(state.plan.items, first + below(2), other, other + 1)
    return other


@kernel
def _round_amount(instance: Instance, recipe: Array) -> float:
    """Up to a full batch, most often a small part of one, in steps that a planner would choose."""
    most = instance.sizes[recipe.end_size - 1].end
    step = 10.0 ** floor(log10(most / 8))
    step *= 5 if 5 * step <= most / 8 else 1
    return step * (1 + int(most / step * random() ** 2))


@kernel
def _quantity(instance: Instance, state: SearchState, position: int) -> float:
    return instance.demands[state.plan.items[position]].quantity + choice_at(instance, state, position).more


@inlined
def _surplus(instance: Instance, state: SearchState, product: int) -> float:
    surplus = 0.0
    for want in range(instance.recipes[product].first_want, instance.recipes[product].end_want):
        surplus -= instance.wants[want].quantity
    for at in range(state.params[0].length):
        if instance.demands[state.plan.items[at]].product == product:
            surplus += _quantity(instance, state, at)
    return max(0.0, surplus)
