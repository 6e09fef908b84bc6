"""Projects as each format stored them open whole, and keep their meaning."""

import shutil
from pathlib import Path

import pytest

from core.project import Project
from tests.core.project.samples import PLAN, dairy, exactly
from tests.core.project.stored import every_table, overridden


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


def test_the_overrides_of_format_1_still_find_their_rows_in_every_table(opened):
    with opened("format-1-overrides") as project:
        assert exactly(project.tables()) == exactly(every_table())
        assert exactly(project.tables(project.scenarios()[1].id)) == exactly(overridden(every_table()))
