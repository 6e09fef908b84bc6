"""The frame: menus, a tool bar, and the start page or the desk. What they do is in gui.features."""

import logging
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QSize, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QMainWindow, QStackedWidget, QToolBar, QToolButton

from core.project import Project
from gui import preferences
from gui.background import Background
from gui.document import Document
from gui.exports import Exports
from gui.formats import tooltip
from gui.panels.figures import Figures
from gui.prompts.messages import tell_failure
from gui.start_page import StartPage
from gui.widgets import label

if TYPE_CHECKING:
    from gui.desk import Desk

log = logging.getLogger(__name__)
_ROOMY_WIDTH = 1400
_MOST_REPEATS = 3


class MainWindow(QMainWindow):
    desk_built = Signal(object)
    """The Desk exists, and is about to show its first project."""
    leaving_project = Signal()
    """The project is about to close: whatever runs must end."""
    path_given = Signal(Path)
    """A project to open, or something to import: dropped on the window, or named by the system."""
    error_escaped = Signal(object)
    """Any thread may send an error that nothing has handled."""

    def __init__(self) -> None:
        super().__init__()
        self.background = Background(self)
        self.document = Document(self.background)
        self.start_page = StartPage()
        self.desk: Desk | None = None
        self.exports = Exports(self, self.background)
        self.menus = {
            title.replace("&", ""): self.menuBar().addMenu(title)
            for title in ("&File", "&Edit", "&Plan", "&Run", "&Scenarios", "&View", "&Help")
        }
        self.tools = QToolBar("Tools", movable=False, iconSize=QSize(20, 20))
        self.figures = Figures(self.document)
        self._conditions: list[tuple[QAction, Callable[[], object]]] = []
        self._saved = label()
        self._escapes: Counter[str] = Counter()
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start_page)
        self.setCentralWidget(self._stack)
        self.tools.setObjectName("main")
        self.tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self.tools.toggleViewAction().setVisible(False)
        self.addToolBar(self.tools)
        self.statusBar().addPermanentWidget(self._saved)
        self.setAcceptDrops(True)
        self._restore_size()
        for signal in (self.document.history_changed, self.document.plan_changed, self.document.selection_changed):
            signal.connect(self.refresh_actions)
        self.document.solving_changed.connect(self.refresh_actions)
        self.document.history_changed.connect(self._follow_project)
        self.document.failed.connect(self.report_failure)
        self.background.failed.connect(self.report_failure)
        self.error_escaped.connect(self._report_escape, Qt.ConnectionType.QueuedConnection)
        self.background.changed.connect(self._follow_background)
        self._follow_project()

    def has_runs_in_hand(self) -> bool:
        """Whether selected runs are in sight, to be worked on. Elsewhere the keys keep their usual meanings."""
        return bool(self.desk and self.desk.gantt.isVisible() and self.document.settled and self.document.selection)

    def add_tool(self, tool: QAction, text: str) -> None:
        """A button with a word beside its icon."""
        tool.setIconText(text)
        self.tools.addAction(tool)
        cast(QToolButton, self.tools.widgetForAction(tool)).setToolButtonStyle(
            Qt.ToolButtonStyle.ToolButtonTextBesideIcon
        )

    def enable_when(self, condition: Callable[[], object], *actions: QAction) -> None:
        """The condition is asked again whenever the document changes, and on `refresh_actions`."""
        self._conditions += ((each, condition) for each in actions)
        for each in actions:
            each.setEnabled(bool(condition()))

    def refresh_actions(self) -> None:
        for each, condition in self._conditions:
            each.setEnabled(bool(condition()))

    def show_project(self, project: Project | None) -> None:
        """Put a project on the desk, or with None go back to the start page."""
        self._leave_project()
        if project and self.desk is None:
            self._build_desk()
        self.document.open(project)
        if project:
            preferences.remember_project(project.path)

    def commit_typing(self) -> None:
        """Take in what is being typed in a cell or a field: buttons and shortcuts do not move the focus."""
        if isinstance(focused := QApplication.focusWidget(), QLineEdit | QComboBox):
            focused.clearFocus()

    def say(self, text: str) -> None:
        """A passing remark in the status bar."""
        self.statusBar().showMessage(text, 15_000)

    def report_failure(self, error: BaseException) -> None:
        tell_failure(self, error)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_path(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_path(event):
            self.path_given.emit(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.show_project(None)
        preferences.remember("geometry", self.saveGeometry())
        if self.desk:
            preferences.remember("layout", self.desk.saveState())
        super().closeEvent(event)

    def _report_escape(self, error: BaseException) -> None:
        """An error in painting comes back as soon as its message closes, which would leave no way to quit."""
        self._escapes[repr(error)] += 1
        if self._escapes[repr(error)] <= _MOST_REPEATS:
            self.report_failure(error)
        else:
            log.error("Again: %r", error)
            self.say("The same thing went wrong again. Your work is saved; please restart Batchwright.")

    def _restore_size(self) -> None:
        if not self.restoreGeometry(preferences.recall("geometry", QByteArray())):
            self.resize(self.screen().availableSize() * 0.85)
            if self.width() < _ROOMY_WIDTH:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _leave_project(self) -> None:
        self.commit_typing()
        self.leaving_project.emit()
        for background in self.findChildren(Background):
            background.finish()

    def _build_desk(self) -> None:
        from gui.desk import Desk

        self.desk = desk = Desk(self.document)
        self._stack.addWidget(desk)
        self.desk_built.emit(desk)
        desk.restoreState(preferences.recall("layout", QByteArray()))

    def _follow_project(self) -> None:
        project = self.document.project
        self._stack.setCurrentWidget(self.desk if project and self.desk else self.start_page)
        self.tools.setVisible(project is not None)
        self.setWindowTitle(f"{self.document.title} – Batchwright" if project else "Batchwright")
        state = "Read-only, from" if project and project.read_only else "Saved as you work in"
        self._saved.setText(f"{state} {project.path.parent.name}/{project.path.name}" if project else "")
        self._saved.setToolTip(tooltip(str(project.path)) if project else "")

    def _follow_background(self) -> None:
        if note := self.background.note:
            self.statusBar().showMessage(note)
            self.setCursor(Qt.CursorShape.BusyCursor)
        elif self.cursor().shape() == Qt.CursorShape.BusyCursor:
            self.statusBar().clearMessage()
            self.unsetCursor()


def _dropped_path(event: QDropEvent) -> Path | None:
    urls = event.mimeData().urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
