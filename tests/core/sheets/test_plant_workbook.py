from datetime import date, datetime
from math import inf
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

import resources
from core.files import FileError
from core.plant import PlantType
from core.plant.schema import tables_for
from core.sheets import read_tables, write_tables, write_template
from core.sheets.writing import sheet_name

EXAMPLES = sorted(path.parent for path in Path(resources.__file__).parent.glob("examples/*/orders.csv"))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_an_example_reads_without_a_word_and_imports_back_equal(example, tmp_path):
    imported = read_tables(example)
    assert imported.problems == ()
    write_tables(imported.tables, tmp_path / "plant.xlsx")
    again = read_tables(tmp_path / "plant.xlsx")
    assert (again.tables, again.problems) == (imported.tables, ())


TEXTS = st.sampled_from(["=1+1", "#N/A", "00123", "1,234", "_x0041_", "a\x07b", "a\r\nb", "<b>&", "Total"]) | st.text(
    min_size=1, max_size=12
).filter(lambda text: text == text.strip())
MOMENTS = (
    st.dates(date(2020, 1, 1), date(2030, 1, 1))
    | st.datetimes(datetime(2020, 1, 1), datetime(2030, 1, 1)).map(lambda moment: moment.replace(microsecond=0))
    | st.floats(-80_000, 80_000)
)
ROWS = st.fixed_dictionaries(
    {
        "order": st.sampled_from(["007", "=A1", "Total", "Order"]),
        "product": st.just("P"),
        "quantity": st.floats(0, 1e12),
    },
    optional={"due": MOMENTS, "release": MOMENTS, "notes": TEXTS},
)


@settings(max_examples=15)
@given(st.lists(ROWS, min_size=1, max_size=4, unique_by=lambda row: row["order"]), st.integers(1, 999), st.booleans())
def test_any_rows_import_back_equal(tmp_path_factory, orders, minutes, flag):
    tables = {
        "settings": [{"setting": "start", "value": datetime(2027, 1, 4, 6)}, {"setting": "name", "value": "=x"}],
        "routes": [{"product": "P", "unit": "M", "time": minutes / 60, "max_wait": inf, "may_pause": flag}],
        "orders": orders,
    }
    path = tmp_path_factory.mktemp("plant") / "plant.xlsx"
    write_tables(tables, path)
    imported = read_tables(path)
    assert imported.tables == tables
    assert all(problem.warning for problem in imported.problems)


def test_text_is_never_a_formula(tmp_path):
    write_tables({"products": [{"product": "=1+1"}]}, tmp_path / "plant.xlsx")
    cell = load_workbook(tmp_path / "plant.xlsx")["Products"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize("plant_type", PlantType)
def test_a_template_has_the_tables_of_its_type_and_reads_as_empty(plant_type, tmp_path):
    write_template(plant_type, tmp_path / "blank.xlsx")
    book = load_workbook(tmp_path / "blank.xlsx")
    assert book.sheetnames == ["Help", *(table.title for table in tables_for(plant_type))]
    # Excel calls a workbook damaged if either is longer.
    guides = [guide for sheet in book for guide in sheet.data_validations.dataValidation]
    assert max(len(text or "") for guide in guides for text in (guide.prompt, guide.formula1)) <= 255
    imported = read_tables(tmp_path / "blank.xlsx")
    assert (imported.tables, imported.problems) == ({"settings": [{"setting": "plant_type", "value": plant_type}]}, ())


def test_a_template_offers_the_products_and_can_be_filled_in(tmp_path, read):
    write_template(PlantType.STAGES, tmp_path / "blank.xlsx")
    book = load_workbook(tmp_path / "blank.xlsx")
    (guide,) = (guide for guide in book["Orders"].data_validations.dataValidation if "B2" in guide)
    assert guide.formula1.startswith("Products!$A$2:")
    for name, row in {
        "Units": ["M"],
        "Products": ["P"],
        "Routes": ["P", 1, "M", "0:30"],
        "Orders": [1, "P", 2],
    }.items():
        book[name].append(row)
    book.save(tmp_path / "filled.xlsx")
    assert read(tmp_path / "filled.xlsx").plant.routes[0].time == 0.5


def test_a_workbook_that_cannot_be_saved_says_why(tmp_path):
    with pytest.raises(FileError, match="does not exist"):
        write_template(PlantType.STAGES, tmp_path / "gone" / "blank.xlsx")


@given(st.lists(st.text(max_size=40) | st.just("Line 1/2"), max_size=5))
def test_any_names_make_distinct_sheets(wishes):
    book = Workbook()
    for wish in wishes:
        name = sheet_name(wish, book.sheetnames)
        assert len(name) <= 31
        assert book.create_sheet(name).title == name


def test_a_sheet_name_is_as_long_as_excel_counts_it():
    assert sheet_name("🍅" * 20) == "🍅" * 15
    assert sheet_name("🍅" * 20, ["🍅" * 15]) == "🍅" * 13 + " (2)"


def test_the_cells_of_names_are_text_cells(tmp_path):
    write_tables({"products": [{"product": "00123"}]}, tmp_path / "plant.xlsx")
    assert load_workbook(tmp_path / "plant.xlsx")["Products"]["A2"].number_format == "@"
