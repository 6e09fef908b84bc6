"""One reading of a file, with what taking it in would do."""

from dataclasses import dataclass, replace

from core.plant import Problem, Tables, inspect_tables
from core.plant.guessing import likely_type
from core.plant.schema import setting_of
from core.sheets import Imported, ImportMapping, Source
from core.sheets.merging import summary_of


@dataclass(frozen=True, slots=True)
class Trial:
    imported: Imported
    problems: tuple[Problem, ...]
    """Those of reading, and those of the plant that would result, but for any that it has already."""

    @classmethod
    def of(cls, source: Source, mapping: ImportMapping | None, existing: Tables | None) -> "Trial":
        imported = source.read(mapping, existing) if existing is not None else _as_new_plant(source, mapping)
        problems = imported.inspect().problems
        if existing and any(problem.table and not problem.place for problem in problems):
            known = set(inspect_tables(existing).problems)
            problems = tuple(problem for problem in problems if problem not in known)
        reopened = imported.reopened() if existing and not imported.mapping.expected else ()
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
        return summary_of({name: changes.summary for name, changes in self.imported.changes.items()})


def _as_new_plant(source: Source, mapping: ImportMapping | None) -> Imported:
    """Of the type that its tables suggest, unless they or the planner name one. The guess is no correction to keep."""
    imported = source.read(mapping)
    if setting_of(imported.tables, "plant_type") is None:
        guessed = source.read(replace(imported.mapping, plant_type=likely_type(imported.tables)))
        imported = replace(guessed, mapping=imported.mapping)
    return imported
