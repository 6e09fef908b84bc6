from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from core.planning import WeeklyShift, holidays, weekly_shifts, with_holidays, with_weekly_shifts
from core.plant import build_plant
from tests.core.planning.samples import campaigns

TABLES = campaigns(
    shifts="unit,day,date,start,end; ,Monday,,6,14; Vats,Tuesday,,22,6; Press,,2027-01-09,6,14",
    downtime="unit,start,end,reason; ,48,96,Feast; Press,10,12,Repair",
).tables
UNITS = {None: ["Vat 1", "Vat 2", "Press"], "Vats": ["Vat 1", "Vat 2"], "Vat 1": ["Vat 1"], "Press": ["Press"]}


def test_a_unit_has_the_shifts_and_holidays_of_its_stage_and_plant():
    plant = build_plant(TABLES)
    assert weekly_shifts(plant, "Vat 1") == [(0, 6, 14), (1, 22, 6)]
    assert weekly_shifts(plant, None) == [(0, 6, 14)]
    assert holidays(plant, "Press") == {date(2027, 1, 6): "Feast", date(2027, 1, 7): "Feast"}


@given(
    st.sampled_from(list(UNITS)),
    st.sets(st.builds(WeeklyShift, st.integers(0, 2), st.sampled_from([6, 22]), st.sampled_from([6, 14]))),
)
def test_shifts_read_back_and_other_units_keep_theirs(place, shifts):
    before, after = build_plant(TABLES), build_plant(with_weekly_shifts(TABLES, place, shifts))
    for unit in UNITS[None]:
        assert weekly_shifts(after, unit) == (sorted(shifts) if unit in UNITS[place] else weekly_shifts(before, unit))
    assert [shift for shift in after.shifts if shift.date] == [before.shifts[-1]]


@given(
    st.sampled_from(list(UNITS)),
    st.dictionaries(st.dates(date(2027, 1, 5), date(2027, 1, 8)), st.sampled_from(["Feast", "Fair"])),
)
def test_holidays_read_back_and_other_units_keep_theirs(place, days):
    before, after = build_plant(TABLES), build_plant(with_holidays(TABLES, place, days))
    for unit in UNITS[None]:
        assert holidays(after, unit) == (days if unit in UNITS[place] else holidays(before, unit))
    assert before.downtime[-1] in after.downtime
