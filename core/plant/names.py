"""The names that a plant's tables define, for drop-down lists and for resolving references."""

from collections.abc import Iterable
from difflib import get_close_matches

from core.plant.columns import Column, Names
from core.plant.schema import Cell, Table, Tables, fold, plant_type_of, spell, tables_for

# Each suggestion compares against every name, so a file of thousands of unknown names gets only the first few.
_MOST_SUGGESTIONS = 50


class NameBook:
    """Every defined name under its first spelling."""

    def __init__(self, tables: Tables) -> None:
        self._names: dict[Names, dict[str, str]] = {names: {} for names in Names}
        self._names[Names.ANY]["*"] = "*"
        self._suggestions: dict[tuple[tuple[Names, ...], str], str] = {}
        for table in tables_for(plant_type_of(tables)):
            for column in table.columns.values():
                if column.defines:
                    known = self._names[column.defines]
                    for name in filter(None, (spell(row.get(column.name)) for row in tables.get(table.name, ()))):
                        known.setdefault(name.casefold(), name)

    def choices(self, column: Column) -> list[str]:
        """What a drop-down list offers in this column."""
        if column.choices:
            return [str(choice) for choice in column.choices]
        return list(dict.fromkeys(name for names in column.refers for name in self._names[names].values()))

    def resolve(self, column: Column, cell: Cell) -> str | None:
        """The defined spelling of a cell's name, or None if it refers to nothing."""
        lists = (column.defines,) if column.defines else column.refers
        folded = fold(cell)
        for names in lists:
            if folded in self._names[names]:
                return self._names[names][folded]
        return None if lists else spell(cell)

    def complaint(self, column: Column, cell: Cell) -> str:
        name = spell(cell)
        if name == Names.ANY and Names.STAGE in column.refers and not column.required:
            return 'For every unit, leave the cell blank instead of "*".'
        kinds = [names for names in column.refers if names != Names.ANY and self._names[names]] or column.refers[:1]
        key = (column.refers, name)
        if key not in self._suggestions and len(self._suggestions) < _MOST_SUGGESTIONS:
            self._suggestions[key] = did_you_mean(name, self.choices(column))
        article = "an" if kinds[0] == Names.ORDER else "a"
        return f'"{name}" is not {article} {" or ".join(kinds)}.{self._suggestions.get(key, "")}'


def is_slip(header: str, table: Table) -> bool:
    """Whether a header is so nearly a column's that it cannot be meant as one of the planner's own."""
    return bool(did_you_mean(header, table.columns, likeness=0.85))


def did_you_mean(word: str, known: Iterable[str], likeness: float = 0.6) -> str:
    """A sentence, with a leading space, that suggests the nearest known word; empty if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=1, cutoff=likeness)
    return f' Did you mean "{by_folded[near[0]]}"?' if near else ""
