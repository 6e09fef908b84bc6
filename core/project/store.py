"""The contents in the file, with the steps that undo them.

A step keeps the lines that it displaced. Undo and redo are then one operation: swap those with what is there now.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from core.project.contents import BASE, Changes, Contents, Place, Plan
from core.project.errors import GarbledError

if TYPE_CHECKING:
    from sqlite_utils import Database

MOST_STEPS = 200
MOST_HISTORY_BYTES = 32_000_000
"""Older steps are dropped past this, but never the latest."""
_BYTES_PER_SLOT = 20


class Step(NamedTuple):
    id: int
    label: str
    scenario: int
    undone: bool


class Store:
    """Its `contents` and `steps` change only once the file has."""

    def __init__(self, database: "Database") -> None:
        self.database = database
        self.contents = Contents().changed(_by_place(database.execute("select scenario, shelf, slot, body from lines")))
        if BASE not in (scenario.id for scenario in self.contents.scenarios()):
            raise GarbledError
        self.steps = self._read_steps()

    @property
    def to_undo(self) -> Step | None:
        return next((step for step in reversed(self.steps) if not step.undone), None)

    @property
    def to_redo(self) -> Step | None:
        return next((step for step in self.steps if step.undone), None)

    def commit(self, label: str, scenario: int, contents: Contents, spent_checkpoint: int | None) -> None:
        """One step, unless nothing changes. The given scenario's checkpoint goes in the same transaction."""
        changes = self.contents.changes_to(contents)
        with self._becoming(contents):
            if spent_checkpoint is not None:
                self.keep_checkpoint(spent_checkpoint, None)
            if changes:
                self.database.execute("delete from steps where undone")
                step = self.steps[-1].id + 1 if self.steps else 1
                self.database.execute("insert into steps values (?, ?, ?, 0, 0)", [step, json.dumps(label), scenario])
                self._displace(step, changes)
                self._drop_old_steps()

    def swap(self, step: Step) -> None:
        """Undoes the step, or redoes it if it is undone."""
        query = "select scenario, shelf, slot, body from displaced where step = ?"
        changes = _by_place(self.database.execute(query, [step.id]))
        with self._becoming(self.contents.changed(changes)):
            self._displace(step.id, changes)
            self.database.execute("update steps set undone = not undone where id = ?", [step.id])

    def keep_checkpoint(self, scenario: int, plan: Plan | None) -> None:
        """Beside the plan go the digests of the tables that it was made for."""
        made = plan and self.contents.with_plan(scenario, plan).plan_lines(scenario)
        self.note("checkpoint", str(scenario), made)

    def checkpoint(self, scenario: int) -> Plan | None:
        if not isinstance(lines := self.noted("checkpoint", str(scenario)), dict):
            return None
        return self.contents.with_plan_lines(scenario, lines).plan(scenario)

    def note(self, topic: str, key: str, value: object) -> None:
        """Keeps a JSON value outside undo. None removes it."""
        with self.database.atomic():
            self.database.execute("delete from notes where topic = ? and key = ?", [topic, json.dumps(key)])
            if value is not None:
                self.database.execute("insert into notes values (?, ?, ?)", [topic, json.dumps(key), json.dumps(value)])

    def noted(self, topic: str, key: str) -> object:
        rows = self.database.execute("select body from notes where topic = ? and key = ?", [topic, json.dumps(key)])
        return next((_parsed(body) for (body,) in rows.fetchall()), None)

    @contextmanager
    def _becoming(self, contents: Contents) -> Iterator[None]:
        with self.database.atomic():
            yield
            steps = self._read_steps()
        self.contents, self.steps = contents, steps

    def _displace(self, step: int, changes: Changes) -> None:
        displaced = []
        for place, slots in changes.items():
            stored = self.contents.shelves[place].stored if place in self.contents.shelves else {}
            displaced += [(step, *place, slot, stored.get(slot)) for slot in slots]
        self.database.conn.executemany("insert or replace into displaced values (?, ?, ?, ?, ?)", displaced)
        size = sum(_BYTES_PER_SLOT + len(line or "") for *_, line in displaced)
        self.database.execute("update steps set size = ? where id = ?", [size, step])
        _write(self.database, changes)

    def _drop_old_steps(self) -> None:
        self.database.execute(
            """delete from steps where id in (
                select id from (
                    select id, count() over newer as steps, sum(size) over newer as bytes
                    from steps window newer as (order by id desc))
                where steps > ? or (steps > 1 and bytes > ?))""",
            [MOST_STEPS, MOST_HISTORY_BYTES],
        )

    def _read_steps(self) -> list[Step]:
        rows = self.database.execute("select id, label, scenario, undone from steps order by id").fetchall()
        return [Step(step, str(_parsed(label)), scenario, bool(undone)) for step, label, scenario, undone in rows]


def fill(database: "Database", contents: Contents) -> None:
    """Writes the first contents of an empty project, which is no step."""
    with database.atomic():
        _write(database, Contents().changes_to(contents))


def _write(database: "Database", changes: Changes) -> None:
    for place, slots in changes.items():
        emptied = ((*place, slot) for slot, line in slots.items() if line is None)
        filled = ((*place, slot, line) for slot, line in slots.items() if line is not None)
        database.conn.executemany("delete from lines where scenario = ? and shelf = ? and slot = ?", emptied)
        database.conn.executemany("insert or replace into lines values (?, ?, ?, ?)", filled)


def _by_place(rows: Iterable[tuple[int, str, int, str | None]]) -> Changes:
    changes: dict[Place, dict[int, str | None]] = {}
    for scenario, shelf, slot, line in rows:
        changes.setdefault((scenario, shelf), {})[slot] = line
    return changes


def _parsed(text: str) -> object:
    try:
        return json.loads(text)
    except (TypeError, ValueError) as error:
        raise GarbledError from error
