from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.planning import Drag, pin
from core.planning.excerpts import NEIGHBOUR_RULES
from core.rules import check
from tests.core.planning.samples import EVERY_TYPE, campaigns, lines, network, stages, starts, tanks


def drag(desk, unit, start):
    return Drag(desk.review, [desk.find(unit, start)])


def rules(found):
    return sorted({violation.rule for violation in found.violations})


@pytest.mark.parametrize("sample", EVERY_TYPE)
def test_the_samples_are_valid(sample):
    assert sample().review.violations == ()


def test_later_runs_are_pushed_only_as_far_as_needed():
    drop = drag(stages(), "Packer", 2).drop(3.5)
    assert starts(drop.review, "Packer") == [("A", 3.5), ("B", 5.5), ("C", 7.5)]
    assert starts(drop.review, "Mixer") == [("A", 0), ("B", 3), ("C", 5)]
    assert (drop.pushed, drop.runs[0].start, drop.review.valid) == (2, 3.5, True)


def test_without_pushing_the_broken_rules_are_reported():
    drop = drag(stages(), "Mixer", 0).drop(0.5, push=False)
    assert (drop.pushed, rules(drop.review)) == (0, ["Changeover", "Wait"])


def test_a_long_move_takes_the_later_steps_along_and_leaves_other_orders():
    drop = drag(stages(), "Mixer", 0).drop(100)
    assert starts(drop.review, "Packer") == [("B", 5), ("C", 7), ("A", 102)]


def test_on_another_unit_a_run_takes_that_route_s_time():
    held = drag(stages(), "Mixer", 0)
    drop = held.drop(0, "Spare")
    assert held.units == ["Mixer", "Spare"]
    assert (drop.runs[0].end, starts(drop.review, "Packer")[0]) == (3, ("A", 3))
    assert held.drop(0, "Packer").runs[0].unit == "Mixer"


def test_several_runs_move_by_the_same_hours():
    desk = stages()
    drop = Drag(desk.review, [desk.find("Mixer", 3), desk.find("Mixer", 5)]).drop(13)
    assert starts(drop.review, "Mixer") == [("A", 0), ("B", 13), ("C", 15)]
    assert drop.review.valid


def test_pushed_runs_pass_a_pinned_run_and_a_stop():
    desk = stages(downtime="unit,start,end; Packer,10,20")
    desk = desk.with_tables(pin(desk.tables, desk.review, [desk.find("Packer", 7)]))
    drop = drag(desk, "Packer", 2).drop(4)
    assert starts(drop.review, "Packer") == [("A", 4), ("C", 7), ("B", 20)]
    assert drop.review.valid


def test_a_pinned_run_and_the_frozen_time_hold():
    desk = stages()
    pinned = desk.with_tables(pin(desk.tables, desk.review, [desk.find("Mixer", 0)]))
    held = drag(pinned, "Mixer", 0)
    assert (held.time_is_pinned, held.units, held.drop(5, "Spare").review) == (True, ["Mixer"], pinned.review)
    assert drag(stages({"now": 2}), "Mixer", 5).drop(-3).runs[0].start == 2


def test_a_run_that_may_pause_stretches_over_the_break():
    routes = "product,step,unit,time,may_pause; Red,1,Mixer,2; Blue,1,Mixer,2; Red,2,Packer,2,yes; Blue,2,Packer,2,yes"
    drop = drag(stages(routes=routes, downtime="unit,start,end; Packer,10,20"), "Packer", 5).drop(7)
    assert [(run.start, run.end) for run in drop.review.timeline.by_unit["Packer"]] == [(2, 4), (7, 9), (9, 21)]


def test_pushed_runs_wait_for_their_crew():
    desk = stages(
        resources="resource,capacity,start,end; Hands,2; Hands,0,9,12", needs="resource,product,amount; Hands,Blue,1"
    )
    drop = drag(desk, "Packer", 5).drop(6)
    assert starts(drop.review, "Packer") == [("A", 2), ("B", 6), ("C", 12)]


def test_an_order_that_may_not_wait_moves_as_one_and_pulls_others_first_steps():
    drop = drag(stages({"storage": "zero_wait"}), "Packer", 5).drop(6)
    assert starts(drop.review, "Mixer") == [("A", 0), ("B", 4), ("C", 6)]
    assert drop.review.valid


def test_on_a_slower_unit_the_step_that_may_not_wait_follows():
    drop = drag(stages({"storage": "zero_wait"}), "Mixer", 0).drop(0, "Spare")
    assert (starts(drop.review, "Packer")[0], drop.review.violations) == (("A", 3), ())


def test_an_unbroken_campaign_moves_whole():
    drop = drag(tanks({"campaign": "unbroken"}), "Packer", 5).drop(6)
    assert [start for _, start in starts(drop.review, "Packer")] == [4, 6, 9]


def test_without_storage_a_waiting_order_keeps_its_unit():
    drop = drag(stages({"storage": "none"}), "Packer", 2).drop(3)
    assert starts(drop.review, "Mixer") == [("A", 0), ("B", 4), ("C", 6)]


def test_packing_later_holds_the_vessel_longer():
    drop = drag(tanks(), "Packer", 3).drop(4)
    assert [(run.start, run.end) for run in drop.review.timeline.by_unit["V1"]] == [(0, 6), (6, 11)]
    assert drop.review.valid


def test_shelf_life_pulls_the_filling_along():
    drop = drag(tanks(), "Packer", 8).drop(20)
    assert starts(drop.review, "Filler")[-1] == ("Vanilla", 15)
    assert drop.review.valid


def test_a_vessel_s_run_takes_its_batch_along():
    assert [run.start for run in drag(tanks(), "V1", 5).preview(7).runs] == [7, 7, 10]


def test_a_team_moves_together():
    drop = drag(campaigns(), "Vat 1", 0).drop(1)
    assert starts(drop.review, "Vat 2") == [("Curd", 1), ("Curd", 4)]
    assert starts(drop.review, "Press") == [("Curd", 4), ("Curd", 7)]


def test_a_run_that_no_longer_fits_its_period_goes_to_the_next():
    drop = drag(lines(), "Line", 0).drop(1)
    assert starts(drop.review, "Line") == [("Cola", 1), ("Lime", 24), ("Cola", 48)]


def test_material_pushes_the_run_that_takes_it():
    assert starts(drag(network(), "Reactor", 2).drop(6).review, "Still") == [("Distil", 2), ("Distil", 8)]


def test_a_full_tank_pushes_the_run_that_fills_it():
    drop = drag(network(), "Still", 2).drop(4.5)
    assert starts(drop.review, "Reactor") == [("React", 0), ("React", 2.5)]
    assert drop.review.valid


def test_resizing():
    held = drag(lines(), "Line", 24)
    assert held.quantity_ending(30.0417) == 60.4
    assert held.drop(24, quantity=60).runs[0].end == 30
    assert not drag(stages(), "Mixer", 0).resizable


def test_resizing_a_batch_resizes_all_its_steps():
    preview = drag(tanks(), "Packer", 8).preview(8, quantity=50)
    assert sorted((run.step, run.end, run.quantity) for run in preview.runs) == [(1, 5.5, 50), (2, 9, 50), (3, 9, 50)]


def test_snapping_to_a_changeover_s_end_a_stop_and_the_grid():
    held = drag(stages(downtime="unit,start,end; Mixer,20,21.1"), "Mixer", 0)
    assert [held.snap(start, "Mixer", reach=0.5) for start in (8.3, 17.7, 21.4, 12.3)] == [8, 18, 21.1, 12.25]


def test_the_preview_shows_the_changeover_and_what_would_break():
    preview = drag(stages(), "Mixer", 0).preview(7.5)
    assert [(gap.from_product, gap.changeover.time) for gap in preview.changeovers] == [("Blue", 1)]
    assert rules(preview) == ["Changeover", "Wait"]


def test_a_run_without_a_route_can_be_dragged_to_a_unit_that_has_one():
    desk = stages()
    stray = replace(desk.find("Mixer", 0), unit="Packer")
    review = check(desk.plant, replace(desk.schedule, runs=(stray, *desk.schedule.runs[1:])))
    assert Drag(review, [stray]).drop(0, "Mixer").review.valid


@given(st.sampled_from(EVERY_TYPE), st.integers(0, 8), st.integers(-20, 40))
def test_the_preview_agrees_with_the_checker(sample, position, quarters):
    desk = sample()
    held = Drag(desk.review, [desk.schedule.runs[position % len(desk.schedule.runs)]])
    start = held.lead.start + quarters / 4
    preview, review = held.preview(start), held.drop(start, push=False).review
    theirs = {v for v in review.violations if v.rule in NEIGHBOUR_RULES and set(v.runs) & set(preview.runs)}
    assert {violation.rule for violation in preview.violations} == {violation.rule for violation in theirs}


@given(
    st.sampled_from(
        [stages, lambda: stages({"storage": "zero_wait"}), lambda: stages({"storage": "none"}), tanks, campaigns]
    ),
    st.lists(st.tuples(st.integers(0, 8), st.integers(1, 40)), min_size=1, max_size=4),
)
def test_moving_runs_later_with_pushing_keeps_a_plan_valid(sample, moves):
    review = sample().review
    for position, quarters in moves:
        run = review.schedule.runs[position % len(review.schedule.runs)]
        drop = Drag(review, [run]).drop(run.start + quarters / 4)
        review = drop.review
        assert (review.violations, drop.runs[0].start) == ((), run.start + quarters / 4)
