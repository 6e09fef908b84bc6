"""The weekly shifts and the holidays of a unit, a stage or the whole plant."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import cast

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut, QShowEvent, QTextCharFormat
from PySide6.QtWidgets import (
    QCalendarWidget,
    QCheckBox,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QTreeWidgetItem,
    QWidget,
)

from core.planning import WeeklyShift, holidays, weekly_shifts, with_holidays, with_weekly_shifts
from core.planning.week import span_of
from core.plant import InputError, Plant, Tables
from core.plant.schema import with_setting
from gui import formats
from gui.document import Document
from gui.panels.week_grid import WeekGrid
from gui.prompts.fields import EVERY_UNIT, choice_field, places_of
from gui.theme import theme
from gui.widgets import EmptyView, FlatList, action, column, label, named, row

_TURNS = ((6, 14), (14, 22), (22, 6))
_PATTERNS = {
    "Round the clock": (0, ()),
    "Days, Monday to Friday": (5, ((8, 16),)),
    "Two shifts, Monday to Friday": (5, _TURNS[:2]),
    "Three shifts, Monday to Friday": (5, _TURNS),
    "Two shifts, Monday to Saturday": (6, _TURNS[:2]),
    "Two shifts, every day": (7, _TURNS[:2]),
}
_HOW = (
    "Drag over free hours to add a shift, across several days if you like. Drag from inside a shift to take hours off. "
    "By keys: Shift and the arrows mark hours, Space switches them, Delete removes a shift."
)


class CalendarPage(QStackedWidget):
    def __init__(self, document: Document, refuse: Callable[[InputError], object]) -> None:
        super().__init__()
        self._document, self._refuse = document, refuse
        self._days: dict[date, str] = {}
        self._placed = False
        self.place, self.week, self.summary = choice_field(()), WeekGrid(), label(wrap=True)
        self.place.setAccessibleName("Whose calendar")
        self.patterns = QPushButton("Usual patterns")
        self.patterns.setMenu(menu := QMenu(self))
        for name, (days, turns) in _PATTERNS.items():
            shifts = [WeeklyShift(day, float(start), float(end)) for day in range(days) for start, end in turns]
            menu.addAction(action(menu, name, partial(self._set_shifts, shifts)))
        top = row(label("Working time of", "heading"), self.place, None, self.patterns, spacing=10)
        self._empty, self._body = EmptyView(), QScrollArea(widgetResizable=True)
        self._empty.say("The tables need attention first", "The calendar opens once the problems below are mended.")
        self.may_pause = QCheckBox("On every unit, runs may stop over a break and go on after it")
        self.may_pause.setToolTip("The column May pause in Routes makes exceptions, either way.")
        self.may_pause.clicked.connect(self._allow_pauses)
        parts = (top, self.summary, self.week, label(_HOW, "muted", wrap=True), self.may_pause, self._holiday_part())
        page = QWidget()
        page.setLayout(box := column(*parts, margin=10, spacing=6))
        box.setStretchFactor(self.week, 1)
        self._body.setWidget(page)
        self._body.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.addWidget(self._empty)
        self.addWidget(self._body)
        self.setFocusProxy(self.place)
        self.place.activated.connect(self._refresh)
        self.week.edited.connect(self._set_shifts)
        document.inspected.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _holiday_part(self) -> QWidget:
        self.month = named("Holidays", QCalendarWidget())
        self.month.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self.month.setWeekdayTextFormat(weekend, QTextCharFormat())
        self.reason = named("Name of the next holiday", QLineEdit("Holiday"))
        self.days = FlatList("Holidays", 2)
        self.month.clicked.connect(self._switch_day)
        space = QShortcut(QKeySequence("Space"), self.month, context=Qt.ShortcutContext.WidgetWithChildrenShortcut)
        space.activated.connect(lambda: self._switch_day(self.month.selectedDate()))
        for chosen in (self.days.itemClicked, self.days.itemActivated):
            chosen.connect(lambda item: self.month.setSelectedDate(item.data(0, Qt.ItemDataRole.UserRole)))
        advice = label(
            "Click a day, or press Space on it, to make it a holiday or a working day again.", "muted", wrap=True
        )
        beside = column(
            label("Holidays", "heading"), advice, row(label("Call it"), self.reason, spacing=8), self.days, spacing=6
        )
        part = QWidget()
        part.setLayout(row(self.month, beside, spacing=14))
        part.setMaximumHeight(self.month.sizeHint().height() + 30)
        return part

    @property
    def _place(self) -> str | None:
        return self.place.currentText() if self.place.currentIndex() > 0 else None

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        plant = self._document.inspection.plant
        self.setCurrentWidget(self._body if plant else self._empty)
        if plant is None:
            return
        chosen = self.place.currentText()
        self.place.clear()
        self.place.addItems([EVERY_UNIT, *places_of(plant)])
        self.place.setCurrentText(chosen)
        self.week.set_shifts(weekly_shifts(plant, self._place))
        self.summary.setText(_summary(plant, self._place, self.week.shifts))
        self.may_pause.setChecked(plant.settings.may_pause)
        self._list_holidays(plant)

    def _allow_pauses(self, allowed: bool) -> None:
        tables = with_setting(self._document.tables, "may_pause", allowed or None)
        self._document.change("Let runs pause" if allowed else "Keep runs in one piece", tables=tables)

    def _list_holidays(self, plant: Plant) -> None:
        if not self._placed:
            self._placed, today = True, plant.date_of(max(plant.settings.now, 0.0))
            self.month.setSelectedDate(QDate(today.year, today.month, today.day))
        self._days, off = holidays(plant, self._place), QTextCharFormat()
        off.setBackground(QColor(theme().error_wash))
        off.setForeground(QColor(theme().error))
        off.setFontWeight(700)
        self.month.setDateTextFormat(QDate(), QTextCharFormat())
        self.days.clear()
        for day, reason in self._days.items():
            self.month.setDateTextFormat(marked := QDate(day.year, day.month, day.day), off)
            QTreeWidgetItem(self.days, [formats.short_date(day), reason]).setData(0, Qt.ItemDataRole.UserRole, marked)

    def _set_shifts(self, shifts: Sequence[WeeklyShift]) -> None:
        self._change("shifts", lambda tables: with_weekly_shifts(tables, self._place, shifts))

    def _switch_day(self, chosen: QDate) -> None:
        day, days = cast(date, chosen.toPython()), dict(self._days)
        if days.pop(day, None) is None:
            days[day] = self.reason.text().strip()
        self._change("holidays", lambda tables: with_holidays(tables, self._place, days))

    def _change(self, what: str, changed: Callable[[Tables], Tables]) -> None:
        try:
            tables = changed(self._document.tables)
        except InputError as error:
            self._refuse(error)
        else:
            self._document.change(f"Change the {what} of {self._place or 'every unit'}", tables=tables)
            self._document.current_plant()


def _summary(plant: Plant, place: str | None, shifts: Sequence[WeeklyShift]) -> str:
    if any(weekly_shifts(plant, unit) != list(shifts) for unit in plant.units_named(place)):
        return (
            "These units work different shifts. Those that they share are shown, and a change here replaces the rest."
        )
    if not shifts:
        return (
            "No shifts: it works round the clock, but for downtime. Once it has a shift, it works only in its shifts."
        )
    hours = sum(end - start for start, end in map(span_of, shifts))
    return f"{formats.number(hours)} working hours a week, less holidays and other downtime."
