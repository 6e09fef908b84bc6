"""What the papers' plants have beyond the usual, each on a plant whose optimum can be worked out by hand.

Unless a test says otherwise, one line makes 10 an hour on Monday and Tuesday, and a day in stock costs 1.
"""

import pytest

from core.rules import check
from core.solvers import Status
from tests.core.solvers.lines.test_methods import lines, solved, spans

pytestmark = pytest.mark.parametrize("method", ["auto", "milp"])
TWO_LINES = {"units": "unit; L1; L2", "routes": "product,unit,rate; A,L1,10; B,L2,10"}
ON_TUESDAY = "order,product,quantity,due; O1,A,100,48"
TWO_SITES = {
    "units": "unit,site; L1,North; L2,South",
    "routes": "product,unit,rate; A,L1,10; A,L2,10",
    "orders": "order,product,quantity,due,destination; O1,A,100,48,Shop",
    "trucks": "truck,count,site,destination,max_load; N,1,North,Shop,500; S,1,South,Shop,500",
}
MIX = "product,base,holding_cost; A,Mix,1; B,Mix,1; C,,"


def optimum(plant, method):
    solution = solved(plant, method)
    assert check(plant, solution.schedule).valid
    assert solution.status == Status.OPTIMAL
    return pytest.approx(solution.score.objective, abs=0.01)


def test_a_line_is_slowed_so_that_a_small_lot_lasts_its_least_time(method):
    slowed = lines(
        routes="product,unit,rate,min_rate,min_time,cost_per_hour; A,L1,10,4,5,2",
        orders="order,product,quantity,due; O1,A,15,48",
    )
    # Five hours at 4 an hour make 20, of which 5 are left over. At the full rate 35 would be.
    assert optimum(slowed, method) == 5 * 2 + 5


def test_a_line_is_slowed_no_more_than_its_campaign_needs(method):
    slowed = lines({"min_campaign": 12}, routes="product,unit,rate,min_rate; A,L1,10,2", orders=ON_TUESDAY)
    assert spans(solved(slowed, method)) == [(24, 36, "A", 100)]


def test_holding_and_backlog_costs_differ_by_period(method):
    varied = lines(
        products="product,holding_cost,backlog_cost; A,1,2",
        routes="product,unit,rate; A,L1,10",
        orders="order,product,quantity,due; O1,A,100,28",
        periods="period,start,end; Mon,0,24; Tue,24,28; Wed,48,72",
        variations="what,period,value; holding_cost,Mon,5; backlog_cost,Tue,3",
    )
    # Tuesday makes 40. The other 60 are cheaper to owe at 3 than to store at 5.
    assert optimum(varied, method) == 60 * 3


def test_a_base_gives_no_more_than_its_largest_quantity(method):
    limited = lines(products=MIX, **TWO_LINES, orders=ON_TUESDAY + "; O2,B,50,48", bases="base,max_quantity; Mix,110")
    assert optimum(limited, method) == 150 - 110


def test_all_stock_together_fits_the_warehouse(method):
    full = lines(
        {"warehouse_capacity": 70},
        **TWO_LINES,
        products="product,holding_cost,outsource_cost; A,1,9; B,1,4",
        orders="order,product,quantity,due; O1,A,290,48; O2,B,290,48",
    )
    # Each line lacks 50 on Tuesday. 50 of A and 20 of B are stored, and 30 of B bought in.
    assert optimum(full, method) == 70 + 30 * 4


@pytest.mark.parametrize(("quantity", "people"), [(120, 3), (130, 5)])
def test_lines_take_turns_where_that_keeps_the_crew_small(method, quantity, people):
    manned = lines(
        **TWO_LINES,
        orders=f"order,product,quantity,due; O1,A,{quantity},24; O2,B,{quantity},24",
        periods="period,start,end; Mon,0,24",
        resources="resource,capacity,peak_cost; Crew,9,100",
        needs="resource,unit,amount; Crew,L1,2; Crew,L2,3",
    )
    assert solved(manned, method).score.objective == people * 100


def test_overtime_has_a_factor_each_for_hours_bases_and_lines(method):
    overtime = lines(
        units="unit,period_cost; L1,100",
        products="product,base,holding_cost; A,Mix,50",
        routes="product,unit,rate,cost_per_hour; A,L1,10,1",
        orders=ON_TUESDAY,
        bases="base,cost; Mix,1000",
        variations="what,period,factor; cost_per_hour,Tue,2; base_cost,Tue,1.1; period_cost,Tue,1.5",
    )
    assert optimum(overtime, method) == 10 * 2 + 1100 + 150


@pytest.mark.parametrize(("base_cost", "cost"), [(150, 100 + 150), (350, 300 + 10)])
def test_holding_and_base_costs_differ_by_site(method, base_cost, cost):
    sites = lines(
        **TWO_SITES,
        products="product,base,holding_cost; A,Mix,3",
        bases="base,cost; Mix,10",
        downtime="start,end; 24,48",
        variations=f"what,site,value; holding_cost,South,1; base_cost,South,{base_cost}",
    )
    assert optimum(sites, method) == cost


def test_a_base_is_ready_later_on_one_day(method):
    late = lines(
        products=MIX,
        orders=ON_TUESDAY,
        bases="base,ready_after; Mix,2",
        variations="what,name,period,value; ready_after,Mix,Tue,17",
    )
    # Tuesday's last 7 hours make 70.
    assert optimum(late, method) == 30


@pytest.mark.parametrize(("rule", "cost"), [("at_least", 30), ("exact", 10 + 30 * 5)])
def test_the_closing_stock_is_met_exactly(method, rule, cost):
    closing = lines(
        {"closing_rule": rule},
        products="product,holding_cost,closing_stock; A,1,10",
        routes="product,unit,rate,min_quantity,cost_per_quantity; A,L1,10,50,; A,L2,10,,5",
        units="unit; L1; L2",
        orders="order,product,quantity,due; O1,A,20,48",
    )
    # The cheap line's least run leaves 30 at the end. To leave 10, the dear line has to make the 30 that are wanted.
    assert optimum(closing, method) == cost


@pytest.mark.parametrize(("objective", "hours"), [("makespan", 8), ("makespan_sum", 12)])
def test_the_sum_of_the_lines_makespans_leaves_the_slow_line_idle(method, objective, hours):
    two = lines(
        {"objective": objective},
        units="unit; L1; L2",
        routes="product,unit,rate; A,L1,10; A,L2,5",
        orders="order,product,quantity,due; O1,A,120,24",
    )
    # Side by side they take 8 hours each, which is 16 together.
    assert optimum(two, method) == hours
