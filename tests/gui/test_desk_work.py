"""Splitting, closing gaps, planning the rest, what-ifs and wanted dates, by mouse and keys."""

from dataclasses import replace

from core.plant import Supply
from core.rules import check
from core.solvers import Solution, Status
from gui.dialogs.promise import PromiseDialog
from gui.features.projects import Projects
from gui.features.scenarios import COMPARE
from gui.features.solving import Solving
from gui.prompts.form import Form
from tests.core.planning.samples import Desk, process, solve_small, stages, starts
from tests.gui.driving import (
    click_button,
    click_run,
    dialog,
    fill,
    holding,
    message,
    pick,
    point_at,
    press,
    refocus,
    until_stopped,
)


def test_an_order_is_split_and_joined_and_each_is_one_undo_step(window, show, qtbot):
    document, chart = window.document, show(stages())
    click_run(chart, 1, "Mixer")
    press("S")
    form = dialog(qtbot, window, Form)
    fill(form, "Split off", "12")
    click_button(form, "Split")
    assert form.refusal.text() == "Split off more than 0 and less than 10."
    fill(form, "Split off", "4")
    fill(form, "Unit", "Spare")
    click_button(form, "Split")
    refocus(window)
    assert [(run.order, run.unit, run.quantity) for run in document.selection] == [
        ("A", "Mixer", 6),
        ("A rest", "Spare", 4),
    ]
    assert (document.review.valid, document.plan.stale) == (True, False)
    press("J")
    assert (list(document.review.plant.order), document.review.valid) == (["A", "B", "C"], True)
    press("Ctrl+Z")
    press("Ctrl+Z")
    assert (document.tables["orders"], document.plan.schedule) == (stages().tables["orders"], stages().schedule)


def test_the_gap_of_a_deleted_order_is_closed(window, show):
    document, sample = window.document, process()
    show(sample)
    document.change("Delete", tables={**sample.tables, "orders": sample.tables["orders"][2:]})
    assert not document.review.valid
    press("Ctrl+L")
    assert (starts(document.review, "Filler"), document.review.valid, document.plan.stale) == (
        [("Pail", 3)],
        True,
        False,
    )


def test_an_order_that_shares_its_batch_is_cancelled_and_the_batch_shrinks(window, show):
    sample = process()
    supplies = [part for part in sample.schedule.supplies if part.order != "C"]
    supplies += [Supply(batch="P2", order=name, quantity=50) for name in "CD"]
    sample = process(orders="order,product,quantity; A,Jar,50; B,Pail,50; C,Pail,50")
    show(Desk(sample.tables, check(sample.plant, replace(sample.schedule, supplies=tuple(supplies)))))
    press("Ctrl+L")
    review = window.document.review
    assert (review.valid, review.timeline.by_unit["Filler"][-1].quantity) == (True, 50)


def test_the_card_names_the_neighbours_and_the_drop_keeps_the_supplies(window, show):
    chart = show(sample := process())
    with holding(chart, point_at(chart, 5.5, "Filler"), point_at(chart, 8.5, "Filler")):
        told = [text for text, _ in chart.gesture.forecast.lines]
        assert told[2:4] == ["After Jar, batch J1: changeover 1 h", "Before Pail, batch P2"]
    review = window.document.review
    assert (starts(review, "Kettle")[1], review.valid) == (("Sauce", 9), True)
    assert window.document.project.plan().schedule.supplies == sample.schedule.supplies


def test_one_click_plans_the_rest_and_one_undo_takes_it_back(window, qtbot):
    def solver(plant, *_):
        review = check(plant, replace(process().schedule, unplanned=("D",)))
        return Solution(Status.FEASIBLE, review.schedule, review.score) if review.valid else Solution()

    document, solving = window.document, window.findChild(Solving)
    orders = "order,product,quantity; A,Jar,50; B,Pail,50; C,Pail,100; D,Jar,500"
    window.findChild(Projects).create("Sauces", process(orders=orders).tables)
    window.background.finish()
    before, solving.solver = document.tables, solver
    press("F5")
    asked = message(qtbot, window)
    assert asked.heading.text() == "1 order cannot be made"
    assert asked.lines.toPlainText().startswith("D: It needs 250 of Paste")
    with qtbot.waitSignal(solving.ended):
        click_button(asked, "Plan the rest")
    assert (document.review.schedule.unplanned, document.review.valid, document.plan.stale) == (("D",), True, False)
    document.undo()
    assert (document.tables, document.plan) == (before, None)


def test_a_late_delivery_is_compared_by_customer(window, show, qtbot):
    show(process())
    window.findChild(Solving).solver = lambda *_: Solution()
    pick(window, "Scenarios", "What if", "A delivery")
    fill(form := dialog(qtbot, window, Form), "Hours late", "2")
    click_button(form, "Try it")
    qtbot.waitUntil(lambda: window.desk.page(COMPARE).summary.text() == "Later still: C for Hotel.")
    assert starts(window.document.review, "Kettle") == [("Sauce", 0), ("Sauce", 9)]


def test_a_first_date_can_be_accepted_while_the_search_goes_on(window, show, qtbot):
    show(process())
    window.findChild(Solving).solver = until_stopped
    press("F7")
    fill(enquiry := dialog(qtbot, window, PromiseDialog), "Search for", "120")
    click_button(enquiry, "Find the date")
    qtbot.waitUntil(enquiry.take.isEnabled)
    assert (enquiry.searching, enquiry.verdict.text()) == (True, "50 of Jar by Mon 4 Jan 15:00")
    click_button(enquiry, "Accept")
    window.background.finish()
    assert (window.document.review.timeline.completions["Promise 1"], window.document.review.valid) == (15, True)


def test_a_wanted_date_is_met_at_the_price_that_is_shown(window, show, qtbot):
    """Monday's shift has no room for a fourth order."""
    orders = "order,product,quantity,due,customer; A,Red,10,4,X; B,Blue,10,8,Y; C,Blue,10,24,Hotel"
    show(stages(orders=orders, downtime="start,end; 9,30"))
    window.findChild(Solving).solver = solve_small
    press("F7")
    fill(enquiry := dialog(qtbot, window, PromiseDialog), "Product", "Blue")
    click_button(enquiry, "It is wanted by")
    fill(enquiry, "Wanted by", "04/01/2027")
    click_button(enquiry, "Find the date")
    qtbot.waitUntil(enquiry.at_a_price.isVisible, timeout=20_000)
    assert (enquiry.verdict.text(), "Newly late: C for Hotel." in enquiry.remarks.text()) == (
        "10 of Blue by Tue 5 Jan 08:00",
        True,
    )
    click_button(enquiry, "Meet the wanted date at that price")
    click_button(enquiry, "Accept")
    review = window.document.review
    assert (review.plant.order["Promise 1"].due, review.timeline.late_orders, review.valid) == (24, ["C"], True)
