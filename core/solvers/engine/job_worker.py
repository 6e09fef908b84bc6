"""One core's search of a problem whose batches are given."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

from core.plant import Schedule
from core.solvers.driver import FIRST_CYCLE
from core.solvers.engine.drafts import Draft, Found, draft_of_schedule
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.path_relinking import PathRelinking
from core.solvers.engine.styles import job_style, step_style, tabu_style, tight_style
from core.solvers.search import Search

# Where whole orders give a plan this much worse than steps do, as in a job shop, they are not worth more time.
_HOPELESS = 1.25
_PROOF_SHARE = 0.5
# A window holds at least so many items and so many campaigns, and a list that is swept holds several.
_WINDOW_ITEMS, _WINDOW_CAMPAIGNS, _LEAST_WINDOWS = 150, 30, 4
# A plant that has no valid plan after so many cycles is tight.
_CYCLES_TO_BE_VALID = 2


@dataclass(frozen=True, slots=True)
class Exact:
    """What exact methods can add to the search, where they can express the problem."""

    raise_bound: Callable[[], None] = lambda: None
    prove: Callable[[float], None] | None = None
    """Try for a proof, for at most so many seconds."""
    retime: Callable[[Schedule], None] = lambda _: None
    """Offer the best timing of a schedule's sequences."""


class JobWorker(LocalSearch):
    """For a problem whose batches are given. Each cycle goes from whole jobs down to single steps."""

    def __init__(self, search: Search, encoding: Encoding, number: int, exact: Exact, blocks_only: bool) -> None:
        super().__init__(search, encoding, number)
        self.exact, self.blocks_only = exact, blocks_only
        self.is_tight = False
        self.minds_bound = number == search.options.workers - 1
        terms, weights = encoding.instance.terms[0], encoding.problem.weights
        is_makespan = not (weights.cost or weights.lateness or weights.makespan_sum) and terms["left_out"] == inf
        self.has_critical_path = is_makespan and terms["untied"] and not terms["min_campaign"]
        places = {(unit, task.step) for task in encoding.tasks for unit in task.routes}
        self.routes_cross = terms["untied"] and len(places) > 2 * len(encoding.plant.units)
        """Whether most units serve several steps, as in a job shop."""
        chains = len(set(encoding.instance.tasks["chain_end"][: len(encoding.tasks)]))
        self.job_share = 0.5 if chains > len(search.plant.orders) else 0.85
        """Of a cycle's rounds, those spent on whole jobs."""

    def run(self, draft: Draft) -> None:
        prove = self.exact.prove if self.minds_bound else None
        if prove:
            self.exact.raise_bound()
            prove(min(1.0, _PROOF_SHARE * self.search.seconds_left))
        if self.search.finished:
            return
        best = by_job = self.time(draft)
        if not draft.whole_jobs:
            by_job = self.time(draft_of_schedule(self.encoding, best.schedule, whole_jobs=True))
            best = min(best, self._refine(best, FIRST_CYCLE // 2))
        for cycle, rounds in enumerate(self.pace.cycles()):
            if job_rounds := int(rounds * self.job_share):
                by_job = self._sequence_jobs(by_job, job_rounds)
                best = min(best, by_job, self._refine(by_job, rounds - job_rounds))
            else:
                best = self._search_steps(best, rounds)
            far_worse = (self.has_critical_path or self.routes_cross) and by_job.objective > _HOPELESS * best.objective
            if far_worse or (by_job.fault and not best.fault):
                self.job_share = 0.0
            if best.fault and cycle == _CYCLES_TO_BE_VALID - 1:
                self.is_tight = True
                self.mind_sore_spots()
            if self.encoding.problem.per_early and not best.fault and not self.search.finished:
                self.exact.retime(best.schedule)
            if cycle == 0 and prove:
                prove(_PROOF_SHARE * self.search.seconds_left)
            elif cycle == 0 and self.minds_bound:
                self.exact.raise_bound()
        self._polish(best)

    def _polish(self, best: Found) -> None:
        """Spend what time is left on the best plan of all the workers."""
        while not self.pace.finished and not self.blocks_only:
            if self.search.best and self.search.objective < best.objective:
                best = min(best, self.time(draft_of_schedule(self.encoding, self.search.best.schedule, False)))
            best = min(best, self._refine(best, int(self.pace.rounds_left)))

    def _sequence_jobs(self, start: Found, rounds: int) -> Found:
        style = tight_style(self.encoding) if self.is_tight else job_style(self.encoding)
        if not self.blocks_only and (width := self._window(start.draft)):
            self.job_share = 1.0  # single steps of so long a list hardly get a turn
            return self.sweep(start.draft, style, rounds, width)
        if not self.blocks_only:
            return self.improve(start.draft, style, rounds)
        blocks = self.improve(start.draft, replace(style, campaign_share=1.0), rounds)
        return self.improve(blocks.draft, replace(style, hot=2 * style.cold), rounds)

    def _window(self, draft: Draft) -> int | None:
        """How many items to search at a time, for a list that is long enough to gain by it.

        A window does not see what follows it, so it would cut campaigns short and crowd out the steps before a pin.
        """
        plant, families = self.encoding.plant, self.encoding.instance.tasks["family"][draft.items]
        if plant.settings.min_campaign or any(pin.start is not None for pin in plant.pins):
            return None
        campaigns = 1 + int((families[1:] != families[:-1]).sum())
        width = max(_WINDOW_ITEMS, _WINDOW_CAMPAIGNS * len(families) // campaigns)
        return width if len(families) > _LEAST_WINDOWS * width else None

    def _search_steps(self, best: Found, rounds: int) -> Found:
        if self.has_critical_path and not best.fault and not self.blocks_only:
            return PathRelinking(self).evolve(best, rounds)
        return min(best, self._refine(best, rounds))

    def _refine(self, start: Found, rounds: int) -> Found:
        """Move single steps: anywhere by annealing, then on the critical path by tabu search."""
        if self.blocks_only or not rounds or self.search.finished:
            return start
        draft = draft_of_schedule(self.encoding, start.schedule, whole_jobs=False)
        for waiting in ("aim", "after_cleaning", "waits"):
            draft.choices[waiting] = start.draft.choices[waiting]
        tabu_share = 0.35 if self.job_share and self.encoding.has_choices else 0.9
        tabu_rounds = int(rounds * tabu_share) if self.has_critical_path else 0
        found = self.improve(draft, step_style(self.encoding), rounds - tabu_rounds)
        style = tabu_style(self.encoding)
        if not self.encoding.has_choices and not self.routes_cross:
            style = replace(style, anywhere=True, tenure=0.6)
        for _ in range(3 if tabu_rounds else 0):
            found = min(self.improve(found.draft, style, max(1, tabu_rounds // 3)), found)
        return found
