"""How much of its time a solve has used."""

from PySide6.QtWidgets import QProgressBar, QWidget

from gui.widgets import column, label


class SolveGauge(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._bar, self._clock = QProgressBar(textVisible=False, maximum=1000), label(role="muted")
        self.setFixedWidth(100)
        self.setLayout(column(None, self._clock, self._bar, None, margin=4, spacing=3))

    def reset(self) -> None:
        self._bar.setValue(0)
        self._clock.setText("Starting…")

    def advance(self, seconds: float, limit: float) -> None:
        self._bar.setValue(round(self._bar.maximum() * min(seconds / limit, 1)))
        self._clock.setText(f"{min(seconds, limit):.0f} of {limit:.0f} s")
