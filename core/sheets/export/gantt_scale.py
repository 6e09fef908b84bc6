"""The Gantt sheet's time axis: how long a column is, and how many of them go in a band."""

from dataclasses import dataclass
from datetime import datetime, time
from math import ceil, floor
from statistics import fmean

from core.plant import TOLERANCE, Plant, Schedule

# Minutes in a column, columns between two labels, and columns in a band, so that bands begin at round times.
_STEPS = (
    (1, 10, 120),
    (2, 15, 120),
    (5, 12, 144),
    (10, 6, 144),
    (30, 6, 144),
    (60, 6, 168),
    (120, 6, 168),
    (240, 6, 168),
    (720, 14, 168),
    (1440, 7, 168),
    (10080, 8, 168),
)
_COLUMNS_FOR_A_LABEL = 4
_MOST_BANDS = 100
_MOST_ROWS = 4000


@dataclass(frozen=True, slots=True)
class Scale:
    origin: float
    """The hour at which the first column begins."""
    minutes: int
    tick: int
    band: int
    columns: int

    def hours(self, column: int) -> float:
        return self.origin + column * self.minutes / 60

    def span(self, start: float, end: float, least: int = 0) -> range:
        """The columns between the edges nearest to two moments, but at least so many."""
        first, last = (floor((hours - self.origin) * 60 / self.minutes + 0.5) for hours in (start, end))
        first = max(0, min(first, self.columns - least))
        return range(first, min(max(last, first + least), self.columns))

    @property
    def bands(self) -> list[range]:
        return [range(first, min(first + self.band, self.columns)) for first in range(0, self.columns, self.band)]


def scale_for(plant: Plant, schedule: Schedule) -> Scale:
    """One band if a usual run then has room for its label; else as few bands as give it that room."""
    start = min((run.start for run in schedule.runs), default=0.0)
    end = max([start + 1, *(run.end for run in schedule.runs)])
    usual = fmean([run.end - run.start for run in schedule.runs] or [1.0])
    scales = [_scale(plant, start, end, *step) for step in _STEPS]
    most_bands = max(1, min(_MOST_BANDS, _MOST_ROWS // max(1, len(plant.units))))
    fitting = [scale for scale in scales if len(scale.bands) <= most_bands] or scales[-1:]
    legible = [scale for scale in fitting if usual * 60 >= _COLUMNS_FOR_A_LABEL * scale.minutes] or fitting[:1]
    return min(legible, key=lambda scale: (len(scale.bands), scale.minutes))


def _scale(plant: Plant, start: float, end: float, minutes: int, tick: int, band: int) -> Scale:
    midnight = plant.hours_of(datetime.combine(plant.date_of(start), time()))
    tick_hours = minutes * tick / 60
    origin = midnight + floor((start + TOLERANCE - midnight) / tick_hours) * tick_hours
    if (end - origin) * 60 > minutes * band:
        band_hours = minutes * band / 60
        origin = midnight + floor((start + TOLERANCE - midnight) / band_hours) * band_hours
    return Scale(origin, minutes, tick, band, tick * ceil((end - TOLERANCE - origin) / tick_hours))
