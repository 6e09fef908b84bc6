"""How cells look."""

from typing import NamedTuple

RED, GREY, RULE = "#B3261E", "#5F6B73", "#C9CFD4"


class Look(NamedTuple):
    """Colours are `#RRGGBB`; `left`, `right`, `top` and `bottom` are those of lines."""

    number_format: str = "General"
    ink: str = "#000000"
    paper: str | None = None
    size: int = 11
    bold: bool = False
    align: str | None = None
    wrap: bool = False
    turned: bool = False
    left: str | None = None
    right: str | None = None
    top: str | None = None
    bottom: str | None = None


HEADER = Look(ink="#FFFFFF", paper="#2F4858", bold=True)
NOTE = Look(ink=GREY, size=9)
WARNING = Look(ink=RED, bold=True)
