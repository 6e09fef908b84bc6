import pytest

from core.solvers.bounds import quick_bound
from tests.core.solvers.tanks.dairies import ROUTES, UNITS, dairy
from tests.core.solvers.test_bounds import model_bound, problem_of

BOTH = "order,product,quantity,due; O1,Vanilla,100,3; O2,Mint,50,3"
CHANGES = "unit,from,to,time,cost; Packer,Vanilla,Mint,4,7; Packer,Mint,Vanilla,6,5"


def bound(settings=None, **texts):
    return pytest.approx(quick_bound(problem_of(dairy(settings, **texts))), abs=1e-3)


def test_the_first_batch_may_be_tiny_so_only_its_ageing_leads_in():
    assert bound() == 2 + 2


def test_the_packer_has_its_shortest_changeovers_and_its_final_cleaning():
    units = UNITS.replace("capacity", "capacity,final_cleaning").replace("Packer,,", "Packer,,,1.5")
    assert bound(orders=BOTH, changeovers=CHANGES, units=units) == 2 + 3 + 4 + 1.5


def test_a_product_that_nobody_ordered_may_bridge_a_changeover():
    routes = ROUTES + "; Plain,1,Mixer,100,,; Plain,2,Tanks,,,; Plain,3,Packer,50,,"
    assert bound(orders=BOTH, changeovers=CHANGES, routes=routes, products="product; Vanilla; Mint; Plain") == 2 + 3


def test_a_stop_delays_and_a_cleaning_saves_a_changeover():
    assert bound(orders=BOTH, changeovers=CHANGES, downtime="unit,start,end; Packer,4,5") == 2 + 3 + 4 + 1
    assert bound(orders=BOTH, changeovers=CHANGES, downtime="unit,start,end,cleans; Packer,4,5,yes") == 2 + 3 + 1


def test_a_slow_process_line_is_followed_by_the_last_ageing():
    assert bound(routes=ROUTES.replace("Mixer,100", "Mixer,10")) == 10 + 2


def test_vessels_are_held_for_filling_ageing_and_packing():
    assert bound(orders="order,product,quantity; O1,Vanilla,1000") == 10 * (1 + 2 + 2) / 2


def test_lateness_packs_the_shortest_order_first():
    assert bound({"objective": "lateness"}, orders=BOTH) == (2 + 1 - 3) + (2 + 3 - 3)


def test_cost_has_the_cheapest_changeovers_and_the_plant_hours():
    shop = dairy({"objective": "cost", "cost_per_hour": 10}, orders=BOTH, changeovers=CHANGES)
    assert quick_bound(problem_of(shop)) == pytest.approx(10 * (2 + 3 + 4))
    assert model_bound(shop) == pytest.approx(7 + 10 * (2 + 3 + 4))
