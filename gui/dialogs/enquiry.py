"""A dialog that searches for an answer, shows it, and changes nothing until it is accepted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from threading import Event
from time import monotonic
from typing import Any, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QWidget

from core.plant import InputError, Plant, Tables
from core.project import Plan
from core.reports import Listing
from core.rules import Review
from core.sheets.export import write_listings
from core.solvers import SolverCrashError
from gui.main_window import MainWindow
from gui.panels.listing_tabs import ListingTabs
from gui.prompts.form import Fields, sentence_of
from gui.shown import Shown
from gui.widgets import column, label, row, set_role

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Proposal:
    """What Accept stores, as one undo step."""

    label: str
    tables: Tables
    review: Review | None
    bound: float | None = None


class Enquiry(QDialog):
    """A subclass adds its fields, and starts a `search` in `enquire`. A proposed plan shows on the chart behind."""

    def __init__(self, window: MainWindow, title: str, advice: str, verb: str, tools: Sequence[QWidget] = ()) -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.main, self.document, self._verb = window, window.document, verb
        self.proposal: Proposal | None = None
        self._stop: Event | None = None
        self._closed = False
        self._began = 0.0
        self._write: Callable[..., object] | None = None
        self.heading, self.advice = label(title, "heading", wrap=True), label(advice, "muted", wrap=True)
        self.fields, self._questions = Fields(), QWidget()
        self.fields.setContentsMargins(0, 0, 0, 0)
        self._questions.setLayout(self.fields)
        self.verdict, self.remarks = label(role="heading", wrap=True), label(wrap=True)
        self.tabs, self._progress = ListingTabs(), QProgressBar(textVisible=False)
        self.tabs.setMinimumHeight(170)
        self.go, self.take = QPushButton(verb, default=True), QPushButton("Accept")
        self._export, close = QPushButton("Export to Excel…"), QPushButton("Close")
        buttons = row(self._export, *tools, None, self.go, self.take, close, spacing=6)
        parts = (self.heading, self.advice, self._questions, self._progress, self.verdict, self.remarks, self.tabs)
        self.body = column(*parts, None, buttons, margin=18, spacing=10)
        self.body.setStretchFactor(self.tabs, 1000)
        self.setLayout(self.body)
        self._ticks = QTimer(self, interval=100)
        self._ticks.timeout.connect(self._tick)
        self.go.clicked.connect(self.go_or_stop)
        self.take.clicked.connect(self.accept)
        self._export.clicked.connect(self._export_listings)
        close.clicked.connect(self.reject)
        window.leaving_project.connect(self.reject)
        self._show_state()
        self.answer()

    @property
    def searching(self) -> bool:
        return self._stop is not None

    def enquire(self) -> None:
        """May raise InputError."""
        raise NotImplementedError

    def go_or_stop(self) -> None:
        if self._stop:
            self._stop.set()
            return
        try:
            self.enquire()
        except InputError as error:
            self._fail(error)

    def search(self, work: Callable[[Event], T], seconds: float, found: Callable[[T], object]) -> None:
        """`work` runs off the main thread, and ends soon after its event is set."""

        def ended(then: Callable[[Any], object], outcome: object) -> None:
            if not self._closed:
                self._stop = None
                self._show_state()
                then(outcome)

        self.answer()
        self._stop, self._began = Event(), monotonic()
        self._progress.setRange(0, round(10 * seconds))
        self._show_state()
        self.main.background.start(partial(work, self._stop), partial(ended, found), failed=partial(ended, self._fail))

    def answer(
        self,
        verdict: str = "",
        remarks: Sequence[str] = (),
        proposal: Proposal | None = None,
        listings: tuple[Plant, Sequence[Listing]] | None = None,
    ) -> None:
        """Without arguments it withdraws the answer, as when the question has changed."""
        set_role(self.remarks, "")
        for line, text in ((self.verdict, verdict), (self.remarks, "\n".join(remarks))):
            line.setText(text)
            line.setVisible(bool(text))
        self._write = partial(write_listings, listings[1], listings[0]) if listings else None
        if listings:
            self.tabs.set_listings(*listings)
        self.tabs.setVisible(bool(listings))
        self._export.setVisible(bool(listings))
        self.setMinimumWidth(980 if listings else 720)
        self.propose(proposal)
        self.make_room()

    def propose(self, proposal: Proposal | None) -> None:
        self.proposal = proposal
        self.take.setEnabled(proposal is not None)
        (self.take if proposal else self.go).setDefault(True)
        if proposal and proposal.review:
            self.document.preview(Shown.of(proposal.review, proposal.bound))
        elif self.document.previewing:
            self.document.preview(None)

    def make_room(self) -> None:
        """Grow to what is shown, without running off the screen."""
        if self.isVisible():
            self.body.activate()
            screen = self.screen().availableGeometry()
            self.resize(self.width(), max(self.height(), min(self.heightForWidth(self.width()), screen.height() - 80)))
            over = self.frameGeometry().bottomRight() - screen.bottomRight()
            if over.x() > 0 or over.y() > 0:
                self.move(max(self.x() - max(over.x(), 0), screen.x()), max(self.y() - max(over.y(), 0), screen.y()))

    def accept(self) -> None:
        if proposal := self.proposal:
            plan = Plan(proposal.review.schedule, proposal.bound) if proposal.review else None
            if self.document.change(proposal.label, tables=proposal.tables, plan=plan):
                self.main.say(f"{proposal.label}: accepted. Undo takes it back.")
                super().accept()

    def done(self, result: int) -> None:
        self._closed = True
        if self._stop:
            self._stop.set()
        self.propose(None)
        super().done(result)

    def _show_state(self) -> None:
        self.go.setText("Stop" if self.searching else self._verb)
        self._questions.setEnabled(not self.searching)
        self._progress.setValue(0)
        self._progress.setVisible(self.searching)
        if self.searching:
            self._ticks.start()
        else:
            self._ticks.stop()

    def _tick(self) -> None:
        self._progress.setValue(min(round(10 * (monotonic() - self._began)), self._progress.maximum()))

    def _fail(self, error: Exception) -> None:
        if isinstance(error, InputError | SolverCrashError):
            crashed = "The solver stopped unexpectedly. Nothing has been changed."
            self.answer(
                remarks=[sentence_of(error) if isinstance(error, InputError) else error.load_failure or crashed]
            )
            set_role(self.remarks, "error")
        else:
            self.main.report_failure(error)

    def _export_listings(self) -> None:
        if self._write:
            stem = f"{self.document.title} {self.windowTitle().lower()}"
            self.main.exports.save("Export to Excel", stem, self._write)
