from core.planning import diagnose
from core.plant import build_plant
from core.rules import check
from tests.core.planning.samples import QUICK, lines, network, solve_small, stages


def diagnosed(desk):
    """Whatever is offered must hold in the tables that come with it."""
    diagnosis = diagnose(desk.tables, solve_small, QUICK)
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


def test_a_plant_that_has_a_plan():
    diagnosis = diagnosed(stages())
    assert (diagnosis.clashes, diagnosis.mends, diagnosis.left_out) == ((), (), ())
