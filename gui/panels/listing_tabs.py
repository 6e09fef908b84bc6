"""Tables of results, a tab for each."""

from collections.abc import Iterable

from PySide6.QtWidgets import QTabWidget

from core.plant import Plant
from core.reports import Listing
from gui.formats import menu_text, number
from gui.panels.listing_view import ListingGrid


class ListingTabs(QTabWidget):
    """Tabs that are added in the usual way stay, in front of the listings."""

    def __init__(self) -> None:
        super().__init__()
        self.grids: dict[str, ListingGrid] = {}

    def set_listings(self, plant: Plant, listings: Iterable[Listing]) -> None:
        wanted = {listing.title: listing for listing in listings}
        for title in self.grids.keys() - wanted.keys():
            self.removeTab(self.indexOf(self.grids[title]))
            self.grids.pop(title).deleteLater()
        for title, listing in wanted.items():
            if title not in self.grids:
                self.grids[title] = ListingGrid()
                self.addTab(self.grids[title], "")
            self.grids[title].set_listing(plant, listing)
            self.grids[title].fit_columns(60)
            count = "" if title == "Figures" else f" ({number(len(listing.rows))})"
            self.setTabText(self.indexOf(self.grids[title]), menu_text(title + count))
