"""Small checked plans to export."""

from datetime import datetime

from openpyxl import load_workbook

from core.plant import Outsourced, Schedule, Shipment, Supply, build_plant
from core.rules import check
from core.sheets.export import write_plan
from tests.plants import plant, run, tables


def paint_shop(*runs):
    """White takes 80 minutes, cleaning an hour, and Red 2 hours. Red is due at 4 h and is 20 minutes late."""
    shop = plant(
        {"name": "Paint & Co", "objective": "lateness", "quantity_unit": "kg"},
        units="unit; Mixer; Spare",
        products="product; White; Red",
        routes="product,unit,rate; White,Mixer,75; Red,Mixer,50; Red,Spare,25",
        orders="order,product,quantity,due; A,White,100,8; 007,Red,100,4",
        changeovers="from,to,time; White,Red,1",
        downtime="unit,start,end,reason; Spare,1,3,Service",
        resources="resource,capacity; Crew,2",
        needs="resource,product,amount; Crew,Red,1",
    )
    usual = (run("White", "Mixer", 0, 4 / 3, 100, order="A"), run("Red", "Mixer", 7 / 3, 13 / 3, 100, order="007"))
    return check(shop, Schedule(runs or usual))


def dairy():
    lines = plant(
        {"plant_type": "lines"},
        units="unit; Filler",
        products="product,holding_cost,outsource_cost; Plain,1,9; Berry,1,",
        routes="product,unit,rate,cost_per_hour; Plain,Filler,30,5; Berry,Filler,30,5",
        orders="order,product,quantity,due,destination; A,Plain,100,24,Athens; B,Berry,40,24,Athens",
        periods="period,start,end; 1,0,24; 2,24,48",
        trucks="truck,destination,max_load,trip_cost,count; Own,Athens,500,10,1",
    )
    runs = (run("Plain", "Filler", 0, 7 / 3, 70), run("Berry", "Filler", 3, 13 / 3, 40))
    trip = Shipment(truck="Own", destination="Athens", period="1", loads={"Plain": 70, "Berry": 40})
    return check(lines, Schedule(runs, (trip,), (Outsourced("A", 30),)))


def still():
    network = plant(
        {"plant_type": "network"},
        units="unit; Still",
        products="product,opening_stock; Crude,unlimited; Light,; Heavy,",
        routes="product,unit,time,max_quantity; Distil,Still,2,10",
        flows="task,product,role,share,max_share; Distil,Crude,in,1,;"
        "Distil,Light,out,0.2,0.7; Distil,Heavy,out,0.3,0.8",
        orders="order,product,quantity; A,Light,3",
    )
    return check(network, Schedule((run("Distil", "Still", 0, 2, 10, outputs={"Light": 10 / 3, "Heavy": 20 / 3}),)))


def ice_cream():
    tanks = plant(
        {"plant_type": "tanks"},
        units="unit,capacity; Mixer,; Vessel,100; Packer,",
        products="product; Vanilla",
        routes="product,step,unit,rate,min_wait; Vanilla,1,Mixer,100,; Vanilla,2,Vessel,,2; Vanilla,3,Packer,50,",
        orders="order,product,quantity; A,Vanilla,100",
    )
    spans = enumerate((("Mixer", 0, 1), ("Vessel", 0, 5), ("Packer", 3, 5)), 1)
    return check(tanks, Schedule(tuple(run("Vanilla", *span, 100, step=step, batch="01") for step, span in spans)))


def sauce_tables():
    """With the plan of `sauces`, these are what tests/core/project/format-2.batchwright holds."""
    return tables(
        {"plant_type": "process", "unplanned_cost": 500, "quantity_unit": "kg"},
        units="unit,capacity,cleaning_time,last_product; Kettle,,,; Tank,300,,; Filler,,2,Jar",
        products="product,allergen; Bulk,nut; Bottle,nut; Jar,nut; Mustard,mustard",
        routes="product,step,unit,rate,holds; Bulk,1,Kettle,300,; Bulk,2,Tank,,yes;"
        "Bottle,1,Filler,100,; Jar,1,Filler,100,; Mustard,1,Filler,100,",
        ingredients="product,ingredient,amount; Bottle,Bulk,1; Jar,Bulk,1",
        orders="order,product,quantity,customer,pallet; 007,Bottle,120,Corner shop,Euro; B,Bottle,80,Canteen,;"
        "C,Jar,100,Canteen,; D,Mustard,50,,",
        changeovers="unit,from,to,time; Filler,*,*,0.5",
        resources="resource,capacity; Setter,1",
        needs="resource,during,amount; Setter,changeover,1",
    )


def sauces():
    """One bulk fills two packs. A setter changes the filler over, and then cleans it; the mustard is left out."""
    runs = (
        run("Bulk", "Kettle", 0, 1, 300, batch="01"),
        run("Bulk", "Tank", 0, 7, 300, batch="01", step=2),
        run("Bottle", "Filler", 1, 3, 200, batch="02", changeover=(1 / 7, 1 / 7 + 0.5)),
        run("Jar", "Filler", 6, 7, 100, batch="03", changeover=(4, 6), cleaning=True),
    )
    supplies = (
        Supply(batch="01", to_batch="02", quantity=200),
        Supply(batch="01", to_batch="03", quantity=100),
        Supply(batch="02", order="007", quantity=120),
        Supply(batch="02", order="B", quantity=80),
        Supply(batch="03", order="C", quantity=100),
    )
    return check(build_plant(sauce_tables()), Schedule(runs, supplies=supplies, unplanned=("D",)))


def exported(review, folder, **options):
    write_plan(review, folder / "plan.xlsx", **options)
    return load_workbook(folder / "plan.xlsx")


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def monday(hour, minute=0):
    return datetime(2027, 1, 4, hour, minute)
