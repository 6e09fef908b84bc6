"""The few shapes in which any plant type presents a plan. The window and the Excel export draw only these."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from operator import itemgetter
from typing import Literal, NamedTuple

from core.plant import TOLERANCE, Kind
from core.plant.grouping import level_at

Steps = Sequence[tuple[float, float]]
"""A level over time, as (from which hour, level)."""
HOURS_LATE, SHORT = "Hours late", "Short"
"""The titles of the columns that make a listing's row stand out."""


class Activity(StrEnum):
    """What a unit does during one part of a run."""

    SETUP = "set-up"
    RUNNING = auto()
    PAUSED = auto()
    FILLING = auto()
    AGEING = auto()
    WAITING = auto()
    EMPTYING = auto()


class Phase(NamedTuple):
    """A part of a run's bar."""

    start: float
    end: float
    activity: Activity


@dataclass(frozen=True, slots=True)
class Profile:
    """A level to chart on the Gantt chart's time axis."""

    group: str
    """The chart that offers it, such as "Stock by product"."""
    name: str
    measure: str
    """The unit of measure; may be empty."""
    levels: Steps
    limit: Steps = ()
    limit_name: str = ""
    sloped: bool = False
    """The level runs straight from each point to the next, as in a vessel, and does not step."""

    def level_at(self, when: float) -> float:
        if self.sloped and 0 < (after := bisect_right(self.levels, when, key=itemgetter(0))) < len(self.levels):
            (start, low), (end, high) = self.levels[after - 1 : after + 1]
            return low + (high - low) * (when - start) / (end - start)
        return level_at(self.levels, when) or 0.0


@dataclass(frozen=True, slots=True)
class Listing:
    """A table of results: a tab in the window and a sheet in the export. A moment's cell is in hours."""

    title: str
    columns: Sequence[tuple[str, Kind]]
    rows: Sequence[Sequence[str | float | None]]
    chart: Literal["bars", "stacked"] | None = None
    """A chart of the numeric columns against the first column, where one helps."""

    def stands_out(self, row: Sequence[object]) -> bool:
        """Whether the row is of something that is late or short."""
        cells = (cell for (title, _), cell in zip(self.columns, row, strict=False) if title in (HOURS_LATE, SHORT))
        return any(isinstance(cell, int | float) and cell > TOLERANCE for cell in cells)


class Figure(NamedTuple):
    """A headline figure."""

    label: str
    value: float
    measure: str = ""
