"""When a solve ends without a plan: what clashes, what would mend it, and the best plan without it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QPlainTextEdit

from core.planning import Diagnosis, Mend, Solver, diagnose
from core.planning.diagnosing import faults_of
from core.reports import report_on
from core.rules import check
from core.solvers import Options, Solution, Status
from gui import formats
from gui.dialogs.enquiry import Enquiry, Proposal
from gui.main_window import MainWindow
from gui.widgets import label, named


class DiagnosisDialog(Enquiry):
    def __init__(self, window: MainWindow, solution: Solution, solver: Solver, options: Options) -> None:
        proven = solution.status == Status.INFEASIBLE
        title = "No plan can keep all the rules" if proven else "No plan was found in the time allowed"
        super().__init__(window, title, "Looking for what clashes, and for what would mend it…", "Search again")
        self._reasons, self._solver, self._options = solution.reasons, solver, options
        self._proposals: list[Proposal] = []
        plant = self.document.current_plant()
        self._nearest = check(plant, solution.nearest) if plant and solution.nearest else None
        self.clashes = named("What clashes", QPlainTextEdit(readOnly=True, tabChangesFocus=True))
        self.ways = named("Ways out", QListWidget())
        self.ways.setWordWrap(True)
        self.ways.setSpacing(3)
        self.ways.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.ways.setTextElideMode(Qt.TextElideMode.ElideNone)
        self._ways_title = label("Ways out", "strong")
        parts = (label("What clashes", "strong"), self.clashes, self._ways_title, self.ways)
        for place, part in enumerate(parts, start=self.body.indexOf(self.tabs)):
            self.body.insertWidget(place, part, 1000 * (part in (self.clashes, self.ways)))
        self.ways.currentRowChanged.connect(self._choose)
        self.resize(720, 480)
        self.go_or_stop()

    def enquire(self) -> None:
        tables, solver, options = self.document.tables, self._solver, self._options
        self._list(self._reasons, [])
        self.search(lambda stop: diagnose(tables, solver, options, stop), options.time_limit, self._show)

    def _show(self, diagnosis: Diagnosis) -> None:
        mends = [*diagnosis.mends, *filter(None, [diagnosis.without])]
        solvable = diagnosis.without and not diagnosis.left_out
        advice = "Choose a way out to see its plan on the chart. Accept changes the tables so, and keeps that plan."
        if solvable:
            self.heading.setText("There is a plan after all")
        elif not mends and self._nearest:
            advice = (
                "Accept keeps the nearest plan, with its problems listed. More time in Solve options may do better."
            )
        elif not mends:
            advice = (
                "No way out was found. Allow more time in Solve options, or ease due dates, pins or waiting limits."
            )
        self.advice.setText(advice)
        is_set_on_nearest = self.proposal is not None
        said = dict.fromkeys(() if solvable else (*self._reasons, *diagnosis.clashes))
        self._list([clash for clash in said if sum(clash in other for other in said) == 1], mends)
        if mends and diagnosis.left_out:
            self.ways.item(len(mends) - 1).setToolTip(formats.tooltip(", ".join(diagnosis.left_out)))
            self.clashes.appendPlainText(
                f"Left out of the best plan that keeps all rules: {', '.join(diagnosis.left_out)}"
            )
        self.ways.setCurrentRow(len(mends) if is_set_on_nearest else 0)
        self.ways.setFocus()

    def _list(self, clashes: Sequence[str], mends: list[Mend]) -> None:
        self.clashes.setPlainText("\n".join(clashes))
        self.ways.clear()
        self._proposals = [Proposal("Take a way out", mend.tables, mend.review) for mend in mends]
        for mend in mends:
            figure = report_on(mend.review).figures()[0]
            self.ways.addItem(f"{mend.advice} {figure.label} is then {formats.figure_text(figure)}.")
        if nearest := self._nearest:
            self._proposals.append(Proposal("Take the nearest plan", self.document.tables, nearest))
            self.ways.addItem(f"Take the nearest plan, and drag it into shape. It has {faults_of(nearest)}.")
        for part in (self._ways_title, self.ways):
            part.setVisible(bool(self._proposals))

    def _choose(self, at: int) -> None:
        self.propose(self._proposals[at] if 0 <= at < len(self._proposals) else None)
