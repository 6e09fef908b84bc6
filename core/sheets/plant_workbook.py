"""A plant's tables as a workbook to keep, edit and import again; with no rows, it is the blank template."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties

from core.files import write_file
from core.plant import TABLES, Cell, Column, Kind, PlantType, Row, Table, Tables
from core.plant.schema import SETTINGS, plant_type_of, setting_named, tables_for
from core.sheets.packing import packed
from core.sheets.plant_cells import fit_columns, header_cell, new_cell
from core.sheets.round_trip import HELP_SHEET, SERIALS, SETTING_HELP
from core.sheets.sheet import text_of
from core.sheets.typing_in import Style, show_cell
from core.sheets.values.dates import as_datetime
from core.sheets.writing import TEXT_FORMAT

_SPARE_ROWS = 2000
"""How far below the last row the drop-down lists reach."""
_LONGEST_PROMPT_TITLE, _LONGEST_LIST = 32, 255
"""Past these, Excel calls a workbook damaged."""
_OPTIONAL_FILL = PatternFill("solid", fgColor="5F7482")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def write_workbook(tables: Tables, path: Path, *, blank: bool = False) -> None:
    write_file(path, packed(_PlantWorkbook(tables, blank).workbook))


def blank_tables(plant_type: PlantType) -> Tables:
    names = [name for name, setting in SETTINGS.items() if plant_type in setting.types]
    return {
        "settings": [{"setting": name, "value": str(plant_type) if name == "plant_type" else None} for name in names]
    }


class _PlantWorkbook:
    def __init__(self, tables: Tables, blank: bool) -> None:
        self.workbook = Workbook()
        self._tables = tables
        self._type = plant_type_of(tables)
        used = tables_for(self._type)
        self._columns = {
            table.name: self._columns_of(table) for table in TABLES.values() if table in used or tables.get(table.name)
        }
        self.workbook.remove(self.workbook.worksheets[0])
        for name in self._columns:
            self._add_table(TABLES[name])
        self._add_help(self.workbook.create_sheet(HELP_SHEET, 0 if blank else None))
        for sheet in self.workbook.worksheets:
            sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
            sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0

    def _columns_of(self, table: Table) -> list[Column]:
        rows = self._tables.get(table.name, ())
        filled = {name for row in rows for name in row}
        declared = [column for column in table.columns.values() if self._type in column.types or column.name in filled]
        return declared + table.own_columns(rows)

    def _add_table(self, table: Table) -> None:
        sheet = self.workbook.create_sheet(table.title)
        columns, rows = self._columns[table.name], self._tables.get(table.name, ())
        headers = [self._header(table, column) for column in columns]
        lines = [[_written(table, table.column_at(row, c.name), row.get(c.name)) for c in columns] for row in rows]
        if table.name == "settings":
            headers.append(SETTING_HELP)
            for line in lines:
                line.append(setting.help if (setting := setting_named(line[0])) else None)
        fit_columns(sheet, [headers, *lines], least=18, most=110 if table.name == "settings" else 50)
        sheet.append([header_cell(sheet, header) for header in headers])
        for line in lines:
            sheet.append([None if cell is None else new_cell(sheet, cell) for cell in line])
        for number, column in enumerate(columns, 1):
            letter = get_column_letter(number)
            if not column.required:
                sheet[f"{letter}1"].fill = _OPTIONAL_FILL
            if column.kind == Kind.NAME or column.name not in table.columns:
                for cells in (sheet.column_dimensions[letter], *sheet[letter][1:]):
                    cells.number_format = TEXT_FORMAT
            if (table.name, column.name) == ("settings", "value"):
                self._guide_settings(sheet, rows)
            else:
                self._guide(sheet, column, f"{letter}2:{letter}{len(rows) + _SPARE_ROWS}")
        sheet.freeze_panes = "A2"
        if table.required:
            sheet.sheet_properties.tabColor = "2F4858"

    def _header(self, table: Table, column: Column) -> str:
        if column.name not in table.columns and table.keeps_own_columns:
            return column.name
        title = table.header(column, self._type).replace("_", " ").capitalize()
        return f"{title} (h)" if column.kind == Kind.DURATION and table.name != "shifts" else title

    def _guide_settings(self, sheet: Any, rows: Sequence[Row]) -> None:
        for number, row in enumerate(rows, 2):
            sheet[f"B{number}"].alignment = Alignment(horizontal="left")
            self._guide(sheet, TABLES["settings"].column_at(row, "value"), f"B{number}")

    def _guide(self, sheet: Any, column: Column, cells: str) -> None:
        """Help while a cell is selected, and a drop-down list where there is something to choose from."""
        title = column.title[:_LONGEST_PROMPT_TITLE]
        guide = DataValidation(allow_blank=True, showInputMessage=True, promptTitle=title, prompt=column.help)
        choices = ("yes", "no") if column.kind == Kind.FLAG else column.choices
        if column.name == "setting":
            choices = tuple(name for name in choices if self._type in SETTINGS[name].types)
        if choices and len(listed := f'"{",".join(choices)}"') <= _LONGEST_LIST:
            guide.type, guide.formula1 = "list", listed
        elif source := self._source_of(column):
            # Other names are let through: the column may also take a stage or a family.
            guide.type, guide.formula1 = "list", source
        guide.add(cells)
        sheet.add_data_validation(guide)

    def _source_of(self, column: Column) -> str | None:
        """The range in which the names that a column refers to are defined."""
        wanted = list(column.refers)
        if self._type == PlantType.NETWORK:
            wanted.sort(key=lambda names: names != "task")
        for names in wanted:
            for table, columns in self._columns.items():
                for number, candidate in enumerate(columns, 1):
                    if candidate.defines == names:
                        letter, last = get_column_letter(number), len(self._tables.get(table, ())) + _SPARE_ROWS
                        return f"{TABLES[table].title}!${letter}$2:${letter}${last}"
        return None

    def _add_help(self, sheet: Any) -> None:
        needed = ", ".join(table.title for table in tables_for(self._type) if table.required)
        for letter, width in zip("ABCD", (22, 32, 14, 120), strict=True):
            sheet.column_dimensions[letter].width = width
        sheet.append([f"Batchwright: the tables of a {self._type} plant"])
        sheet["A1"].font = Font(name="Calibri", bold=True, size=14)
        sheet.append([f"Fill in {needed}. The other sheets, and columns with a lighter header, may stay empty."])
        sheet.append(
            ["Write a duration as 1.5, 1:30 or 90 min, and a point in time as a date or as hours from the start."]
        )
        sheet.append(["Add columns of your own to Products and Orders. Changeovers can compare those of Products."])
        for name, columns in self._columns.items():
            table = TABLES[name]
            sheet.append([])
            sheet.append([header_cell(sheet, text) for text in (table.title, "Holds", "If blank", table.help)])
            settings = [setting for setting in SETTINGS.values() if self._type in setting.types]
            for column in settings if name == "settings" else columns:
                default = "required" if column.required else show_cell(column, column.default, Style())
                holds = ", ".join(column.choices) or column.kind.value
                sheet.append([self._header(table, column), holds, default, column.help])
                for cell in sheet[sheet.max_row]:
                    cell.alignment = _WRAPPED
        sheet.sheet_view.showGridLines = False


def _written(table: Table, column: Column, cell: Cell) -> Cell:
    if table.name == "shifts" and isinstance(cell, float) and 0 < cell < 24 and cell * 2 % 1:
        return text_of(timedelta(hours=cell))  # 14.3 would be taken for 14:30
    if (table.name, column.name) == ("downtime", "end") and isinstance(cell, date):
        return as_datetime(cell)  # a bare date might be taken for the stop's last day
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if column.kind == Kind.MOMENT and isinstance(cell, int | float):
        is_clock_like = "repeat" in table.columns and 0 < cell < 100 and cell * 4 % 1 and round(cell, 2) == cell
        if is_clock_like or SERIALS[0] <= cell <= SERIALS[1]:
            return f"{cell} h"  # the bare number would be taken for a time of day or a date
    return cell
