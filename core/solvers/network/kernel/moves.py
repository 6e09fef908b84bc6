"""Small changes to a plan. A batch takes along those that it hands over to, so that plans stay whole.

A move reads the `kept` plan and writes to `plan`, which is a copy of it.
"""

from math import floor
from random import random

from core.solvers.annealing import below
from core.solvers.clock import next_cleaning
from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance
from core.solvers.network.kernel.layout import BatchList, NetworkState
from core.solvers.tolerances import EPSILON, SLACK

_NEARBY = 40
_ALONE = -1
"""As a `reach`: not even the partners by a fleeting material come along."""


def change(instance: Instance, network: NetworkState) -> bool:
    """Make one random move. False if it leads nowhere."""
    terms, index, kind = instance.terms[0], below(network.kept.count[0]), below(100)
    if kind < 45:
        return _reorder(instance, network, index) and _keeps_limits(instance, network)
    if kind < 50:
        return _move_campaign(instance, network, index)
    if kind < 85:
        return _rebatch(instance, network, index) and _keeps_limits(instance, network)
    if kind < 90 and (terms.per_early or kind < 87):
        return _hold(instance, network, index)
    if kind < 93 and terms.left_out < NEVER and len(network.wants):
        want = below(len(network.wants))
        network.plan.left_out[want] = not network.kept.left_out[want]
        return True
    return _reshare(instance, network, index)


def copy_batch(source: BatchList, index: int, target: BatchList, place: int) -> None:
    target.batches[place] = source.batches[index]
    for flow in range(source.amounts.shape[1]):
        target.amounts[place, flow] = source.amounts[index, flow]


def _gather(network: NetworkState, first: int, reach: int) -> int:
    """List a batch and its partners in `group`, and count them.

    Fleeting materials are always followed; another is followed if its bit of `reach` is set.
    """
    kept, group, count, at = network.kept, network.group, 1, 0
    group[0].batch, group[0].ratio, group[0].material = first, 1.0, NONE
    while at < count and reach != _ALONE:
        index = group[at].batch
        recipe = network.recipes[kept.batches[index].recipe]
        for place in range(recipe.flow_count):
            flow = network.flows[recipe.first_flow + place]
            if flow.material == NONE or flow.material == group[at].material or count == len(group):
                continue
            if network.materials[flow.material].fleeting or reach >> (flow.material % 50) & 1:
                other, share = _partner(network, index, flow)
                for earlier in range(count):
                    share = 0.0 if group[earlier].batch == other else share
                if share > 0:
                    passed = group[at].ratio * kept.amounts[index, place] / kept.batches[index].quantity
                    group[count].batch, group[count].material, group[count].ratio = other, flow.material, passed / share
                    count += 1
        at += 1
    return count


def _partner(network: NetworkState, index: int, flow: Array) -> tuple[int, float]:
    """The batch nearest in time that takes what this one gives, or gives what it takes, and its share of that."""
    kept, nearest, found, share = network.kept, NEVER, NONE, 0.0
    for other in range(max(0, index - _NEARBY), min(kept.count[0], index + _NEARBY)):
        recipe = network.recipes[kept.batches[other].recipe]
        for place in range(recipe.flow_count):
            its = network.flows[recipe.first_flow + place]
            if its.material == flow.material and its.gives != flow.gives and other != index:
                giver, taker = (index, other) if flow.gives else (other, index)
                wait = kept.batches[taker].start - kept.batches[giver].end
                distance = (wait if wait > -SLACK else 1e3 - wait) + SLACK * random()
                if distance < nearest:
                    nearest, found, share = distance, other, kept.amounts[other, place] / kept.batches[other].quantity
    return found, share


def _draw_reach() -> int:
    """Bits that are set for none, a quarter, half or three quarters of the materials."""
    kind, first, second = below(5), below(1 << 50), below(1 << 50)
    return 0 if kind < 2 else first & second if kind == 2 else first if kind == 3 else first | second


def _neighbour(instance: Instance, plan: BatchList, index: int, unit: int) -> int:
    """A batch not far before or after this one: on a unit and not its like or, if `unit` is NONE, of its task."""
    batch, way, found = plan.batches[index], 2 * below(2) - 1, NONE
    any_size = random() < 0.8  # the order of a campaign's sizes seldom matters
    for other in range(index + way, plan.count[0] if way > 0 else -1, way):
        its = plan.batches[other]
        is_alike = its.mode == batch.mode and (any_size or its.quantity == batch.quantity) and its.pin == batch.pin
        if its.recipe == batch.recipe if unit == NONE else instance.modes[its.mode].unit == unit and not is_alike:
            found = other
            if random() < 0.55:
                break
    return found


def _draw_mode(recipe: Array) -> int:
    return recipe.first_mode + below(recipe.end_mode - recipe.first_mode)


def _shift(network: NetworkState, first: int, hours: float, reach: int) -> None:
    for member in network.group[: _gather(network, first, reach)]:
        was, batch = network.kept.batches[member.batch], network.plan.batches[member.batch]
        if not batch.keeps_start:
            batch.start, batch.end, batch.hold = was.start + hours, was.end + hours, 0.0


def _reorder(instance: Instance, network: NetworkState, index: int) -> bool:
    """Move a batch past a neighbour on its unit or on another that can run it, or let the two change places."""
    batch, modes = network.plan.batches[index], instance.modes
    unit = modes[batch.mode].unit
    if not batch.keeps_unit and random() < 0.35:
        batch.mode = _draw_mode(network.recipes[batch.recipe])
    other, kind, reach = _neighbour(instance, network.kept, index, modes[batch.mode].unit), below(10), _draw_reach()
    if other == NONE or kind == 0:
        if modes[batch.mode].unit == unit and kind > 0:
            return False
        _shift(network, index, (2 * random() - 1) * 2 * network.params[0].usual_hours, reach)
        return True
    second = network.plan.batches[other]
    hours = second.start - batch.start
    if kind < 6:
        hours += SLACK if hours > 0 else -SLACK
    else:
        _shift(network, other, -hours, reach)
        for mode in range(network.recipes[second.recipe].first_mode, network.recipes[second.recipe].end_mode):
            if modes[mode].unit == unit and not second.keeps_unit:
                second.mode = mode
    _shift(network, index, hours, reach)
    if second.keeps_start and hours > 0 and not batch.keeps_start:  # or it would slip into the gap before the pin
        batch.hold = second.start
    return True


def _move_campaign(instance: Instance, network: NetworkState, first: int) -> bool:
    """Move a batch and those of its task that follow it on its unit past a neighbour."""
    kept, mode = network.kept, network.kept.batches[first].mode
    other, reach = _neighbour(instance, kept, first, instance.modes[mode].unit), _draw_reach()
    if other == NONE or kept.batches[other].mode == mode:
        return False
    way, moved = 1 if other < first else -1, 0
    for index in range(first, kept.count[0] if way > 0 else -1, way):
        if kept.batches[index].mode == mode:
            moved += 1
            _shift(network, index, kept.batches[other].start - way * SLACK / moved - kept.batches[index].start, reach)
        elif instance.modes[kept.batches[index].mode].unit == instance.modes[mode].unit:
            break
    return True


def _hold(instance: Instance, network: NetworkState, index: int) -> bool:
    """Keep a batch back, so that it ends as an order is due, or until its unit has been cleaned."""
    batch, wants = network.plan.batches[index], network.wants
    unit, start = instance.units[instance.modes[batch.mode].unit], batch.start
    if unit.cleaning_time < NEVER and random() < 0.5:
        batch.cleans = not batch.cleans
        return True
    until = instance.spans[next_cleaning(instance.spans, unit, start)].end
    if instance.terms[0].per_early and len(wants) and (until == NEVER or random() < 0.8):
        until = wants[below(len(wants))].due - (batch.end - start)
    if until == NEVER or batch.keeps_start:
        return False
    _shift(network, index, until - start if random() < 0.5 else 0.0, 0)
    batch.hold = until
    return True


def _rebatch(instance: Instance, network: NetworkState, index: int) -> bool:
    """Pass some of a batch to another of its task or to a new one; or make more or less in all."""
    kept, params, modes = network.kept, network.params[0], instance.modes
    batch, kind, reach = kept.batches[index], below(20), _ALONE if random() < 0.15 else _draw_reach()
    amount = _draw_amount(batch.quantity, modes[batch.mode].least, params.grain)
    if kind < 11:
        other = _neighbour(instance, kept, index, NONE)
        if other == NONE:
            return False
        amount = min(amount, modes[kept.batches[other].mode].most - kept.batches[other].quantity)
        _resize(network, other, index, amount, reach)
    elif kind < 15:
        if not _add_like(network, index, amount, (random() - random()) * 3 * params.usual_hours, reach):
            return False
    elif kind < 17:
        amount = -min(amount, modes[batch.mode].most - batch.quantity)
    if kind != 14:
        _resize(network, index, index, -amount, reach)
    return abs(amount) > SLACK


def _draw_amount(quantity: float, least: float, grain: float) -> float:
    """How much to take from a batch: all, all that it can spare, half, or what leaves a round size."""
    kind = below(8)
    if kind < 4:
        return quantity if kind < 2 else quantity - least if kind == 2 else quantity / 2
    return quantity - grain * floor((quantity - SLACK - random() ** 2 * (quantity - least)) / grain)


def _resize(network: NetworkState, first: int, like: int, amount: float, reach: int) -> None:
    """Add to a batch, in the make-up of the batch `like`, and to its partners."""
    kept, plan = network.kept, network.plan
    for member in network.group[: _gather(network, first, reach)]:
        more, model = amount * member.ratio, like if member.batch == first else member.batch
        plan.batches[member.batch].quantity += more
        for place in range(plan.amounts.shape[1]):
            plan.amounts[member.batch, place] += more * kept.amounts[model, place] / kept.batches[model].quantity


def _add_like(network: NetworkState, first: int, quantity: float, hours: float, reach: int) -> bool:
    """Add a batch like the first, some hours from it, with partners like its own."""
    plan = network.plan
    for member in network.group[: _gather(network, first, reach)]:
        new = plan.count[0]
        if new == len(plan.batches) - 1:
            return False
        copy_batch(network.kept, member.batch, plan, new)
        batch, plan.count[0] = plan.batches[new], new + 1
        for place in range(plan.amounts.shape[1]):
            plan.amounts[new, place] *= quantity * member.ratio / batch.quantity
        batch.pin, batch.keeps_start, batch.keeps_unit, batch.keeps_quantity = NONE, False, False, False
        batch.quantity, batch.mode = quantity * member.ratio, _draw_mode(network.recipes[batch.recipe])
        batch.start, batch.end, batch.hold = batch.start + hours, batch.end + hours, 0.0
    return True


def _reshare(instance: Instance, network: NetworkState, index: int) -> bool:
    """Trade one flexible output for another, and perhaps the other way round in a second batch."""
    batches, amounts = network.plan.batches, network.plan.amounts
    recipe, size = network.recipes[batches[index].recipe], batches[index].quantity
    more, less = below(recipe.flow_count), below(recipe.flow_count)
    rising, falling = network.flows[recipe.first_flow + more], network.flows[recipe.first_flow + less]
    if more == less or not (rising.flexible and falling.flexible) or batches[index].keeps_quantity:
        return False
    amount = min(rising.high * size - amounts[index, more], amounts[index, less] - falling.low * size)
    amount *= min(1.0, 1.3 * random())
    other = _neighbour(instance, network.kept, index, NONE)
    if other != NONE and not batches[other].keeps_quantity and random() < 0.7:
        size = batches[other].quantity
        amount = min(amount, amounts[other, more] - rising.low * size, falling.high * size - amounts[other, less])
        amounts[other, more], amounts[other, less] = amounts[other, more] - amount, amounts[other, less] + amount
    amounts[index, more], amounts[index, less] = amounts[index, more] + amount, amounts[index, less] - amount
    return amount > SLACK


def _keeps_limits(instance: Instance, network: NetworkState) -> bool:
    """Drop the batches that have been emptied, and say whether the others keep their sizes' limits and their pins."""
    plan = network.plan
    for index in range(plan.count[0] - 1, -1, -1):
        batch, mode = plan.batches[index], instance.modes[plan.batches[index].mode]
        if batch.keeps_quantity and abs(batch.quantity - network.kept.batches[index].quantity) > EPSILON:
            return False
        if abs(batch.quantity) < EPSILON and batch.pin == NONE:
            plan.count[0] -= 1
            copy_batch(plan, plan.count[0], plan, index)
        elif not max(mode.least - SLACK, EPSILON) <= batch.quantity <= mode.most + SLACK:
            return False
    return True
