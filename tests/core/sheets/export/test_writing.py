import csv
import errno
import os
from datetime import datetime
from math import inf

import pytest
from openpyxl import load_workbook

from core.files import FileError
from core.plant import Kind, Schedule, build_plant
from core.reports import Listing
from core.reports.colours import bar_colours
from core.rules import check
from core.sheets.export import floor, read_plan, write_csv, write_listings, write_plan
from core.sheets.export.gantt_labels import best_label
from core.sheets.export.gantt_scale import scale_for
from tests.core.sheets.export.plans import dairy, exported, ice_cream, monday, paint_shop, rows_of, sauces, still
from tests.plants import run, tables


def bars(sheet, unit):
    """(label, first column from 0, columns, colour) of the merged cells in a unit's first row."""
    row = next(cell.row for cell in sheet["A"] if cell.value == unit)
    spans = sorted((span.min_col, span.max_col) for span in sheet.merged_cells.ranges if span.min_row == row)
    cells = ((sheet.cell(row, first), first, last) for first, last in spans)
    return [(cell.value, first - 2, last - first + 1, f"#{cell.fill.fgColor.rgb[2:]}") for cell, first, last in cells]


def test_the_summary_gives_the_verdict_and_the_figures(tmp_path):
    workbook = exported(paint_shop(), tmp_path, bound=0.25)
    shown = [sheet.title for sheet in workbook if sheet.sheet_state == "visible"]
    assert shown == ["Summary", "Gantt", "Runs", "Orders", "Crews", "Dispatch", "Mixer"]
    summary = {label: value for label, value, _ in rows_of(workbook["Summary"])}
    assert "This plan keeps every rule." in summary
    assert (summary["Lateness"], summary["Gap to bound"]) == pytest.approx((1 / 3, 25))
    assert summary["Last end"] == monday(4, 20)


def test_lists_hold_real_dates_and_numbers_under_a_frozen_and_repeated_header(tmp_path):
    workbook = exported(paint_shop(), tmp_path)
    assert rows_of(workbook["Mixer"]) == [
        ["Day", "Shift", "Start", "End", "Work", "Product", "Order", "Quantity (kg)", "Note", "Done by"],
        [monday(0), "All day", monday(0), monday(1, 20), "Run", "White", "A", 100, None, None],
        [monday(0), "All day", monday(1, 20), monday(2, 20), "Changeover", "Red", None, None, "After White", None],
        [monday(0), "All day", monday(2, 20), monday(4, 20), "Run", "Red", "007", 100, "Late", None],
    ]
    assert rows_of(workbook["Orders"])[2][4:7] == [monday(4), monday(4, 20), pytest.approx(1 / 3)]
    assert (workbook["Mixer"].freeze_panes, workbook["Mixer"].print_title_rows) == ("A2", "$1:$1")
    assert workbook["Mixer"].column_dimensions["A"].width > len("Mon 14 Jan")


def test_the_dispatch_list_has_a_page_a_day_and_the_columns_that_are_picked(tmp_path):
    review = paint_shop(
        run("White", "Mixer", 24 - 4 / 3, 24, 100, order="A"), run("Red", "Spare", 23, 27, 100, order="007")
    )
    sheet = exported(review, tmp_path, columns=["quantity"])["Dispatch"]
    assert [(row[0].day, row[1], *row[6:]) for row in rows_of(sheet)[1:]] == [
        (4, "Mixer", 100),
        (4, "Spare", 25),
        (5, "Spare", 75),
    ]
    assert [page.id for page in sheet.row_breaks.brk] == [3]


def test_times_are_rounded_to_the_minute_as_on_paper_but_runs_shows_their_seconds(tmp_path):
    workbook = exported(paint_shop(run("Red", "Mixer", 0.0125, 2.0125, 100, order="007")), tmp_path)
    assert rows_of(workbook["Mixer"])[2][2:4] == [monday(0, 1), monday(2, 1)]
    assert (workbook["Runs"]["D3"].value.second, workbook["Runs"]["D3"].number_format[-8:]) == (45, "hh:mm:ss")


def test_a_short_bar_has_its_label_on_two_lines_or_on_its_side_and_a_cleaning_has_a_bar(tmp_path):
    assert best_label("SO-1041 · Satay", ["SO-1041"], 4)[::2] == ("SO-1041\nSatay", False)
    assert best_label("SO-1041 · Satay", ["SO-1041"], 1)[::2] == ("SO-1041", True)
    assert best_label("x" * 40, ["x" * 30], 1) is None
    labels = [bar[0] for bar in bars(exported(sauces(), tmp_path)["Gantt"], "Filler")]
    assert labels == ["Changeover", "Bottle · 02", "Cleaning", "Jar · 03"]


def test_the_plan_as_csv_has_a_row_for_each_run_or_for_each_order(tmp_path):
    write_csv(sauces(), path := tmp_path / "plan.csv")
    header, *_, last = path.read_text("utf-8-sig").splitlines()
    assert dict(zip(header.split(","), last.split(","), strict=True)) == {
        "Unit": "Filler",
        "Start": "2027-01-04 06:00",
        "End": "2027-01-04 07:00",
        "Quantity": "100",
        "Changeover start": "2027-01-04 04:00",
        "Changeover end": "2027-01-04 06:00",
        "Cleaning": "yes",
        "Product": "Jar",
        "Allergen": "nut",
        "Batch": "03",
        "Step": "1",
        "From": "Tank",
        "To": "",
        "Order": "C",
        "Customer": "Canteen",
        "Pallet": "",
    }
    write_csv(sauces(), path, per="order")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [(row["Order"], row["Pallet"], row["Plan status"], row["Complete"], row["Batches"]) for row in rows] == [
        ("007", "Euro", "on time", "2027-01-04 03:00", "01; 02"),
        ("B", "", "on time", "2027-01-04 03:00", "01; 02"),
        ("C", "", "on time", "2027-01-04 07:00", "01; 03"),
        ("D", "", "left out", "", ""),
    ]


def test_very_many_units_share_a_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(floor, "MOST_UNIT_SHEETS", 2)
    sheet = exported(ice_cream(), tmp_path)["By unit"]
    assert [row[0] for row in rows_of(sheet)] == ["Unit", "Mixer", "Vessel", "Packer"]
    assert [page.id for page in sheet.row_breaks.brk] == [2, 3]


def test_the_gantt_sheet_draws_runs_changeovers_and_downtime_to_scale(tmp_path):
    review = paint_shop()
    sheet, colours = exported(review, tmp_path)["Gantt"], bar_colours(review.plant)
    white, changeover, red = bars(sheet, "Mixer")  # in columns of 5 minutes
    assert (white, red) == (("A · White", 0, 16, colours["White"]), ("007 · Red", 28, 24, colours["Red"]))
    assert changeover[:3] == ("Changeover", 16, 12)
    assert bars(sheet, "Spare")[0][:3] == ("Service", 12, 24)


@pytest.mark.parametrize(
    ("count", "hours", "minutes", "bands"), [(15, 8, 120, 1), (600, 1, 15, 25), (2, 9000, 10080, 2)]
)
def test_the_gantt_scale_leaves_a_usual_run_room_for_its_label(count, hours, minutes, bands):
    runs = tuple(run("Red", "Mixer", n * hours, (n + 1) * hours) for n in range(count))
    scale = scale_for(paint_shop().plant, Schedule(runs))
    assert (scale.minutes, len(scale.bands)) == (minutes, bands)


def test_an_invalid_or_stale_plan_says_so_on_every_sheet(tmp_path):
    review = paint_shop(run("White", "Mixer", 0, 4 / 3, 100, order="A"), run("Red", "Mixer", 2, 4, 100, order="007"))
    workbook = exported(review, tmp_path, stale=True, bound=0)
    for sheet in (sheet for sheet in workbook if sheet.sheet_state == "visible"):
        assert sheet["A2" if sheet.title == "Summary" else "A1"].value.startswith(
            "NOT VALID: 1 broken rule. OUT OF DATE"
        )
    assert rows_of(workbook["Broken rules"])[2][:2] == [review.violations[0].rule, review.violations[0].message]
    assert read_plan(tmp_path / "plan.xlsx", review.plant) == review.schedule


@pytest.mark.parametrize("runs", [(), (run("Gone", "Sold", -5, -7, order="Old"), run("Red", "Spare", 80000, 80000))])
def test_any_schedule_can_be_exported(tmp_path, runs):
    workbook = exported(check(paint_shop().plant, Schedule(runs)), tmp_path)
    assert len(rows_of(workbook["Runs"])) == 2 + len(runs)


@pytest.mark.parametrize("name", ["=1+1", "#N/A", "Runs", "a/b:[c]'s &P <i>", "bell\x07", "_x0041_", "x" * 300])
def test_a_name_stays_text_wherever_it_goes(tmp_path, name):
    rows = {
        "units": [{"unit": name}],
        "products": [{"product": name}],
        "routes": [{"product": name, "unit": name, "time": 1.0}],
        "orders": [{"order": name, "product": name, "quantity": 1.0}],
        "resources": [{"resource": name, "capacity": 1.0}],
    }
    plant = build_plant({**tables({"name": name}), **rows})
    schedule = Schedule((run(name, name, 0, 1, order=name),))
    workbook = exported(check(plant, schedule), tmp_path)
    assert not [cell for sheet in workbook for row in sheet for cell in row if cell.data_type in "fe"]
    assert read_plan(tmp_path / "plan.xlsx", plant) == schedule


def test_a_name_that_is_typed_again_or_added_stays_text(tmp_path):
    runs = exported(paint_shop(), tmp_path)["Runs"]
    assert (runs["A3"].value, runs["A3"].number_format, runs.column_dimensions["A"].number_format) == ("007", "@", "@")


def test_profiles_and_listings_get_native_charts(tmp_path):
    crews = exported(paint_shop(), tmp_path)["Crews"]
    assert rows_of(crews)[1:] == [
        ["Crew", monday(0), 0, 2],
        ["Crew", monday(2, 20), 1, 2],
        ["Crew", monday(4, 20), 0, 2],
    ]
    assert [(len(chart.series), chart.scatterStyle) for chart in crews._charts] == [(2, "lineMarker")]
    assert [chart.grouping for chart in exported(dairy(), tmp_path)["Costs by period"]._charts] == ["stacked"]


def test_any_listings_can_be_written(tmp_path):
    columns = [("Order", Kind.NAME), ("Complete", Kind.MOMENT), ("Later by", Kind.DURATION)]
    listing = Listing("Base / Rush", columns, [("A", 30.5, 2.5), ("B", None, inf)], "bars")
    write_listings([listing, listing], paint_shop().plant, tmp_path / "comparison.xlsx")
    first, second = load_workbook(tmp_path / "comparison.xlsx")
    assert (first.title, second.title) == ("Base Rush", "Base Rush (2)")
    assert rows_of(first)[1:] == [["A", datetime(2027, 1, 5, 6, 30), 2.5], ["B", None, "unlimited"]]


def test_a_failed_export_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "plan.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(FileError, match="the disk is full"):
        write_plan(paint_shop(), path)
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("plan.xlsx", b"old")]


def test_a_run_that_makes_nothing_is_valid_but_counted_and_marked(tmp_path):
    review = still()
    empty = run("Distil", "Still", 2, 4, 0, outputs={"Light": 0, "Heavy": 0})
    workbook = exported(check(review.plant, Schedule((*review.schedule.runs, empty))), tmp_path)
    summary = {label: value for label, value, _ in rows_of(workbook["Summary"])}
    assert ("This plan keeps every rule." in summary, summary["Empty runs"]) == (True, 1)
    assert [row[-2] for row in rows_of(workbook["Still"])] == ["Note", None, "Makes nothing"]
