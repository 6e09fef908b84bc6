"""A project: one SQLite file that holds a plant's tables, its scenarios, their plans and the undo history."""

from core.project.backups import Backup, backups_of, restore
from core.project.contents import BASE, Plan, Scenario
from core.project.differences import Difference
from core.project.errors import DamagedProjectError, ProjectError
from core.project.file import SUFFIX
from core.project.project import Project, read_project

__all__ = [
    "BASE",
    "SUFFIX",
    "Backup",
    "DamagedProjectError",
    "Difference",
    "Plan",
    "Project",
    "ProjectError",
    "Scenario",
    "backups_of",
    "read_project",
    "restore",
]
