"""Projects as each format stored them open whole, and keep their meaning."""

import shutil
from pathlib import Path

import pytest

from core.plant import build_plant
from core.project import Plan, Project
from core.rules import check
from tests.core.project.samples import PLAN, dairy, exactly
from tests.core.project.stored import every_table, overridden, rushed
from tests.core.sheets.export.plans import sauce_tables, sauces


@pytest.fixture
def opened(path):
    def open_copy(name):
        return Project.open(shutil.copy(Path(__file__).with_name(f"{name}.batchwright"), path))

    return open_copy


def test_format_1_opens_with_its_scenario_plan_and_history(opened):
    with opened("format-1") as project:
        _, rush = project.scenarios()
        assert (exactly(project.tables()), project.plan()) == (exactly(dairy()), PLAN)
        assert [(it.name, it.before, it.after) for it in project.differences(rush.id)] == [("O1", 10.0, 99.0)]
        assert (project.recall("mapping"), project.checkpoint(rush.id)) == ({"Qty": "quantity"}, PLAN)
        project.undo()
        assert project.differences(rush.id) == []


def test_format_2_opens_with_a_process_plant_its_scenario_and_all_of_its_plan(opened):
    with opened("format-2") as project:
        _, rush = project.scenarios()
        plan = Plan(sauces().schedule, bound=500.0)
        assert (exactly(project.tables()), project.plan()) == (exactly(sauce_tables()), plan)
        assert check(build_plant(project.tables()), project.plan().schedule).valid
        assert exactly(project.tables(rush.id)) == exactly(rushed(sauce_tables()))
        assert project.plan(rush.id) == Plan(plan.schedule, stale=True)
        project.undo()
        assert (project.differences(rush.id), project.plan(rush.id)) == ([], plan)


@pytest.mark.parametrize("stored_format", [1, 2])
def test_stored_overrides_still_find_their_rows_in_every_table(opened, stored_format):
    base = every_table(stored_format)
    with opened(f"format-{stored_format}-overrides") as project:
        assert exactly(project.tables()) == exactly(base)
        assert exactly(project.tables(project.scenarios()[1].id)) == exactly(overridden(base))
