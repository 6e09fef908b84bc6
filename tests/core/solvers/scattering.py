"""Plants that are sure to have a plan, however awkward their pins."""

from dataclasses import replace
from random import Random

from core.planning.pins import pin_for


def with_scattered_pins(plant, schedule, seed, count):
    """The plant with some runs of a valid plan pinned, as the window pins them."""
    runs = Random(seed).sample(schedule.runs, min(count, len(schedule.runs)))
    return replace(plant, pins=tuple(pin_for(plant, run) for run in runs))
