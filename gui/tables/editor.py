"""The page of one table: what it is for, its tools, its grid, and help on the cell under the cursor."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QLineEdit, QToolBar, QWidget

from core.plant import Table
from core.sheets import Source
from gui.assistant.dialog import ImportAssistant
from gui.document import Document
from gui.prompts.messages import tell
from gui.tables.guidance import first_steps
from gui.tables.model import TableModel
from gui.tables.pasting import Block, mapping_for
from gui.tables.view import TableView
from gui.widgets import action, column, label, row, set_role


class TableEditor(QWidget):
    def __init__(self, document: Document, table: Table) -> None:
        super().__init__()
        self.model = TableModel(document, table)
        self.view = TableView(self.model)
        self.model.setParent(self.view)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter")
        self.filter.setFixedWidth(160)
        self.tools = QToolBar(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.tools.setIconSize(QSize(18, 18))
        self.tools.addActions([self.view.add_action, self.view.delete_action])
        self.more_action = action(
            self, "All columns", lambda: self.model.show_all_columns(self.more_action.isChecked())
        )
        self.more_action.setCheckable(True)
        self.tools.addAction(self.more_action)
        self.view.addAction(self.more_action)
        self.guide = label(role="guide", wrap=True)
        self.complaint, self.hint = label(wrap=True), label(role="muted", wrap=True)
        head = column(
            row(label(table.title, "heading"), None, self.tools, self.filter, spacing=8),
            label(table.help, "muted", wrap=True),
            margin=10,
        )
        self.setLayout(page := column(head, self.guide, self.view, column(self.complaint, self.hint, margin=8)))
        page.setStretchFactor(self.view, 1)
        self.filter.textChanged.connect(self.model.set_filter)
        self.view.refused.connect(lambda reason: tell(self, "Nothing was pasted", reason))
        self.view.sheet_pasted.connect(self._import_block)
        self.model.dataChanged.connect(self._follow_rows)
        document.plan_changed.connect(self._follow_rows)
        self.view.selectionModel().currentChanged.connect(self._explain_cell)
        self.model.dataChanged.connect(self._explain_cell)
        self._explain_cell()
        self._follow_rows()

    def go_to(self, position: int | None, name: str | None) -> None:
        self.filter.clear()
        self.view.go_to(position, name)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """With the grid as a focus proxy, Tab would skip the filter."""
        self.view.setFocus()

    def _import_block(self, block: Block) -> None:
        table = self.model.table
        source = Source.of_texts(table.title, block)
        ImportAssistant(self, self.model.document, "the pasted cells", source, mapping_for(table)).begin()

    def _follow_rows(self) -> None:
        document = self.model.document
        self.guide.setText(first_steps(document.tables, self.model.table, document.plan is not None))
        self.guide.setVisible(bool(self.guide.text()))
        self.more_action.setVisible(self.more_action.isChecked() or self.model.hides_columns)

    def _explain_cell(self) -> None:
        index, model = self.view.currentIndex(), self.model
        problems = model.problems_at(index) if index.isValid() else []
        self.complaint.setText(" ".join(found.message for found in problems))
        self.complaint.setVisible(bool(problems))
        set_role(self.complaint, "warning" if all(found.warning for found in problems) else "error")
        if index.isValid():
            self.hint.setText(f"{model.columns[index.column()].title}: {model.help_on(model.columns[index.column()])}")
        else:
            self.hint.setText(
                "Type in the last line to add a row, or paste rows from Excel. Bold columns are required."
            )
