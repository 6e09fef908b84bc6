"""One thread's use of the compiled search: improving a draft in one style, and offering what it finds."""

import numpy as np

from core.solvers.compiled import compiled
from core.solvers.driver import Pace, random_of
from core.solvers.engine.decoding import schedule_of
from core.solvers.engine.drafts import Draft, Found, lay_out, new_graph, new_memory, plain_rule
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.kernel.annealing import improve
from core.solvers.engine.kernel.layout import NEVER, NONE
from core.solvers.engine.population import Population
from core.solvers.engine.styles import Style, set_params
from core.solvers.search import Search

# Tasks timed in one round: a few hundredths of a second, after which the thread looks up.
_ROUND = 1_000_000
# A task whose batch is formed first takes so many times as long.
_FORMING_EFFORT = 6
_LARGEST_POPULATION = 10
# In a strained search: what an hour of fault weighs at first, in hours of the plan, and how fast a sore spot gains.
_STRAINED_PENALTY, _STRAIN_A_ROUND = 0.4, 0.3


class _Workspace:
    """The arrays of one search."""

    def __init__(self, encoding: Encoding) -> None:
        self.instance = encoding.instance._replace(tasks=encoding.instance.tasks.copy())
        self.state, self.memory, self.graph = encoding.new_state(), new_memory(encoding), new_graph(encoding)

    def search(self, moves: int, seed: int) -> float:
        return compiled(improve)(self.instance, self.state, self.memory, self.graph, moves, seed)


class LocalSearch:
    def __init__(self, search: Search, encoding: Encoding, number: int) -> None:
        self.search, self.encoding = search, encoding
        self.pace, self.random = Pace(search, len(encoding.tasks)), random_of(search, number)
        self._searching, self._timing = _Workspace(encoding), _Workspace(encoding)

    def time(self, draft: Draft) -> Found:
        """Its draft's choices know which tasks they are for."""
        encoding, state = self.encoding, self._timing.state
        lay_out(encoding, state, draft)
        fault = self._timing.search(0, 0)
        if encoding.problem.recipes:
            draft = Draft(draft.items, state.plan.choices.copy(), draft.whole_jobs)
        objective, changeovers = float(state.params["value"][0]), float(state.front.tally["changeovers"][0])
        return Found(fault, objective, changeovers, draft, schedule_of(encoding, self._timing.instance, state))

    def improve(self, draft: Draft, style: Style, rounds: int) -> Found:
        """The best valid plan on the way or, failing that, the last."""
        found = self.time(self.anneal(draft, style, rounds, 0, len(draft.items)))
        self.offer(found)
        return found

    def offer(self, found: Found) -> None:
        search = self.search
        if search.best is None or (not found.fault and found.objective < search.objective + 1e-6):
            search.offer(found.schedule)

    def anneal(self, draft: Draft, style: Style, rounds: int, first: int, end: int) -> Draft:
        """Search among the items between two positions, as if there were none after them."""
        encoding, state, worth = self.encoding, self._searching.state, self.encoding.hour_worth
        params, share = state.params, (end - first) / len(draft.items)
        lay_out(encoding, state, draft)
        lay_out(encoding, state._replace(plan=self._searching.memory.best), draft)
        set_params(encoding, params, style)
        params["first"], params["length"] = first, end
        if style.kept_queue != NONE:
            self._searching.memory.rules[:] = plain_rule(2 * encoding.typical_hours, style.kept_queue)
        moves = self.moves_a_round(style, share)
        size = int(rounds * moves / (style.moves_to_settle * max(1, share * len(encoding.plant.orders)) ** 2))
        population = Population(state, min(max(1, size), _LARGEST_POPULATION), rounds)
        if params["strained"][0]:
            params["penalty"] = _STRAINED_PENALTY * worth
        for temperature, progress in self.pace.cooling(rounds, style.scale * style.hot, style.scale * style.cold):
            if params["best"][0] == NEVER:  # a rising penalty must not freeze the search at a plan that is not valid
                temperature = max(
                    temperature, style.unrest * params["penalty"][0] * encoding.typical_hours * (1 - progress)
                )
            params["temperature"] = temperature
            params["patience"] = style.patience * style.scale + style.warm_patience * temperature
            with population.turn():
                fault = self._searching.search(moves, self.random.getrandbits(31))
            if params["strained"][0]:
                self._strain()
            else:  # the penalty settles where the search is valid most of the time
                params["penalty"] = np.clip(params["penalty"] * (1.3 if fault else 0.95), 0.3 * worth, 1e4 * worth)
            if end == len(draft.items) and self.pace.wants(float(params["best"][0])):
                with self.pace.offering():
                    self.search.offer(self.time(self._best(draft)).schedule)
        return self._best(draft)

    def sweep(self, draft: Draft, style: Style, rounds: int, width: int) -> Found:
        """Improve a long list window by window, so that a move costs no more than it would in a short one."""
        count = len(draft.items)
        firsts = range(0, count - width // 2, width // 2)
        for done, first in enumerate(firsts):
            share = min(rounds / len(firsts), self.pace.rounds_left / (len(firsts) - done))
            if self.pace.finished:
                break
            end = min(count, first + width)
            draft = self.anneal(draft, style, max(1, round(share)), self._group_start(draft, first), end)
        self.offer(found := self.time(draft))
        return found

    def _group_start(self, draft: Draft, position: int) -> int:
        slots = self.encoding.batching.demands["first_choice"]
        while position and len(slots) and draft.choices["joins"][slots[draft.items[position]]]:
            position -= 1
        return position

    def mind_sore_spots(self) -> None:
        """From now on, search through broken plans, and weigh each fault by how long it has stayed.

        One penalty that rises until the plan is valid freezes a tight plant with faults all over it.
        """
        self._searching.state.params["strained"] = True

    def _strain(self) -> None:
        strain, blame = self._searching.instance.tasks["strain"], self._searching.state.runs["blame"]
        strain[blame > 0] += _STRAIN_A_ROUND
        blame[:] = 0.0

    def moves_a_round(self, style: Style, share: float = 1.0) -> int:
        """Among this share of the items. Tabu search weighs every mode of the tasks on a path for each move."""
        encoding = self.encoding
        effort: float = _FORMING_EFFORT if encoding.problem.recipes else 1
        if style.tenure:
            given = encoding.instance.tasks[: len(encoding.tasks)]
            modes = (given["end_mode"] - given["first_mode"]).mean()
            terms = encoding.instance.terms[0]
            effort = min(modes + (terms["has_changeovers"] or style.anywhere), 4) if terms["graph_is_exact"] else 4
        return max(10, int(_ROUND / max(1, share * encoding.task_count) / effort))

    def _best(self, like: Draft) -> Draft:
        state = self._searching.state
        plan = self._searching.memory.best if state.params["best"][0] < NEVER else state.plan
        return Draft(plan.items[: len(like.items)].copy(), plan.choices.copy(), like.whole_jobs)
