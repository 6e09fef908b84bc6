import pyqtgraph as pg
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.plant import Kind, build_plant
from core.reports import Listing
from gui.panels.listing_view import ListingView
from tests.gui.driving import LEFT, NO_KEY, bakery, click_cell, press


def test_a_listing_shows_dates_and_copies_them_for_excel(desk):
    view, bar = desk.plan.listings["Orders"], desk.plan.tabs.tabBar()
    QTest.mouseClick(bar, LEFT, NO_KEY, bar.tabRect(desk.plan.tabs.indexOf(view)).center())
    complete = [title for title, _ in view.grid.cells.listing.columns].index("Complete")
    click_cell(view.grid, 1, complete)
    assert view.grid.currentIndex().data() == "Mon 4 Jan 08:00"
    press("Ctrl+C")
    assert QApplication.clipboard().text() == "2027-01-04 08:00\n"


def test_tabs_come_and_go_with_the_listings(window, desk, qtbot):
    window.document.change("Edit", tables=bakery({"cost_per_hour": 10}))
    qtbot.waitUntil(lambda: "Costs" in desk.plan.listings)
    press("Ctrl+Z")
    qtbot.waitUntil(lambda: "Costs" not in desk.plan.listings)


def test_stacked_bars_stand_on_each_other(qtbot):
    columns = [("Week", Kind.NAME), ("Stock", Kind.MONEY), ("Trips", Kind.MONEY)]
    view = ListingView()
    qtbot.addWidget(view)
    view.set_listing(build_plant(bakery()), Listing("Costs", columns, [["1", 5, 2], ["2", None, 3]], "stacked"))
    trips = [item for item in view.chart.plotItem.items if isinstance(item, pg.BarGraphItem)][1]
    assert (list(trips.opts["y0"]), list(trips.opts["height"])) == ([5, 0], [2, 3])


def test_columns_are_fitted_anew_for_another_plant(qtbot):
    qtbot.addWidget(view := ListingView())
    for name in ("Oven", "The oven by the north wall"):
        view.set_listing(build_plant(bakery()), Listing("Units", [("Unit", Kind.NAME)], [[name]]))
        assert view.grid.columnWidth(0) > view.fontMetrics().horizontalAdvance(name)
