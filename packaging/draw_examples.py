"""Solves the examples and draws the start page's pictures: `python packaging/draw_examples.py [NAME ...]`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from PySide6.QtGui import QColor, QImage, QPainter

from core.plant import build_plant
from core.reports import report_on
from core.rules import check
from core.sheets import read_tables
from core.solvers import Options, solve_apart
from gui.gantt.drawing import Drawing
from gui.gantt.frame import Frame
from gui.start_page import PICTURES
from gui.theme import GREY, tint
from resources import Example, examples

WIDTH, HEIGHT = 720, 144
SECONDS = 8


def draw(example: Example) -> None:
    """On a clear ground, which serves both the light and the dark theme."""
    plant = build_plant(read_tables(example.folder).tables)
    schedule = solve_apart(plant, Options(time_limit=SECONDS)).schedule
    if schedule is None:
        sys.exit(f"No plan was found for {example.title}.")
    drawing = Drawing(report_on(check(plant, schedule)))
    frame = Frame(drawing.start, drawing.end, WIDTH, HEIGHT, HEIGHT / len(drawing.units))
    picture = QImage(WIDTH, HEIGHT, QImage.Format.Format_ARGB32)
    picture.fill(0)
    with QPainter(picture) as painter:
        for row in range(len(drawing.units)):
            painter.fillRect(frame.rect((drawing.start, drawing.end, row)), tint(GREY, 28))
        for run, box in drawing.box_of.items():
            painter.fillRect(frame.rect(box), QColor(drawing.colour_of(run)))
    picture.save(str(PICTURES / f"{example.folder.name}.png"))


if __name__ == "__main__":
    for each in examples():
        if each.folder.name in sys.argv[1:] or not sys.argv[1:]:
            draw(each)
