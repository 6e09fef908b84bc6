"""The few shapes in which any plant type presents a plan. The window and the Excel export draw only these."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Literal, NamedTuple

from core.plant import Kind

Steps = Sequence[tuple[float, float]]
"""A level over time, as (from which hour, level)."""


class Activity(StrEnum):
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


@dataclass(frozen=True, slots=True)
class Listing:
    """A table of results: a tab in the window and a sheet in the export. A moment's cell is in hours."""

    title: str
    columns: Sequence[tuple[str, Kind]]
    rows: Sequence[Sequence[str | float | None]]
    chart: Literal["bars", "stacked"] | None = None
    """A chart of the numeric columns against the first column, where one helps."""


class Figure(NamedTuple):
    """A headline figure."""

    label: str
    value: float
    measure: str = ""
