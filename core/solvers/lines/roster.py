"""Who is free when: the crews present, less those that booked runs take."""

from collections.abc import Iterable, Iterator

from core.plant import TOLERANCE, Plant, Run
from core.solvers.crews import Crew, Spell
from core.solvers.lines.slots import Slot, Window


class Roster:
    """A run that pauses over a stop lets its crew go."""

    def __init__(self, plant: Plant, runs: Iterable[Run] = ()) -> None:
        self._plant = plant
        until = max(period.end for period in plant.periods)
        self._crews = {name: Crew(plant, name, until) for name in plant.resource_names}
        for run in runs:
            self.book(run)

    def book(self, run: Run) -> None:
        for name, need in self._plant.needs_of(run.product, 1, run.unit).items():
            for span in self._plant.calendar(run.unit).working_spans(run.start, run.end):
                self._crews[name].book(*span, need)

    def limit(self, resource: str, start: float, end: float, most: float) -> None:
        """Leave no more than so many free within a span."""
        for since, until, free in list(self.spare(resource, start, end)):
            self._crews[resource].book(since, until, max(0.0, free - most))

    def spare(self, resource: str, start: float, end: float) -> Iterator[Spell]:
        return self._crews[resource].free_spells(start, end)

    def openings(self, slot: Slot, product: str, earliest: float) -> Iterator[Window]:
        """The longest spans of a slot, from a moment on, in which one run of the product could lie with its crew."""
        may_pause = self._plant.options(product)[slot.unit].may_pause
        for windows in [slot.windows] if may_pause else ([window] for window in slot.windows):
            start, end = max(windows[0][0], earliest), windows[-1][1]
            for opens, closes, _ in sorted(self._shortages(slot.unit, product, windows, start)):
                if opens > start:
                    yield start, opens
                start = max(start, closes)
            if end > start:
                yield start, end

    def _shortages(self, unit: str, product: str, windows: Iterable[Window], since: float) -> Iterator[Spell]:
        for name, need in self._plant.needs_of(product, 1, unit).items():
            for opens, closes in windows:
                if closes > since:
                    spells = self.spare(name, max(opens, since), closes)
                    yield from (spell for spell in spells if spell.present < need - TOLERANCE)
