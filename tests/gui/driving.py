"""A small plant, and the mouse and keys as a user works them."""

from contextlib import contextmanager
from time import sleep

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QDateTimeEdit, QWidget

from core.plant import Schedule
from core.solvers import Solution
from gui.prompts.messages import Message
from tests.plants import run, tables

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
NO_KEY, CTRL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier


def bakery(settings=None, **more):
    """Two orders, each mixed and then baked. Bread first takes 8 hours, with the oven's changeover."""
    texts = {
        "units": "unit,stage; Mixer,Mixing; Oven,Baking",
        "products": "product; Bread; Cake",
        "routes": "product,step,unit,time; Bread,1,Mixer,1; Bread,2,Oven,3; Cake,1,Mixer,2; Cake,2,Oven,3",
        "orders": "order,product,quantity,due; A,Bread,10,5; B,Cake,2,6",
        "changeovers": "unit,from,to,time; Oven,*,*,1",
    }
    return tables({"name": "Bakery", **(settings or {})}, **{**texts, **more})


def bakery_schedule():
    return Schedule(
        (
            run("Bread", "Mixer", 0, 1, 10, order="A"),
            run("Bread", "Oven", 1, 4, 10, order="A", step=2),
            run("Cake", "Mixer", 1, 3, 2, order="B"),
            run("Cake", "Oven", 5, 8, 2, order="B", step=2),
        )
    )


def press(keys):
    """A key or shortcut, such as "Ctrl+Z", to whatever has the focus."""
    QTest.keySequence(QApplication.focusWidget() or QApplication.activeWindow(), keys)
    QApplication.processEvents()


def type_text(text):
    """A tab or a line break in the text is the Tab or Enter key."""
    for letter in text:
        key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
        QTest.keyClick(QApplication.focusWidget(), key)
        QApplication.processEvents()


def click_button(parent, name):
    buttons = (it for it in parent.findChildren(QAbstractButton) if it.isVisible())
    button = next(it for it in buttons if name in (it.text(), it.text().replace("&", ""), it.accessibleName()))
    # A check box is as wide as its form, but only takes clicks on its box and text.
    QTest.mouseClick(button, LEFT, NO_KEY, QPoint(8, button.height() // 2))


def click_item(tree, item):
    QTest.mouseClick(tree.viewport(), LEFT, NO_KEY, tree.visualItemRect(item).center())


def click_cell(view, line, place, keys=NO_KEY):
    view.setFocus()
    QTest.mouseClick(view.viewport(), LEFT, keys, view.visualRect(view.model().index(line, place)).center())


def open_page(desk, name):
    click_item(desk.navigator, desk.navigator.pages[name])
    QApplication.processEvents()
    return desk.page(name)


def point_at(canvas, hours, unit):
    row = canvas.drawing.row_of[unit]
    return canvas.frame.rect((hours, hours, row)).center().toPoint()


def colour_at(canvas, hours, row):
    picture = canvas.viewport().grab().toImage()
    return picture.pixelColor(int(canvas.frame.x(hours)), int(canvas.frame.y(row))).name().upper()


def click_run(canvas, hours, unit, keys=NO_KEY):
    QTest.mouseClick(canvas.viewport(), LEFT, keys, point_at(canvas, hours, unit))


@contextmanager
def holding(view, start, end, button=LEFT):
    """A drag that has reached its end, and is let go after the block."""
    surface = view.viewport() if hasattr(view, "viewport") else view
    QTest.mousePress(surface, button, NO_KEY, start)
    for point in ((start + end) / 2, end):
        QTest.mouseMove(surface, point)
    yield
    QTest.mouseRelease(surface, button, NO_KEY, end)


def drag(view, start, end, button=LEFT):
    with holding(view, start, end, button):
        pass


def pick(window, menu, *path):
    """Click through a menu, by the beginnings of its entries."""
    opened = window.menus[menu]
    QTest.mouseClick(window.menuBar(), LEFT, NO_KEY, window.menuBar().actionGeometry(opened.menuAction()).center())
    for text in path:
        entry = next(it for it in opened.actions() if it.text().replace("&", "").startswith(text))
        assert entry.isEnabled()
        QTest.mouseClick(opened, LEFT, NO_KEY, opened.actionGeometry(entry).center())
        while QApplication.activePopupWidget() is opened:  # a menu within a menu opens after a moment
            QTest.qWait(5)
        opened = QApplication.activePopupWidget()
    QApplication.processEvents()


def fill(form, name, text):
    """Type over a field. A moment is typed from its day on, as "04/01/2027 06:00"; a list goes to what is typed."""
    field = next(it for it in form.findChildren(QWidget) if it.accessibleName() == name)
    field.setFocus()
    if isinstance(field, QDateTimeEdit):
        field.setSelectedSection(field.sectionAt(0))
    elif not isinstance(field, QComboBox):
        QTest.keySequence(field, "Ctrl+A")
    QTest.keyClicks(field, text)


def refocus(window):
    """Without a window manager, nothing gives the focus back after a dialog."""
    window.activateWindow()
    QApplication.processEvents()


def until_stopped(plant, options, on_progress, start_from, stop):
    """A solver that finds nothing."""
    while not stop.is_set():
        sleep(0.01)
    return Solution()


def rows_of(grid):
    return [list(row) for row in grid.cells.rows]


def message(qtbot, window):
    return dialog(qtbot, window, Message)


def dialog(qtbot, window, kind):
    """The dialog of a kind that is open, or soon will be."""

    def showing():
        return [it for it in window.findChildren(kind) if it.isVisible()]

    qtbot.waitUntil(lambda: bool(showing()), timeout=30_000)
    return showing()[0]
