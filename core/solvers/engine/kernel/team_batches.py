"""Forming and placing batches whose steps are done by teams. Each unit of a team has a task with the whole quantity.

An item is a share of its product's demand. It takes the surplus of the batches before it, and then makes batches as
large as their teams allow and the product still needs. The products of a group take turns, batch by batch.
With `pieces`, an item makes nothing for others, and at least so many batches. One that `waits` holds its last batch
back, to be `aim` hours early for its due date or its pins.
"""

from core.solvers.clock import before_working
from core.solvers.engine.kernel.forming import open_batch
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.placing import place_queue, settle
from core.solvers.engine.kernel.serving import serve
from core.solvers.engine.kernel.team_selection import is_in, pick_teams, pinned_team, step_choice
from core.solvers.engine.kernel.trail import DRAWN, change
from core.solvers.tolerances import SLACK


def place_shares(instance: Instance, state: SearchState, position: int, end: int) -> None:
    """The product that is least far along has the next turn. An item's `made` counts its batches until it is done."""
    for item in state.plan.items[position:end]:
        store = state.stores[instance.demands[item].product]
        store.wanted = store.piece = 0.0
    for item in state.plan.items[position:end]:
        demand = instance.demands[item]
        choice, store = state.plan.choices[demand.first_choice], state.stores[demand.product]
        choice.made, choice.unmade = NONE if choice.left_out else 0, 0.0 if choice.left_out else demand.quantity
        store.wanted, store.piece = store.wanted + choice.unmade, store.piece + choice.unmade
    while True:
        turn, furthest = NONE, -NEVER
        for item in state.plan.items[position:end]:
            store = state.stores[instance.demands[item].product]
            behind = store.wanted / store.piece if store.piece else 1.0
            if behind > furthest and state.plan.choices[instance.demands[item].first_choice].made != NONE:
                turn, furthest = item + 0, behind
        if turn == NONE:
            return
        _take_turn(instance, state, turn, position, end)


def _take_turn(instance: Instance, state: SearchState, item: int, position: int, end: int) -> None:
    demand, terms = instance.demands[item], instance.terms[0]
    choice, index = state.plan.choices[demand.first_choice], demand.batch + 0
    teams = instance.teams[instance.recipes[demand.product].first_step]
    choice.unmade += state.stores[demand.product].drawn  # below zero, it is the surplus
    # A minimum campaign may call for more batches than the orders do.
    least_batches = 1 if index != NONE else choice.pieces * (terms.min_campaign > 0)
    if choice.unmade > SLACK or choice.made < least_batches:
        if index != NONE:
            is_settled = not instance.tasks[state.batches[index].first_task].grows
            wanted = (
                0.0 if is_settled else choice.unmade + _still_wanted(instance, state, demand.product, position, end)
            )
        elif choice.unmade <= SLACK:
            wanted = teams.usual + 0.0
        elif choice.pieces:
            wanted = choice.unmade / max(1, choice.pieces - choice.made)
        else:
            wanted = _still_wanted(instance, state, demand.product, position, end)
        size = _make(instance, state, item, wanted)
        if not size:
            state.front.tally[0].fault += terms.ban * (10 + max(0.0, choice.unmade) / teams.usual)
        choice.unmade, choice.made = choice.unmade - size if size else 0.0, choice.made + 1
        state.stores[demand.product].wanted -= size
    is_done = choice.unmade <= SLACK and choice.made >= least_batches
    change(state, DRAWN, demand.product, choice.unmade if is_done else 0.0)
    if is_done:
        choice.unmade, choice.made = 0.0, NONE


def _still_wanted(instance: Instance, state: SearchState, product: int, position: int, end: int) -> float:
    """By the group between two positions and the items after it, as far as that matters to one batch."""
    wanted, enough = 0.0, 2 * instance.teams[instance.recipes[product].first_step].most
    for at in range(position, len(state.plan.items)):
        demand = instance.demands[state.plan.items[at]]
        if demand.product == product and demand.batch == NONE:
            choice = state.plan.choices[demand.first_choice]
            wanted += choice.unmade if at < end else demand.quantity * (not choice.left_out)
            if wanted > enough:
                break
    return wanted


def _make(instance: Instance, state: SearchState, item: int, wanted: float) -> float:
    """Form and place an item's next batch, and give its size; 0 if it has no teams, or there is no room for it."""
    demand, tally = instance.demands[item], state.front.tally[0]
    recipe, index, first_turn = instance.recipes[demand.product], demand.batch + 0, tally.queued + 0
    modes = 0
    for number in range(recipe.first_step, recipe.end_step):
        modes += instance.steps[number].end_mode - instance.steps[number].first_mode
    if tally.tasks + modes > instance.terms[0].most_tasks:
        return 0.0
    if index == NONE:
        index = open_batch(instance, state, demand.product, 0.0, -NEVER)
        if index == NONE:
            return 0.0
        state.batches[index].left, state.batches[index].first_task = 0.0, tally.tasks
    batch = state.batches[index]
    batch.quantity = pick_teams(instance, state, item, index, wanted)
    if not batch.quantity:
        return 0.0
    prior, release = NONE, _held_back(instance, state, item, index)
    for number in range(recipe.first_step, recipe.end_step):
        prior = _queue_team(instance, state, item, index, number, prior, release)
    batch.end_task = prior + 1
    place_queue(instance, state, first_turn, tally.queued)
    for turn in range(first_turn, tally.queued):
        settle(instance, state, state.queue[turn])
    serve(instance, state, first_turn)
    return batch.quantity


def _held_back(instance: Instance, state: SearchState, item: int, index: int) -> float:
    """The earliest start of an item's next batch."""
    demand, opens, size = instance.demands[item], instance.terms[0].opens, state.batches[index].quantity
    choice, recipe = state.plan.choices[demand.first_choice], instance.recipes[demand.product]
    if not choice.waits or choice.unmade - size > SLACK:
        return opens
    start = demand.due + 0.0
    for number in range(recipe.end_step - 1, recipe.first_step - 1, -1):
        end, last = start, pinned_team(instance, state, index, number)[2] - 1
        start = start if last < 0 else min(start, instance.tasks[last].pinned_start)
        for mode in range(instance.steps[number].first_mode, instance.steps[number].end_mode):
            if end < NEVER and is_in(instance, number, step_choice(instance, state, item, number).picked, mode):
                row = instance.modes[mode]
                hours = row.hours + row.hours_each * size
                start = min(start, before_working(instance.spans, instance.units[row.unit], end, hours))
    return opens if start == NEVER else max(opens, start - choice.aim)


def _queue_team(
    instance: Instance, state: SearchState, item: int, index: int, number: int, prior: int, release: float
) -> int:
    """Write and queue the tasks of one step, and give the last. A pinned batch has room before its pinned ones."""
    batch, tally, step = state.batches[index], state.front.tally[0], instance.steps[number]
    team, slot = step_choice(instance, state, item, number).picked, instance.demands[item].first_choice + 0
    pinned, _, end = pinned_team(instance, state, index, number)
    count, free = 0, -NEVER
    for mode in range(step.first_mode, step.end_mode):
        if is_in(instance, number, team, mode):
            count, free = count + 1, max(free, state.runs[state.front.last[instance.modes[mode].unit]].leaves)
    if not batch.given:
        end = tally.tasks = tally.tasks + count
    first = own = end - count
    for mode in range(step.first_mode, step.end_mode):
        if is_in(instance, number, team & ~pinned, mode):
            instance.tasks[own].first_mode, instance.tasks[own].end_mode = mode, mode + 1
            own += 1
    is_first_batch = not state.plan.choices[slot].made
    slot += number - instance.recipes[batch.product].first_step
    for own in range(first, end):
        task = instance.tasks[own]
        task.batch, task.quantity, task.number = index, batch.quantity, step.number
        task.step_first, task.ends_step, task.family = first, own == end - 1, instance.recipes[batch.product].family
        task.prior, task.more_priors = prior, 0 if prior == NONE else prior - instance.tasks[prior].step_first
        task.ready = max(release, free) if task.pinned_start == NEVER else task.pinned_start
        task.choice = slot if is_first_batch else instance.terms[0].blank_choice
        state.queue[tally.queued] = own
        tally.queued += 1
    return end - 1
