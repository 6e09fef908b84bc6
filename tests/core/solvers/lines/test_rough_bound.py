from core.rules.lines.horizon import Horizon
from core.solvers.lines.rough_bound import rough_bound
from tests.plants import plant


def test_each_period_with_demand_costs_a_set_up_or_its_storage():
    brewery = plant(
        {"plant_type": "lines"},
        units="unit; L1",
        products="product,holding_cost,opening_stock; A,1,20",
        routes="product,unit,rate,setup_cost,cost_per_quantity; A,L1,10,50,2",
        orders="order,product,quantity,due; O1,A,120,24; O2,A,10,48",
        periods="period,start,end; Mon,0,24; Tue,24,48",
    )
    # 110 are made at 2 each. Monday's 100 take a set-up; Tuesday's 10 are cheaper to store.
    assert rough_bound(Horizon(brewery)) == 220 + 50 + 10
