"""The headline figures."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from core.reports import Figure
from core.reports.report import GAP, NO_BETTER
from core.rules import Score
from gui import formats
from gui.document import Document
from gui.shown import Shown, Verdict
from gui.widgets import column, label, row, set_role

_SPACING = 18
_MEANINGS = {
    "Makespan": "The hours from the start until all work is done",
    "Lateness": "The hours by which orders are late or early, each weighed by its cost in Settings",
    "Total": "What Solve makes small: the sum of the parts that count",
    "Left out": "The price of the orders that are left out",
    NO_BETTER: "How long the search has found nothing better. No bound says how much could still be saved",
    GAP: "The most that any plan could still save. Often far less can be",
    "Changeovers": "The hours that all units together spend changing over",
}


class Figures(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._tiles: list[tuple[QWidget, QLabel, QLabel]] = []
        self.texts: dict[str, str] = {}
        self._unbeaten: tuple[Score | None, int] = None, 0
        self._row = row(None, spacing=_SPACING)
        self._row.setContentsMargins(0, 0, 10, 0)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumSize(1, 2 * self.fontMetrics().height() + 10)
        document.plan_changed.connect(self._refresh)

    def note_search(self, score: Score | None, seconds: float) -> None:
        """A search has found nothing better than this for so long."""
        if (score, int(seconds)) != self._unbeaten:
            self._unbeaten = score, int(seconds)
            self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_what_fits()

    def _refresh(self) -> None:
        self.texts = {}
        if shown := self._document.shown:
            figures = self._figures(shown)
            self.texts = {**{figure.label: formats.figure_text(figure) for figure in figures}, "Plan": shown.verdict}
        while len(self._tiles) < len(self.texts):
            tile, name, value = QWidget(), label(role="muted"), label(role="heading")
            value.setObjectName("figure")
            tile.setLayout(column(None, name, value, None))
            self._row.addWidget(tile)
            self._tiles.append((tile, name, value))
        for (tile, name, value), (title, text) in zip(self._tiles, self.texts.items(), strict=False):
            name.setText(title)
            tile.setToolTip(_MEANINGS.get(title, ""))
            value.setText(text)
            set_role(value, text.role if isinstance(text, Verdict) else "")
        if shown and len(parts := shown.review.score.parts) > 1:
            facts = [(name, self.texts[name]) for name in parts]
            self._tiles[0][0].setToolTip(formats.tooltip(_MEANINGS["Total"], facts=facts))
        self._show_what_fits()

    def _figures(self, shown: Shown) -> list[Figure]:
        score, seconds = self._unbeaten
        return shown.report.figures(shown.bound, seconds if score == shown.review.score else None)

    def _show_what_fits(self) -> None:
        """A figure that was cut short would be misread. The last ones give way, but never the first or the verdict."""
        widths = {
            tile: max(name.sizeHint().width(), value.sizeHint().width()) + _SPACING
            for tile, name, value in self._tiles[: len(self.texts)]
        }
        while len(widths) > 2 and sum(widths.values()) > self.width():
            del widths[list(widths)[-2]]
        for tile, _, _ in self._tiles:
            tile.setVisible(tile in widths)
