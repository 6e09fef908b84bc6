import pytest

from core.planning import diagnose
from core.planning.trimming import without_cancelled
from core.plant import build_plant
from core.rules import check
from core.solvers import Solution, Status
from tests.core.planning.samples import QUICK, lines, network, process, solve_small, stages


def diagnosed(desk, solver=solve_small):
    """Whatever is offered must hold in the tables that come with it."""
    diagnosis = diagnose(desk.tables, solver, QUICK)
    for mend in (*diagnosis.mends, diagnosis.without):
        assert check(build_plant(mend.tables), mend.review.schedule).violations == ()
    return diagnosis


def test_due_dates_that_clash():
    orders = "order,product,quantity,due; A,Red,10,30; B,Blue,10,4; C,Blue,10,5"
    diagnosis = diagnosed(stages({"due_dates": "hard"}, orders=orders))
    assert "Due date: C is 1 h late" in diagnosis.clashes
    assert [mend.advice for mend in diagnosis.mends] == ["Move the due date of C to Mon 4 Jan 06:00."]
    assert (diagnosis.left_out, list(diagnosis.without.review.plant.order)) == (("C",), ["A", "B"])


def test_pins_that_clash():
    diagnosis = diagnosed(stages(pins="order,start; B,0; C,1"))
    assert "Pin: C step 1 starts 1 h before B step 1 has left Mixer" in diagnosis.clashes
    assert diagnosis.mends[0].advice.startswith("Free ")
    assert diagnosis.left_out in (("B",), ("C",))


def test_a_run_longer_than_any_shift():
    diagnosis = diagnosed(
        stages(shifts="unit,day,start,end; Spare,Monday,6,8", routes="product,unit,time; Red,Spare,3; Blue,Mixer,2")
    )
    assert (diagnosis.mends[0].advice, diagnosis.left_out) == ("Let Red pause over breaks.", ("A",))


def test_demand_that_the_lines_cannot_meet():
    orders = "order,product,quantity,due; A,Cola,20,8; B,Lime,90,8; C,Cola,50,32"
    diagnosis = diagnosed(lines(products="product; Cola; Lime", orders=orders))
    assert any(clash.startswith("Shortage: Lime is") for clash in diagnosis.clashes)
    assert diagnosis.left_out == ("B",)


def test_too_little_raw_material():
    diagnosis = diagnosed(network(products="product,opening_stock; Feed,15; Crude; Pure"))
    assert any(clash.startswith("Material: Feed is 5 short") for clash in diagnosis.clashes)
    assert diagnosis.left_out == ("B",)


def with_the_sample_s_plan(plant, options, on_progress, start_from, stop):
    """A solver that knows one plan of the process sample, less what is not on order."""
    review = check(plant, without_cancelled(plant, process().schedule))
    return Solution(Status.FEASIBLE, review.schedule, review.score) if review.valid else Solution()


@pytest.mark.parametrize(
    ("texts", "advice", "left_out"),
    [
        ({"deliveries": "product,quantity,arrives; Paste,40,7"}, "Have 10 more of Paste in stock.", ("C",)),
        (
            {"units": "unit,stage,clean_after; Kettle,,1; Tank 1,Tanks; Filler"},
            "Let Kettle run longer between cleanings.",
            ("C",),
        ),
    ],
)
def test_what_a_process_plant_lacks(texts, advice, left_out):
    diagnosis = diagnosed(process(**texts), with_the_sample_s_plan)
    assert ([mend.advice for mend in diagnosis.mends], diagnosis.left_out) == ([advice], left_out)


def test_a_missing_pipe():
    (mend,) = diagnose(process(pipes="from,to; Kettle,Filler").tables, with_the_sample_s_plan, QUICK).mends
    assert (mend.advice, mend.review.valid) == ("Lay a pipe from Kettle to Tank 1.", True)


def test_a_plant_that_has_a_plan():
    diagnosis = diagnosed(stages())
    assert (diagnosis.clashes, diagnosis.mends, diagnosis.left_out) == ((), (), ())
