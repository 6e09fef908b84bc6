"""What to do next, for someone who is filling in a plant for the first time."""

from core.plant import PlantType, Table, Tables
from core.plant.schema import plant_type_of, tables_for

STAGES, TANKS, LINES, NETWORK, CAMPAIGNS, PROCESS = PlantType
_FIRST_ROWS: dict[str, dict[PlantType | None, str]] = {
    "units": {
        None: "Give each machine or line a row, such as Mixer 1. Machines that do the same job may share a stage.",
        PROCESS: "Give each kettle, tank and line a row, with the capacity of those that hold a batch. "
        "Units that do the same job may share a stage.",
        TANKS: "Give each process line, vessel and packer a row. Only vessels have a capacity.",
        CAMPAIGNS: "Give each vessel a row, with its capacity. Vessels that do the same job may share a stage.",
    },
    "products": {
        None: "Give each product a row. Its name is enough.",
        PROCESS: "Give each pack, each bulk and each material that can run out a row. "
        "Add a column for whatever your changeovers go by, such as allergen.",
        NETWORK: "Give each raw material, intermediate and product a row. Raw materials need an opening stock.",
    },
    "routes": {
        None: "Give each step of each product a row, with a time or a rate, such as: Bread, 1, Mixer 1, 0:30. "
        "A second row for one step is another unit that can do it. You can also paste a grid of products by units.",
        PROCESS: "Give each step of each bulk and each pack a row, with a time or a rate, such as: Ketchup, 1, Kettle, "
        "2:00. For a step in a tank, set Holds to yes. What is bought has no route.",
        TANKS: "Give each product three steps: 1 fills (a line and its rate), 2 holds (a vessel, with the ageing as "
        "min wait), and 3 packs (a packer and its rate).",
        LINES: "Give each product a row for each line that can make it, with the rate per hour.",
        NETWORK: "Fill in Flows first, which names the tasks. Then give each task a row for each unit that can do it, "
        "with its time and its largest batch.",
        CAMPAIGNS: "Give each step of each product a row, with the stage or unit that can do it and the time.",
    },
    "orders": {None: "Give each order a row, or paste your order list from Excel with its headers."},
    "changeovers": {
        None: "Give each change of product a row, or paste a from-to matrix. A blank unit means every unit, "
        "and from * to * means every change but those within a family. With an attribute, from and to are its values."
    },
    "ingredients": {
        None: "Give each ingredient of each product a row, with how much goes into one unit: Jar 500 g, Ketchup, 0.5."
    },
    "deliveries": {None: "Give each delivery on order a row. What is in stock now is the product's opening stock."},
    "pipes": {None: "Leave it empty if any unit can feed any other. A unit that has rows feeds only those units."},
    "priorities": {None: "Give each priority that the orders name a row, with what an hour of lateness costs."},
    "flows": {
        None: "Give each task a row for each material that goes in or comes out. Each side's shares add up to 1."
    },
    "periods": {None: "Give each day or week of the plan a row, with its start and end."},
    "needs": {None: "Name the crews under Resources first. Then say here how many people or tools a run takes."},
}
_ANY_TABLE = "Type in the empty line, or paste rows from Excel. If your plant has none, leave it empty."


def first_steps(tables: Tables, table: Table, has_plan: bool) -> str:
    """Nothing once the table has rows and the plant a plan."""
    plant_type = plant_type_of(tables)
    lacking = [each.title for each in tables_for(plant_type) if each.required and not tables.get(each.name)]
    by_type = _FIRST_ROWS.get(table.name, {})
    advice = by_type.get(plant_type) or by_type.get(None, _ANY_TABLE)
    if not tables.get(table.name):
        return advice
    if lacking:
        return f"{advice} Then go on to {lacking[0]}, on the left."
    return "" if has_plan else "When the tables are complete, press Solve."
