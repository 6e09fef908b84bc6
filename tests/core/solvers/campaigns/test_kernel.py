"""The kernel's teams against the checker, and against themselves in plain Python."""

from random import Random

import pytest

from core.rules import check
from core.solvers import Options
from core.solvers.bounds import quick_bound
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.styles import group_style
from core.solvers.engine.team_drafts import drafts_of_teams
from core.solvers.problem.campaigns import problem_of
from core.solvers.search import Search
from tests.core.solvers.campaigns.dairies import fussy, with_floor_rules
from tests.core.solvers.scattering import with_scattered_pins


def searched(dairy, rng):
    """A short search's plan, and the plans on a walk by chance from there; each as the checker finds it."""
    encoding = Encoding(problem_of(dairy))
    worker, interpreter = LocalSearch(Search(dairy, Options(iterations=99)), encoding, 0), Interpreter(encoding)
    style = group_style(encoding, encoding.hour_worth)
    found = worker.improve(min(map(worker.time, drafts_of_teams(encoding))).draft, style, 2)
    found = worker.improve(found.draft, style, 40) if found.fault else found
    again = interpreter.time(found.draft)
    assert (again.fault, again.objective) == pytest.approx((found.fault, found.objective))
    for _ in range(5):
        review = check(dairy, found.schedule)
        # A batch that has no team is a fault, even if its order may be left out.
        assert review.valid == (not found.fault) or (review.valid and found.schedule.unplanned), review.violations
        if not found.fault:
            assert quick_bound(encoding.problem) <= review.score.objective + 1e-3
            # The kernel takes a product's batches to end in the sequence of its list, which can only seem later.
            if not dairy.settings.objective.counts_lateness:
                assert found.objective == pytest.approx(review.score.objective, abs=1e-3)
            elif not dairy.settings.earliness_cost:
                assert found.objective >= review.score.objective - 1e-3
        yield review
        found = interpreter.mutate(found.draft, style, rng)


@pytest.mark.parametrize("seed", range(24))
def test_the_kernel_judges_as_the_checker_does(seed):
    dairy = fussy(seed, products=2 + seed % 2, steps=2 + seed % 3 // 2, batches=3)
    dairy = with_floor_rules(dairy, seed) if seed % 4 < 2 else dairy
    best, *_ = searched(dairy, Random(seed))
    assert best.violations == ()
    pinned, *_ = searched(with_scattered_pins(dairy, best.schedule, seed, 1 + seed % 7), Random(seed))
    assert pinned.violations == ()
