"""The bottleneck, and where each unit's time goes."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from core.planning import bottleneck, time_split
from gui.document import Document
from gui.panels.listing_view import ListingView
from gui.widgets import column, label


class LoadView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.summary, self.view = label(wrap=True, role="strong"), ListingView()
        self.summary.setMargin(8)
        self.setLayout(box := column(self.summary, self.view))
        box.setStretchFactor(self.view, 1)
        document.plan_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible() and (review := self._document.review):
            self.summary.setText(busiest.message if (busiest := bottleneck(review)) else "")
            self.view.set_listing(review.plant, time_split(review))
