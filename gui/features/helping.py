"""The Help menu."""

from functools import cached_property, partial

from PySide6.QtCore import QObject

from core.version import VERSION
from gui.dialogs.manual import Manual
from gui.log_file import log_path
from gui.main_window import MainWindow
from gui.prompts.messages import open_log, tell
from gui.widgets import action
from resources import examples, manual_folder


class Helping(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        tutorial = action(self, "&Tutorial", partial(self.show_page, "tutorial.md"))
        plant = action(self, "This kind of &plant", lambda: self.show_page(f"plants/{window.document.plant_type}.md"))
        log = action(self, "Open the &log", open_log)
        menu = window.menus["Help"]
        menu.addActions([action(self, "&Manual", self.show_page, "F1"), tutorial, plant])
        menu.addSeparator()
        menu.addActions([log, action(self, "&About Batchwright", self._about)])
        window.enable_when(lambda: window.document.project, plant)
        window.enable_when(log_path, log)
        window.start_page.offer(tutorial, "help", "From nothing to a plan in five minutes.")

    @cached_property
    def manual(self) -> Manual:
        return Manual(self._window, manual_folder())

    def show_page(self, name: str = "") -> None:
        self.manual.show_page(name)

    def _about(self) -> None:
        sources = [f"{example.title}. {example.source}\n" for example in examples()]
        text = "An offline scheduler for process plants. The examples come from these sources."
        tell(self._window, f"Batchwright {VERSION}", text, sources)
