"""A planner's week, by mouse and keys: today's orders in, yesterday's output in, repair, hand out."""

import csv
from datetime import timedelta

import pytest
from openpyxl import load_workbook
from PySide6.QtTest import QTest

from gui.dialogs.record import RecordForm
from gui.dialogs.replan import ReplanDialog
from gui.features.projects import Projects
from tests.gui.driving import click_button, click_cell, click_run, dialog, fill, press, refocus, rows_of
from tests.plants import START, tables

pytestmark = pytest.mark.usefixtures("quick_solver")

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = range(5)
BOTH = {
    "shifts": "day,start,end; Monday,6,14; Tuesday,6,14; Wednesday,6,14; Thursday,6,14; Friday,6,14",
    "changeovers": "attribute,from,to,time; allergen,nuts,*,1; allergen,none,*,0.5",
}
PLANTS = {
    "stages": {
        "units": "unit; Kettle; Filler",
        "products": "product,allergen; Tomato,none; Pesto,nuts",
        "routes": "product,step,unit,rate; Tomato,1,Kettle,400; Tomato,2,Filler,250;"
        "Pesto,1,Kettle,400; Pesto,2,Filler,250",
        "changeovers": "from,to,time; Pesto,Tomato,1; Tomato,Pesto,0.5",
    },
    "process": {
        "units": "unit,stage,capacity,clean_after,cleaning_time; Kettle,,600; Tank 1,Tanks,1000; Tank 2,Tanks,1000;"
        "Filler,,,3,0.5",
        "products": "product,allergen,opening_stock; Tomato sauce,none; Pesto sauce,nuts; Tomato,none; Pesto,nuts;"
        "Oil,,500",
        "routes": "product,step,unit,time,rate,splits,holds; Tomato sauce,1,Kettle,1,,yes; Tomato sauce,2,Tanks,,,,yes;"
        "Pesto sauce,1,Kettle,1,,yes; Pesto sauce,2,Tanks,,,,yes; Tomato,1,Filler,,250; Pesto,1,Filler,,250",
        "ingredients": "product,ingredient,amount; Tomato,Tomato sauce,1; Pesto,Pesto sauce,1; Pesto sauce,Oil,0.2",
        "deliveries": "product,quantity,arrives; Oil,1000,30",
    },
}


class Week:
    """The planner, with the ERP system's own books: what each order is for, how much, and on which day."""

    def __init__(self, window, qtbot, choose, folder):
        self.window, self.qtbot, self.choose, self.folder = window, qtbot, choose, folder
        self.orders = {
            f"SO-{n}": [product, 800, day]
            for n, (product, day) in enumerate(zip(["Tomato", "Pesto"] * 4, [0, 1, 1, 2, 2, 3, 3, 4], strict=True), 1)
        }

    @property
    def review(self):
        return self.window.document.review

    def begin(self, plant_type):
        orders = "; ".join(f"{name},{it[0]},{it[1]},{24 * it[2] + 24}" for name, it in self.orders.items())
        settings = {"plant_type": plant_type, "objective": "lateness", "may_pause": True, "quantity_unit": "kg"}
        texts = BOTH | PLANTS[plant_type] | {"orders": f"order,product,quantity,due; {orders}"}
        self.window.findChild(Projects).create("Sauces", tables(settings, **texts))
        self.window.background.finish()
        press("F5")
        self.qtbot.waitUntil(lambda: self.window.document.settled, timeout=120_000)

    def finished_on(self, day, unit):
        """The first run on a unit that starts and ends on the day."""
        runs = self.review.timeline.by_unit[unit]
        return next(run for run in runs if 24 * day <= run.start and run.end < 24 * day + 24)

    def record(self, run, quantity):
        self.window.desk.gantt.setFocus()
        click_run(self.window.desk.gantt.chart.canvas, (run.start + run.end) / 2, run.unit)
        press("Shift+D")
        fill(form := dialog(self.qtbot, self.window, RecordForm), "Quantity", f"{quantity:g}")
        click_button(form, "Record")
        self.settle()

    def replan(self, day, parts=(), refresh=True):
        """At five in the morning. `parts` are the floor's file, as (run, start, end, quantity)."""
        press("Ctrl+R")
        fill(form := dialog(self.qtbot, self.window, ReplanDialog), "Now", f"{START + timedelta(day):%d/%m/%Y} 0500")
        if parts:
            rows = [(run.order or run.batch, run.product, run.step, run.unit, *real) for run, *real in parts]
            job = "order" if parts[0][0].order else "batch"
            self.write("floor.csv", (job, "product", "step", "unit", "start", "end", "quantity"), rows)
            self.ask(form, "Import reports…")
        listed = [(name, *it[:2], f"{START + timedelta(it[2]):%Y-%m-%d}") for name, it in self.orders.items()]
        self.write("erp.csv", ("Sales order", "Item", "Qty", "Delivery date"), listed)
        self.ask(form, "Refresh the orders" if refresh else "Import today's orders…")
        self.ask(form, "Replan")
        return form

    def accept(self, form):
        """The reconciliation by order, once it has been held to the ERP system's books."""
        rows = {row[0]: row[2:8] for row in rows_of(form.tabs.grids["Orders reconciled"])}
        click_button(form, "Accept")
        self.settle()
        assert self.window.figures.texts["Plan"] in ("Keeps all rules", "Best possible")
        plant = self.review.plant
        for name, (_, ordered, _) in self.orders.items():
            closed = sum(row.quantity for row in plant.closed if row.order == name)
            assert closed + sum(it.wanted for it in plant.orders if it.origin == name) == pytest.approx(ordered)
            if name in rows:
                assert rows[name][1] == ordered == pytest.approx(sum(rows[name][2:]))
        assert all(row[4] == 0 for row in rows.values())  # none is left out
        return rows

    def hand_out(self):
        self.choose(path := self.folder / "plan.xlsx")
        press("Ctrl+E")
        self.settle()
        assert len(list(load_workbook(path, read_only=True)["Runs"].values)) > len(self.review.schedule.runs)
        path.unlink()

    def write(self, name, header, rows):
        with (self.folder / name).open("w", newline="") as file:
            csv.writer(file).writerows([header, *rows])
        self.choose(self.folder / name)

    def ask(self, form, button):
        click_button(form, button)
        self.qtbot.waitUntil(lambda: not form.searching, timeout=120_000)

    def settle(self):
        self.window.background.finish()
        self.qtbot.waitUntil(lambda: self.window.document.settled)
        refocus(self.window)


@pytest.mark.parametrize("plant_type", PLANTS)
def test_a_week_in_which_nothing_is_lost(plant_type, window, qtbot, choose, tmp_path):
    week = Week(window, qtbot, choose, tmp_path)
    week.begin(plant_type)
    week.hand_out()

    # On Monday the filler made only half of its first run. Overnight a new order has come.
    short = week.finished_on(MONDAY, "Filler")
    week.record(short, short.quantity / 2)
    week.orders["SO-9"] = ["Pesto", 300, FRIDAY]
    form = week.replan(TUESDAY, refresh=False)
    assert form.orders_note.text() == "erp.csv: 1 new"
    assert "Made in part" in [status for status, *_ in week.accept(form).values()]
    week.hand_out()

    # On Tuesday a cook was scrapped.
    scrapped = week.finished_on(TUESDAY, "Kettle")
    week.accept(week.replan(WEDNESDAY, [(scrapped, scrapped.start, scrapped.end, 0)]))
    week.hand_out()

    # Wednesday's first filling comes as two rows. A customer wants more of a finished order, and another cancels.
    run = week.finished_on(WEDNESDAY, "Filler")
    middle, half = (run.start + run.end) / 2, run.quantity / 2
    finished = next(name for name in week.orders if all(it.origin != name for it in week.review.plant.orders))
    week.orders[finished][1] += 200
    del week.orders["SO-9"]
    form = week.replan(THURSDAY, [(run, run.start, middle, half), (run, middle, run.end, half)])
    changes = {row[0]: row[2] for row in rows_of(form.tabs.grids["Changes to the orders"])}
    assert changes[finished] == "Open again"
    assert week.accept(form)[finished] == ["Made in part", 1000, 800, 200, 0, 0]
    week.hand_out()

    # On Friday the planner gives up an order that has just come, and it stays closed though the list keeps it.
    week.orders["SO-10"] = ["Tomato", 500, FRIDAY]
    form = week.replan(FRIDAY)
    grid = form.tabs.grids["Orders reconciled"]
    click_cell(grid, [row[0] for row in rows_of(grid)].index("SO-10"), 0)
    week.ask(form, "Give up the rest")
    assert week.accept(form)["SO-10"] == ["Given up", 500, 0, 0, 0, 500]
    week.hand_out()

    # By the middle of the next week all else is made.
    form = week.replan(7 + WEDNESDAY)
    QTest.keySequence(form.steadiness, "End")
    week.ask(form, "Replan")
    week.accept(form)
    assert week.review.plant.orders == ()
