"""What an import asks, and what it finds wrong."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QScrollArea, QWidget

from core.plant import Problem
from core.sheets import Question
from gui import formats
from gui.icons import icon
from gui.theme import AMBER, RED
from gui.widgets import Choice, column, label, row, set_role

_MOST_LISTED = 1000
_TALLEST = 130


class Questions(QScrollArea):
    """A question stays after it is answered, so that the answer can be changed."""

    answered = Signal(Question, object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.boxes: dict[tuple[str, str | None, str], Choice] = {}
        self.clear()

    def clear(self) -> None:
        self.boxes.clear()
        self._given: set[Choice] = set()
        self._lines, page = column(spacing=4), QWidget()
        page.setLayout(self._lines)
        self.setWidget(page)
        self.hide()

    def ask(self, questions: Sequence[Question]) -> None:
        asked = {(each.sheet, each.column, each.topic): each for each in questions}
        self.boxes |= {key: self._add(question) for key, question in asked.items() if key not in self.boxes}
        for key, box in self.boxes.items():
            if line := box.parentWidget():
                line.setVisible(key in asked or box in self._given)
        self._lines.activate()
        height = self._lines.heightForWidth(self.window().width() - 60) if self._lines.hasHeightForWidth() else 0
        self.setFixedHeight(min(height + 4, _TALLEST))
        self.setVisible(bool(asked or self._given))

    def _add(self, question: Question) -> Choice:
        box, line = Choice(question.text, partial(self._answer, question)), QWidget()
        box.setPlaceholderText("Choose…")
        box.offer(question.options, question.assumed)
        box.setMinimumWidth(240)
        text = label(f"{', '.join(filter(None, (question.sheet, question.column)))}: {question.text}", wrap=True)
        line.setLayout(parts := row(text, box, margin=6, spacing=12))
        parts.setStretchFactor(text, 1)
        set_role(line, "error-banner" if question.assumed is None else "warning-banner")
        self._lines.addWidget(line)
        return box

    def _answer(self, question: Question, value: Any) -> None:
        self._given.add(box := self.boxes[question.sheet, question.column, question.topic])
        if line := box.parentWidget():
            set_role(line, "")
        self.answered.emit(question, value)


class ProblemList(QListWidget):
    place_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setIconSize(QSize(16, 16))
        self.setAccessibleName("Problems")
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.problems: list[Problem] = []
        self.currentRowChanged.connect(self._jump)

    def set_problems(self, problems: Sequence[Problem]) -> None:
        self.clear()
        self.problems = sorted(problems, key=lambda problem: problem.warning)[:_MOST_LISTED]
        for problem in self.problems:
            self.addItem(
                QListWidgetItem(icon("warning", AMBER) if problem.warning else icon("error", RED), str(problem))
            )
        if len(problems) > _MOST_LISTED:
            self.addItem(formats.and_more(len(problems) - _MOST_LISTED))
        self.setFixedHeight((min(len(problems), 5) + 1) * (self.fontMetrics().height() + 6))
        self.setVisible(bool(problems))

    def _jump(self, at: int) -> None:
        if 0 <= at < len(self.problems):
            self.place_wanted.emit(self.problems[at].place or "")
