from dataclasses import replace
from random import Random

from PySide6.QtWidgets import QApplication, QLabel

from core.project import Project
from gui.features.scenarios import COMPARE
from tests.core.planning import samples
from tests.gui.driving import click_run, open_page, pick, press, refocus


def test_any_keys_pressed_on_the_chart_are_undone_and_redone_exactly(window, show):
    chart, document, random = show(samples.tanks()), window.document, Random(1)
    states = [(document.tables, document.plan)]
    for _ in range(25):
        run = random.choice(chart.drawing.runs)
        click_run(chart, (run.start + run.end) / 2, run.unit)
        press(random.choice(["Ctrl+Right", "Ctrl+Left", "Ctrl+Down", "Ctrl+Up", "Ctrl+Shift+Left", "P", "U", "D"]))
        if (document.tables, document.plan) != states[-1]:
            states.append((document.tables, document.plan))
    assert len(states) > 10
    for keys, reached in (("Ctrl+Z", states[-2::-1]), ("Ctrl+Y", states[1:])):
        for state in reached:
            press(keys)
            assert (document.tables, document.plan) == state


def test_a_page_that_is_turned_to_has_the_focus_and_the_room(window, desk):
    page = open_page(desk, "units")
    assert page.isAncestorOf(QApplication.focusWidget())
    assert not desk.inspector.isVisible()
    press("Ctrl+PgDown")
    assert desk.page("products").isAncestorOf(QApplication.focusWidget())
    press("Ctrl+G")
    assert desk.inspector.isVisible()


def test_the_plan_can_be_zoomed_as_soon_as_its_project_opens(window, desk):
    path = window.document.project.path
    window.show_project(None)
    window.show_project(Project.open(path))
    refocus(window)
    press("Ctrl+=")
    assert not desk.gantt.span.fitted


def test_the_comparison_is_offered_only_with_something_to_compare(window, desk):
    assert desk.navigator.pages[COMPARE].isHidden()
    pick(window, "Scenarios", "Compare")
    window.background.finish()
    assert desk.page(COMPARE).empty.heading.text() == "Nothing to compare yet"


def test_in_a_narrow_window_figures_give_way_whole(window, desk):
    def in_sight():
        QApplication.processEvents()
        labels = [it for it in window.figures.findChildren(QLabel) if it.isVisible()]
        assert all(it.width() >= it.sizeHint().width() for it in labels)
        return [it.text() for it in labels]

    assert "Changeovers" in in_sight()
    window.resize(900, 600)
    assert "Changeovers" not in in_sight()
    assert {"Makespan", "Keeps all rules"} <= set(in_sight())


def test_a_new_bound_leaves_the_chart_as_it_is(window, canvas):
    drawing, gap = canvas.drawing, window.figures.texts["Gap to bound"]
    window.document.preview(replace(window.document.shown, bound=7))
    assert canvas.drawing is drawing
    assert (gap, window.figures.texts["Gap to bound"]) == ("25 %", "12.5 %")
