"""Who is free when: the crews present, less those that booked runs take."""

from collections.abc import Iterable, Iterator

from core.plant import Plant, Run
from core.solvers.crews import Crew, Spell
from core.solvers.lines.slots import Window

_SLIVER = 1e-6


class Roster:
    def __init__(self, plant: Plant, runs: Iterable[Run] = ()) -> None:
        self._plant = plant
        self._crews = {name: Crew(plant, name) for name in plant.resource_names}
        for run in runs:
            self.book(run)

    def book(self, run: Run) -> None:
        for crew, need in self._needs(run.product):
            crew.book(run.start, run.end, need)

    def spare(self, resource: str, start: float, end: float) -> Iterator[Spell]:
        return self._crews[resource].free_spells(start, end)

    def manned(self, product: str, start: float, end: float) -> Iterator[Window]:
        """The longest parts of a span in which a run of the product would have its crew."""
        shortages = (
            spell
            for crew, need in self._needs(product)
            for spell in crew.free_spells(start, end)
            if spell.present < need - _SLIVER
        )
        for opens, closes, _ in sorted(shortages):
            if opens > start:
                yield start, opens
            start = max(start, closes)
        if end > start:
            yield start, end

    def _needs(self, product: str) -> list[tuple[Crew, float]]:
        return [(crew, need) for name, crew in self._crews.items() if (need := self._plant.need(name, product))]
