"""The questions that a plan answers about itself."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer

from gui.main_window import MainWindow
from gui.widgets import action

if TYPE_CHECKING:
    from gui.desk import Desk
    from gui.panels.why import WhyStrip


class Explaining(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self.strip: WhyStrip
        window.desk_built.connect(self._furnish)

    def _furnish(self, desk: "Desk") -> None:
        from gui.panels.unit_load import LoadView
        from gui.panels.why import BOTTLENECK, SELECTED_RUN, WhyStrip

        window, document = self._window, self._document
        self.strip = WhyStrip(document, desk.gantt.chart.canvas)
        desk.gantt.add_strip(self.strip)
        self.strip.hide()
        self.load = LoadView(document)
        tabs = desk.plan.tabs
        tabs.setTabVisible(tabs.addTab(self.load, "Time by unit"), False)
        document.plan_changed.connect(lambda: tabs.setTabVisible(tabs.indexOf(self.load), document.shown is not None))
        why = action(self, "&Why does it start no earlier?", lambda: self._ask(SELECTED_RUN), "W", "why")
        late = action(self, "Why are orders &late?", self._ask_late, "Shift+F6")
        busiest = action(self, "Where is the &bottleneck?", lambda: self._ask(BOTTLENECK), "F6")
        switch = action(self, "Why", lambda: self.strip.setVisible(not self.strip.isVisible()), picture="why")
        switch.setToolTip("Why a run starts no earlier, why an order is late, and where the bottleneck is")
        window.menus["Run"].addAction(why)
        window.menus["Plan"].addSeparator()
        window.menus["Plan"].addActions([late, busiest])
        desk.gantt.menu.addActions([why, late])
        desk.gantt.menu.addSeparator()
        desk.gantt.add_switch(switch)
        desk.plan.order_opened.connect(self._ask)
        window.enable_when(window.has_runs_in_hand, why)
        window.enable_when(lambda: document.shown, busiest)
        window.enable_when(lambda: document.review and document.review.score.late_orders, late)

    def _ask(self, question: int | str) -> None:
        if desk := self._window.desk:
            desk.show_chart()
            self.strip.ask(question)
            for run in self._document.selection[:1]:  # once the strip has taken its room from the chart
                QTimer.singleShot(0, self, partial(desk.gantt.chart.canvas.reveal, run, zoom=False))

    def _ask_late(self) -> None:
        """The selected run's order if it is late, or else the latest."""
        from gui.panels.why import late_orders

        if (review := self._document.review) and (late := late_orders(review)):
            selected = {run.order or run.product for run in self._document.selection}
            self._ask(min(late, key=lambda name: selected.isdisjoint((name, review.plant.order[name].product))))
