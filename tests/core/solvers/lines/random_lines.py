"""Random small `lines` plants with any mix of features, and random plans for them."""

from random import Random

from core.plant import Schedule, build_plant
from core.rules import check
from core.solvers.lines.layout import Layout
from core.solvers.lines.serving import served
from core.solvers.lines.timing import pinned_runs, run_from
from tests.plants import START


def random_tables(seed):
    random = Random(seed)

    def some(chance=0.3, **choices):
        """Each column is left blank, or gets one of its choices."""
        return {column: random.choice(values) for column, values in choices.items() if random.random() < chance}

    def perhaps(chance, *rows):
        return list(rows) if random.random() < chance else []

    days, names = random.randint(2, 3), "ABC"
    sites = random.random() < 0.3
    units = [
        {"unit": unit, **some(period_cost=[20], available_from=[3], last_product=names, final_cleaning=[1])}
        | ({"site": f"Site {unit}"} if sites else {})
        for unit in ("L1", "L2")[: random.randint(1, 2)]
    ]
    products = [
        {"product": name}
        | some(0.7, holding_cost=[0.5, 2], backlog_cost=[3, 10], family=["F", "G"])
        | some(rank=[1, 2], base=["Mix"], outsource_cost=[6], opening_stock=[15], closing_stock=[10])
        | some(0.15, safety_stock=[5], max_stock=[40], hold_periods=[1])
        for name in names
    ]
    routes = [
        {"product": name, "unit": unit["unit"]}
        | random.choice([{"rate": 5}, {"rate": 7}, {"rate": 10, "time": 1}, {"time": 3, "max_quantity": 30}])
        | some(setup_time=[0.5], setup_cost=[10, 30], cost_per_hour=[2], cost_per_quantity=[0.2], may_pause=[True])
        | some(0.15, min_quantity=[20], max_quantity=[25], min_time=[2])
        for name in names
        for unit in units
        if (unit is units[-1 if name == "C" else 0]) or random.random() < 0.5
    ]
    trucks = perhaps(
        0.35,
        *(
            {"truck": f"Van {unit['unit']}", "count": 2, "destination": "Shop", "max_load": 40}
            | some(0.5, min_load=[10], trip_cost=[15], cost_per_quantity=[0.1], transit_periods=[1])
            | ({"site": unit["site"]} if sites else {})
            for unit in units
        ),
    )
    orders = [
        {"order": f"{name}{day}", "product": name, "quantity": random.choice([10, 25, 45]), "due": 24 * day}
        | (some(0.5, destination=["Shop"]) if trucks and day > 1 else {})
        for name in names
        for day in range(1, days + 1)
        if day == days or random.random() < 0.5
    ]
    changeovers = [
        {"from": before, "to": after, **some(0.7, time=[1, 6], cost=[5, 60]), **some(0.1, forbidden=[True])}
        for before, after in (*((a, b) for a in names for b in names), ("*", "*"))
        if random.random() < 0.3
    ]
    crew = perhaps(0.4, {"resource": "Crew", "capacity": 3}, *perhaps(0.5, _thin_crew(random)))
    settings = {"start": START, "plant_type": "lines"} | some(
        0.25, objective=["makespan", "lateness"], min_campaign=[3], cost_per_hour=[1], now=[5]
    )
    tables = {
        "settings": [{"setting": name, "value": value} for name, value in settings.items()],
        "units": units,
        "products": products,
        "routes": routes,
        "orders": orders,
        "changeovers": changeovers,
        "trucks": trucks,
        "periods": [
            {"period": f"Day {day}", "start": 24 * day, "end": 24 * day + random.choice([20, 24, 24])}
            | some(cost_factor=[1.5])
            for day in range(days)
        ],
        "bases": [{"base": "Mix", **some(0.6, ready_after=[4], cost=[15], min_quantity=[30])}],
        "downtime": [
            *perhaps(0.3, {"start": 22, "end": 24, "repeat": "daily", "cleans": True}),
            *perhaps(0.4, {"unit": "L1", "start": 10, "end": 12} | some(0.5, repeat=["daily"], cleans=[True])),
        ],
        "resources": crew,
        "needs": [{"resource": "Crew", "product": name, "amount": random.randint(1, 2)} for name in names if crew],
        "pins": perhaps(0.3, {"product": "A"} | random.choice([{"unit": "L1"}, {"start": 28}, _FULL_PIN])),
    }
    for product in products:
        product["pack"] = random.choice(["can", "keg"])
    changeovers += perhaps(
        0.3, {"attribute": "pack", "from": "*", "to": "*", "time": 2} | some(0.6, cost=[25], mechanical=[True])
    )
    if crew:
        crew += perhaps(0.4, {"resource": "Crew", "capacity": 0, "start": 9, "end": 12, "repeat": "daily"})
        tables["needs"] += perhaps(0.4, {"resource": "Crew", "product": "A", "unit": "L1", "amount": 3})
    for route in routes:
        route |= some(min_rate=[2]) if "rate" in route else {}
    tables["bases"][0] |= some(0.2, max_quantity=[60])
    for row in crew[:1]:
        row |= some(0.4, peak_cost=[12])
    more = some(0.15, warehouse_capacity=[40], closing_rule=["exact"])
    more |= {} if "objective" in settings else some(0.15, objective=["makespan_sum"])
    tables["settings"] += [{"setting": name, "value": value} for name, value in more.items()]
    tables["variations"] = [
        {"what": what, "period": f"Day {random.randrange(days)}"}
        | random.choice([{"value": value}, {"factor": 0.5}, {"factor": 2}])
        | (some(0.5, site=["Site L1"]) if sites else {})
        for what, value in _VARIED.items()
        if random.random() < 0.2
    ]
    breaks = some(0.2, changeovers_pause=[False], min_shift_left=[1, 3])
    tables["settings"] += [{"setting": name, "value": value} for name, value in breaks.items()]
    return tables


_VARIED = {
    "holding_cost": 0.1,
    "max_stock": 20,
    "base_cost": 50,
    "ready_after": 9,
    "base_min_quantity": 10,
    "cost_per_hour": 1,
    "period_cost": 40,
}
_FULL_PIN = {"unit": "L1", "start": 4, "quantity": 20}


def _thin_crew(random):
    start = random.choice([14, 38])
    return {"resource": "Crew", "capacity": random.randint(0, 2), "start": start, "end": start + 4}


def random_plant(seed):
    """Orders are due at midnight, which may lie after a short last period; that is only a warning."""
    return build_plant(random_tables(seed))


def valid_by_chance(plant, tries):
    """Reviews of plans made with no thought, which repeat families and pass through third products."""
    random, layout = Random(0), Layout(plant)
    for _ in range(tries):
        runs = pinned_runs(layout)
        for unit in plant.unit:
            clock, names = plant.opens(unit), [name for name in plant.product if unit in plant.options(name)]
            for _ in range(random.randint(0, 6) if names else 0):
                start, amount = clock + random.choice([0, 0, 1, 6, 12]), random.choice([0, 10, 25, 45])
                runs.append(run_from(layout, unit, random.choice(names), start, amount, random.choice([0, 6])))
                clock = runs[-1].end
        review = check(plant, served(layout.horizon, runs) if runs else Schedule())
        if review.valid:
            yield review
