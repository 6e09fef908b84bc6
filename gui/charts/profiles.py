"""Stock, crews and other levels, under the Gantt chart and on its time axis."""

from collections.abc import Iterable
from math import isfinite

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QComboBox, QToolButton, QToolTip, QWidget

from core.plant.grouping import grouped, level_at
from core.reports import Profile
from core.reports.shapes import Steps
from gui import formats
from gui.charts.plot import Plot
from gui.gantt.span import TimeSpan
from gui.icons import icon
from gui.theme import theme, tint
from gui.widgets import column, label, row

_MOST_CHARTS = 4


class ProfileChart(QWidget):
    """One level, chosen by its group and its name."""

    def __init__(self, span: TimeSpan) -> None:
        super().__init__()
        self.profile: Profile | None = None
        self._span = span
        self._groups: dict[str, list[Profile]] = {}
        self.group = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.name = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.group.setAccessibleName("Kind of chart")
        self.name.setAccessibleName("What to chart")
        self.name.setFixedWidth(200)
        if completer := self.name.completer():
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.button = QToolButton(autoRaise=True)
        self._key = label(role="muted")
        self.plot = Plot()
        self.plot.plotItem.hideAxis("bottom")
        self.plot.setMinimumHeight(50)
        self.setLayout(column(row(self.group, self.name, self._key, None, self.button, margin=3, spacing=8), self.plot))
        self.group.activated.connect(self._fill_names)
        self.name.activated.connect(self._draw)
        span.changed.connect(self._follow_span)

    def offer(self, groups: dict[str, list[Profile]], chosen: Profile) -> None:
        self._groups, self.profile = groups, chosen
        _fill(self.group, groups, chosen.group)
        self._fill_names()

    def align(self, indent: int, gutter: int) -> None:
        self.plot.plotItem.getAxis("left").setWidth(indent)
        self.plot.plotItem.layout.setContentsMargins(0, 6, gutter, 6)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (profile := self.profile):
            hours = self.plot.plotItem.vb.mapSceneToView(self.plot.mapToScene(self.plot.mapFrom(self, event.pos()))).x()
            lines = {profile.name: profile.level_at(hours)}
            if profile.limit:
                lines[profile.limit_name] = level_at(profile.limit, hours) or 0.0
            facts = [(name, f"{formats.number(level)} {profile.measure}") for name, level in lines.items()]
            QToolTip.showText(event.globalPos(), formats.tooltip(facts=facts), self)
            return True
        return super().event(event)

    def _fill_names(self) -> None:
        profiles = self._groups[self.group.currentText()]
        _fill(self.name, (profile.name for profile in profiles), self.profile.name if self.profile else "")
        self.name.setVisible([profile.name for profile in profiles] != [self.group.currentText()])
        self._draw()

    def _draw(self) -> None:
        self.profile = profile = self._groups[self.group.currentText()][self.name.currentIndex()]
        colours, plot = theme(), self.plot.plotItem
        self.plot.start_afresh()
        first, last = self._span.extent
        end, levels = 2 * last - first, [level for _, level in (*profile.levels, *profile.limit) if isfinite(level)]
        low, high = min([0.0, *levels]), max([0.0, *levels]) or 1.0
        ceiling = 3 * high - 2 * low
        plot.plot(
            *(_line if profile.sloped else _corners)(profile.levels, end, ceiling),
            pen=colours.accent,
            fillLevel=0,
            brush=tint(colours.accent, 70),
        )
        if profile.limit:
            plot.plot(*_corners(profile.limit, end, ceiling), pen=pg.mkPen(colours.error, style=Qt.PenStyle.DashLine))
        plot.setYRange(low, high, padding=0.08)
        key = (profile.measure and f"In {profile.measure}.", profile.limit and f"Dashed: {profile.limit_name.lower()}.")
        self._key.setText(" ".join(str(part) for part in key if part))
        self._follow_span()

    def _follow_span(self) -> None:
        self.plot.plotItem.setXRange(self._span.start, self._span.end, padding=0)


class ProfileCharts(QWidget):
    """As many charts as the planner asks for, from however many profiles the plan has."""

    def __init__(self, span: TimeSpan) -> None:
        super().__init__()
        self.charts: list[ProfileChart] = []
        self._span = span
        self._profiles: list[Profile] = []
        self._margins = (0, 0)
        self.setLayout(box := column())
        self._box = box

    def set_profiles(self, profiles: Iterable[Profile], indent: int, gutter: int) -> None:
        self._profiles, self._margins = list(profiles), (indent, gutter)
        if self._profiles and not self.charts:
            self._add_chart()
        self._offer()

    def _offer(self) -> None:
        """Each chart keeps its choice if the new plan has it, and otherwise takes the first that is not on show."""
        groups = grouped(self._profiles, lambda profile: profile.group)
        by_name = {(profile.group, profile.name): profile for profile in self._profiles}
        taken: list[Profile] = []
        for chart in self.charts if groups else ():
            kept = chart.profile and by_name.get((chart.profile.group, chart.profile.name))
            candidates = (*(next(filter(_varies, own), own[0]) for own in groups.values()), *self._profiles)
            taken.append(kept or next((each for each in candidates if each not in taken), self._profiles[0]))
            chart.offer(groups, taken[-1])
            chart.align(*self._margins)
        if self.charts:
            self.charts[0].button.setEnabled(len(self.charts) < min(_MOST_CHARTS, len(self._profiles)))

    def _add_chart(self) -> None:
        chart, first = ProfileChart(self._span), not self.charts
        chart.button.setIcon(icon("add" if first else "delete"))
        chart.button.setText("Add another chart" if first else "Remove this chart")
        chart.button.setToolTip(chart.button.text())
        chart.button.clicked.connect(self._add_chart if first else lambda: self._remove(chart))
        self.charts.append(chart)
        self._box.addWidget(chart, 1)
        if not first:
            self._offer()

    def _remove(self, chart: ProfileChart) -> None:
        self.charts.remove(chart)
        chart.deleteLater()
        self._offer()


def _fill(box: QComboBox, names: Iterable[str], chosen: str) -> None:
    """Left alone if nothing is new, so that a list that is open stays so during a solve."""
    if (wanted := list(names)) != [box.itemText(at) for at in range(box.count())]:
        box.clear()
        box.addItems(wanted)
    if (at := max(box.findText(chosen), 0)) != box.currentIndex():
        box.setCurrentIndex(at)


def _varies(profile: Profile) -> bool:
    return len({level for _, level in profile.levels}) > 1


def _line(points: Steps, end: float, ceiling: float) -> tuple[list[float], list[float]]:
    return [*(when for when, _ in points), end], [min(level, ceiling) for _, level in (*points, points[-1])]


def _corners(steps: Steps, end: float, ceiling: float) -> tuple[list[float], list[float]]:
    times = [*(when for when, _ in steps), end]
    return [when for when in times for _ in range(2)][1:-1], [
        min(level, ceiling) for _, level in steps for _ in range(2)
    ]
