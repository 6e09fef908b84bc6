from random import Random

from PySide6.QtWidgets import QApplication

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
