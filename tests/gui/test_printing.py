import re
from datetime import timedelta

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtPrintSupport import QPrintDialog

from core.plant import Schedule
from core.project import Plan
from gui.dialogs.printing import PrintDialog
from gui.paper.pages import usual_size
from tests.core.planning import samples
from tests.core.planning.samples import starts
from tests.gui.driving import bakery, click_button, dialog, fill, message, pick, press, refocus
from tests.plants import run, tables


class Reader(QPainter):
    """Keeps the text that is painted."""

    def __init__(self, picture):
        super().__init__(picture)
        self.texts = []

    def drawText(self, *where_and_text):
        self.texts.append(where_and_text[-1])


def printing(qtbot, window):
    press("Ctrl+P")
    return dialog(qtbot, window, PrintDialog)


def pages_in(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def texts_on(printout, at):
    picture = QImage(10, 10, QImage.Format.Format_RGB32)
    with Reader(picture) as reader:
        printout.paint(reader, usual_size(), printout.pages(usual_size()), at)
    return reader.texts


def test_the_chart_is_saved_as_a_picture(window, canvas, qtbot, choose, tmp_path):
    choose(tmp_path / "chart.png")
    click_button(printing(qtbot, window), "Save as PNG…")
    window.background.finish()
    picture = QImage(str(tmp_path / "chart.png"))
    across = {picture.pixelColor(picture.width() // 3, y).name().upper() for y in range(picture.height())}
    assert across >= set(canvas.drawing.colours.values())


def test_the_chart_is_saved_with_a_page_for_each_day(window, show, qtbot, choose, tmp_path):
    show(samples.lines())
    choose(tmp_path / "chart.pdf")
    fill(form := printing(qtbot, window), "Time", "Day")
    click_button(form, "Save as PDF…")
    window.background.finish()
    assert pages_in(tmp_path / "chart.pdf") == 3


def test_the_dispatch_list_is_printed_by_unit_and_day(window, desk, qtbot, monkeypatch, tmp_path):
    def to_a_file(asking):
        asking.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return True

    monkeypatch.setattr(QPrintDialog, "exec", to_a_file)
    fill(form := printing(qtbot, window), "What", "Dispatch")
    click_button(form, "A page for each unit and shift")
    texts = texts_on(form.printout(), 1)
    assert {"Dispatch list for Monday, 4 January 2027", "Oven  ·  All day", "Mon\xa005:00", "Late"} <= set(texts)
    assert "Mixer  ·  All day" not in texts
    click_button(form, "Print…")
    assert pages_in(tmp_path / "printed.pdf") == 2


def test_the_dispatch_list_of_one_day(window, show, qtbot):
    show(samples.lines())
    fill(form := printing(qtbot, window), "What", "Dispatch")
    assert form.count.text() == "2 pages"
    fill(form, "Day", "Tuesday")
    assert form.count.text() == "1 page"
    assert "Tue\xa004:00" in texts_on(form.printout(), 0)


def test_the_columns_that_are_picked_stay_with_the_project_and_go_into_the_workbook(
    window, desk, qtbot, choose, tmp_path
):
    fill(form := printing(qtbot, window), "What", "Dispatch")
    for title, state in (("Order", Qt.CheckState.Unchecked), ("Due", Qt.CheckState.Checked)):
        form.columns.findItems(title, Qt.MatchFlag.MatchExactly)[0].setCheckState(state)
    assert {"Order", "Due"} & set(texts_on(form.printout(), 0)) == {"Due"}
    click_button(form, "Close")
    refocus(window)
    choose(path := tmp_path / "plan.xlsx")
    press("Ctrl+E")
    window.background.finish()
    assert {"Order", "Due"} & {cell.value for cell in load_workbook(path)["Dispatch"][1]} == {"Due"}


def test_a_broken_plan_goes_to_the_erp_only_if_the_planner_insists(window, desk, qtbot, choose, tmp_path):
    window.document.change("Edit", tables=bakery(downtime="unit,start,end; Oven,6,7"))
    choose(path := tmp_path / "orders.csv")
    pick(window, "File", "Export the plan as CSV", "One row per order")
    assert not path.exists()
    click_button(message(qtbot, window), "Export anyway")
    window.background.finish()
    assert [line.split(",")[0] for line in path.read_text("utf-8-sig").splitlines()] == ["Order", "A", "B"]


def test_a_long_name_is_shortened_in_the_key(window, desk, qtbot):
    name = f"Sourdough {'very ' * 60}large"
    texts = {"products": f"product; {name}", "routes": f"product,unit,time; {name},Oven,1"}
    made = tables(units="unit; Oven", orders=f"order,product,quantity; A,{name},1", **texts)
    window.document.change("Edit", tables=made, plan=Plan(Schedule((run(name, "Oven", 0, 1, order="A"),))))
    entry = texts_on(printing(qtbot, window).printout(), 0)[-1]
    assert re.fullmatch(r"Sourdough.{0,20}….{0,20}large", entry)


@pytest.mark.parametrize("what", ["Gantt", "Dispatch"])
def test_a_broken_plan_says_so_on_paper(window, desk, qtbot, what):
    window.document.change("Edit", tables=bakery(downtime="unit,start,end; Oven,6,7"))
    fill(form := printing(qtbot, window), "What", what)
    assert "Cannot be run as it is: 1 broken rule. Out of date." in texts_on(form.printout(), 0)


def test_many_units_go_on_to_more_pages(window, desk, qtbot):
    units = "unit,stage; Mixer,; " + "; ".join(f"Oven {number},Oven" for number in range(49))
    window.document.change("Edit", tables=bakery(units=units))
    printout = printing(qtbot, window).printout()
    assert len(printout.pages(QSizeF(1000, 700))) == 2
    assert "Oven 48" in texts_on(printout, 1)


def test_a_plan_edited_in_the_workbook_comes_back_checked(window, desk, qtbot, choose, tmp_path):
    choose(path := tmp_path / "plan.xlsx")
    press("Ctrl+E")
    window.background.finish()
    book = load_workbook(path)
    for cells in book["Runs"].iter_rows():
        if {"B", "Oven"} <= {cell.value for cell in cells}:
            for cell in (cell for cell in cells if cell.is_date and cell.value):
                cell.value -= timedelta(hours=1)
    book.save(path)
    pick(window, "File", "Read an edited plan back")
    assert message(qtbot, window).text.text() == "1 run changed, and the plan has 1 broken rule."
    assert starts(window.document.review, "Oven") == [("A", 1), ("B", 4)]
    assert window.figures.texts["Plan"] == "Breaks rules"
