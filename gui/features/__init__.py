"""What the window can do. A feature is a class that takes the window and adds its actions to it."""

from gui.features.aiming import Aiming
from gui.features.arranging import Arranging
from gui.features.calendars import Calendars
from gui.features.editing import Editing
from gui.features.explaining import Explaining
from gui.features.exporting import Exporting
from gui.features.helping import Helping
from gui.features.importing import Importing
from gui.features.pinning import Pinning
from gui.features.projects import Projects
from gui.features.quitting import Quitting
from gui.features.replanning import Replanning
from gui.features.scenarios import Scenarios
from gui.features.solving import Solving
from gui.features.splitting import Splitting
from gui.features.viewing import Viewing
from gui.main_window import MainWindow


def add_features(window: MainWindow) -> None:
    """In the order of the menus and the tool bar. The window owns them; one that needs another is given it."""
    solving = Solving(window)
    Aiming(window)
    Editing(window)
    Arranging(window)
    Splitting(window)
    Replanning(window, solving)
    Pinning(window)
    Explaining(window)
    Scenarios(window, solving)
    Calendars(window)
    projects = Projects(window)
    Importing(window, projects)
    Exporting(window)
    Viewing(window)
    Helping(window)
    Quitting(window)
