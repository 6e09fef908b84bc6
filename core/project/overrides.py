"""A scenario's table as its overrides of the base's table, and back."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from core.plant import Kind, Row, Table
from core.plant.schema import fold, spell
from core.project.encoding import Codec, from_line, to_line
from core.project.shelf import Shelf

Key = tuple[str, ...]
"""What identifies a row. A row that repeats another's key has its count added."""
_FIRST: Key = ()


class Override(NamedTuple):
    key: Key
    kind: Literal["added", "changed", "removed"]
    cells: Row
    cleared: Sequence[str] = ()
    after: Key | None = None
    """The row that it follows, if it is not where the base has it or, when added, at the end."""


def _override(line: str) -> Override:
    key, kind, cells, cleared, after = from_line(line)
    return Override(tuple(key), kind, cells, cleared, None if after is None else tuple(after))


OVERRIDES = Codec(to_line, _override)


def naming_columns(table: Table) -> Sequence[str]:
    """A row of a table without a key is known by what it is about and when it begins."""
    telling = ("step", "day", "date", "start")
    return table.key or [name for name, column in table.columns.items() if column.kind == Kind.NAME or name in telling]


class Matcher:
    """Matches the rows of one table between the base and its scenarios."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._naming = naming_columns(table)
        self._keys: dict[str, Key] = {}

    def positions(self, shelf: Shelf) -> dict[Key, int]:
        """Each row's key with its index, in order."""
        if len(self._keys) > 4 * len(shelf.lines) + 1000:
            self._keys = {}
        known = self._keys
        keys = [
            known.get(line) or known.setdefault(line, self._key(row))
            for row, line in zip(shelf.items, shelf.lines, strict=True)
        ]
        positions = {key: at for at, key in enumerate(keys)}
        return positions if len(positions) == len(keys) else {key: at for at, key in enumerate(_counted(keys))}

    def applied(self, base: Shelf, overrides: Sequence[Override]) -> list[Row]:
        """The scenario's rows. A change to a row that the base no longer has lies idle until the row is back."""
        rows = self._overridden(base, overrides)
        placed = (override for override in overrides if override.key in rows)
        follower = {item.after: item.key for item in placed if item.after == _FIRST or item.after in rows}
        moved, ordered = set(follower.values()), []
        for key in (_FIRST, *(key for key in rows if key not in moved)):
            ordered.append(key)
            while ordered[-1] in follower:
                ordered.append(follower[ordered[-1]])
        return [rows[key] for key in ordered[1:]]

    def overrides(self, base: Shelf, new: Shelf, standing: Sequence[Override]) -> list[Override]:
        """The overrides that give `new`. Those of the standing ones that still give their row stay as they are."""
        in_base, in_new, old = self.positions(base), self.positions(new), self._overridden(base, standing)
        after, kept = out_of_order(in_base, in_new), {override.key: override for override in standing}
        found = []
        for key, at in in_new.items():
            if key in kept and key in old and not changed_columns(old[key], new.items[at]):
                override = kept[key]
            elif key not in in_base:
                override = Override(key, "added", dict(new.items[at]))
            elif base.lines[in_base[key]] != new.lines[at] or key in after:
                override = _changed(key, base.items[in_base[key]], new.items[at])
            else:
                continue
            if override.after != after.get(key):
                override = override._replace(after=after.get(key))
            if override.kind == "added" or override.cells or override.cleared or key in after:
                found.append(override)
        removed = (Override(key, "removed", {}) for key in in_base if key not in in_new)
        idle = (item for key, item in kept.items() if not (key in in_base or key in old or key in in_new))
        return [*found, *removed, *(override._replace(after=None) for override in idle)]

    def _overridden(self, base: Shelf, overrides: Sequence[Override]) -> dict[Key, Row]:
        rows = {key: base.items[at] for key, at in self.positions(base).items()}
        for key, kind, cells, cleared, _ in overrides:
            if kind == "added":
                rows[key] = cells
            elif kind == "removed":
                rows.pop(key, None)
            elif key in rows:
                rows[key] = {name: cell for name, cell in {**rows[key], **cells}.items() if name not in cleared}
        return rows

    def _key(self, row: Row) -> Key:
        if self._table.key:
            return tuple(map(spell, self._table.key_of(row)))  # type: ignore[arg-type]
        return tuple(fold(row.get(name)) for name in self._naming)


def changed_columns(before: Row, after: Row) -> list[str]:
    names = dict.fromkeys([*before, *after])
    return [name for name in names if name not in before or name not in after or not _same(before[name], after[name])]


def out_of_order(in_base: Mapping[Key, int], in_scenario: Mapping[Key, int]) -> dict[Key, Key]:
    """The fewest rows that must be moved to get the scenario's order, each with the row that it follows."""
    ranks = [in_base.get(key, len(in_base) + at) for key, at in in_scenario.items()]
    if ranks == sorted(ranks):
        return {}
    keys, staying = [_FIRST, *in_scenario], _longest_rise(ranks)
    return {key: keys[at] for key, at in in_scenario.items() if at not in staying}


def _same(first: object, second: object) -> bool:
    return first is second or repr(first) == repr(second)


def _changed(key: Key, before: Row, after: Row) -> Override:
    names = changed_columns(before, after)
    cells = {name: after[name] for name in names if name in after}
    return Override(key, "changed", cells, [name for name in names if name not in after])


def _counted(keys: Sequence[Key]) -> Iterator[Key]:
    seen: dict[Key, int] = {}
    for key in keys:
        seen[key] = seen.get(key, 0) + 1
        yield key if seen[key] == 1 else (*key, str(seen[key]))


def _longest_rise(ranks: Sequence[int]) -> set[int]:
    """The indices of a longest rising subsequence, by patience sorting."""
    tops: list[int] = []
    previous = []
    for at, rank in enumerate(ranks):
        pile = bisect_left(tops, rank, key=ranks.__getitem__)
        previous.append(tops[pile - 1] if pile else -1)
        tops[pile : pile + 1] = [at]
    rise, at = set(), tops[-1]
    while at >= 0:
        rise.add(at)
        at = previous[at]
    return rise
