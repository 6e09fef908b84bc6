"""Small tanks plants: one to work out by hand, and random ones with every rule."""

from random import Random

from core.plant import build_plant
from tests.plants import plant, run, tables

UNITS = "unit,stage,capacity; Mixer,,; T1,Tanks,100; T2,Tanks,100; Packer,,"
ROUTES = "product,step,unit,rate,min_wait,max_wait" + "".join(
    f"; {name},1,Mixer,100,,; {name},2,Tanks,,2,10; {name},3,Packer,50,," for name in ("Vanilla", "Mint")
)


def dairy_tables(settings=None, **texts):
    """A tank of 100 takes 1 h to fill, 2 h to age and 2 h to pack, and keeps for 10 h."""
    usual = {"units": UNITS, "products": "product; Vanilla; Mint", "routes": ROUTES}
    orders = "order,product,quantity; O1,Vanilla,100"
    return tables({"plant_type": "tanks", **(settings or {})}, **{**usual, "orders": orders, **texts})


def dairy(settings=None, **texts):
    return build_plant(dairy_tables(settings, **texts))


def batch(name, fill, pack, product="Vanilla", tank="T1", quantity=100):
    """The runs of a batch in `dairy`, from the starts of filling (None for contents) and of packing."""
    end = pack + quantity / 50
    runs = [(2, tank, fill or 0, end), (3, "Packer", pack, end)]
    if fill is not None:
        runs.insert(0, (1, "Mixer", fill, fill + quantity / 100))
    return [run(product, unit, start, end, quantity, step=step, batch=name) for step, unit, start, end in runs]


def random_dairy(seed):
    return plant(**random_texts(seed))


def random_texts(seed):
    dice = Random(seed)

    def perhaps(share, *values):
        return dice.choice(values) if dice.random() < share else ""

    def table(header, rows):
        return "; ".join([header, *(",".join(map(str, row)) for row in rows)])

    products = ["A", "B", "C"][: dice.randint(1, 3)]
    lines, packers = (["L1", "L2"][: dice.randint(1, 2)], ["P1", "P2"][: dice.randint(1, 2)])
    vessels = {name: dice.choice([60, 100, 100]) for name in ["V1", "V2", "V3"][: dice.randint(2, 3)]}
    units = [(name, "Vessels", size, perhaps(0.1, 3), "", "") for name, size in vessels.items()]
    for name in lines + packers:
        stage = "Lines" if name in lines else "Packers"
        units.append((name, stage, "", perhaps(0.3, 1), perhaps(0.2, 1, 2.5), perhaps(0.3, *products)))
    routes = []
    for name in products:
        pauses, cost = perhaps(0.3, "yes"), perhaps(0.5, 2, 5)
        routes.append((name, 1, "Lines", perhaps(0.3, 0.5), dice.choice([80, 100]), "", cost, "", "", "", "", pauses))
        routes.append((name, 2, "Vessels", "", "", "", "", "", "", dice.choice([0, 1, 3]), perhaps(0.6, 6, 20), "yes"))
        for packer in dice.sample(packers, dice.randint(1, len(packers))):
            limits = (perhaps(0.3, 0.25), cost, perhaps(0.3, 1, 4), perhaps(0.2, 30))
            routes.append((name, 3, packer, "", dice.choice([30, 50, 70]), *limits, "", "", pauses))
    changes = [
        (stage, a, b, dice.choice([0, 0.5, 2]), dice.choice([0, 3, 10]), perhaps(0.08, "yes"))
        for stage in ("Lines", "Packers", "Vessels")
        for a in products
        for b in products
        if a != b and dice.random() < 0.6
    ]
    orders = [
        (f"O{n}", dice.choice(products), dice.choice([40, 60, 100, 150]), perhaps(0.8, 8, 15, 30))
        for n in range(dice.randint(1, 3))
    ]
    texts = {
        "settings": {
            "plant_type": "tanks",
            "objective": dice.choice(["makespan", "lateness", "cost"]),
            "campaign": dice.choice(["free", "single", "unbroken"]),
            "earliness_cost": dice.choice([0, 0, 0.5]),
            "cost_per_hour": dice.choice([0, 1]),
            "min_campaign": perhaps(0.1, 1.5) or 0,
            "due_dates": perhaps(0.1, "hard") or "soft",
        },
        "units": table("unit,stage,capacity,final_cleaning,available_from,last_product", units),
        "products": table("product,rank", [(name, perhaps(0.15, 1, 2)) for name in products]),
        "routes": table(
            "product,step,unit,time,rate,setup_time,setup_cost,cost_per_hour,min_quantity,min_wait,max_wait,may_pause",
            routes,
        ),
        "orders": table("order,product,quantity,due", orders),
        "changeovers": table("unit,from,to,time,cost,forbidden", changes),
    }
    if dice.random() < 0.5:
        stop = (dice.choice(["", "Lines", "Packers", "V2"]), 9, 12, perhaps(0.6, "daily"), perhaps(0.5, "yes"))
        texts["downtime"] = table("unit,start,end,repeat,cleans", [stop])
    if dice.random() < 0.2:
        days = ("Monday", "Tuesday", "Wednesday", "Thursday")
        texts["shifts"] = table("unit,day,start,end", [("Packers", day, 2, 18) for day in days])
    if dice.random() < 0.3:
        texts["resources"] = "resource,capacity,start,end; Crew,3,,; Crew,1,5,7"
        texts["needs"] = table("resource,product,amount", [("Crew", name, dice.randint(1, 2)) for name in products])
    if dice.random() < 0.3:
        texts["contents"] = table("unit,product,quantity,filled", [("V1", products[0], 50, perhaps(0.4, 1))])
    return texts


def random_dairy_with_floor_rules(seed):
    """The same, with cleaning, priorities and a setter on top."""
    dice, texts = Random(-seed), random_texts(seed)

    def with_columns(table, header, *choices):
        first, *rows = texts[table].split("; ")
        texts[table] = "; ".join([f"{first},{header}", *(f"{row},{dice.choice(choices)}" for row in rows)])

    with_columns("units", "clean_every,clean_after,cleaning_time", ",,", ",,", "14,,1", ",2,1", ",,2")
    with_columns("orders", "priority", "High", "")
    texts["priorities"] = "priority,late_cost,late_order_cost; High,4,10"
    texts["settings"] |= {"objective": dice.choice(["makespan", "total"]), "changeover_hour_cost": 2}
    if "needs" not in texts:
        texts["resources"] = "resource,capacity,start,end,repeat; Setter,1,0,20,daily"
        texts["needs"] = f"resource,during,amount,unit; Setter,{dice.choice(['changeover', 'mounted'])},1,Packers"
    return plant(**texts)
