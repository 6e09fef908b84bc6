"""The drawings in resources/icons, in any colour."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap

from gui.theme import GREY, ICONS


@cache
def icon(name: str, colour: str = GREY) -> QIcon:
    drawing = (ICONS / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())
    picture = QPixmap()
    picture.loadFromData(drawing)
    faded, made = QPixmap(picture.size()), QIcon(picture)
    faded.fill(Qt.GlobalColor.transparent)
    with QPainter(faded) as painter:  # Qt's own disabled look is hardly fainter on a dark ground
        painter.setOpacity(0.4)
        painter.drawPixmap(0, 0, picture)
    made.addPixmap(faded, QIcon.Mode.Disabled)
    return made
