"""What the window shows of a process plant's plan, and how things are found in it."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPointF, Qt

from core.plant import Schedule, build_plant
from core.rules import check
from core.solvers import Solution, Status
from gui.features.solving import Solving
from gui.gantt import painting
from gui.theme import theme
from tests.core.reports.kitchen import COOK_1, COOK_2, HOLD, JARS, PAILS, SCHEDULE, kitchen
from tests.gui.driving import (
    bakery,
    click_button,
    click_cell,
    colour_at,
    open_page,
    point_at,
    press,
    rows_of,
    type_text,
)
from tests.plants import run


@pytest.fixture
def chart(show):
    return show(SimpleNamespace(tables=kitchen(), schedule=SCHEDULE))


def test_a_cleaning_is_a_bar_at_its_own_time(chart):
    assert chart.drawing.cleanings[0] == (25, 28, 2)
    assert "Cleaning from Jar to Pail, 3 h: Tue 5 Jan 01:00 to" in chart.tooltip_at(
        QPointF(point_at(chart, 26, "Filler"))
    )
    assert chart.tooltip_at(QPointF(point_at(chart, 20, "Filler"))) == ""


def test_a_vessels_bar_is_faded_above_its_level(chart):
    # At hour 20 it holds 500 of 2,000.
    assert colour_at(chart, 20, 1.8) != colour_at(chart, 20, 1.5) == colour_at(chart, 20, 1.25)


def test_a_stops_reason_is_not_written_over_a_run_that_pauses_there(show, monkeypatch):
    night = "unit,start,end,reason; Oven,2,6,Night; Mixer,3,8,Repair"
    bake = run("Bread", "Oven", 1, 8, 10, order="A", step=2)
    written = []
    monkeypatch.setattr(painting, "write", lambda *given, **_: written.append(given[3][0]))
    chart = show(SimpleNamespace(tables=bakery(downtime=night), schedule=Schedule((bake,))))
    chart.viewport().grab()
    assert "Repair" in written and "Night" not in written
    assert chart.frame.row_height > 100


def test_find_dims_the_rest_steps_through_and_filters_the_listings(window, chart):
    jars, pails = colour_at(chart, 6.2, 2.25), colour_at(chart, 28.2, 2.25)
    press("Ctrl+F")
    type_text("4711")
    assert set(chart.found) == {COOK_1, COOK_2, HOLD, JARS}
    assert colour_at(chart, 6.4, 2.25) == jars and colour_at(chart, 28.2, 2.25) != pails
    press("Shift+F3")
    assert window.document.selection == (JARS,)
    plan = window.desk.plan
    plan.tabs.setCurrentWidget(orders := plan.listings["Orders"])
    assert [row[0] for row in rows_of(orders.grid)] == ["SO-1"]
    plan.find_bar.text.clear()
    click_button(plan.find_bar, "Late only")
    assert [row[0] for row in rows_of(orders.grid)] == ["SO-10"] and PAILS in chart.found and JARS not in chart.found
    plan.find_bar.text.setFocus()
    press("Esc")
    assert chart.found is None and len(rows_of(orders.grid)) == 2 and plan.find_bar.isHidden()


def test_a_late_order_stands_out_in_the_lists_and_can_be_lit(window, chart):
    plan = window.desk.plan
    plan.tabs.setCurrentWidget(orders := plan.listings["Orders"])
    washes = [orders.grid.model().index(line, 0).data(Qt.ItemDataRole.BackgroundRole) for line in range(2)]
    assert washes == [None, theme().error_wash]
    click_cell(orders.grid, 1, 2)
    orders.grid.actions()[-1].trigger()
    assert chart.isVisible() and set(chart.found) == {COOK_1, COOK_2, HOLD, PAILS}
    table = open_page(window.desk, "orders").model
    assert [table.index(line, 0).data(Qt.ItemDataRole.ForegroundRole) for line in range(2)] == [None, theme().error]


@pytest.mark.parametrize(
    ("bound", "figure"), [(0.0, "No better plan for"), (1.0, "No better plan for"), (30.0, "Gap to bound")]
)
def test_a_useless_gap_gives_way_to_the_time_without_a_better_plan(window, chart, qtbot, bound, figure):
    solving, score = window.findChild(Solving), check(build_plant(kitchen()), SCHEDULE).score
    solving.solver = lambda *_: Solution(Status.FEASIBLE, SCHEDULE, score, bound)
    with qtbot.waitSignal(solving.ended):
        solving.solve()
    assert list(window.figures.texts)[:2] == ["Total", figure]
    assert (window.figures.texts["Lateness"], window.figures.texts["Cost"]) == ("6 EUR", "30 EUR")
