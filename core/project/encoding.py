"""Cells, runs and the rest as lines of JSON that come back exactly."""

import json
from collections.abc import Callable
from datetime import date, datetime
from typing import Any, NamedTuple

from core.plant import Outsourced, Run, Shipment, Supply


def _tagged(cell: object) -> dict[str, str]:
    if not isinstance(cell, date):
        raise TypeError(f"A project cannot hold {cell!r}.")
    return {"$datetime" if isinstance(cell, datetime) else "$date": cell.isoformat()}


def _untagged(fields: dict[str, Any]) -> object:
    if isinstance(fields.get("$datetime"), str):
        return datetime.fromisoformat(fields["$datetime"])
    return date.fromisoformat(fields["$date"]) if isinstance(fields.get("$date"), str) else fields


to_line = json.JSONEncoder(separators=(",", ":"), sort_keys=True, default=_tagged).encode
"""Equal lines mean equal cells of equal kinds, which `==` does not: to Python, True is 1.0."""
from_line = json.JSONDecoder(object_hook=_untagged).decode


class Codec(NamedTuple):
    encode: Callable[[Any], str]
    decode: Callable[[str], Any]


def _run_line(run: Run) -> str:
    span = float(run.start), float(run.end)
    cells = (run.product, run.unit, *span, float(run.quantity), int(run.step), run.order, run.batch, dict(run.outputs))
    return to_line((*cells, run.changeover, run.cleaning) if run.changeover or run.cleaning else cells)


def _run(line: str) -> Run:
    cells = from_line(line)
    fields = ("product", "unit", "start", "end", "quantity", "step", "order", "batch", "outputs")
    changeover, cleaning = cells[len(fields) :] or (None, False)
    plain = dict(zip(fields, cells[: len(fields)], strict=True))
    return Run(**plain, changeover=changeover and tuple(changeover), cleaning=cleaning)


def _supply(line: str) -> Supply:
    batch, quantity, to_batch, order = from_line(line)
    return Supply(batch=batch, quantity=quantity, to_batch=to_batch, order=order)


def _shipment(line: str) -> Shipment:
    truck, destination, period, loads = from_line(line)
    return Shipment(truck=truck, destination=destination, period=period, loads=dict(loads))


RECORDS = Codec(lambda record: to_line(dict(record)), from_line)
RUNS = Codec(_run_line, _run)
SHIPMENTS = Codec(lambda trip: to_line((trip.truck, trip.destination, trip.period, [*trip.loads.items()])), _shipment)
OUTSOURCED = Codec(lambda part: to_line((part.order, part.quantity)), lambda line: Outsourced(*from_line(line)))
SUPPLIES = Codec(lambda part: to_line((part.batch, float(part.quantity), part.to_batch, part.order)), _supply)
NAMES = Codec(to_line, from_line)
