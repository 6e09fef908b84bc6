"""One reading of a file, with what taking it in would do."""

from dataclasses import dataclass

from core.plant import TABLES, Problem, Tables, inspect_tables
from core.sheets import Imported, ImportMapping, Source
from core.sheets.merging import Changes
from gui import formats


@dataclass(frozen=True, slots=True)
class Trial:
    imported: Imported
    problems: tuple[Problem, ...]
    """Those of reading, and those of the plant that would result, but for any that it has already."""

    @classmethod
    def of(cls, source: Source, mapping: ImportMapping | None, existing: Tables | None) -> "Trial":
        imported = source.read(mapping, existing)
        problems = imported.inspect().problems
        if existing and any(problem.table and not problem.place for problem in problems):
            known = set(inspect_tables(existing).problems)
            problems = tuple(problem for problem in problems if problem not in known)
        reopened = imported.reopened() if existing and existing.get("orders") else ()
        return cls(imported, (*problems, *reopened))

    @property
    def errors(self) -> int:
        return sum(not problem.warning for problem in self.problems)

    @property
    def is_read(self) -> bool:
        """What could not be read is not in the tables, so it could be neither seen nor mended there."""
        return all(problem.warning for problem in self.imported.problems)

    @property
    def summary(self) -> str:
        changes = self.imported.changes.items()
        sentences = [f"{TABLES[name].title}: {told}." for name, own in changes if (told := _told(own))]
        return " ".join(sentences) or "The plant stays as it is."


def _told(changes: Changes) -> str:
    counts = {"new": changes.new, "changed": changes.changed, "gone": changes.gone}
    return ", ".join(f"{formats.number(len(rows))} {word}" for word, rows in counts.items() if rows)
