from dataclasses import replace

from core.plant import Schedule
from core.project import BASE, Plan
from tests.gui.driving import bakery_schedule


def test_each_scenario_shows_its_own_plan_and_undo_goes_to_where_it_shows(window, desk):
    document = window.document
    document.perform(lambda project: project.branch("Later"))
    later = document.project.scenarios()[1].id
    document.switch_to(later)
    runs = tuple(replace(run, start=run.start + 2, end=run.end + 2) for run in bakery_schedule().runs)
    document.change("Move", plan=Plan(Schedule(runs)))
    assert window.figures.texts["Makespan"] == "10 h"
    document.switch_to(BASE)
    assert window.figures.texts["Makespan"] == "8 h"
    document.undo()
    assert (document.scenario, window.figures.texts["Makespan"]) == (later, "8 h")
    document.undo()
    assert document.scenario == BASE


def test_a_change_that_cannot_be_saved_is_reported_and_not_shown(window, desk, qtbot):
    document, before = window.document, window.document.tables
    document.project.close()
    with qtbot.waitSignal(document.failed):
        assert not document.change("Edit", tables={**before, "orders": []})
    assert document.tables is before
