"""Picking the teams of one batch, which settles its size. A set of a step's units is a bit mask over its modes.

The choice of each step has a `pool`. With dedicated units that is the team, and one item has it for the whole product.
With shared units, 0 stands for all of them. The step whose choice has `parts` then leads: so many of its units as serve
best make its team, and each other step takes the units that are first to hold as much between them, less
the share that it may `give` up to save a unit.
"""

from core.solvers.engine.kernel.layout import NEVER, NONE, Array, Instance, SearchState
from core.solvers.engine.kernel.placing import weigh
from core.solvers.tolerances import EPSILON

# In hours, what it weighs that a unit would make the batch smaller or larger than is wanted.
_MISFIT = 1e3


def step_choice(instance: Instance, state: SearchState, item: int, number: int) -> Array:
    demand = instance.demands[item]
    return state.plan.choices[demand.first_choice + number - instance.recipes[demand.product].first_step]


def is_in(instance: Instance, number: int, team: int, mode: int) -> bool:
    return (team >> (mode - instance.steps[number].first_mode)) & 1 == 1


def seat(instance: Instance, number: int, mode: int) -> int:
    return 1 << (mode - instance.steps[number].first_mode)


def pinned_team(instance: Instance, state: SearchState, index: int, number: int) -> tuple[int, bool, int]:
    """For a step of a batch: the units that are pinned, whether others may join them, and the end of its tasks."""
    batch, team, end = state.batches[index], 0, NONE
    is_open = not batch.given
    for own in range(batch.first_task, batch.end_task if batch.given else 0):
        task = instance.tasks[own]
        if task.number == instance.steps[number].number:
            team |= 0 if task.optional else seat(instance, number, task.first_mode)
            is_open, end = is_open or task.optional, own + 1
    return team, is_open, end


def pick_teams(instance: Instance, state: SearchState, item: int, index: int, wanted: float) -> float:
    """Note in the item's choices the team `picked` for each step. Gives the batch's size; 0 if no size suits them."""
    batch = state.batches[index]
    recipe, size, least, pinned = instance.recipes[batch.product], wanted, batch.left + 0.0, NEVER
    lead = recipe.first_step + 0
    for number in range(recipe.first_step, recipe.end_step):
        choice, teams = step_choice(instance, state, item, number), instance.teams[number]
        choice.picked, is_open, end = pinned_team(instance, state, index, number)
        if instance.terms[0].dedicated:
            choice.picked = choice.usable = state.plan.choices[teams.choice].pool
        else:
            choice.usable = ((choice.pool or teams.everyone) if is_open else 0) | choice.picked
        size, least = min(size, teams.most, _capacity(instance, number, choice.usable)), max(least, teams.least)
        lead = number if choice.parts else lead
        pinned = pinned if end == NONE else min(pinned, instance.tasks[end - 1].pinned_start - teams.head)
    size = max(size, least)
    if not instance.terms[0].dedicated:
        size = _pick_shared(instance, state, item, lead, size, least, pinned)
    for number in range(recipe.first_step, recipe.end_step):
        team = step_choice(instance, state, item, number).picked
        size = min(size, _capacity(instance, number, team))
        for mode in range(instance.steps[number].first_mode, instance.steps[number].end_mode):
            if is_in(instance, number, team, mode):
                size, least = min(size, instance.modes[mode].most), max(least, instance.modes[mode].least)
    if batch.given and not instance.tasks[batch.first_task].grows:
        size = least = batch.left
    elif 0 < wanted - size < least <= wanted / 2 and not batch.given:
        size = wanted - least  # so that what is left can be made
    return max(size, least) if _all_hold(instance, state, item, least) else 0.0


def _all_hold(instance: Instance, state: SearchState, item: int, quantity: float) -> bool:
    recipe = instance.recipes[instance.demands[item].product]
    for number in range(recipe.first_step, recipe.end_step):
        if _capacity(instance, number, step_choice(instance, state, item, number).picked) < quantity - 1e-4:
            return False
    return True


def _capacity(instance: Instance, number: int, team: int) -> float:
    capacity = 0.0
    for mode in range(instance.steps[number].first_mode, instance.steps[number].end_mode):
        capacity += instance.modes[mode].size * is_in(instance, number, team, mode)
    return capacity


def _pick_shared(
    instance: Instance, state: SearchState, item: int, lead: int, size: float, least: float, pinned: float
) -> float:
    """Gives the size that the leading team allows. `pinned` is about when pins have the batch begin."""
    recipe, choice = instance.recipes[instance.demands[item].product], step_choice(instance, state, item, lead)
    begins, first, width = pinned, instance.steps[recipe.first_step], max(1, choice.parts)
    for mode in range(first.first_mode, first.end_mode if pinned == NEVER else 0):
        begins = min(begins, state.runs[state.front.last[instance.modes[mode].unit]].leaves)
    if not choice.picked:
        _try_units(
            instance, state, item, lead, min(size, width * _largest(instance, lead, choice.usable)), size, begins
        )
        for _ in range(min(width, instance.teams[lead].largest)):
            mode = _next_best(instance, state, lead, choice.usable & ~choice.picked, -NEVER)
            if mode != NONE and _capacity(instance, lead, choice.picked) < size - EPSILON:
                choice.picked |= seat(instance, lead, mode)
                least = max(least, instance.modes[mode].least)
                starts = _trial(instance, state, lead, mode).start - instance.teams[lead].head
                begins = max(begins, starts) if pinned == NEVER else pinned
        size = max(least, min(size, _capacity(instance, lead, choice.picked)))
    for number in range(recipe.first_step, recipe.end_step):
        choice = step_choice(instance, state, item, number)
        enough = max(least, size * (1 - choice.give))
        if _capacity(instance, number, choice.picked) < enough - 1e-4:
            _try_units(instance, state, item, number, size, size, begins)
            choice.picked = _cover(instance, state, number, choice.picked, choice.usable, enough)
            size = max(least, min(size, _capacity(instance, number, choice.picked)))
    return size


def _largest(instance: Instance, number: int, units: int) -> float:
    largest = 0.0
    for mode in range(instance.steps[number].first_mode, instance.steps[number].end_mode):
        row = instance.modes[mode]
        largest = max(largest, min(row.size, row.most) * is_in(instance, number, units, mode))
    return largest


def _trial(instance: Instance, state: SearchState, number: int, mode: int) -> Array:
    """The spare run in which a mode has been tried."""
    return state.runs[state.front.tally[0].tasks + mode - instance.steps[number].first_mode]


def _try_units(
    instance: Instance, state: SearchState, item: int, number: int, quantity: float, size: float, begins: float
) -> None:
    """Time a run on each usable unit of a step by itself, and note how badly that would serve the plan."""
    step, choice, terms = instance.steps[number], step_choice(instance, state, item, number), instance.terms[0]
    enough = (size if quantity == size else instance.teams[number].usual) - EPSILON
    for mode in range(step.first_mode, step.end_mode):
        if is_in(instance, number, choice.usable, mode):
            index = state.front.tally[0].tasks + mode - step.first_mode
            task, run = instance.tasks[index], state.runs[index]
            task.quantity, task.prior, task.choice = quantity, NONE, terms.blank_choice
            run.least_start, run.least_end, run.must_clean = -NEVER, -NEVER, False
            burden = weigh(instance, state, index, mode, max(terms.opens, begins + instance.teams[number].head))
            is_misfit = instance.modes[mode].least > size + EPSILON or instance.modes[mode].most < min(quantity, enough)
            # A small unit costs as much as all those that it would take to hold the batch.
            more = run.cost * state.params[0].hours_per_cost * max(0.0, quantity / instance.modes[mode].size - 1)
            run.burden = (
                burden + (1 + choice.thrift) * more + max(0, choice.thrift) * run.changeover + _MISFIT * is_misfit
            )


def _next_best(instance: Instance, state: SearchState, number: int, units: int, above: float) -> int:
    """The mode with the least burden that is more than `above`; of equals, the largest. NONE if there is none."""
    best, least = NONE, NEVER
    for mode in range(instance.steps[number].first_mode, instance.steps[number].end_mode):
        burden = _trial(instance, state, number, mode).burden
        if is_in(instance, number, units, mode) and burden > above:
            is_larger = best != NONE and instance.modes[mode].size > instance.modes[best].size
            if burden < least - EPSILON or (burden < least + EPSILON and is_larger):
                best, least = mode, burden
    return best


def _cover(instance: Instance, state: SearchState, number: int, begun: int, usable: int, size: float) -> int:
    """A team filled up with units whose worst burden is least: few of them, which waste little. Or the largest."""
    step, team, limit = instance.steps[number], begun, -NEVER
    while True:
        worst = _next_best(instance, state, number, usable & ~begun, limit)
        if worst == NONE:
            return team
        team, limit = begun, _trial(instance, state, number, worst).burden + 1e-6
        for _ in range(instance.teams[number].largest):
            best, short = NONE, size - _capacity(instance, number, team) - EPSILON
            for mode in range(step.first_mode, step.end_mode):
                burden = _trial(instance, state, number, mode).burden
                if is_in(instance, number, usable & ~team, mode) and burden < limit:
                    own, other = instance.modes[mode].size, 0.0 if best == NONE else instance.modes[best].size
                    best = mode if (own > other and other < short) or short <= own < other else best
            if best == NONE:
                break
            team |= seat(instance, number, best)
            if instance.modes[best].size >= short:
                return team
