"""The kernels run as plain Python, for plans that must not wait for the compiler."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random, seed

import numpy as np

from core.plant import Schedule
from core.solvers.engine.decoding import schedule_of
from core.solvers.engine.drafts import Draft, Found, lay_out, new_memory
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel.annealing import sweep
from core.solvers.engine.kernel.batch_moves import regroup
from core.solvers.engine.kernel.dispatching import dispatch, queue_up
from core.solvers.engine.kernel.forming import group_end
from core.solvers.engine.kernel.layout import NEVER, SearchState
from core.solvers.engine.kernel.pegging import ALL_FRESH
from core.solvers.engine.kernel.scoring import begins_group, close, place
from core.solvers.engine.kernel.trail import copy_front, rewind
from core.solvers.engine.objects import as_objects, write_back
from core.solvers.engine.styles import Style, set_params

_MOVES_A_ROUND = 20
_MOST_MUTATIONS = 6
# What an order that breaks a rule on its own tries in turn: (pieces, source_pieces, fresh).
_REMEDIES = ((0, 0, ALL_FRESH), (0, 2, 0), (2, 0, 0), (0, 4, 0), (4, 0, 0), (10, 0, 0))


class Interpreter:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._instance = as_objects(encoding.instance)

    def time(self, draft: Draft) -> Found:
        state = self._state(draft)
        place(self._instance, state, 0, len(draft.items))
        return self._found(draft, state)

    def mend(self, draft: Draft) -> Found:
        """Time a draft of groups, and break up, resize or leave out each that breaks a rule, if that helps."""
        state, saved, position = self._state(draft), as_objects(self._encoding.new_front()), 0
        while position < len(draft.items):
            copy_front(state.front, saved)
            end = group_end(self._instance, state, position)
            for _ in self._remedies(state, position, end):
                rewind(state, saved)
                end = group_end(self._instance, state, position)
                place(self._instance, state, position, end)
                if state.front.tally[0].fault <= saved.tally[0].fault:
                    break
            position = end
        return self._found(self._draft(draft, state), state)

    def dispatch(self, draft: Draft) -> Draft:
        """The same queues, taking turns."""
        state, memory = self._state(draft), as_objects(new_memory(self._encoding))
        queue_up(self._instance, state, memory, 0, len(draft.items))
        dispatch(self._instance, state, memory, 0, len(draft.items))
        return self._draft(draft, state)

    def mutate(self, draft: Draft, style: Style, rng: Random) -> Found:
        """Time a draft of groups after a few moves by chance."""
        state = self._state(draft, style)
        seed(rng.getrandbits(31))
        for _ in range(rng.randint(1, _MOST_MUTATIONS)):
            cursors = [at for at in range(len(draft.items)) if begins_group(self._instance, state, at)]
            regroup(self._instance, state, cursors[int(len(cursors) * rng.random() ** 2)])
        place(self._instance, state, 0, len(draft.items))
        return self._found(self._draft(draft, state), state)

    def descend(self, draft: Draft, style: Style) -> Iterator[Schedule]:
        """Ever better plans, without end, by taking only moves that do no harm."""
        state, memory = self._state(draft, style), as_objects(new_memory(self._encoding))
        while True:
            sweep(self._instance, state, memory, _MOVES_A_ROUND)
            yield schedule_of(self._encoding, self._instance, state)

    def _remedies(self, state: SearchState, position: int, end: int) -> Iterator[None]:
        """Change the group at a position before each new try. If nothing helps, its first item stays alone."""
        demands = [self._instance.demands[item] for item in state.plan.items[position:end]]
        first, *others = (state.plan.choices[demand.first_choice] for demand in demands)
        yield
        if state.params[0].one_group or (self._instance.terms[0].hard_due_dates and not others):
            return
        for length in dict.fromkeys((len(others) // 2, 0)) if others else ():
            others[length].joins = 0
            yield
        was = first.pieces, first.source_pieces, first.fresh
        for first.pieces, first.source_pieces, first.fresh in _REMEDIES:
            yield
        first.pieces, first.source_pieces, first.fresh = was
        first.left_out = self._instance.terms[0].left_out < NEVER and demands[0].batch < 0
        yield

    def _state(self, draft: Draft, style: Style | None = None) -> SearchState:
        state = self._encoding.new_state()
        lay_out(self._encoding, state, draft)
        if style:
            set_params(self._encoding, state.params, style)
        return as_objects(state)

    def _draft(self, like: Draft, state: SearchState) -> Draft:
        choices = like.choices.copy()
        write_back(state.plan.choices, choices)
        return replace(like, choices=choices, items=np.array(state.plan.items, np.int32))

    def _found(self, draft: Draft, state: SearchState) -> Found:
        objective, fault, _ = close(self._instance, state)
        schedule = schedule_of(self._encoding, self._instance, state)
        return Found(fault, objective, state.front.tally[0].changeovers, draft, schedule)
