"""Forming the batches of one group of demands, and queueing their tasks with each batch after those it draws on.

An order takes stock, then what earlier batches have left, and then new batches. The first choice of each item says how:

- `joins`: 0 begins a group. SHARES_SOURCES draws on the same batches of ingredients as the items before it, and
  SHARES_BATCH is also made in one batch with the item before, if that is of its product.
- `pieces`, and `source_pieces` for its ingredients: 0 fills each batch, 1 makes as few batches of equal size, and each
  more makes one batch more. The choice of a step that splits adds so many `parts`.
- `fresh`: OWN_FRESH leaves the stock and the earlier batches of its product to others, ALL_FRESH those of its
  ingredients too.
"""

from math import ceil

from core.solvers.engine.kernel.editing import choice_at
from core.solvers.engine.kernel.layout import NEVER, NONE, Instance, SearchState
from core.solvers.engine.kernel.links import fits
from core.solvers.engine.kernel.pegging import (
    ALL_FRESH,
    OWN_FRESH,
    draw_stock,
    in_stock,
    next_source,
    size_down,
    size_for,
    supply,
    wanted_by_group,
)
from core.solvers.engine.kernel.placing import complete, place_queue, settle
from core.solvers.engine.kernel.serving import serve
from core.solvers.engine.kernel.trail import NEWEST, TAKERS, TURN, change, copy_front, rewind
from core.solvers.tolerances import DUST

SHARES_SOURCES, SHARES_BATCH = 1, 2
MOST_PARTS = 64
# A batch shrinks to what one vessel has left, and so frees it, unless less than this share of it would remain.
_LEAST_SHARE = 0.1


def group_end(instance: Instance, state: SearchState, position: int) -> int:
    end = state.params[0].length + 0 if state.params[0].one_group else position + 1
    while end < state.params[0].length and choice_at(instance, state, end).joins:
        end += 1
    return end


def place_group(instance: Instance, state: SearchState, position: int, end: int) -> None:
    """Form and place a group. If what it took from earlier batches does not last until it is needed, do without."""
    tally, forming, fresh = state.front.tally[0], state.forming[0], 0
    copy_front(state.front, state.before_group)
    before = state.before_group.tally[0]
    while True:
        forming.first_turn, forming.end, forming.borrowed = tally.queued, end, False
        forming.count += 1
        for at in range(position, end):
            _form_item(instance, state, at, fresh)
        for index in range(before.batches, tally.batches):  # its taker may have shrunk since, and do without it
            tally.fault += instance.terms[0].ban * (state.batches[index].left == state.batches[index].quantity)
        place_queue(instance, state, before.queued, tally.queued)
        for turn in range(before.queued, tally.queued):
            settle(instance, state, state.queue[turn])
        if tally.fault == before.fault or not forming.borrowed or fresh:
            break
        rewind(state, state.before_group)
        fresh = ALL_FRESH
    if instance.terms[0].serves:
        serve(instance, state, before.queued)
        return
    for index in range(before.supplies, tally.supplies):
        demand = state.supplies[index].demand
        if demand != NONE:
            last = state.runs[state.batches[state.supplies[index].source].end_task - 1]
            state.done[demand] = max(state.done[demand], last.step_end + last.min_wait)
    for at in range(position, end):
        item = state.plan.items[at]
        order = instance.demands[item]
        if state.plan.choices[order.first_choice].left_out:
            tally.lateness += instance.terms[0].left_out
        else:
            complete(instance, state, state.done[item] - order.due, order.late_cost, order.late_order_cost)


def _form_item(instance: Instance, state: SearchState, at: int, fresh: int) -> None:
    item, forming = state.plan.items[at], state.forming[0]
    demand = instance.demands[item]
    choice, state.done[item] = state.plan.choices[demand.first_choice], 0.0
    forming.at, forming.choice, forming.end_choice, forming.need = at, demand.first_choice, demand.end_choice, 0.0
    forming.fresh, forming.source_pieces = max(fresh, choice.fresh), choice.source_pieces
    if demand.batch != NONE:
        _make(instance, state, demand.batch)
    if demand.batch != NONE or choice.left_out:
        return
    product, is_fresh = demand.product, choice.fresh >= OWN_FRESH
    from_stock = 0.0 if is_fresh else min(demand.quantity, in_stock(instance, state, product, False))
    draw_stock(instance, state, product, from_stock)
    forming.need, piece = demand.quantity + choice.more - from_stock, 0.0
    while forming.need > DUST:
        source = next_source(instance, state, product, NONE, NONE, demand.release, is_fresh)
        if source == NONE:
            recipe = instance.recipes[product]
            wanted, release = _with_followers(instance, state, at)
            size, piece = size_for(instance, product, recipe.first_size, recipe.end_size, wanted, choice.pieces, piece)
            source = open_batch(instance, state, product, size, release)
        if source == NONE or not _make(instance, state, source):
            state.front.tally[0].fault += 10 * instance.terms[0].ban
            return
        if not state.batches[source].given and state.batches[source].turn >= forming.first_turn:
            last = instance.tasks[state.batches[source].end_task - 1]
            last.aim = min(last.aim, demand.due)
        forming.need -= supply(state, source, forming.need, NONE, item)


def _with_followers(instance: Instance, state: SearchState, at: int) -> tuple[float, float]:
    """How much an order still needs together with those that share its batch, and when all of them are released."""
    own = instance.demands[state.plan.items[at]]
    wanted, release = state.forming[0].need, own.release
    for later in range(at + 1, state.forming[0].end):
        demand = instance.demands[state.plan.items[later]]
        choice = state.plan.choices[demand.first_choice]
        if choice.joins != SHARES_BATCH or demand.product != own.product or demand.batch != NONE:
            break
        if not choice.left_out:
            wanted, release = wanted + demand.quantity + choice.more, max(release, demand.release)
    return wanted, release


def open_batch(instance: Instance, state: SearchState, product: int, size: float, release: float) -> int:
    """A new batch, which is not formed yet; NONE if there is no room for one."""
    tally, recipe = state.front.tally[0], instance.recipes[product]
    if tally.batches >= instance.terms[0].most_batches:
        return NONE
    batch = state.batches[tally.batches]
    batch.product, batch.quantity, batch.release, batch.turn, batch.given = product, size, release, NONE, False
    batch.first_input, batch.end_input = recipe.first_input, recipe.end_input
    tally.batches += 1
    return tally.batches - 1


def _make(instance: Instance, state: SearchState, root: int) -> bool:
    """Form a batch, after the batches of ingredients that it lacks. False if there is no room for them."""
    top = root if state.batches[root].turn == NONE else NONE
    state.batches[root].parent = NONE
    while top != NONE:
        lacking, possible = _lacking(instance, state, top)
        if not possible or (lacking == NONE and not _form(instance, state, top)):
            return False
        if lacking == NONE:
            top = state.batches[top].parent + 0
        else:
            state.batches[lacking].parent, top = top, lacking
    return True


def _lacking(instance: Instance, state: SearchState, taker: int) -> tuple[int, bool]:
    """A batch that has to be formed before this one, or NONE; and whether there was room for it."""
    batch, forming = state.batches[taker], state.forming[0]
    is_fresh = forming.fresh == ALL_FRESH
    for index in range(batch.first_input, batch.end_input):
        row = instance.inputs[index]
        if row.source != NONE and state.batches[row.source].turn == NONE:
            return row.source + 0, True
        if row.source != NONE:
            continue
        found, source = in_stock(instance, state, row.product, not is_fresh or row.first_size == row.end_size), NONE
        while found < row.amount * batch.quantity - DUST:
            source = next_source(instance, state, row.product, index, source, -NEVER, is_fresh)
            if source == NONE and row.first_size == row.end_size:
                break
            if source == NONE:
                wanted = max(row.amount * batch.quantity, wanted_by_group(instance, state, row.product)) - found
                size = _source_size(instance, state, index, wanted)
                source = open_batch(instance, state, row.product, size, -NEVER)
                return source, source != NONE
            if state.batches[source].turn == NONE:
                return source, True
            found += state.batches[source].left
            if instance.recipes[row.product].held and not batch.given and found < row.amount * batch.quantity - DUST:
                smaller = size_down(instance, batch.product, found / row.amount)
                batch.quantity = smaller if smaller >= _LEAST_SHARE * batch.quantity else batch.quantity
    return NONE, True


def _source_size(instance: Instance, state: SearchState, index: int, wanted: float) -> float:
    """The size of the next batch for an input. A group settles once on the pieces that it makes an ingredient in."""
    row, forming = instance.inputs[index], state.forming[0]
    store = state.stores[row.product]
    piece = store.piece if store.piece_of == forming.count else 0.0
    size, store.piece = size_for(
        instance, row.product, row.first_size, row.end_size, wanted, forming.source_pieces, piece
    )
    store.piece_of = forming.count
    return size


def _form(instance: Instance, state: SearchState, index: int) -> bool:
    """Queue a batch's tasks, each with what it draws. False if there is no room for them."""
    batch, tally, forming = state.batches[index], state.front.tally[0], state.forming[0]
    if tally.supplies + tally.changes >= instance.terms[0].most_changes:
        return False
    if not batch.given:
        if not _write_tasks(instance, state, index):
            return False
        older = state.stores[batch.product].newest + 0
        while older != NONE and state.batches[older].left <= DUST:
            older = state.batches[older].older + 0
        batch.older, batch.left = older, batch.quantity
        change(state, NEWEST, batch.product, float(index))
    change(state, TURN, index, float(tally.queued))
    for own in range(batch.first_task, batch.end_task):
        task = instance.tasks[own]
        if task.step_first == own:
            _draw(instance, state, index, own)
        else:
            first = instance.tasks[task.step_first]
            task.first_draw, task.end_draw = first.first_draw, first.end_draw
            task.supplied = first.supplied
        task.ready = max(task.release, task.supplied)
        task.choice = forming.choice if forming.choice < forming.end_choice else instance.terms[0].blank_choice
        forming.choice += 1
        state.queue[tally.queued] = own
        tally.queued += 1
    return True


def _write_tasks(instance: Instance, state: SearchState, index: int) -> bool:
    batch, tally, forming = state.batches[index], state.front.tally[0], state.forming[0]
    recipe, prior = instance.recipes[batch.product], NONE
    batch.first_task = tally.tasks
    for number in range(recipe.first_step, recipe.end_step):
        step, first, slot = instance.steps[number], tally.tasks + 0, forming.choice + tally.tasks - batch.first_task
        more = state.plan.choices[slot].parts if slot < forming.end_choice else 0
        parts = _parts(instance, number, batch.quantity, more) if step.splits else 1
        if first + parts > instance.terms[0].most_tasks:
            return False
        for own in range(first, first + parts):
            task = instance.tasks[own]
            task.first_mode, task.end_mode, task.number, task.family = (
                step.first_mode,
                step.end_mode,
                step.number,
                recipe.family,
            )
            task.batch, task.prior, task.step_first, task.ends_step = index, prior, first, own == first + parts - 1
            task.quantity, task.is_part, task.aim = batch.quantity / parts, parts > 1, NEVER
            task.release = max(batch.release, instance.terms[0].opens)
            state.runs[own].takers = 1 if instance.modes[step.first_mode].holds and number + 1 < recipe.end_step else 0
        tally.tasks, prior = first + parts, first + parts - 1
    batch.end_task = tally.tasks
    return True


def _parts(instance: Instance, number: int, quantity: float, more: int) -> int:
    """Into how many equal runs a step splits a quantity: the fewest that fit a unit, and so many more if those do."""
    step, found = instance.steps[number], 1
    for parts in range(max(1, ceil(quantity / step.most - 1e-9)), MOST_PARTS):
        any_fits = False
        for mode in range(step.first_mode, step.end_mode):
            any_fits = any_fits or fits(instance, mode, quantity / parts, parts > 1)
        if any_fits:
            found, more = parts, more - 1
            if more < 0:
                break
    return found


def _draw(instance: Instance, state: SearchState, taker: int, first: int) -> None:
    """Take the ingredients of the step that begins with a task: from stock as far as it goes, then from batches."""
    batch, task, tally = state.batches[taker], instance.tasks[first], state.front.tally[0]
    task.first_draw, task.supplied, is_fresh = tally.supplies, -NEVER, state.forming[0].fresh == ALL_FRESH
    last = first
    while not instance.tasks[last].ends_step:
        last += 1
    for index in range(batch.first_input, batch.end_input):
        row = instance.inputs[index]
        if row.number != task.number:
            continue
        need, source = row.amount * batch.quantity, row.source + 0
        if source != NONE:
            entry = state.supplies[tally.supplies]
            entry.source, entry.taker, entry.demand, entry.quantity = source, taker, NONE, need
            tally.supplies += 1
            continue
        is_made = row.first_size < row.end_size
        from_stock = min(need, in_stock(instance, state, row.product, not is_fresh or not is_made))
        task.supplied, need = (
            max(task.supplied, draw_stock(instance, state, row.product, from_stock)),
            need - from_stock,
        )
        while need > DUST:
            source = next_source(instance, state, row.product, index, source, -NEVER, is_fresh)
            if source == NONE or state.batches[source].turn == NONE:
                tally.fault += instance.terms[0].ban * (1 + need / (row.amount * batch.quantity))
                break
            need -= supply(state, source, need, taker, NONE)
            vessel = state.batches[source].end_task - 1
            if instance.recipes[row.product].held and not instance.tasks[last].fixed:
                change(state, TAKERS, vessel, state.runs[vessel].takers + 1.0)
    task.end_draw = tally.supplies
