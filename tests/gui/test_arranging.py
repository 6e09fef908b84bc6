import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from core.project import read_project
from gui.features.solving import Solving
from gui.gantt import moving
from gui.prompts.form import Form
from gui.theme import LIGHT
from tests.core.planning import samples
from tests.core.planning.samples import EVERY_TYPE, starts
from tests.gui.driving import (
    CTRL,
    LEFT,
    NO_KEY,
    click_button,
    click_run,
    colour_at,
    dialog,
    drag,
    fill,
    holding,
    message,
    pick,
    point_at,
    press,
    refocus,
    until_stopped,
)


@pytest.fixture
def chart(show):
    """Mixer: A 0-2, B 3-5, C 5-7. Packer: A 2-4, B 5-7, C 7-9."""
    return show(samples.stages())


def way(chart, start, end):
    return point_at(chart, *start), point_at(chart, *end)


def told(chart):
    return dict(chart.gesture.forecast.lines)


def test_a_drop_pushes_later_runs_and_is_one_undo_step(window, chart):
    document = window.document
    drag(chart, *way(chart, (4, "Mixer"), (5, "Mixer")))
    assert starts(document.review, "Mixer") == [("A", 0), ("B", 4), ("C", 6)]
    assert starts(read_project(document.project.path)[1].schedule, "Packer") == [("A", 2), ("B", 6), ("C", 8)]
    assert window.statusBar().currentMessage().startswith("Moved B step 1, pushing 3 runs along. Makespan 10 h (+1 h).")
    press("Ctrl+Z")
    assert starts(document.review, "Mixer") == [("A", 0), ("B", 3), ("C", 5)]
    press("Ctrl+Y")
    assert window.figures.texts["Makespan"] == "10 h"


@pytest.mark.parametrize("sample", EVERY_TYPE)
def test_a_run_of_any_plant_is_dragged_and_the_plan_stays_valid(window, show, sample):
    chart = show(before := sample())
    last = max(before.schedule.runs, key=lambda run: run.start)
    middle = (last.start + last.end) / 2
    drag(chart, *way(chart, (middle, last.unit), (middle + 1, last.unit)))
    assert window.document.selection[0].start == last.start + 1
    assert window.document.review.valid


def test_a_drag_lights_the_allowed_units_and_foretells_the_outcome(window, chart):
    with holding(chart, *way(chart, (1, "Mixer"), (8, "Mixer"))):
        assert chart.gesture.forecast.units == ["Mixer", "Spare"]
        assert colour_at(chart, 0.5, 1.5) != colour_at(chart, 0.5, 2.5) == LIGHT.paper
        # Under the pointer it would follow C, but that leaves no time to change over, so C gives way.
        assert {"After B, Blue: changeover 1 h", "Before C, Blue: changeover 1 h"} <= told(chart).keys()
        assert "Makespan 11 h (+2 h)" in told(chart) or "Pushes" in " ".join(told(chart))
        assert window.figures.texts["Makespan"] == "9 h"


def test_a_large_plan_is_foretold_when_the_pointer_rests(chart, qtbot, monkeypatch):
    monkeypatch.setattr(moving, "_MOST_RUNS_CHECKED_AT_ONCE", 0)
    with holding(chart, *way(chart, (8, "Packer"), (8.5, "Packer"))):
        assert "Makespan 9.5 h (+0.5 h)" not in told(chart)
        qtbot.waitUntil(lambda: "Makespan 9.5 h (+0.5 h)" in told(chart))


def test_a_run_snaps_to_the_end_of_a_changeover(window, show):
    chart = show(samples.stages(changeovers="unit,from,to,time; Mixer,*,*,0.6"))
    drag(chart, *way(chart, (4, "Mixer"), (3.57, "Mixer")))
    assert starts(window.document.review, "Mixer")[1] == ("B", 2.6)


def test_a_run_goes_to_the_nearest_unit_that_can_take_it(window, chart):
    drag(chart, *way(chart, (1, "Mixer"), (1, "Packer")))
    assert [(run.unit, run.start, run.end) for run in window.document.selection] == [("Spare", 0, 3)]


def test_without_pushing_a_clash_is_red_and_may_be_kept(window, chart):
    click_button(window.desk.gantt, "Push")
    with holding(chart, *way(chart, (4, "Mixer"), (5, "Mixer"))):
        assert colour_at(chart, 4.5, 0.5) == LIGHT.error
        assert any(line.startswith("One run at a time") for line in told(chart))
    assert starts(window.document.review, "Mixer") == [("A", 0), ("B", 4), ("C", 5)]
    assert window.figures.texts["Plan"] == "Breaks rules"


def test_escape_and_undo_both_abandon_a_drag(window, chart):
    with holding(chart, *way(chart, (4, "Mixer"), (5, "Mixer"))):
        press("Esc")
    assert window.document.project.undo_label == "Solve"
    press("Ctrl+Right")
    with holding(chart, *way(chart, (4, "Mixer"), (6, "Mixer"))):
        press("Ctrl+Z")
    assert window.document.project.undo_label == "Solve"


def test_several_runs_move_together(window, chart):
    click_run(chart, 6, "Mixer")
    click_run(chart, 8, "Packer", CTRL)
    drag(chart, *way(chart, (6, "Mixer"), (8, "Mixer")))
    assert [run.start for run in window.document.selection] == [7, 9]
    assert window.document.project.undo_label == "Move 2 runs"


def test_the_end_of_a_lot_resizes_it(window, show):
    chart = show(samples.lines())
    drag(chart, point_at(chart, 28, "Line") - QPoint(1, 0), point_at(chart, 30, "Line") - QPoint(1, 0))
    assert [(run.end, run.quantity) for run in window.document.selection] == [(30, 60)]
    press("Ctrl+Shift+Left")
    assert window.document.selection[0].quantity == 60 - 10 * chart.frame.grid


def test_keys_nudge_a_run_in_time_and_across_units(window, chart):
    click_run(chart, 1, "Mixer")
    press("Ctrl+Right")
    press("Ctrl+Down")
    assert [(run.unit, run.start) for run in window.document.selection] == [("Spare", chart.frame.grid)]
    press("Ctrl+Down")
    assert window.statusBar().currentMessage().startswith("No unit below can take it")


def test_a_double_click_asks_for_the_exact_place(window, show, qtbot):
    chart = show(samples.network())
    QTest.mouseDClick(chart.viewport(), LEFT, NO_KEY, point_at(chart, 6, "Still"))
    form = dialog(qtbot, window, Form)
    fill(form, "Start", "04/01/2027 06:20")
    fill(form, "Quantity", "none")
    click_button(form, "Move")
    assert form.refusal.text() == '"Quantity" needs a number above 0.'
    fill(form, "Quantity", "7.5")
    click_button(form, "Move")
    assert [(round(60 * run.start), run.quantity) for run in window.document.selection] == [(380, 7.5)]


def test_nothing_is_dragged_during_a_solve(window, chart, qtbot):
    solving = window.findChild(Solving)
    solving.solver = until_stopped
    press("F5")
    drag(chart, *way(chart, (4, "Mixer"), (5, "Mixer")))
    with qtbot.waitSignal(solving.ended):
        press("Shift+F5")
    assert window.document.project.undo_label == "Solve"


def test_a_pinned_run_stays_through_a_drag_and_a_solve(window, chart, quick_solver, qtbot):
    document = window.document
    drag(chart, *way(chart, (8, "Packer"), (8.75, "Packer")))
    press("P")
    with holding(chart, *way(chart, (8.5, "Packer"), (7, "Packer"))):
        assert "Its time is pinned. Unpin it to move it in time." in told(chart)
    with qtbot.waitSignal(window.findChild(Solving).ended, timeout=120_000):
        press("F5")
    assert ("C", 7.75) in starts(document.review, "Packer")
    click_run(chart, 8.5, "Packer")
    press("U")
    assert document.review.plant.pins == ()


def test_pinning_the_unit_only_frees_the_time(window, chart):
    click_run(chart, 1, "Mixer")
    press("P")
    pick(window, "Run", "Pin the unit only")
    assert [(pin.unit, pin.start) for pin in window.document.review.plant.pins] == [("Mixer", None)]


def test_freezing_pins_the_past_and_keeps_the_plan_up_to_date(window, chart, qtbot):
    press("F8")
    fill(form := dialog(qtbot, window, Form), "Up to", "04/01/2027 03:00")
    click_button(form, "Freeze")
    plant = window.document.review.plant
    # The changeover to B lies in the frozen time.
    assert (plant.settings.now, [pin.order for pin in plant.pins]) == (3, ["A", "A", "B"])
    assert window.figures.texts["Plan"] == "Keeps all rules"
    refocus(window)
    pick(window, "Plan", "Unfreeze")
    assert (window.document.review.plant.settings.now, window.document.review.plant.pins) == (0, ())


def test_pins_that_clash_are_named_before_any_solve(window, show, qtbot):
    show(samples.stages(pins="order,step,unit,start; A,1,Mixer,0; B,1,Mixer,1"))
    first = window.desk.problems.entries[0]
    assert (first.table, first.row) == ("pins", 1)
    press("F5")
    lines = message(qtbot, window).lines.toPlainText()
    assert "A step 1" in lines
    assert "B step 1" in lines
    assert not window.findChild(Solving).running
