"""The Gantt sheet's time axis: how long a column is, and how many of them go in a band."""

from dataclasses import dataclass
from datetime import datetime, time
from math import ceil, floor

from core.plant import TOLERANCE, Plant, Schedule

# Minutes in a column, columns between two labels, and columns in a band, so that bands begin at round times.
# A band is narrow enough to be read on a screen and on a page.
_STEPS = (
    (1, 10, 60),
    (2, 15, 90),
    (5, 6, 96),
    (10, 6, 72),
    (15, 4, 96),
    (30, 4, 96),
    (60, 4, 96),
    (120, 3, 84),
    (240, 6, 84),
    (720, 14, 84),
    (1440, 7, 84),
    (10080, 8, 96),
)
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
    """As few bands as give half of the runs three columns, and all but the odd one a column of their own."""
    start = min((run.start for run in schedule.runs), default=0.0)
    end = max([start + 1, *(run.end for run in schedule.runs)])
    lengths = sorted(run.end - run.start for run in schedule.runs if run.end > run.start + TOLERANCE) or [1.0]
    longest_column = min(lengths[len(lengths) // 2] / 3, lengths[len(lengths) // 20])
    scales = [_scale(plant, start, end, *step) for step in _STEPS]
    most_bands = max(1, min(_MOST_BANDS, _MOST_ROWS // max(1, len(plant.units))))
    fitting = [scale for scale in scales if len(scale.bands) <= most_bands] or scales[-1:]
    legible = [scale for scale in fitting if scale.minutes / 60 <= longest_column + TOLERANCE] or fitting[:1]
    return min(legible, key=lambda scale: (len(scale.bands), scale.minutes))


def _scale(plant: Plant, start: float, end: float, minutes: int, tick: int, band: int) -> Scale:
    midnight = plant.hours_of(datetime.combine(plant.date_of(start), time()))
    tick_hours = minutes * tick / 60
    origin = midnight + floor((start + TOLERANCE - midnight) / tick_hours) * tick_hours
    if (end - origin) * 60 > minutes * band:
        band_hours = minutes * band / 60
        origin = midnight + floor((start + TOLERANCE - midnight) / band_hours) * band_hours
    return Scale(origin, minutes, tick, band, tick * ceil((end - TOLERANCE - origin) / tick_hours))
