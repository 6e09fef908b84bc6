from math import inf

from core.solvers.demand import wants_of
from tests.plants import plant

PLANT = plant(
    units="unit; Mixer",
    products="product; A; B",
    routes="product,unit,time; A,Mixer,1; B,Mixer,1",
    orders="order,product,quantity,due; Undated,A,1,; Late,A,20,9; Soon,A,300,0; Other,B,5,",
)


def test_orders_are_served_earliest_due_first_and_undated_last():
    served = [(order.name, due, total) for order, due, total in wants_of(PLANT)["A"]]
    assert served == [("Soon", 0, 300), ("Late", 9, 320), ("Undated", inf, 321)]


def test_undated_orders_can_be_left_out():
    assert wants_of(PLANT, dated_only=True) == {"A": wants_of(PLANT)["A"][:2]}
