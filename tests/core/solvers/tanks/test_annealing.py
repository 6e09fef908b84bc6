"""The search kernels against the checker, and against themselves."""

from copy import deepcopy

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

from core.rules import check
from core.solvers.tanks.encoding import Encoding
from core.solvers.tanks.kernel.records import NEVER, Scope, Walk, board_for
from core.solvers.tanks.kernel.scoring import rate
from core.solvers.tanks.starts import starts
from core.solvers.tanks.walker import Walker
from tests.core.solvers.tanks.dairies import random_dairy


def walked(encoding, seed, slices):
    walker = Walker(encoding.shop, encoding.arrays, next(starts(encoding)), Walk(seed + 1, 1.0, 0.97, seed % 2 == 0))
    for moves in slices:
        walker.advance(moves)
    return walker.best()


@given(st.integers(0, 10_000))
@example(881)  # a vessel that may pause would be emptied within its own stop
def test_the_checker_agrees_with_the_kernels_rating(seed):
    plant = random_dairy(seed)
    encoding = Encoding(plant)
    valid = [rated for rated in (*starts(encoding), walked(encoding, seed, [100])) if rated.is_valid]
    assume(valid)
    for rated in valid:
        review = check(plant, encoding.schedule(rated.lots, rated.plan, rated.slots))
        assert review.violations == ()
        assert review.score.objective == pytest.approx(rated.objective, abs=1e-3)


def test_a_short_walk_finds_a_plan_for_all_but_a_few_dairies():
    without = {seed for seed in range(20) if not walked(Encoding(random_dairy(seed)), seed, [100]).is_valid}
    assert without <= {7, 12, 15}


@given(st.integers(0, 10_000))
def test_how_the_moves_are_sliced_changes_nothing(seed):
    encoding = Encoding(random_dairy(seed))
    assert walked(encoding, seed, [40]).plan == walked(encoding, seed, [1, 9, 30]).plan


@given(st.integers(0, 10_000), st.floats(0, 1))
def test_decoding_from_the_middle_gives_what_decoding_it_all_does(seed, share):
    encoding = Encoding(random_dairy(seed))
    plan = next(starts(encoding)).plan
    board = board_for(encoding.shop, plan)
    whole = rate(encoding.shop, plan, board, Scope(0, 0, 0, 0, NEVER))
    board = board._replace(accepted=deepcopy(board.slots))
    same_until = int(share * len(plan.order)) if whole[1] < NEVER else 0
    assert rate(encoding.shop, plan, board, Scope(same_until, 0, 0, 0, NEVER)) == whole
