"""A matrix or a grid unfolded into one record for each filled cell."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from core.plant import Kind, PlantType
from core.plant.schema import fold
from core.sheets import limits
from core.sheets.findings import Findings
from core.sheets.headers import measures_in, words_of
from core.sheets.layouts.body import Rows, is_total, rows_under
from core.sheets.layouts.extracting import chosen_headings
from core.sheets.layouts.grids import AXES, corner_of, label_of, recogniser, unit_named, values_named
from core.sheets.layouts.lists import fields_of
from core.sheets.layouts.outline import Extract, Known, Origin, Outline, Series, line_of
from core.sheets.mapping import ACROSS, CELLS, LABELS, PER_PIECE, PERIOD, Layout, Question
from core.sheets.sheet import Raw, text_of
from core.sheets.typing_in import DASHES, read_flag
from core.sheets.values.durations import read_duration
from core.sheets.values.measures import hours_in, is_per_piece, split_ratio
from core.sheets.values.numbers import read_number

_VERDICTS = {
    **dict.fromkeys(("x", "forbidden", "not allowed", "never", "verboten", "interdit", "prohibido"), False),
    **dict.fromkeys(("ok", "allowed", "erlaubt", "autorisé", "permitido"), True),
}
_ASKS_IF_FORBIDDEN = frozenset({"forbidden", "banned", "verboten", "interdit", "prohibido"})
_ASKS_IF_ALLOWED = frozenset({"allowed", "permitted", "erlaubt", "autorise", "permitido"})
_ASKS_IF_WASHED = frozenset({"needed", "required", "wash", "washes", "clean", "cleaning", "cip", "reinigung"})
_STEPS = (
    ("alternatives", "Any one of the units makes the product"),
    ("sequence", "The product passes through the units from first to last"),
    ("stages", "The product passes through one unit of each stage"),
)


@dataclass(frozen=True)
class _Block:
    """A header row and the rows under it. A sheet may have one matrix under another, as for each unit."""

    header_row: int
    labels: dict[int, tuple[Raw, str]]
    values: str
    measure: str
    unit: str | None
    attribute: str | None
    words: frozenset[str]
    """Those of the sheet's name, its titles and the block's own caption."""
    rows: Rows

    @cached_property
    def has_yes(self) -> bool:
        texts = {text_of(cell) for cells in self.rows.values() for cell in cells[min(self.labels) :]}
        return any(read_flag(text) for text in texts - {"1", "x", "X"})


def _is_figure(text: str) -> bool:
    """`20 min` could be a cell of a matrix; `500 g` can only be a label."""
    return any(read_number(text, mark) is not None or read_duration(text, mark) is not None for mark in ".,")


def extract_grid(outline: Outline, known: Known, findings: Findings) -> Extract:
    return _Unfolder(outline, known, findings).extract()


class _Unfolder:
    def __init__(self, outline: Outline, known: Known, findings: Findings) -> None:
        self._outline, self._known, self._findings = outline, known, findings
        self._sheet, self._table = outline.sheet, outline.table
        self._axes = AXES[self._table.name].turned(outline.transposed)
        self._is_down = recogniser(self._table, self._axes.down, known)
        self._is_across = recogniser(self._table, self._axes.across, known)
        self._is_due = recogniser(self._table, "due", known)
        self._side = next(heading.index for heading in outline.headings if heading.field == self._axes.down)
        self._fields = fields_of(self._table)
        self._series: dict[tuple[str, str, str], Series] = {}
        self._origins: list[Origin] = []
        self._crosses: list[str] = []

    def extract(self) -> Extract:
        blocks = self._blocks()
        rows = {number: cells for block in blocks for number, cells in block.rows.items()}
        if sum(len(cells) - cells.count(None) - 1 for cells in rows.values()) > limits.MAX_ROWS:
            raise limits.too_large("The sheet has", limits.MAX_ROWS, "filled cells", self._sheet.label)
        sides = chosen_headings(self._outline, blocks[0].rows, self._findings)
        for block in blocks:
            self._report_unlabelled(block)
            for number, cells in block.rows.items():
                own = {name: (h.key, h.measure, h.index) for name, h in sides.items() if h.index < len(cells)}
                self._unfold_row(block, number, cells, own)
        if self._outline.layout == Layout.MATRIX:
            self._report_matrix(blocks)
        elif self._table.name == "routes" and "step" not in sides:
            self._add_steps()
        return Extract(self._outline, self._origins, list(self._series.values()))

    def _blocks(self) -> list[_Block]:
        outline = self._outline
        top = [self._sheet.name, *outline.titles, corner_of(outline)]
        across = [heading.index for heading in outline.headings if heading.field == ACROSS]
        starts: list[tuple[int, list[int], list[str], Rows]] = [(outline.header_row, across, top, {})]
        captions: dict[int, str] = {}
        for number, cells in rows_under(outline, self._findings).items():
            label = cells[self._side] if self._side < len(cells) else None
            filled = [index for index, cell in enumerate(cells) if cell is not None and index > self._side]
            if self._is_header(cells, filled):
                texts = [*captions.values(), line_of(cells[: filled[0]])]
                others = {heading.text for heading in outline.headings if heading.field != ACROSS}
                own = [i for i in filled if text_of(cells[i]) not in others and not is_total(cells[i])]
                starts.append((number, own, texts, {}))
                captions = {}
            elif not filled and not self._is_down(label):
                captions[number] = line_of(cells)
            elif any(map(is_total, cells[: self._side + 1])) and not self._is_down(label):
                self._findings.warn(self._sheet.place(number), "This row is taken for totals and not read.")
            else:
                starts[-1][3][number] = cells
        for number, text in captions.items():
            self._findings.warn(self._sheet.place(number), f'"{text[:60]}" is taken for a note and is not read.')
        return [self._block(*start, top=top, notes=[*captions.values()]) for start in starts]

    def _is_header(self, cells: list[Raw], filled: list[int]) -> bool:
        names = [cell for index in filled if isinstance(cell := cells[index], str) and not _is_figure(cell)]
        first = self._sheet.rows[self._outline.header_row]
        is_repeat = cells[self._side + 1 :] == first[self._side + 1 :] and not any(
            map(self._is_down, cells[: self._side + 1])
        )
        return bool(filled) and (is_repeat or 2 * sum(map(self._is_label, names)) > len(filled))

    def _is_label(self, text: str) -> bool:
        """A product may have "yes" or "no" in a column of its own, but in a matrix they are answers."""
        return self._is_across(text) and read_flag(text) is None

    def _block(
        self, number: int, across: list[int], texts: list[str], rows: Rows, top: list[str], notes: list[str]
    ) -> _Block:
        outline = self._outline
        values = values_named(outline, [*top, *texts])
        kind = self._fields[values].kind
        mentioned = [measure for text in (*notes, *top, *texts) for measure in measures_in(text, bare=True)]
        fitting = [
            measure for measure in mentioned if (kind == Kind.DURATION) == bool(hours_in(split_ratio(measure)[0]))
        ]
        unit = unit_named(outline, [self._sheet.name, *texts], self._known)
        labels = {index: label_of(self._sheet.at(number, index), self._is_across) for index in across}
        attribute = self._known.attribute_in(outline, (label for label, _ in labels.values()), [*top, *texts])
        words = frozenset(word for text in (*top, *texts) for word in words_of(text))
        return _Block(number, labels, values, fitting[-1] if fitting else "", unit, attribute, words, rows)

    def _report_unlabelled(self, block: _Block) -> None:
        filled = {index for cells in block.rows.values() for index, cell in enumerate(cells) if cell is not None}
        reported = len(self._outline.headings) if block.header_row == self._outline.header_row else self._side + 1
        for index in sorted(filled):
            if index >= reported and self._sheet.at(block.header_row, index) is None:
                message = "This column has no label above it and is not read."
                self._findings.warn(self._sheet.place(block.header_row, index), message)

    def _unfold_row(self, block: _Block, number: int, cells: list[Raw], own: dict[str, tuple[str, str, int]]) -> None:
        for index, (label, measure) in block.labels.items():
            raw = cells[index] if index < len(cells) else None
            if raw is None or self._is_nothing(raw, cells[self._side], label):
                continue
            allowed = self._allows(block, raw, self._sheet.place(number, index))
            if allowed:
                continue
            spots: dict[str, tuple[int | None, int]] = {name: (None, at) for name, (_, _, at) in own.items()}
            is_rate = self._table.name == "routes" and hours_in(split_ratio(measure)[1])
            own_values = "rate" if is_rate else self._table.name == "routes" and is_per_piece(measure) and PER_PIECE
            values = own_values if own_values and self._outline.choices.values is None else block.values
            spots |= {self._axes.across: (block.header_row, index), values: (None, index)}
            if "due" in spots:
                spots[PERIOD] = spots["due"]
            spots.setdefault("order", (None, index))
            self._origins.append(Origin(self._sheet, number, spots))
            for name, (key, own_measure, at) in own.items():
                self._put(name, key, cells[at], own_measure)
            self._put(self._axes.across, LABELS, label)
            self._put("unit", "unit", block.unit)
            self._put("attribute", "attribute", block.attribute)
            if allowed is False:
                self._put("forbidden", CELLS, True)
                self._crosses += [self._sheet.place(number, index)] * (text_of(raw).casefold() == "x")
            else:
                self._put(values, CELLS, raw, measure or block.measure)

    def _allows(self, block: _Block, raw: Raw, place: str) -> bool | None:
        """Whether a word in a matrix allows its sequence. Under "Wash needed?" or "Forbidden", yes is no leave."""
        if self._outline.layout != Layout.MATRIX or not isinstance(raw, str | bool):
            return None
        word = text_of(raw).casefold()
        if word in _VERDICTS:
            return _VERDICTS[word]
        if word.isdecimal() or (answer := read_flag(word)) is None:
            return None
        if not block.has_yes:  # a "no" among times
            return False
        if block.words & _ASKS_IF_FORBIDDEN or {"not", "allowed"} <= block.words:
            return not answer
        if block.words & _ASKS_IF_WASHED and not block.words & _ASKS_IF_ALLOWED:
            if answer:
                self._findings.refuse(place, f'"{text_of(raw)}" does not say how long it takes. Write the time.')
            return True
        return answer

    def _is_nothing(self, raw: Raw, row_label: Raw, column_label: Raw) -> bool:
        """In a grid a zero means no route or no demand; in a matrix it is a changeover that takes nothing."""
        if isinstance(raw, str) and raw in DASHES:
            return True
        if self._outline.layout == Layout.MATRIX:
            return raw in ("x", "X") and fold(text_of(row_label)) == fold(text_of(column_label))
        if isinstance(raw, str):
            return 0 in (read_number(raw, "."), read_number(raw, ","), read_duration(raw, "."))
        return raw in (0, timedelta())

    def _put(self, name: str, key: str, raw: Raw, measure: str = "", index: int | None = None) -> None:
        if raw is None:
            return
        if name == "due" and (text_of(raw).casefold() in self._known.periods or not self._is_due(raw)):
            name = PERIOD
        if (name, key, measure) not in self._series:
            self._series[name, key, measure] = Series(name, self._fields[name], key, measure)
        self._series[name, key, measure].raws[len(self._origins) - 1 if index is None else index] = raw

    def _report_matrix(self, blocks: list[_Block]) -> None:
        outline, findings = self._outline, self._findings
        place = self._sheet.place(outline.header_row)
        corner = [word for word in words_of(corner_of(outline)) if word in ("from", "to")]
        above = words_of(line_of(self._sheet.rows.get(outline.header_row - 1, ())))
        if outline.choices.transposed is None and (corner[:1] == ["to"] or above == ["from"]):
            options = ((False, "Each row is the product before"), (True, "Each row is the product after"))
            text = "It is not clear whether the rows of this matrix are the products before or after the changeover."
            remedy = 'Put the products before down the side, and write "From / To" in the corner.'
            findings.ask(place, Question(self._sheet.name, None, "transposed", text, options), remedy)
        if self._crosses:
            findings.warn(self._crosses[0], 'An "x" off the diagonal is read as a forbidden changeover.')
        for block in blocks:
            if block.unit and outline.choices.unit is None:
                findings.warn(self._sheet.place(block.header_row), f"This matrix is read for {block.unit} only.")

    def _add_steps(self) -> None:
        """A grid does not say whether a product's units are alternatives or follow each other."""
        plant_type, chosen = self._known.plant_type, self._outline.choices.steps
        cells: dict[str, dict[int, str]] = {"unit": {}, "product": {}}
        for series in self._series.values():
            cells.get(series.field, {}).update({i: fold(text_of(raw)) for i, raw in series.raws.items()})
        units = cells["unit"]
        has_choice = len(set(cells["product"].values())) < len(units)
        if plant_type in (PlantType.LINES, PlantType.NETWORK) or not (has_choice or chosen):
            return
        stages = {unit: self._known.stage_of.get(unit) or unit for unit in units.values()}
        is_staged = all(self._known.stage_of.get(unit, unit) for unit in stages)
        steps = chosen or ("stages" if is_staged else "alternatives")
        groups = stages if steps == "stages" else {unit: unit if steps == "sequence" else "" for unit in stages}
        order = list(dict.fromkeys(groups[unit] for unit in self._units_in_sheet_order(units)))
        if chosen is None and (len(order) > 1 or not is_staged):
            text = f"The grid has no step column. It is read so: {dict(_STEPS)[steps].lower()}."
            question = Question(self._sheet.name, None, "steps", text, _STEPS, assumed=steps)
            self._findings.ask(self._sheet.place(self._outline.header_row), question, "Add a column Step if not.")
        for index, unit in units.items() if len(order) > 1 else ():
            self._put("step", "step", float(order.index(groups[unit]) + 1), index=index)

    def _units_in_sheet_order(self, units: dict[int, str]) -> list[str]:
        def position(index: int) -> int:
            origin = self._origins[index]
            return origin.row if self._outline.transposed else origin.spots["unit"][1]

        return [units[index] for index in sorted(units, key=position)]
