import pytest
from PySide6.QtTest import QTest

from gui.assistant.dialog import ImportAssistant
from gui.dialogs.diagnosis import DiagnosisDialog
from gui.dialogs.promise import PromiseDialog
from gui.dialogs.replan import ReplanDialog
from gui.features.projects import Projects
from gui.features.solving import Solving
from gui.prompts.form import Form
from tests.core.planning import samples
from tests.core.planning.samples import EVERY_TYPE, kitchen, starts
from tests.gui.driving import (
    bakery,
    click_button,
    click_run,
    dialog,
    fill,
    press,
    refocus,
    rows_of,
    until_stopped,
)

pytestmark = pytest.mark.usefixtures("quick_solver")


def answered(qtbot, enquiry, button=None):
    if button:
        click_button(enquiry, button)
    qtbot.waitUntil(lambda: not enquiry.searching, timeout=120_000)


def replanning(qtbot, window, now):
    press("Ctrl+R")
    fill(enquiry := dialog(qtbot, window, ReplanDialog), "Now", f"04/01/2027 {now}")
    return enquiry


def test_reports_are_recorded_as_planned_or_as_they_were(window, show, qtbot):
    chart = show(samples.stages())
    click_run(chart, 1, "Mixer")
    press("D")
    assert window.figures.texts["Plan"] == "Keeps all rules"
    click_run(chart, 3, "Packer")
    press("Shift+D")
    fill(form := dialog(qtbot, window, Form), "Ended", "04/01/2027 04:30")
    fill(form, "Quantity", "9")
    click_button(form, "Record")
    reports = window.document.review.plant.actuals
    assert [(it.unit, it.end, it.quantity) for it in reports] == [("Mixer", 2, 10), ("Packer", 4.5, 9)]


def test_replanning_with_todays_orders_is_previewed_and_one_undo_step(window, show, qtbot, choose, tmp_path):
    show(samples.stages())
    document, before = window.document, window.document.tables
    enquiry = replanning(qtbot, window, "0430")
    (orders := tmp_path / "orders.csv").write_text("order,product,quantity,due\nA,Red,10,4\nB,Blue,10,9\nD,Red,5,20\n")
    choose(orders)
    answered(qtbot, enquiry, "Import today's orders…")
    assert enquiry.orders_note.text() == "orders.csv: 1 changed, 1 new, 1 gone"
    QTest.keySequence(enquiry.steadiness, "End")
    answered(qtbot, enquiry, "Replan")
    assert ["A", "Red", "Finished", 10, 10, 0, 0, 0, None, None] in rows_of(enquiry.tabs.grids["Orders reconciled"])
    assert ["D step 1", "New"] in [row[:2] for row in rows_of(enquiry.tabs.grids["Runs moved"])]
    assert (document.previewing, document.tables) == (True, before)
    click_button(enquiry, "Accept")
    assert (list(document.review.plant.order), document.review.plant.settings.now) == (["B", "D"], 4.5)
    assert ("B", 5) in starts(document.review, "Packer")
    assert (document.review.valid, document.plan.stale) == (True, False)
    refocus(window)
    press("Ctrl+Z")
    assert document.tables == before


def test_imported_reports_put_off_what_follows(window, show, qtbot, choose, tmp_path):
    show(samples.stages())
    enquiry = replanning(qtbot, window, "0300")
    (reports := tmp_path / "actuals.csv").write_text(
        "order,product,step,unit,start,end,quantity\nA,Red,1,Mixer,1,3,10\n"
    )
    choose(reports)
    answered(qtbot, enquiry, "Import reports…")
    click_button(enquiry, "What is not reported went as planned")
    QTest.keySequence(enquiry.steadiness, "End")
    answered(qtbot, enquiry, "Replan")
    click_button(enquiry, "Accept")
    assert starts(window.document.review, "Packer")[0] == ("A", 3)


def test_a_bad_file_of_orders_is_refused_with_its_cell(window, desk, qtbot, choose, tmp_path):
    enquiry = replanning(qtbot, window, "0100")
    (orders := tmp_path / "orders.csv").write_text("order,product,quantity\nA,Bred,10\n")
    choose(orders)
    answered(qtbot, enquiry, "Import today's orders…")
    assistant = dialog(qtbot, window, ImportAssistant)
    assert str(*assistant.problems.problems) == 'orders.csv!B2: "Bred" is not a product. Did you mean "Bread"?'
    assert (assistant.import_button.text(), assistant.import_button.isEnabled()) == ("Import", False)


@pytest.mark.parametrize(("model", "left_out"), [("Cake", ()), ("None", ("N",))])
def test_a_new_product_is_made_like_another_or_left_out(window, desk, qtbot, choose, tmp_path, model, left_out):
    enquiry = replanning(qtbot, window, "0100")
    (orders := tmp_path / "orders.csv").write_text("order,product,quantity\nA,Bread,10\nN,Tart,3\n")
    choose(orders)
    answered(qtbot, enquiry, "Import today's orders…")
    click_button(assistant := dialog(qtbot, window, ImportAssistant), "Add the new products…")
    fill(form := dialog(qtbot, window, Form), "Tart", model)
    click_button(form, "Add")
    qtbot.waitUntil(assistant.import_button.isEnabled)
    click_button(assistant, "Import")
    answered(qtbot, enquiry)
    answered(qtbot, enquiry, "Replan")
    click_button(enquiry, "Accept")
    review = window.document.review
    assert (review.valid, review.schedule.unplanned) == (True, left_out)
    assert [run.end - run.start for run in review.timeline.runs if run.order == "N"] == ([] if left_out else [2, 3])


def test_a_doubtful_file_of_orders_goes_through_the_assistant_and_stores_nothing(window, desk, qtbot, choose, tmp_path):
    enquiry = replanning(qtbot, window, "0100")
    (orders := tmp_path / "orders.csv").write_text("order,product,quantity,deu\nA,Bread,10,red\n")
    choose(orders)
    answered(qtbot, enquiry, "Import today's orders…")
    assistant = dialog(qtbot, window, ImportAssistant)
    assert assistant.summary.text() == "Orders: 1 changed, 1 gone."
    click_button(assistant, "Import")
    answered(qtbot, enquiry)
    assert enquiry.orders_note.text() == "orders.csv: 1 changed, 1 gone"
    assert window.document.project.undo_label == "Solve"
    answered(qtbot, enquiry, "Replan")
    click_button(enquiry, "Accept")
    refocus(window)
    orders.write_text("order,product,quantity,deu\nA,Bread,10,red\nN,Cake,1,\n")
    answered(qtbot, enquiry := replanning(qtbot, window, "0100"), "Refresh")
    answered(qtbot, enquiry)
    assert enquiry.orders_note.text() == "orders.csv: 1 new"


@pytest.mark.parametrize("sample", EVERY_TYPE[1:])
def test_any_plant_is_replanned(window, show, qtbot, sample):
    show(sample())
    enquiry = replanning(qtbot, window, "0400")
    answered(qtbot, enquiry, "Replan")
    click_button(enquiry, "Accept")
    assert (window.document.review.plant.settings.now, window.document.review.valid) == (4, True)


def test_an_order_whose_material_was_scrapped_is_named_and_the_rest_planned(window, show, qtbot):
    scrapped = "product,batch,unit,start,end,quantity; Sauce,S,Kettle,0,2,0; Sauce,S,Kettle,2,4,0"
    show(kitchen(deliveries="product,quantity,arrives; Tomato,10,6", actuals=scrapped))
    answered(qtbot, enquiry := replanning(qtbot, window, "0430"), "Replan")
    assert "B cannot be made. It needs 10 of Tomato" in enquiry.remarks.text()
    answered(qtbot, enquiry, "Plan the rest")
    statuses = sorted(row[2] for row in rows_of(enquiry.tabs.grids["Orders reconciled"]))
    assert (statuses.count("Left out"), enquiry.proposal.review.valid) == (1, True)


def test_a_promise_is_found_and_accepted(window, desk, qtbot):
    press("F7")
    enquiry = dialog(qtbot, window, PromiseDialog)
    fill(enquiry, "Product", "Cake")
    fill(enquiry, "Order", "C")
    fill(enquiry, "Search for", "120")
    answered(qtbot, enquiry, "Find the date")
    # The oven is busy with Cake until 8, and bakes for 3 hours.
    assert enquiry.verdict.text() == "10 of Cake by Mon 4 Jan 11:00"
    click_button(enquiry, "Accept")
    assert (window.document.review.plant.order["C"].due, window.document.review.valid) == (11, True)


def test_closing_stops_a_search_and_changes_nothing(window, desk, qtbot):
    window.findChild(Solving).solver = until_stopped
    press("F7")
    click_button(enquiry := dialog(qtbot, window, PromiseDialog), "Find the date")
    click_button(enquiry, "Close")
    window.background.finish()
    assert (window.document.project.undo_label, window.document.previewing) == ("Solve", False)


def test_without_a_plan_the_clash_is_named_and_a_way_out_taken(window, qtbot):
    window.findChild(Projects).create("Bakery", bakery({"due_dates": "hard"}))
    window.background.finish()
    press("F5")
    qtbot.waitUntil(lambda: window.findChild(DiagnosisDialog) is not None, timeout=120_000)
    answered(qtbot, enquiry := dialog(qtbot, window, DiagnosisDialog))
    assert "B" in enquiry.clashes.toPlainText()
    QTest.keySequence(enquiry.ways, "End")
    assert enquiry.ways.currentItem().text().startswith("Take the nearest plan")
    QTest.keySequence(enquiry.ways, "Up")
    assert enquiry.ways.currentItem().text().startswith("Leave out")
    click_button(enquiry, "Accept")
    assert (len(window.document.review.plant.orders), window.document.review.valid) == (1, True)
