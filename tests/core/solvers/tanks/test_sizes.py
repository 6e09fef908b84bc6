import pytest

from core.solvers.problem.lots import cut


@pytest.mark.parametrize(
    ("quantity", "size", "batches"),
    [
        (200, (0, 100), [100, 100]),
        (230, (0, 100), [100, 100, 30]),
        (230, (50, 100), [80, 100, 50]),
        (230, (90, 100), [90, 90, 90]),
        (0, (0, 100), []),
    ],
)
def test_a_quantity_is_cut_into_the_fewest_batches_with_the_least_surplus(quantity, size, batches):
    assert cut(quantity, (size,)) == batches
