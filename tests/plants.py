"""Small plants and schedules, written as text."""

import csv
from datetime import datetime
from math import inf

from core.plant import TABLES, Kind, Run, Schedule, build_plant
from core.rules import check

START = datetime(2027, 1, 4)


def tables(settings=None, **texts):
    """Tables from CSV text with `;` or line breaks between rows: tables(units="unit,stage; M1,Mixers")."""
    rows = [{"setting": name, "value": value} for name, value in {"start": START, **(settings or {})}.items()]
    return {"settings": rows, **{name: _rows(TABLES[name], text) for name, text in texts.items()}}


def plant(settings=None, **texts):
    return build_plant(tables(settings, **texts))


def run(product, unit, start, end, quantity=1, **more):
    return Run(product=product, unit=unit, start=start, end=end, quantity=quantity, **more)


def broken(plant, *runs, **more):
    """The (rule, amount) of each violation."""
    return [(found.rule, round(found.amount, 3)) for found in check(plant, Schedule(runs, **more)).violations]


def _rows(table, text):
    lines = [line.strip() for line in text.replace(";", "\n").splitlines() if line.strip()]
    rows = csv.DictReader(lines)
    return [{name: _cell(table.column_at({}, name), cell) for name, cell in row.items() if cell} for row in rows]


def _cell(column, text):
    if column.kind in (Kind.NAME, Kind.TEXT, Kind.CHOICE):
        return text
    for read in (float, datetime.fromisoformat):
        try:
            return read(text)
        except ValueError:
            continue
    return {"yes": True, "no": False, "unlimited": inf}.get(text, text)
