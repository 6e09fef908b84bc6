"""Random `campaigns` plants, each from a seed."""

from dataclasses import replace
from random import Random

from core.plant import Objective
from core.plant.records import During, Need, Resource
from tests.plants import plant


def table(header, rows):
    return "\n".join([header, *(",".join("" if cell is None else str(cell) for cell in row) for row in rows)])


def tiny(seed):
    """Whole hours, two steps, and at most two batches of A and one of B: small enough to try every plan."""
    chance = Random(seed)
    settings = {
        "plant_type": "campaigns",
        "sharing": chance.choice(["dedicated", "shared"]),
        "objective": chance.choice(["makespan", "lateness", "cost"]),
        "cost_per_hour": 2,
    }
    units = ["U1", "U2", "U3", "U4"]
    routes = [
        (product, step, unit, chance.randint(1, 2), chance.randint(0, 3))
        for product in "AB"
        for step in (1, 2)
        for unit in chance.sample(units, chance.choice([1, 2, 2]))
    ]
    orders = [("A1", "A", 10, chance.randint(1, 4)), ("A2", "A", chance.randint(1, 10), chance.randint(3, 6))]
    changeovers = [(*pair, chance.randint(0, 2), chance.randint(0, 4)) for pair in ("AB", "BA")]
    stop = chance.randint(1, 3)
    return plant(
        settings,
        units=table(
            "unit,capacity,available_from",
            [(unit, chance.choice([10, 12, 20]), chance.choice([0, 0, 1])) for unit in units],
        ),
        products="product; A; B",
        routes=table("product,step,unit,time,setup_cost", routes),
        orders=table("order,product,quantity,due", [*orders, ("B1", "B", 8, chance.randint(1, 5))]),
        changeovers=table("from,to,time,cost", changeovers[: chance.choice([0, 2])]),
        downtime=table("unit,start,end", [(chance.choice(units), stop, stop + 1)][: chance.randint(0, 1)]),
    )


def fussy(seed, products=2, steps=2, per_step=3, batches=2):
    """Any of the rules may be on. Times are short against the working day, so a plan nearly always exists."""
    chance = Random(seed)

    def sometimes(value, odds=0.3):
        return value if chance.random() < odds else None

    names = [f"P{number}" for number in range(products)]
    units = [
        (f"S{step}U{number}", f"S{step}", chance.randint(4, 15) * 10, sometimes(0.5), sometimes(1.5, 0.2))
        for step in range(steps)
        for number in range(per_step)
    ]
    routes = []
    for name in names:
        for step in range(steps):
            factor = chance.choice([1, 1.1, 1.7])
            for place in [f"S{step}", *filter(None, [sometimes(chance.choice(units)[0])])]:
                timing = chance.choice([0.5, 1, 2.25]), sometimes(100, 0.2), sometimes(0.25), sometimes("yes", 0.2)
                limits = sometimes(20, 0.15), sometimes(90, 0.15), factor
                routes.append((name, step + 1, place, *timing, *limits, sometimes(5), sometimes(0.1), sometimes(2)))
    orders = [
        (f"{name}-{number}", name, chance.randint(10, 35 * batches), chance.randint(3, 8 * batches))
        for name in names
        for number in range(chance.randint(1, 2))
    ]
    pairs = [(before, after) for before in names for after in names if before != after or chance.random() < 0.2]
    changeovers = [(*pair, chance.choice([0.5, 2]), chance.randint(0, 9), None) for pair in pairs]
    if chance.random() < 0.2:
        changeovers[0] = (*changeovers[0][:4], "yes")
    ranked, crewed = sometimes(True, 0.2), sometimes(True)
    stops = [(None, 9, 10.5, "daily", sometimes("yes", 0.5)), (units[0][0], 2, 4, None, None)]
    pin = (names[0], sometimes("X", 0.7), chance.randint(1, steps))
    pin += (f"S{pin[2] - 1}U1", sometimes(15, 0.6), sometimes(22))
    settings = {
        "plant_type": "campaigns",
        "sharing": chance.choice(["dedicated", "shared"]),
        "objective": chance.choice(["makespan", "lateness", "cost"]),
        "cost_per_hour": chance.choice([0, 3]),
        "earliness_cost": sometimes(0.5) or 0,
        "min_campaign": sometimes(2, 0.15) or 0,
        "now": sometimes(1, 0.2) or 0,
    }
    shifts = [(day, 5, 22) for day in ("Monday", "Tuesday", "Wednesday", "Friday")]
    return plant(
        settings,
        units=table(
            "unit,stage,capacity,final_cleaning,available_from,last_product",
            [(*unit, sometimes(chance.choice(names), 0.2)) for unit in units],
        ),
        products=table("product,rank", [(name, ranked and rank) for rank, name in enumerate(names)]),
        routes=table(
            "product,step,unit,time,rate,setup_time,may_pause,min_quantity,max_quantity,size_factor,"
            "setup_cost,cost_per_quantity,cost_per_hour",
            routes,
        ),
        orders=table("order,product,quantity,due", orders),
        changeovers=table("from,to,time,cost,forbidden", sometimes(changeovers, 0.5) or []),
        downtime=table("unit,start,end,repeat,cleans", filter(None, map(sometimes, stops))),
        shifts=table("day,start,end", sometimes(shifts, 0.2) or []),
        resources=table(
            "resource,capacity,start,end", [("Crew", per_step, 0, None), ("Crew", 1, 3, 6)] if crewed else []
        ),
        needs=table("resource,product,amount", [("Crew", name, 1) for name in names if crewed]),
        pins=table("product,batch,step,unit,start,quantity", filter(None, [sometimes(pin, 0.25)])),
    )


def with_floor_rules(dairy, seed):
    """Cleaning, a crew by shift, and now and then fitters, tools, rules for breaks and a price for leaving out."""
    chance = Random(seed)
    cleanings = ({}, {"clean_every": 12, "cleaning_time": 1}, {"clean_after": 1, "cleaning_time": 0.5})
    crews = [Resource(name="Shift", capacity=2, start=0, end=20, repeat="daily")]
    crews += (Resource(name="Fitter", capacity=1), Resource(name="Tool", capacity=3))
    needs = [Need(resource="Fitter", amount=1, during=During.CHANGEOVER)]
    needs += (Need(resource="Tool", step=2, amount=1, during=During.MOUNTED), Need(resource="Shift", step=1, amount=1))
    settings = {
        "objective": Objective.TOTAL,
        "changeover_hour_cost": 2,
        "changeovers_pause": chance.random() < 0.6,
        "min_shift_left": chance.choice([0, 0, 1]),
        "unplanned_cost": chance.choice([None, None, 30]),
    }
    return replace(
        dairy,
        settings=replace(dairy.settings, **settings),
        units=tuple(replace(unit, **chance.choice(cleanings)) for unit in dairy.units),
        changeovers=tuple(replace(row, mechanical=chance.random() < 0.3) for row in dairy.changeovers),
        resources=(*dairy.resources, *crews),
        needs=(*dairy.needs, *(need for need in needs if chance.random() < 0.6)),
    )
