from datetime import date

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTableView

from core.planning import holidays, weekly_shifts
from gui.features.calendars import CALENDAR
from tests.gui.driving import LEFT, NO_KEY, click_button, drag, fill, open_page, press


@pytest.fixture
def page(desk):
    return open_page(desk, CALENDAR)


def sweep(week, start, end):
    drag(week, *(week.box(day, hour, hour + 0.5).center().toPoint() for day, hour in (start, end)))


def shifts(window, unit):
    return weekly_shifts(window.document.current_plant(), unit)


def test_shifts_are_drawn_and_rubbed_out_for_one_unit(window, page):
    fill(page, "Whose calendar", "Oven")
    sweep(page.week, (0, 6), (4, 13.5))
    assert shifts(window, "Oven") == [(day, 6, 14) for day in range(5)]
    assert shifts(window, "Mixer") == []
    sweep(page.week, (4, 10), (4, 10.5))
    assert shifts(window, "Oven")[-2:] == [(4, 6, 10), (4, 11, 14)]
    assert page.summary.text().startswith("39 working hours")
    assert window.figures.texts["Plan"] == "Breaks rules"
    press("Ctrl+Z")
    assert len(page.week.shifts) == 5


def test_shifts_are_drawn_and_deleted_by_the_keys(window, page):
    page.week.setFocus()
    for keys in ("Down", "Shift+Right", "Shift+Down", "Space"):
        press(keys)
    assert shifts(window, "Mixer") == [(1, 6, 7), (2, 6, 7)]
    press("Del")
    assert shifts(window, "Mixer") == [(1, 6, 7)]


def test_a_usual_pattern_has_its_night_shifts(window, page):
    page.patterns.menu().actions()[3].trigger()
    assert shifts(window, "Oven")[-1] == (4, 22, 6)
    assert page.summary.text().startswith("120 working hours")


def test_a_click_on_a_day_makes_it_a_holiday_and_space_takes_it_back(window, page):
    fill(page, "Name of the next holiday", "Epiphany")
    days = page.month.findChild(QTableView)
    sixth = next(at for place in range(7) if (at := days.model().index(2, place)).data() == 6)
    QTest.mouseClick(days.viewport(), LEFT, NO_KEY, days.visualRect(sixth).center())
    assert holidays(window.document.current_plant(), "Oven") == {date(2027, 1, 6): "Epiphany"}
    press("Space")
    assert window.document.current_plant().downtime == ()


def test_one_tick_lets_every_run_pause(page, window):
    click_button(page, "On every unit, runs may stop over a break and go on after it")
    window.background.finish()
    assert all(route.may_pause for route in window.document.inspection.plant.routes)
