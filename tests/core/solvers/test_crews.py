from math import inf

from core.plant import Plant
from core.plant.records import Resource
from core.plant.settings import Settings
from core.solvers.crews import Crew

# Two operators throughout, but five from hour 8 to hour 16.
PLANT = Plant(
    Settings(),
    resources=(Resource(name="Operators", capacity=2), Resource(name="Operators", capacity=5, start=8, end=16)),
)


def test_spells_cover_all_time_from_hour_0():
    assert list(Crew(PLANT, "Operators").free_spells(0, inf)) == [(0, 8, 2), (8, 16, 5), (16, inf, 2)]


def test_the_largest_crew_need_be_neither_the_first_nor_the_last():
    assert PLANT.largest_capacity["Operators"] == 5


def test_a_shortage_lasts_until_more_come_or_a_booking_is_given_back():
    crew = Crew(PLANT, "Operators")
    crew.book(1, 10, 2)
    assert [crew.short_until(0, 9, need) for need in (1, 4)] == [8, 10]
    assert crew.short_until(15, 17, 3) == inf
    crew.book(1, 10, -2)
    assert crew.short_until(0, 9, 2) is None


def test_the_largest_crew_may_first_come_in_a_later_week():
    late = Resource(name="Setters", capacity=3, start=500, end=508, repeat="daily")
    assert Plant(Settings(), resources=(late,)).largest_capacity["Setters"] == 3


def test_a_crew_by_shift_that_stays_is_there_for_good_past_what_is_laid_out():
    plant = Plant(Settings(), resources=(Resource(name="Fitters", capacity=3, start=6, end=14, repeat="daily"),))
    assert Crew(plant, "Fitters", 24).levels[-2][1] == 0
    assert Crew(plant, "Fitters", 24, stays=True).levels[-2][1] == 3
