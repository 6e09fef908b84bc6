"""How `auto` shares the cores among the separate parts of a plant: the more a part could gain, the more it gets."""

from collections.abc import Sequence
from functools import partial

from core.plant import TOLERANCE
from core.solvers.lines.apart import Apart
from core.solvers.lines.incumbent import Incumbent
from core.solvers.lines.portfolio import Kernels, Portfolio
from core.solvers.lines.turns import Turns


def share_time(apart: Apart, incumbents: Sequence[Incumbent]) -> bool:
    """Improve each part's plan. True if one of them is proved to have none."""
    whole, kernels = apart.whole, Kernels()
    routes = sum(len(best.search.plant.route) for best in incumbents) or 1
    portfolios = [
        Portfolio(best, kernels, len(best.search.plant.route) / routes, bounds=apart.exact) for best in incumbents
    ]
    if whole.options.iterations is None:
        queue = _Queue(apart, portfolios)
        whole.in_parallel(*(partial(queue.work, worker) for worker in range(whole.options.workers)))
    else:
        for portfolio in portfolios:
            portfolio.take_rounds(whole.options.iterations)
            apart.report()
    return any(portfolio.impossible for portfolio in portfolios)


class _Queue:
    def __init__(self, apart: Apart, portfolios: Sequence[Portfolio]) -> None:
        self._apart, self._portfolios = apart, portfolios
        self._turns: Turns[Portfolio] = Turns()

    def work(self, worker: int) -> None:
        while weights := self._weights():
            with self._turns.turn(weights) as portfolio:
                portfolio.take_turn(worker)
            self._apart.report()

    def _weights(self) -> dict[Portfolio, float]:
        """While any part has no valid plan, the whole has none, so the others wait."""
        whole = self._apart.whole
        lacking = [each for each in self._portfolios if each.search.best is None]
        if lacking:
            hopeless = any(each.impossible for each in lacking) or whole.seconds > whole.seconds_left
            return {} if hopeless and not self._apart.exact else {each: 1.0 for each in lacking if not each.finished}
        gaps = {each: each.search.objective - each.search.bound for each in self._portfolios if not each.finished}
        return {each: max(gap / (sum(gaps.values()) or 1), TOLERANCE) for each, gap in gaps.items()}
