"""The plan: a warning where it needs one, and a tab for the Gantt chart and for each listing."""

from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, Qt, QTimer, Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from core.plant import words
from core.reports import Listing
from gui.charts.recipe_diagram import RecipeDiagram
from gui.document import Document
from gui.formats import menu_text
from gui.panels.find_bar import FindBar
from gui.panels.gantt_page import GanttPage
from gui.panels.listing_view import Filter, ListingGrid, ListingView
from gui.widgets import action, column, label, set_role

# The chart is redrawn first, and the listings once the plan has stood still for this long.
_LISTINGS_AFTER_MS = 60


class PlanPage(QWidget):
    order_opened = Signal(str)
    """A double click, or Enter, on an order in a listing."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.banner = label(wrap=True)
        self.banner.setMargin(6)
        self.gantt = GanttPage(document)
        self.find_bar = FindBar(document, self.gantt.chart.canvas)
        self.tabs = QTabWidget()
        """Features may add tabs of their own."""
        self.tabs.addTab(self.gantt, "Gantt chart")
        self._recipe = RecipeDiagram()
        self.tabs.setTabVisible(self.tabs.addTab(self._recipe, "Recipe"), False)
        self.listings: dict[str, ListingView] = {}
        self._unseen: dict[QWidget, Listing] = {}
        self._later = QTimer(self, singleShot=True, interval=_LISTINGS_AFTER_MS)
        self.setLayout(page := column(self.banner, self.find_bar, self.tabs))
        page.setStretchFactor(self.tabs, 1)
        self._later.timeout.connect(self._list)
        self.tabs.currentChanged.connect(self._fill_current)
        self.tabs.currentChanged.connect(self._draw_recipe)
        self.find_bar.changed.connect(self._fill_current)
        self.find_bar.chart_wanted.connect(lambda: self.tabs.setCurrentWidget(self.gantt))
        document.plan_changed.connect(self._warn)
        document.plan_changed.connect(self._later.start)
        document.inspected.connect(self._draw_recipe)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._later.start()

    def _warn(self) -> None:
        shown, sentences = self._document.shown, []
        if shown and not shown.review.valid:
            broken = words.counted(len(shown.review.violations), "broken rule")
            sentences.append(f"This plan cannot be run as it is: see {broken} under Problems.")
        if shown and shown.stale:
            sentences.append("The tables have changed since the plan was made. Solve brings it up to date.")
        self.banner.setText(" ".join(sentences))
        self.banner.setVisible(bool(sentences))
        set_role(self.banner, "warning-banner" if shown and shown.review.valid else "error-banner")

    def _draw_recipe(self) -> None:
        """Only while it is in sight: a large bill of materials is slow to lay out."""
        plant = self._document.inspection.plant
        self.tabs.setTabVisible(self.tabs.indexOf(self._recipe), bool(plant and (plant.flows or plant.ingredients)))
        if self.tabs.currentWidget() is self._recipe:
            self._recipe.set_plant(plant)

    def _list(self) -> None:
        shown = self._document.shown
        listings = {listing.title: listing for listing in (shown.report.listings() if shown else ())}
        for title in self.listings.keys() - listings.keys():
            view = self.listings.pop(title)
            self._unseen.pop(view, None)
            self.tabs.removeTab(self.tabs.indexOf(view))
            view.deleteLater()
        for place, (title, listing) in enumerate(listings.items(), start=1):
            if title not in self.listings:
                self.listings[title] = ListingView()
                self.listings[title].grid.activated.connect(self._open_order)
                if listing.columns[0][0] in ("Order", "Batch"):
                    grid = self.listings[title].grid
                    grid.addAction(action(grid, "S&how on the chart", partial(self._light, grid)))
                self.tabs.insertTab(place, self.listings[title], menu_text(title))
            self._unseen[self.listings[title]] = listing
        self._fill_current()

    def _open_order(self, index: QModelIndex) -> None:
        review, name = self._document.review, index.siblingAtColumn(0).data()
        if review and index.model().headerData(0, Qt.Orientation.Horizontal) == "Order" and name in review.plant.order:
            self.order_opened.emit(name)

    def _light(self, grid: ListingGrid) -> None:
        if name := grid.currentIndex().siblingAtColumn(0).data():
            self.tabs.setCurrentWidget(self.gantt)
            self.find_bar.ask(name)

    def _fill_current(self) -> None:
        view, review = self.tabs.currentWidget(), self._document.review
        if review and isinstance(view, ListingView) and view in self._unseen:
            view.set_listing(review.plant, self._unseen.pop(view))
        if view in self.listings.values() and isinstance(view, ListingView) and view.chart is None:
            view.grid.set_filter(Filter(self.find_bar.text.text(), self.find_bar.late_only.isChecked()))
