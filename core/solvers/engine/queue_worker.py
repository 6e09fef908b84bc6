"""One core's search of a make-and-pack problem."""

from dataclasses import replace
from itertools import count

from core.solvers.engine.drafts import Draft
from core.solvers.engine.group_worker import GroupWorker
from core.solvers.engine.styles import Style, queue_style

_LONGEST_CYCLE = 32


class QueueWorker(GroupWorker):
    """A cycle either sketches the packers' queues, with the whole list dispatched at each move, or keeps those of the
    best plan. Then it polishes the turns. Many short cycles do better than one long one."""

    def run(self, draft: Draft) -> None:
        self._begin(draft)
        for cycle in count(1):
            if self.pace.finished:
                return
            rounds, start = min(cycle, _LONGEST_CYCLE), min(self._bests).draft
            style = queue_style(self.encoding, 10 ** self.random.uniform(-2.0, -0.5))
            # Unbroken campaigns cost much time to keep, so some cycles mind them only in the end.
            is_rough = bool(self.encoding.instance.terms["unbroken"][0]) and cycle > 1 and self.random.random() < 0.5
            if cycle == 1 or self.random.random() < 0.5:
                start = draft if self.random.random() < 0.3 else start
                sketching = replace(style, hot=2 * style.hot, dispatch_share=1.0, stretch_share=1.0)
                start = self.anneal(start, replace(sketching, breaks_campaigns=is_rough), rounds, 0, len(start.items))
                style = self._style()
            if is_rough:
                start = self.anneal(start, replace(style, breaks_campaigns=True), rounds, 0, len(start.items))
            self._note(self.improve(start, style, 2 * rounds))
            self._mind_bound()

    def _style(self) -> Style:
        return queue_style(self.encoding, 0.03)
