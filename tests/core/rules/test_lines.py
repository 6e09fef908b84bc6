import pytest

from core.plant import Outsourced, Schedule, Shipment
from core.rules import check
from tests.plants import broken, plant, run

TRUCKS = (
    "truck,count,destination,min_load,max_load,trip_cost,cost_per_quantity,transit_periods; Van,1,Shop,10,40,50,1,1"
)


def bottling(settings=None, **changed):
    """One line makes 10 of A an hour. 30 are due on the second of three days."""
    texts = {
        "units": "unit; L1",
        "products": "product; A",
        "routes": "product,unit,rate; A,L1,10",
        "orders": "order,product,quantity,due; O1,A,30,48",
        "periods": "period,start,end; Mon,0,24; Tue,24,48; Wed,48,72",
    }
    return plant({"plant_type": "lines", **(settings or {})}, **texts | changed)


def delivering():
    return bottling(orders="order,product,quantity,due,destination; O1,A,30,48,Shop", trucks=TRUCKS)


def van(load, period="Mon", product="A"):
    return Shipment(truck="Van", destination="Shop", period=period, loads={product: load})


def costs(plant, *runs, **more):
    review = check(plant, Schedule(runs, **more))
    assert review.valid, review.violations
    return {kind: cost for kind, cost in review.score.costs.items() if cost}


def test_a_run_lies_inside_one_period():
    assert broken(bottling(), run("A", "L1", 21, 24, 30)) == []
    assert broken(bottling(), run("A", "L1", 22, 25, 30)) == [("Period", 2)]


def test_periods_may_be_listed_in_any_order():
    shuffled = bottling(periods="period,start,end; Wed,48,72; Mon,0,24; Tue,24,48")
    assert broken(shuffled, run("A", "L1", 48, 51, 30)) == [("Shortage", 30)]


def test_a_changeover_may_cross_a_period_end_and_outlasts_an_idle_period():
    two = bottling(
        products="product; A; B",
        routes="product,unit,rate; A,L1,10; B,L1,10",
        changeovers="from,to,time,cost; A,B,4,70",
    )
    first = run("A", "L1", 19, 22, 30)
    assert broken(two, first, run("B", "L1", 26, 27, 10)) == []
    assert broken(two, first, run("B", "L1", 25, 26, 10)) == [("Changeover", 1)]
    assert costs(two, first, run("B", "L1", 48, 49, 10)) == {"Changeovers": 70}


def test_a_campaign_counts_period_by_period():
    runs = run("A", "L1", 22, 24, 20), run("A", "L1", 24, 25, 10)
    assert broken(bottling({"min_campaign": 2}), *runs) == [("Minimum campaign", 1)]


def test_a_base_must_be_ready_and_used_enough():
    dairy = bottling(products="product,base; A,Mix", bases="base,ready_after,min_quantity; Mix,5,50")
    assert broken(dairy, run("A", "L1", 27, 30, 30)) == [("Base ready", 2), ("Base minimum", 20)]


def test_overtime_multiplies_hourly_base_and_period_costs():
    dairy = bottling(
        units="unit,period_cost; L1,100",
        products="product,base; A,Mix",
        routes="product,unit,rate,cost_per_hour,cost_per_quantity,setup_cost; A,L1,10,4,1,7",
        bases="base,cost; Mix,20",
        periods="period,start,end,cost_factor; Mon,0,24,; Tue,24,48,1.5",
    )
    # Running is 30 × 1 for the quantity and 3 h × 4 × 1.5.
    assert costs(dairy, run("A", "L1", 24, 27, 30)) == {"Set-ups": 7, "Running": 48, "Lines in use": 150, "Bases": 30}


def test_a_shortage_is_named_for_each_period_that_it_lasts():
    review = check(bottling({"quantity_unit": "hl"}), Schedule((run("A", "L1", 0, 2, 20),)))
    assert [found.message for found in review.violations] == [
        "A is 10 hl short at the end of period Tue",
        "A is 10 hl short at the end of period Wed",
    ]


def test_stock_and_backlog_are_paid_at_each_period_end():
    priced = bottling(products="product,holding_cost,backlog_cost,safety_stock,closing_stock; A,1,10,5,8")
    # The stock is 20, -10 and 6, which is 0, 15 and 2 too little.
    assert costs(priced, run("A", "L1", 0, 2, 20), run("A", "L1", 48, 49.6, 16)) == {"Stock": 26, "Backlog": 170}


def test_stock_stays_under_its_maximum():
    assert broken(bottling(products="product,max_stock; A,25"), run("A", "L1", 0, 3, 30)) == [("Storage", 5)]


def test_output_counts_after_cold_storage():
    cooled = bottling(products="product,hold_periods; A,1")
    assert broken(cooled, run("A", "L1", 0, 3, 30)) == []
    assert broken(cooled, run("A", "L1", 24, 27, 30)) == [("Shortage", 30)]


def test_an_unlimited_stock_serves_any_order_for_nothing():
    assert costs(bottling(products="product,opening_stock; A,unlimited")) == {}


def test_only_what_has_a_price_is_bought_in_and_no_more_than_is_ordered():
    priced = bottling(products="product,outsource_cost; A,2")
    assert costs(priced, outsourced=(Outsourced("O1", 30),)) == {"Bought in": 60}
    assert broken(priced, outsourced=(Outsourced("O1", 35), Outsourced("O9", 1))) == [
        ("Buying in", 1),
        ("Buying in", 5),
    ]
    assert broken(bottling(), outsourced=(Outsourced("O1", 30),)) == [("Buying in", 30)]


def test_a_trip_arrives_after_its_transit_and_is_paid_for():
    made = run("A", "L1", 0, 3, 30)
    assert costs(delivering(), made, shipments=(van(30),)) == {"Transport": 80}
    assert broken(delivering(), made, shipments=(van(30, "Tue"),)) == [("Delivery", 30), ("Delivery", 30)]


def test_trips_keep_to_the_loads_and_the_count_of_their_truck():
    found = broken(delivering(), run("A", "L1", 0, 3, 30), shipments=(van(26), van(4)))
    assert found == [("Truck load", 6), ("Fleet", 1)]


@pytest.mark.parametrize(
    "trip",
    [van(30, "Sun"), van(30, product="Z"), van(-30), Shipment(truck="Bus", destination="Shop", period="Mon", loads={})],
)
def test_a_trip_that_makes_no_sense_is_a_violation(trip):
    assert ("Trip", 1) in broken(delivering(), shipments=(trip,))


def test_orders_are_collected_at_the_first_site_only():
    sites = bottling(units="unit,site; L1,North; L2,South", routes="product,unit,rate; A,L1,10; A,L2,10")
    assert broken(sites, run("A", "L2", 0, 3, 30)) == [("Shortage", 30), ("Shortage", 30)]


def test_an_order_is_late_until_the_end_of_the_period_that_serves_it():
    waiting = bottling({"objective": "lateness"}, products="product,backlog_cost; A,1")
    assert check(waiting, Schedule((run("A", "L1", 40, 43, 30),))).score.objective == 0
    assert check(waiting, Schedule((run("A", "L1", 48, 51, 30),))).score.objective == 24
    never = check(waiting, Schedule())
    assert (never.score.objective, never.score.late_orders, never.timeline.completions) == (48, 1, {})


def test_runs_far_outside_the_plant_are_violations():
    found = broken(bottling(), run("Z", "L9", 0, 1), run("A", "L1", 500, 503, 30), run("A", "L1", -9, -6, 30))
    assert {rule for rule, _ in found} == {"Route", "Availability", "Period"}


def test_a_run_lasts_between_its_greatest_and_least_rate_and_pays_for_its_hours():
    slowed = bottling(routes="product,unit,rate,min_rate,cost_per_hour; A,L1,10,5,2")
    assert [broken(slowed, run("A", "L1", 0, end, 30)) for end in (2, 8)] == [[("Run length", 1)], [("Run length", 2)]]
    assert costs(slowed, run("A", "L1", 0, 5, 30)) == {"Running": 10}


def test_a_base_has_a_largest_quantity_in_each_period():
    based = bottling(products="product,base; A,Mix", bases="base,max_quantity; Mix,20")
    assert broken(based, run("A", "L1", 0, 2, 20), run("A", "L1", 24, 27, 30)) == [("Base maximum", 10)]


def test_a_backlog_frees_no_room_in_the_warehouse():
    small = bottling({"warehouse_capacity": 25}, products="product,backlog_cost,opening_stock; A,1,; B,,30")
    assert broken(small) == [("Warehouse", 5)] * 3


def test_an_exact_closing_stock_limits_only_the_last_period():
    exact = bottling({"closing_rule": "exact"}, products="product,closing_stock; A,10")
    assert broken(exact, run("A", "L1", 0, 4, 40)) == []
    assert broken(exact, run("A", "L1", 0, 5, 50)) == [("Storage", 10)]


def test_the_crew_is_paid_for_its_busiest_moment_in_each_period():
    manned = bottling(
        units="unit,stage; L1,Lines; L2,Lines",
        routes="product,unit,rate; A,Lines,10",
        resources="resource,capacity,peak_cost; Crew,9,10",
        needs="resource,amount; Crew,2",
        variations="what,period,value; peak_cost,Tue,1",
    )
    in_turn = run("A", "L1", 0, 1, 10), run("A", "L2", 1, 2, 10)
    together = run("A", "L1", 24, 26, 20), run("A", "L2", 25, 26, 10)
    assert costs(manned, *in_turn, *together) == {"Crews": 2 * 10 + 4 * 1}


def test_the_most_specific_value_holds_and_every_factor_multiplies_it():
    varied = bottling(
        products="product,family,holding_cost,opening_stock; A,Ale,1,31",
        variations="what,name,period,value,factor; holding_cost,,Mon,1000,; holding_cost,Ale,,20,;"
        "holding_cost,Ale,Tue,300,; holding_cost,,Wed,,2; holding_cost,A,Wed,,3",
    )
    assert costs(varied) == {"Stock": 31 * 20 + 300 + 20 * 2 * 3}
