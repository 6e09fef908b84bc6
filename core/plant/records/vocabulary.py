"""What the columns of several tables share: the headers that planners give them, and the names that they refer to."""

from core.plant.columns import Names

UNIT_HEADERS = "machine, line, equipment, work centre, work center, resource, vessel, tank, reactor, workstation, asset"
PRODUCT_HEADERS = (
    "sku, item, article, material, item no, item code, product code, product name, part, stock code, grade"
)
QUANTITY_HEADERS = (
    "qty, amount, volume, demand, order quantity, order qty, open quantity, ordered quantity, quantity ordered, weight"
)
UNIT_OR_STAGE = (Names.UNIT, Names.STAGE)
PRODUCT_OR_TASK = (Names.PRODUCT, Names.TASK)
