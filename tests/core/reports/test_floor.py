import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.plant import Schedule
from core.reports import report_on
from core.reports.floor import FloorSheet, floor_columns
from core.rules import check
from tests.core.sheets.export.plans import dairy, ice_cream, sauces, still
from tests.plants import plant, run

THURSDAY, FRIDAY, MONDAY = 72, 96, 168
TWO_SHIFTS = "day,start,end; " + "; ".join(f"{day},6,14; {day},14,22" for day in ("Monday", "Thursday", "Friday"))


def kitchen(settings=None, **changes):
    texts = {
        "units": "unit; Line",
        "products": "product,allergen,notes; S1,nut,Satay; K1,none,Ketchup",
        "routes": "product,unit,rate,setup_time,may_pause; S1,Line,100,0,yes; K1,Line,100,1,yes",
        "orders": "order,product,quantity,customer; A,S1,1200,Canteen; B,K1,2000,Corner shop",
        "changeovers": "attribute,from,to,time,cleans; allergen,nut,*,4,yes",
        "shifts": TWO_SHIFTS,
    }
    return plant(settings, **texts | changes)


def rows(review, *titles):
    return [tuple(row) for row in FloorSheet(report_on(review)).listing(titles or None).rows]


def lines(plant, *runs, titles=("quantity",)):
    """Without the unit."""
    return [(row[0], *row[2:]) for row in rows(check(plant, Schedule(runs)), *titles)]


def test_each_shift_has_its_own_work_and_quantity_and_the_weekend_has_none():
    satay = run("S1", "Line", THURSDAY + 6, THURSDAY + 18, 1200, order="A")
    ketchup = run("K1", "Line", FRIDAY + 6, MONDAY + 11, 2000, order="B")
    assert lines(kitchen(), satay, ketchup, titles=("allergen", "customer", "quantity", "note")) == [
        (THURSDAY, "06:00–14:00", 78, 86, "Run", "nut", "Canteen", 800, "Goes on"),
        (THURSDAY, "14:00–22:00", 86, 90, "Run", "nut", "Canteen", 400, "Continued"),
        (THURSDAY, "14:00–22:00", 90, 94, "Cleaning", "none", None, None, "After S1 (nut)"),
        (FRIDAY, "06:00–14:00", 102, 110, "Run", "none", "Corner shop", 700, "Goes on"),  # after an hour's set-up
        (FRIDAY, "14:00–22:00", 110, 118, "Run", "none", "Corner shop", 800, "Continued. Goes on"),
        (MONDAY, "06:00–14:00", 174, 179, "Run", "none", "Corner shop", 500, "Continued"),
    ]


@pytest.mark.parametrize(("pause", "spans"), [(True, [(92, 94), (102, 104)]), (False, [(102, 106)])])
def test_a_cleaning_that_may_not_pause_waits_for_a_spell_that_holds_it(pause, spans):
    satay = run("S1", "Line", THURSDAY + 8, THURSDAY + 20, 1200, order="A")
    ketchup = run("K1", "Line", FRIDAY + 10, MONDAY + 15, 2000, order="B")
    found = lines(kitchen({"changeovers_pause": pause}), satay, ketchup)
    assert [line[2:4] for line in found if line[4] == "Cleaning"] == spans


def test_a_night_shift_belongs_to_its_evening_and_the_later_of_two_that_overlap_takes_over():
    nights = kitchen(shifts="day,start,end; Friday,14,22.25; Friday,22,6", units="unit,final_cleaning; Line,1")
    assert lines(nights, run("S1", "Line", FRIDAY + 16, FRIDAY + 28, 1200, order="A")) == [
        (FRIDAY, "14:00–22:15", 112, 118, "Run", 600),
        (FRIDAY, "22:00–06:00", 118, 124, "Run", 600),
        (FRIDAY, "22:00–06:00", 124, 125, "Cleaning", None),
    ]


def test_without_a_rate_the_quantity_comes_out_at_the_end():
    oven = kitchen(routes="product,unit,time; S1,Line,12; K1,Line,1")
    assert [line[-1] for line in lines(oven, run("S1", "Line", 6, 18, 1200, order="A"))] == [None, 1200]


def test_a_vessel_is_listed_once_however_long_it_holds():
    cellar = plant(
        {"plant_type": "process"},
        units="unit; Tank",
        products="product; Ale",
        routes="product,unit,time,holds; Ale,Tank,200,yes",
        orders="order,product,quantity; A,Ale,1",
        shifts=TWO_SHIFTS,
    )
    assert lines(cellar, run("Ale", "Tank", 0, 200, batch="1"), titles=("batch",)) == [
        (0, "06:00–14:00", 0, 200, "Hold", "1")
    ]


@pytest.mark.parametrize(
    ("plan", "orders"),
    [
        (sauces, ["007, B and C", "007, B and C", "007 and B", "C"]),
        (dairy, ["A", "B"]),
        (ice_cream, ["A", "A", "A"]),
        (still, ["A"]),
    ],
)
def test_every_plant_type_says_which_orders_a_run_is_for(plan, orders):
    assert [row[-1] for row in rows(plan(), "order") if row[5] in ("Run", "Hold")] == orders


def test_stock_and_then_output_serve_the_earliest_due_first():
    filler = plant(
        {"plant_type": "lines"},
        units="unit; Filler",
        products="product,opening_stock; Plain,10",
        routes="product,unit,rate; Plain,Filler,10",
        orders="order,product,quantity,due; C,Plain,15,24; A,Plain,10,8; B,Plain,15,12",
        periods="period,start,end; 1,0,24",
    )
    runs = (run("Plain", "Filler", hour, hour + 1, 10) for hour in range(4))
    assert [line[-1] for line in lines(filler, *runs, titles=("order",))] == ["B", "B and C", "C", None]


def test_own_columns_can_be_picked_whatever_they_are_called():
    named = kitchen(orders="order,product,quantity,allergen,shift; A,S1,1,ask,late")
    usual = {column.title: column.usual for column in floor_columns(named)}
    assert [usual[title] for title in ("Description", "Allergen", "Allergen (order)", "Shift (order)")] == [1, 1, 0, 0]


@settings(max_examples=60, derandomize=True)
@given(st.floats(0, 400), st.floats(0.5, 9000), st.sampled_from([TWO_SHIFTS, "day,start,end; Sunday,22,6", "day"]))
def test_a_runs_lines_lie_in_working_time_and_add_up_to_it(wish, quantity, shifts):
    shop = kitchen(shifts=shifts)
    calendar, hours = shop.calendar("Line"), 1 + quantity / 100
    start = calendar.earliest_start(wish, hours, may_pause=True)
    found = lines(shop, run("K1", "Line", start, calendar.after_working(start, hours), quantity, order="B"))
    assert sum(line[-1] or 0 for line in found) == pytest.approx(quantity, abs=0.011)
    assert sum(end - start for _, _, start, end, *_ in found) == pytest.approx(hours, abs=1 / 60)
    assert all(calendar.is_open(start, end) for _, _, start, end, *_ in found)
