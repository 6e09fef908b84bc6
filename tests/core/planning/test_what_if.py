import pytest

from core.planning import (
    Drag,
    breakdown,
    compare,
    demand_up,
    extra_shift,
    fewer_people,
    late_delivery,
    record_as_planned,
    roll_forward,
    rush_order,
    suppose,
)
from core.plant import InputError, build_plant
from core.plant.grouping import level_at
from core.rules import check
from core.solvers import Solution, solve
from tests.core.planning.samples import EVERY_TYPE, QUICK, Desk, lines, process, solve_small, stages, starts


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


def test_a_rush_order_gets_the_most_pressing_priority():
    before = stages(priorities="priority,late_cost; Normal,15; Key account,60; Stock,1").tables
    assert build_plant(rush_order(before, "Red", 5, due=6)).orders[-1].priority == "Key account"


def test_a_breakdown_that_pushing_absorbs_needs_no_search():
    desk = stages(
        {"objective": "lateness"}, orders="order,product,quantity,due; A,Red,10,30; B,Blue,10,30; C,Blue,10,30"
    )
    review = supposed(desk, breakdown(desk.tables, "Packer", 5, 10), lambda *_: pytest.fail("It has searched."))
    assert starts(review, "Packer") == [("A", 2), ("B", 10), ("C", 12)]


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


def test_fewer_people_on_a_crew_by_shift():
    before = process().tables
    for_a_day = build_plant(fewer_people(before, "Setter", 0.5, 10, 30)).capacity("Setter", 48)
    for_good = build_plant(fewer_people(before, "Setter", 0.5, 10)).capacity("Setter", 1000)
    assert [level_at(for_a_day, when) for when in (5, 11, 21, 29, 31)] == [1, 0.5, 0, 0.5, 1]
    assert [level_at(for_good, when) for when in (5, 11, 21, 29, 24 * 40 + 5)] == [1, 0.5, 0, 0.5, 0.5]


def supposed(desk, tables, solver=solve_small):
    plant = build_plant(tables)
    return check(plant, suppose(desk.review, plant, solver, QUICK).schedule)


def poorly_sequenced():
    """B and C are late, and would not be if they went before A. A free solve would find that."""
    return stages({"objective": "lateness"}, orders="order,product,quantity,due; A,Red,10,30; B,Blue,10,4; C,Blue,10,6")


def test_a_breakdown_that_touches_no_run_changes_nothing():
    desk = poorly_sequenced()
    assert supposed(desk, breakdown(desk.tables, "Spare", 0, 8)).schedule == desk.schedule


@pytest.mark.parametrize(("start", "end"), [(0, 1), (0, 4), (2.5, 6), (6, 10)])
def test_a_breakdown_never_looks_like_a_gain(start, end):
    desk = poorly_sequenced()
    review = supposed(desk, breakdown(desk.tables, "Mixer", start, end))
    assert review.valid
    assert review.score.lateness >= desk.review.score.lateness


def test_a_free_solve_would_make_that_breakdown_look_like_a_gain():
    desk = poorly_sequenced()
    free = solve_small(build_plant(breakdown(desk.tables, "Mixer", 0, 1)), QUICK)
    assert (free.score.lateness, desk.review.score.lateness) == (2, 6)


def test_an_extra_shift_pulls_runs_into_it():
    desk = stages(downtime="unit,start,end; Packer,7,20")
    desk = Desk(desk.tables, Drag(desk.review, [desk.find("Packer", 7)]).drop(20).review)
    assert starts(supposed(desk, extra_shift(desk.tables, "Packer", 10, 18)), "Packer") == [
        ("A", 2),
        ("B", 5),
        ("C", 10),
    ]


def test_a_late_delivery_puts_off_only_what_needs_it():
    desk = process()
    review = supposed(desk, late_delivery(desk.tables, "paste", 1.5), lambda *_: Solution())
    assert review.timeline.completions == {"A": 4, "B": 6, "C": 13.5}
    assert compare(desk.review, review).summary == "Later still: C for Hotel."


def test_a_rush_order_may_push_the_runs_that_are_kept():
    desk = stages(
        {"objective": "lateness"}, orders="order,product,quantity,due; A,Red,10,30; B,Blue,10,30; C,Blue,10,30"
    )
    review = supposed(desk, rush_order(desk.tables, "Blue", 10, due=4))
    assert (review.score.lateness, [name for name, _ in starts(review, "Packer")]) == (0, ["Rush 1", "A", "B", "C"])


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
        (lambda tables: late_delivery(tables, "Cola", 5), "No delivery of Cola"),
    ],
)
def test_a_what_if_that_cannot_be_is_refused(what_if, message):
    with pytest.raises(InputError, match=message):
        what_if(lines().tables)


def test_an_extra_shift_has_plain_clock_times():
    (*_, added) = extra_shift(stages(shifts="day,start,end; Monday,0,8").tables, None, 46 + 1 / 3, 54 + 1 / 3)["shifts"]
    assert (added["start"] * 60, added["end"] * 60) == pytest.approx((22 * 60 + 20, 6 * 60 + 20), abs=1e-9)


@pytest.mark.parametrize("sample", [*EVERY_TYPE, process])
def test_a_breakdown_in_a_run_that_is_under_way_puts_it_off(sample):
    desk = sample()
    running = desk.schedule.runs[0]
    rolled = roll_forward(record_as_planned(desk.tables, desk.schedule, 0.5), desk.schedule, 0.5)
    assert any((pin.unit, pin.start) == (running.unit, 0) for pin in rolled.plant.pins)
    plant = build_plant(breakdown(rolled.tables, running.unit, 0.5, 1.5))
    solution = suppose(check(rolled.plant, rolled.schedule), plant, solve, QUICK)
    assert starts(solution.schedule, running.unit)[0][1] >= 1.5
