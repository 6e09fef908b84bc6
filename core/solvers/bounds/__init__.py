"""What no plan can beat: functions of a problem, one module for each kind of argument."""

from collections.abc import Iterator
from math import inf

from core.solvers.bounds import demand, paths
from core.solvers.problem.model import Problem


def impossibilities(problem: Problem) -> Iterator[str]:
    """Sentences, each of which proves that no plan exists."""
    if problem.weights.left_out == inf:
        yield from (
            f"{name} cannot be made. {cause}" for name, cause in {**problem.doubtful, **problem.left_out}.items()
        )
    yield from (demand if problem.recipes else paths).impossibilities(problem)


def quick_bound(problem: Problem) -> float:
    """A bound by arithmetic alone."""
    return problem.constant + (demand if problem.recipes else paths).quick_bound(problem)
