"""Each rule of a process plant, on a kettle that fills a tank from which a line packs."""

from dataclasses import replace

import pytest

from core.plant import Schedule, Supply
from core.rules import check
from tests.plants import broken, plant, run

COOK = run("Bulk", "Kettle", 0, 2, 100, batch="B1")
HOLD = run("Bulk", "Tank", 0, 5, 100, batch="B1", step=2)
PACK = run("Jar", "Line", 3, 5, 200, batch="B2")
DRAW, SERVE = Supply(batch="B1", to_batch="B2", quantity=100), Supply(batch="B2", order="O1", quantity=200)


def sauces(kettle="", tank="", **tables):
    """`kettle` is splits and next_after; `tank` is max_wait, max_hold and fill_time."""
    splits, _, next_after = kettle.partition(",")
    given = {
        "units": "unit,capacity; Kettle,100; Tank,120; Line,; Other line,",
        "products": "product,opening_stock; Bulk,; Jar,; Paste,40",
        "routes": "product,step,unit,time,rate,holds,min_wait,splits,next_after,max_wait,max_hold,fill_time;"
        f"Bulk,1,Kettle,2,,,,{splits},{next_after},,,; Bulk,2,Tank,,,yes,1,,,{tank or ',,'}; Jar,1,Line,,100,,,,,,,",
        "ingredients": "product,ingredient,amount; Jar,Bulk,0.5; Bulk,Paste,0.4",
        "orders": "order,product,quantity,due; O1,Jar,200,4",
    }
    return plant({"plant_type": "process"}, **given | tables)


def faults(shop, *runs, supplies=(DRAW, SERVE)):
    return broken(shop, *runs, supplies=supplies)


def test_an_order_is_complete_when_its_batch_is_ready_and_the_total_is_its_lateness():
    review = check(sauces(), Schedule((COOK, HOLD, PACK), supplies=(DRAW, SERVE)))
    assert (review.valid, review.timeline.completions, review.score.objective) == (True, {"O1": 5}, 1)


@pytest.mark.parametrize(
    ("changes", "hold", "pack", "expected"),
    [
        ({}, HOLD, replace(PACK, start=2.5, end=4.5), [("Wait", 0.5)]),
        ({"tank": "0.5e1,,"}, replace(HOLD, end=10), replace(PACK, start=8, end=10), [("Wait", 1)]),
        ({"tank": ",2,"}, HOLD, PACK, [("Hold time", 1)]),
        ({}, replace(HOLD, end=4), PACK, [("Vessel held", 1)]),
        ({}, replace(HOLD, start=1.5), PACK, [("Vessel held", 1.5)]),
        ({"tank": ",,0.5"}, replace(HOLD, start=1.5), PACK, []),
        ({"pipes": "from,to; Tank,Other line"}, HOLD, PACK, [("Pipe", 1)]),
        ({"downtime": "start,end; 2,3"}, HOLD, PACK, []),
        ({"downtime": "unit,start,end; Tank,2,3"}, HOLD, PACK, [("Downtime", 1)]),
        ({"orders": "order,product,quantity,release; O1,Jar,200,3.25"}, HOLD, PACK, [("Release", 0.25)]),
        ({"products": "product,opening_stock; Bulk,; Jar,; Paste,30"}, HOLD, PACK, [("Material", 10)]),
        ({"products": "product,opening_stock,multiple; Bulk,,; Jar,,60; Paste,40,"}, HOLD, PACK, [("Batch size", 20)]),
        ({"units": "unit,capacity; Kettle,100; Tank,90; Line,"}, HOLD, PACK, [("Batch size", 10)]),
    ],
)
def test_each_rule_is_broken_by_so_much(changes, hold, pack, expected):
    assert faults(sauces(**changes), COOK, hold, pack) == expected


def test_a_delivery_counts_from_when_it_arrives():
    def arriving(when):
        return sauces(products="product; Bulk; Jar; Paste", deliveries=f"product,quantity,arrives; Paste,40,{when}")

    assert faults(arriving(0), COOK, HOLD, PACK) == []
    assert faults(arriving(1), COOK, HOLD, PACK) == [("Material", 40)]


def test_only_a_step_that_splits_has_several_runs_and_they_add_up():
    first, second = replace(COOK, quantity=60), replace(COOK, start=2, end=4, quantity=40)
    later = replace(HOLD, end=7), replace(PACK, start=5, end=7)
    assert faults(sauces(kettle="yes"), first, second, *later) == []
    assert faults(sauces(), first, second, *later) == [("Steps", 1)]
    assert ("Steps", 10) in faults(sauces(kettle="yes"), first, replace(second, quantity=30), *later)


def test_a_batch_supplies_something_and_no_more_than_it_is():
    assert faults(sauces(), COOK, HOLD, PACK, supplies=(DRAW,)) == [("Supply", 1), ("Orders covered", 200)]
    assert faults(sauces(), COOK, HOLD, PACK, supplies=(replace(DRAW, quantity=110), SERVE)) == [("Supply", 10)]
    assert ("Material", 100) in faults(sauces(), PACK, supplies=(SERVE,))


def test_what_is_in_a_vessel_needs_no_filling_and_takes_no_ingredients_again():
    shop = sauces(products="product; Bulk; Jar; Paste", contents="unit,product,quantity,filled; Tank,Bulk,100,-0.5")
    assert faults(shop, HOLD, replace(PACK, start=0.5, end=2.5)) == []
    assert faults(shop, HOLD, replace(PACK, start=0, end=2)) == [("Wait", 0.5)]
    assert ("Contents", 1) in faults(shop, supplies=())


def test_a_packer_may_run_behind_an_oven_but_not_overtake_it():
    shop = plant(
        {"plant_type": "process"},
        units="unit; Oven; Packer",
        products="product; Loaf",
        routes="product,step,unit,time,next_after; Loaf,1,Oven,3,0.5; Loaf,2,Packer,2,",
        orders="order,product,quantity; O1,Loaf,1",
    )
    bake, serve = run("Loaf", "Oven", 0, 3, batch="B"), (Supply(batch="B", order="O1", quantity=1),)
    assert broken(shop, bake, run("Loaf", "Packer", 1.5, 3.5, batch="B", step=2), supplies=serve) == []
    assert broken(shop, bake, run("Loaf", "Packer", 1, 3, batch="B", step=2), supplies=serve) == [("Wait", 0.5)]
