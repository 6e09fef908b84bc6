"""Which table each sheet holds: by the planner's choice, else by its name, else by its headers and cells."""

from dataclasses import dataclass
from itertools import islice

from core.plant import TABLES, Table
from core.plant.columns import Names
from core.plant.names import did_you_mean
from core.plant.words import listing
from core.sheets.findings import Findings
from core.sheets.headers import table_named
from core.sheets.layouts.grids import AXES, grid_outline
from core.sheets.layouts.lists import list_outline, missing_fields
from core.sheets.layouts.outline import BY_CONTENTS, HEADER_SEARCH_ROWS, Known, Outline
from core.sheets.mapping import SKIP, ImportMapping, Layout, Merge, Question, SheetChoices
from core.sheets.round_trip import HELP_SHEET
from core.sheets.sheet import Raw, Sheet
from core.sheets.values.dates import is_date

_CHOSEN, _OWN_NAME, _SYNONYM, _IN_NAME, _BY_HEADERS = range(-1, 4)
_LEAVE_OUT = (SKIP, "Leave it out")


@dataclass(frozen=True, slots=True)
class _Claim:
    outline: Outline
    doubt: int

    @property
    def subject(self) -> tuple[str | None, ...]:
        """Sheets can share a table if each gives another part of it, such as the changeovers of one unit."""
        outline = self.outline
        is_usual = outline.values is None or outline.values == AXES[outline.table.name].values[0]
        return outline.table.name, outline.unit, None if is_usual else outline.values, outline.attribute

    @property
    def rank(self) -> tuple[bool, int, bool]:
        """The lowest is read. What the planner has hidden is often last week's."""
        return self.doubt != _CHOSEN and self.outline.sheet.hidden, self.doubt, not _is_whole(self.outline)


def outlines_of(sheets: list[Sheet], mapping: ImportMapping, known: Known, findings: Findings) -> list[Outline]:
    """The sheets to read. Each of the others is reported, unless it is empty or the planner has left it out."""
    claims = []
    for sheet in sheets:
        choices = mapping.sheets.get(sheet.name, SheetChoices())
        is_ours = sheet.name == HELP_SHEET and choices.table is None
        if sheet.rows and choices.table != SKIP and not is_ours and (claim := _claim(sheet, choices, known, findings)):
            claims.append(claim)
    claims.sort(key=lambda claim: claim.rank)
    named = {claim.outline.table.name for claim in claims if claim.doubt < _BY_HEADERS}
    first: dict[object, _Claim] = {}
    accepted = []
    for claim in claims:
        outline, table = claim.outline, claim.outline.table
        whole = first.get((table.name, None, None, None))
        is_all_listed = whole and whole.outline.layout == Layout.LIST and claim.doubt >= _IN_NAME
        rival = whole if is_all_listed and not outline.attribute else first.get(claim.subject)
        if rival and claim.doubt != _CHOSEN:
            _report_rival(claim, rival, findings)
        elif claim.doubt == _BY_HEADERS and named and not _is_wanted(outline, named, known):
            text = f"This sheet is not read, but looks like {table.title}."
            _ask(outline, text, SKIP, f'If it is, name it "{table.title}".', findings)
        else:
            first.setdefault(claim.subject, claim)
            accepted.append(outline)
            if table.name != mapping.expected or len(sheets) > 1:
                replaces = table.name in known.tables - {mapping.expected} and mapping.merge == Merge.REPLACE
                _report_guess(claim, replaces, len(sheets) > 1, findings)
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
    elif table or _has_names(sheet, known):
        likely = sorted(_tables(known), key=lambda other: other is not table)
        options = (_LEAVE_OUT, *((other.name, f"Read it as {other.title}") for other in likely))
        text = "This sheet is not read, but looks like data of the plant."
        question = Question(sheet.name, None, "table", text, options, SKIP)
        findings.ask(sheet.label, question, "If it is, give it the name and headers of its table.")
    else:
        hint = did_you_mean(sheet.name, (table.title for table in TABLES.values()))
        findings.warn(sheet.label, f"This sheet is not one of the plant's tables and is not read.{hint}")
    return None


def _tables(known: Known) -> list[Table]:
    return [table for table in TABLES.values() if known.plant_types & table.types]


def _has_names(sheet: Sheet, known: Known) -> bool:
    """Whether most rows name a product, a unit or an attribute's value."""
    rows = list(islice(sheet.rows.values(), HEADER_SEARCH_ROWS))
    lists = (Names.PRODUCT, Names.FAMILY, Names.UNIT, Names.STAGE)
    texts = ([cell for cell in cells[:HEADER_SEARCH_ROWS] if cell is not None] for cells in rows)
    return 2 * sum(any(known.has(lists, cell) or known.is_value(cell) for cell in cells) for cells in texts) >= len(
        rows
    )


def _outline(sheet: Sheet, choices: SheetChoices, table: Table, known: Known) -> Outline | None:
    if choices.layout in (Layout.MATRIX, Layout.GRID):
        return grid_outline(sheet, choices, table, known)
    listed = list_outline(sheet, choices, table, known)
    if choices.layout == Layout.LIST or (listed and _is_whole(listed) and not _is_guessed(listed)):
        return listed
    return grid_outline(sheet, choices, table, known) or listed


def _is_whole(outline: Outline) -> bool:
    return outline.layout != Layout.LIST or not missing_fields(outline)


def _is_guessed(outline: Outline) -> bool:
    """Whether a column that the table needs is known only by its cells."""
    guessed = (outline.table.columns.get(h.field or "") for h in outline.headings if h.doubt == BY_CONTENTS)
    return any(column and column.required for column in guessed)


def _names_strangers(outline: Outline, known: Known) -> bool:
    """Whether a column that must name products or units names none that the plant has."""
    rows = _first_records(outline)
    columns = ((h, outline.table.columns.get(h.field or "")) for h in outline.headings)
    return any(
        not any(known.has(column.refers, cell) or known.is_value(cell) for cell in heading.cells_in(rows))
        for heading, column in columns
        if column and column.required and column.refers and known.has_any(column.refers)
    )


def _first_records(outline: Outline) -> list[list[Raw]]:
    last = max(outline.header_row, outline.last_header_row)
    return list(islice((cells for number, cells in outline.sheet.rows.items() if number > last), 20))


def _is_list_of_dates(outline: Outline) -> bool:
    """Nothing but dates and what they are called, as a list of holidays has."""
    rows = _first_records(outline)
    others = [heading for heading in outline.headings if heading.field not in ("start", "end")]
    words = [cell for heading in others for cell in heading.cells_in(rows)]
    starts = [cell for heading in outline.headings if heading.field == "start" for cell in heading.cells_in(rows)]
    is_plain = len(words) <= len(rows) and all(isinstance(cell, str) and cell[0].isalpha() for cell in words)
    return outline.table.name == "downtime" and is_plain and bool(starts) and all(map(is_date, starts))


def _is_wanted(outline: Outline, named: set[str], known: Known) -> bool:
    """Whether a sheet without a table's name is read among sheets that have one."""
    table = outline.table
    if table.name in known.tables:
        return False
    if table.required:
        return known.plant_type in table.types
    is_plain = outline.layout == Layout.MATRIX or _is_list_of_dates(outline)
    return is_plain and not outline.sheet.hidden and (table.name not in named or bool(outline.attribute))


def _by_headers(sheet: Sheet, choices: SheetChoices, known: Known) -> Outline | None:
    """The table that accounts for the most columns. A list of anything has a name column, so one is not enough."""

    def merit(outline: Outline) -> tuple[bool, bool, int, bool]:
        fields = outline.fields
        accounted = sum(heading.field in fields for heading in outline.headings)
        return not _names_strangers(outline, known), not _is_guessed(outline), accounted, outline.table.required

    def is_likely(outline: Outline) -> bool:
        needed = sum(column.required for column in outline.table.columns.values())
        has_most = 2 * len(outline.fields) > sum(bool(heading.text) for heading in outline.headings)
        if outline.table.name == "downtime":  # many things have a start and an end
            return _is_list_of_dates(outline) or (has_most and {"start", "end"} <= outline.fields)
        is_told = not _is_guessed(outline) or outline.table.name in AXES
        return bool(outline.header_row) and is_told and (needed > 1 or (has_most and needed == 1))

    found = (_outline(sheet, choices, table, known) for table in _tables(known))
    return max(
        (outline for outline in found if outline and _is_whole(outline) and is_likely(outline)), key=merit, default=None
    )


def _ask(outline: Outline, text: str, assumed: str | None, remedy: str, findings: Findings) -> None:
    options = ((outline.table.name, f"Read it as {outline.table.title}"), _LEAVE_OUT)
    findings.ask(outline.sheet.label, Question(outline.sheet.name, None, "table", text, options, assumed), remedy)


def _report_guess(claim: _Claim, replaces: bool, has_others: bool, findings: Findings) -> None:
    outline, table = claim.outline, claim.outline.table
    if claim.doubt == _BY_HEADERS and replaces:
        # Order numbers beside products and quantities leave little doubt, and are the file that comes every day.
        numbers = [heading for heading in outline.headings if heading.field == "order" and heading.doubt < 2]
        is_clear = table.name == "orders" and numbers and not _is_guessed(outline)
        text = f"This sheet is read as {table.title}, in place of" if is_clear else "This sheet would replace"
        remedy = "" if is_clear else f'If it holds the {table.name}, name it "{table.title}".'
        _ask(outline, f"{text} the plant's {table.name}.", table.name if is_clear else None, remedy, findings)
    elif outline.sheet.hidden and claim.doubt != _CHOSEN:
        _ask(outline, f"This sheet is hidden, and is read as {table.title}.", table.name, "", findings)
    elif claim.doubt == _BY_HEADERS or (claim.doubt == _IN_NAME and has_others):
        findings.warn(outline.sheet.label, f"This sheet is read as {table.title}.")


def _report_rival(claim: _Claim, rival: _Claim, findings: Findings) -> None:
    sheet, table, other = claim.outline.sheet, claim.outline.table, rival.outline.sheet.label
    options = ((table.name, f'Read "{sheet.label}"'), (SKIP, f'Read "{other}"'))
    is_put_away = sheet.hidden and not rival.outline.sheet.hidden
    if claim.doubt > rival.doubt or is_put_away or not _is_whole(claim.outline):
        text = f'This {"hidden " * is_put_away}sheet is not read: the {table.name} are taken from "{other}".'
        findings.ask(sheet.label, Question(sheet.name, None, "table", text, options, SKIP))
    else:
        text = f'Both "{other}" and "{sheet.label}" could hold the {table.name}.'
        findings.ask(sheet.label, Question(sheet.name, None, "table", text, options), "Rename or remove one of them.")
