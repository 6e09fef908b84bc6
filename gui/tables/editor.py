"""The page of one table: what it is for, its tools, its grid, and help on the cell under the cursor."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QFocusEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QToolBar, QWidget

from core.planning.presets import proposed_priorities
from core.plant import Table
from core.plant.schema import spell
from core.sheets import Source
from gui.assistant.dialog import ImportAssistant
from gui.document import Document
from gui.prompts.form import Form
from gui.prompts.messages import tell
from gui.tables.changeover_grid import ChangeoverGrid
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
        self._column_actions: list[QAction] = []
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
        self._offer(self.more_action)
        self.guide = label(role="guide", wrap=True)
        self.propose = QPushButton("Propose costs for the orders' priorities")
        self.propose.clicked.connect(self._propose_priorities)
        self.grid = ChangeoverGrid(document) if table.name == "changeovers" else None
        self.grid_action = action(self, "As a grid", self._turn_over)
        self.grid_action.setCheckable(True)
        self.complaint, self.hint = label(wrap=True), label(role="muted", wrap=True)
        head = column(
            row(label(table.title, "heading"), None, self.propose, self.tools, self.filter, spacing=8),
            label(table.help, "muted", wrap=True),
            margin=10,
        )
        self.setLayout(page := column(head, self.guide, self.view, column(self.complaint, self.hint, margin=8)))
        page.setStretchFactor(self.view, 1)
        if self.grid:
            page.insertWidget(page.indexOf(self.view), self.grid, 1)
            self.grid.hide()
            self.grid.view.addAction(self.grid_action)
            self._offer(self.grid_action)
        if table.keeps_own_columns:
            self._offer_own_columns()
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
        if self.grid_action.isChecked():
            self.grid_action.trigger()
        self.filter.clear()
        self.view.go_to(position, name)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """With the grid as a focus proxy, Tab would skip the filter."""
        (self.grid if self.grid and self.view.isHidden() else self.view).setFocus()

    def _offer(self, tool: QAction) -> None:
        self.tools.addAction(tool)
        self.view.addAction(tool)

    def _offer_own_columns(self) -> None:
        self._offer(action(self, "Add column…", self._ask_column))
        self._column_actions = [
            action(self, "Rename this column…", lambda: self._ask_column(self._own_column_here())),
            action(self, "Delete this column", lambda: self.model.delete_column(self._own_column_here())),
        ]
        self.view.addActions(self._column_actions)
        self.view.horizontalHeader().sectionDoubleClicked.connect(self._ask_header)

    def _own_column_here(self) -> str:
        """Empty unless the cursor is in a column of the planner's own."""
        here = self.model.columns[self.view.currentIndex().column()] if self.view.currentIndex().isValid() else None
        return here.name if here and self.model.is_own(here) else ""

    def _ask_header(self, place: int) -> None:
        if self.model.is_own(clicked := self.model.columns[place]):
            self._ask_column(clicked.name)

    def _ask_column(self, old: str = "") -> None:
        advice = "It holds any text, and is shown, searched and exported with the plan."
        if self.model.table.name == "products":
            advice += " Changeovers can go by it."
        form = Form(self, "Rename the column" if old else "Add a column", advice, "Rename" if old else "Add")
        name = form.fields.add("&Name", QLineEdit(old))

        def do() -> None:
            if old:
                self.model.rename_column(old, name.text())
            else:
                self.model.add_column(name.text())
            self.go_to(0, spell(name.text()))

        form.ask(do)

    def _propose_priorities(self) -> None:
        tables = self.model.document.tables
        self.model.document.change("Propose priorities", tables={**tables, "priorities": proposed_priorities(tables)})

    def _turn_over(self) -> None:
        as_grid = self.grid_action.isChecked()
        for part in (self.view, self.filter, self.hint):
            part.setVisible(not as_grid)
        for tool in (self.view.add_action, self.view.delete_action, self.more_action):
            tool.setEnabled(not as_grid)
        if self.grid:
            self.grid.setVisible(as_grid)
        self.setFocus()

    def _import_block(self, block: Block) -> None:
        table = self.model.table
        source = Source.of_texts(table.title, block)
        ImportAssistant(self, self.model.document, "the pasted cells", source, mapping_for(table)).begin()

    def _follow_rows(self) -> None:
        document = self.model.document
        self.guide.setText(first_steps(document.tables, self.model.table, document.plan is not None))
        self.propose.setVisible(self.model.table.name == "priorities" and bool(proposed_priorities(document.tables)))
        self.guide.setVisible(bool(self.guide.text()))
        self.more_action.setVisible(self.more_action.isChecked() or self.model.hides_columns)

    def _explain_cell(self) -> None:
        index, model = self.view.currentIndex(), self.model
        problems = model.problems_at(index) if index.isValid() else []
        for each in self._column_actions:
            each.setEnabled(bool(self._own_column_here()))
        self.complaint.setText(" ".join(found.message for found in problems))
        self.complaint.setVisible(bool(problems))
        set_role(self.complaint, "warning" if all(found.warning for found in problems) else "error")
        if index.isValid():
            self.hint.setText(f"{model.columns[index.column()].title}: {model.help_on(model.columns[index.column()])}")
        else:
            self.hint.setText(
                "Type in the last line to add a row, or paste rows from Excel. Bold columns are required."
            )
