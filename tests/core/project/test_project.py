import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, datetime
from math import inf, nan
from pathlib import Path

import pytest

from core.plant import Schedule
from core.project import BASE, Plan, Project, ProjectError, read_project, store
from tests.core.project.samples import PLAN, dairy, edit, exactly, state_of
from tests.plants import run

PIN = {"order": "O1", "start": 0.0}


def test_every_kind_of_cell_comes_back_exactly_and_in_order(path):
    cells = [date(2027, 1, 4), datetime(2027, 1, 4), datetime(2027, 1, 4, 6, 0, 0, 1), "2027-01-04", "00123", 1.0, True]
    cells += [0.1 + 0.2, inf, -inf, nan, "inf", "", " x ", "'; drop table lines; --", "a\0\n\ud800ü", 1.0]
    tables = {"orders": [*({"due": cell} for cell in cells), {}]}
    Project.create(path, tables).close()
    assert exactly(read_project(path)[0]) == exactly(tables)


def test_a_one_that_becomes_yes_is_a_change(project):
    edit(project, "orders", 0, quantity=1.0)
    edit(project, "orders", 0, quantity=True)
    assert read_project(project.path)[0]["orders"][0]["quantity"] is True


def test_a_plan_comes_back_with_its_trips_and_bound(project):
    assert project.plan() is None
    project.change("Solve", plan=PLAN)
    assert read_project(project.path)[1] == PLAN


def test_undo_and_redo_survive_reopening(project, path):
    project.change("Solve", plan=PLAN)
    project.change("Import", tables={})
    project.undo()
    project.close()
    with Project.open(path) as again:
        assert (again.undo_label, again.redo_label) == ("Solve", "Import")
        assert again.undo() == BASE
        assert (again.plan(), again.undo_label, again.undo()) == (None, None, None)
        again.redo()
        again.redo()
        assert (again.tables(), again.redo_label) == ({}, None)


def test_an_edit_ends_redo_but_a_change_of_nothing_is_no_edit(project):
    project.change("Solve", plan=PLAN)
    project.undo()
    project.change("Import", tables=dairy())
    assert (project.undo_label, project.redo_label) == (None, "Solve")
    edit(project, "orders", 0, quantity=11.0)
    assert project.redo_label is None


@pytest.mark.parametrize(("limit", "value", "oldest"), [("MOST_STEPS", 3, 2.0), ("MOST_HISTORY_BYTES", 1, 4.0)])
def test_history_is_bounded(project, monkeypatch, limit, value, oldest):
    monkeypatch.setattr(store, limit, value)
    for quantity in range(6):
        edit(project, "orders", 0, quantity=float(quantity))
    while project.undo_label:
        project.undo()
    assert project.tables()["orders"][0]["quantity"] == oldest


def test_small_edits_of_a_large_plant_take_little_room(path):
    runs = [run("Milk", "M1", n, n + 1, order=f"O{n}") for n in range(1000)]
    with Project.create(path, {"orders": [{"order": f"O{n}", "quantity": 1.0} for n in range(3000)]}) as project:
        project.change("Solve", plan=Plan(Schedule(tuple(runs))))
        scenario, size = project.branch("Rush").id, path.stat().st_size
        for n in range(10):
            edit(project, "orders", 100 * n, quantity=2.0)
            edit(project, "orders", 100 * n, scenario, quantity=3.0)
            runs.append(replace(runs.pop(n), unit="M2"))
            project.change("Move", plan=Plan(Schedule(tuple(runs))))
        assert path.stat().st_size - size < 30 * 1000


def test_a_plan_is_stale_while_the_data_differs(project):
    project.change("Solve", plan=PLAN)
    edit(project, "orders", 0, quantity=11.0)
    assert project.plan() == Plan(PLAN.schedule, None, stale=True)
    project.undo()
    assert project.plan() == PLAN


def test_dragging_a_stale_plan_leaves_it_stale_until_the_data_is_back(project):
    project.change("Solve", plan=PLAN)
    edit(project, "orders", 0, quantity=11.0)
    project.change("Move", plan=replace(project.plan(), schedule=Schedule()))
    assert project.plan().stale
    edit(project, "orders", 0, quantity=10.0)
    assert project.plan() == Plan(Schedule(), PLAN.bound)


def test_pins_make_no_plan_stale_but_a_bound_goes_with_the_pins_it_was_found_under(project):
    project.change("Solve", plan=PLAN)
    project.change("Pin", tables={**dairy(), "pins": [PIN]})
    assert project.plan() == PLAN
    project.change("Solve", plan=replace(PLAN, bound=2.5))
    project.change("Unpin", tables=dairy())
    assert project.plan() == Plan(PLAN.schedule, None, stale=False)


def test_a_checkpoint_lies_outside_undo_until_a_plan_is_stored(project):
    project.keep_checkpoint(PLAN)
    assert (project.checkpoint(), project.plan(), project.undo_label) == (PLAN, None, None)
    edit(project, "orders", 0, quantity=11.0)
    assert project.checkpoint().stale
    project.change("Solve", plan=PLAN)
    assert project.checkpoint() is None


def test_remembered_values_outlast_undo_and_reopening(project, path):
    edit(project, "orders", 0, quantity=11.0)
    project.remember("mapping", {"Qty": ["quantity", 2]})
    project.undo()
    project.close()
    with Project.open(path) as again:
        assert (again.recall("mapping"), again.recall("other")) == ({"Qty": ["quantity", 2]}, None)


def test_any_thread_may_use_a_project(path):
    with ThreadPoolExecutor(4) as pool, pool.submit(Project.create, path, dairy()).result() as project:
        ids = {scenario.id for scenario in pool.map(project.branch, "ABCDEFGH")}
        assert len(ids) == 8
        assert {scenario.id for scenario in project.scenarios()} == {BASE, *ids}


def test_save_as_goes_on_in_the_copy(project, path, tmp_path):
    project.change("Solve", plan=PLAN)
    before = state_of(project)
    project.save_as(tmp_path / "Copy.batchwright")
    project.undo()
    assert read_project(tmp_path / "Copy.batchwright")[1] is None
    with Project.open(path) as old:
        assert state_of(old) == before


def test_a_closed_project_refuses_edits(project):
    project.close()
    with pytest.raises(ProjectError, match="has been closed"):
        project.change("Solve", plan=PLAN)


def test_importing_the_packages_loads_no_heavy_library():
    code = "import sys, core.project, core.sheets.export; sys.exit(bool({'numpy', 'openpyxl'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3]).returncode == 0
