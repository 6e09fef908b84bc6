"""How this user types numbers and dates."""

from PySide6.QtCore import QLocale

from core.sheets.typing_in import Style
from gui.formats import day_first


def typing_style() -> Style:
    return Style(decimal="," if QLocale().decimalPoint() == "," else ".", day_first=day_first())
