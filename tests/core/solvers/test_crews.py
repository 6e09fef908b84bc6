from math import inf

from core.plant import Plant
from core.plant.records import Resource
from core.plant.settings import Settings
from core.solvers.crews import largest_crew, spells_of

# Two operators throughout, but five from hour 8 to hour 16.
PLANT = Plant(
    Settings(),
    resources=(Resource(name="Operators", capacity=2), Resource(name="Operators", capacity=5, start=8, end=16)),
)


def test_spells_cover_all_time_from_hour_0():
    assert spells_of(PLANT, "Operators") == [(0, 8, 2), (8, 16, 5), (16, inf, 2)]


def test_the_largest_crew_need_be_neither_the_first_nor_the_last():
    assert largest_crew(PLANT, "Operators") == 5
