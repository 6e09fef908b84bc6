import pytest
from PySide6.QtTest import QTest

from gui.features.explaining import Explaining
from tests.core.planning.samples import EVERY_TYPE
from tests.gui.driving import (
    LEFT,
    NO_KEY,
    bakery_schedule,
    click_button,
    click_cell,
    click_run,
    colour_at,
    press,
    rows_of,
)

MIX_A, BAKE_A, MIX_B, BAKE_B = bakery_schedule().runs


def test_the_chain_behind_a_run_is_lit_and_follows_the_selection(window, canvas):
    strip = window.findChild(Explaining).strip
    click_run(canvas, 6, "Oven")
    press("W")
    assert canvas.lit == (BAKE_B, BAKE_A, MIX_A)
    assert [row[3] for row in rows_of(strip.grid)] == ["Changeover", "Earlier step", "Start of the plan"]
    assert colour_at(canvas, 3.5, 1.5) == canvas.drawing.colours["Bread"]
    assert colour_at(canvas, 2.8, 0.5) != canvas.drawing.colours["Cake"]
    click_run(canvas, 2, "Oven")
    assert canvas.lit == (BAKE_A, MIX_A)
    click_button(strip, "Close the explanation")
    assert canvas.lit == ()


def test_the_latest_order_is_explained(window, canvas):
    press("Shift+F6")
    strip = window.findChild(Explaining).strip
    assert strip.question.currentText() == "Why is B 2 h late?"
    assert "3 h of other runs on Oven" in strip.summary.text()


def test_a_double_click_on_an_order_explains_it(window, desk, canvas):
    desk.plan.tabs.setCurrentWidget(orders := desk.plan.listings["Orders"])
    click_cell(orders.grid, 0, 1)
    QTest.mouseDClick(orders.grid.viewport(), LEFT, NO_KEY, orders.grid.visualRect(orders.grid.currentIndex()).center())
    assert window.findChild(Explaining).strip.summary.text().startswith("A is complete on Mon 4 Jan 04:00, in time.")
    assert canvas.lit == (BAKE_A, MIX_A)


def test_the_bottleneck_is_lit_with_the_split_of_time(window, desk, canvas):
    explaining = window.findChild(Explaining)
    press("F6")
    assert canvas.lit == (BAKE_A, BAKE_B)
    assert rows_of(explaining.strip.grid)[1] == ["Oven", 6, 1, 0, 0, 1]
    bar = desk.plan.tabs.tabBar()
    QTest.mouseClick(bar, LEFT, NO_KEY, bar.tabRect(desk.plan.tabs.indexOf(explaining.load)).center())
    assert explaining.load.summary.text().startswith("Oven is the bottleneck.")


@pytest.mark.parametrize("sample", EVERY_TYPE[1:])
def test_any_plant_explains_its_last_run(window, show, sample):
    chart = show(desk := sample())
    last = max(desk.schedule.runs, key=lambda run: run.start)
    click_run(chart, last.start + 1, last.unit)
    press("W")
    assert chart.lit[0] == last
    assert window.findChild(Explaining).strip.summary.text().startswith(f"{last.name} starts on")
