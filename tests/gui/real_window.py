"""The window in a process of its own, started as a user starts it: `-m tests.gui.real_window SCENE FOLDER`."""

import multiprocessing
import sys
from pathlib import Path
from threading import Thread

import platformdirs
from PySide6.QtCore import QSettings, QThread, QTimer

from gui import app
from gui.features.importing import Importing
from gui.features.solving import Solving
from gui.preferences import remember
from gui.prompts.messages import Message
from resources import examples


def fail(where):
    raise RuntimeError(f"a fault in {where}")


class Failing(QThread):
    def run(self):
        fail("a Qt thread")


def errors(window):
    for thread in (Thread(target=fail, args=["a thread"]), qt_thread := Failing(window)):
        thread.start()
    window.background.start(lambda: fail("a job"), print)
    window.background.finish()
    qt_thread.wait()

    def report():
        print(*(it.text.text() for it in window.findChildren(Message) if it.isVisible()), sep="\nAND\n")
        for message in window.findChildren(Message):
            message.close()
        window.close()

    QTimer.singleShot(200, report)
    fail("a slot")


def solve(window, close=False):
    def under_way():
        solving.improved.disconnect(under_way)
        print(len(multiprocessing.active_children()), flush=True)
        if close:
            QTimer.singleShot(0, window.close)

    remember("solve/seconds", 600)
    window.findChild(Importing).open_example(next(it for it in examples() if it.folder.name == "pharmaceuticals"))
    window.background.finish()
    solving = window.findChild(Solving)
    solving.improved.connect(under_way)
    solving.solve()


def main(scene, folder):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    platformdirs.user_documents_path = platformdirs.user_log_path = lambda *_, **__: Path(folder)
    play, build = {"errors": errors, "solve": solve, "close": lambda it: solve(it, True)}[scene], app.build_window

    def build_and_play():
        window = build()
        QTimer.singleShot(0, lambda: play(window))
        return window

    app.build_window = build_and_play
    return app.run(None)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
