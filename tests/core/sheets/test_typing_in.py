from datetime import date, datetime
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.plant import TABLES
from core.sheets.typing_in import Style, parse_cell, show_cell
from core.sheets.values.dates import possible_orders, read_date
from core.sheets.values.durations import read_duration
from core.sheets.values.numbers import possible_marks, read_number

COLUMNS = {**TABLES["shifts"].columns, **TABLES["routes"].columns, **TABLES["orders"].columns}
DAYS = st.dates(date(2000, 1, 1), date(2099, 12, 31))
STYLES = st.builds(Style, st.sampled_from(".,"), st.booleans())


@pytest.mark.parametrize(
    ("column", "text", "cell"),
    [
        ("quantity", " 1,234.5 ", 1234.5),
        ("quantity", "1\u00a0234.5", 1234.5),
        ("quantity", "12,34,567", 1234567),
        ("quantity", "1.5E+03", 1500),
        ("quantity", "(5)", -5),
        ("quantity", "5-", -5),
        ("quantity", " - ", None),
        ("max_quantity", "Unlimited", inf),
        ("setup_cost", "€ 12.50", 12.5),
        ("size_factor", "25%", 0.25),
        ("time", "1:30", 1.5),
        ("time", "26:00", 26),
        ("time", "90 min", 1.5),
        ("time", "1h30", 1.5),
        ("time", "1 h 30 min", 1.5),
        ("time", "1 day, 2:00:00", 26),
        ("start", "10 PM", 22),
        ("start", "12:30 am", 0.5),
        ("due", "31.12.2027", date(2027, 12, 31)),
        ("due", "31/12/27", date(2027, 12, 31)),
        ("due", "4 Jan 2027", date(2027, 1, 4)),
        ("due", "04-JAN-27", date(2027, 1, 4)),
        ("due", "Monday, January 4th, 2027 2:30 PM", datetime(2027, 1, 4, 14, 30)),
        ("due", "2027-01-04T06:00:00.000Z", datetime(2027, 1, 4, 6)),
        ("due", "2027-01-04 24:00", datetime(2027, 1, 5)),
        ("due", "48", 48),
        ("may_pause", "Yes", True),
        ("day", "tue", "Tuesday"),
        ("product", " 00123\u200b ", "00123"),
        ("product", "Cre\u0300me  fine", "Crème fine"),
    ],
)
def test_reads(column, text, cell):
    assert parse_cell(COLUMNS[column], text, Style()) == cell


@pytest.mark.parametrize(
    ("column", "text"),
    [
        *(("quantity", text) for text in ("1,5", "1,23,4", "1 5", "nan", "inf", "1e999", "1_000", "5-6", "--5", ".")),
        *(("time", text) for text in ("1:75", "2 months", "1 h 30 apples", "1-2 h")),
        *(("due", text) for text in ("30/02/2027", "12/31/2027", "4 Jan", "Jan 2027", "2027-01-04 25:00")),
        ("may_pause", "maybe"),
    ],
)
def test_what_cannot_be_read_stays_text(column, text):
    assert parse_cell(COLUMNS[column], text, Style()) == text


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", " .", "'.", "\u202f,"]))
def test_a_grouped_number_reads_back_and_never_points_to_the_other_mark(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_number(f"  {text} ", marks[1]) == cents / 100
    assert possible_marks(text) == marks[1]


@given(st.text("0123456789.,", max_size=9))
def test_a_number_with_two_values_is_always_known_to_be_ambiguous(text):
    values = {read_number(text, mark) for mark in ".,"} - {None}
    assert (len(values) == 2) == (possible_marks(text) == ".,")


@given(DAYS, st.sampled_from(["%d.%m.%Y", "%d/%m/%y", "%m/%d/%Y", "%m-%d-%y", "%Y-%m-%d", "%d %b %Y", "%B %d, %Y"]))
def test_a_date_reads_back_and_allows_the_order_it_was_written_in(day, form):
    text, day_first = day.strftime(form), not form.startswith("%m")
    assert read_date(text, day_first) == day
    orders = possible_orders(text)
    assert day_first in orders if orders else read_date(text, not day_first) == day


@given(st.integers(0, 10**5))
def test_every_way_of_writing_minutes_gives_the_same_hours(minutes):
    hours, rest = divmod(minutes, 60)
    texts = (
        f"{hours}:{rest:02}",
        f"{hours}:{rest:02}:00",
        f"{minutes} min",
        f"{hours} h {rest} min",
        f"{minutes * 60}s",
    )
    assert {read_duration(text, ".") for text in texts} == {minutes / 60}


@given(
    st.one_of(DAYS, st.integers(0, 10**5).map(lambda n: n / 60), st.integers(-999, 10**7).map(lambda n: n / 1000)),
    STYLES,
)
def test_what_is_shown_reads_back(cell, style):
    assert parse_cell(COLUMNS["due"], show_cell(COLUMNS["due"], cell, style), style) == cell


@given(st.text(max_size=20) | st.text("0123456789:.,/- hm²", max_size=12), st.sampled_from(list(COLUMNS)), STYLES)
def test_any_text_gives_a_cell_that_shows_as_what_gives_it_again(text, column, style):
    shown = show_cell(COLUMNS[column], parse_cell(COLUMNS[column], text, style), style)
    assert show_cell(COLUMNS[column], parse_cell(COLUMNS[column], shown, style), style) == shown


def test_twenty_minutes_are_shown_as_such():
    assert show_cell(COLUMNS["time"], 1 / 3, Style()) == "0:20"
