"""Small `network` plants: one to work out by hand, and random ones with every feature."""

from dataclasses import replace
from random import Random

from core.plant import Objective
from core.plant.records import During, Need, Priority, Resource
from tests.plants import plant

TOOL = Resource(name="Tool", capacity=2)
RESIN = {
    "units": "unit; Reactor; Blender",
    "products": "product,opening_stock,max_stock; Oil,unlimited,; Base,,10; Resin,,",
    "flows": "task,product,role,share; React,Oil,in,1; React,Base,out,1; Blend,Base,in,1; Blend,Resin,out,1",
    "routes": "product,unit,time,max_quantity; React,Reactor,2,10; Blend,Blender,3,10",
    "orders": "order,product,quantity; O1,Resin,20",
}
STILL = {
    "units": "unit; Still",
    "products": "product,opening_stock; Crude,100; Light,; Heavy,",
    "flows": """task,product,role,share,max_share
        Distil,Crude,in,1,; Distil,Light,out,0.2,0.7; Distil,Heavy,out,0.3,0.8""",
    "routes": "product,unit,time,max_quantity; Distil,Still,4,10",
    "orders": "order,product,quantity; O1,Light,7",
}


def resin_plant(settings=None, **changes):
    """Two batches of 10 react for 2 h each and are then blended for 3 h each: 2 + 3 + 3 = 8 h at best."""
    return plant({"plant_type": "network", **(settings or {})}, **RESIN | changes)


def still_plant(settings=None, **changes):
    return resin_plant(settings, **STILL | changes)


def random_plant(seed, *, rigid=False):
    """Two or three tasks. A `rigid` plant has whole hours and batches of exactly 2, so its plans can be listed."""
    random = Random(seed)
    units = ["U1", "U2", "U3"][: 2 if rigid else random.randint(2, 3)]
    flows, finals = _random_flows(random, rigid)
    tasks = sorted({flow.split(",")[0] for flow in flows})
    sizes = (2, 2, 4) if rigid else (3, 7.5, 12, 20)
    orders = [f"O{n},{name},{random.choice(sizes)},{random.randint(3, 14)}" for n, name in enumerate(finals)]
    settings = {
        "objective": random.choice(["makespan", "lateness", "cost"]),
        "cost_per_hour": random.choice([0, 2]),
        "earliness_cost": random.choice([0, 0, 0.5]),
        "due_dates": "hard" if random.random() < 0.12 else "soft",
        "min_campaign": 2 if random.random() < 0.12 else 0,
        "now": 1 if random.random() < 0.15 else 0,
    }
    rooms = ["", "0", "2", "4"] if rigid else ["", "0", "6", "15"]
    stocks = ["Raw,unlimited,", f"Mid,,{random.choice(rooms)}", f"Side,,{random.choice(['', 12])}", "P,,", "Q,,"]
    routes = _random_routes(random, tasks, units, rigid)
    texts = {
        "units": [
            "unit,final_cleaning,available_from,last_product",
            *(
                f"{unit},{_maybe(random, 1)},{_maybe(random, 1)},{_maybe(random, random.choice(tasks))}"
                for unit in units
            ),
        ],
        "products": ["product,opening_stock,max_stock", *stocks],
        "flows": ["task,product,role,share,max_share", *flows],
        "routes": ["product,unit,time,rate,min_quantity,max_quantity,setup_cost,cost_per_quantity,may_pause", *routes],
        "orders": ["order,product,quantity,due", *orders],
        **_random_rules(random, tasks, routes, rigid),
    }
    return resin_plant(settings, **{name: ";".join(rows) for name, rows in texts.items()})


def _maybe(random, cell, odds=0.2):
    return cell if random.random() < odds else ""


def _random_flows(random, rigid):
    make, finish = ["A,Raw,in,1,", "A,Mid,out,1,"], ["B,Mid,in,1,", "B,P,out,1,"]
    split = ["A,Raw,in,1,", "A,Mid,out,0.4,0.8", "A,Side,out,0.2,0.6"]
    shapes = [
        (make + finish, ["P"]),
        (make + finish, ["P", "P"]),
        ([*make, *finish, "C,Mid,in,1,", "C,Q,out,1,"], ["P", "Q"]),
        ([*make, *finish, "C,Raw,in,1,", "C,P,out,1,"], ["P"]),
        ([*split, *finish, "C,Side,in,1,", "C,Q,out,0.9,"], ["P", "Q"]),
        ([*make, "B,Mid,in,1,", "B,P,out,0.75,", "B,Side,out,0.25,", "C,Side,in,1,", "C,Mid,out,1,"], ["P"]),
        ([*make, "C,Raw,in,1,", "C,Side,out,1,", "B,Mid,in,0.6,", "B,Side,in,0.4,", "B,P,out,1,"], ["P"]),
    ]
    return random.choice(shapes[:4] if rigid else shapes)


def _random_routes(random, tasks, units, rigid):
    routes = []
    for task in tasks:
        for unit in random.sample(units, random.choice([1, 1, 2])):
            if rigid:
                size = f"{random.randint(1, 2)},,2,2"
            else:
                time, rate = random.choice([1, 2, 1.5, 0.7]), _maybe(random, random.choice([4, 7]), 0.25)
                size = f"{time},{rate},{random.choice(['', 2, 3])},{random.choice([6, 8, 10, 10, ''])}"
            routes.append(f"{task},{unit},{size},{random.randint(0, 3)},{_maybe(random, 1)},{_maybe(random, 'yes')}")
    return routes


def _random_rules(random, tasks, routes, rigid):
    pairs = [(before, after) for before in tasks for after in tasks if before != after and random.random() < 0.6]
    hours = [0, 1, 2] if rigid else [0, 0.25, 1, 2]
    task, unit = random.choice(routes).split(",")[:2]
    stop = random.randint(1, 5)
    rules = {
        "changeovers": [
            "from,to,time,cost,forbidden",
            *(f"{a},{b},{random.choice(hours)},{random.randint(0, 4)},{_maybe(random, 'yes', 0.1)}" for a, b in pairs),
        ],
        "downtime": [
            "unit,start,end,repeat,cleans",
            f"{_maybe(random, 'U1', 0.6)},{stop},{stop + 1},{_maybe(random, 'daily')},{_maybe(random, 'yes', 0.5)}",
        ],
        "resources": ["resource,capacity,start,end", f"Crew,{random.randint(1, 2)},,", f"Crew,0,{stop},{stop + 1}"],
        "pins": [
            "product,unit,start,quantity",
            f"{task},{unit},{_maybe(random, 6, 0.7)},{_maybe(random, 2 if rigid else 4, 0.5)}",
        ],
    }
    odds = {"changeovers": 0.5, "downtime": 0.4, "resources": 0.3, "pins": 0.25}
    chosen = {name: rows for name, rows in rules.items() if random.random() < odds[name]}
    if "resources" in chosen:
        chosen["needs"] = ["resource,product,amount", *(f"Crew,{task},1" for task in random.sample(tasks, 2))]
    if not rigid and random.random() < 0.15:
        chosen["shifts"] = ["day,start,end", *(f"{day},6,14" for day in ("Monday", "Tuesday", "Thursday"))]
    return chosen


def random_plant_with_floor_rules(seed):
    """A random plant with cleaning, priorities, a crew by shift and a tool on top."""
    random, plain = Random(-seed), random_plant(seed)
    cleanings = ({}, {"clean_every": 9, "cleaning_time": 1}, {"clean_after": 2, "cleaning_time": 0.5})
    cleanings += ({"clean_after_quantity": 12, "cleaning_time": 0.5},)
    needs = [Need(resource="Shift", during=during, amount=1, unit=random.choice([None, "U1"])) for during in During]
    settings = {
        "objective": random.choice([Objective.MAKESPAN, Objective.TOTAL]),
        "changeover_hour_cost": 2,
        "changeovers_pause": random.random() < 0.5,
        "min_shift_left": random.choice([0, 0.5]),
    }
    return replace(
        plain,
        settings=replace(plain.settings, **settings),
        units=tuple(replace(unit, **random.choice(cleanings)) for unit in plain.units),
        changeovers=tuple(replace(row, mechanical=random.random() < 0.3) for row in plain.changeovers),
        orders=tuple(replace(order, priority=random.choice([None, "High"])) for order in plain.orders),
        priorities=(Priority(name="High", late_cost=4, late_order_cost=10),),
        resources=(*plain.resources, Resource(name="Shift", capacity=2, start=0, end=20, repeat="daily"), TOOL),
        needs=(*plain.needs, *needs[:2], *(replace(needs[2], resource="Tool"),) * (random.random() < 0.5)),
    )
