"""What fills the window while a project is open. It is built late, since its charts are slow to load."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QWidget

from core.garbage import collect_seldom
from core.plant import TABLES, Problem, Run
from gui import formats
from gui.document import Document
from gui.panels.inspector import Inspector
from gui.panels.navigator import PLAN, Navigator
from gui.panels.plan_page import PlanPage
from gui.panels.problems import Problems
from gui.tables.editor import TableEditor
from gui.tables.settings_form import SettingsForm

Area = Qt.DockWidgetArea
_ROOM_FOR_PROBLEMS = 110


class Desk(QMainWindow):
    """Pages in the middle, and docks around them."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        collect_seldom()
        self.setWindowFlags(Qt.WindowType.Widget)
        self._document = document
        self.plan = PlanPage(document)
        self.gantt = self.plan.gantt
        self.navigator = Navigator(document)
        self.inspector = Inspector(document)
        self.problems = Problems(document)
        self.docks: dict[str, QDockWidget] = {}
        self._stepped_aside = False
        self._stack = QStackedWidget()
        self._pages: dict[str, QWidget] = {}
        self._makers: dict[str, Callable[[], QWidget]] = {
            PLAN: lambda: self.plan,
            "settings": lambda: SettingsForm(document),
        }
        self.setCentralWidget(self._stack)
        self.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        self.add_dock("Plant", self.navigator, Area.LeftDockWidgetArea)
        self.add_dock("Inspector", self.inspector, Area.RightDockWidgetArea)
        self.add_dock("Problems", self.problems, Area.BottomDockWidgetArea)
        self.navigator.page_wanted.connect(self.show_page)
        for chosen in (self.navigator.itemClicked, self.navigator.itemActivated):
            chosen.connect(self._focus_page)
        self.inspector.run_wanted.connect(lambda run: self.show_runs([run]), Qt.ConnectionType.QueuedConnection)
        self.problems.cell_wanted.connect(self.show_cell)
        self.problems.runs_wanted.connect(self.show_runs)
        self.problems.counted.connect(self._count_problems)
        self.plan.tabs.currentChanged.connect(self._make_room)
        document.project_changed.connect(self._start_afresh)
        self.show_page(PLAN)

    def add_dock(self, title: str, widget: QWidget, area: Area) -> QDockWidget:
        self.docks[title] = dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setFeatures(
            QDockWidget.DockWidgetFeature.DockWidgetMovable | QDockWidget.DockWidgetFeature.DockWidgetClosable
        )
        dock.setWidget(widget)
        self.addDockWidget(area, dock)
        return dock

    def add_page(self, name: str, title: str, picture: str, make: Callable[[], QWidget]) -> None:
        """A page under Plan in the navigator. It is made when first shown, and anew for each project."""
        self._makers[name] = make
        self.navigator.add_page(
            name, title, picture, self.navigator.indexOfTopLevelItem(self.navigator.pages["settings"])
        )

    def page(self, name: str) -> QWidget:
        if name not in self._pages:
            self._pages[name] = (
                self._makers[name]() if name in self._makers else TableEditor(self._document, TABLES[name])
            )
            self._stack.addWidget(self._pages[name])
        return self._pages[name]

    def show_page(self, name: str) -> QWidget:
        self._stack.setCurrentWidget(page := self.page(name))
        self._make_room()
        self.navigator.pages[name].setHidden(False)
        self.navigator.setCurrentItem(self.navigator.pages[name])
        return page

    def turn_page(self, way: int) -> None:
        """To the next page in the navigator, or with -1 to the one before."""
        beside = self.navigator.itemBelow if way > 0 else self.navigator.itemAbove
        if (current := self.navigator.currentItem()) and (item := beside(current)):
            self.navigator.setCurrentItem(item)
            self._focus_page()

    def show_chart(self) -> None:
        self.show_page(PLAN)
        self.plan.tabs.setCurrentWidget(self.gantt)

    def start_search(self) -> None:
        """In the table on show, or else in the plan."""
        if isinstance(page := self._stack.currentWidget(), TableEditor):
            page.filter.setFocus()
        else:
            self.show_page(PLAN)
            self.plan.find_bar.ask()

    def show_cell(self, problem: Problem) -> None:
        if problem.table in TABLES and isinstance(page := self.show_page(problem.table), TableEditor | SettingsForm):
            page.go_to(problem.row, problem.column)

    def show_runs(self, runs: Sequence[Run]) -> None:
        self.show_chart()
        self._document.select(runs)
        if runs:
            self.gantt.chart.canvas.reveal(runs[0])

    def _focus_page(self) -> None:
        page = self._stack.currentWidget()
        if page := self.plan.tabs.currentWidget() if page is self.plan else page:
            page.setFocus()

    def _make_room(self) -> None:
        """The inspector tells of the chart's runs, so it steps aside for everything else."""
        wanted = self._stack.currentWidget() is not self.plan or self.plan.tabs.currentWidget() is not self.gantt
        dock = self.docks["Inspector"]
        if wanted and not dock.isHidden():
            self._stepped_aside = True
            dock.hide()
        elif self._stepped_aside and not wanted:
            self._stepped_aside = False
            dock.show()

    def _count_problems(self, count: int) -> None:
        dock = self.docks["Problems"]
        dock.setWindowTitle(f"Problems ({formats.number(count)})" if count else "Problems")
        if count > 1 and dock.height() < _ROOM_FOR_PROBLEMS:
            self.resizeDocks([dock], [_ROOM_FOR_PROBLEMS], Qt.Orientation.Vertical)
        elif not count and dock.height() <= _ROOM_FOR_PROBLEMS:
            self.resizeDocks([dock], [dock.minimumSizeHint().height()], Qt.Orientation.Vertical)

    def _start_afresh(self) -> None:
        """Sorting, filters and column widths belong to the project before."""
        self.show_chart()
        for name in self._pages.keys() - {PLAN}:
            self._pages.pop(name).deleteLater()
