from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.plant.calendar import Calendar
from core.plant.records import Downtime, Shift
from tests.plants import START

NIGHTS = [Shift(day=day, start=22, end=6) for day in ("Monday", "Sunday")]


def test_a_night_shift_runs_into_the_next_day_and_last_weeks_into_this():
    windows = Calendar([], NIGHTS, START).windows(0)
    assert [next(windows) for _ in range(3)] == [(0, 6), (22, 30), (166, 174)]


def test_an_extra_shift_happens_once():
    calendar = Calendar([], [*NIGHTS, Shift(date=START, start=6, end=10)], START)
    assert (calendar.working_hours(0, 24), calendar.working_hours(168, 192)) == (12, 8)


def test_a_run_longer_than_any_shift_fits_only_if_it_may_pause():
    calendar = Calendar([], NIGHTS, START)
    assert calendar.earliest_start(0, 7) == 22
    assert calendar.earliest_start(0, 9) == inf
    assert calendar.earliest_start(0, 9, may_pause=True) == 0
    assert calendar.after_working(0, 9) == 25


stops = st.builds(
    lambda start, length, repeat: Downtime(start=start, end=start + length, repeat=repeat),
    st.integers(0, 60),
    st.integers(1, 7),
    st.sampled_from([None, "daily", "weekly"]),
)


@given(st.lists(stops, max_size=3), st.integers(0, 400), st.integers(1, 300))
def test_working_hours_are_those_counted_one_by_one(downtime, start, hours):
    def is_down(hour):
        every = {None: inf, "daily": 24, "weekly": 168}
        return any(
            hour >= stop.start and (hour - stop.start) % every[stop.repeat] < stop.end - stop.start for stop in downtime
        )

    calendar = Calendar(downtime, [], START)
    end = calendar.after_working(start, hours)
    assert sum(not is_down(hour) for hour in range(start, round(end))) == hours
    assert calendar.working_hours(start, end) == pytest.approx(hours)
