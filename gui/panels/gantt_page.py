"""The document's plan as a Gantt chart, with its profiles, legend and tools."""

from PySide6.QtCore import QEvent, QObject, QPointF, QSize, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QSplitter, QStackedWidget, QToolBar, QToolButton, QWidget

from core.reports import Profile
from gui.charts.profiles import ProfileCharts
from gui.document import Document
from gui.gantt.chart import GanttChart, TimeBar
from gui.gantt.span import TimeSpan
from gui.preferences import recall, remember
from gui.widgets import EmptyView, column, named, row


class GanttPage(QStackedWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.span = TimeSpan(self)
        self.chart = GanttChart(self.span)
        self.profiles = ProfileCharts(self.span)
        self._levels: list[Profile] = []
        self._strips: list[QWidget] = []
        self.empty = EmptyView()
        self.menu = QMenu(self)
        """The chart's context menu, for features to add to."""
        self.tools = QToolBar(iconSize=QSize(18, 18))
        self.colouring = named("Colours", QComboBox())
        self.colouring.addItems(["Colour by product", "Colour by family"])
        self.colouring.setCurrentIndex(recall("gantt/colouring", 0))
        self._split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._split.addWidget(self.chart)
        self._split.addWidget(self.profiles)
        self._split.setSizes([720, 280])
        legend, self._body = self.chart.legend(), QWidget()
        foot = row(legend, self.colouring, self.tools)
        foot.setStretchFactor(legend, 1)
        self._body.setLayout(body := column(self._split, TimeBar(self.span), foot))
        body.setStretchFactor(self._split, 1)
        self.addWidget(self.empty)
        self.addWidget(self._body)
        self.setFocusProxy(self.chart)
        canvas = self.chart.canvas
        canvas.picked.connect(document.select)
        canvas.menu_wanted.connect(self._open_menu)
        self.colouring.activated.connect(self._recolour)
        document.selection_changed.connect(lambda: canvas.set_selection(document.selection))
        document.plan_changed.connect(self._follow_plan)
        document.project_changed.connect(self.span.fit)

    @property
    def by_family(self) -> bool:
        return not self.colouring.isHidden() and self.colouring.currentIndex() == 1

    def add_switch(self, switch: QAction) -> None:
        """Beside the zoom buttons. One that stays on or off is a check box, whose state is plain in any theme."""
        if switch.isCheckable():
            box = QCheckBox(switch.iconText())
            box.setToolTip(switch.toolTip())
            box.setChecked(switch.isChecked())
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            box.clicked.connect(switch.trigger)
            switch.toggled.connect(box.setChecked)
            self.tools.addWidget(box)
            return
        button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon, autoRaise=True)
        button.setDefaultAction(switch)
        self.tools.addWidget(button)

    def add_strip(self, strip: QWidget) -> None:
        """For a feature to show and hide. While it shows, it stands in for the profiles, to leave the bars room."""
        self._split.addWidget(strip)
        self._strips.append(strip)
        strip.installEventFilter(self)
        self._split.setSizes([720, 280, 330])

    def eventFilter(self, strip: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.ShowToParent, QEvent.Type.HideToParent):
            self._place_profiles()
        return False

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            QTimer.singleShot(0, self, self._draw)

    def _follow_plan(self) -> None:
        """A new bound or verdict for the same plan leaves the chart as it is."""
        shown, drawing = self._document.shown, self.chart.canvas.drawing
        if not (shown and drawing and drawing.report is shown.report and self.currentWidget() is self._body):
            self._draw()

    def _draw(self) -> None:
        shown = self._document.shown
        self.setCurrentWidget(self._body if shown else self.empty)
        if shown:
            has_families = any(product.family for product in shown.report.plant.products)
            self.colouring.setVisible(has_families)
            self.chart.set_report(shown.report, self.by_family)
            self._levels = list(shown.report.profiles())
            self.profiles.set_profiles(self._levels, self.chart.indent, self.chart.gutter)
            self._place_profiles()
        elif self._document.inspection.plant:
            self.empty.say("No plan yet", "The plant is ready. Press Solve, and watch the plan take shape here.")
        else:
            advice = (
                "Fill in the tables on the left, or paste them from Excel. Click a problem below to go to its cell."
            )
            self.empty.say("The tables need attention first", advice)

    def _place_profiles(self) -> None:
        self.profiles.setVisible(bool(self._levels) and all(strip.isHidden() for strip in self._strips))

    def _recolour(self) -> None:
        remember("gantt/colouring", self.colouring.currentIndex())
        self._draw()

    def _open_menu(self, point: QPointF) -> None:
        self.menu.popup(self.chart.canvas.mapToGlobal(point.toPoint()))
