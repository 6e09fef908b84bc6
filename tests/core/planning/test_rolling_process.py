from dataclasses import replace

import pytest

from core.planning import actual_of, record_actuals, record_as_planned, roll_forward
from core.plant import InputError
from core.rules import check
from tests.core.planning.samples import kitchen, stages


def rolled(now, *reports, desk=None, as_planned=True):
    """`reports` are (unit, planned start, what differs)."""
    desk = desk or kitchen()
    actuals = [replace(actual_of(desk.find(unit, start)), **changes) for unit, start, changes in reports]
    reported = record_actuals(desk.tables, actuals, desk.schedule)
    reported = record_as_planned(reported, desk.schedule, now) if as_planned else reported
    return roll_forward(reported, desk.schedule, now)


def contents(result):
    return [(row.batch, row.unit, row.quantity, row.filled) for row in result.plant.contents]


def open_orders(result):
    return {order.name: order.quantity for order in result.plant.orders}


def stock(result):
    return {product.name: product.opening_stock for product in result.plant.products if product.opening_stock}


def test_a_step_that_splits_stays_pinned_until_its_last_run_is_done():
    result = rolled(3)
    assert [(pin.unit, pin.start) for pin in result.plant.pins] == [("Kettle", 0), ("Kettle", 2), ("Tank", None)]
    assert (contents(result), stock(result)) == ([], {"Tomato": 30})


def test_a_filled_vessel_is_carried_with_its_age_and_its_ingredients_are_gone():
    result = rolled(4.5)
    assert (contents(result), stock(result)) == ([("S", "Tank", 100, 4)], {"Tomato": 5})
    kettle = result.plant.unit["Kettle"]
    assert (kettle.dirty_since, kettle.dirty_runs, kettle.available_from) == (0, 2, 4)


def test_a_finished_run_draws_on_its_vessel_and_serves_its_order_with_the_stock():
    result = rolled(8)
    assert (contents(result), open_orders(result)) == ([("S", "Tank", 40, 4)], {"B": 40})
    assert (stock(result), [row.arrives for row in result.plant.deliveries]) == ({"Tomato": 25}, [48])


def test_a_batch_on_quality_hold_closes_its_order_only_when_it_is_ready():
    assert (contents(rolled(12)), open_orders(rolled(12))) == ([("P", "Filler", 40, 11)], {"B": 40})
    assert (contents(rolled(13)), open_orders(rolled(13))) == ([], {})


def test_a_cleaning_that_has_begun_is_not_planned_again():
    result = rolled(8.5)
    filler = result.plant.unit["Filler"]
    assert (filler.last_product, filler.available_from, filler.dirty_since) == ("Pail", 9, None)
    review = check(result.plant, result.schedule)
    assert (review.valid, review.score.changeover_hours) == (True, 0)


def test_a_cleaning_that_nobody_has_reported_starts_no_earlier_than_now():
    result = rolled(8.5, ("Filler", 5, {}), ("Kettle", 0, {}), ("Kettle", 2, {}), as_planned=False)
    assert [(found.rule, found.amount) for found in check(result.plant, result.schedule).violations] == [
        ("Changeover", 0.5)
    ]


def test_a_run_that_packs_too_little_leaves_the_rest_in_the_vessel_and_on_order():
    result = rolled(8, ("Filler", 5, {"quantity": 20}))
    assert (contents(result), open_orders(result)) == ([("S", "Tank", 80, 4)], {"A": 40, "B": 40})


def test_a_short_cook_shrinks_what_is_packed_from_it():
    result = rolled(13, ("Kettle", 2, {"quantity": 20}))
    assert (open_orders(result), stock(result)) == ({"B": 30}, {"Tomato": 32.5})


def test_a_scrapped_batch_has_used_its_ingredients_and_feeds_nothing():
    result = rolled(13, ("Kettle", 0, {"quantity": 0}), ("Kettle", 2, {"quantity": 0}))
    assert (open_orders(result), stock(result), contents(result)) == ({"A": 60, "B": 40}, {"Tomato": 25}, [])


def test_what_is_made_beyond_the_orders_is_stock():
    assert stock(rolled(8, desk=kitchen(orders="order,product,quantity; A,Jar,50; B,Pail,40")))["Jar"] == 20


def test_a_batch_past_its_shelf_life_is_given_up_and_its_orders_stay_open():
    result = rolled(15, ("Kettle", 0, {}), ("Kettle", 2, {}), as_planned=False)
    assert (contents(result), open_orders(result)) == ([], {"A": 60, "B": 40})
    assert any("Sauce batch S (100) has waited longer" in note for note in result.notes)


@pytest.mark.parametrize("start", [4.2, 14.5])
def test_a_run_that_the_floor_began_too_early_or_too_late_keeps_the_rules_where_it_is(start):
    cooked = [("Kettle", 0, {}), ("Kettle", 2, {})]
    result = rolled(start + 0.5, *cooked, ("Filler", 5, {"start": start, "end": None}), as_planned=False)
    jars = tuple(run for run in result.schedule.runs if run.batch != "P")
    broken = {found.rule for found in check(result.plant, replace(result.schedule, runs=jars)).violations}
    assert [pin.start for pin in result.plant.pins] == [start]
    assert not broken & {"Wait", "Material", "Pin"}


def test_a_report_without_the_step_before_it_is_refused_with_what_is_missing():
    desk = kitchen(
        routes="product,step,unit,time; Sauce,1,Kettle,2; Sauce,2,Tank,1; Jar,1,Filler,3; Pail,1,Filler,2",
        actuals="product,batch,step,unit,start,quantity; Sauce,X,2,Tank,1,50",
    )
    with pytest.raises(InputError, match="Where is Sauce batch X"):
        roll_forward(desk.tables, desk.schedule, 1.5)


@pytest.mark.parametrize("first", [0.5, 1, 1.5])
def test_rolling_hour_by_hour_keeps_the_plan_valid_and_counts_nothing_twice(first):
    desk = kitchen()
    assert desk.review.valid
    current, schedule = desk.tables, desk.schedule
    for now in (first + 1.5 * n for n in range(10)):
        result = roll_forward(record_as_planned(current, schedule, now), schedule, now)
        assert check(result.plant, result.schedule).violations == ()
        for again in (schedule, result.schedule):
            assert roll_forward(record_as_planned(result.tables, again, now), again, now).plant == result.plant
        assert (stock(result), open_orders(result)) == (stock(rolled(now)), open_orders(rolled(now)))
        current, schedule = result.tables, result.schedule


def test_a_stages_unit_remembers_its_runs_since_cleaning_and_an_order_left_out_stays_open():
    desk = stages(
        {"unplanned_cost": 100},
        units="unit,clean_after,cleaning_time; Mixer; Spare; Packer,3,1",
        orders="order,product,quantity; A,Red,10; B,Blue,10; C,Blue,10; D,Red,5",
    )
    schedule = replace(desk.schedule, unplanned=("D",))
    result = roll_forward(record_as_planned(desk.tables, schedule, 7), schedule, 7)
    packer = result.plant.unit["Packer"]
    assert (packer.dirty_since, packer.dirty_runs, open_orders(result)) == (2, 2, {"C": 10, "D": 5})
    assert check(result.plant, result.schedule).valid
