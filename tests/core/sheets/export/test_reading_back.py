from dataclasses import replace
from datetime import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.plant import InputError, Outsourced, Schedule
from core.rules import check
from core.sheets.export import read_plan, write_plan
from tests.core.sheets.export.plans import dairy, exported, ice_cream, monday, paint_shop, sauces, still
from tests.plants import run


def read_edited(review, folder, edit=None, **sheets):
    """The schedule after typing into cells, such as Runs={"C3": "Spare"}."""
    workbook = exported(review, folder)
    for name, cells in sheets.items():
        for cell, value in cells.items():
            workbook[name][cell] = value
    if edit:
        edit(workbook)
    workbook.save(folder / "edited.xlsx")
    return read_plan(folder / "edited.xlsx", review.plant)


def refusals(*arguments, **sheets):
    with pytest.raises(InputError) as refusal:
        read_edited(*arguments, **sheets)
    return list(map(str, refusal.value.problems))


@pytest.mark.parametrize("plan", [paint_shop, dairy, still, ice_cream, sauces])
def test_an_unedited_plan_comes_back_the_same(tmp_path, plan):
    review = plan()
    write_plan(review, tmp_path / "plan.xlsx")
    assert review.valid
    assert read_plan(tmp_path / "plan.xlsx", review.plant) == review.schedule


@settings(max_examples=15)
@given(st.floats(-100, 80000), st.floats(0, 100), st.floats(0, 1e9))
def test_times_finer_than_a_second_come_back_exactly(tmp_path_factory, start, hours, quantity):
    path, plant = tmp_path_factory.mktemp("plan") / "plan.xlsx", paint_shop().plant
    schedule = Schedule((run("Red", "Mixer", start, start + hours, quantity, order="A"),))
    write_plan(check(plant, schedule), path)
    assert read_plan(path, plant) == schedule


@pytest.mark.parametrize("start", [monday(6), "4 Jan 2027 06:00", "2027-01-04 06:00"])
def test_a_moved_run_without_an_end_lasts_as_its_route_says(tmp_path, start):
    schedule = read_edited(paint_shop(), tmp_path, Runs={"C3": " spare", "D3": start, "E3": None})
    assert schedule.runs[1] == run("Red", "Spare", 6, 10, 100, order="007")


def test_a_cleared_row_is_a_run_less_and_a_note_column_does_no_harm(tmp_path):
    cells = {**{f"{column}3": None for column in "ABCDEF"}, "J1": "Remark", "J2": "Ask Maintenance"}
    assert [run.order for run in read_edited(paint_shop(), tmp_path, Runs=cells).runs] == ["A"]


def test_every_bad_cell_is_named(tmp_path):
    cells = {"C2": "Mixr", "D2": time(6), "F2": "1,234", "B3": None, "D3": "3/4/27", "E3": "=D3+1", "F3": -5}
    assert refusals(paint_shop(), tmp_path, Runs=cells) == [
        'Runs!C2: "Mixr" is not a unit. Did you mean "Mixer"?',
        'Runs!D2: "6:00" is a time without a date.',
        'Runs!F2: "1,234" can be read in two ways. Write it like 1234.5.',
        "Runs!B3: Product must be filled in.",
        'Runs!D3: "3/4/27" can be read in two ways. Write it like 2027-01-31 14:30.',
        "Runs!F3: -5 is negative; it must be 0 or more.",
        "Runs!E3: This formula has no saved value. Open the file in Excel or LibreOffice and save it again.",
    ]


def test_a_missing_sheet_or_column_is_named(tmp_path):
    assert refusals(dairy(), tmp_path, lambda workbook: workbook.remove(workbook["Loads"]), Runs={"B1": "Where"}) == [
        'Runs, row 1: The column "Unit" is missing.',
        'edited.xlsx: The sheet "Loads" is missing.',
    ]
    assert "not an exported plan" in refusals(dairy(), tmp_path, lambda workbook: workbook.remove(workbook["Runs"]))[0]


def test_trips_and_outsourcing_can_be_edited(tmp_path):
    schedule = read_edited(dairy(), tmp_path, Loads={"A3": 2, "D3": 2}, Outsourced={"B2": "12,5"})
    assert [(trip.period, trip.loads) for trip in schedule.shipments] == [("1", {"Plain": 70}), ("2", {"Berry": 40})]
    assert schedule.outsourced == (Outsourced("A", 12.5),)
    assert refusals(dairy(), tmp_path, Loads={"D3": 2}) == [
        'Loads!D3: Trip 1 has "1" above. Give this row a trip of its own.'
    ]


def test_flexible_outputs_can_be_edited(tmp_path):
    (edited,) = read_edited(review := still(), tmp_path, Runs={"F2": 4, "G2": 6}).runs
    assert edited == replace(review.schedule.runs[0], outputs={"Light": 4, "Heavy": 6})


def test_cleanings_changeover_times_supplies_and_orders_left_out_can_be_edited(tmp_path):
    cells = {"H4": "Yes", "I4": None, "J4": None, "H5": "no", "I5": monday(5, 30)}
    schedule = read_edited(sauces(), tmp_path, Runs=cells, Supplies={"D5": 70}, **{"Left out": {"A3": "b"}})
    assert [(run.cleaning, run.changeover) for run in schedule.runs[2:]] == [(True, None), (False, (5.5, 6))]
    assert (schedule.supplies[3].quantity, schedule.unplanned) == (70, ("D", "B"))


def test_the_bad_cells_of_a_process_plan_are_named(tmp_path):
    runs, supplies = {"F3": None, "H4": "perhaps", "J5": None}, {"B2": "09", "B4": "03"}
    assert refusals(sauces(), tmp_path, Runs=runs, Supplies=supplies, **{"Left out": {"A2": "Z"}}) == [
        "Runs!F3: End must be filled in.",
        'Runs!H4: "perhaps" is not yes or no.',
        "Runs!J5: Changeover end must be filled in.",
        'Supplies!B2: "09" is not a batch in Runs.',
        "Supplies!C4: Fill in either To batch or To order.",
        'Left out!A2: "Z" is not an order.',
    ]
