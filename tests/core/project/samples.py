"""A small project's contents, and ways to edit and compare them."""

from datetime import date, datetime
from math import inf

from core.plant import Outsourced, Schedule, Shipment
from core.project import BASE, Plan
from tests.plants import run

PLAN = Plan(
    Schedule(
        (
            run("Milk", "M1", 0, 1 / 3, 10, order="O1"),
            run("Cream", "M1", 1, 2.5, 20, step=2, batch="7", outputs={"Whey": 4.2}),
        ),
        (Shipment(truck="Own", destination="Athens", period="3", loads={"Milk": 1200.0, "Cream": 0.1}),),
        (Outsourced("O2", 300.0),),
    ),
    bound=2.0,
)


def dairy():
    return {
        "settings": [{"setting": "start", "value": datetime(2027, 1, 4)}],
        "products": [{"product": "Milk", "opening_stock": inf}, {"product": "Cream"}],
        "orders": [
            {"order": "O1", "product": "Milk", "quantity": 10.0, "due": date(2027, 1, 5)},
            {"order": "O2", "product": "Cream", "quantity": 20.0, "due": 48.0},
            {"order": "O3", "product": "Milk", "quantity": "lots"},
        ],
        "resources": [{"resource": "Crew", "capacity": 10.0}],
    }


def edit(project, table, index, scenario=BASE, **cells):
    """Changes cells of one row; None clears one."""
    tables = project.tables(scenario)
    tables[table][index] = {name: cell for name, cell in {**tables[table][index], **cells}.items() if cell is not None}
    project.change("Edit", scenario, tables=tables)


def exactly(tables):
    """A form in which True, 1 and 1.0 differ."""
    return {name: [repr(sorted(row.items())) for row in rows] for name, rows in tables.items() if rows}


def state_of(project):
    return [(each, exactly(project.tables(each.id)), project.plan(each.id)) for each in project.scenarios()]
