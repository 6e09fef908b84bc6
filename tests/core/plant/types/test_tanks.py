import pytest

from core.plant import inspect_tables
from tests.core.solvers.tanks.dairies import ROUTES, UNITS, dairy_tables


def places(**texts):
    problems = inspect_tables(dairy_tables(**texts)).problems
    return [(problem.table, problem.row, problem.column, problem.warning) for problem in problems]


def test_a_sound_plant_has_no_problems():
    assert places() == []


@pytest.mark.parametrize(
    ("texts", "place"),
    [
        ({"routes": ROUTES + "; Mint,4,Packer,50,,"}, ("routes", 6, "step")),
        ({"routes": ROUTES.replace("Vanilla,3,Packer,50,,;", "")}, ("routes", 0, "step")),
        ({"units": UNITS.replace("T2,Tanks,100", "T2,Tanks,")}, ("units", 2, "capacity")),
        ({"routes": ROUTES + "; Mint,3,T1,50,,"}, ("units", 1, "unit")),
        ({"contents": "unit,product,quantity; T1,Mint,120"}, ("contents", 0, "quantity")),
        ({"contents": "unit,product,quantity; Packer,Mint,20"}, ("contents", 0, "unit")),
        ({"pins": "product,batch,step,unit; Mint,1,2,T1; Mint,1,2,T2"}, ("pins", 1, "batch")),
        ({"pins": "product,batch,step,start,quantity; Mint,1,1,0,50; Mint,1,3,4,60"}, ("pins", 1, "quantity")),
    ],
)
def test_an_error_is_reported_at_its_cell(texts, place):
    assert places(**texts) == [(*place, False)]


@pytest.mark.parametrize(
    ("texts", "place"),
    [
        ({"routes": ROUTES.replace("Vanilla,1,Mixer,100,,", "Vanilla,1,Mixer,100,2,")}, ("routes", 0, "min_wait")),
        ({"routes": ROUTES.replace("Vanilla,2,Tanks,,", "Vanilla,2,Tanks,9,")}, ("routes", 1, "rate")),
        ({"units": UNITS.replace("Mixer,,", "Mixer,,500")}, ("units", 0, "capacity")),
    ],
)
def test_a_value_without_effect_is_warned_of(texts, place):
    assert places(**texts) == [(*place, True)]


def test_a_product_that_is_only_packed_from_its_vessel_needs_no_filling():
    routes = ROUTES.replace("Vanilla,1,Mixer,100,,;", "")
    assert places(routes=routes, contents="unit,product,quantity; T1,Vanilla,100") == []
    assert places(routes=routes, contents="unit,product,quantity; T1,Vanilla,60") == [("routes", 0, "step", False)]


def test_a_full_vessel_is_available_from_when_it_was_filled():
    units = "unit,stage,capacity,available_from; Mixer,,,; T1,Tanks,100,5; Packer,,,"
    assert places(units=units, contents="unit,product,quantity,filled; T1,Mint,50,5") == []
    assert places(units=units, contents="unit,product,quantity; T1,Mint,50") == [("contents", 0, "unit", False)]
