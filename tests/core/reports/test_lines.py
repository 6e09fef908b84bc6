from core.plant import Outsourced, Schedule, Shipment
from core.reports import report_on
from core.rules import check
from tests.plants import plant, run

PLANT = plant(
    {"plant_type": "lines"},
    units="unit; L1",
    products="product,family,holding_cost,backlog_cost,outsource_cost,safety_stock; A,Ale,1,3,,5; B,Ale,1,,4,",
    routes="product,unit,rate,setup_cost; A,L1,10,50; B,L1,10,50",
    orders="order,product,quantity,due,destination; O1,A,30,24,; O2,B,25,48,Shop",
    periods="period,start,end; Mon,0,24; Tue,24,48",
    trucks="truck,count,destination,max_load,trip_cost; Van,1,Shop,40,9",
    resources="resource,capacity; Crew,2",
    needs="resource,product,amount; Crew,Ale,1",
)
RUNS = run("A", "L1", 0, 2, 20), run("B", "L1", 2, 4, 20), run("A", "L1", 24, 25.5, 15)
TRIP = Shipment(truck="Van", destination="Shop", period="Tue", loads={"B": 20})
REPORT = report_on(check(PLANT, Schedule(RUNS, (TRIP,), (Outsourced("O2", 5),))))


def test_stock_is_shown_by_product_and_family_with_backlog_below_zero():
    profiles = {(each.group, each.name): (each.levels, each.limit) for each in REPORT.profiles()}
    assert profiles["Stock by product", "A"] == ([(0, -10), (24, 5)], [(0, 5), (24, 5)])
    assert profiles["Stock by product", "B"] == ([(0, 20), (24, 0)], ())
    assert profiles["Stock by family", "Ale"][0] == [(0, 10), (24, 5)]
    assert ("Crews", "Crew") in profiles


def test_the_listings_add_up_to_the_plan():
    listings = {listing.title: listing for listing in REPORT.listings()}
    assert all(len(row) == len(listing.columns) for listing in listings.values() for row in listing.rows)
    by_period = listings["Costs by period"]
    assert [name for name, _ in by_period.columns] == [
        "Period",
        "Set-ups",
        "Stock",
        "Backlog",
        "Bought in",
        "Transport",
    ]
    # On Monday A is 10 below zero and 5 more below its safety stock, at 3 each.
    assert by_period.rows == [["Mon", 100, 20, 45, 0, 0], ["Tue", 50, 5, 0, 20, 9]]
    assert REPORT.review.score.cost == 249
    assert listings["Production by period"].rows == [["A", "Ale", 20, 15, 35], ["B", "Ale", 20, None, 20]]
    assert listings["Stock by period"].rows == [["A", -10, 5], ["B", 20, 0]]
    assert listings["Trips"].rows == [[1, "Van", None, "Shop", "Tue", "Tue", "B", 20, 20]]
    assert listings["Bought in"].rows == [["O2", "B", "Tue", 25, 5, 20]]


def test_the_run_that_clears_a_backlog_is_late():
    assert [REPORT.is_late(each) for each in RUNS] == [False, False, True]


def test_a_run_of_an_unknown_product_can_still_be_described():
    stray = run("Z", "L1", 30, 31)
    report = report_on(check(PLANT, Schedule((stray,))))
    assert ("Period", "Tue") in report.details(stray)
    assert not report.is_late(stray)


def test_the_warehouse_is_shown_against_its_capacity_and_a_slowed_run_says_its_rate():
    slowed = plant(
        {"plant_type": "lines", "warehouse_capacity": 50},
        units="unit; L1",
        products="product; A",
        routes="product,unit,rate,min_rate; A,L1,10,2",
        orders="order,product,quantity,due; O1,A,20,48",
        periods="period,start,end; Mon,0,24; Tue,24,48",
        variations="what,period,value; warehouse_capacity,Tue,40",
    )
    report = report_on(check(slowed, Schedule((slow := run("A", "L1", 0, 5, 20),))))
    [warehouse] = (each for each in report.profiles() if each.group == "Warehouse")
    assert (warehouse.levels, warehouse.limit) == ([(0, 20), (24, 0)], [(0, 50), (24, 40)])
    assert dict(report.details(slow))["Slowed to"] == "4 an hour"
