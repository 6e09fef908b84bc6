"""What the stored projects beside this file hold. They are never written again: later versions must read them."""

from datetime import datetime

_ROWS = {
    "settings": ("setting value", ("name", "Dairy"), ("objective", "cost"), ("currency", "EUR")),
    "units": ("unit capacity", ("V1", 10.0), ("V2", 20.0), ("V3", 30.0)),
    "products": ("product rank", ("Milk", 1.0), ("Cream", 2.0), ("Curd", 3.0)),
    "routes": ("product unit time", ("Milk", "V1", 1.0), ("Milk", "V2", 2.0), ("Curd", "V1", 3.0)),
    "orders": ("order product quantity", ("A", "Milk", 1.0), ("B", "Milk", 2.0), ("C", "Curd", 3.0)),
    "changeovers": ("from to time", ("Milk", "Curd", 1.0), ("Curd", "Milk", 2.0), ("*", "*", 3.0)),
    "downtime": ("unit start end", ("V1", 1.0, 2.0), ("V1", 1.0, 3.0), ("V2", datetime(2027, 1, 5), 99.0)),
    "shifts": ("day start end", ("Monday", 6.0, 14.0), ("Monday", 14.0, 22.0), ("Friday", 6.0, 12.0)),
    "resources": ("resource start capacity", ("Crew", 0.0, 1.0), ("Crew", 8.0, 2.0), ("Steam", 0.0, 3.0)),
    "needs": ("resource product amount", ("Crew", "Milk", 1.0), ("Crew", "Curd", 2.0), ("Steam", "Curd", 3.0)),
    "periods": ("period start end", ("1", 0.0, 24.0), ("2", 24.0, 48.0), ("3", 48.0, 72.0)),
    "bases": ("base min_quantity", ("Set", 1.0), ("Stirred", 2.0), ("Greek", 3.0)),
    "trucks": ("truck destination count", ("Own", "North", 1.0), ("Own", "South", 2.0), ("Hired", "North", 3.0)),
    "contents": ("unit product quantity", ("V1", "Milk", 1.0), ("V2", "Milk", 2.0), ("V3", "Curd", 3.0)),
    "flows": ("task product role share", ("T", "A", "in", 1.0), ("T", "B", "out", 0.1), ("U", "A", "in", 1.0)),
    "pins": ("product unit quantity", ("Milk", "V1", 1.0), ("Milk", "V1", 2.0), ("Curd", "V1", 3.0)),
    "actuals": ("product start quantity", ("Milk", 0.0, 1.0), ("Milk", 1.0, 2.0), ("Curd", 0.0, 3.0)),
    "closed": ("order product quantity", ("X", "Milk", 1.0), ("X", "Milk", 2.0), ("Y", "Curd", 3.0)),
}
_ROWS_SINCE_2 = {
    "changeovers": ("attribute from to time", ("size", "*", "*", 1.0), ("nut", "*", "*", 2.0), ("dye", "*", "*", 3.0)),
    "needs": ("resource during amount", ("Crew", "run", 1.0), ("Crew", "changeover", 2.0), ("Crew", "mounted", 3.0)),
    "priorities": ("priority late_cost", ("Key", 1.0), ("Usual", 2.0), ("Stock", 3.0)),
    "ingredients": ("product step ingredient amount", ("P", 1.0, "A", 1.0), ("P", 2.0, "A", 2.0), ("P", 2.0, "B", 3.0)),
    "deliveries": ("product arrives quantity", ("Salt", 0.0, 1.0), ("Salt", 24.0, 2.0), ("Oil", 0.0, 3.0)),
    "pipes": ("from to", ("V1", "V2"), ("V1", "V3"), ("V2", "V3")),
    "variations": ("what period factor", ("rate", "1", 1.0), ("rate", "2", 2.0), ("rate", "3", 3.0)),
}


def every_table(stored_format):
    """The base of format-1-overrides and format-2-overrides: three rows in each table of that format."""
    known = _ROWS if stored_format == 1 else _ROWS | _ROWS_SINCE_2
    return {name: [dict(zip(head.split(), row, strict=True)) for row in rows] for name, (head, *rows) in known.items()}


def overridden(tables):
    """Its scenario: in each table the last cell of the second row is changed, and the third row is removed."""
    return {name: [first, {**second, list(second)[-1]: 99.0}] for name, (first, second, _) in tables.items()}


def rushed(tables):
    """The scenario of format-2: the cleaning is shorter, and an own column is changed."""
    units, orders = [*tables["units"]], [*tables["orders"]]
    units[2], orders[0] = {**units[2], "cleaning_time": 1.0}, {**orders[0], "pallet": "Half"}
    return {**tables, "units": units, "orders": orders}
