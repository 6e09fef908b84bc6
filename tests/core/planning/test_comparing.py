from dataclasses import replace
from datetime import datetime

from core.planning import Drag, compare
from core.rules import check
from tests.core.planning.samples import stages, tanks


def test_figures_orders_and_runs():
    desk = stages()
    moved = Drag(desk.review, [desk.find("Packer", 5)]).drop(6.5).review
    comparison = compare(desk.review, moved)
    assert comparison.figures.rows[:2] == [("Makespan (h)", 9, 10.5, 1.5), ("Late orders", 1, 2, 1)]
    assert comparison.orders.rows == [
        ("B", "Blue", "Newly late", 8, 7, 8.5, 0.5, 1.5),
        ("C", "Blue", "Later", 8, 9, 10.5, 2.5, 1.5),
    ]
    assert comparison.runs.rows[0] == ("B step 2", "Later", "Packer", 5, "Packer", 6.5, 1.5)


def test_newly_late_orders_come_first_and_name_their_customers():
    desk = stages(orders="order,product,quantity,due,customer; A,Red,10,30; B,Blue,10,8,Corner shop; C,Blue,10,8,Hotel")
    moved = Drag(desk.review, [desk.find("Packer", 2)]).drop(4.5).review
    comparison = compare(desk.review, moved)
    assert comparison.summary == "Newly late: B for Corner shop. Later still: C for Hotel."
    assert [row[:4] for row in comparison.orders.rows[:2]] == [
        ("B", "Corner shop", "Blue", "Newly late"),
        ("A", None, "Red", "Later"),
    ]
    assert compare(moved, desk.review).summary == "No order is newly late. No longer late: B for Corner shop."


def test_an_order_in_one_plan_only():
    desk = stages()
    fewer = check(desk.plant, replace(desk.schedule, runs=tuple(run for run in desk.schedule.runs if run.order != "A")))
    comparison = compare(desk.review, fewer, ("Base", "Trial"))
    assert [row[:3] for row in comparison.orders.rows] == [("A", "Red", "Only in Base")]
    assert [row[1] for row in comparison.runs.rows] == ["Gone", "Gone"]


def test_batches_that_are_only_numbered_anew_have_not_moved():
    desk = tanks()
    renamed = tuple(replace(run, batch=str(4 - int(run.batch))) for run in desk.schedule.runs)
    assert compare(desk.review, check(desk.plant, replace(desk.schedule, runs=renamed))).runs.rows == []


def test_plans_with_other_starts_are_compared_by_date():
    comparison = compare(stages().review, stages({"start": datetime(2027, 1, 5)}).review)
    assert [row[-1] for row in comparison.orders.rows] == [24, 24, 24]
