"""Random changes to the teams of a plan. Each gives the last position that it touched, or NONE."""

from random import random

from core.solvers.annealing import below
from core.solvers.engine.kernel.editing import choice_at
from core.solvers.engine.kernel.forming import SHARES_SOURCES
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.team_selection import is_in, seat, step_choice


def change_teams(instance: Instance, state: SearchState, cursor: int, end: int) -> int:
    """Change an item's units or how long it is held back, or let the next group take turns with this one."""
    position, length = cursor + below(end - cursor) * (random() < 0.6), state.params[0].length
    item = state.plan.items[position] + 0
    recipe = instance.recipes[instance.demands[item].product]
    number = recipe.first_step + below(recipe.end_step - recipe.first_step)
    if end < length and random() < 0.1:
        choice_at(instance, state, end).joins = SHARES_SOURCES
        return end + 0
    if (instance.terms[0].per_early or instance.demands[item].pinned_start < NEVER) and random() < 0.2:
        choice, last = choice_at(instance, state, position), instance.teams[recipe.end_step - 1]
        choice.waits, choice.aim = random() < 0.75, max(0.0, choice.aim + (below(9) - 4) * (last.head + last.hours) / 4)
        return end - 1
    if instance.terms[0].left_out < NEVER and instance.demands[item].batch == NONE and random() < 0.1:
        return _leave_out(instance, state, position)
    if instance.terms[0].dedicated:
        return length - 1 if _trade(instance, state, cursor, number) else NONE
    _change_pool(instance, state, item, number)
    # What suits one share often suits those that follow.
    followers = 0 if random() < 0.4 else length if random() < 0.5 else 1 + below(end - position + 2)
    for later in range(position + 1, length):
        other = state.plan.items[later] + 0
        if followers and instance.demands[other].product == instance.demands[item].product:
            for own in range(recipe.first_step, recipe.end_step):
                step_choice(instance, state, other, own).parts = step_choice(instance, state, item, own).parts
            model, copy = step_choice(instance, state, item, number), step_choice(instance, state, other, number)
            copy.pool, copy.thrift, copy.give = model.pool, model.thrift, model.give
            position, followers = later, followers - 1
    return position


def _leave_out(instance: Instance, state: SearchState, position: int) -> int:
    """Leave a share out or bring it back, with the later ones of its order, which are just like it."""
    demand, is_out = instance.demands[state.plan.items[position]], not choice_at(instance, state, position).left_out
    for at in range(position, state.params[0].length):
        other = instance.demands[state.plan.items[at]]
        if other.product == demand.product and other.due == demand.due and other.quantity == demand.quantity:
            choice_at(instance, state, at).left_out, position = is_out and other.batch == NONE, at
    return position


def _change_pool(instance: Instance, state: SearchState, item: int, number: int) -> None:
    choice, step, kind = step_choice(instance, state, item, number), instance.steps[number], random()
    count = step.end_mode - step.first_mode
    one = 1 << below(count)
    if kind < 0.2:
        recipe = instance.recipes[instance.demands[item].product]
        for other in range(recipe.first_step, recipe.end_step):
            step_choice(instance, state, item, other).parts = 0
        choice.parts = 1 + int(count * random() ** 2)
    elif kind < 0.27:
        choice.thrift = (choice.thrift + 2 + below(2)) % 3 - 1
    elif kind < 0.42:
        choice.give = max(0.0, 0.7 * random() - 0.2)
    elif kind < 0.5:
        choice.pool = 0
    elif kind < 0.65:
        least, choice.pool = instance.modes[step.first_mode + below(count)].size, 0
        for mode in range(step.first_mode, step.end_mode):
            choice.pool |= seat(instance, number, mode) * (instance.modes[mode].size >= least)
    elif kind < 0.83:
        choice.pool = (choice.pool or instance.teams[number].everyone) ^ one
    elif kind < 0.9:
        choice.pool = one
    else:
        choice.pool = choice.picked ^ one ^ (1 << below(count) if random() < 0.5 else 0)


def _trade(instance: Instance, state: SearchState, cursor: int, number: int) -> bool:
    """A dedicated team gives a unit up, or takes one and may give another for it; and so on. False if none did."""
    choices, has_changed = state.plan.choices, False
    while _is_to_come(instance, state, cursor, instance.teams[number].product):
        step, teams = instance.steps[number], instance.teams[number]
        mode, own = step.first_mode + below(step.end_mode - step.first_mode), choices[teams.choice]
        given = step.first_mode + below(step.end_mode - step.first_mode)
        loser = _owner(instance, state, instance.modes[mode].unit, teams.product)
        if is_in(instance, number, own.pool, mode):
            if own.pool != seat(instance, number, mode) and not is_in(instance, number, teams.pinned, mode):
                own.pool, has_changed = own.pool ^ seat(instance, number, mode), True
        elif loser == NONE or _is_to_come(instance, state, cursor, instance.teams[loser].product):
            gives = is_in(instance, number, own.pool & ~teams.pinned, given)
            _hand_over(instance, state, instance.modes[mode].unit, number)
            if gives and not (loser != NONE and _hand_over(instance, state, instance.modes[given].unit, loser)):
                own.pool ^= seat(instance, number, given)
            has_changed = True
        if random() < 0.5:
            break
        recipe = instance.recipes[teams.product]
        number = recipe.first_step + below(recipe.end_step - recipe.first_step)
        number = loser if loser != NONE and random() < 0.4 else number
    return has_changed


def _is_to_come(instance: Instance, state: SearchState, cursor: int, product: int) -> bool:
    """Whether all items of a product are among those that a move at the cursor may change."""
    for at, item in enumerate(state.plan.items):
        if not cursor <= at < state.params[0].length and instance.demands[item].product == product:
            return False
    return True


def _step_count(instance: Instance) -> int:
    return instance.recipes[instance.terms[0].product_count - 1].end_step + 0


def _owner(instance: Instance, state: SearchState, unit: int, product: int) -> int:
    """A step of another product that has a unit in its team, or NONE."""
    for number in range(_step_count(instance)):
        teams = instance.teams[number]
        for mode in range(instance.steps[number].first_mode, instance.steps[number].end_mode):
            is_theirs = teams.product != product and instance.modes[mode].unit == unit
            if is_theirs and is_in(instance, number, state.plan.choices[teams.choice].pool, mode):
                return number
    return NONE


def _hand_over(instance: Instance, state: SearchState, unit: int, taker: int) -> bool:
    """Put a unit in a step's team, if it can do that step, and take it from all other products."""
    found = 0
    for mode in range(instance.steps[taker].first_mode, instance.steps[taker].end_mode):
        found |= seat(instance, taker, mode) if instance.modes[mode].unit == unit else 0
    state.plan.choices[instance.teams[taker].choice].pool |= found
    for number in range(_step_count(instance) if found else 0):
        teams = instance.teams[number]
        for mode in range(instance.steps[number].first_mode, instance.steps[number].end_mode):
            if teams.product != instance.teams[taker].product and instance.modes[mode].unit == unit:
                state.plan.choices[teams.choice].pool &= ~seat(instance, number, mode)
    return found != 0
