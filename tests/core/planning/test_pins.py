from dataclasses import replace
from datetime import datetime

import pytest

from core.planning import freeze, pin, pin_conflicts, unfreeze, unpin
from core.plant import Schedule, build_plant
from core.rules import check
from tests.core.planning.samples import EVERY_TYPE, lines, stages


def test_time_and_unit_are_pinned_and_freed_apart():
    desk = stages()
    runs = [desk.find("Mixer", 3)]
    desk = desk.with_tables(pin(desk.tables, desk.review, runs, unit=False))
    assert desk.tables["pins"] == [{"order": "B", "start": datetime(2027, 1, 4, 3)}]
    desk = desk.with_tables(pin(desk.tables, desk.review, runs, time=False))
    desk = desk.with_tables(unpin(desk.tables, desk.review, runs, unit=False))
    assert desk.tables["pins"] == [{"order": "B", "unit": "Mixer"}]
    assert unpin(desk.tables, desk.review, runs)["pins"] == []


def test_pinning_a_run_that_has_left_its_pin_moves_the_pin():
    desk = stages(pins="order,start; B,20")
    assert desk.with_tables(pin(desk.tables, desk.review, [desk.find("Mixer", 3)])).review.valid


def test_a_lot_is_pinned_with_its_quantity():
    desk = lines()
    (held,) = desk.with_tables(pin(desk.tables, desk.review, [desk.find("Line", 4)])).plant.pins
    assert (held.product, held.unit, held.start, held.quantity) == ("Lime", "Line", 4, 40)


@pytest.mark.parametrize("sample", EVERY_TYPE)
def test_freezing_keeps_the_plan_valid_and_can_be_undone(sample):
    desk = sample()
    frozen = desk.with_tables(freeze(desk.tables, desk.review, 4.5))
    assert (frozen.review.violations, frozen.plant.settings.now, pin_conflicts(frozen.plant)) == ((), 4.5, [])
    assert len(frozen.plant.pins) == sum(run.start < 4.5 for run in desk.schedule.runs)
    assert desk.with_tables(unfreeze(frozen.tables, frozen.plant)).plant == desk.plant


@pytest.mark.parametrize(
    ("pins", "orders", "message"),
    [
        ("A,1,Mixer,0; B,1,,1", ["A", "B"], "B step 1 starts 1 h before A step 1 has left Mixer"),
        ("A,1,Mixer,0; B,1,,2.5", ["A", "B"], "Mixer needs 30 min more to change from Red to Blue"),
        ("A,1,,0; A,2,,1", ["A", "A"], "A step 2 is pinned 1 h too soon after A step 1"),
        ("C,2,,19", ["C"], "C step 2 is on Packer for 1 h while it is down (Repair)"),
    ],
)
def test_conflicts_name_their_pins(pins, orders, message):
    desk = stages(pins=f"order,step,unit,start; {pins}", downtime="unit,start,end,reason; Packer,20,30,Repair")
    assert [([held.order for held in found.pins], found.message) for found in pin_conflicts(desk.plant)] == [
        (orders, message)
    ]


def test_a_pin_that_another_unit_can_keep_is_no_conflict():
    assert pin_conflicts(stages(pins="order,start; A,0; B,0").plant) == []


def test_an_empty_run_can_be_pinned():
    desk = lines()
    empty = replace(desk.find("Line", 24), end=24, quantity=0)
    review = check(desk.plant, Schedule((empty,)))
    assert [(held.start, held.quantity) for held in build_plant(pin(desk.tables, review, [empty])).pins] == [(24, None)]
