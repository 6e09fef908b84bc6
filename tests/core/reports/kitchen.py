"""A small make-and-pack plant with a plan: two cooks of ketchup share a tank, which fills jars and then pails."""

from core.plant import Schedule, Supply
from tests.plants import run, tables

COOK_1 = run("Ketchup", "Kettle", 0, 2, 600, batch="B1")
COOK_2 = run("Ketchup", "Kettle", 2, 4, 400, batch="B1")
HOLD = run("Ketchup", "Tank", 0, 30, 1000, batch="B1", step=2)
JARS = run("Jar", "Filler", 6, 8, 1000, batch="B2")
PAILS = run("Pail", "Filler", 28, 30, 80, batch="B3", changeover=(25, 28), cleaning=True)
SUPPLIES = (
    Supply(batch="B1", to_batch="B2", quantity=500),
    Supply(batch="B1", to_batch="B3", quantity=400),
    Supply(batch="B2", order="SO-1", quantity=1000),
    Supply(batch="B3", order="SO-10", quantity=80),
)
SCHEDULE = Schedule((COOK_1, COOK_2, HOLD, JARS, PAILS), supplies=SUPPLIES)


def kitchen(settings=None, **more):
    """SO-10 is 6 hours late."""
    texts = {
        "units": "unit,capacity,cleaning_time; Kettle,600,; Tank,2000,; Filler,,3",
        "products": "product,opening_stock,pack; Ketchup,,; Jar,,glass; Pail,,plastic; Paste,350,; Lid,1000,",
        "routes": "product,step,unit,time,splits,holds; Ketchup,1,Kettle,2,yes,; Ketchup,2,Tank,1,,yes;"
        "Jar,1,Filler,2,,; Pail,1,Filler,2,,",
        "ingredients": "product,ingredient,amount; Ketchup,Paste,0.3; Jar,Ketchup,0.5; Pail,Ketchup,5;"
        "Jar,Lid,1; Pail,Lid,1",
        "deliveries": "product,quantity,arrives; Lid,500,26",
        "orders": "order,product,quantity,due,customer,PO number; SO-1,Jar,1000,24,Corner Shop,4711;"
        "SO-10,Pail,80,24,Canteen,",
        "changeovers": "attribute,from,to,time; pack,*,*,1",
        "resources": "resource,capacity; Cooks,1; Nozzles,1",
        "needs": "resource,unit,during,amount; Cooks,Kettle,run,1; Nozzles,Filler,mounted,1",
    }
    usual = {"plant_type": "process", "changeover_hour_cost": 10.0, "currency": "EUR"}
    return tables({**usual, **(settings or {})}, **{**texts, **more})
