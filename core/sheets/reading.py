"""From a workbook, a single table or a folder to a plant's tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from core.plant import TABLES, InputError, Inspection, Kind, Problem, Tables
from core.plant.columns import Names
from core.plant.schema import SETTINGS, setting_of, spell
from core.sheets.completing import complete_rows, warn_of_blank_attribute, with_plant_type, with_start
from core.sheets.conventions import Conventions
from core.sheets.converting import SeriesReader
from core.sheets.findings import Findings
from core.sheets.formats import read_sheets
from core.sheets.formats.delimited import CODE_PAGES, USUAL_CODE_PAGE, raw_cell
from core.sheets.idioms import as_meant, respell
from core.sheets.imported import Imported
from core.sheets.layouts.extracting import extract_list
from core.sheets.layouts.outline import Extract, Known, OpenRow, Origin, Outline
from core.sheets.layouts.recognising import outlines_of
from core.sheets.layouts.unfolding import extract_grid
from core.sheets.limits import Allowance
from core.sheets.mapping import BASE_QUANTITY, PER_PIECE, PERIOD, ImportMapping, Layout, Merge, Question
from core.sheets.merging import Changes, Placed, joined, merged
from core.sheets.preview import preview_of
from core.sheets.scales import Scales
from core.sheets.sheet import Sheet, text_of

_DEFINING = ("settings", "units", "products", "periods", "flows")
"""The tables whose names the others are recognised by."""
_NAMING = (*_DEFINING, "changeovers")
"""Changeovers name the columns of Products that are attributes."""
_YARDSTICKS = ("start", "quantity_unit")
"""The settings that other settings count from or are measured in."""
_FIRST = ("settings", "periods", "orders")
"""Orders need the periods' ends, and give the unit of quantity where the settings have none."""
_STANDS_FOR = {PERIOD: "due", PER_PIECE: "rate", BASE_QUANTITY: "rate"}


@dataclass(frozen=True, slots=True)
class Source:
    """A file or folder in memory, so that the assistant can read it again after each correction."""

    sheets: tuple[Sheet, ...]
    warnings: tuple[Problem, ...]
    path: Path | None = None

    @classmethod
    def open(cls, path: Path, encoding: str | None = None) -> "Source":
        """Raises InputError if it cannot be read at all."""
        sheets, warnings = read_sheets(path, encoding)
        if not any(sheet.rows for sheet in sheets):
            raise InputError.because("The file is empty.", path.name)
        return cls(tuple(sheets), tuple(warnings), path)

    @classmethod
    def of_texts(cls, name: str, rows: Sequence[Sequence[str]]) -> "Source":
        """One sheet from the clipboard. Raises InputError past the limits."""
        sheet, allowance = Sheet(name, delimiter="\t"), Allowance()
        for number, texts in enumerate(rows, 1):
            allowance.add_row(sheet, number, [raw_cell(text) for text in texts])
        return cls((sheet,), ())

    def read(self, mapping: ImportMapping | None = None, existing: Tables | None = None) -> Imported:
        """The tables, merged into `existing` as the mapping says. Neither this source nor `existing` is changed."""
        mapping = mapping or ImportMapping()
        is_misread = mapping.encoding and any(sheet.encoding not in ("", mapping.encoding) for sheet in self.sheets)
        source = Source.open(self.path, mapping.encoding) if is_misread and self.path else self
        return _Import(source, mapping, existing or {}).run()


def read_tables(path: Path, mapping: ImportMapping | None = None, existing: Tables | None = None) -> Imported:
    """Raises InputError if the file cannot be read at all."""
    return Source.open(path, mapping.encoding if mapping else None).read(mapping, existing)


def read_plant(
    path: Path, mapping: ImportMapping | None = None, existing: Tables | None = None
) -> tuple[Tables, Inspection]:
    """Read and inspect in one, with every problem in its place."""
    imported = read_tables(path, mapping, existing)
    return imported.tables, imported.inspect()


class _Import:
    def __init__(self, source: Source, mapping: ImportMapping, existing: Tables) -> None:
        self._sheets = [sheet for sheet in source.sheets if sheet.rows]
        self._mapping = mapping.for_sheets([sheet.name for sheet in self._sheets])
        self._existing = existing
        self._findings = Findings(list(source.warnings))
        self._tables = dict(existing)
        self._origins: dict[str, list[Origin | None]] = {}
        self._changes: dict[str, Changes] = {}

    def run(self) -> Imported:
        findings = self._findings
        known = self._known()
        outlines = outlines_of(self._sheets, self._mapping, known, findings)
        if not outlines and all(problem.warning for problem in findings.problems):
            findings.problems.append(Problem("No table was found. Name each sheet or file after its table, as Orders."))
        extracts = [self._extract(outline, known, findings) for outline in outlines]
        self._warn_of_code_pages(outlines)
        respell(extracts, known, findings)
        self._convert(extracts)
        tables = with_start(self._tables, setting_of(self._existing, "start"), findings)
        tables = with_plant_type(tables, self._existing, self._mapping.plant_type, findings)
        for outline in outlines:
            warn_of_blank_attribute(outline, tables, findings)
        by_sheet = {id(outline.sheet): outline for outline in outlines}
        return Imported(
            {name: rows for name, rows in tables.items() if rows},
            tuple(findings.problems),
            tuple(findings.questions),
            tuple(preview_of(sheet, by_sheet.get(id(sheet)), known) for sheet in self._sheets),
            self._changes,
            self._mapping,
            self._origins,
            {outline.table.name: outline.sheet.label for outline in reversed(outlines)},
            frozenset(findings.explained),
        )

    def _known(self) -> Known:
        """A first look, for the names by which grids are recognised. What it finds wrong is found again later."""
        names = {name: list(rows) for name, rows in self._existing.items() if name in _NAMING}
        if self._mapping.plant_type and not self._existing:
            names["settings"] = [{"setting": "plant_type", "value": self._mapping.plant_type}]
        known = Known(names, self._existing)
        for outline in outlines_of(self._sheets, self._mapping, known, Findings()):
            if outline.table.name in _DEFINING or "attribute" in outline.fields:
                extract = self._extract(outline, known, Findings())
                rows: list[OpenRow] = [{} for _ in extract.origins]
                for series in extract.series:
                    if series.column.kind in (Kind.NAME, Kind.CHOICE, Kind.TEXT):
                        for index, raw in series.raws.items():
                            rows[index][series.field] = text_of(raw)
                names[outline.table.name] = [*rows, *names.get(outline.table.name, ())]
        return Known(names, self._existing)

    def _extract(self, outline: Outline, known: Known, findings: Findings) -> Extract:
        if outline.layout != Layout.LIST:
            return extract_grid(outline, known, findings)

        def is_used(text: str) -> bool:
            is_defined = outline.table.name not in _DEFINING and known.has(Names, text)
            return is_defined or bool(self._users.get(text.casefold(), set()) - {id(outline.sheet)})

        is_update = self._mapping.merge == Merge.UPDATE and bool(self._existing)
        return extract_list(outline, findings, is_used, is_update)

    @cached_property
    def _users(self) -> dict[str, set[int]]:
        """The sheets in which each text stands beside another name, as it does in a route but not in a total."""
        users: dict[str, set[int]] = {}
        for sheet in self._sheets:
            for cells in sheet.rows.values():
                names = [cell for cell in cells if isinstance(cell, str) and cell[0].isalpha()]
                if 1 < len(names) < len(cells):
                    for name in names:
                        users.setdefault(name.casefold(), set()).add(id(sheet))
        return users

    def _warn_of_code_pages(self, outlines: list[Outline]) -> None:
        for sheet in (outline.sheet for outline in outlines if outline.sheet.encoding and not self._mapping.encoding):
            texts = (text for cells in sheet.rows.values() for text in map(text_of, cells) if not text.isascii())
            message = (
                f'The file is not in Unicode and is read as Western European, which gives "{next(texts, "")[:40]}".'
            )
            question = Question(sheet.name, None, "encoding", message, tuple(CODE_PAGES.items()), USUAL_CODE_PAGE)
            self._findings.ask(sheet.label, question, "If that is wrong, name its encoding, or save it as CSV UTF-8.")

    def _convert(self, extracts: list[Extract]) -> None:
        conventions = Conventions(extracts, self._mapping, self._findings)
        scales = Scales("", self._findings)
        for name in dict.fromkeys((*_FIRST, *TABLES)):
            own = [extract for extract in extracts if extract.outline.table.name == name]
            scales.quantity_unit = spell(setting_of(self._tables, "quantity_unit")) or scales.quantity_unit
            rows = [placed for extract in own for placed in self._rows(extract, conventions, scales)]
            if any(extract.outline.layout != Layout.LIST for extract in own) and name != "orders":
                rows = joined(TABLES[name], rows)
            if own:
                self._merge(name, rows, {series.field for extract in own for series in extract.series})

    def _rows(self, extract: Extract, conventions: Conventions, scales: Scales) -> list[Placed]:
        rows: list[OpenRow] = [{} for _ in extract.origins]
        start = setting_of(self._tables, "start")
        is_settings = extract.outline.table.name == "settings"
        for series in sorted(
            extract.series, key=lambda series: not is_settings or series.column.name not in _YARDSTICKS
        ):
            reader = SeriesReader(series, extract, conventions.of(series, extract), scales, self._findings, start)
            for index, cell in reader.cells().items():
                rows[index][series.field] = cell
                if series.column is SETTINGS["start"]:
                    start = cell
                elif series.column is SETTINGS["quantity_unit"]:
                    scales.quantity_unit = spell(cell)
        complete_rows(rows, extract, self._tables, self._findings)
        records = [(row, origin) for row, origin in zip(rows, extract.origins, strict=True) if row]
        return [*as_meant(records, extract, self._tables, self._findings)]

    def _merge(self, name: str, rows: list[Placed], given: set[str]) -> None:
        merge = self._mapping.merge if self._existing else Merge.REPLACE
        given |= {column for field, column in _STANDS_FOR.items() if field in given}
        placed, self._changes[name] = merged(TABLES[name], self._existing.get(name, ()), rows, given, merge)
        self._tables[name] = [row for row, _ in placed]
        self._origins[name] = [origin for _, origin in placed]
