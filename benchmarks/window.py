"""How quickly the window starts, pans, drags, drops and answers in a solve, worked with events as a planner would."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from threading import Event
from time import perf_counter

from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.desk import pushes_and_checks
from core.plant import InputError
from core.project import SUFFIX, Plan, Project
from core.sheets import read_plant
from core.solvers import Options, solve_apart
from gui.app import build_window
from gui.features.solving import Solving
from gui.gantt.canvas import Canvas
from gui.main_window import MainWindow

_LEFT, _RIGHT, _NO_KEY = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.KeyboardModifier.NoModifier
_FRAMES, _DROPS, _LAUNCHES = 100, 15, 3
_BEAT_MS = 5
_ZOOMS = {"whole plan": 1, "a tenth of it": 10}
_RESTS_MS = {"let go in motion: push, check, save and redraw": 0, "after the pointer has rested: save and redraw": 200}
# main.py as it is, but that the window says when it has been painted with all that it was asked to open.
_LAUNCH = """
import os, sys
import main
from PySide6.QtCore import QTimer
from gui import app

def watched(build=app.build_window):
    def look():
        if window.isVisible() and (window.document.shown or not sys.argv[1:]):
            window.repaint()
            print("usable", flush=True)
            os._exit(0)

    window = build()
    QTimer(window, interval=5, timeout=look).start()
    return window

app.build_window = watched
main.main()
"""


def measure(folder: Path) -> None:
    """Print the times for a first plan of the plant in `folder`. Without a display, frames are painted off screen."""
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with TemporaryDirectory() as scratch:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        path = _solved_project(folder, Path(scratch) / f"plant{SUFFIX}")
        print("| Action | Median | Nine in ten within | Worst | Target |\n|---|---|---|---|---|")
        for action, seconds, target in _timings(path):
            slow = quantiles(seconds, n=10, method="inclusive")[-1] if len(seconds) > 1 else seconds[0]
            times = " | ".join(f"{1000 * each:,.1f} ms" for each in (median(seconds), slow, max(seconds)))
            print(f"| {action} | {times} | {target} |", flush=True)


def _timings(path: Path) -> Iterator[tuple[str, list[float], str]]:
    yield "Launch to the start page", [_launch(path.parent) for _ in range(_LAUNCHES)], "1,500 ms"
    yield "Launch to this plan's chart", [_launch(path.parent, str(path)) for _ in range(_LAUNCHES)], ""
    application = QApplication.instance() or QApplication([])
    QApplication.setStyle("Fusion")
    window = build_window()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 768)
    window.show()
    window.show_project(Project.open(path))
    QTest.qWait(300)
    if window.desk:
        canvas = window.desk.gantt.chart.canvas
        for name, zoom in _ZOOMS.items():
            for action, button in (("panning", _RIGHT), ("dragging", _LEFT)):
                canvas.span.fit()
                canvas.span.zoom(zoom)
                yield f"A frame of {action}, {name}", _frames(canvas, button), "16 ms"
        canvas.span.fit()
        for name, rest in _RESTS_MS.items():
            yield f"A drop, {name}", [_drop(window, canvas, turn, rest) for turn in range(_DROPS)], "100 ms"
        if review := window.document.review:
            yield "Of the first of those, the push and the check", list(pushes_and_checks(review, _DROPS)), ""
        every, drawing = _gaps_in_a_solve(window)
        yield f"A gap between the beats of a {_BEAT_MS} ms timer, throughout a solve", every, ""
        if drawing:
            yield f"Of those, the {len(drawing)} in which a better plan was checked and drawn", drawing, ""
    window.close()
    application.processEvents()


def _gaps_in_a_solve(window: MainWindow) -> tuple[list[float], list[float]]:
    """From Solve from scratch until its plan is saved and listed. A click may have to wait out a gap."""
    (solving,) = window.findChildren(Solving)
    loop, beats, drawn_after = QEventLoop(), [perf_counter()], set()
    timer = QTimer(loop, interval=_BEAT_MS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: beats.append(perf_counter()))
    solving.improved.connect(lambda: drawn_after.add(len(beats) - 1))
    solving.ended.connect(lambda: QTimer.singleShot(500, loop.quit))
    timer.start()
    solving.afresh_action.trigger()
    loop.exec()
    timer.stop()
    gaps = [later - earlier for earlier, later in pairwise(beats)]
    # Qt may fit a beat in between taking a plan and painting it.
    return gaps, [max(gaps[at : at + 2]) for at in drawn_after]


def _solved_project(folder: Path, path: Path) -> Path:
    tables, inspection = read_plant(folder)
    if inspection.plant is None:
        raise InputError(inspection.problems)
    found = Event()
    solution = solve_apart(inspection.plant, Options(), lambda it: found.set() if it.schedule else None, None, found)
    if solution.schedule is None:
        raise RuntimeError(f"{folder.name} got no plan")
    with Project.create(path, tables) as project:
        project.change("Solve", plan=Plan(solution.schedule))
    return path


def _launch(scratch: Path, *arguments: str) -> float:
    variables = {**os.environ, "BATCHWRIGHT_NO_WARM_UP": "1", "XDG_CONFIG_HOME": str(scratch)}
    command, began = [sys.executable, "-c", _LAUNCH, *arguments], perf_counter()
    subprocess.run(command, cwd=Path(__file__).parents[1], env=variables, capture_output=True, check=True, timeout=60)
    return perf_counter() - began


def _timed(event: Callable[[], object]) -> float:
    """From the event until all that it changed has been painted."""
    began = perf_counter()
    event()
    QApplication.processEvents()
    return perf_counter() - began


def _run_near(canvas: Canvas, share: float) -> QPoint:
    """The middle of a run that is in sight, this far through them by time."""
    frame, boxes = canvas.frame, sorted(canvas.drawing.box_of.values() if canvas.drawing else ())
    points = [point for box in boxes if canvas.viewport().rect().contains(point := frame.rect(box).center().toPoint())]
    return points[int(share * len(points))]


def _frames(canvas: Canvas, button: Qt.MouseButton) -> list[float]:
    surface, origin = canvas.viewport(), _run_near(canvas, 0.4)
    QTest.mousePress(surface, button, _NO_KEY, origin)
    _timed(partial(QTest.mouseMove, surface, origin + QPoint(8, 0)))
    if canvas.gesture is None:
        raise RuntimeError("The chart did not take the drag")
    seconds = [_timed(partial(QTest.mouseMove, surface, origin + QPoint(10 + 2 * at, 0))) for at in range(_FRAMES)]
    QTest.keyClick(canvas, Qt.Key.Key_Escape)
    QTest.mouseRelease(surface, button, _NO_KEY, origin)
    return seconds


def _drop(window: MainWindow, canvas: Canvas, turn: int, rest_ms: int) -> float:
    """Each turn takes a later run. The early ones push most of the plan."""
    surface, origin, before = canvas.viewport(), _run_near(canvas, turn / _DROPS), window.document.plan
    QTest.mousePress(surface, _LEFT, _NO_KEY, origin)
    _timed(partial(QTest.mouseMove, surface, end := origin + QPoint(20, 0)))
    if rest_ms:
        QTest.qWait(rest_ms)
    seconds = _timed(partial(QTest.mouseRelease, surface, _LEFT, _NO_KEY, end))
    if window.document.plan == before:
        raise RuntimeError("The drop changed nothing")
    window.document.undo()
    QTest.qWait(100)
    return seconds


if __name__ == "__main__":
    measure(Path(sys.argv[1]))
