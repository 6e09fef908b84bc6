import pytest

from core.plant import inspect_tables
from tests.core.solvers.network.networks import RESIN, STILL
from tests.plants import tables

STOCKS = "product,opening_stock,max_stock; Oil,unlimited,; "
SHARES = "task,product,role,share,max_share; "


def problems(texts):
    found = inspect_tables(tables({"plant_type": "network"}, **texts)).problems
    return [
        (problem.table, problem.row, problem.column, "warning" if problem.warning else "error") for problem in found
    ]


@pytest.mark.parametrize("texts", [RESIN, STILL])
def test_a_sound_plant_has_no_problems(texts):
    assert problems(texts) == []


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"products": STOCKS + "Base,,; Resin,,15"}, ("orders", 0, "quantity", "error")),
        ({"products": STOCKS + "Base,,; Resin,unlimited,"}, ("orders", 0, "product", "error")),
        ({"products": STOCKS + "Base,12,10; Resin,,"}, ("products", 1, "opening_stock", "warning")),
        ({"products": STOCKS + "Base,unlimited,10; Resin,,"}, ("products", 1, "max_stock", "warning")),
        ({"products": "product,rank; Oil,; Base,; Resin,2"}, ("products", 2, "rank", "warning")),
        ({"routes": RESIN["routes"] + "; Resin,Blender,1,"}, ("routes", 2, "product", "error")),
        ({"flows": RESIN["flows"] + "; Dump,Base,in,1"}, ("flows", 4, "task", "warning")),
        ({"flows": RESIN["flows"] + "; Blend,Oil,in,0"}, ("flows", 4, "share", "warning")),
        ({"flows": RESIN["flows"].replace("Resin,out", "Oil,out")}, ("orders", 0, "product", "error")),
        ({"changeovers": "from,to,time; Resin,Blend,1"}, ("changeovers", 0, "from", "warning")),
        ({"pins": "product,start,quantity; React,0,11"}, ("pins", 0, "quantity", "error")),
    ],
)
def test_each_problem_names_its_cell(change, problem):
    assert problems(RESIN | change) == [problem]


def test_flexible_outputs_must_be_able_to_make_a_whole():
    flows = SHARES + "Distil,Crude,in,1,; Distil,Light,out,0.2,0.4; Distil,Heavy,out,0.3,0.5"
    assert problems(STILL | {"flows": flows}) == [("flows", 1, "max_share", "error")]


def test_an_input_cannot_be_flexible():
    flows = SHARES + "Distil,Crude,in,0.5,1; Distil,Light,out,1,"
    assert problems(STILL | {"flows": flows}) == [("flows", 0, "max_share", "error")]
