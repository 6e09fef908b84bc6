import pytest

from core.planning import breakdown, demand_up, extra_shift, fewer_people, rush_order
from core.plant import InputError, build_plant
from tests.core.planning.samples import lines, stages


def test_a_breakdown_adds_one_row_and_touches_no_other():
    before = stages().tables
    after = breakdown(before, "mixer", 2, 6)
    assert build_plant(after).calendar("Mixer").closed(100) == [(2, 6)]
    assert all(after[name] is before[name] for name in before)


def test_rush_orders_get_names_of_their_own():
    plant = build_plant(rush_order(rush_order(stages().tables, "Red", 5, due=6), "Blue", 7))
    assert [(order.name, order.quantity, order.due) for order in plant.orders[3:]] == [
        ("Rush 1", 5, 6),
        ("Rush 2", 7, None),
    ]


def test_an_extra_shift_adds_to_the_weekly_pattern():
    plant = build_plant(extra_shift(stages(shifts="day,start,end; Monday,0,8").tables, "Mixer", 46, 54))
    assert (plant.calendar("Mixer").working_hours(0, 168), plant.calendar("Packer").working_hours(0, 168)) == (16, 8)
    assert plant.calendar("Mixer").is_open(46, 54)


def test_an_extra_shift_opens_one_weekend_for_one_unit():
    weekends = stages(downtime="start,end,repeat; 120,168,weekly").tables
    plant = build_plant(extra_shift(weekends, "Mixer", 294, 302))
    assert plant.calendar("Mixer").closed(500) == [(120, 168), (288, 294), (302, 336), (456, 504)]
    assert plant.calendar("Packer").closed(500) == [(120, 168), (288, 336), (456, 504)]


def test_fewer_people_follows_the_crew_s_own_changes():
    before = stages(resources="resource,capacity,start,end; Hands,4; Hands,1,8,16").tables
    capacity = build_plant(fewer_people(before, "hands", 2, 4, 20)).capacity("Hands")
    assert capacity == [(0, 4), (4, 2), (8, 0), (16, 2), (20, 4)]


def test_demand_grows_for_the_chosen_products():
    assert [order.quantity for order in build_plant(demand_up(lines().tables, 10, ["Cola"])).orders] == [22, 40, 55]


@pytest.mark.parametrize(
    ("what_if", "message"),
    [
        (lambda tables: breakdown(tables, "Lien", 0, 1), 'Did you mean "Line"'),
        (lambda tables: breakdown(tables, "Line", 2, 1), "must lie after the start"),
        (lambda tables: rush_order(tables, "Cola", 0), "above 0"),
        (lambda tables: extra_shift(tables, "Line", 0, 8), "already works"),
        (lambda tables: extra_shift(tables, None, 10, 18), "lies in no period"),
        (lambda tables: fewer_people(tables, "Hands", 1), 'no crew "Hands"'),
        (lambda tables: demand_up(tables, -100), "cannot fall"),
    ],
)
def test_a_what_if_that_cannot_be_is_refused(what_if, message):
    with pytest.raises(InputError, match=message):
        what_if(lines().tables)


def test_an_extra_shift_has_plain_clock_times():
    (*_, added) = extra_shift(stages(shifts="day,start,end; Monday,0,8").tables, None, 46 + 1 / 3, 54 + 1 / 3)["shifts"]
    assert (added["start"] * 60, added["end"] * 60) == pytest.approx((22 * 60 + 20, 6 * 60 + 20), abs=1e-9)
