"""What the window can do. A feature is a class that takes the window and adds its actions to it."""

from gui.features.editing import Editing
from gui.features.exporting import Exporting
from gui.features.helping import Helping
from gui.features.importing import Importing
from gui.features.projects import Projects
from gui.features.quitting import Quitting
from gui.features.solving import Solving
from gui.features.viewing import Viewing

# In the order of the menus and the tool bar.
FEATURES = (
    Solving,
    Editing,
    Projects,
    Importing,
    Exporting,
    Viewing,
    Helping,
    Quitting,
)
