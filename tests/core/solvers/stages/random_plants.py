"""Random small `stages` plants in which any rule may be switched on."""

from random import Random

from core.plant import build_plant
from core.plant.records import WEEKDAYS
from tests.plants import tables


def random_plant(seed, orders=4, features=0.3):
    return build_plant(random_tables(seed, orders, features))


def random_tables(seed, orders=4, features=0.3):
    random = Random(seed)

    def sometimes(value, share=features):
        return value if random.random() < share else None

    def hours(most):
        return random.randint(1, 4 * most) / 4

    units, products = ["U1", "U2", "U3"], ["A", "B", "C"]
    storage = sometimes(random.choice(["zero_wait", "none"]))
    steps = {product: sorted(random.sample([1, 2, 3], random.randint(1, 2))) for product in products}
    settings = {
        "objective": random.choice(["makespan", "lateness", "cost"]),
        "storage": storage,
        "earliness_cost": sometimes(random.choice([0.5, 3]), 0.5),
        "cost_per_hour": sometimes(2, 0.7),
        "due_dates": sometimes("hard", features / 2),
        "min_campaign": sometimes(2, features / 2),
        "warehouse_capacity": sometimes(3),
        "now": sometimes(1.5, features / 2),
    }
    rows = {
        "units": [
            {
                "unit": unit,
                "final_cleaning": sometimes(1),
                "available_from": sometimes(hours(3)),
                "last_product": sometimes(random.choice(products)),
            }
            for unit in units
        ],
        "products": [
            {"product": product, "family": sometimes("F"), "rank": sometimes(random.randint(1, 3))}
            for product in products
        ],
        "routes": [
            {
                "product": product,
                "step": step,
                "unit": unit,
                "time": hours(3),
                "rate": sometimes(2),
                "setup_cost": sometimes(random.randint(1, 5)),
                "min_wait": sometimes(0.5) if storage != "zero_wait" and step != steps[product][-1] else None,
                "max_wait": sometimes(1),
                "may_pause": sometimes(True),
            }
            for product in products
            for step in steps[product]
            for unit in random.sample(units, random.randint(1, 2))
        ],
        "orders": [
            {
                "order": f"O{n}",
                "product": random.choice(products),
                "quantity": random.randint(1, 3),
                "release": sometimes(hours(4)),
                "due": sometimes(4 + hours(20), 0.8),
            }
            for n in range(orders)
        ],
        "changeovers": [
            {
                "unit": sometimes("U1"),
                "from": before,
                "to": after,
                "time": hours(2),
                "cost": sometimes(4, 0.5),
                "forbidden": sometimes(True, features / 3),
            }
            for before in products
            for after in products
            if sometimes(True, 0.7 if before != after else features / 3)
        ],
        "downtime": [
            {
                "unit": sometimes(random.choice(units), 0.5),
                "start": start,
                "end": start + hours(2),
                "repeat": sometimes("daily"),
                "cleans": sometimes(True, 0.5),
            }
            for start in (hours(5), 8 + hours(5))
            if sometimes(True)
        ],
    }
    if sometimes(True, features / 2):
        rows["shifts"] = [{"unit": "U2", "day": day, "start": 2, "end": 14} for day in WEEKDAYS[:5]]
    if sometimes(True):
        rows["resources"] = [
            {"resource": "Crew", "capacity": 3},
            {"resource": "Crew", "capacity": 1, "start": 3, "end": 6},
        ]
        rows["needs"] = [
            {"resource": "Crew", "product": product, "amount": random.randint(1, 2)} for product in products
        ]
    if sometimes(True):
        order = rows["orders"][0]
        route = random.choice([route for route in rows["routes"] if route["product"] == order["product"]])
        start = sometimes(5 + hours(6), 0.8)
        unit = sometimes(route["unit"], 0.6 if start else 1)
        rows["pins"] = [{"order": order["order"], "step": route["step"], "unit": unit, "start": start}]
    return {**tables(settings), **rows}
