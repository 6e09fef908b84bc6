import multiprocessing

import pytest
from PySide6.QtTest import QTest

from core.plant import Schedule
from core.project import Plan, read_project
from core.rules import check
from core.solvers import Options, Solution, SolverCrashError, Status
from gui.dialogs.diagnosis import DiagnosisDialog
from gui.dialogs.solve_options import SolveOptionsDialog, remembered_options
from gui.features.projects import Projects
from gui.features.solving import Solving
from gui.panels.problems import Problems
from gui.preferences import remember
from resources import examples
from tests.gui.driving import LEFT, bakery, bakery_schedule, click_button, dialog, message, press, until_stopped

PATIENCE = 60_000


@pytest.fixture
def solving(window):
    window.findChild(Projects).create("Bakery", bakery())
    window.background.finish()
    return window.findChild(Solving)


@pytest.fixture
def under_way(window, qtbot):
    """A real solve of the pharmaceutical example, with its first plan on screen."""
    remember("solve/seconds", 600)
    click_button(window, next(it.title for it in examples() if it.folder.name == "pharmaceuticals"))
    qtbot.waitUntil(lambda: window.document.project is not None, timeout=PATIENCE)
    solving = window.findChild(Solving)
    with qtbot.waitSignal(solving.improved, timeout=PATIENCE):
        QTest.mouseClick(solving.button, LEFT)
    return solving


def start(window, solver):
    window.findChild(Solving).solver = solver
    press("F5")


def found(plant):
    return Solution(Status.FEASIBLE, bakery_schedule(), check(plant, bakery_schedule()).score, 6)


def test_stop_keeps_the_best_plan_as_one_undo_step(window, under_way, qtbot):
    document = window.document
    on_screen = document.review.score.objective
    assert (under_way.button.text(), document.plan) == ("Stop", None)
    with qtbot.waitSignal(under_way.ended, timeout=PATIENCE):
        QTest.mouseClick(under_way.button, LEFT)
    assert document.review.valid
    assert document.review.score.objective <= on_screen
    assert document.project.plan().schedule == document.review.schedule
    press("Ctrl+Z")
    assert document.shown is None


def test_closing_ends_the_solver_and_keeps_its_plan(window, under_way):
    path = window.document.project.path
    window.close()
    assert multiprocessing.active_children() == []
    assert read_project(path)[1].schedule.runs


def test_a_crash_is_explained_and_its_plan_kept(window, solving, qtbot):
    def crash(plant, *_):
        raise SolverCrashError(found(plant), "code -11")

    start(window, crash)
    assert "best plan that it had found is kept" in message(qtbot, window).text.text()
    assert window.figures.texts["Makespan"] == "8 h"


def test_no_plan_comes_with_its_reasons(window, solving, qtbot):
    start(window, lambda *_: Solution(Status.INFEASIBLE, reasons=("B cannot be ready in time.",)))
    assert dialog(qtbot, window, DiagnosisDialog).clashes.toPlainText().startswith("B cannot be ready in time.")
    assert window.desk.gantt.empty.heading.text() == "No plan yet"


def test_an_edit_during_a_solve_leaves_its_plan_stale(window, solving, qtbot):
    start(window, lambda plant, _options, _hear, _start, stop: stop.wait() and found(plant))
    window.document.change("Edit", tables=bakery(orders="order,product,quantity,due; A,Bread,10,9; B,Cake,2,9"))
    with qtbot.waitSignal(solving.ended):
        press("Shift+F5")
    assert window.figures.texts["Plan"] == "Out of date"
    assert "Gap to bound" not in window.figures.texts


def test_solve_starts_from_the_plan_on_screen_with_the_chosen_options(window, desk, monkeypatch):
    solving, requests = window.findChild(Solving), []
    monkeypatch.setattr(solving, "start", requests.append)
    solving.options_action.trigger()
    options = window.findChild(SolveOptionsDialog)
    options.seed.selectAll()
    QTest.keyClicks(options.seed, "7")
    click_button(options, "OK")
    QTest.mouseClick(solving.button, LEFT)
    assert requests[0].options == remembered_options(window.document.plant_type) == Options(seed=7)
    assert set(requests[0].start_from.runs) == set(bakery_schedule().runs)


def test_solving_an_empty_plant_says_what_is_missing(window, qtbot):
    window.findChild(Projects).create("New plant", {})
    window.background.finish()
    press("F5")
    shown = message(qtbot, window)
    assert "no units yet" in shown.lines.toPlainText()
    click_button(shown, "Go to the first")
    assert window.desk.page("units").isVisible()


def test_the_best_plan_is_kept_on_disk_until_the_solve_ends(window, solving, qtbot):
    def finds_one_and_goes_on(plant, _options, hear, _start, stop):
        hear(solution := found(plant))
        stop.wait()
        return solution

    project = window.document.project
    start(window, finds_one_and_goes_on)
    qtbot.waitUntil(lambda: project.checkpoint() is not None, timeout=PATIENCE)
    assert (set(project.checkpoint().schedule.runs), project.plan()) == (set(bakery_schedule().runs), None)
    with qtbot.waitSignal(solving.ended):
        press("Shift+F5")
    assert project.checkpoint() is None


def test_the_nearest_plan_can_be_taken_at_once_and_lists_its_problems(window, desk, qtbot):
    solving, nearest = window.findChild(Solving), bakery_schedule()
    window.document.change("Edit", tables=bakery({"due_dates": "hard"}), plan=Plan(Schedule(nearest.runs[:2])))
    answers = iter([lambda *_: Solution(nearest=nearest)])
    solving.solver = lambda *question: next(answers, until_stopped)(*question)
    solving.solve()
    enquiry = dialog(qtbot, window, DiagnosisDialog)
    assert enquiry.searching and enquiry.ways.item(0).text().endswith("It has 1 problem (Due date).")
    QTest.keySequence(enquiry.ways, "End")
    click_button(enquiry, "Accept")
    assert set(window.document.review.schedule.runs) == set(nearest.runs)
    assert window.figures.texts["Plan"] == "Breaks rules"
    assert [entry.rule for entry in window.findChild(Problems).entries] == ["Due date"]
