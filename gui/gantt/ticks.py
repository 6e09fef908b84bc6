"""The two scales of the date axis, such as days over clock times."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from core.plant import Plant
from gui import formats
from gui.gantt.frame import Frame

_DAY, _WEEK, _MONTH, _QUARTER, _YEAR = 24, 168, 730, 2190, 8760
_STEPS = (1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, _DAY, _WEEK, _MONTH, _QUARTER, _YEAR)
_A_MONDAY = datetime(2001, 1, 1)
_dated = lru_cache(maxsize=2000)(formats.dated)


class Tick(NamedTuple):
    x: int
    text: str


def scales(plant: Plant, frame: Frame) -> tuple[list[Tick], list[Tick]]:
    """The coarse and the fine ticks, each from the last one before the frame."""
    step = next((step for step in _STEPS if step * frame.pixels_per_hour >= 48), _YEAR)
    if step < _DAY:
        coarse, fine = (_DAY, formats.day_pattern()), (step, "HH:mm")
    elif _DAY * frame.pixels_per_hour >= 22:
        coarse, fine = (_MONTH, "MMMM yyyy"), (_DAY, "ddd d" if step == _DAY else "d")
    elif step < _MONTH:
        coarse, fine = (_MONTH, "MMMM yyyy"), (step, formats.day_and_month_pattern())
    else:
        coarse, fine = (_YEAR, "yyyy"), (step, "MMM")
    return list(_ticks(plant, frame, *coarse)), list(_ticks(plant, frame, *fine))


def _ticks(plant: Plant, frame: Frame, step: float, pattern: str) -> Iterator[Tick]:
    for when in _moments(plant.date_of(frame.start), step):
        if (x := frame.x(plant.hours_of(when))) > frame.width:
            return
        yield Tick(round(max(x, -1000)), _dated(when, pattern))


def _moments(first: datetime, step: float) -> Iterator[datetime]:
    if step < _MONTH:
        length = timedelta(hours=step)
        when = first - (first - _A_MONDAY) % length
        while True:
            yield when
            when += length
    months = round(step / _MONTH)
    month = (first.year * 12 + first.month - 1) // months * months
    while True:
        yield datetime(month // 12, month % 12 + 1, 1)
        month += months
