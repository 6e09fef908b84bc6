"""However a sheet is filled and whatever is said about it, the import ends in tables or in problems."""

from datetime import date, datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from core.plant import TABLES
from core.sheets import ImportMapping, Layout, Merge, Source
from core.sheets.sheet import Fault, Sheet
from tests.plants import tables

EXISTING = tables(
    units="unit,stage; Mixer,Mix; Filler,Fill",
    products="product; Vanilla; Mocha",
    routes="product,unit,time; Vanilla,Mixer,1",
    orders="order,product,quantity; A,Vanilla,5",
    periods="period,start,end; W1,0,168",
)
HEADERS = st.sampled_from(
    [
        ["order", "product", "Qty (t)", "due", "Due time", "UoM"],
        ["product", "Week", "qty"],
        ["product", "unit", "Time [min]", "Rate (kg/h)", "cost per hour"],
        ["Date", "start", "end"],
        ["setting", "value"],
        [None, "Vanilla", "Mocha"],
        ["product", "step", "Mixer", "Filler"],
        ["product", "W1", date(2027, 1, 8)],
    ]
)
NAMES = st.sampled_from(["Vanilla", "Mocha", "Mixer", "A", "W1", "start", "now", "Total", None])
TEXTS = st.sampled_from(["1,234", "1.5", "2 t", "kg", "6:00", "3/4/27", "13/4/27", "x", "-", "a note: here", "\u200b"])
VALUES = st.sampled_from(
    [0.0, 2.0, 46395.0, 1e300, True, date(2027, 1, 8), datetime(9999, 12, 31), timedelta(hours=6), Fault("#N/A")]
)
ROWS = st.lists(st.builds(list.__add__, st.lists(NAMES, max_size=2), st.lists(TEXTS | VALUES | NAMES, max_size=4)))
CHOICES = st.fixed_dictionaries(
    {},
    optional={
        "table": st.sampled_from(["orders", "routes", "changeovers"]),
        "header_row": st.integers(1, 4),
        "layout": st.sampled_from(Layout),
        "transposed": st.booleans(),
        "steps": st.sampled_from(["sequence", "stages"]),
    },
)
FIELDS = st.dictionaries(
    st.sampled_from(["product", "column A", "Mocha", "due"]),
    st.sampled_from(["", "across", "product", "unit", "to", "due", "period", "due time", "nonsense"]),
    max_size=2,
)


@settings(max_examples=150)
@given(st.sampled_from(["export", *TABLES]) | st.just("export"), HEADERS, ROWS, CHOICES, FIELDS, st.sampled_from(Merge))
def test_any_sheet_is_read_without_a_crash_and_every_question_can_be_answered(
    name, header, rows, choices, fields, merge
):
    lines = [[*row, "x"][: len(row) + (row[-1] is None)] for row in (header, *rows) if row]
    source = Source((Sheet(name, dict(enumerate(lines, 1))),), ())
    mapping = ImportMapping(merge=merge).with_sheet(name, **choices)
    for key, field in fields.items():
        mapping = mapping.with_column(name, key, field=field)
    imported = source.read(mapping, EXISTING)
    inspection = imported.inspect()
    assert (inspection.plant is None) == any(not problem.warning for problem in inspection.problems)
    for question in imported.questions:
        answered = mapping.answered(question, question.options[0][0])
        assert ImportMapping.from_json(answered.to_json()) == answered
        assert question not in source.read(answered, EXISTING).questions
