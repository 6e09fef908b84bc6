"""Choosing the backup to go back to."""

from collections.abc import Sequence

from PySide6.QtWidgets import QListWidget, QWidget

from core.project import Backup
from gui import formats
from gui.prompts.form import Form
from gui.widgets import named


class RestoreDialog(Form):
    def __init__(self, parent: QWidget, heading: str, backups: Sequence[Backup]) -> None:
        advice = "Choose the moment to go back to; the latest is first. The file as it is now is kept as a backup too."
        super().__init__(parent, heading, advice, "Restore")
        self._backups = backups
        self.list = named("Backups", QListWidget())
        self.list.addItems([f"{formats.dated(each.made, 'dddd')} {formats.short_date(each.made)}" for each in backups])
        self.list.setCurrentRow(0)
        self.fields.addRow(self.list)

    @property
    def backup(self) -> Backup:
        return self._backups[self.list.currentRow()]
