"""A changeover that the floor has not done starts no earlier than now, and one that it has done is not made again."""

from dataclasses import replace

import pytest

from core.planning import actual_of, freeze, record_actuals, record_as_planned, replan, roll_forward, unfreeze
from core.plant import Schedule, Supply, build_plant
from core.plant.records import Actual, Work
from core.rules import check
from core.solvers import methods_for, solve
from tests.core.planning.samples import QUICK, Desk, desk, starts
from tests.plants import run, tables

_ONE_STEP = {
    "units": "unit,last_product; Line,Milk",
    "products": "product; Milk; Plain",
    "routes": "product,unit,time; Milk,Line,4; Plain,Line,4",
    "orders": "order,product,quantity; A,Plain,10",
}
PLANTS = {
    "stages": _ONE_STEP,
    "process": _ONE_STEP,
    "network": {
        "units": "unit,last_product; Line,Milk",
        "products": "product,opening_stock; Feed,100; Milky; Clear",
        "routes": "product,unit,time,max_quantity; Milk,Line,4,10; Plain,Line,4,10",
        "flows": "task,product,role,share; Milk,Feed,in,1; Milk,Milky,out,1; Plain,Feed,in,1; Plain,Clear,out,1",
        "orders": "order,product,quantity; A,Clear,10",
    },
    "tanks": {
        "units": "unit,capacity,last_product; Line,,Milk; Vessel,10; Packer",
        "products": "product; Milk; Plain",
        "routes": "product,step,unit,time; Milk,1,Line,3; Milk,2,Vessel; Milk,3,Packer,1;"
        "Plain,1,Line,3; Plain,2,Vessel; Plain,3,Packer,1",
        "orders": "order,product,quantity; A,Plain,10",
    },
    "campaigns": _ONE_STEP | {"units": "unit,capacity,last_product; Line,10,Milk"},
}
"""In each, Line last made Milk and takes two hours to change to Plain, which is then ready after four."""


def dairy(kind, settings=None, **more):
    shared = {"sharing": "shared"} if kind == "campaigns" else {}
    texts = PLANTS[kind] | {"changeovers": "unit,from,to,time; Line,Milk,Plain,2"} | more
    return tables({"plant_type": kind, "objective": "makespan", **shared, **(settings or {})}, **texts)


def planned(kind):
    made = dairy(kind)
    plant = build_plant(made)
    return Desk(made, check(plant, solve(plant, QUICK).schedule))


@pytest.mark.parametrize(
    ("kind", "method"), [(kind, name) for kind in ("network", "tanks", "campaigns") for name in methods_for(kind)]
)
def test_every_method_changes_over_after_now(kind, method):
    solution = solve(build_plant(dairy(kind, {"now": 100})), replace(QUICK, method=method))
    assert solution.score.makespan == pytest.approx(106)


@pytest.mark.parametrize("kind", PLANTS)
def test_downtime_that_has_cleaned_the_unit_saves_the_changeover(kind):
    plant = build_plant(dairy(kind, {"now": 100}, downtime="unit,start,end,cleans; Line,50,60,yes"))
    assert solve(plant, QUICK).score.makespan == pytest.approx(104)


@pytest.mark.parametrize(
    ("kind", "pins"),
    [
        ("network", "Milk,,1,Line,10,10"),
        ("tanks", "Milk,1,1,Line,10,10; Milk,1,2,Vessel,,10; Milk,1,3,Packer,13,10"),
        ("campaigns", "Milk,1,1,Line,10,10"),
    ],
)
def test_the_changeover_after_a_pinned_run_in_the_past_waits_for_now_too(kind, pins):
    plant = build_plant(dairy(kind, {"now": 100}, pins=f"product,batch,step,unit,start,quantity; {pins}"))
    assert solve(plant, QUICK).score.makespan == pytest.approx(106)


@pytest.mark.parametrize("kind", PLANTS)
@pytest.mark.parametrize(("as_planned", "makespan", "hours"), [(True, 6, 0), (False, 7.5, 2)])
def test_a_changeover_under_way_is_not_made_again_but_one_that_has_not_begun_is(kind, as_planned, makespan, hours):
    sample = planned(kind)
    reported = record_as_planned(sample.tables, sample.schedule, 1.5) if as_planned else sample.tables
    score = replan(reported, sample.schedule, 1.5, solve, QUICK, steadiness=0).solution.score
    assert (score.makespan, score.changeover_hours) == pytest.approx((makespan, hours))


def test_the_changeover_before_a_run_under_way_is_not_charged_again():
    sample = planned("campaigns")
    reported = record_actuals(sample.tables, [actual_of(sample.schedule.runs[0], finished=False)])
    rolled = roll_forward(reported, sample.schedule, 3)
    assert check(rolled.plant, rolled.schedule).score.changeover_hours == 0


def test_a_reported_changeover_without_an_end_takes_as_long_as_the_tables_say():
    sample = planned("campaigns")
    report = Actual(product="Plain", unit="Line", start=3, quantity=0, activity=Work.CHANGEOVER)
    line = roll_forward(record_actuals(sample.tables, [report]), sample.schedule, 4).plant.unit["Line"]
    assert (line.last_product, line.available_from) == ("Plain", 5)


@pytest.mark.parametrize("kind", PLANTS)
def test_freezing_in_the_middle_of_a_changeover_keeps_it_and_its_run(kind):
    sample = planned(kind)
    frozen = sample.with_tables(freeze(sample.tables, sample.review, 1))
    assert frozen.review.valid
    assert solve(frozen.plant, QUICK).score.makespan == pytest.approx(6)
    assert build_plant(unfreeze(frozen.tables, frozen.plant)) == sample.plant


def test_the_cleaning_for_an_order_that_comes_on_monday_is_not_credited_to_friday():
    days = "; ".join(f"{day},6,22" for day in ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday"))
    week = desk(
        [run("Milk", "Line", 6, 116.75, 78.75, order="A")],
        {"may_pause": True},
        units="unit; Line",
        products="product; Milk; Plain",
        routes="product,unit,rate; Milk,Line,1; Plain,Line,1",
        orders="order,product,quantity; A,Milk,78.75",
        changeovers="from,to,time; Milk,Plain,2",
        shifts=f"day,start,end; {days}",
    )
    todays = [{"order": "B", "product": "Plain", "quantity": 4}]
    result = replan(record_as_planned(week.tables, week.schedule, 168), week.schedule, 168, solve, QUICK, orders=todays)
    assert result.solution.score.makespan == 168 + 6 + 2 + 4


def test_a_changeover_that_is_done_behind_a_run_that_stays_pinned_is_not_made_again():
    """Milk's step splits, and its other run is still going on the spare line."""
    made = dairy(
        "process",
        units="unit; Line; Spare",
        routes="product,unit,time,splits,max_quantity; Milk,Line,1,yes,5; Milk,Spare,8,yes,5; Plain,Line,4",
        orders="order,product,quantity; A,Plain,10; B,Milk,10",
    )
    runs = (
        run("Milk", "Line", 0, 1, 5, batch="M"),
        run("Milk", "Spare", 0, 8, 5, batch="M"),
        run("Plain", "Line", 3, 7, 10, batch="P"),
    )
    plan = Schedule(
        runs, supplies=(Supply(batch="M", order="B", quantity=10), Supply(batch="P", order="A", quantity=10))
    )
    todays = [*made["orders"], {"order": "C", "product": "Plain", "quantity": 1}]
    result = replan(record_as_planned(made, plan, 2.5), plan, 2.5, solve, QUICK, steadiness=1, orders=todays)
    assert (starts(result.solution.schedule, "Line"), result.notes) == ([("Milk", 0), ("Plain", 3), ("Plain", 7)], ())
