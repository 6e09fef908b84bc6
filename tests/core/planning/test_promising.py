import pytest

from core.planning import Drag, promise
from core.plant import InputError, build_plant
from core.rules import check
from core.solvers import Solution
from tests.core.planning.samples import QUICK, campaigns, lines, network, solve_small, stages, tanks
from tests.core.planning.samples import desk as desk_of
from tests.plants import run


def lateness(review):
    return {name: review.timeline.hours_late[name] for name in review.timeline.late_orders}


@pytest.mark.parametrize(
    ("sample", "product", "quantity", "when"),
    [
        (stages, "Red", 10, 11),  # the packer's gaps are too short until 9
        (tanks, "Vanilla", 100, 10),  # it takes the third batch; a fourth is in time for B at 12
        (lines, "Lime", 30, 32),  # Tuesday has 4 hours left, one of them to change over
        (network, "Pure", 10, 11),  # the still is free at 8
        (campaigns, "Curd", 100, 11),  # the vats are free at 6
    ],
)
def test_the_earliest_date_in_the_gaps(sample, product, quantity, when):
    desk = sample()
    answer = promise(desk.tables, desk.review, product, quantity, solve_small, QUICK, rearrange=False)
    accepted = check(build_plant(answer.tables), answer.review.schedule)
    assert (answer.when, accepted.violations) == (pytest.approx(when), ())
    assert accepted.timeline.completions["Promise 1"] == pytest.approx(when)
    assert lateness(accepted) == pytest.approx(lateness(desk.review))
    assert {row[1] for row in answer.moved.rows} == {"New"}


def test_a_run_with_time_to_spare_makes_way():
    """A is mixed at 1 but not packed until 10, so the new order can go first."""
    desk = desk_of(
        [run("Red", "Mixer", 1, 3, order="A"), run("Red", "Packer", 10, 12, order="A", step=2)],
        None,
        units="unit; Mixer; Packer",
        products="product; Red",
        routes="product,step,unit,time; Red,1,Mixer,2; Red,2,Packer,2",
        orders="order,product,quantity; A,Red,1",
    )
    dates = [promise(desk.tables, desk.review, "red", 1, solve_small, QUICK, rearrange=r).when for r in (False, True)]
    assert dates == [7, 4]


def test_a_stages_plant_gets_a_date_even_if_the_solver_finds_nothing():
    desk = stages()
    assert promise(desk.tables, desk.review, "Red", 10, lambda *_: Solution(), QUICK).when == 11


def test_more_than_the_periods_hold_gets_no_date():
    desk = lines()
    assert promise(desk.tables, desk.review, "Lime", 500, solve_small, QUICK) is None


def test_nothing_is_promised_on_a_broken_plan():
    desk = stages()
    broken = Drag(desk.review, [desk.find("Mixer", 0)]).drop(1, push=False).review
    with pytest.raises(InputError, match="breaks a rule"):
        promise(desk.tables, broken, "Red", 1, solve_small, QUICK)
