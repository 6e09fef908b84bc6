from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from core.plant import Schedule
from core.reports import report_on
from core.rules import check
from tests.core.solvers.tanks.dairies import batch, dairy
from tests.plants import broken

FULL_TANK = "unit,product,quantity; T1,Vanilla,100"


def test_a_batch_is_filled_aged_and_packed():
    review = check(dairy(), Schedule(tuple(batch("1", 0, 3))))
    assert review.valid
    assert review.score.makespan == 1 + 2 + 2


def test_ageing_counts_from_the_end_of_filling():
    assert broken(dairy(), *batch("1", 0, 2.5)) == [("Ageing", 0.5)]


def test_shelf_life_runs_to_the_start_of_packing():
    assert broken(dairy(), *batch("1", 0, 11)) == []
    assert broken(dairy(), *batch("1", 0, 12)) == [("Shelf life", 1)]


def test_a_batch_fits_its_vessel():
    assert broken(dairy(), *batch("1", 0, 4, quantity=120)) == [("Vessel capacity", 20)]


def test_the_vessel_is_held_throughout():
    fill, hold, pack = batch("1", 0, 3)
    assert broken(dairy(), fill, replace(hold, start=1, end=3), pack) == [("Vessel held", 1), ("Vessel held", 2)]


def test_a_vessel_is_empty_before_it_is_filled_again():
    assert broken(dairy(), *batch("1", 0, 3), *batch("2", 4, 7)) == [("One run at a time", 1)]


def test_a_batch_has_all_its_steps_in_one_quantity():
    fill, hold, pack = batch("1", 0, 3)
    assert broken(dairy(), fill, pack) == [("Steps", 1)]
    assert broken(dairy(), fill, replace(hold, quantity=90), pack) == [("Steps", 10)]


def test_orders_are_covered():
    assert broken(dairy(), *batch("1", 0, 3, quantity=90)) == [("Orders covered", 100)]


def test_contents_are_aged_and_keep_from_the_start():
    assert broken(dairy(contents=FULL_TANK), *batch("1", None, 0)) == []
    assert broken(dairy(contents=FULL_TANK), *batch("1", None, 11)) == [("Shelf life", 1)]


def test_contents_with_a_filling_time_age_and_keep_from_then():
    plant = dairy(contents="unit,product,quantity,filled; T1,Vanilla,100,20")
    assert broken(plant, *batch("1", None, 21)) == [("Ageing", 1)]
    assert broken(plant, *batch("1", None, 30)) == []


def test_contents_must_be_packed_and_nothing_else_goes_unfilled():
    assert broken(dairy(contents=FULL_TANK), *batch("1", None, 0, tank="T2")) == [("Contents", 1), ("Contents", 100)]


def test_a_single_campaign_does_not_come_back():
    runs = [*batch("1", 0, 3), *batch("1", 1, 5, "Mint", "T2"), *batch("2", 5, 8)]
    assert broken(dairy(), *runs) == []
    assert broken(dairy({"campaign": "single"}), *runs) == [("Single campaign", 1)]


def test_an_unbroken_campaign_pauses_only_while_the_packer_is_down():
    runs = [*batch("1", 0, 3), *batch("2", 1, 8, tank="T2")]
    assert broken(dairy({"campaign": "unbroken"}), *runs) == [("Unbroken campaign", 3)]
    assert broken(dairy({"campaign": "unbroken"}, downtime="unit,start,end; Packer,5,8"), *runs) == []


def test_a_vessel_needs_no_crew():
    plant = dairy(resources="resource,capacity; Crew,1", needs="resource,product,amount; Crew,Vanilla,1")
    assert broken(plant, *batch("1", 0, 3)) == []


@given(st.lists(st.sampled_from([*batch("1", 0, 3), *batch("2", None, 1), *batch(None, 2, 0, "Mint", "Mixer")])))
def test_any_part_of_a_plan_can_be_checked_and_shown(runs):
    review = check(dairy({"campaign": "unbroken"}), Schedule(tuple(runs)))
    report = report_on(review)
    assert review.valid == (sorted(runs, key=lambda run: run.step) == batch("1", 0, 3))
    assert all(report.phases(run) and report.details(run) for run in runs)
    assert len(list(report.listings())[-1].rows) <= len(runs) // 2
