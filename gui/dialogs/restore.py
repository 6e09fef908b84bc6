"""Choosing the backup to go back to."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QWidget

from core.project import Backup
from gui import formats
from gui.widgets import column, label


class RestoreDialog(QDialog):
    def __init__(self, parent: QWidget, heading: str, backups: Sequence[Backup]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Restore a backup")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._backups = backups
        self.heading = label(heading, "heading", wrap=True)
        self.list = QListWidget()
        self.list.setAccessibleName("Backups")
        self.list.addItems([f"{formats.dated(each.made, 'dddd')} {formats.short_date(each.made)}" for each in backups])
        self.list.setCurrentRow(0)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Restore", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        advice = "Choose the moment to go back to; the latest is first. The file as it is now is kept as a backup too."
        self.setLayout(column(self.heading, label(advice, wrap=True), self.list, buttons, margin=18, spacing=12))
        self.setMinimumWidth(460)

    @property
    def backup(self) -> Backup:
        return self._backups[self.list.currentRow()]
