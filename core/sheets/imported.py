"""The outcome of an import."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from core.plant import TABLES, Inspection, Problem, Tables, inspect_tables, words
from core.plant.schema import fold, spell
from core.sheets.layouts.outline import Origin
from core.sheets.mapping import ImportMapping, Question
from core.sheets.merging import Changes
from core.sheets.preview import SheetPreview


@dataclass(frozen=True, slots=True)
class Imported:
    """What reading a file gave: tables, problems, and the questions still open."""

    tables: Tables
    """The file's tables, merged with the existing ones if there were any."""
    problems: tuple[Problem, ...]
    """Those of reading only; `inspect` adds those of the plant."""
    questions: tuple[Question, ...]
    sheets: tuple[SheetPreview, ...]
    changes: Mapping[str, Changes]
    """For each table that the file holds."""
    mapping: ImportMapping
    """The mapping that was used, under the names that the sheets have today. Change this one to answer or correct."""
    _origins: Mapping[str, Sequence[Origin | None]] = field(repr=False)
    _labels: Mapping[str, str] = field(repr=False)
    _explained: frozenset[object] = field(repr=False)

    def located(self, problems: Iterable[Problem]) -> tuple[Problem, ...]:
        """Problems of these tables with their places in the file, less those that reading has already explained."""
        found: dict[object, Problem] = {}
        for problem in sorted(problems, key=_position):
            place = problem.place or self._place(problem)
            is_cell = problem.row is not None and place is not None and "!" in place
            if (problem.table, problem.column) not in self._explained and not (is_cell and place in self._explained):
                placed = replace(problem, place=place)
                found.setdefault(str(placed), placed)  # one misspelt label of a matrix is in many rows
        return tuple(found.values())

    def inspect(self) -> Inspection:
        """Every problem, of reading and of the plant, in its place. There is no plant unless all are warnings."""
        inspection = inspect_tables(self.tables)
        is_read = all(problem.warning for problem in self.problems)
        return Inspection(inspection.plant if is_read else None, self.problems + self.located(inspection.problems))

    def reopened(self) -> tuple[Problem, ...]:
        """A warning if the file, as a list from the ERP system may, brings back what replanning has closed."""
        closed = {fold(row.get("order")) for row in self.tables.get("closed", ()) if "closed" not in self.changes}
        changes = self.changes.get("orders", Changes())
        names = (spell(row.get("order")) for row in (*changes.new, *(row for _, row in changes.changed)))
        if not (again := [name for name in names if fold(name) in closed]):
            return ()
        message = (
            f"Replanning has closed all or part of {words.listing(again)}, which would be planned again. "
            "To leave out what is done, give this file to Replan instead."
        )
        return (Problem(message, "orders", warning=True),)

    def _place(self, problem: Problem) -> str | None:
        origins = self._origins.get(problem.table or "", ())
        if problem.row is None:
            return self._labels.get(problem.table or "")
        origin = origins[problem.row] if problem.row < len(origins) else None
        return origin.place(problem.column) if origin else None


def placed(problems: Sequence[Problem], imports: Sequence[Imported]) -> list[Problem]:
    """A table's problems lie in the last file that gave it rows."""
    found: list[Problem] = []
    for imported in reversed(imports):
        found[:0] = imported.located(problem for problem in problems if problem.table in imported.changes)
        problems = [problem for problem in problems if problem.table not in imported.changes]
    return [*(imports[0].located(problems) if imports else problems), *found]


_TABLE_NUMBERS: dict[str | None, int] = {name: number for number, name in enumerate(TABLES)}


def _position(problem: Problem) -> tuple[int, int]:
    return _TABLE_NUMBERS.get(problem.table, -1), -1 if problem.row is None else problem.row
