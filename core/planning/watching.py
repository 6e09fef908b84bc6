"""Following a solve while it runs."""

from time import monotonic

from core.solvers import Solution


class Watch:
    """It hears of each solution, and knows for how long no better plan has come."""

    def __init__(self) -> None:
        self.solution = Solution()
        self._improved = monotonic()

    @property
    def seconds_unbeaten(self) -> float:
        return monotonic() - self._improved

    def hear(self, solution: Solution) -> None:
        best = self.solution.score
        if solution.score and (best is None or solution.score.objective < best.objective):
            self._improved = monotonic()
        self.solution = solution
