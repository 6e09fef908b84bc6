"""A schedule as the JSON of the schedule file, and back."""

from collections.abc import Callable, Mapping
from math import isfinite
from typing import Any, TypeVar

from core.plant.cells import MAX_HOURS
from core.plant.columns import PlantType
from core.plant.problems import InputError, Problem
from core.plant.schedule import Outsourced, Run, Schedule, Shipment, Supply
from core.plant.schema import spell

T = TypeVar("T")


def schedule_to_json(schedule: Schedule, plant_type: PlantType) -> dict[str, Any]:
    document: dict[str, Any] = {"runs": [_run_to_json(run, plant_type) for run in schedule.runs]}
    if plant_type == PlantType.LINES:
        document["shipments"] = [
            {"truck": trip.truck, "destination": trip.destination, "period": trip.period, "loads": dict(trip.loads)}
            for trip in schedule.shipments
        ]
        document["outsourced"] = [{"order": part.order, "quantity": part.quantity} for part in schedule.outsourced]
    if plant_type == PlantType.PROCESS:
        document["supplies"] = [_supply_to_json(supply) for supply in schedule.supplies]
    if schedule.unplanned:
        document["unplanned"] = list(schedule.unplanned)
    return document


def schedule_from_json(document: object, source: str = "Schedule") -> Schedule:
    """Raises InputError, naming every entry that cannot be read."""
    if not isinstance(document, dict) or "runs" not in document:
        raise InputError.because('This is not a schedule: it has no list of "runs".', source)
    problems: list[Problem] = []

    def entries(key: str, read: Callable[[Mapping[str, Any]], T]) -> tuple[T, ...]:
        listed, found = document.get(key) or [], []
        if not isinstance(listed, list) or not all(isinstance(entry, dict) for entry in listed):
            raise InputError.because(f'"{key}" must be a list of objects.', source)
        for position, entry in enumerate(listed, 1):
            try:
                found.append(read(entry))
            except ValueError as error:
                problems.append(Problem(str(error), place=f"{source}, {key} entry {position}"))
        return tuple(found)

    unplanned = document.get("unplanned") or []
    if not isinstance(unplanned, list) or not all(isinstance(name, str | int | float) for name in unplanned):
        raise InputError.because('"unplanned" must be a list of orders.', source)
    schedule = Schedule(
        entries("runs", _run),
        entries("shipments", _shipment),
        entries("outsourced", _outsourced),
        entries("supplies", _supply),
        tuple(map(spell, unplanned)),
    )
    if problems:
        raise InputError(problems)
    return schedule


def _run_to_json(run: Run, plant_type: PlantType) -> dict[str, Any]:
    entry = {
        "order": run.order,
        "task" if plant_type == PlantType.NETWORK else "product": run.product,
        "batch": run.batch,
        "step": run.step,
        "unit": run.unit,
        "start": run.start,
        "end": run.end,
        "quantity": run.quantity,
        "outputs": dict(run.outputs) or None,
        "changeover": run.changeover and list(run.changeover),
        "cleaning": run.cleaning or None,
    }
    return {key: value for key, value in entry.items() if value is not None}


def _supply_to_json(supply: Supply) -> dict[str, Any]:
    entry = {"batch": supply.batch, "to_batch": supply.to_batch, "order": supply.order, "quantity": supply.quantity}
    return {key: value for key, value in entry.items() if value is not None}


def _run(entry: Mapping[str, Any]) -> Run:
    step = 1.0 if entry.get("step") is None else _number(entry, "step")
    if not step.is_integer():
        raise ValueError('"step" must be a whole number.')
    if not isinstance(entry.get("cleaning"), bool | None):
        raise ValueError('"cleaning" must be true or false.')
    return Run(
        product=_name(entry, "task" if entry.get("task") else "product"),
        unit=_name(entry, "unit"),
        start=_hours(entry, "start"),
        end=_hours(entry, "end"),
        quantity=_number(entry, "quantity"),
        step=int(step),
        order=_name_if_any(entry, "order"),
        batch=_name_if_any(entry, "batch"),
        outputs=_amounts(entry, "outputs") if entry.get("outputs") else {},
        changeover=None if entry.get("changeover") is None else _span(entry, "changeover"),
        cleaning=bool(entry.get("cleaning")),
    )


def _supply(entry: Mapping[str, Any]) -> Supply:
    to_batch, order = _name_if_any(entry, "to_batch"), _name_if_any(entry, "order")
    return Supply(batch=_name(entry, "batch"), quantity=_number(entry, "quantity"), to_batch=to_batch, order=order)


def _shipment(entry: Mapping[str, Any]) -> Shipment:
    truck, destination, period = (_name(entry, key) for key in ("truck", "destination", "period"))
    return Shipment(truck=truck, destination=destination, period=period, loads=_amounts(entry, "loads"))


def _outsourced(entry: Mapping[str, Any]) -> Outsourced:
    return Outsourced(_name(entry, "order"), _number(entry, "quantity"))


def _name(entry: Mapping[str, Any], key: str) -> str:
    if not isinstance(entry.get(key), str | int | float):
        raise ValueError(f'"{key}" must be a name.')
    return spell(entry[key])


def _name_if_any(entry: Mapping[str, Any], key: str) -> str | None:
    return None if entry.get(key) is None else _name(entry, key)


def _span(entry: Mapping[str, Any], key: str) -> tuple[float, float]:
    if not isinstance(entry[key], list) or len(entry[key]) != 2:
        raise ValueError(f'"{key}" must be a list of its start and its end.')
    start, end = (_hours({key: moment}, key) for moment in entry[key])
    return start, end


def _number(entry: Mapping[str, Any], key: str) -> float:
    value = entry.get(key)
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300 or not isfinite(value):
        raise ValueError(f'"{key}" must be a number.')
    return float(value)


def _hours(entry: Mapping[str, Any], key: str) -> float:
    if abs(hours := _number(entry, key)) > MAX_HOURS:
        raise ValueError(f'"{key}" lies more than ten years from the start.')
    return hours


def _amounts(entry: Mapping[str, Any], key: str) -> dict[str, float]:
    if not isinstance(entry.get(key), dict):
        raise ValueError(f'"{key}" must give a quantity for each product.')
    return {name: _number(entry[key], name) for name in entry[key]}
