"""Two scenarios side by side, and the figures of them all."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QStackedWidget, QWidget

from core.planning import compare
from core.plant import Kind, Plant, Run, Tables, inspect_tables
from core.project import BASE, Plan
from core.reports import Listing
from core.rules import check
from core.sheets.export import write_listings
from gui import formats
from gui.background import Background
from gui.document import Document
from gui.gantt.chart import GanttChart, TimeBar
from gui.gantt.span import TimeSpan
from gui.panels.listing_tabs import ListingTabs
from gui.shown import Shown
from gui.widgets import Choice, EmptyView, column, label, row, set_role


@dataclass(frozen=True, slots=True)
class _Outcome:
    tables: Tables
    plan: Plan | None
    shown: Shown | None


class _Side(QWidget):
    def __init__(self, span: TimeSpan) -> None:
        super().__init__()
        self.chart = GanttChart(span)
        self._name, self.figures, self._verdict = label(role="strong"), label(role="muted"), label()
        self.figures.setMinimumWidth(1)
        self.setLayout(
            box := column(row(self._name, self.figures, None, self._verdict, margin=4, spacing=12), self.chart)
        )
        box.setStretchFactor(self.chart, 1)

    def set_plan(self, name: str, shown: Shown, offset: float) -> None:
        self._name.setText(name)
        self.figures.setText("    ".join(f"{it.label} {formats.figure_text(it)}" for it in shown.report.figures()))
        self._verdict.setText(shown.verdict)
        set_role(self._verdict, shown.verdict.role)
        self.chart.canvas.offset = offset
        self.chart.canvas.selected = ()
        self.chart.set_report(shown.report)


class ComparisonPage(QWidget):
    export_wanted = Signal(str, object)
    """A name for the file, and what writes it."""

    def __init__(self, document: Document, background: Background, origins: Mapping[int, int]) -> None:
        """A scenario is first compared with its entry in `origins`, or else with the base."""
        super().__init__()
        self._origins = origins
        self._document, self._background = document, background
        self._outcomes: dict[int, _Outcome] = {}
        self._names: dict[int, str] = {}
        self._checking = False
        self._shown_for: int | None = None
        self._listed: tuple[list[Listing], Plant] | None = None
        self.choices = [Choice(name, lambda _: self._compare()) for name in ("First scenario", "Second scenario")]
        self.span = TimeSpan(self)
        self.sides = [_Side(self.span), _Side(self.span)]
        self.tabs, self.empty, charts, self._stack = ListingTabs(), EmptyView(), QWidget(), QStackedWidget()
        charts.setLayout(column(*self.sides, TimeBar(self.span)))
        self.tabs.addTab(charts, "Gantt charts")
        self._stack.addWidget(self.empty)
        self._stack.addWidget(self.tabs)
        self._export = QPushButton("Export to Excel…")
        first, second = self.choices
        top = row(label("Compare"), first, label("with"), second, None, self._export, margin=6, spacing=8)
        self.summary = label(wrap=True)
        self.summary.setContentsMargins(6, 0, 6, 4)
        self.setLayout(box := column(top, self.summary, self._stack))
        box.setStretchFactor(self._stack, 1)
        self.setFocusProxy(first)
        for choice, side in zip(self.choices, self.sides, strict=True):
            choice.setFixedWidth(220)
            side.chart.canvas.picked.connect(self._select)
        bars = [side.chart.canvas.rows_bar for side in self.sides]
        bars[0].valueChanged.connect(bars[1].setValue)
        bars[1].valueChanged.connect(bars[0].setValue)
        self._export.clicked.connect(self._ask_export)
        document.history_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._shown_for = None
            self._refresh()

    def _refresh(self) -> None:
        """Scenarios that have changed are checked again, off the main thread."""
        document = self._document
        if not self.isVisible() or self._checking or (project := document.project) is None:
            return
        self._names = {scenario.id: scenario.name for scenario in project.scenarios()}
        stored = {each: (project.tables(each), project.plan(each)) for each in self._names}
        known = {each: (outcome.tables, outcome.plan) for each, outcome in self._outcomes.items()}
        if changed := {each: state for each, state in stored.items() if known.get(each) != state}:
            self._checking = True
            self._background.start(lambda: {each: _outcome(*state) for each, state in changed.items()}, self._take)
            return
        wanted = [box.value for box in self.choices]
        if self._shown_for != document.scenario or not set(wanted) <= self._names.keys():
            self._shown_for = document.scenario
            origin = self._origins.get(document.scenario, BASE)
            origin = origin if origin in self._names else BASE
            wanted = [origin, document.scenario if document.scenario != BASE else list(self._names)[-1]]
        for box, chosen in zip(self.choices, wanted, strict=True):
            box.offer(self._names.items(), chosen)
        self._compare()

    def _take(self, outcomes: dict[int, _Outcome]) -> None:
        self._checking = False
        self._outcomes |= outcomes
        self._refresh()

    def _compare(self) -> None:
        if self._checking:
            return
        chosen = [box.value for box in self.choices]
        names, plans = [self._names[each] for each in chosen], [self._outcomes[each].shown for each in chosen]
        first, second = plans
        self._export.setEnabled(ready := bool(first and second and len(self._names) > 1))
        self._stack.setCurrentWidget(self.tabs if ready else self.empty)
        self.summary.setVisible(ready)
        if len(self._names) < 2:
            self.empty.say("Nothing to compare yet", "Make a scenario with Scenarios, What if, or as a copy to edit.")
        elif first is None or second is None:
            advice = "Solve it, or mend its tables if they have errors. Scenarios, Solve all does every one in turn."
            self.empty.say(f"{names[plans.index(None)]} has no plan to show", advice)
        else:
            plant = second.review.plant
            for side, name, shown in zip(self.sides, names, (first, second), strict=True):
                side.set_plan(name, shown, plant.hours_of(shown.review.plant.settings.start))
            indent = max(side.chart.indent for side in self.sides)
            for side in self.sides:
                side.chart.set_indent(indent)
            comparison = compare(first.review, second.review, (names[0], names[1]))
            self.summary.setText(comparison.summary)
            everyone = _overview({name: self._outcomes[each].shown for each, name in self._names.items()})
            self._listed = [*comparison.listings, everyone], plant
            self.tabs.set_listings(plant, self._listed[0])

    def _select(self, runs: tuple[Run, ...]) -> None:
        """The same step of the same order or batch is selected in both charts."""
        wanted = {(run.order, run.product, run.batch, run.step) for run in runs}
        for canvas in (side.chart.canvas for side in self.sides):
            own = canvas.drawing.runs if canvas.drawing else []
            like = (run for run in own if (run.order, run.product, run.batch, run.step) in wanted)
            canvas.set_selection(runs if canvas is self.sender() else tuple(like))

    def _ask_export(self) -> None:
        if self._listed:
            name = " against ".join(box.currentText() for box in self.choices)
            self.export_wanted.emit(name, partial(write_listings, *self._listed))


def _outcome(tables: Tables, plan: Plan | None) -> _Outcome:
    plant = inspect_tables(tables).plant
    shown = Shown.of(check(plant, plan.schedule), plan.bound, plan.stale) if plant and plan else None
    return _Outcome(tables, plan, shown)


def _overview(plans: Mapping[str, Shown | None]) -> Listing:
    figures = {
        name: {f"{it.label} ({it.measure})" if it.measure else it.label: it.value for it in shown.report.figures()}
        for name, shown in plans.items()
        if shown
    }
    titles = list(dict.fromkeys(title for own in figures.values() for title in own))
    rows = [
        [name, shown.verdict.value if shown else "No plan", *map(figures.get(name, {}).get, titles)]
        for name, shown in plans.items()
    ]
    columns = [("Scenario", Kind.NAME), ("Plan", Kind.TEXT), *((title, Kind.NUMBER) for title in titles)]
    return Listing("All scenarios", columns, rows)
