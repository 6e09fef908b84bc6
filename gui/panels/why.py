"""Why a run starts no earlier, why an order is late, and what limits the plan: in words, and lit on the chart."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QHideEvent, QPainter, QShowEvent
from PySide6.QtWidgets import QComboBox, QToolButton, QWidget

from core.planning import Explanation, bottleneck, explain_order, explain_run, time_split
from core.plant import TOLERANCE, Run, words
from core.reports import Listing
from core.rules import Review
from gui.document import Document
from gui.gantt.canvas import Canvas
from gui.gantt.frame import Boxes, Frame
from gui.icons import icon
from gui.panels.listing_view import ListingGrid
from gui.theme import theme, tint
from gui.widgets import column, label, named, row

SELECTED_RUN, BOTTLENECK = 0, 1
_MOST_ORDERS_OFFERED = 200


class WhyStrip(QWidget):
    def __init__(self, document: Document, canvas: Canvas) -> None:
        super().__init__()
        self._document, self._canvas = document, canvas
        self._explanation = Explanation("")
        self._listing = Listing("", (), ())
        self._answered: object = None
        self.question = named("What to explain", QComboBox(maxVisibleItems=20, minimumContentsLength=38))
        self.question.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.question.addItems(["Why does the selected run start no earlier?", "Where is the bottleneck?"])
        self.summary, self.grid = label(wrap=True), ListingGrid()
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.grid.setSelectionBehavior(ListingGrid.SelectionBehavior.SelectRows)
        self.grid.setMinimumHeight(2 * self.fontMetrics().height())  # on a low screen, the sentence comes first
        self.setMinimumHeight(12 * self.fontMetrics().height())
        close = named("Close the explanation", QToolButton(autoRaise=True))
        close.setIcon(icon("close"))
        self.setLayout(
            box := column(column(row(self.question, None, close), self.summary, margin=6, spacing=5), self.grid)
        )
        box.setStretchFactor(self.grid, 1)
        close.clicked.connect(self.hide)
        self.question.activated.connect(self._refresh)
        self.grid.clicked.connect(self._reveal)
        self.grid.activated.connect(self._reveal)
        document.plan_changed.connect(self._offer_orders)
        document.selection_changed.connect(self._refresh)
        document.project_changed.connect(self.hide)
        canvas.overlays.append(self._paint_waits)

    def ask(self, question: int | str) -> None:
        """SELECTED_RUN, BOTTLENECK, or the name of an order."""
        self.show()
        if isinstance(question, str) and self.question.findData(question) < 0:
            self.question.addItem(f"Why is {question} complete no earlier?", question)
        self.question.setCurrentIndex(self.question.findData(question) if isinstance(question, str) else question)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._offer_orders()
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._explanation, self._answered, self._canvas.lit = Explanation(""), None, ()
        self._canvas.refresh()

    def _offer_orders(self) -> None:
        if not self.isVisible() or (review := self._document.review) is None:
            return
        box, chosen, late = self.question, self.question.currentData(), late_orders(review)
        while box.count() > BOTTLENECK + 1:
            box.removeItem(box.count() - 1)
        for name in list(late)[:_MOST_ORDERS_OFFERED]:
            box.addItem(f"Why is {name} {words.duration(late[name])} late?", name)
        if chosen in review.plant.order:
            self.ask(chosen)
        elif chosen:
            box.setCurrentIndex(SELECTED_RUN)

    def _refresh(self) -> None:
        review, selection, order = self._document.review, self._document.selection, self.question.currentData()
        asked = order or self.question.currentIndex() or selection
        if not self.isVisible() or review is None or self._answered == (review, asked):
            return
        self._answered = review, asked
        lit: tuple[Run, ...] = ()
        if asked == BOTTLENECK:
            busiest = bottleneck(review)
            self._explanation = Explanation(busiest.message if busiest else "No unit has anything to do.")
            lit, self._listing = busiest.runs if busiest else (), time_split(review)
        else:
            if order in review.plant.order:
                self._explanation = explain_order(review, order)
            elif len(selection) == 1:
                self._explanation = explain_run(review, selection[0])
            else:
                self._explanation = Explanation("Click a run, and the chain that holds it back lights up.")
            lit, self._listing = self._explanation.runs, self._explanation.listing()
        self.summary.setText(self._explanation.summary)
        self.grid.set_listing(review.plant, self._listing)
        self.grid.horizontalHeader().setStretchLastSection(False)
        self.grid.fit_columns(60)
        self.grid.horizontalHeader().setStretchLastSection(asked != BOTTLENECK)
        self._canvas.lit = lit
        self._canvas.refresh()

    def _reveal(self, index: QModelIndex) -> None:
        if self._explanation.chain and self.grid.cells:
            at = self._listing.rows.index(self.grid.cells.rows[index.row()])
            self._canvas.reveal(self._explanation.chain[at].run)

    def _paint_waits(self, painter: QPainter, frame: Frame) -> None:
        """The changeovers, waits and stops between the lit runs."""
        if (drawing := self._canvas.drawing) and (chain := self._explanation.chain):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint(theme().warning, 220))
            waits = (why for why in chain if why.end - why.start > TOLERANCE and why.run.unit in drawing.row_of)
            Boxes((why.start, why.end, drawing.row_of[why.run.unit]) for why in waits).paint(
                painter, frame, (0.36, 0.64)
            )


def late_orders(review: Review) -> dict[str, float]:
    """With their hours late, the latest first."""
    by_lateness = sorted(review.timeline.hours_late.items(), key=lambda order: -order[1])
    return {name: hours for name, hours in by_lateness if hours > TOLERANCE}
