"""Everything in a project that undo covers, at one moment. An edit gives new contents; the old stay as they are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from core.plant import TABLES, Schedule, Tables
from core.project.differences import Difference, differences_in
from core.project.encoding import NAMES, OUTSOURCED, RECORDS, RUNS, SHIPMENTS, SUPPLIES, Codec
from core.project.errors import ProjectError
from core.project.overrides import OVERRIDES, Matcher
from core.project.shelf import Shelf

BASE = 0
"""The id of the base scenario."""

Place = tuple[int, str]
"""A scenario's id and a shelf's name. A table's shelf holds its rows in the base, and overrides in other scenarios."""
Changes = Mapping[Place, Mapping[int, str | None]]

_SCHEDULE = {"runs": RUNS, "shipments": SHIPMENTS, "outsourced": OUTSOURCED, "supplies": SUPPLIES, "unplanned": NAMES}
_PLAN = ("plan", *_SCHEDULE)
_NAMES = (BASE, "scenarios")
_EMPTY = Shelf()


@dataclass(frozen=True, slots=True)
class Scenario:
    """A project's base, or a variant of its tables."""

    id: int
    name: str


@dataclass(frozen=True, slots=True)
class Plan:
    """A scenario's stored schedule."""

    schedule: Schedule
    bound: float | None = None
    """A project gives it back only while it still holds."""
    stale: bool = False
    """The scenario's data, pins aside, has changed since the plan was made."""


class _View(NamedTuple):
    """A scenario's rows of one table, and what they were worked out from."""

    base: Shelf
    overrides: Shelf
    rows: Shelf


@dataclass(frozen=True, eq=False)
class Contents:
    shelves: Mapping[Place, Shelf] = field(default_factory=dict)
    # These two only save work, and are handed on from edit to edit.
    _views: dict[Place, _View] = field(default_factory=dict)
    _matchers: Mapping[str, Matcher] = field(default_factory=lambda: {name: Matcher(TABLES[name]) for name in TABLES})

    def scenarios(self) -> list[Scenario]:
        return [Scenario(**entry) for entry in self._shelf(*_NAMES).items]

    def scenario(self, scenario: int) -> Scenario:
        for known in self.scenarios():
            if known.id == scenario:
                return known
        raise ProjectError("That scenario has been deleted.")

    def tables(self, scenario: int) -> Tables:
        return {name: list(rows) for name in TABLES if (rows := self._rows(scenario, name).items)}

    def differences(self, scenario: int) -> Iterator[Difference]:
        for name, table in TABLES.items():
            if (own := self._rows(scenario, name)) is not (base := self._shelf(BASE, name)):
                yield from differences_in(table, self._matchers[name], base, own)

    def plan(self, scenario: int) -> Plan | None:
        for made in self._shelf(scenario, "plan").items:
            stale = made["tables"] != self._fingerprint(scenario)
            # A bound found under pins says nothing of the plans that are possible once a pin is gone.
            holds = not stale and made["pins"] in (_EMPTY.digest, self._rows(scenario, "pins").digest)
            schedule = Schedule(*(self._shelf(scenario, name).items for name in _SCHEDULE))
            return Plan(schedule, made["bound"] if holds else None, stale)
        return None

    def with_scenarios(self, scenarios: Sequence[Scenario]) -> "Contents":
        """Whatever belongs to a scenario that is not listed goes."""
        listed = {scenario.id for scenario in scenarios}
        kept = replace(self, shelves={place: shelf for place, shelf in self.shelves.items() if place[0] in listed})
        return kept._holding({_NAMES: [{"id": scenario.id, "name": scenario.name} for scenario in scenarios]})

    def with_tables(self, scenario: int, tables: Tables) -> "Contents":
        if unknown := tables.keys() - TABLES.keys():
            raise ValueError(f"A plant has no table called {', '.join(sorted(unknown))}.")
        if scenario == BASE:
            return self._holding({(BASE, name): tables.get(name, ()) for name in TABLES})
        contents = self
        for name, matcher in self._matchers.items():
            base, old = self._shelf(BASE, name), self._rows(scenario, name)
            if (new := old.holding(tables.get(name, ()), RECORDS)) is not old:
                overrides = matcher.overrides(base, new, self._shelf(scenario, name).items)
                contents = contents._holding({(scenario, name): overrides})
                self._views[scenario, name] = _View(base, contents._shelf(scenario, name), new)
        return contents

    def with_plan(self, scenario: int, plan: Plan) -> "Contents":
        """A plan that comes marked stale stays so: dragging a run does not bring it up to date."""
        fingerprint = self._fingerprint(scenario)
        made = {"bound": plan.bound, "tables": fingerprint, "pins": self._rows(scenario, "pins").digest}
        if plan.stale:
            earlier = (entry for entry in self._shelf(scenario, "plan").items if entry["tables"] != fingerprint)
            made = next(earlier, {**made, "tables": None})
        schedule = {(scenario, name): getattr(plan.schedule, name) for name in _SCHEDULE}
        return self._holding({(scenario, "plan"): [made], **schedule})

    def with_plan_of(self, scenario: int, source: int) -> "Contents":
        """Unchanged if the source has no plan."""
        if not self._shelf(source, "plan").items:
            return self
        return replace(
            self, shelves={**self.shelves, **{(scenario, name): self._shelf(source, name) for name in _PLAN}}
        )

    def plan_lines(self, scenario: int) -> dict[str, list[tuple[int, str]]]:
        """The scenario's plan in a form that JSON can hold."""
        return {name: list(self._shelf(scenario, name).stored.items()) for name in _PLAN}

    def with_plan_lines(self, scenario: int, lines: Mapping[str, Sequence[tuple[int, str]]]) -> "Contents":
        emptied = self._holding({(scenario, name): () for name in _PLAN})
        return emptied.changed({(scenario, name): dict(lines.get(name, ())) for name in _PLAN})

    def changes_to(self, other: "Contents") -> Changes:
        pairs = ((place, self._shelf(*place), other._shelf(*place)) for place in {**self.shelves, **other.shelves})
        return {place: slots for place, old, new in pairs if old is not new and (slots := old.changes_to(new))}

    def changed(self, changes: Changes) -> "Contents":
        """The contents after changes read from the file."""
        shelves = {place: self._shelf(*place).changed(slots, _codec(*place)) for place, slots in changes.items()}
        return replace(self, shelves={**self.shelves, **shelves})

    def _shelf(self, scenario: int, name: str) -> Shelf:
        return self.shelves.get((scenario, name), _EMPTY)

    def _holding(self, items: Mapping[Place, Sequence[Any]]) -> "Contents":
        shelves = {place: self._shelf(*place).holding(listed, _codec(*place)) for place, listed in items.items()}
        return replace(self, shelves={**self.shelves, **shelves})

    def _rows(self, scenario: int, name: str) -> Shelf:
        base, overrides = self._shelf(BASE, name), self._shelf(scenario, name)
        if scenario == BASE or not overrides.items:
            return base
        view = self._views.get((scenario, name))
        if view is None or view.base is not base or view.overrides is not overrides:
            rows = base.holding(self._matchers[name].applied(base, overrides.items), RECORDS)
            view = self._views[scenario, name] = _View(base, overrides, rows)
        return view.rows

    def _fingerprint(self, scenario: int) -> dict[str, str]:
        shelves = ((name, self._rows(scenario, name)) for name in TABLES if name != "pins")
        return {name: shelf.digest for name, shelf in shelves if shelf.items}


def _codec(scenario: int, name: str) -> Codec:
    return OVERRIDES if name in TABLES and scenario != BASE else _SCHEDULE.get(name, RECORDS)
