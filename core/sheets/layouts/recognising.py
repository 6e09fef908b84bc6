"""Which table each sheet holds: by the planner's choice, else by its name, else by its headers."""

from dataclasses import dataclass

from core.plant import TABLES, Table
from core.plant.names import did_you_mean
from core.plant.words import listing
from core.sheets.findings import Findings
from core.sheets.headers import table_named
from core.sheets.layouts.grids import AXES, grid_outline
from core.sheets.layouts.lists import list_outline, missing_fields
from core.sheets.layouts.outline import Known, Outline
from core.sheets.mapping import SKIP, ImportMapping, Layout, Question, SheetChoices
from core.sheets.round_trip import HELP_SHEET
from core.sheets.sheet import Sheet

_CHOSEN, _OWN_NAME, _SYNONYM, _IN_NAME, _BY_HEADERS = range(-1, 4)


@dataclass(frozen=True, slots=True)
class _Claim:
    outline: Outline
    doubt: int

    @property
    def subject(self) -> tuple[str, str | None, str | None, str | None]:
        """Sheets can share a table if each gives another part of it, such as the changeovers of one unit."""
        outline = self.outline
        is_usual = outline.values is None or outline.values == AXES[outline.table.name].values[0]
        return outline.table.name, outline.unit, None if is_usual else outline.values, outline.attribute


def outlines_of(sheets: list[Sheet], mapping: ImportMapping, known: Known, findings: Findings) -> list[Outline]:
    """The sheets to read. Each of the others is reported, unless it is empty or the planner has left it out."""
    claims = []
    for sheet in sheets:
        choices = mapping.sheets.get(sheet.name, SheetChoices())
        is_ours = sheet.name == HELP_SHEET and choices.table is None
        if sheet.rows and choices.table != SKIP and not is_ours and (claim := _claim(sheet, choices, known, findings)):
            claims.append(claim)
    claims.sort(key=lambda claim: (claim.doubt, not _is_whole(claim.outline)))
    has_named = any(claim.doubt < _BY_HEADERS for claim in claims)
    first: dict[object, _Claim] = {}
    accepted = []
    for claim in claims:
        sheet, table = claim.outline.sheet, claim.outline.table
        whole = first.get((table.name, None, None, None))
        is_all_listed = whole and whole.outline.layout == Layout.LIST and claim.doubt >= _IN_NAME
        rival = whole if is_all_listed and not claim.outline.attribute else first.get(claim.subject)
        is_needed = table.required and known.plant_type in table.types and table.name not in known.tables
        if rival and claim.doubt != _CHOSEN:
            _report_rival(claim, rival, findings)
        elif claim.doubt == _BY_HEADERS and has_named and not is_needed:
            findings.warn(sheet.label, f'This sheet is not read. If it holds {table.name}, name it "{table.title}".')
        else:
            first.setdefault(claim.subject, claim)
            accepted.append(claim.outline)
            if claim.doubt == _BY_HEADERS or (claim.doubt == _IN_NAME and len(sheets) > 1):
                findings.warn(sheet.label, f"This sheet is read as {table.title}.")
    position = {id(sheet): index for index, sheet in enumerate(sheets)}
    return sorted(accepted, key=lambda outline: position[id(outline.sheet)])


def _claim(sheet: Sheet, choices: SheetChoices, known: Known, findings: Findings) -> _Claim | None:
    table, doubt = (TABLES[choices.table], _CHOSEN) if choices.table else table_named(sheet.name) or (None, _BY_HEADERS)
    outline = table and _outline(sheet, choices, table, known)
    if outline and (_is_whole(outline) or doubt <= _OWN_NAME):
        return _Claim(outline, doubt)
    if doubt > _OWN_NAME and (guess := _by_headers(sheet, choices, known)):
        return _Claim(guess, _BY_HEADERS)
    if outline and outline.table.required and known.plant_type in outline.table.types and len(outline.fields) > 1:
        return _Claim(outline, doubt)
    if table and doubt <= _OWN_NAME:
        wanted = listing(f'"{name}"' for name, column in table.columns.items() if column.required) or "its columns"
        findings.refuse(sheet.label, f"No header row was found. {table.title} needs one that names {wanted}.")
        findings.explained.add((table.name, None))
    else:
        hint = did_you_mean(sheet.name, (table.title for table in TABLES.values()))
        findings.warn(sheet.label, f"This sheet is not one of the plant's tables and is not read.{hint}")
    return None


def _outline(sheet: Sheet, choices: SheetChoices, table: Table, known: Known) -> Outline | None:
    if choices.layout in (Layout.MATRIX, Layout.GRID):
        return grid_outline(sheet, choices, table, known)
    listed = list_outline(sheet, choices, table, known)
    if choices.layout == Layout.LIST or (listed and _is_whole(listed)):
        return listed
    return grid_outline(sheet, choices, table, known) or listed


def _is_whole(outline: Outline) -> bool:
    return outline.layout != Layout.LIST or not missing_fields(outline)


def _by_headers(sheet: Sheet, choices: SheetChoices, known: Known) -> Outline | None:
    """The table that accounts for the most columns. A list of anything has a name column, so one is not enough."""

    def merit(outline: Outline) -> tuple[int, bool]:
        return sum(heading.field in outline.fields for heading in outline.headings), outline.table.required

    def is_likely(outline: Outline) -> bool:
        needed = sum(column.required for column in outline.table.columns.values())
        headers = sum(bool(heading.text) for heading in outline.headings)
        return (
            bool(outline.header_row)
            and _is_whole(outline)
            and (needed > 1 or (2 * len(outline.fields) > headers and needed == 1))
        )

    found = (_outline(sheet, choices, table, known) for table in TABLES.values() if known.plant_types & table.types)
    return max((outline for outline in found if outline and is_likely(outline)), key=merit, default=None)


def _report_rival(claim: _Claim, rival: _Claim, findings: Findings) -> None:
    sheet, table, other = claim.outline.sheet, claim.outline.table, rival.outline.sheet.label
    if claim.doubt > rival.doubt or not _is_whole(claim.outline):
        findings.warn(sheet.label, f'This sheet is not read: the {table.name} are taken from "{other}".')
        return
    text = f'Both "{other}" and "{sheet.label}" could hold the {table.name}.'
    options = ((table.name, f'Read "{sheet.label}"'), (SKIP, f'Read "{other}"'))
    findings.ask(sheet.label, Question(sheet.name, None, "table", text, options), "Rename or remove one of them.")
