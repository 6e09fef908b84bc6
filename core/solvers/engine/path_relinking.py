"""A pool of plans for tabu search, in which each new search starts halfway between two of them.

Good plans of a job shop lie near each other, so what two of them agree on is worth keeping. This is path relinking,
after Peng, Lü and Cheng.
"""

from dataclasses import replace
from math import isqrt

import numpy as np

from core.solvers.engine.drafts import Draft, Found, draft_of_jobs, draft_of_schedule, items_by
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.styles import tabu_style

# By then one tabu search has made most of its gains.
_MOVES_A_TASK = 200
# Times the root of the number of searches, so that more time gives both more plans and more searches for each.
_POOL_SHARE = 0.7


class PathRelinking:
    """For a problem that tabu search suits: each task is an item, and none is left out."""

    def __init__(self, search: LocalSearch) -> None:
        self._search, self._encoding = search, search.encoding
        self._pace, self._random = search.pace, search.random

    def evolve(self, start: Found, rounds: int) -> Found:
        """The pool grows with the time there is. With little, it is one plan that is searched from again and again."""
        moves = _MOVES_A_TASK * len(self._encoding.tasks)
        each = min(rounds, max(1, int(moves // self._search.moves_a_round(tabu_style(self._encoding)))))
        searches = rounds // each
        size = max(1, int(isqrt(searches) * _POOL_SHARE))
        pool = [min(start, self._tabu_search(self._steps_of(start), each))]
        for _ in range(searches - 1):
            if self._pace.finished:
                break
            if size == 1:
                pool[0] = min(self._tabu_search(self._steps_of(pool[0]), each), pool[0])
            elif len(pool) < size:
                pool.append(self._tabu_search(self._shuffled(), each))
            else:
                better, worse = sorted(self._random.sample(range(size), 2), key=pool.__getitem__)
                child = self._tabu_search(self._between(pool[better], pool[worse]), each)
                pool[worse] = min(child, pool[worse])
        return min(pool)

    def _tabu_search(self, draft: Draft, rounds: int) -> Found:
        style = tabu_style(self._encoding)
        return self._search.improve(draft, replace(style, tenure=style.tenure * self._random.uniform(0.7, 1.3)), rounds)

    def _steps_of(self, found: Found) -> Draft:
        return draft_of_schedule(self._encoding, found.schedule, whole_jobs=False)

    def _shuffled(self) -> Draft:
        firsts = [task.index for task in self._encoding.tasks if task.is_first]
        self._random.shuffle(firsts)
        return self._steps_of(self._search.time(draft_of_jobs(self._encoding, firsts)))

    def _between(self, one: Found, other: Found) -> Draft:
        """Each task starts halfway between its two starts, which keeps every sequence that both plans have."""
        starts = [a.start + b.start for a, b in zip(one.schedule.runs, other.schedule.runs, strict=True)]
        choices, others = self._steps_of(one).choices, self._steps_of(other).choices
        taken = np.array([self._random.random() < 0.5 for _ in choices])
        choices[taken] = others[taken]
        return Draft(items_by(self._encoding, starts, False), choices, whole_jobs=False)
