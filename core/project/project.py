"""An open project, and what can be done to it."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from pathlib import Path
from threading import RLock
from typing import Any, Self

from core.files import is_read_only
from core.plant import Tables
from core.plant.names import did_you_mean
from core.plant.schema import fold, spell
from core.project import backups, file
from core.project.contents import BASE, Contents, Plan, Scenario
from core.project.differences import Difference
from core.project.errors import ProjectError, explained
from core.project.lock import Lock
from core.project.store import Step, Store, fill


class Project:
    """Every edit is saved at once, as one transaction and one undo step. One that fails raises ProjectError.

    Any thread may use a project. Edits take turns; reading tables, plans and labels never waits for one.
    """

    def __init__(self, path: Path, store: Store, held: ExitStack, read_only: bool = False) -> None:
        """Use `create` or `open`."""
        self.path = path
        self.read_only = read_only
        """It lies where it cannot be changed. Edits are refused until `save_as`."""
        self._store = store
        self._held = held
        self._turn = RLock()
        self._closed = False
        self._edited = False
        self._spared: backups.Backup | None = None
        self._backup_due = datetime.now() + backups.INTERVAL
        self._version = file.pragma(store.database, "data_version")

    @classmethod
    def create(cls, path: Path, tables: Tables, scenarios: Mapping[str, Tables] | None = None) -> Self:
        """With the tables of any `scenarios` by name. A file of that name is replaced, and kept among the backups."""
        named = list(enumerate([("Base", tables), *(scenarios or {}).items()], BASE))
        contents = Contents().with_scenarios([Scenario(number, name) for number, (name, _) in named])
        for number, (_, own) in named:
            contents = contents.with_tables(number, own)
        with explained(path, "created"), closing(Lock(path)), file.blank() as database:
            fill(database, contents)
            backups.replace_project(database, path)
        return cls.open(path)

    @classmethod
    def open(cls, path: Path) -> Self:
        with explained(path, "opened"), ExitStack() as held:
            if path.is_file() and is_read_only(path):
                store = Store(held.enter_context(file.snapshot(path)))
                return cls(path, store, held.pop_all(), read_only=True)
            database = held.enter_context(file.connect(path))
            held.enter_context(closing(Lock(path)))
            file.verify(database, path)
            if file.is_outdated(database):
                backups.back_up(database, path)
                file.migrate(database)
            store = Store(database)
            if not backups.is_backed_up(path):
                backups.back_up(database, path)
            return cls(path, store, held.pop_all())

    def close(self) -> None:
        with self._turn:
            if self._edited and not self._closed:
                backups.back_up(self._store.database, self.path, self._spared)
            self._closed = True
            self._held.close()

    def keep_backup(self, backup: backups.Backup) -> None:
        """Spares a backup that is about to be restored, which the one made on closing might otherwise push out."""
        self._spared = backup

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def save_as(self, path: Path) -> None:
        """Goes on in a copy, history included. The old file stays as it is."""
        with self._turn:
            if path.resolve() == self.path.resolve():
                if path.exists():
                    self.ensure_editable()
                    return
                raise ProjectError(f"{path.name} has been moved or deleted. Save the project under another name.")
            with explained(path, "saved"), ExitStack() as held:
                held.enter_context(closing(Lock(path)))
                backups.replace_project(self._store.database, path)
                store = Store(held.enter_context(file.connect(path)))
                self._held.close()
                self.path, self._store, self._held, self.read_only = path, store, held.pop_all(), False
                self._version, self._edited = file.pragma(store.database, "data_version"), True

    def ensure_editable(self) -> None:
        """Raises now, before any long work, the ProjectError that an edit of a read-only project would."""
        if self.read_only:
            raise ProjectError(f"{self.path.name} is read-only. To work on it, use Save As to keep a copy elsewhere.")

    def scenarios(self) -> list[Scenario]:
        """The base first."""
        return self._store.contents.scenarios()

    def tables(self, scenario: int = BASE) -> Tables:
        return self._contents_with(scenario).tables(scenario)

    def plan(self, scenario: int = BASE) -> Plan | None:
        return self._contents_with(scenario).plan(scenario)

    def differences(self, scenario: int) -> list[Difference]:
        return list(self._contents_with(scenario).differences(scenario))

    def change(
        self, label: str, scenario: int = BASE, *, tables: Tables | None = None, plan: Plan | None = None
    ) -> None:
        """Takes the whole new tables or plan, and stores what differs. A row is never changed in place."""
        with self._saving():
            contents = self._contents_with(scenario)
            if tables is not None:
                contents = contents.with_tables(scenario, tables)
            if plan is not None:
                contents = contents.with_plan(scenario, plan)
            self._store.commit(label, scenario, contents, None if plan is None else scenario)

    def branch(self, name: str, source: int = BASE, *, tables: Tables | None = None) -> Scenario:
        """A new scenario with the source's plan, and with its tables unless others are given."""
        with self._saving():
            contents = self._contents_with(source)
            used = [*(known.id for known in self.scenarios()), *(step.scenario for step in self._store.steps)]
            new = Scenario(max(used) + 1, self._free_name(name))
            contents = contents.with_scenarios([*self.scenarios(), new]).with_plan_of(new.id, source)
            contents = contents.with_tables(new.id, contents.tables(source) if tables is None else tables)
            self._store.commit(f"New scenario {new.name}", new.id, contents, new.id)
            return new

    def rename(self, scenario: int, name: str) -> None:
        with self._saving():
            old, new = self._scenario(scenario), Scenario(scenario, self._free_name(name, scenario))
            contents = self._store.contents.with_scenarios([new if it == old else it for it in self.scenarios()])
            self._store.commit(f"Rename {old.name}", scenario, contents, None)

    def delete(self, scenario: int) -> None:
        with self._saving():
            self._dissolve(scenario, "Delete", self._store.contents)

    def promote(self, scenario: int) -> None:
        """The scenario's tables and plan become the base's, which the other scenarios then follow."""
        with self._saving():
            contents = self._store.contents.with_tables(BASE, self.tables(scenario)).with_plan_of(BASE, scenario)
            self._dissolve(scenario, "Promote", contents)

    @property
    def undo_label(self) -> str | None:
        return step.label if (step := self._store.to_undo) else None

    @property
    def redo_label(self) -> str | None:
        return step.label if (step := self._store.to_redo) else None

    def undo(self) -> int | None:
        """Gives the scenario in which the effect shows; None if there is nothing to undo."""
        with self._saving():
            return self._swap(self._store.to_undo)

    def redo(self) -> int | None:
        with self._saving():
            return self._swap(self._store.to_redo)

    def keep_checkpoint(self, plan: Plan | None, scenario: int = BASE) -> None:
        """Keeps a running solve's best plan outside undo, until the scenario is given a plan. None discards it."""
        with self._saving():
            self._store.keep_checkpoint(self._scenario(scenario).id, plan)

    def checkpoint(self, scenario: int = BASE) -> Plan | None:
        """The best plan of a solve that never finished."""
        with self._turn, explained(self.path, "read"):
            return self._store.checkpoint(self._scenario(scenario).id)

    def remember(self, key: str, value: Any) -> None:
        """Keeps a small JSON value outside undo. None forgets it."""
        with self._saving():
            self._store.note("remembered", key, value)

    def recall(self, key: str) -> Any:
        with self._turn, explained(self.path, "read"):
            return self._store.noted("remembered", key)

    @contextmanager
    def _saving(self) -> Iterator[None]:
        with self._turn, explained(self.path, "saved"):
            if self._closed:
                raise ProjectError(f"{self.path.name} has been closed.")
            self.ensure_editable()
            if file.pragma(self._store.database, "data_version") != self._version:
                raise ProjectError(f"{self.path.name} was changed by another program. Close it and open it again.")
            if datetime.now() >= self._backup_due:
                self._backup_due = datetime.now() + backups.INTERVAL
                backups.back_up(self._store.database, self.path, self._spared)
            yield
            self._edited = True

    def _swap(self, step: Step | None) -> int | None:
        if step is None:
            return None
        self._store.swap(step)
        return step.scenario if any(known.id == step.scenario for known in self.scenarios()) else BASE

    def _dissolve(self, scenario: int, verb: str, contents: Contents) -> None:
        if scenario == BASE:
            raise ProjectError(f"{verb} is for the other scenarios, not for the base.")
        gone = self._scenario(scenario)
        contents = contents.with_scenarios([known for known in self.scenarios() if known != gone])
        self._store.commit(f"{verb} {gone.name}", scenario, contents, scenario)

    def _contents_with(self, scenario: int) -> Contents:
        contents = self._store.contents
        contents.scenario(scenario)
        return contents

    def _scenario(self, scenario: int) -> Scenario:
        return self._store.contents.scenario(scenario)

    def _free_name(self, name: str, own: int | None = None) -> str:
        if not spell(name):
            raise ProjectError("A scenario needs a name.")
        if any(fold(known.name) == fold(name) for known in self.scenarios() if known.id != own):
            raise ProjectError(f'There is a scenario called "{spell(name)}" already. Choose another name.')
        return spell(name)


def read_project(path: Path, scenario_name: str | None = None) -> tuple[Tables, Plan | None]:
    """A scenario's tables and plan, by default the base's. The project may be open in a window, or read-only."""
    with explained(path, "opened"), file.snapshot(path) as database:
        contents = Store(database).contents
    names = {known.name: known.id for known in contents.scenarios()}
    matching = (known for name, known in names.items() if fold(name) == fold(scenario_name))
    if (scenario := BASE if scenario_name is None else next(matching, None)) is None:
        hint = did_you_mean(scenario_name or "", names) or f" It has {', '.join(names)}."
        raise ProjectError(f'{path.name} has no scenario called "{scenario_name}".{hint}')
    return contents.tables(scenario), contents.plan(scenario)
