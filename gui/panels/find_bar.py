"""Searching and filtering the plan: what is not found is dimmed on the chart, and left out of the listings."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QToolButton, QWidget

from core.plant import words
from core.reports.finding import find
from gui.document import Document
from gui.gantt.canvas import Canvas
from gui.widgets import action, label, named, row


class FindBar(QWidget):
    changed = Signal()
    chart_wanted = Signal()

    def __init__(self, document: Document, canvas: Canvas) -> None:
        super().__init__()
        self._document, self._canvas = document, canvas
        hint = "An order, product, customer or batch"
        self.text = named("Find", QLineEdit(placeholderText=hint, clearButtonEnabled=True))
        self.text.setFixedWidth(300)
        self.late_only = QCheckBox("Late only")
        self.count = label(role="muted")
        tools = row(spacing=2)
        for text, do, keys, picture in (
            ("Previous run", partial(self._go_on, -1), "Shift+F3", "before"),
            ("Next run", partial(self._go_on, 1), "F3", "after"),
            ("Show everything again", self.dismiss, "", "close"),
        ):
            tools.addWidget(button := QToolButton(autoRaise=True))
            button.setDefaultAction(action(self, text, do, keys, picture))
        self.setLayout(row(label("Find"), self.text, self.late_only, self.count, None, tools, margin=3, spacing=10))
        self.hide()
        self.text.textChanged.connect(self._follow_question)
        self.late_only.toggled.connect(self._follow_question)
        document.plan_changed.connect(self._dim)
        document.project_changed.connect(self.dismiss)

    def ask(self, text: str | None = None) -> None:
        """Open the bar, with its last words unless others are given."""
        self.show()
        if text is not None:
            self.late_only.setChecked(False)
            self.text.setText(text)
        self.text.setFocus()
        self.text.selectAll()

    def dismiss(self) -> None:
        self.text.clear()
        self.late_only.setChecked(False)
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
            self._canvas.setFocus()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._go_on(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)

    def _follow_question(self) -> None:
        self._dim()
        if found := self._canvas.found:
            self._canvas.reveal(found[0], zoom=False)
        self.changed.emit()

    def _dim(self) -> None:
        shown, text, late_only = self._document.shown, self.text.text().strip(), self.late_only.isChecked()
        found = find(shown.report, text, late_only) if shown and (text or late_only) else None
        if found is None:
            self.count.clear()
        elif found.orders or found.runs:
            self.count.setText(f"{words.counted(len(found.orders), 'order')}, {words.counted(len(found.runs), 'run')}")
        else:
            self.count.setText("Nothing found")
        self._canvas.found = found and found.runs
        self._canvas.refresh()

    def _go_on(self, way: int) -> None:
        """Select the next run that is found, or with -1 the one before."""
        if runs := list(self._canvas.found or ()):
            here = next((runs.index(run) for run in self._document.selection if run in runs), -1 if way > 0 else 0)
            self.chart_wanted.emit()
            self._document.select([run := runs[(here + way) % len(runs)]])
            self._canvas.reveal(run)
