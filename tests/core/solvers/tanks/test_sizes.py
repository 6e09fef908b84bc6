import pytest

from core.solvers.tanks.sizes import Size, cut, grain_of, sizes_of
from tests.core.solvers.tanks.dairies import UNITS, dairy


@pytest.mark.parametrize(
    ("quantity", "size", "batches"),
    [
        (200, Size(0, 100), [100, 100]),
        (230, Size(0, 100), [100, 100, 30]),
        (230, Size(50, 100), [80, 100, 50]),
        (230, Size(90, 100), [90, 90, 90]),
        (0, Size(0, 100), []),
    ],
)
def test_a_quantity_is_cut_into_the_fewest_batches_with_the_least_surplus(quantity, size, batches):
    assert cut(quantity, [size]) == batches


def test_sizes_are_those_of_the_vessels_largest_first():
    assert sizes_of(dairy(units=UNITS.replace("T1,Tanks,100", "T1,Tanks,60")), "Mint") == [(0, 100), (0, 60)]


def test_a_batch_must_be_through_its_vessel_between_two_stops():
    # Of 3.5 h, ageing takes 2; filling and packing 50 take the rest.
    plant = dairy(downtime="unit,start,end,repeat; Tanks,3.5,24,daily")
    assert sizes_of(plant, "Mint", between_stops=True) == [(0, 50)]


def test_the_grain_is_round():
    assert [grain_of(quantity) for quantity in (8000, 4000, 2500, 1)] == [1000, 500, 200, 0.1]
