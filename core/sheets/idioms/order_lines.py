"""A sales order with several lines. Each line is planned as an order of its own, named `SO-1/10` or `SO-1/Mocha`."""

from collections import Counter
from collections.abc import Sequence

from core.plant import Row, Tables
from core.plant.grouping import grouped
from core.plant.schema import fold, spell
from core.sheets.findings import Findings
from core.sheets.layouts.outline import Record
from core.sheets.mapping import ORDER_LINE
from core.sheets.sheet import text_of

_MARK = "/"


def named_apart(records: list[Record], tables: Tables, findings: Findings) -> list[Record]:
    """A line keeps the name that the plant knows it by, also when the order gains or loses other lines."""
    known = {
        fold(row.get("part_of") or row.get("order")): fold(row.get("product"))
        for name in ("closed", "orders")
        for row in tables.get(name, ())
    }
    divided = {name[:at] for name in known for at, sign in enumerate(name) if sign == _MARK}
    numbers = [fold(row.get("order")) for row, _ in records]
    several = {number for number, count in Counter(numbers).items() if number and (count > 1 or number in divided)}
    lines = [(number, record) for number, record in zip(numbers, records, strict=True) if number in several]
    fresh: list[Record] = []
    for number, group in grouped(lines, lambda line: line[0]).items():
        rows = [row for _, (row, _) in group]
        was_whole = number in known
        for (_, record), name in zip(group, _names(rows, known), strict=True):
            if name != record[0]["order"] and fold(name) not in known and (was_whole or number not in divided):
                fresh.append(record)
            record[0]["order"] = name
    if fresh:
        row, origin = fresh[0]
        message = (
            f'Some orders have several lines. Each line is planned by itself, under a name such as "{row["order"]}".'
        )
        findings.warn(origin.place("order"), message)
    for row, _ in records:
        row.pop(ORDER_LINE, None)
    return records


def _names(rows: Sequence[Row], known: dict[str, str]) -> list[str]:
    """Rows that nothing tells apart keep one name, which the inspection reports: a row may be there twice."""
    options = [_possible_names(row) for row in rows]
    shared = Counter(fold(name) for names in options for name in names)
    twins = Counter(fold(names[-1]) for names in options)
    found: list[str] = []
    for row, names in zip(rows, options, strict=True):
        taken = set(map(fold, found))
        old = (name for name in reversed(names) if known.get(fold(name)) == fold(row.get("product")))
        apart = (name for name in names[len(rows) == 1 :] if shared[fold(name)] == 1 and fold(name) not in known)
        if twins[fold(names[-1])] > 1:
            found.append(names[0])
        else:
            found.append(next((name for name in (*old, *apart) if fold(name) not in taken), names[-1]))
    return found


def _possible_names(row: Row) -> list[str]:
    """The shortest first."""
    names = [spell(row["order"])]
    names.append(f"{names[0]}{_MARK}{spell(row.get(ORDER_LINE) or row.get('product'))}")
    return [*names, f"{names[-1]} {text_of(row['due'])}"] if "due" in row else names


def with_lines_named(records: list[Record], tables: Tables) -> list[Record]:
    """The floor reports an order's number and a product, which together tell the line."""
    orders = tables.get("orders", ())
    names = {fold(row.get("order")) for row in orders}
    lines = grouped(orders, lambda row: (fold(row.get("order")).rpartition(_MARK)[0], fold(row.get("product"))))
    for row, _ in records:
        number = fold(row.get("order"))
        fitting = lines.get((number, fold(row.get("product"))), ())
        if number and len(fitting) == 1 and number not in names:
            row["order"] = fitting[0]["order"]
    return records
