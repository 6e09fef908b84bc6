"""One reading of a file, with what taking it in would do."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from core.planning.new_products import with_new_products
from core.planning.order_book import update_orders
from core.planning.presets import as_new_plant, proposed_priorities
from core.plant import InputError, Objective, Problem, Tables, inspect_tables
from core.plant.guessing import likely_type
from core.plant.schema import choice_among, setting_of
from core.plant.words import counted, listing
from core.sheets import Imported, ImportMapping, Source
from core.sheets.merging import Changes, summary_of


@dataclass(frozen=True, slots=True)
class Trial:
    imported: Imported
    source: Source
    problems: tuple[Problem, ...]
    """Those of reading, and those of the plant that would result, but for any that it has already."""
    summary: str
    models: Mapping[str, str | None] | None = None
    """The products that are added with it, each with the one that it is made like, if any."""

    @classmethod
    def of(
        cls,
        source: Source,
        mapping: ImportMapping | None,
        existing: Tables | None,
        models: Mapping[str, str | None] | None = None,
    ) -> "Trial":
        if existing and models:
            existing = with_new_products(existing, models)
        imported = source.read(mapping, existing) if existing is not None else _as_new_plant(source, mapping)
        problems = imported.inspect().problems
        if existing and any(problem.table and not problem.place for problem in problems):
            known = set(inspect_tables(existing).problems)
            problems = tuple(problem for problem in problems if problem not in known)
        reopened = imported.reopened() if existing and not imported.mapping.expected else ()
        added = f" It adds {listing(models)} to Products." if existing and models else ""
        return cls(imported, source, (*problems, *reopened), _summary(imported, existing) + added, models)

    @property
    def is_type_open(self) -> bool:
        """Whether the plant's type is not the file's own word."""
        named = self.imported.changes.get("settings", Changes()).new
        return setting_of({"settings": named}, "plant_type") is None

    @property
    def errors(self) -> int:
        return sum(not problem.warning for problem in self.problems)

    @property
    def is_read(self) -> bool:
        """What could not be read is not in the tables, so it could be neither seen nor mended there."""
        return all(problem.warning for problem in self.imported.problems)


def _summary(imported: Imported, existing: Tables | None) -> str:
    """Replanning squares a list with what is made, and adds reports to those that it has."""
    told = {name: changes.summary for name, changes in imported.changes.items()}
    expected = imported.mapping.expected
    if existing and expected and expected in told:
        rows = imported.tables.get(expected, ())
        told[expected] = counted(len(rows), "row")
        with suppress(InputError):
            told[expected] = update_orders(existing, rows).summary if expected == "orders" else told[expected]
    return summary_of(told)


def _as_new_plant(source: Source, mapping: ImportMapping | None) -> Imported:
    """Of the type that its tables suggest, unless they or the planner name one. Its costs of lateness are proposed."""
    imported = source.read(mapping)
    if setting_of(imported.tables, "plant_type") is None:
        guessed = source.read(replace(imported.mapping, plant_type=likely_type(imported.tables)))
        imported = replace(guessed, mapping=imported.mapping)  # the guess is no correction to remember
    tables = as_new_plant(imported.tables)
    objective = choice_among(tuple(Objective), setting_of(tables, "objective"))
    if (priorities := proposed_priorities(tables)) and objective and Objective(objective).counts_lateness:
        tables = {**tables, "priorities": priorities}
    return replace(imported, tables=tables)
