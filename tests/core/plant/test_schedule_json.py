import json

import pytest

from core.plant import InputError, Outsourced, PlantType, Schedule, Shipment
from core.plant.schedule_json import schedule_from_json, schedule_to_json
from tests.plants import run


def test_a_schedule_comes_back_equal():
    schedule = Schedule(
        (run("Juice", "Line", 0, 1.5, 200, batch="7", outputs={"Pulp": 4.2}),),
        (Shipment(truck="Own", destination="Athens", period="3", loads={"Juice": 200}),),
        (Outsourced("O7", 30),),
    )
    assert schedule_from_json(json.loads(json.dumps(schedule_to_json(schedule, PlantType.LINES)))) == schedule


def test_a_networks_runs_name_their_task():
    (entry,) = schedule_to_json(Schedule((run("Heat", "Pot", 0, 1),)), PlantType.NETWORK)["runs"]
    assert (entry["task"], "product" in entry) == ("Heat", False)


def test_every_unreadable_entry_is_named():
    good = {"product": "A", "unit": "M", "start": 0, "end": 1, "quantity": 1}
    with pytest.raises(InputError) as refusal:
        schedule_from_json({"runs": [{**good, "end": float("nan")}, good, {**good, "unit": None}]}, "plan.json")
    assert str(refusal.value).splitlines() == [
        'plan.json, runs entry 1: "end" must be a number.',
        'plan.json, runs entry 3: "unit" must be a name.',
    ]
