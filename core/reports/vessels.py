"""A batch's stay in a vessel: the parts of its bar, and its level as it fills and empties."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from core.plant import TOLERANCE, Plant, Run
from core.plant.grouping import dustless, grouped, levels
from core.reports.shapes import Activity, Phase, Profile


class Transfer(NamedTuple):
    """So much flows into a vessel, or out of it, at an even pace."""

    start: float
    end: float
    quantity: float

    def moved_by(self, when: float) -> float:
        if when >= self.end:
            return self.quantity
        return self.quantity * (when - self.start) / (self.end - self.start) if when > self.start else 0.0


@dataclass(frozen=True, slots=True)
class Stay:
    hold: Run
    fills: Sequence[Transfer]
    ready: float
    """When it has fermented, aged or been released."""
    draws: Sequence[Transfer]

    def phases(self) -> list[Phase]:
        hold, draws = self.hold, sorted(self.draws)
        arrives, filled = min(fill.start for fill in self.fills), max(fill.end for fill in self.fills)
        phases = [
            Phase(hold.start, arrives, Activity.WAITING),
            Phase(arrives, filled, Activity.FILLING),
            Phase(filled, min([self.ready, *(draw.start for draw in draws)]), Activity.AGEING),
        ]
        idle_from = self.ready
        for draw in draws:
            phases += Phase(idle_from, draw.start, Activity.WAITING), Phase(draw.start, draw.end, Activity.EMPTYING)
            idle_from = max(idle_from, draw.end)
        phases.append(Phase(idle_from, hold.end, Activity.WAITING))
        inside = (Phase(max(start, hold.start), min(end, hold.end), activity) for start, end, activity in phases)
        return [phase for phase in inside if phase.end > phase.start + TOLERANCE]

    def corners(self) -> list[tuple[float, float]]:
        """(when, level), to be joined by straight lines. What is left at the end leaves the vessel then."""
        start, end = self.hold.start, self.hold.end
        turns = {when for each in (*self.fills, *self.draws) for when in each[:2] if start < when < end}
        corners = [(start, 0.0), *((when, self._level(when)) for when in sorted({start, *turns, end})), (end, 0.0)]
        return list(dict.fromkeys(corners))

    def _level(self, when: float) -> float:
        filled, drawn = (sum(each.moved_by(when) for each in side) for side in (self.fills, self.draws))
        return dustless(max(filled - drawn, 0.0))


def transfers(spans: Sequence[tuple[float, float]], quantity: float) -> list[Transfer]:
    """A quantity spread over the spans in which a run works, so that the level stands while the run pauses."""
    hours = sum(end - start for start, end in spans)
    return [Transfer(start, end, quantity * ((end - start) / hours if hours else 1)) for start, end in spans]


def vessel_profiles(plant: Plant, vessels: Sequence[str], stays: Sequence[Stay]) -> Iterator[Profile]:
    """How many vessels are in use, and the level of each."""
    if vessels:
        in_use = levels(change for stay in stays for change in ((stay.hold.start, 1), (stay.hold.end, -1)))
        yield Profile("Vessels", "Vessels in use", "", in_use, [(0.0, len(vessels))], "Vessels")
    by_vessel = grouped(sorted(stays, key=lambda stay: stay.hold.start), lambda stay: stay.hold.unit)
    for name in vessels:
        corners = [corner for stay in by_vessel.get(name, ()) for corner in stay.corners()]
        corners.sort(key=lambda corner: corner[0])  # in a broken plan, stays overlap
        capacity = plant.unit[name].capacity or inf
        limit = [(0.0, capacity)] if capacity < inf else []
        measure = plant.settings.quantity_unit
        yield Profile("Level by vessel", name, measure, corners or [(0.0, 0.0)], limit, "Capacity", sloped=True)
