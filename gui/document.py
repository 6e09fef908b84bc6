"""The open project as the window sees it. Views follow its signals, and change it only through its methods."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from core.files import FileError
from core.plant import Inspection, Plant, PlantType, Run, Tables, inspect_tables
from core.plant.schema import plant_type_of, setting_of, spell
from core.project import BASE, Plan, Project
from core.rules import Review, check
from core.sheets.refreshing import FEEDS, Feeds
from gui.background import Background
from gui.shown import Shown

# Above this many rows, checking after each edit would be felt as a pause.
_MOST_ROWS_CHECKED_AT_ONCE = 2500


class Document(QObject):
    """One for the life of a window, whichever project is open, if any."""

    project_changed = Signal()
    """Another project is open, or none."""
    tables_changed = Signal()
    inspected = Signal()
    """`inspection` has caught up with the tables; in a large plant, a moment after they changed."""
    plan_changed = Signal()
    """`shown` has changed."""
    selection_changed = Signal()
    solving_changed = Signal()
    history_changed = Signal()
    """Anything was stored, undone or redone, or another scenario is current."""
    failed = Signal(Exception)
    """A change could not be saved, and is not made."""

    def __init__(self, background: Background) -> None:
        super().__init__(background)
        self.project: Project | None = None
        self.scenario: int = BASE
        self.tables: Tables = {}
        self.plan: Plan | None = None
        """As it is stored. It is shown only while the tables have no errors."""
        self.inspection = Inspection(None, ())
        self.selection: tuple[Run, ...] = ()
        self._solving: int | None = None
        self._background = background
        self._inspected_tables: Tables = self.tables
        self._inspecting = False
        self._stored: Shown | None = None
        self._preview: Shown | None = None
        self._checked: Review | None = None

    @property
    def shown(self) -> Shown | None:
        return self._preview or self._stored

    @property
    def review(self) -> Review | None:
        return self.shown.review if self.shown else None

    @property
    def previewing(self) -> bool:
        return self._preview is not None

    @property
    def solving(self) -> int | None:
        """The scenario that a solve is about to give a new plan."""
        return self._solving

    @property
    def settled(self) -> bool:
        """Whether the plan on screen is the stored one, and will stay so: only then can it be worked on."""
        return self._stored is not None and not self.previewing and self.solving != self.scenario

    @property
    def scenario_name(self) -> str:
        scenarios = self.project.scenarios() if self.project else ()
        return next((each.name for each in scenarios if each.id == self.scenario), "")

    @property
    def plant_type(self) -> PlantType:
        return plant_type_of(self.tables)

    @property
    def title(self) -> str:
        return spell(setting_of(self.tables, "name")) or (self.project.path.stem if self.project else "")

    def current_plant(self) -> Plant | None:
        """The plant of the very latest tables, for an action to work on; None if they have errors."""
        if self._inspected_tables is not self.tables:
            self._take_inspection(self.tables, inspect_tables(self.tables))
        return self.inspection.plant

    def current_review(self) -> Review | None:
        """The stored plan, checked against the very latest tables; None unless it is settled."""
        self.current_plant()
        return self.review if self.settled else None

    def open(self, project: Project | None) -> None:
        """Take over a project, closing the one before."""
        if self.project and self.project is not project:
            self.project.close()
        self.project, self.scenario = project, BASE
        self._stored = self._preview = None
        self.inspection, self.selection = Inspection(None, ()), ()
        self._reload(at_once=True)
        self.project_changed.emit()

    def switch_to(self, scenario: int) -> None:
        self.scenario, self._preview = scenario, None
        self._reload(at_once=True)

    def change(self, label: str, *, tables: Tables | None = None, plan: Plan | None = None) -> bool:
        """Save new tables, a new plan or both in the current scenario, as one undo step. Says whether it worked."""
        return self.perform(lambda project: project.change(label, self.scenario, tables=tables, plan=plan))

    def rearrange(self, label: str, review: Review, selection: Iterable[Run] = ()) -> bool:
        """Save a plan that was changed by hand, without checking it a second time. A stale plan stays stale."""
        plan = replace(self.plan, schedule=review.schedule) if self.plan else Plan(review.schedule)
        self._checked, before, self.selection = review, self.selection, tuple(selection)
        saved = self.change(label, plan=plan)
        self._checked = None
        if not saved:
            self.selection = before
        return saved

    def undo(self) -> None:
        self._step(Project.undo)

    def redo(self) -> None:
        self._step(Project.redo)

    def perform(self, operation: Callable[[Project], object]) -> bool:
        """Do anything to the project, such as branching a scenario, and bring every view up to date."""
        if self.project is None:
            return False
        try:
            operation(self.project)
        except FileError as error:
            self.failed.emit(error)
            return False
        self._reload()
        return True

    def feeds(self) -> Feeds:
        """The files that the project's tables came from."""
        return Feeds.from_note(self.project.recall(FEEDS) if self.project else None)

    def keep_feeds(self, feeds: Feeds) -> None:
        self.perform(lambda project: project.remember(FEEDS, feeds.to_note()))

    def refresh(self) -> None:
        """Bring every view up to date with a project that was changed directly, as in the background."""
        self._reload()

    def preview(self, shown: Shown | None) -> None:
        """Show a plan that is not saved, as during a solve; None goes back to the stored one."""
        self._preview = shown
        self._announce_plan()

    def mark_solving(self, scenario: int | None) -> None:
        self._solving = scenario
        self.solving_changed.emit()

    def select(self, runs: Iterable[Run]) -> None:
        if (selection := tuple(runs)) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def _step(self, step: Callable[[Project], int | None]) -> None:
        """Undo and redo go to the scenario in which their effect shows."""
        scenarios: list[int | None] = []
        if self.perform(lambda project: scenarios.append(step(project))) and scenarios[0] not in (None, self.scenario):
            self.switch_to(scenarios[0])

    def _reload(self, at_once: bool = False) -> None:
        project, tables_before, plan_before = self.project, self.tables, self.plan
        if project and self.scenario not in (scenario.id for scenario in project.scenarios()):
            self.scenario, at_once = BASE, True
        tables = project.tables(self.scenario) if project else {}
        self.plan = project.plan(self.scenario) if project else None
        if at_once or tables != tables_before:
            self.tables = tables
            self.tables_changed.emit()
            if (
                at_once
                or sum(map(len, tables.values())) <= _MOST_ROWS_CHECKED_AT_ONCE
                or tables is self._inspected_tables
            ):
                self._take_inspection(tables, inspect_tables(tables))
            else:
                self._inspect_later()
        elif self.plan != plan_before and self._inspected_tables is self.tables:
            self._check_plan()
        self.history_changed.emit()

    def _inspect_later(self) -> None:
        """One inspection at a time; edits made meanwhile are caught by the next."""
        tables = self.tables

        def done(inspection: Inspection) -> None:
            self._inspecting = False
            if tables is self.tables and self._inspected_tables is not tables:
                self._take_inspection(tables, inspection)
            self._inspect_later()

        if not self._inspecting and self._inspected_tables is not tables:
            self._inspecting = True
            self._background.start(lambda: inspect_tables(tables), done)

    def _take_inspection(self, tables: Tables, inspection: Inspection) -> None:
        self._inspected_tables, self.inspection = tables, inspection
        self._check_plan()
        self.inspected.emit()

    def _check_plan(self) -> None:
        plant, plan = self.inspection.plant, self.plan
        self._stored = None
        if plant and plan:
            review = self._checked if self._checked and self._checked.plant is plant else check(plant, plan.schedule)
            self._stored = Shown.of(review, plan.bound, plan.stale)
        self._announce_plan()

    def _announce_plan(self) -> None:
        starts = {run.start for run in self.selection}
        runs = {run for run in self.review.schedule.runs if run.start in starts} if self.review else set()
        self.selection = tuple(run for run in self.selection if run in runs)
        self.plan_changed.emit()
        self.selection_changed.emit()
