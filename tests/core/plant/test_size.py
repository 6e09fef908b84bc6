import pytest

from core.plant import InputError, inspect_tables
from core.solvers import Options, solve
from tests.plants import plant, tables

PLANTS = {
    "stages": {"units": "unit; Oven", "routes": "product,unit,rate; Rye,Oven,100"},
    "lines": {
        "units": "unit; Oven",
        "routes": "product,unit,rate; Rye,Oven,100",
        "periods": "period,start,end; 1,0,24",
    },
    "campaigns": {"units": "unit,capacity; Oven,100", "routes": "product,unit,time; Rye,Oven,1"},
    "tanks": {
        "units": "unit,capacity; Mixer,; Vat,100; Packer,",
        "routes": "product,step,unit,rate; Rye,1,Mixer,900; Rye,2,Vat,; Rye,3,Packer,900",
    },
    "network": {
        "units": "unit; Mixer; Oven",
        "routes": "product,unit,time,max_quantity; Knead,Mixer,1,100; Bake,Oven,1,",
        "flows": "task,product,role,share; Knead,Dough,out,1; Bake,Dough,in,1; Bake,Rye,out,1",
    },
    "process": {
        "units": "unit,capacity; Mixer,100; Oven,",
        "routes": "product,unit,time; Dough,Mixer,1; Rye,Oven,1",
        "ingredients": "product,ingredient,amount; Rye,Dough,1",
    },
}


def errors(plant_type, quantity, **changes):
    orders = f"order,product,quantity; Small,Rye,1; Large,Rye,{quantity}"
    texts = {"products": "product; Rye; Dough", "orders": orders, **PLANTS[plant_type], **changes}
    found = inspect_tables(tables({"plant_type": plant_type}, **texts)).problems
    return [problem for problem in found if not problem.warning]


@pytest.mark.parametrize("plant_type", PLANTS)
def test_a_vast_order_is_refused_at_its_cell(plant_type):
    assert errors(plant_type, 1e6) == []
    (problem,) = errors(plant_type, 1e11)
    assert (problem.table, problem.row, problem.column) == ("orders", 1, "quantity")
    assert ("ten years" if plant_type in ("stages", "lines") else "1,000,000,000 batches") in problem.message


def test_only_working_hours_count():
    # 10,000 hours fit in ten years, but not in 520 Mondays of eight.
    (problem,) = errors("stages", 1e6, shifts="day,start,end; Monday,6,14")
    assert "at least 10,000 hours on Oven" in problem.message


def test_one_run_is_not_shared_between_units():
    assert errors("stages", 1e7, units="unit,stage; A,Oven; B,Oven")


@pytest.mark.parametrize(("plant_type", "column"), [("process", "opening_stock"), ("lines", "outsource_cost")])
def test_what_need_not_be_made_does_not_count(plant_type, column):
    assert errors(plant_type, 1e11, products=f"product,{column}; Rye,1e11; Dough,") == []


def test_a_plan_that_waits_past_the_horizon_is_never_given_out():
    cellar = plant(
        units="unit; Still; Filler",
        products="product; Whisky",
        routes="product,step,unit,time,min_wait; Whisky,1,Still,1,50000; Whisky,2,Filler,1,",
        orders="order,product,quantity,release; A,Whisky,1,50000",
    )
    heard = []
    with pytest.raises(InputError, match="past the ten years"):
        solve(cellar, Options(time_limit=2), heard.append)
    assert [solution.schedule for solution in heard] == [None] * len(heard)
