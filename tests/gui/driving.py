"""A small plant, and the mouse and keys as a user works them."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from core.plant import Schedule
from gui.dialogs.messages import Message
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
    buttons = parent.findChildren(QAbstractButton)
    QTest.mouseClick(next(it for it in buttons if it.isVisible() and name in (it.text(), it.accessibleName())), LEFT)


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


def drag(canvas, start, end, button=LEFT):
    QTest.mousePress(canvas.viewport(), button, NO_KEY, start)
    for point in ((start + end) / 2, end):
        QTest.mouseMove(canvas.viewport(), point)
    QTest.mouseRelease(canvas.viewport(), button, NO_KEY, end)


def message(qtbot, window):
    """The message that is open, or soon will be."""

    def showing():
        return [it for it in window.findChildren(Message) if it.isVisible()]

    qtbot.waitUntil(lambda: bool(showing()), timeout=30_000)
    return showing()[0]
