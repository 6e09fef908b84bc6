from hypothesis import given
from hypothesis import strategies as st

from core.planning import WeeklyShift
from core.planning.week import span_of, with_hours, without_hours

SPANS = st.lists(st.tuples(st.integers(0, 167), st.integers(1, 24)).map(lambda it: (it[0], it[0] + it[1])), max_size=4)


def hours_of(spans):
    return {hour % 168 for start, end in spans for hour in range(int(start), int(end))}


def test_sundays_night_shift_is_cut_on_monday():
    assert without_hours([WeeklyShift(6, 22, 6)], [(2, 3)]) == [(0, 3, 6), (6, 22, 2)]


def test_a_whole_day_is_a_shift_that_ends_when_it_starts():
    assert with_hours([WeeklyShift(1, 6, 14)], [(24, 48)]) == [(1, 0, 0)]


@given(SPANS, SPANS, SPANS)
def test_exactly_the_hours_that_are_drawn_or_rubbed_out_change(first, added, gaps):
    shifts = without_hours(with_hours(with_hours([], first), added), gaps)
    assert hours_of(map(span_of, shifts)) == (hours_of(first) | hours_of(added)) - hours_of(gaps)
