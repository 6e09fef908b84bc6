"""Reading one table from a file, as an import would, but without storing it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.planning.order_book import ready_for_list
from core.plant import InputError, Tables, words
from core.sheets import Imported, ImportMapping, Merge, Source
from core.sheets.refreshing import Feed
from gui import preferences
from gui.assistant.dialog import ImportAssistant
from gui.assistant.trial import Trial
from gui.background import Background
from gui.document import Document


@dataclass(frozen=True, slots=True)
class OneTable:
    path: Path
    table: str
    others: Tables
    """The plant that the file's names must fit."""
    trial: Trial
    feed: Feed | None = None
    """How the same file was read the last time."""

    @classmethod
    def read(cls, path: Path, table: str, tables: Tables, feed: Feed | None = None) -> "OneTable":
        """As such a file was last corrected in the assistant. Raises InputError if it cannot be read at all."""
        source, others = Source.open(path), ready_for_list(tables, table)
        mapping = feed.mapping if feed else preferences.known_files().mapping_for(source) or ImportMapping()
        mapping = replace(mapping, merge=Merge.REPLACE, expected=table)
        return cls(path, table, others, Trial.of(source, mapping, others), feed)

    @property
    def is_clear(self) -> bool:
        imported = self.trial.imported
        is_seen = all(self.feed and self.feed.has_seen(problem) for problem in imported.problems)
        return is_seen and not self.trial.errors and list(imported.changes) == [self.table]

    def imported(self) -> Imported:
        """Raises InputError unless the file holds this table alone, without errors."""
        imported = self.trial.imported
        if list(imported.changes) != [self.table]:
            found = words.listing(imported.changes) or "no table that is recognised"
            raise InputError.because(f"It must hold {self.table} alone, but has {found}.", self.path.name)
        if errors := [found for found in self.trial.problems if not found.warning]:
            raise InputError(errors)
        return imported

    def correct(self, parent: QWidget, then: Callable[["OneTable"], object]) -> None:
        """Open the assistant on it. Its document has no project, so Import stores nothing."""
        scratch = Document(Background(parent))
        scratch.tables = self.others
        assistant = ImportAssistant(parent, scratch, self.path.name, self.trial.source, self.trial.imported.mapping)
        assistant.as_new_project = False

        def done(trial: Trial) -> None:
            preferences.remember_import(trial.imported)
            then(replace(self, trial=trial))

        assistant.imported.connect(done)
        assistant.begin(self.trial)
