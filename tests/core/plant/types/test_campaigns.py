import pytest

from core.plant import inspect_tables
from tests.plants import tables

DAIRY = {
    "units": "unit,stage,capacity; V1,Vat,100; V2,Vat,60; Spare,,",
    "products": "product; Curd; Quark",
    "routes": "product,unit,time; Curd,Vat,4; Quark,Vat,2",
    "orders": "order,product,quantity; O1,Curd,60",
}
PINS = "product,batch,unit,start,quantity; Curd,1,V1,0,50;"


@pytest.mark.parametrize(
    ("changes", "places"),
    [
        ({}, []),
        ({"units": "unit,stage,capacity; V1,Vat,100; V2,Vat,"}, [("units", 1, "capacity")]),
        ({"routes": "product,unit,time,min_quantity; Curd,Vat,4,160"}, []),
        ({"routes": "product,unit,time,min_quantity; Curd,Vat,4,161"}, [("routes", 0, "min_quantity")]),
        ({"routes": "product,unit,time,min_time; Curd,Vat,4,5"}, [("routes", 0, "min_time")]),
        ({"pins": PINS + "Curd,1,V2,0,50"}, []),
        ({"pins": PINS + "Curd,1,V2,1,50"}, [("pins", 1, "start")]),
        ({"pins": PINS + "Curd,1,V2,0,40"}, [("pins", 1, "quantity")]),
        ({"pins": PINS + "Curd,1,V1,,"}, [("pins", 1, "unit")]),
        ({"pins": PINS + "Quark,1,V1,9,"}, [("pins", 1, "unit")]),
    ],
)
def test_problems_are_reported_at_their_cell(changes, places):
    problems = inspect_tables(tables({"plant_type": "campaigns"}, **{**DAIRY, **changes})).problems
    assert [(problem.table, problem.row, problem.column) for problem in problems] == places
