"""Planning again from now: what has been done, today's orders, and how much may move."""

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from threading import Event

from PySide6.QtWidgets import QCheckBox, QLabel, QPushButton

from core.planning import (
    OrderUpdate,
    Replan,
    Solver,
    record_actuals,
    record_as_planned,
    replan,
    roll_forward,
    update_orders,
)
from core.planning.actuals import corrections_too_late
from core.planning.diagnosing import faults_of
from core.planning.leaving_out import plan_the_rest
from core.planning.new_products import with_new_products
from core.planning.reconciling import RECONCILIATION, STILL_OPEN
from core.plant import InputError, Kind, Plant, Row, Tables, build_plant, words
from core.plant.calendar import WEEK
from core.reports import Listing
from core.rules import Review, check
from core.sheets.refreshing import Feed
from core.solvers import Options
from gui import formats
from gui.dialogs.enquiry import Enquiry, Proposal
from gui.dialogs.one_table import OneTable
from gui.main_window import MainWindow
from gui.preferences import recall, remember
from gui.prompts.fields import MomentField, SteadinessField
from gui.prompts.files import WORKBOOKS, choose_file
from gui.widgets import label, row

_READING_SECONDS = 2
_MOST_NOTES = 4


class ReplanDialog(Enquiry):
    def __init__(self, window: MainWindow, review: Review, solver: Solver, options: Options) -> None:
        advice = "The past is left alone, finished orders are closed, and the rest is planned again from now."
        self.close_rest = QPushButton("&Give up the rest", autoDefault=False)
        self.plan_rest = QPushButton("&Plan the rest", autoDefault=False)
        super().__init__(window, "Replan", advice, "Replan", [self.close_rest, self.plan_rest])
        self.plan_rest.setToolTip("Leave out the orders that cannot be made. They stay open.")
        self.plan_rest.clicked.connect(self._plan_the_rest)
        self.close_rest.setToolTip("Close what is still open of the selected orders, and replan without it.")
        self.close_rest.clicked.connect(self._close_rest)
        self.tabs.currentChanged.connect(self._offer_closing)
        self._closing: list[str] = []
        self._review, self._solver, self._options = review, solver, options
        self._tables = self.document.tables
        """With the reports and the new products that are imported here."""
        self._orders: Sequence[Row] | None = None
        self._feeds = self.document.feeds()
        self.now = self.fields.add("&Now", MomentField(review.plant, likely_now(review)))
        self.done_note = self._add_file("Done so far", "Import &reports…", "actuals", self._take_reports)
        self.done_note.setText(
            f"{words.counted(_fresh_reports(review.plant), 'run')} reported since the last replanning"
        )
        self.as_planned = self.fields.add("", QCheckBox("What is not reported &went as planned"))
        self.as_planned.setChecked(recall("replan/as planned", True))
        self.orders_note = self._add_file("Orders", "Import &today's orders…", "orders", self._take_orders)
        self.orders_note.setText("As they are in the Orders table")
        self.steadiness = self.fields.add("&Steadiness", SteadinessField(recall("replan/steadiness", 50)))
        self.kept_note = self.fields.add("", label(role="muted"))
        for changed in (self.now.dateTimeChanged, self.as_planned.toggled, self.steadiness.valueChanged):
            changed.connect(lambda *_: self._ask_anew())
        self.accepted.connect(lambda: self.document.keep_feeds(self._feeds))
        self._ask_anew()
        self.now.setFocus()

    def enquire(self) -> None:
        remember("replan/steadiness", self.steadiness.value())
        remember("replan/as planned", self.as_planned.isChecked())
        tables, published, orders, now = self._tables, self._review.schedule, self._orders, self.now.hours
        as_planned, steadiness = self.as_planned.isChecked(), self.steadiness.share
        solver, options, close = self._solver, self._options, tuple(self._closing)

        def work(stop: Event) -> Replan:
            reported = record_as_planned(tables, published, now) if as_planned else tables
            return replan(
                reported, published, now, solver, options, steadiness=steadiness, orders=orders, close=close, stop=stop
            )

        self.search(work, options.time_limit, self._show)
        self.answer(remarks=["Looking for the best plan from now. Stop gives the best one so far."])

    def _ask_anew(self) -> None:
        now, share = self.now.hours, self.steadiness.share
        until = formats.moment(self._review.plant, now + share * max(self._review.score.makespan - now, 0.0))
        texts = {0.0: "Any run may move, for the best plan.", 1.0: "Every run stays where it is, if it can."}
        self.kept_note.setText(texts.get(share, f"Runs that start before about {until} stay, if they can."))
        if self.proposal:
            self.answer()

    def _add_file(self, title: str, verb: str, table: str, take: Callable[[OneTable], None]) -> QLabel:
        def judge(file: OneTable) -> None:
            if file.is_clear:
                take(file)
            else:
                file.correct(self, take)

        def choose() -> None:
            if path := choose_file(self, verb.replace("&", "").rstrip("…"), WORKBOOKS):
                read(path)

        def read(path: Path, feed: Feed | None = None) -> None:
            self.search(lambda _: OneTable.read(path, table, self._tables, feed), _READING_SECONDS, judge)

        def refresh() -> None:
            if feed := self._feeds.latest().giving(table):
                read(feed.path, feed)

        buttons = []
        if (feed := self._feeds.giving(table)) and feed.is_whole_list:
            buttons.append(again := QPushButton("Refresh", autoDefault=False))
            again.setAccessibleName(f"Refresh the {table}")
            again.setToolTip(f"Read {feed.path} again, or the latest file there that differs only in its date.")
            again.clicked.connect(refresh)
        note, button = label(), QPushButton(verb, autoDefault=False)
        button.setMinimumWidth(190)
        button.clicked.connect(choose)
        self.fields.addRow(title, row(note, None, *buttons, button, spacing=6))
        return note

    def _take_reports(self, file: OneTable) -> None:
        def work(_: Event) -> tuple[Tables, int, list[str]]:
            reports = build_plant(file.imported().tables).actuals
            too_late = corrections_too_late(self._tables, reports)
            return record_actuals(self._tables, reports, self._review.schedule), len(reports), too_late

        def show(outcome: tuple[Tables, int, list[str]]) -> None:
            self._tables, count, too_late = outcome
            self._note_feed(file)
            self.done_note.setText(f"{words.counted(count, 'run')} reported in {file.path.name}")
            self.answer(remarks=too_late)

        self.search(work, _READING_SECONDS, show)

    def _take_orders(self, file: OneTable) -> None:
        def show(update: OrderUpdate) -> None:
            self._tables, self._orders = tables, file.imported().tables["orders"]
            self._note_feed(file)
            self.orders_note.setText(f"{file.path.name}: {update.summary or 'no changes'}")
            self.answer(listings=(self._review.plant, [update.changes]))

        tables, published = with_new_products(self._tables, file.trial.models or {}), self._review.schedule
        now, as_planned = self.now.hours, self.as_planned.isChecked()

        def work(_: Event) -> OrderUpdate:
            """The list is held against the orders as they are now, when yesterday's output has come off them."""
            todays = file.imported().tables["orders"]
            try:
                rolled = roll_forward(
                    record_as_planned(tables, published, now) if as_planned else tables, published, now
                )
            except InputError:  # Replan says what is wrong with the reports
                return update_orders(tables, todays)
            return update_orders(rolled.tables, todays, rolled.closed)

        self.search(work, _READING_SECONDS, show)

    def _note_feed(self, file: OneTable) -> None:
        self._feeds = self._feeds.including(Feed.of(file.path, file.trial.source, file.trial.imported))

    def _show(self, result: Replan) -> None:
        plant, solution = result.plant, result.solution
        listings = list(filter(None, (result.reconciliation, result.moved, result.order_changes)))
        notes = list(result.notes)
        if len(notes) > _MOST_NOTES:
            listings.append(Listing("Notes", [("Note", Kind.TEXT)], [(note,) for note in notes]))
            notes[_MOST_NOTES - 1 :] = [f"{len(notes) - _MOST_NOTES + 1} more are under Notes."]
        step = f"Replan from {formats.moment(plant, plant.settings.now)}"
        if solution.schedule is None or result.moved is None:
            advice = "Accept brings the tables up to now without a new plan. Solve then finds out what clashes."
            if nearest := check(plant, solution.nearest) if solution.nearest else None:
                advice = f"Accept takes the nearest plan, to be dragged into shape. It has {faults_of(nearest)}."
            remarks = [*solution.reasons[:3], *notes, advice]
            self.answer("No plan was found", remarks, Proposal(step, result.tables, nearest), (plant, listings))
            self.plan_rest.setVisible(result.could_leave_out)
            self._show_orders()
            return
        review = check(plant, solution.schedule)
        verdict = (
            f"{words.counted(len(result.finished), 'order')} finished, "
            f"{words.counted(len(result.moved.rows), 'run')} changed, "
            f"{words.counted(review.score.late_orders, 'order')} late"
        )
        if result.scrapped:
            verdict += f", {formats.number(result.scrapped)} scrapped"
        if left_out := review.schedule.unplanned:
            verdict += f", {formats.number(len(left_out))} left out"
        self.answer(verdict, notes, Proposal(step, result.tables, review, solution.bound), (plant, listings))
        self._show_orders()

    def _show_orders(self) -> None:
        self.tabs.setCurrentWidget(grid := self.tabs.grids[RECONCILIATION])
        grid.selectionModel().selectionChanged.connect(self._offer_closing)

    def _chosen_orders(self) -> list[str]:
        """The selected orders of which something is still open."""
        grid = self.tabs.grids.get(RECONCILIATION)
        if grid is None or grid.cells is None or self.tabs.currentWidget() is not grid:
            return []
        rows = (grid.cells.rows[line] for line in sorted({index.row() for index in grid.selectedIndexes()}))
        return [str(name) for name, _, status, *_ in rows if status in STILL_OPEN]

    def _offer_closing(self) -> None:
        self.close_rest.setEnabled(bool(self._chosen_orders()))

    def _close_rest(self) -> None:
        self._closing += self._chosen_orders()
        self.go_or_stop()

    def _plan_the_rest(self) -> None:
        self._tables = plan_the_rest(self._tables)
        self.go_or_stop()

    def propose(self, proposal: Proposal | None) -> None:
        super().propose(proposal)
        self.close_rest.setVisible(proposal is not None)
        self.close_rest.setEnabled(False)
        self.plan_rest.hide()


def likely_now(review: Review) -> float:
    """The clock's time if the plan is about these days; else that of the last report, or some way into the plan."""
    plant, end = review.plant, review.score.makespan
    if 0 < (clock := plant.hours_of(datetime.now().replace(second=0, microsecond=0))) < end + WEEK:
        return clock
    now, reported = plant.settings.now, max((report.end or report.start for report in plant.actuals), default=0.0)
    return reported if reported > now else now + min(24, max(round((end - now) / 3), 1))


def _fresh_reports(plant: Plant) -> int:
    """Not those of the runs that were under way at the last replanning, unless they have ended since."""
    fresh = (report for report in plant.actuals if report.is_run and not report.counted)
    return sum(max(report.start, report.end or 0.0) >= plant.now for report in fresh)
