"""Checks of the tables that describe changeovers by attribute, cleaning, crews and tools."""

from collections.abc import Iterator

from core.plant.changeovers import attribute_of
from core.plant.columns import PlantType
from core.plant.consistency import Draft
from core.plant.names import did_you_mean
from core.plant.problems import Problem
from core.plant.records import Dirt, During
from core.plant.schema import fold
from core.plant.words import number


def floor_problems(draft: Draft) -> Iterator[Problem]:
    yield from _cleaning(draft)
    if draft.whole("products"):
        yield from _attributes(draft)
    if draft.whole("resources", "routes", "units"):
        yield from _needs(draft)


def _attributes(draft: Draft) -> Iterator[Problem]:
    products = draft.plant.products
    names = {row.attribute for row in draft.plant.changeovers if row.attribute}
    values = {name: {attribute_of(product, name) for product in products} - {None} for name in names}
    told: set[tuple[str, ...]] = set()
    for index, row in draft.rows("changeovers"):
        if row.attribute is None or (row.attribute,) in told:
            continue
        if not values[row.attribute]:
            told.add((row.attribute,))
            hint = did_you_mean(row.attribute, {name for product in products for name in product.own})
            message = f'No product has "{row.attribute}" filled in. Add that column to Products.{hint}'
            yield Problem(message, "changeovers", index, "attribute")
            continue
        for column, value in (("from", row.before), ("to", row.after)):
            if value != "*" and fold(value) not in values[row.attribute] and (row.attribute, value) not in told:
                told.add((row.attribute, value))
                hint = did_you_mean(value, filter(None, values[row.attribute]))
                message = f'No product has the {row.attribute} "{value}", so rows that name it are not used.{hint}'
                yield Problem(message, "changeovers", index, column, warning=True)


def _cleaning(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    cleaning = {row.unit for row in plant.downtime if row.cleans} | {
        row.unit for row in plant.changeovers if row.cleans
    }
    for index, unit in draft.rows("units"):
        is_cleaned = unit.cleaning_time is not None or not cleaning.isdisjoint((None, unit.name, unit.stage))
        if unit.has_cleaning_limits and not is_cleaned and draft.whole("downtime", "changeovers"):
            message = f"Nothing cleans {unit.name}, so it can run only until its first cleaning is due. Give it a time."
            yield Problem(message, "units", index, "cleaning_time", warning=True)
        if unit.dirt != Dirt() and unit.last_product is None:
            yield Problem(
                f"{unit.name} is not clean at the start. Say what it made last.", "units", index, "last_product"
            )


def _needs(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    most = plant.largest_capacity
    for index, need in draft.rows("needs"):
        # A need by product alone is for Solve to explain: the product may not be ordered.
        is_narrowed = need.product is None or need.step or need.unit or need.during != During.RUN
        if need.amount > most[need.resource] and (is_narrowed or plant.type == PlantType.PROCESS):
            message = (
                f"This needs {number(need.amount)} of {need.resource}, but there are never more than "
                f"{number(most[need.resource])}. Lower the amount, or raise the capacity in Resources."
            )
            yield Problem(message, "needs", index, "amount")
        if need.step or need.unit:
            units = set(plant.units_named(need.unit))
            runs = (key for key in plant.route if key[2] in units and need.step in (None, key[1]))
            if not any(need.product in (None, product, plant.family(product)) for product, _, _ in runs):
                message = "No route matches this row, so it is not used."
                yield Problem(message, "needs", index, "step" if need.step else "unit", warning=True)
