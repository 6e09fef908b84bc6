"""Reading a project's files again, as they were read before."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import blake2s
from pathlib import Path
from typing import Any

from core.planning.order_book import update_orders
from core.plant import TABLES, InputError, Problem, Tables, inspect_tables
from core.sheets.dated_files import latest_like
from core.sheets.imported import Imported, placed
from core.sheets.mapping import ImportMapping, Merge
from core.sheets.merging import merged, summary_of
from core.sheets.reading import Source

FEEDS = "feeds"
"""The key under which a project remembers them."""
REPORTS = "actuals"
"""The table that only replanning refreshes, as it must square the reports with what it has counted."""


@dataclass(frozen=True, slots=True)
class Feed:
    """A file or folder that gave a project tables, and how it was read."""

    path: Path
    mapping: ImportMapping
    digests: Mapping[str, str]
    """Of each table that no later file has given: its sheets as they were."""
    accepted: frozenset[str]
    """The warnings that the planner has seen, without the figures that change from day to day."""

    @classmethod
    def of(cls, path: Path, source: Source, imported: Imported) -> "Feed":
        merge = (
            Merge.UPDATE if imported.mapping.merge == Merge.ADD else imported.mapping.merge
        )  # not the same rows twice
        accepted = frozenset(map(_gist, imported.problems))
        return cls(path.resolve(), replace(imported.mapping, merge=merge), _digests(source, imported), accepted)

    @property
    def is_whole_list(self) -> bool:
        """Whether it gives one table, and all of its rows."""
        return len(self.digests) == 1 and self.mapping.merge == Merge.REPLACE

    def has_seen(self, problem: Problem) -> bool:
        return problem.warning and _gist(problem) in self.accepted


@dataclass(frozen=True, slots=True)
class Feeds:
    """The oldest first."""

    feeds: tuple[Feed, ...] = ()

    @classmethod
    def from_note(cls, note: Any) -> "Feeds":
        """Any that cannot be read is passed over."""
        feeds = []
        for entry in note if isinstance(note, list) else ():
            with suppress(ValueError, TypeError, InputError):
                path, mapping, digests, accepted = entry
                feeds.append(Feed(Path(path), ImportMapping.from_json(mapping), dict(digests), frozenset(accepted)))
        return cls(tuple(feeds))

    def to_note(self) -> list[Any]:
        return [[str(it.path), it.mapping.to_json(), dict(it.digests), sorted(it.accepted)] for it in self.feeds]

    def including(self, feed: Feed) -> "Feeds":
        """A table is refreshed from the last file that gave it."""
        others = (
            replace(old, digests={name: digest for name, digest in old.digests.items() if name not in feed.digests})
            for old in self.feeds
            if old.path != feed.path
        )
        return Feeds(tuple(each for each in (*others, feed) if each.digests))

    def latest(self) -> "Feeds":
        """Each with the latest file of its pattern of names, unless two have the same pattern."""
        paths = [latest_like(feed.path) for feed in self.feeds]
        pairs = zip(self.feeds, paths, strict=True)
        return Feeds(tuple(replace(feed, path=path) if paths.count(path) == 1 else feed for feed, path in pairs))

    def giving(self, table: str) -> Feed | None:
        return next((feed for feed in self.feeds if table in feed.digests), None)

    @property
    def of_tables(self) -> list[Feed]:
        """Those that Refresh reads, in an order in which names are defined before they are used."""
        own = [feed for feed in self.feeds if feed.digests.keys() - {REPORTS}]
        return sorted(own, key=lambda feed: [name not in feed.digests for name in TABLES])


@dataclass(frozen=True, slots=True)
class Refreshed:
    tables: Tables
    feeds: Feeds
    summary: str
    problems: tuple[Problem, ...]
    """Those of reading, and those that the plant did not have before."""
    doubtful: tuple[Feed, ...]
    """The files with an error, or with a warning that the planner has not seen."""


def refresh(feeds: Feeds, tables: Tables) -> Refreshed:
    """Raises InputError if a file cannot be read at all.

    Of a file with several tables, only the orders and what has changed in it are taken, so that edits in the project
    and the stock and state that replanning has carried forward are not undone by yesterday's sheets.
    """
    before, renewed = tables, []
    imports: list[Imported] = []
    told: dict[str, str] = {}
    doubtful: list[Feed] = []
    for feed in feeds.of_tables:
        source = Source.open(feed.path, feed.mapping.encoding)
        imported = source.read(feed.mapping, tables)
        digests = _digests(source, imported)
        elsewhere = {name for name in digests if (owner := feeds.giving(name)) and owner is not feed}
        changed = {name for name in digests if digests[name] != feed.digests.get(name) or len(digests) == 1}
        wanted = (changed | ({"orders"} & digests.keys())) - elsewhere - {REPORTS}
        lost = [_lost(feed, name) for name in feed.digests.keys() - digests.keys()]
        changes = {name: own for name, own in imported.changes.items() if name in wanted}
        imports.append(replace(imported, changes=changes, problems=(*imported.problems, *lost)))
        tables = _taken(tables, imported, wanted)
        told |= {name: own.summary for name, own in changes.items()}
        renewed.append(replace(feed, digests={name: digests[name] for name in digests.keys() - elsewhere}))
        doubtful += [feed] * (not all(map(feed.has_seen, imports[-1].problems)))
    listing = next((each for each in imports if "orders" in each.changes), None)
    problems = [problem for imported in imports for problem in imported.problems]
    if listing and listing.mapping.merge == Merge.REPLACE and tables.get("orders"):
        with suppress(InputError):  # the inspection names it in its place
            update = update_orders({**tables, "orders": before.get("orders", ())}, tables["orders"])
            tables, told["orders"], listing = update.tables, update.summary, None
    if listing and (reopened := listing.reopened()):
        problems += reopened
        doubtful += filter(None, [feeds.giving("orders")])
    known = {(problem.table, problem.message) for problem in inspect_tables(before).problems}
    fresh = [problem for problem in inspect_tables(tables).problems if (problem.table, problem.message) not in known]
    for problem in (problem for problem in fresh if not problem.warning):
        doubtful.append(feeds.giving(problem.table or "") or feeds.of_tables[0])
    rest = [feed for feed in feeds.feeds if feed not in feeds.of_tables]
    found = (*problems, *placed(fresh, imports))
    return Refreshed(tables, Feeds((*renewed, *rest)), summary_of(told), found, tuple(doubtful))


def _taken(tables: Tables, imported: Imported, wanted: Iterable[str]) -> Tables:
    """Settings are only ever added or changed: the project has some of its own, such as `now`."""
    taken = {name: imported.tables.get(name, ()) for name in wanted}
    if "settings" in taken or "settings" not in imported.changes:
        new = [(row, None) for row in imported.tables.get("settings", ())]
        rows, _ = merged(TABLES["settings"], tables.get("settings", ()), new, {"value"}, Merge.UPDATE)
        taken["settings"] = [row for row, _ in rows]
    return {name: rows for name, rows in {**tables, **taken}.items() if rows}


def _digests(source: Source, imported: Imported) -> dict[str, str]:
    sheets = zip((sheet for sheet in source.sheets if sheet.rows), imported.sheets, strict=True)
    texts: dict[str, str] = {}
    for sheet, preview in sheets:
        if preview.table:
            texts[preview.table] = texts.get(preview.table, "") + repr(sheet.rows)
    return {table: blake2s(text.encode(errors="replace"), digest_size=8).hexdigest() for table, text in texts.items()}


def _lost(feed: Feed, table: str) -> Problem:
    return Problem(f"The file no longer has the {table}, which stay as they are.", warning=True, place=feed.path.name)


def _gist(problem: Problem) -> str:
    return re.sub(r"\d+", "0", problem.message)
