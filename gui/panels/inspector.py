"""What is selected: one run's details and its path, or a list of several runs."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFormLayout, QLabel, QScrollArea, QTreeWidgetItem, QWidget

from core.plant import Plant, Run, words
from core.reports import Report
from gui import formats
from gui.document import Document
from gui.theme import theme
from gui.widgets import FlatList, column, label, set_role

_MOST_LISTED = 1000
_AFTER_THE_CHART_MS = 40
_ADVICE = (
    "Click a run to see it here, with all that belongs with it. Ctrl+F finds an order, a product or a customer.\n\n"
    "Drag a run to move it. Right-click it to pin it, or to ask why it starts no earlier.\n\n"
    "Drag over empty space to list the runs in a span.\n\n"
    "Ctrl and the wheel zoom. Drag with the right button to pan, and double-click to see the whole plan."
)


class Inspector(QScrollArea):
    run_wanted = Signal(Run)

    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self._document = document
        self._listed: Sequence[Run] = ()
        self.heading, self.note = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._labels: list[tuple[QLabel, QLabel]] = []
        self._facts = QFormLayout()
        self._facts.setVerticalSpacing(3)
        self._caption = label(role="strong")
        self.runs = FlatList("Runs", 3)
        self.runs.setMinimumHeight(120)
        self.runs.header().setResizeContentsPrecision(40)
        page = QWidget()
        parts = column(self.heading, self._facts, self.note, self._caption, self.runs, None, margin=10, spacing=8)
        parts.setStretchFactor(self.runs, 1000)
        page.setLayout(parts)
        self.setWidget(page)
        self.setMinimumWidth(200)
        self.setAccessibleName("Inspector")
        self.runs.itemActivated.connect(self._activate)
        self._later = QTimer(self, singleShot=True, interval=_AFTER_THE_CHART_MS)
        self._later.timeout.connect(self._refresh)
        document.selection_changed.connect(self._follow)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * 32, 420)

    def _follow(self) -> None:
        """In a large plan the chart is redrawn first, and a held key does not pay for the details at each step."""
        if (review := self._document.review) and len(review.schedule.runs) > _MOST_LISTED:
            self._later.start()
        else:
            self._refresh()

    def _refresh(self) -> None:
        shown, runs = self._document.shown, self._document.selection
        facts: list[tuple[str, str]] = []
        heading, caption, self._listed = "", "", ()
        note = _ADVICE if shown else "The details of a run appear here once there is a plan."
        if shown and len(runs) == 1:
            heading, path = runs[0].name, shown.report.path(runs[0])
            note = "\n\n".join(str(found) for found in shown.review.violations if runs[0] in found.runs)
            caption, self._listed = ("Related runs", path) if len(path) > 1 else ("", ())
            facts = shown.report.details(runs[0])
        elif shown and runs:
            heading, self._listed = words.counted(len(runs), "run"), sorted(runs, key=lambda run: run.start)
            note = f"The first {formats.number(_MOST_LISTED)} are listed." if len(runs) > _MOST_LISTED else ""
            facts = _summary(shown.report.plant, runs)
        self._state(facts)
        set_role(self.note, "error" if len(runs) == 1 else "muted")
        for line, text in ((self.heading, heading), (self.note, note), (self._caption, caption)):
            line.setText(text)
            line.setVisible(bool(text))
        self.runs.clear()
        self.runs.setVisible(bool(self._listed))
        if shown and self._listed:
            self._list(shown.report, named=len({(run.order, run.product) for run in self._listed}) > 1)

    def _state(self, facts: list[tuple[str, str]]) -> None:
        """The labels are kept, since making them anew would slow every drop."""
        while len(self._labels) < len(facts):
            self._labels.append((label(role="muted"), value := label(wrap=True)))
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._facts.addRow(*self._labels[-1])
        for at, labels in enumerate(self._labels):
            self._facts.setRowVisible(at, at < len(facts))
            for line, text in zip(labels, facts[at] if at < len(facts) else ("", ""), strict=True):
                line.setText(text)

    def _list(self, report: Report, named: bool) -> None:
        self.runs.setColumnHidden(2, not named)
        for run in self._listed[:_MOST_LISTED]:
            item = QTreeWidgetItem(
                self.runs, [run.unit, formats.moment(report.plant, run.start), run.order or run.product]
            )
            for place in range(3) if report.is_late(run) else ():
                item.setForeground(place, QColor(theme().error))
        for place in range(3):
            self.runs.resizeColumnToContents(place)

    def _activate(self, item: QTreeWidgetItem) -> None:
        self.run_wanted.emit(self._listed[self.runs.indexOfTopLevelItem(item)])


def _summary(plant: Plant, runs: Sequence[Run]) -> list[tuple[str, str]]:
    return [
        ("From", formats.moment(plant, min(run.start for run in runs))),
        ("To", formats.moment(plant, max(run.end for run in runs))),
        ("Running", words.duration(sum(run.end - run.start for run in runs))),
    ]
