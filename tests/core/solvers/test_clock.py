from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.plant.calendar import WEEK, Calendar
from core.plant.records import Downtime
from core.solvers.clock import after_working, before_working, first_fit, lay_out_calendars

# A break from 4 to 5 every day, and a cleaning from 10 to 12.
STOPS = [Downtime(start=4, end=5, repeat="daily"), Downtime(start=10, end=12, cleans=True)]
CALENDAR = Calendar(STOPS, [], datetime(2027, 1, 4))
(ALWAYS_OPEN, CLOCK), SPANS = lay_out_calendars([Calendar([], [], datetime(2027, 1, 4)), CALENDAR], WEEK)


def test_each_unit_has_its_own_stops():
    assert first_fit(SPANS, ALWAYS_OPEN, 3, 2, False) == (3, 5)
    assert first_fit(SPANS, CLOCK, 3, 2, False) == (5, 7)


def test_a_run_pauses_over_a_break_but_not_over_a_cleaning():
    assert first_fit(SPANS, CLOCK, 3, 2, True) == (3, 6)
    assert first_fit(SPANS, CLOCK, 9, 2, True) == (12, 14)


@given(start=st.integers(0, 120), quarters=st.integers(1, 80), may_pause=st.booleans())
def test_the_kernels_agree_with_the_calendar(start, quarters, may_pause):
    start, hours = start / 4, quarters / 4
    end = after_working(SPANS, CLOCK, start, hours)
    assert end == pytest.approx(CALENDAR.after_working(start, hours))
    assert CALENDAR.working_hours(before_working(SPANS, CLOCK, end, hours), end) == pytest.approx(hours)
    assert first_fit(SPANS, CLOCK, start, hours, may_pause)[0] == CALENDAR.earliest_start(start, hours, may_pause)
