"""Random small `process` plants in which any rule may be switched on, and such rules added to any tables."""

from random import Random

from core.plant import build_plant
from core.plant.records import WEEKDAYS
from tests.plants import tables

UNITS = {"Mixer": ["M1", "M2"], "Tank": ["T1", "T2", "T3"], "Filter": ["F1"], "Packer": ["P1", "P2"]}


class Dice(Random):
    def __init__(self, seed, features):
        super().__init__(seed)
        self.features = features

    def sometimes(self, value, share=1.0):
        return value if self.random() < share * self.features else None

    def hours(self, most):
        return self.randint(1, round(4 * most)) / 4


def random_process_plant(seed, orders=6, features=0.3):
    return build_plant(random_process_tables(seed, orders, features))


def random_process_tables(seed, orders=6, features=0.3):
    """A premix goes into two bulks, which go into four packs. Any of them may end in a vessel."""
    dice = Dice(seed, features)
    sometimes, hours = dice.sometimes, dice.hours
    packs = {"A1": "A", "A2": "A", "B1": "B", "B2": "B"}
    ways = [["Mixer", "Tank"], ["Mixer", "Tank"], ["Mixer"], ["Tank"], ["Mixer", "Tank", "Filter"]]
    stages = {"Premix": dice.choice(ways[:3]), "A": dice.choice(ways), "B": dice.choice(ways)}
    stages |= {pack: dice.choice([["Packer"], ["Packer"], ["Filter", "Packer"]]) for pack in packs}
    settings = {
        "plant_type": "process",
        "objective": sometimes(dice.choice(["makespan", "lateness", "cost"])),
        "earliness_cost": sometimes(0.5, 0.5),
        "cost_per_hour": sometimes(2),
        "min_campaign": sometimes(1, 0.2),
        "now": sometimes(1.5),
    }
    rows = {
        "units": [
            {
                "unit": unit,
                "stage": stage,
                "capacity": dice.choice([60, 100]) if stage == "Tank" else sometimes(dice.choice([40, 80]), 2),
                "final_cleaning": sometimes(1),
                "available_from": sometimes(hours(3)) if stage != "Tank" else None,
                "last_product": sometimes(dice.choice(list(stages))),
            }
            for stage, units in UNITS.items()
            for unit in units
        ],
        "products": [
            *(
                {
                    "product": product,
                    "rank": sometimes(dice.randint(1, 2), 0.5),
                    "multiple": sometimes(dice.choice([1, 5])),
                    "opening_stock": sometimes(15, 0.5),
                }
                for product in stages
            ),
            {"product": "Sugar", "opening_stock": dice.choice([5, 10_000])},
        ],
        "routes": [row for product, own in stages.items() for row in _routes(dice, product, own)],
        "ingredients": [
            *(
                {"product": pack, "ingredient": bulk, "amount": dice.choice([0.5, 1, 1.02])}
                for pack, bulk in packs.items()
            ),
            *({"product": bulk, "ingredient": "Premix", "amount": 0.25} for bulk in "AB" if sometimes(True)),
            *({"product": "B2", "ingredient": "A", "amount": 0.1} for _ in range(1) if sometimes(True, 0.5)),
            {"product": "A", "step": dice.randint(1, len(stages["A"])), "ingredient": "Sugar", "amount": 0.1},
        ],
        "deliveries": [{"product": "Sugar", "quantity": amount, "arrives": hours(20)} for amount in (8, 500)],
        "pipes": [{"from": "T1", "to": unit} for unit in ("P1", "F1", "M1", "T2") if seed % 4 == 0 and features],
        "orders": [
            {
                "order": f"O{number}",
                "product": dice.choice([*packs, *packs, "A"]),
                "quantity": dice.randint(10, 60) * (sometimes(3, 0.5) or 1),
                "release": sometimes(hours(6)),
                "due": 6 + hours(40) if dice.random() < 0.9 else None,
            }
            for number in range(orders)
        ],
        "downtime": [
            {
                "unit": sometimes(dice.choice(list(UNITS)), 2),
                "start": start,
                "end": start + hours(2),
                "repeat": sometimes("daily"),
                "cleans": sometimes(True, 2),
            }
            for start in (4 + hours(5), 30 + hours(5))
            if sometimes(True)
        ],
    }
    if sometimes(True):
        rows["shifts"] = [{"unit": "Packer", "day": day, "start": 4, "end": 20} for day in WEEKDAYS[:5]]
    if stages["B"][-1] == "Tank" and sometimes(True):
        rows["units"][4]["last_product"] = None
        rows["contents"] = [{"unit": "T3", "product": "B", "quantity": 50, "filled": sometimes(-0.5, 2)}]
    return with_floor_rules({**tables(settings), **rows}, seed, features)


def _routes(dice, product, stages):
    sometimes, hours = dice.sometimes, dice.hours
    for step, stage in enumerate(stages, 1):
        holds, splits = stage == "Tank", sometimes(True, 2)
        fills = step < len(stages) and stages[step] == "Tank"
        for unit in [stage] if dice.random() < 0.5 else dice.sample(UNITS[stage], len(UNITS[stage]) // 2 + 1):
            row = {
                "product": product,
                "step": step,
                "unit": unit,
                "setup_cost": sometimes(dice.randint(1, 9), 2),
                "cost_per_quantity": sometimes(0.1),
                "min_quantity": sometimes(20),
                "min_wait": None if fills else sometimes(hours(2)),
                "max_wait": sometimes(dice.choice([6, 30])),
            }
            if holds:
                fill_time = sometimes(0.5) if step > 1 else None
                yield row | {"holds": True, "time": sometimes(1, 2), "fill_time": fill_time, "max_hold": sometimes(24)}
            else:
                next_after = sometimes(0.5) if step < len(stages) else None
                more = {"splits": splits, "may_pause": sometimes(True), "next_after": next_after}
                yield row | {"time": hours(1.5), "rate": dice.choice([None, 30, 60]), **more}


def with_floor_rules(given, seed, features=0.3):
    """The tables with priorities, changeovers by attribute, cleaning, crews by shift, setters and tools."""
    dice = Dice(seed + 1000, features)
    sometimes, hours = dice.sometimes, dice.hours
    rows = {name: [dict(row) for row in table] for name, table in given.items()}
    units, products = [row["unit"] for row in rows["units"]], [row["product"] for row in rows["products"]]
    settings = {
        "changeover_hour_cost": sometimes(3, 2),
        "changeover_rule": sometimes("sum"),
        "unplanned_cost": sometimes(dice.choice([8, 500])),
        "changeovers_pause": sometimes(False, 0.5),
        "min_shift_left": sometimes(0.5, 0.5),
    }
    rows["settings"] += [{"setting": name, "value": value} for name, value in settings.items()]
    for row in rows["products"]:
        row["shade"], row["pack"] = dice.choice(["light", "dark"]), dice.choice(["jar", "tub", None])
    rows["products"][0] |= {"shade": "light", "pack": "jar"}
    for row in rows["units"]:
        if sometimes(True, 2):
            row |= {"cleaning_time": hours(2), "clean_every": sometimes(12, 2), "clean_after": sometimes(2, 2)}
            if row.get("last_product"):
                row |= {"dirty_since": sometimes(-4, 2), "dirty_runs": sometimes(1, 2)}
    rows["changeovers"] = [
        *rows.get("changeovers", ()),
        {
            "attribute": "shade",
            "from": "*",
            "to": "*",
            "time": hours(1),
            "cost": sometimes(4),
            "cleans": sometimes(True),
        },
        {"attribute": "pack", "from": "*", "to": "*", "time": hours(1), "mechanical": sometimes(True)},
    ]
    if sometimes(True, 2):
        rows["priorities"] = [{"priority": "Key", "late_cost": 5, "late_order_cost": 10}]
        for row in rows["orders"][::2]:
            row["priority"] = "Key"
    shared = {
        "Hands": (
            [{"capacity": 3}, {"capacity": 1, "start": 10, "end": 14, "repeat": "daily"}],
            [{"amount": 1}, {"unit": units[-1], "amount": 2}],
        ),
        "Setter": ([{"capacity": 1}], [{"during": "changeover", "amount": 1}]),
        "Mould": (
            [{"capacity": dice.choice([1, 2])}],
            [{"product": product, "step": 1, "during": "mounted", "amount": 1} for product in products[-3:-1]],
        ),
    }
    for name, (capacities, needs) in shared.items():
        if sometimes(True, 1.5):
            rows["resources"] = [*rows.get("resources", ()), *({"resource": name, **row} for row in capacities)]
            rows["needs"] = [*rows.get("needs", ()), *({"resource": name, **row} for row in needs)]
    return rows
