import json
from random import Random

import pytest

from core.commands import run_command
from core.planning.presets import (
    BALANCED,
    FEWEST_CHANGEOVERS,
    ON_TIME_FIRST,
    PRESETS,
    as_new_plant,
    preset_of,
    proposed_priorities,
    with_preset,
)
from core.plant import InputError, PlantType, Schedule, build_plant, inspect_tables
from core.plant.schedule_json import schedule_to_json
from core.plant.schema import with_setting
from core.rules import check
from core.sheets import write_tables
from tests.plants import run, tables


def paints(settings=None, **more):
    texts = {
        "units": "unit; Mill",
        "products": "product; White; Black",
        "routes": "product,unit,time; White,Mill,1; Black,Mill,1",
        "orders": "order,product,quantity,due; A,Black,1,2; B,White,1,99",
        "changeovers": "from,to,time; Black,White,3; White,Black,1",
    }
    return tables(settings, **{**texts, **more})


def ranked(*priorities):
    orders = "".join(f"; O{n},White,1,9,{priority}" for n, priority in enumerate(priorities))
    return paints(orders="order,product,quantity,due,priority" + orders)


# Black first is on time. White first saves 2 hours of changeover, and ends A at hour 3.
BLACK_FIRST = Schedule((run("Black", "Mill", 0, 1, order="A"), run("White", "Mill", 4, 5, order="B")))
WHITE_FIRST = Schedule((run("White", "Mill", 0, 1, order="B"), run("Black", "Mill", 2, 3, order="A")))


@pytest.mark.parametrize(
    ("preset", "changeovers", "best"),
    [
        (ON_TIME_FIRST, {}, BLACK_FIRST),
        (ON_TIME_FIRST, {"changeovers": "from,to,time,cost; Black,White,3,90000; White,Black,1,"}, BLACK_FIRST),
        (BALANCED, {}, WHITE_FIRST),
        (FEWEST_CHANGEOVERS, {}, WHITE_FIRST),
    ],
)
def test_a_preset_prefers_the_plan_that_it_names(preset, changeovers, best):
    plant = build_plant(with_preset(paints(**changeovers), preset))
    assert min(BLACK_FIRST, WHITE_FIRST, key=lambda schedule: check(plant, schedule).score.objective) is best


def test_the_planners_own_cost_and_proportions_stay():
    own = paints({"changeover_hour_cost": 80.0}, priorities="priority,late_cost; Key,60; Normal,15; Stock,3")
    rows = with_preset(own, BALANCED)["priorities"]
    assert [(row["late_cost"], row["late_order_cost"]) for row in rows] == [(80, 160), (20, 40), (4, 8)]


@pytest.mark.parametrize("seed", range(60))
def test_a_preset_is_known_again_until_it_is_edited(seed):
    rng = Random(seed)
    costs = "".join(f"; P{n},{rng.choice(['', 0, rng.uniform(0.1, 900)])}" for n in range(rng.randint(0, 4)))
    edited = paints({"changeover_hour_cost": rng.uniform(0, 500)}, priorities="priority,late_cost" + costs)
    for preset in rng.choices(list(PRESETS.values()), k=3):
        edited = with_preset(edited, preset)
        assert preset_of(edited) is preset
        assert inspect_tables(edited).problems == ()
    assert preset_of(with_setting(edited, "tardiness_cost", 1e9)) is None


@pytest.mark.parametrize(
    "names", [("1", "2", "10"), ("A", "B", "C"), ("Rush", "Normal", "Low"), ("Key account", "Trade", "Stock")]
)
def test_proposed_priorities_are_ranked_by_their_names(names):
    proposed = proposed_priorities(ranked(names[2], names[0], names[1]))
    assert [(row["priority"], row["late_cost"]) for row in proposed] == list(zip(names, (3, 1, 0.333), strict=True))


def test_a_proposal_keeps_to_the_preset_in_force():
    dated = {**with_preset(paints(), ON_TIME_FIRST), "orders": ranked("High", "Low")["orders"]}
    assert preset_of({**dated, "priorities": proposed_priorities(dated)}) is ON_TIME_FIRST


def test_only_a_dated_plant_that_says_nothing_else_starts_on_time_first():
    assert preset_of(as_new_plant(paints())) is ON_TIME_FIRST
    for kept in (paints({"objective": "makespan"}), paints({"plant_type": "lines"})):
        assert as_new_plant(kept) is kept
    undated = paints(orders="order,product,quantity; A,White,1")
    assert as_new_plant(undated) is undated


def test_a_plant_type_without_presets_refuses_them():
    with pytest.raises(InputError, match="process"):
        with_preset(paints({"plant_type": "lines"}), BALANCED)


@pytest.mark.parametrize(("preset", "total"), [("on-time-first", "Total 2,100"), ("balanced", "Total 125")])
def test_the_command_line_takes_a_preset(preset, total, tmp_path, capsys):
    write_tables(paints(), plant := tmp_path / "paints.xlsx")
    (plan := tmp_path / "plan.json").write_text(json.dumps(schedule_to_json(WHITE_FIRST, PlantType.STAGES)))
    assert run_command(["check", str(plant), str(plan), "--preset", preset]) == 0
    assert total in capsys.readouterr().out
