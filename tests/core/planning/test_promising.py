import pytest

from core.planning import Drag, promise
from core.planning.promising import sentences
from core.plant import InputError, build_plant
from core.rules import check
from core.solvers import Solution
from tests.core.planning.samples import QUICK, campaigns, lines, network, process, solve_small, stages, tanks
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


def no_solver(*_):
    return Solution()


def with_dues(*dues):
    rows = (
        f"{order},10,{due},{who}" for order, due, who in zip(("A,Red", "B,Blue", "C,Blue"), dues, "XYZ", strict=True)
    )
    return stages(orders=f"order,product,quantity,due,customer; {';'.join(rows)}")


@pytest.mark.parametrize("solver", [solve_small, no_solver])
def test_other_orders_give_up_their_slack_but_none_gets_late(solver):
    desk = with_dues(4, 30, 30)
    answer = promise(desk.tables, desk.review, "Red", 10, solver, QUICK)
    assert (answer.when, answer.review.timeline.late_orders, answer.review.valid) == (6, [], True)


def test_a_wanted_date_that_the_gaps_meet_moves_nothing_and_is_the_due_date():
    desk = with_dues(4, 30, 30)
    answer = promise(
        desk.tables, desk.review, "Red", 10, lambda *_: pytest.fail("No search is needed"), QUICK, wanted=24
    )
    assert (answer.when, answer.order.due, {row[1] for row in answer.moved.rows}) == (11, 24, {"New"})
    assert sentences(desk.review, answer, 24)[-1] == "That meets the wanted date."


def test_what_meeting_the_wanted_date_would_cost_and_whom():
    desk = with_dues(4, 8, 10)
    answer = promise(desk.tables, desk.review, "Blue", 10, solve_small, QUICK, wanted=7)
    costly = answer.as_wanted
    assert (answer.when, answer.harmless, costly.when, costly.harmless) == (11, True, 4, False)
    assert check(build_plant(costly.tables), costly.review.schedule).timeline.hours_late["Promise 1"] == -3
    assert sentences(desk.review, answer, 7)[2:] == [
        "It can be had by Mon 4 Jan 07:00 at a price: hours late in all from 0 to 2.",
        "Newly late: A for X.",
    ]


def test_a_wanted_date_that_nothing_can_meet():
    desk = with_dues(4, 8, 10)
    answer = promise(desk.tables, desk.review, "Blue", 10, solve_small, QUICK, wanted=3)
    assert (answer.as_wanted, sentences(desk.review, answer, 3)[-1][:17]) == (None, "No plan was found")


def test_a_process_plant_gets_its_bulk_its_vessel_and_its_cleaning():
    """The paste that is there early is taken. The filler is free at 12, and then due for cleaning."""
    desk, heard = process(), []
    answer = promise(desk.tables, desk.review, "Jar", 50, no_solver, QUICK, rearrange=False, on_progress=heard.append)
    accepted = check(build_plant(answer.tables), answer.review.schedule)
    new = [(run.unit, run.start, run.cleaning) for run in accepted.timeline.runs if run.batch.startswith("N")]
    assert (answer.when, accepted.violations, heard[-1].when) == (15, (), 15)
    assert new == [("Kettle", 9, False), ("Tank 2", 9, False), ("Filler", 14, True)]


def test_what_lacks_material_is_refused_with_that_cause():
    desk = process()
    with pytest.raises(InputError, match="needs 100 of Paste, but stock and deliveries leave 50"):
        promise(desk.tables, desk.review, "Jar", 200, no_solver, QUICK)


def test_more_than_the_periods_hold_gets_no_date():
    desk = lines()
    assert promise(desk.tables, desk.review, "Lime", 500, solve_small, QUICK) is None


def test_nothing_is_promised_on_a_broken_plan():
    desk = stages()
    broken = Drag(desk.review, [desk.find("Mixer", 0)]).drop(1, push=False).review
    with pytest.raises(InputError, match="breaks a rule"):
        promise(desk.tables, broken, "Red", 1, solve_small, QUICK)
