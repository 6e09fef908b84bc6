import pytest

from core.planning import Cause, Drag, bottleneck, explain_order, explain_run, time_split
from core.plant import InputError
from tests.core.planning.samples import EVERY_TYPE, campaigns, lines, network, stages, tanks


def causes(review, run):
    return [(why.run.unit, why.run.start, why.cause) for why in explain_run(review, run).chain]


def test_the_chain_goes_back_to_the_start():
    desk = stages()
    assert causes(desk.review, desk.find("Packer", 7)) == [
        ("Packer", 7, Cause.UNIT),
        ("Packer", 5, Cause.STEP),
        ("Mixer", 3, Cause.CHANGEOVER),
        ("Mixer", 0, Cause.START),
    ]
    assert [run.order for run in explain_run(desk.review, desk.find("Packer", 7)).runs] == ["C", "B", "B", "A"]


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"downtime": "unit,start,end; Packer,8,12"}, Cause.DOWNTIME),
        (
            {
                "resources": "resource,capacity,start,end; Hands,2; Hands,0,7,12",
                "needs": "resource,product,amount; Hands,Blue,1",
            },
            Cause.CREW,
        ),
        ({}, Cause.SLACK),
    ],
)
def test_what_fills_a_gap(more, cause):
    desk = stages(**more)
    drop = Drag(desk.review, [desk.find("Packer", 7)]).drop(12)
    first = explain_run(drop.review, drop.runs[0]).chain[0]
    assert (first.cause, first.start, first.end) == (cause, 7, 12)


def test_a_release_and_a_pin_end_the_chain():
    released = stages(orders="order,product,quantity,release; A,Red,10; B,Blue,10; C,Blue,10,5")
    assert causes(released.review, released.find("Mixer", 5)) == [("Mixer", 5, Cause.RELEASE)]
    pinned = stages(pins="order,start; B,3")
    assert causes(pinned.review, pinned.find("Mixer", 5))[-1] == ("Mixer", 3, Cause.PIN)


def test_a_fill_waits_for_its_vessel_to_be_emptied():
    desk = tanks()
    assert causes(desk.review, desk.find("Filler", 5))[:3] == [
        ("Filler", 5, Cause.TOGETHER),
        ("V1", 5, Cause.VESSEL),
        ("Packer", 3, Cause.STEP),
    ]


def test_a_step_that_may_not_wait_is_held_by_what_holds_its_next_step():
    desk = stages({"storage": "zero_wait"}, downtime="unit,start,end; Packer,8,12")
    drop = Drag(desk.review, [desk.find("Mixer", 5)]).drop(10)
    assert causes(drop.review, drop.runs[0])[:2] == [("Mixer", 10, Cause.WAIT), ("Packer", 12, Cause.DOWNTIME)]


def test_material_and_periods():
    desk = network()
    assert (
        explain_run(desk.review, desk.find("Still", 2)).chain[0].message == "It waits for Crude from React on Reactor"
    )
    desk = lines()
    assert causes(desk.review, desk.find("Line", 24))[0] == ("Line", 24, Cause.PERIOD)


def test_the_cause_of_a_late_order():
    assert explain_order(stages().review, "c").summary.startswith(
        "C is complete on Mon 4 Jan 09:00, 1 h late. "
        "Behind that lie 4 h of other runs on Mixer, 2 h of its own runs, "
        "2 h of other runs on Packer and 1 h of changeovers."
    )
    with pytest.raises(InputError, match='no order "D"'):
        explain_order(stages().review, "D")


@pytest.mark.parametrize("sample", EVERY_TYPE)
def test_each_order_s_chain_starts_at_the_run_that_completes_it(sample):
    review = sample().review
    for name, done in review.timeline.completions.items():
        last = explain_order(review, name).chain[0].run
        assert last.end == done or (sample is lines and done - 8 < last.end < done)


def test_each_unit_s_time_and_the_bottleneck():
    review = stages(downtime="unit,start,end; Packer,0,1").review
    assert time_split(review).rows == [("Mixer", 6, 1, 0, 0, 2), ("Spare", 0, 0, 0, 0, 9), ("Packer", 6, 0, 0, 1, 2)]
    assert bottleneck(review).message.startswith("Mixer is the bottleneck. It is busy for 78 % of its working time")
    assert (bottleneck(tanks().review).unit, bottleneck(campaigns().review).unit) == ("Packer", "Vat 1")
