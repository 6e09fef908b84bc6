import pytest
from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QFontMetrics, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.plant import Schedule, build_plant
from core.reports import report_on
from core.rules import check
from gui.features.viewing import Viewing
from gui.gantt.captions import captions_of, fitted
from gui.gantt.chart import GanttChart
from gui.gantt.drawing import Drawing
from gui.gantt.frame import Frame
from gui.gantt.marks import SIGN, marks_over, signs_in
from gui.gantt.painting import _captioned
from gui.gantt.span import TimeSpan
from gui.gantt.ticks import scales
from gui.theme import DARK, LIGHT
from tests.gui.driving import (
    CTRL,
    LEFT,
    NO_KEY,
    RIGHT,
    bakery,
    bakery_schedule,
    click_item,
    colour_at,
    drag,
    point_at,
    press,
)
from tests.plants import run

MIX_A, BAKE_A, MIX_B, BAKE_B = bakery_schedule().runs


def turn_wheel(canvas, point, notches, keys=NO_KEY):
    place, turn = QPointF(point), QPoint(0, 120 * notches)
    event = QWheelEvent(
        place, place, QPoint(), turn, Qt.MouseButton.NoButton, keys, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(canvas.viewport(), event)


def test_bars_changeovers_and_lateness_are_painted_where_they_are(canvas):
    assert colour_at(canvas, 3.5, 1.5) == canvas.drawing.colours["Bread"]
    assert colour_at(canvas, 4.5, 1.5) == LIGHT.faint  # the changeover
    assert colour_at(canvas, 7.5, 1.85) == LIGHT.error  # B is due at 6
    assert colour_at(canvas, 3.5, 1.85) != LIGHT.error
    assert colour_at(canvas, 6.3, 0.5) == LIGHT.paper


def test_pins_and_actuals_are_marked(window, canvas):
    pins, actuals = "order,step,unit; A,2,Oven", "order,product,unit,start,end,quantity; A,Bread,Mixer,0,1,10"
    window.document.change("Pin", tables=bakery(pins=pins, actuals=actuals))
    assert colour_at(canvas, 3.5, 1.12) == LIGHT.ink
    assert {colour_at(canvas, hours / 100, 0.94) for hours in range(40, 60)} == {LIGHT.good, LIGHT.paper}


def test_what_is_late_pinned_done_or_broken_has_a_sign_besides_its_colour(window, canvas):
    pins, actuals = "order,step,unit; A,2,Oven", "order,product,unit,start,end,quantity; A,Bread,Mixer,0,1,10"
    window.document.change("Pin", tables=bakery(pins=pins, actuals=actuals, downtime="unit,start,end; Oven,6,7"))
    signs = signs_in(canvas.frame, marks_over(canvas.drawing, LIGHT))
    assert "done" in signs[0, 1, 0]
    assert (signs[1, 4, 1], signs[5, 8, 1]) == (["pinned"], ["late", "broken"])
    corner = canvas.frame.rect((5, 8, 1))
    strip = canvas.viewport().grab(QRect(int(corner.right()) - SIGN, int(corner.center().y()), SIGN - 2, 1)).toImage()
    assert LIGHT.error in {strip.pixelColor(x, 0).name().upper() for x in range(strip.width())}


@pytest.mark.parametrize(
    ("widest", "lines", "written"),
    [
        ("Lot 12  Dark rye", 2, ["Lot 12  Dark rye"]),
        ("Dark rye", 2, ["Lot 12", "Dark rye"]),
        ("Dark rye", 1, ["Lot 12"]),
        ("12", 1, ["12"]),
        ("1", 2, []),
    ],
)
def test_a_caption_says_as_much_as_its_bar_has_room_for(qapp, widest, lines, written):
    font, captions = qapp.font(), captions_of(run("Dark rye", "Oven", 0, 1, order="Lot 12"))
    metrics = QFontMetrics(font)
    found = fitted(captions, metrics.horizontalAdvance(widest) + 1, lines * metrics.height() + 6, font)
    assert [text for text, _ in found] == written


def test_touching_runs_of_a_product_share_a_caption_until_each_has_room(qapp):
    runs = [run("Bread", "Oven", at, at + 3, 10, order="A", step=2) for at in (0, 3, 6, 12)]
    drawing = Drawing(report_on(check(build_plant(bakery()), Schedule(tuple(runs)))))

    def captions(width):
        return [(box[:2], texts[0]) for _, box, texts in _captioned(drawing, Frame(0, 15, width, 100, 40), ())]

    assert captions(100) == [((0, 9), "Bread")]
    assert [span for span, _ in captions(1000)] == [(0, 3), (3, 6), (6, 9), (12, 15)]


def test_the_chart_follows_the_theme(window, canvas):
    window.findChild(Viewing).set_appearance("Dark")
    assert colour_at(canvas, 6.3, 0.5) == DARK.paper


def test_a_click_selects_a_run_and_lights_its_path(window, desk, canvas):
    QTest.mouseClick(canvas.viewport(), LEFT, NO_KEY, point_at(canvas, 2, "Oven"))
    assert window.document.selection == (BAKE_A,)
    assert desk.inspector.heading.text() == "A step 2"
    assert colour_at(canvas, 0.8, 0.3) == canvas.drawing.colours["Bread"]
    assert colour_at(canvas, 2.8, 0.3) != canvas.drawing.colours["Cake"]
    QTest.mouseClick(canvas.viewport(), LEFT, CTRL, point_at(canvas, 2, "Mixer"))
    assert window.document.selection == (BAKE_A, MIX_B)


def test_dragging_over_a_span_lists_its_runs(window, desk, canvas):
    drag(canvas, point_at(canvas, 4.5, "Mixer"), point_at(canvas, 2, "Oven"))
    assert set(window.document.selection) == {BAKE_A, MIX_B}
    assert desk.inspector.runs.topLevelItemCount() == 2


def test_arrow_keys_walk_the_runs(window, canvas):
    canvas.setFocus()
    for key, reached in (("Right", MIX_A), ("Right", MIX_B), ("Down", BAKE_A), ("Right", BAKE_B), ("Right", BAKE_B)):
        press(key)
        assert window.document.selection == (reached,)
    press("Esc")
    assert window.document.selection == ()


def test_zoom_pan_and_fit(canvas):
    span, point = canvas.span, point_at(canvas, 6, "Mixer")
    whole = span.start, span.end
    turn_wheel(canvas, point, 2, CTRL)
    assert span.length == pytest.approx((whole[1] - whole[0]) / 1.25**2)
    assert canvas.frame.hours_at(point.x()) == pytest.approx(6, abs=0.02)
    before = span.start
    drag(canvas, point_at(canvas, 5, "Mixer"), point_at(canvas, 6, "Mixer"), RIGHT)
    assert span.start == pytest.approx(before - 1, abs=0.02)
    press("Ctrl+0")
    assert (span.start, span.end) == pytest.approx(whole)


def test_hovering_explains_and_never_reads_html(window, canvas):
    orders = "order,product,quantity,customer; A,Bread,10,<b>Smith</b>; B,Cake,2,"
    window.document.change("Edit", tables=bakery(orders=orders, downtime="unit,start,end,reason; Mixer,4,6,<i>Oil"))
    assert "&lt;b&gt;Smith" in canvas.tooltip_at(QPointF(point_at(canvas, 2, "Oven")))
    assert "&lt;i&gt;Oil" in canvas.tooltip_at(QPointF(point_at(canvas, 5, "Mixer")))
    assert "from Bread to Cake, 1 h" in canvas.tooltip_at(QPointF(point_at(canvas, 4.5, "Oven")))


def test_a_broken_rule_is_marked_and_leads_to_its_run(window, desk):
    window.document.change("Edit", tables=bakery(downtime="unit,start,end; Oven,6,7"))
    assert window.figures.texts["Plan"] == "Breaks rules"
    assert "cannot be run" in desk.plan.banner.text()
    assert "tables have changed" in desk.plan.banner.text()
    click_item(desk.problems.list, desk.problems.list.topLevelItem(0))
    assert window.document.selection == (BAKE_B,)


def test_profiles_share_the_time_axis(window, desk, canvas, qtbot):
    crews = {"resources": "resource,capacity; Bakers,2; Helpers,1", "needs": "resource,product,amount; Bakers,Bread,1"}
    window.document.change("Edit", tables=bakery(**crews))
    canvas.span.show(2, 5)
    QTest.mouseClick(desk.gantt.profiles.charts[0].button, LEFT)
    assert [chart.profile.name for chart in desk.gantt.profiles.charts] == ["Bakers", "Helpers"]
    plot = desk.gantt.profiles.charts[1].plot

    def offset():
        under = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(4, 0)))
        return plot.mapTo(window, under).x() - canvas.mapTo(window, point_at(canvas, 4, "Oven")).x()

    qtbot.waitUntil(lambda: abs(offset()) <= 2)


def test_two_charts_share_a_span_and_many_units_scroll(qtbot):
    units = "unit,stage; " + "; ".join(f"Oven {number},Oven" for number in range(60)) + "; Mixer,"
    plant, span = build_plant(bakery(units=units)), TimeSpan()
    charts = [GanttChart(span), GanttChart(span)]
    for chart, end in zip(charts, (3, 100), strict=True):
        qtbot.addWidget(chart)
        chart.resize(600, 300)
        chart.show()
        chart.set_report(report_on(check(plant, Schedule((last := run("Bread", "Oven 59", end - 3, end, step=2),)))))
    assert charts[0].canvas.frame.end > 100
    canvas = charts[1].canvas
    canvas.reveal(last)
    assert 0 < point_at(canvas, 99, "Oven 59").y() < canvas.height()


@pytest.mark.parametrize(
    ("hours", "coarse", "fine"),
    [(12, "Mon 4 Jan", ["00:00", "01:00"]), (360, "January 2027", ["Mon 4", "Tue 5"]), (8760, "2027", ["Jan", "Feb"])],
)
def test_the_axis_has_round_dates(hours, coarse, fine):
    above, below = scales(build_plant(bakery()), Frame(0, hours, 1000, 100, 20))
    assert (above[0].text, [tick.text for tick in below[:2]]) == (coarse, fine)
