import pytest

from core.plant import inspect_tables
from tests.plants import tables

SOUND = {
    "units": "unit; L1",
    "products": "product; A",
    "routes": "product,unit,rate; A,L1,10",
    "orders": "order,product,quantity,due; O1,A,30,48",
    "periods": "period,start,end; Mon,0,24; Tue,24,48",
}


def found(settings=None, **changed):
    problems = inspect_tables(tables({"plant_type": "lines", **(settings or {})}, **SOUND | changed)).problems
    return [(problem.table, problem.row, problem.column, problem.warning) for problem in problems]


def test_a_sound_plant_has_no_problems():
    assert found() == []


@pytest.mark.parametrize(
    ("table", "text", "row", "column", "warning"),
    [
        ("periods", "period,start,end; Tue,20,48; Mon,0,24", 0, "start", False),
        ("units", "unit,site; L1,North; L2,", 1, "site", False),
        ("products", "product,opening_stock,holding_cost; A,unlimited,1", 0, "opening_stock", False),
        ("products", "product,safety_stock,max_stock; A,20,10", 0, "max_stock", False),
        ("products", "product,hold_periods; A,2", 0, "hold_periods", True),
        ("trucks", "truck,count,destination,max_load; Van,2,Shop,9; Van,3,Port,9", 1, "count", False),
        ("orders", "order,product,quantity,due; O1,A,30,48; O2,A,30,60", 1, "due", True),
        ("pins", "product,start; A,48", 0, "start", False),
    ],
)
def test_a_problem_is_placed_at_its_cell(table, text, row, column, warning):
    assert found(**{table: text}) == [(table, row, column, warning)]


def test_a_product_without_a_route_needs_another_source():
    orders = "order,product,quantity; O1,B,30"
    assert found(orders=orders, products="product,opening_stock; A,; B,20") == [("products", 1, "product", False)]
    assert found(orders=orders, products="product,backlog_cost; A,; B,1") == [("products", 1, "product", True)]
    assert found(orders=orders, products="product,opening_stock; A,; B,30") == []
    assert found(orders=orders, products="product,outsource_cost; A,; B,5") == []


def test_the_makespan_objective_warns_that_backlog_is_free():
    assert found({"objective": "makespan"}, products="product,backlog_cost; A,1") == [("settings", None, None, True)]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ("holding_cost,A,Tue,,", "value"),
        ("holding_cost,A,Sun,2,", "period"),
        ("holding_cost,L1,,2,", "name"),
        ("backlog_cost,A,,2,", "name"),
        ("base_cost,,Tue,2,", "what"),
        ("warehouse_capacity,,Tue,,2", "factor"),
    ],
)
def test_a_variation_that_could_change_nothing_is_refused(cells, column):
    assert found(variations=f"what,name,period,value,factor; {cells}") == [("variations", 0, column, False)]


def test_the_least_rate_lies_below_the_rate():
    assert found(routes="product,unit,rate,min_rate; A,L1,10,12") == [("routes", 0, "rate", False)]


def test_a_crew_has_one_peak_cost():
    crew = "resource,capacity,start,peak_cost; Crew,4,,10; Crew,3,24,; Crew,2,30,20"
    assert found(resources=crew) == [("resources", 2, "peak_cost", False)]
