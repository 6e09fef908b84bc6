from dataclasses import replace

import pytest

from tests.plants import broken, plant, run


def dairy(sharing="shared", orders="O1,Curd,60", **more):
    """The vats hold 100 / 2 = 50 and 30 of curd, the drainer 100."""
    return plant(
        {"plant_type": "campaigns", "sharing": sharing},
        units="unit,stage,capacity; V1,Vat,100; V2,Vat,60; D,,100",
        products="product; Curd; Quark",
        routes="product,step,unit,time,size_factor; Curd,1,Vat,4,2; Curd,2,D,1,1; Quark,1,Vat,2,1",
        orders=f"order,product,quantity; {orders}",
        **more,
    )


def batch(name, vats, start, drains, quantity):
    sets = [run("Curd", vat, start, start + 4, quantity, batch=name) for vat in vats]
    return [*sets, run("Curd", "D", drains, drains + 1, quantity, batch=name, step=2)]


def test_two_vats_together_hold_a_batch_that_neither_holds_alone():
    assert broken(dairy(), *batch("1", ["V1", "V2"], 0, 4, 80)) == []
    assert broken(dairy(), *batch("1", ["V1"], 0, 4, 60)) == [("Team size", 10)]


def test_a_team_starts_together():
    first, second, drain = batch("1", ["V1", "V2"], 0, 5, 60)
    assert broken(dairy(), first, replace(second, start=1, end=5), drain) == [("Team start", 1)]


def test_a_step_waits_for_the_one_before():
    assert broken(dairy(), *batch("1", ["V1", "V2"], 0, 3.5, 60)) == [("Step order", 0.5)]


def test_a_vat_is_held_until_the_batch_moves_on():
    assert broken(dairy(), *batch("1", ["V1"], 0, 6, 30), *batch("2", ["V1"], 4, 8, 30)) == [("One run at a time", 2)]


def test_a_batch_may_not_wait_in_a_unit_that_is_down():
    stopped = dairy(downtime="unit,start,end; V1,4.5,5")
    assert broken(stopped, *batch("1", ["V1", "V2"], 0, 6, 60)) == [("Downtime", 0.5)]


def test_a_batch_has_all_its_steps_and_one_quantity():
    *vats, drain = batch("1", ["V1", "V2"], 0, 4, 60)
    assert broken(dairy(), *vats) == [("Batch", 1), ("Orders covered", 60)]
    assert broken(dairy(), *vats, replace(drain, quantity=65)) == [("Batch", 5)]
    assert broken(dairy(), *batch(None, ["V1", "V2"], 0, 4, 60)) == [("Batch", 1)]


def test_a_batch_counts_once_however_many_units_it_has():
    assert broken(dairy(orders="O1,Curd,100"), *batch("1", ["V1", "V2"], 0, 4, 80)) == [("Orders covered", 100)]


@pytest.mark.parametrize(("sharing", "expected"), [("shared", []), ("dedicated", [("Dedicated units", 1)])])
def test_dedicated_units_keep_to_their_team_and_product(sharing, expected):
    assert broken(dairy(sharing), *batch("1", ["V1"], 0, 4, 30), *batch("2", ["V2"], 1, 5, 30)) == expected
    quark = run("Quark", "V1", 4, 6, 10, batch="1")
    assert broken(dairy(sharing), *batch("1", ["V1", "V2"], 0, 4, 60), quark) == expected
