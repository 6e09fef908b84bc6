"""Numbers, dates, durations and units of measure, as whole columns."""

from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from core.sheets import ImportMapping

JAN_8 = 46395  # the serial number of 8 January 2027


def orders(header, *cells, mark=";"):
    lead = "" if header.lower().startswith(("q", "amount")) else f"quantity{mark}"
    rows = (mark.join((f"O{n}", "Vanilla", *(["1"] if lead else []), cell)) for n, cell in enumerate(cells))
    return "\n".join((f"order{mark}product{mark}{lead}{header}", *rows))


def order_rows(header, *cells):
    return [["Order", "Product", "Quantity", header], *([f"O{n}", "Vanilla", 1, c] for n, c in enumerate(cells))]


def route_rows(header, cell):
    return [["Product", "Unit", header], ["Vanilla", "Mixer", cell]]


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (("1,234.5", "1,234"), [1234.5, 1234]),
        (("1.234,5", "1.234"), [1234.5, 1234]),
        (("  1 234,5 ", "1,234"), [1234.5, 1.234]),
        (("0.305", "1.305"), [0.305, 1.305]),
        (("1.000.000", "1.305"), [10**6, 1305]),
        (("1,5", "2.5"), [1.5, 2.5]),
    ],
)
def test_a_column_tells_its_decimal_mark(folder, read, cells, numbers):
    assert read(folder(orders=orders("quantity", *cells))).cells("orders", "quantity") == numbers


@pytest.mark.parametrize(("text", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_a_number_that_nothing_explains_is_asked_about_once(folder, read, text, point, comma):
    path = folder(orders=orders("quantity", "7", text, text))
    outcome = read(path)
    assert outcome.error_places == ["orders.csv!C3"]
    answered = outcome.imported.mapping.answered(outcome.questions[0], ",")
    assert read(path, answered).cells("orders", "quantity") == [7, comma, comma]
    assert read(path, ImportMapping(decimal=".")).cells("orders", "quantity") == [7, point, point]


def test_a_comma_separated_file_has_decimal_points(folder, read):
    outcome = read(folder(orders=orders("quantity", "1.305", mark=",")))
    assert (outcome.cells("orders", "quantity"), outcome.warnings) == ([1.305], [])
    outcome = read(folder(orders=orders("quantity", '"1,305"', mark=",")))
    assert (outcome.cells("orders", "quantity"), outcome.warning_places) == ([1305], ["orders.csv!C2"])


def test_other_files_tell_the_mark_only_with_a_warning_and_only_if_they_agree(folder, read):
    routes = "product;unit;time\nVanilla;Mixer;1,5"
    outcome = read(folder(routes=routes, orders=orders("quantity", "1.305")))
    assert (outcome.cells("orders", "quantity"), outcome.warning_places) == ([1305], ["orders.csv!C2"])
    assert read(folder(routes=routes, orders=orders("quantity", "1.305", mark=","))).error_places == ["orders.csv!C2"]


def test_day_or_month_first_is_decided_for_each_column(folder, read):
    outcome = read(folder(orders=orders("release;due", "02/01/27;02/03/2027", "13/01/27;12/31/2027")))
    assert outcome.cells("orders", "release", "due")[0] == (date(2027, 1, 2), date(2027, 2, 3))


def test_a_column_that_cannot_tell_is_asked_about(folder, read):
    path = folder(orders=orders("due", "02/03/2027", "04/03/2027"))
    outcome = read(path)
    (error,) = outcome.errors
    assert error.startswith('orders.csv!D2: "02/03/2027" could be 2 March 2027 or 3 February 2027')
    answered = outcome.imported.mapping.answered(outcome.questions[0], False)
    assert read(path, answered).cells("orders", "due") == [date(2027, 2, 3), date(2027, 4, 3)]


@pytest.mark.parametrize(("header", "cell"), [("due", "02.03.2027"), ("Due (mm/dd/yyyy)", "03/02/2027")])
def test_points_and_headers_tell_the_order(folder, read, header, cell):
    assert read(folder(orders=orders(header, cell))).cells("orders", "due") == [date(2027, 3, 2)]


def test_a_column_with_both_orders_is_refused(folder, read):
    assert read(folder(orders=orders("due", "13/01/2027", "01/13/2027"))).error_places == ["orders.csv!D3"]


def test_dates_that_excel_may_have_swapped_are_pointed_out(workbook, read):
    assert read(workbook(Orders=order_rows("Due", date(2027, 5, 1), "13/01/2027"))).warning_places == ["Orders!D2"]


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        (date(2027, 1, 8), 120),  # the end of the fifth day
        (datetime(2027, 1, 8, 6), 102),
        ((JAN_8 + 0.25, "dd/mm/yyyy"), 102),
        ((JAN_8 + 0.25, "hh:mm"), 102),
        (JAN_8, 120),
        (str(JAN_8), 120),
        (20270108, 120),
        (48, 48),
        (timedelta(hours=26), 26),
    ],
)
def test_due_dates(workbook, read, cell, hours):
    assert read(workbook(Orders=order_rows("Due", cell))).plant.orders[0].due == hours


def test_a_workbook_that_counts_from_1904(workbook, read):
    rows = order_rows("Due", date(2027, 1, 8), JAN_8 - 1462)
    path = workbook(lambda book: setattr(book, "epoch", CALENDAR_MAC_1904), Orders=rows)
    assert read(path).cells("orders", "due") == [date(2027, 1, 8)] * 2


def test_serial_numbers_among_hours_are_asked_about_unless_the_header_tells(folder, read):
    assert read(folder(orders=orders("due", "48", str(JAN_8)))).error_places == ["orders.csv!D3"]
    assert read(folder(orders=orders("due (h)", "48", str(JAN_8)))).cells("orders", "due") == [48, JAN_8]


def test_due_dates_all_at_midnight_are_pointed_out(folder, read):
    path = folder(orders=orders("due", "2027-01-08 00:00:00"))
    outcome = read(path)
    assert (outcome.plant.orders[0].due, outcome.warning_places) == (96, ["orders.csv!D2"])
    assert read(path, outcome.imported.mapping.answered(outcome.questions[0], True)).plant.orders[0].due == 120


def test_a_date_and_its_time_in_two_columns(folder, read):
    outcome = read(folder(orders=orders("Due date;Due time", "2027-01-08;6:00", "2027-01-08;")))
    assert outcome.cells("orders", "due") == [datetime(2027, 1, 8, 6), date(2027, 1, 8)]


def test_one_date_for_two_clock_times(folder, read):
    outcome = read(folder(downtime="Date,From,To\n2027-01-05,6:00,8:30\n2027-01-06,22:00,6:00"))
    assert [(stop.start, stop.end) for stop in outcome.plant.downtime] == [(30, 32.5), (70, 78)]


@pytest.mark.parametrize("number", [0, 48])
def test_hours_typed_into_a_cell_with_a_date_format_are_not_days(workbook, read, number):
    assert read(workbook(Orders=order_rows("Due", (number, "yyyy-mm-dd hh:mm")))).error_places == ["Orders!D2"]


def test_twenty_hours_under_a_header_in_minutes_are_pointed_out(workbook, read):
    assert read(workbook(Routes=route_rows("Time (min)", time(20, 0)))).warning_places == ["Routes!C2"]


def test_a_clock_time_is_not_taken_for_hours_when_the_plan_starts_at_six(folder, read):
    path = folder(settings="setting,value\nstart,2027-01-04 06:00", downtime="start,end\n12:00,8")
    assert read(path).error_places == ["downtime.csv!A2"]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Time", cell) for cell in (time(0, 20), timedelta(minutes=20), "0:20", "20 min", (1 / 72, "mm:ss"))),
        *((header, 20) for header in ("Time [min]", "Time in minutes", "time_min", "Minutes", "Duration\n(min/batch)")),
        ("Time (s)", 1200),
        ("Time [min]", time(0, 20)),
        ("Time [h]", "20 min"),
    ],
)
def test_twenty_minutes_stay_twenty_minutes(workbook, read, header, cell):
    outcome = read(workbook(Routes=route_rows(header, cell)))
    assert (outcome.cells("routes", "time"), outcome.warnings) == ([20 / 60], [])


@pytest.mark.parametrize("form", ["h:mm", "[h]:mm", "yyyy-mm-dd hh:mm"])
def test_a_time_cell_past_a_day(workbook, read, form):
    assert read(workbook(Routes=route_rows("Time", (26 / 24, form)))).cells("routes", "time") == [26]


def test_a_time_cell_that_lost_its_format_is_pointed_out(workbook, read):
    assert read(workbook(Routes=route_rows("Time", 1 / 72))).warning_places == ["Routes!C2"]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Time (shifts)", 2),
        ("Time (hh:mm)", 1.3),
        ("Time (min)", "20:30"),
        ("Rate (bpm)", 200),
        ("Rate (kg/h)", "2 t"),
        ("Time", date(2027, 5, 1)),
    ],
)
def test_a_number_in_an_unknown_unit_is_refused(workbook, read, header, cell):
    assert read(workbook(Routes=route_rows(header, cell))).error_places == ["Routes!C2"]


def test_calendar_weeks_are_not_taken_for_hours(folder, read):
    assert read(folder(orders=orders("Due (week)", "3"))).error_places == ["orders.csv!D2"]


@pytest.mark.parametrize(
    "routes",
    [
        "All times in minutes\nproduct,unit,time\nVanilla,Mixer,30",
        "product,unit,time\n,,min\nVanilla,Mixer,30",
        "product,unit,time\nVanilla,Mixer,30\n\nNote: times are in minutes",
    ],
)
def test_a_unit_in_a_title_a_second_header_row_or_a_note(folder, read, routes):
    assert read(folder(routes=routes)).cells("routes", "time") == [0.5]


def test_quantities_rates_and_costs_are_brought_to_one_unit(folder, read):
    routes = "product,unit,Rate (t/min),Cost per quantity (EUR/t)\nVanilla,Mixer,0.5,40"
    outcome = read(folder(routes=routes, orders=orders("Qty (kg)", "500", "2 t")))
    assert outcome.cells("orders", "quantity") == [500, 2000]
    assert outcome.cells("routes", "rate", "cost_per_quantity") == [(30_000, 0.04)]


def test_a_column_of_units_of_measure(folder, read):
    settings = "setting,value\nquantity_unit,t\nMin campaign (min),90"
    outcome = read(folder(settings=settings, orders=orders("Qty;UoM", "500;KG", "2;TO", "3;PAL")))
    assert outcome.cells("orders", "quantity") == [0.5, 2, 3]
    assert any("given in pal" in warning for warning in outcome.warnings)
    assert outcome.plant.settings.min_campaign == 1.5


def test_tonnes_among_numbers_of_no_known_unit_are_refused(folder, read):
    assert read(folder(orders=orders("quantity", "500", "2 t"))).error_places == ["orders.csv!C3"]


def test_codes_keep_their_zeros_and_numbers_match_text(workbook, read):
    path = workbook(
        Products=[["SKU"], ["00123"], [77], ["Dark  Mocha "]],
        Routes=[
            ["SKU", "Machine", "Time"],
            [(123, "00000"), "MIXER", 1],
            ["77", "Mixer", 1],
            ["dark mocha", "Mixer", 1],
        ],
        Orders=[["Order no.", "Item", "Qty"], [1001, 77, 1]],
    )
    plant = read(path).plant
    assert [route.product for route in plant.routes] == ["00123", "77", "Dark Mocha"]
    assert plant.orders[0].name == "1001"


def test_codes_in_csv_as_excel_protects_and_ruins_them(folder, read):
    assert read(folder(orders='order,product,qty\n="007",Vanilla,1')).cells("orders", "order") == ["007"]
    assert read(folder(orders="order,product,qty\n4.00638E+12,Vanilla,1")).error_places == ["orders.csv!A2"]


@pytest.mark.parametrize(("cell", "cause"), [("=1+1", "no saved value"), ("#N/A", "#N/A"), ("#DIV/0!", "#DIV/0!")])
def test_a_cell_without_a_value_is_one_error_in_its_place(workbook, read, cell, cause):
    (error,) = read(workbook(Orders=order_rows("Release", 1, cell))).errors
    assert error.startswith("Orders!D3") and cause in error


def test_an_error_in_a_csv_file_is_not_a_name(folder, read):
    assert read(folder(orders="order,product,qty\n#N/A,Vanilla,1")).error_places == ["orders.csv!A2"]


def test_dates_without_a_start_get_one_and_a_warning(folder, read):
    outcome = read(folder(settings=None, orders=orders("release;due", "2020-03-02 08:00;2020-03-09")))
    assert outcome.plant.settings.start == datetime(2020, 3, 2)
    assert "starts on 2020-03-02" in outcome.warnings[0]


def test_orders_due_in_the_future_start_today(folder, read):
    before = date.today()
    outcome = read(folder(settings=None, orders=orders("due", str(before + timedelta(30)))))
    assert before <= outcome.plant.settings.start.date() <= date.today()
