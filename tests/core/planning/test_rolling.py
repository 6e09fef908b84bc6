from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.planning import actual_of, breakdown, freeze, record_actuals, record_as_planned, roll_forward, update_orders
from core.planning.excerpts import SIZE_RULES, check_excerpt
from core.planning.links import is_vessel
from core.plant import InputError, build_plant
from core.rules import check
from tests.core.planning.samples import EVERY_TYPE, campaigns, lines, network, stages, starts, tanks
from tests.plants import tables

VARIANTS = (
    *EVERY_TYPE,
    lambda: stages({"storage": "none"}),
    lambda: stages({"storage": "zero_wait"}),
    lambda: network(products="product,opening_stock,max_stock; Feed,unlimited; Crude,,10; Pure"),
    lambda: lines(products="product,backlog_cost,hold_periods; Cola,10,1; Lime,10,2"),
)


def as_planned(tables, schedule, now):
    return roll_forward(record_as_planned(tables, schedule, now), schedule, now)


def rolled(desk, now):
    return as_planned(desk.tables, desk.schedule, now)


def open_orders(plant):
    return {order.name: order.quantity for order in plant.orders}


def test_stages_closes_orders_and_goes_on_from_the_next_step():
    plant = rolled(stages(), 6).plant
    assert [(order.name, order.from_step) for order in plant.orders] == [("B", 2), ("C", 1)]
    assert [(pin.order, pin.step, pin.start) for pin in plant.pins] == [("C", 1, 5), ("B", 2, 5)]
    assert [(unit.last_product, unit.available_from) for unit in plant.units] == [("Blue", 5), (None, 0), ("Blue", 4)]
    assert ([row.order for row in plant.closed], plant.settings.now, len(plant.actuals)) == (["A"], 6, 5)


def test_real_times_hold_over_planned_ones():
    desk = stages()
    late = record_actuals(desk.tables, [replace(actual_of(desk.find("Mixer", 0), finished=False), start=1.5)])
    result = roll_forward(late, desk.schedule, 2.5)
    assert [(pin.order, pin.start) for pin in result.plant.pins] == [("A", 1.5)]
    assert result.notes == ("Due to start but not begun, and so planned again: A step 2.",)


def test_a_run_that_overruns_is_taken_to_end_now():
    desk = stages()
    running = record_actuals(desk.tables, [actual_of(desk.find("Mixer", 0), finished=False)])
    assert roll_forward(running, desk.schedule, 5).plant.pins[0].start == 3


def test_a_run_under_way_that_a_breakdown_hits_starts_again():
    desk = stages()
    result = as_planned(breakdown(desk.tables, "Mixer", 1, 4), desk.schedule, 1)
    assert result.plant.pins[0].start == 4
    assert "A step 1 does not fit the rules where it began" in result.notes[0]


def test_the_wait_after_a_finished_step_still_counts():
    routes = "product,step,unit,time,min_wait; Red,1,Mixer,2,1.5; Blue,1,Mixer,2; Red,2,Packer,2; Blue,2,Packer,2"
    desk = stages(routes=routes)
    assert rolled(desk, 2).plant.order["A"].release == 3.5


def test_a_campaign_under_way_keeps_its_length():
    desk = stages({"min_campaign": 4}, orders="order,product,quantity; B,Blue,10; C,Blue,10")
    schedule = replace(desk.schedule, runs=tuple(run for run in desk.schedule.runs if run.order != "A"))
    result = as_planned(desk.tables, schedule, 6)
    assert check(result.plant, result.schedule).violations == ()


def test_tanks_carries_a_filled_vessel_with_its_age():
    plant = rolled(tanks(), 7).plant
    assert [(row.unit, row.quantity, row.filled) for row in plant.contents] == [("V1", 100, 6)]
    assert open_orders(plant) == {"B": 100}


@pytest.mark.parametrize("units", ["unit,stage,capacity; V2,Vessels,100", "unit,stage,capacity; V2,Vessels,100; V1"])
def test_tanks_asks_where_a_batch_is_whose_planned_vessel_is_gone_or_has_no_route(units):
    desk = tanks(units=f"{units}; Filler; Packer")
    with pytest.raises(InputError, match="Which vessel is Vanilla batch 1"):
        rolled(desk, 1.5)
    report = replace(actual_of(desk.find("V1", 0), finished=False), unit="V2")
    plant = as_planned(record_actuals(desk.tables, [report]), desk.schedule, 1.5).plant
    assert [(row.unit, row.filled) for row in plant.contents] == [("V2", 1)]


def test_lines_carries_stock_and_drops_past_periods():
    plant = rolled(lines(), 24).plant
    assert [product.opening_stock for product in plant.products] == [10, 0]
    assert (open_orders(plant), [period.name for period in plant.periods]) == ({"C": 50}, ["Tue", "Wed"])
    with pytest.raises(InputError, match="Add periods"):
        rolled(lines(), 56)


def test_lines_drops_the_variations_of_past_periods():
    varied = lines(variations="what,period,value; holding_cost,Mon,2; holding_cost,Tue,3; backlog_cost,,4")
    assert [row.value for row in rolled(varied, 24).plant.variations] == [3, 4]


def test_what_lines_made_too_little_stays_on_order():
    desk = lines()
    short = record_actuals(desk.tables, [replace(actual_of(desk.find("Line", 4)), quantity=25)])
    assert open_orders(as_planned(short, desk.schedule, 24).plant) == {"B": 15, "C": 50}


def test_network_carries_stock_but_not_the_inputs_of_a_run_under_way():
    plant = rolled(network(), 6).plant
    assert [product.opening_stock for product in plant.products] == [80, 10, 0]
    assert (open_orders(plant), [(pin.product, pin.start) for pin in plant.pins]) == ({"B": 10}, [("Distil", 5)])


def test_network_hands_no_stock_to_an_order_that_is_left_out():
    desk = network({"unplanned_cost": 5}, orders="order,product,quantity,due; Big,Pure,30,1; A,Pure,10,9; B,Pure,10,9")
    plant = as_planned(desk.tables, replace(desk.schedule, unplanned=("Big",)), 6).plant
    assert open_orders(plant) == {"Big": 30, "B": 10}


def test_campaigns_keeps_a_batch_until_its_last_step_is_done():
    result = rolled(campaigns(), 7)
    assert (open_orders(result.plant), starts(result.schedule, "Vat 2")) == ({"A": 100}, [("Curd", 3)])


def test_lots_whose_reported_times_overlap_a_little_are_two_lots():
    desk = network()
    first, second = (actual_of(desk.find("Reactor", start)) for start in (0, 2))
    reported = record_actuals(record_actuals(desk.tables, [replace(first, end=2.1)]), [second])
    assert len(build_plant(reported).actuals) == 2


def test_what_cannot_be_stored_waits_in_its_unit_until_now():
    desk = network(products="product,opening_stock,max_stock; Feed,100; Crude,,0; Pure")
    reported = record_actuals(desk.tables, [actual_of(desk.find("Reactor", 0))])
    plant = roll_forward(reported, desk.schedule, 2.5).plant
    assert (plant.product["Crude"].opening_stock, [pin.start for pin in plant.pins]) == (0, [0.5])


def test_freezing_ahead_does_not_hide_reports():
    desk = network()
    frozen = freeze(desk.tables, desk.review, 7)
    assert as_planned(frozen, desk.schedule, 2).plant.product["Feed"].opening_stock == 90


@given(st.sampled_from(VARIANTS), st.sets(st.integers(1, 15), min_size=1, max_size=5))
def test_rolling_day_by_day_keeps_the_plan_valid_and_counts_nothing_twice(sample, halves):
    desk = sample()
    current, schedule = desk.tables, desk.schedule
    for now in sorted(half / 2 * (4 if desk.plant.periods else 1) for half in halves):
        result = as_planned(current, schedule, now)
        assert check(result.plant, result.schedule).violations == ()
        for again in (schedule, result.schedule):
            assert as_planned(result.tables, again, now).plant == result.plant
        current, schedule = result.tables, result.schedule
    at_once = rolled(desk, now).plant
    assert (result.plant.products, result.plant.contents) == (at_once.products, at_once.contents)
    assert open_orders(result.plant) == open_orders(at_once)


def test_a_report_replaces_the_earlier_one_and_a_counted_one_stays():
    desk = lines()
    first = actual_of(desk.find("Line", 0))
    corrected = record_actuals(record_actuals(desk.tables, [first]), [replace(first, start=0.5, quantity=25)])
    result = roll_forward(corrected, desk.schedule, 4)
    assert [(row.quantity, row.counted) for row in build_plant(record_actuals(result.tables, [first])).actuals] == [
        (25, True)
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,Red,Mixer,9,10,10", "starts after now"),
        ("A,Red,Packer,0,1,10", "no route on Packer"),
        ("A,Blue,Mixer,0,1,10", 'Order A is for "Red"'),
        (",Red,Mixer,0,1,10", "which order"),
        ("A,Red,Mixer,0,1,10; A,Red,Spare,1,2,10", "reports the same run"),
    ],
)
def test_reports_that_cannot_be_are_refused(rows, message):
    desk = stages(actuals=f"order,product,unit,start,end,quantity; {rows}")
    with pytest.raises(InputError, match=message):
        roll_forward(desk.tables, desk.schedule, 5)


def test_todays_orders_over_yesterdays():
    todays = tables(orders="order,product,quantity,due; A,Red,10,4; b,Blue,10,12; D,Red,5")["orders"]
    update = update_orders(rolled(stages(), 6).tables, todays)
    assert [(name, change, details) for name, _, change, details in update.changes.rows] == [
        ("A", "Already finished", ""),
        ("b", "Changed", "Due from Mon 4 Jan 08:00 to Mon 4 Jan 12:00"),
        ("D", "New", "5"),
        ("C", "Gone", "10"),
    ]
    plant = build_plant(update.tables)
    assert ([order.from_step for order in plant.orders], [pin.order for pin in plant.pins]) == ([2, 1], ["b"])


@pytest.mark.parametrize(("listed", "left"), [(200, 100), (100, 100), (250, 150)])
def test_a_part_that_is_made_is_not_ordered_again(listed, left):
    todays = tables(orders=f"order,product,quantity; A,Curd,{listed}")["orders"]
    assert open_orders(build_plant(update_orders(rolled(campaigns(), 7).tables, todays).tables)) == {"A": left}


def reported_at(desk, run, size, now):
    report = replace(actual_of(run, finished=run.end <= now), quantity=size)
    return as_planned(record_actuals(desk.tables, [report]), desk.schedule, now)


def test_an_overfull_run_under_way_counts_at_the_most_that_its_route_allows():
    desk = network()
    result = reported_at(desk, desk.find("Reactor", 0), 10.3, now=1)
    assert [pin.quantity for pin in result.plant.pins] == [10]
    assert result.notes == ("React is reported at 10.3, outside its limits, and counts as 10.",)


def test_a_lost_batch_leaves_its_order_open():
    desk = campaigns()
    assert open_orders(reported_at(desk, desk.find("Press", 3), 0, now=5.5).plant) == {"A": 200}


@pytest.mark.parametrize("factor", [0, 0.1, 3])
@pytest.mark.parametrize(
    "sample",
    [
        *VARIANTS,
        lambda: lines(routes="product,unit,rate,min_time,max_quantity; Cola,Line,10,2,40; Lime,Line,10,2,40"),
        lambda: campaigns(routes="product,step,unit,time,min_quantity; Curd,1,Vats,3; Curd,2,Press,2,40"),
    ],
)
def test_any_reported_quantity_is_refused_at_its_cell_or_leaves_runs_of_a_valid_size(sample, factor):
    desk = sample()
    for now, run in product((1, 2.5, 4.5, 7, 25), desk.schedule.runs):
        if run.start < now and not is_vessel(desk.plant, run):
            try:
                result = reported_at(desk, run, run.quantity * factor, now)
            except InputError as refusal:
                assert (factor, {(it.table, it.column) for it in refusal.problems}) == (0, {("actuals", "quantity")})
            else:
                assert check_excerpt(result.plant, result.schedule.runs, SIZE_RULES)[1] == []


def test_reports_that_contradict_each_other_are_not_blamed_on_pins():
    desk = campaigns()
    too_early = replace(actual_of(desk.find("Vat 1", 3), finished=False), start=0)
    with pytest.raises(InputError, match=r"^Actuals: Check the reported times.*A team starts together"):
        as_planned(record_actuals(desk.tables, [too_early]), desk.schedule, 4.5)
