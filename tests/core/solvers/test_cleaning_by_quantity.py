"""One rule, from its column to every plant type's solver and to the next day."""

from dataclasses import replace

import pytest

from core.planning.rolling.units import unit_after
from core.plant import Schedule
from core.rules import check
from core.solvers import Options, solve
from tests.plants import plant, run

FULL = "product,step,unit,time,min_quantity,max_quantity; A,1,Kettle,1,100,100"
ORDERS = "order,product,quantity; O1,A,100; O2,A,100; O3,A,100"
UNITS = "unit,capacity,cleaning_time,clean_after_quantity,last_product,dirty_quantity; Kettle,{},2,{},A,{}"


def kettle(plant_type, limit, dirt=0):
    """Three runs of 100 take 1 h each, and a cleaning 2 h."""
    units, routes = UNITS.format("" if plant_type in ("stages", "tanks") else 100, limit, dirt), FULL
    if plant_type == "tanks":
        units, routes = f"{units}; T1,100; T2,100; Packer", f"{FULL}; A,2,T1; A,2,T2; A,3,Packer,0.01"
    return plant(
        {"plant_type": plant_type, "objective": "makespan"},
        units=units,
        products="product; A",
        routes=routes,
        orders=ORDERS,
    )


@pytest.mark.parametrize("plant_type", ["stages", "process", "tanks", "campaigns"])
@pytest.mark.parametrize(
    ("limit", "dirt", "cleanings"), [(300, 0, 0), (250, 0, 1), (300, 50, 1), (150, 100, 3), (80, 0, 2)]
)
def test_a_unit_is_cleaned_no_more_often_than_its_quantity_asks(plant_type, limit, dirt, cleanings):
    solution = solve(kettle(plant_type, limit, dirt), Options(iterations=1, workers=1))
    assert sum(run.cleaning for run in solution.schedule.runs) == cleanings
    assert solution.score.makespan == pytest.approx(3 + 2 * cleanings, abs=0.02)


def three_runs():
    return [run("A", "Kettle", hour, hour + 1, 100, order=f"O{hour + 1}") for hour in range(3)]


def test_the_checker_names_the_run_that_is_too_much():
    (violation,) = check(kettle("stages", 250), Schedule(tuple(three_runs()))).violations
    assert (violation.rule, violation.runs[0].order, violation.amount) == ("Cleaning", "O3", 50)
    assert "makes it 300 on Kettle since its cleaning; 250 are allowed" in violation.message


def test_the_next_day_knows_how_much_was_run_since_the_last_cleaning():
    shop, (first, second, third) = kettle("stages", 250, 30), three_runs()
    assert unit_after(shop, shop.units[0], [first, second], [], []).dirty_quantity == 230
    assert unit_after(shop, shop.units[0], [first], [second], []).dirty_quantity == 130
    assert unit_after(shop, shop.units[0], [first, replace(third, cleaning=True)], [], []).dirty_quantity == 100
