"""One core's search of a problem that chooses its batches."""

from dataclasses import replace
from itertools import count, takewhile

from core.solvers.driver import FIRST_CYCLE
from core.solvers.engine.batch_drafts import draft_as_planned, with_units_as_planned
from core.solvers.engine.drafts import Draft, Found
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.job_worker import Exact
from core.solvers.engine.kernel.layout import NONE
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.styles import Style, group_style, queue_style
from core.solvers.engine.team_drafts import drafts_of_teams
from core.solvers.search import Search

# A longer list of demands is searched a window at a time, so that a move costs what it changes.
_WINDOW = 120
_LONGEST_CYCLE = 32


class BatchWorker(LocalSearch):
    """For a problem that chooses its batches. Each cycle starts from the best plan of all the workers."""

    def __init__(self, search: Search, encoding: Encoding, number: int, bests: list[Found], exact: Exact) -> None:
        super().__init__(search, encoding, number)
        self._bests = bests
        self._raise_bound = exact.raise_bound if number == search.options.workers - 1 else None
        self._floor = max(search.bound, encoding.problem.constant)
        """The bound at the outset. A later one comes by the clock, so the temperature does not follow it."""

    @classmethod
    def team(cls, search: Search, encoding: Encoding, exact: Exact) -> list["BatchWorker"]:
        bests: list[Found] = []
        return [cls(search, encoding, number, bests, exact) for number in range(search.options.workers)]

    def run(self, draft: Draft) -> None:
        self._begin(self.time(draft))
        for rounds in self.pace.cycles():
            self._improve(self._style(), rounds)
            self._mind_bound()
        while not self.pace.finished:
            self._polish(int(self.pace.rounds_left))

    def _begin(self, first: Found) -> None:
        self._note(first)
        if self.encoding.problem.teams:  # of a large plant, plain Python has timed only the first
            for other in takewhile(lambda _: not self.search.finished, drafts_of_teams(self.encoding)):
                self._note(self.time(other))
        elif (earlier := self.encoding.earlier) is not None:
            as_planned = self.time(draft_as_planned(self.encoding, earlier)).draft
            self._note(self.time(with_units_as_planned(self.encoding, as_planned, earlier)))
            self.offer(min(self._bests))
            self._polish(FIRST_CYCLE // 2)

    def _mind_bound(self) -> None:
        """One worker does, once, after its first cycle."""
        if self._raise_bound and not self.search.finished:
            self._raise_bound()
        self._raise_bound = None

    def _style(self) -> Style:
        best, encoding = min(self._bests), self.encoding
        room = (best.objective - self._floor) / encoding.item_count
        worth = encoding.hour_worth * encoding.typical_hours
        hottest = 0.6 if encoding.problem.teams else 3  # their bounds are weaker, so less is at stake than seems
        return group_style(encoding, min(max(room, 0.15 * worth), hottest * worth))

    def _polish(self, rounds: int) -> None:
        style = self._style()
        self._improve(replace(style, hot=2 * style.cold, cold=style.cold / 4), rounds)

    def _improve(self, style: Style, rounds: int) -> None:
        draft, is_long = min(self._bests).draft, self.encoding.item_count > 2 * _WINDOW
        self._note(self.sweep(draft, style, rounds, _WINDOW) if is_long else self.improve(draft, style, rounds))

    def _note(self, found: Found) -> None:
        if not self._bests or not min(self._bests) < found:
            self._bests.append(found)
            del self._bests[:-4]


class QueueWorker(BatchWorker):
    """For a make-and-pack problem, where many short cycles do better than one long one.

    A cycle either sketches the packers' queues, with the whole list dispatched at each move, or keeps those of the
    best plan. Then it polishes the turns. The first draft has the fewest changeovers, which a search seldom finds its
    way back to. So some sketches start from it, and fit the other packers around the one that ends last.
    """

    def run(self, draft: Draft) -> None:
        self._begin(first := self.time(draft))
        last = max(first.schedule.runs, key=lambda run: (run.end, run.step), default=None)
        bottleneck = self.encoding.modes.unit_index[last.unit] if last else NONE
        is_unbroken = bool(self.encoding.instance.terms["unbroken"][0])
        keeps = 0.0 if is_unbroken else 0.3  # an unbroken campaign cannot give way to another packer
        for cycle in count(1):
            if self.pace.finished:
                return
            rounds, start = min(cycle, _LONGEST_CYCLE), min(self._bests).draft
            style = queue_style(self.encoding, 10 ** self.random.uniform(-2.0, -0.5))
            # Unbroken campaigns cost much time to keep, so some cycles mind them only in the end.
            is_rough = is_unbroken and cycle > 1 and self.random.random() < 0.5
            if cycle == 1 or self.random.random() < 0.5:
                draw = self.random.random()
                start, kept = draft if draw < 0.3 + keeps / 2 else start, bottleneck if draw < keeps else NONE
                sketching = replace(style, hot=2 * style.hot, dispatch_share=1.0, stretch_share=1.0, kept_queue=kept)
                start = self.anneal(start, replace(sketching, breaks_campaigns=is_rough), rounds, 0, len(start.items))
                style = replace(self._style(), kept_queue=kept)
            if is_rough:
                start = self.anneal(start, replace(style, breaks_campaigns=True), rounds, 0, len(start.items))
            self._note(self.improve(start, style, 2 * rounds))
            self._mind_bound()

    def _style(self) -> Style:
        return queue_style(self.encoding, 0.03)
