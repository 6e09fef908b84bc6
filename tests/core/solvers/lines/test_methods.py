from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.plant import Schedule
from core.plant.records import Pin
from core.rules import check
from core.solvers import Options, Status, solve
from tests.core.solvers.lines.random_lines import random_plant, valid_by_chance
from tests.plants import plant, run

ONE_LINE = {
    "units": "unit; L1",
    "products": "product,holding_cost; A,1; B,1; C,1",
    "routes": "product,unit,rate; A,L1,10; B,L1,10; C,L1,10",
    "orders": "order,product,quantity,due; O1,A,100,24; O2,B,100,48",
    "periods": "period,start,end; Mon,0,24; Tue,24,48",
}
BOTH = pytest.mark.parametrize("method", ["auto", "milp"])


def lines(settings=None, **changed):
    return plant({"plant_type": "lines", **(settings or {})}, **ONE_LINE | changed)


def solved(plant, method="auto", start_from=None):
    return solve(plant, Options(method=method, iterations=3 if method == "auto" else 200), start_from=start_from)


def spans(solution):
    return sorted((each.start, each.end, each.product, each.quantity) for each in solution.schedule.runs)


@BOTH
@pytest.mark.parametrize(("setup_cost", "cost", "runs"), [(150, 250, 1), (60, 120, 2)])
def test_a_set_up_is_traded_against_a_day_of_stock(method, setup_cost, cost, runs):
    routes = f"product,unit,rate,setup_cost; A,L1,10,{setup_cost}"
    solution = solved(lines(routes=routes, orders="order,product,quantity,due; O1,A,100,24; O2,A,100,48"), method)
    assert (solution.status, solution.score.objective, len(solution.schedule.runs)) == (Status.OPTIMAL, cost, runs)


@BOTH
def test_a_changeover_crosses_the_end_of_a_period(method):
    orders = "order,product,quantity,due; O1,A,220,24; O2,B,220,48"
    solution = solved(lines(orders=orders, changeovers="from,to,time; *,*,4"), method)
    assert spans(solution) == [(0, 22, "A", 220), (26, 48, "B", 220)]


def test_the_bound_allows_for_a_changeover_through_a_third_product():
    detour = lines(units="unit,last_product; L1,A", changeovers="from,to,cost; A,B,500; A,C,10; C,B,10")
    solution = solved(detour)
    # The plan makes one unit of C on the way, and keeps it; the rules would allow none at all.
    assert (solution.score.objective, solution.bound) == (21, pytest.approx(20))


def test_the_bound_lends_idle_time_only_to_the_changeover_before_the_first_run():
    # Monday has time to spare. On Tuesday A must run, for it cannot be stored, and the change to B takes 40 of B.
    tight = lines(
        units="unit,last_product; L1,A",
        products="product,backlog_cost,max_stock; A,,0; B,1,0",
        routes="product,unit,rate; A,L1,10; B,L1,10",
        orders="order,product,quantity,due; O1,A,120,48; O2,B,120,48",
        changeovers="from,to,time; *,*,4",
    )
    solution = solved(tight)
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, 40)


@BOTH
def test_the_bounds_of_separate_lines_add_up(method):
    apart = lines(
        units="unit; L1; L2",
        products="product,holding_cost,opening_stock; A,1,; B,1,; C,1,5",
        routes="product,unit,rate,setup_cost; A,L1,10,30; B,L2,10,40",
    )
    # Two set-ups, and 5 of C, which no line makes, in stock for two days.
    solution = solved(apart, method)
    assert (solution.status, solution.bound) == (Status.OPTIMAL, 80)


def test_workers_side_by_side_reach_the_optimum_and_prove_it():
    names, days = [f"P{number}" for number in range(30)], range(4)
    many = lines(
        products="product,family,holding_cost;" + ";".join(f"{name},Ale,1" for name in names),
        routes="product,unit,rate,setup_cost;" + ";".join(f"{name},L1,100,15" for name in names),
        orders="order,product,quantity,due;" + ";".join(f"{n}-{d},{n},10,{24 * d + 24}" for n in names for d in days),
        periods="period,start,end;" + ";".join(f"Day {day},{24 * day},{24 * day + 24}" for day in days),
    )
    # Every other day, a set-up and 10 in stock.
    solution = solve(many, Options(time_limit=600, workers=2))
    assert (solution.status, solution.score.objective) == (Status.OPTIMAL, pytest.approx(30 * 2 * 25))


def test_a_family_runs_twice_in_a_period_where_nothing_else_works():
    orders = "order,product,quantity,due; O1,A,50,24; O2,B,50,24; O3,C,50,24"
    only_through_a = "from,to,forbidden; B,C,yes; C,B,yes; A,A,; B,A,; C,A,"
    hub = lines(units="unit,last_product; L1,A", orders=orders, changeovers=only_through_a, pins="product,start; A,0")
    assert "".join(product for _, _, product, _ in spans(solved(hub))) in ("ABAC", "ACAB")


@BOTH
def test_lines_take_turns_with_a_crew_that_shrinks(method):
    shared = lines(
        units="unit; L1; L2",
        routes="product,unit,rate; A,L1,10; B,L2,10",
        products="product,backlog_cost; A,1; B,2",
        orders="order,product,quantity,due; O1,A,200,24; O2,B,200,24",
        periods="period,start,end; Mon,0,24",
        resources="resource,capacity,start; Crew,4,; Crew,2,10",
        needs="resource,product,amount; Crew,A,2; Crew,B,2",
    )
    # Two lines for 10 h and one for 14 h make 340 of the 400, and A is the cheaper to owe.
    assert solved(shared, method).score.objective == pytest.approx(60)


@BOTH
def test_a_run_longer_than_a_shift_pauses_over_the_break(method):
    paused = lines(
        routes="product,unit,rate,min_quantity,may_pause; A,L1,10,200,yes",
        orders="order,product,quantity,due; O1,A,200,24",
        downtime="start,end; 10,12",
    )
    assert spans(solved(paused, method)) == [(0, 22, "A", 200)]


@BOTH
def test_an_order_above_the_largest_run_takes_several(method):
    batches = lines(routes="product,unit,time,max_quantity,setup_cost; A,L1,2,40,5; B,L1,2,100,5")
    assert solved(batches, method).score.objective == 20


@BOTH
def test_trucks_leave_the_cheaper_site_in_time_with_loads_that_they_may_carry(method):
    sites = lines(
        units="unit,site; L1,North; L2,South",
        routes="product,unit,rate; A,L1,10; A,L2,10",
        orders="order,product,quantity,due,destination; O1,A,110,48,Shop",
        trucks="truck,count,site,destination,min_load,max_load,trip_cost,transit_periods;"
        "Far,5,North,Shop,30,100,90,1; Near,2,South,Shop,30,100,20,1",
    )
    trips = [(trip.truck, trip.period, trip.loads) for trip in solved(sites, method).schedule.shipments]
    assert trips == [("Near", "Mon", {"A": 80}), ("Near", "Mon", {"A": 30})]


@BOTH
def test_what_cannot_be_made_in_time_is_bought_in(method):
    buying = lines(products="product,outsource_cost; A,2; B,; C,", orders="order,product,quantity,due; O1,A,300,24")
    assert [(part.order, part.quantity) for part in solved(buying, method).schedule.outsourced] == [("O1", 60)]


@BOTH
def test_demand_that_cannot_be_met_is_named_by_product_period_and_amount(method):
    solution = solved(lines({"quantity_unit": "hl"}, orders="order,product,quantity,due; O1,A,300,24"), method)
    assert solution.status == Status.INFEASIBLE
    assert solution.reasons[1:-1] == ("A is 60 hl short at the end of period Mon.",)


def test_a_pin_that_cannot_be_kept_is_named():
    solution = solved(lines(pins="product,unit,start,quantity; A,L1,20,100"))
    assert solution.schedule is None
    assert "A is pinned on L1" in solution.reasons[1]


@BOTH
def test_the_makespan_objective_shares_the_work_between_lines(method):
    two = lines(
        {"objective": "makespan"}, units="unit,stage; L1,All; L2,All", routes="product,unit,rate; A,All,10; B,All,5"
    )
    assert solved(two, method).score.objective == pytest.approx(15)


@BOTH
def test_the_lateness_objective_lets_the_fewest_orders_wait(method):
    orders = "order,product,quantity,due; O1,A,240,24; O2,B,120,24; O3,C,120,24"
    solution = solved(
        lines({"objective": "lateness"}, products="product,backlog_cost; A,9; B,1; C,1", orders=orders), method
    )
    assert (solution.status, solution.score.objective, solution.score.late_orders) == (Status.OPTIMAL, 24, 1)


def test_quantities_have_no_more_decimals_than_they_need():
    thirds = lines(
        routes="product,unit,rate,setup_time; A,L1,700,0.3333333", orders="order,product,quantity,due; O1,A,20000,48"
    )
    quantities = [quantity for *_, quantity in spans(solved(thirds))]
    assert quantities == [round(quantity, 3) for quantity in quantities]
    assert sum(quantities) == pytest.approx(20000)


def test_a_plan_on_screen_that_breaks_rules_is_no_obstacle():
    stale = Schedule((run("A", "L1", 0, 3, 100), run("Z", "L9", 0, 1), run("B", "L1", 30, 40, 100)))
    assert solved(lines(), start_from=stale).score.objective == 0


@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_no_bound_exceeds_any_valid_plan(seed):
    plant = random_plant(seed)
    solutions = [solved(plant, method) for method in ("auto", "milp")]
    reviews = [check(plant, solution.schedule) for solution in solutions if solution.schedule]
    for review in (*reviews, *valid_by_chance(plant, 30)):
        assert review.valid
        assert all(solution.status != Status.INFEASIBLE for solution in solutions)
        assert all(solution.bound <= review.score.objective + 2e-3 for solution in solutions)


@settings(max_examples=10)
@given(st.integers(0, 10_000))
def test_replanning_with_the_first_day_pinned_is_as_good(seed):
    plant = replace(random_plant(seed), pins=())
    first = solved(plant)
    if first.schedule is None:
        return
    under_way = [each for each in first.schedule.runs if each.start < 24]
    pins = tuple(Pin(product=r.product, unit=r.unit, start=r.start, quantity=r.quantity) for r in under_way)
    later = replace(plant, pins=pins, settings=replace(plant.settings, now=24.0))
    if check(later, first.schedule).valid:  # it is not if it counts on a changeover before midnight
        assert solved(later).score.objective <= first.score.objective * 1.001 + 0.01
