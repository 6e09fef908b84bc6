"""The import assistant's core: preview, corrections, remembering them, and merging."""

from datetime import date

import pytest

from core.plant import InputError
from core.sheets import SKIP, ImportMapping, Layout, Merge, Source, read_tables

ERP = "Export 1\nBeleg;Material;Menge;Termin;Price\nA;Vanilla;1.200;05/01/2027;9\n"


@pytest.fixture
def existing(folder):
    return read_tables(folder(orders="order,product,qty,due,customer\nA,Vanilla,5,9,Ann\nB,Mocha,7,9,Bo")).tables


@pytest.fixture
def file(tmp_path):
    def write(text, name="export.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_the_preview_shows_each_guess(workbook):
    path = workbook(
        Orders=[["Week 1"], ["Job", "SKU", "Qty (kg)", "Price"], ["A", "Vanilla", 5, 2.5]],
        Changeovers=[[None, "Mocha"], ["Vanilla", 1]],
        Phones=[["Ann", 12]],
    )
    sheets = {sheet.name: sheet for sheet in Source.open(path).read().sheets}
    orders = sheets["Orders"]
    assert (orders.table, orders.header_row, orders.layout) == ("orders", 2, Layout.LIST)
    assert [column.field for column in orders.columns] == ["order", "product", "quantity", "own column"]
    assert orders.rows[2] == (3, ("A", "Vanilla", "5", "2.5"))
    assert (sheets["Changeovers"].layout, sheets["Changeovers"].values) == (Layout.MATRIX, "time")
    assert sheets["Phones"].table is None


def test_a_saved_mapping_reads_tomorrows_file_without_a_word(file, existing, read, tmp_path):
    mapping = ImportMapping().with_sheet("ZPP_0104", table="orders")
    for header, field in {"Beleg": "order", "Menge": "quantity", "Termin": "due", "Price": SKIP}.items():
        mapping = mapping.with_column("ZPP_0104", header, field=field)
    questions = read(file(ERP, "ZPP_0104.csv"), mapping, existing).questions
    for question in questions:
        mapping = mapping.answered(question, {"decimal": ",", "day_first": True}[question.topic])
    mapping.save(tmp_path / "erp.json")
    assert ImportMapping.load(tmp_path / "erp.json") == mapping

    tomorrow = file("Menge;BELEG;Material;Termin;Price\n2.400;C;Mocha;06/01/2027;9", "ZPP_0105.csv")
    outcome = read(tomorrow, ImportMapping.load(tmp_path / "erp.json"), existing)
    assert outcome.cells("orders", "order", "quantity", "due") == [("C", 2400, date(2027, 1, 6))]
    assert outcome.warnings == []


def test_a_remembered_answer_that_the_file_contradicts_is_an_error(file, existing, read):
    mapping = ImportMapping().with_column("orders", "due", day_first=True)
    outcome = read(file("order,product,qty,due\nA,Vanilla,1,01/13/2027", "orders.csv"), mapping, existing)
    assert outcome.error_places == ["orders.csv!D2"]


def test_a_sheet_of_unknown_headers_can_be_mapped_from_its_preview(file, existing, read):
    path = file("Beleg;Ware;Menge\nC;Mocha;3")
    mapping = ImportMapping().with_sheet("export", table="orders")
    (sheet,) = read_tables(path, mapping, existing).sheets
    for column, field in zip(sheet.columns, ("order", "product", "quantity"), strict=True):
        mapping = mapping.with_column(sheet.name, column.key, field=field)
    assert read(path, mapping, existing).cells("orders", "order", "quantity") == [("C", 3)]


@pytest.mark.parametrize(
    "text",
    ["", "[]", "{}", '{"version": 2}', '{"version": 1, "decimal": ";"}', '{"version": 1, "encoding": "hex"}']
    + [f'{{"version": 1, "sheets": {{"a": {sheet}}}}}' for sheet in ("1", '{"table": "x"}', '{"merge": "add"}')],
)
def test_a_bad_mapping_is_refused(text):
    with pytest.raises(InputError, match="mapping"):
        ImportMapping.from_json(text)


def test_replace(file, existing, read):
    outcome = read(file("Order,Item,Qty,Due,Client\nB,Mocha,7,9,Bo\nC,Mocha,1"), existing=existing)
    assert outcome.cells("orders", "order") == ["B", "C"]
    assert outcome.tables["orders"][0] is existing["orders"][1]
    assert outcome.tables["routes"] == existing["routes"]
    changes = outcome.imported.changes["orders"]
    assert ([row["order"] for row in changes.new + changes.gone], changes.changed) == (["C", "A"], ())


def test_update_keeps_the_columns_that_the_file_lacks_and_clears_its_blanks(file, existing, read):
    outcome = read(file("Order,Item,Qty,Due\nb,Mocha,8,\nC,Mocha,1,4"), ImportMapping(merge=Merge.UPDATE), existing)
    cells = outcome.cells("orders", "order", "quantity", "due", "customer")
    assert cells == [("A", 5, 9, "Ann"), ("B", 8, None, "Bo"), ("C", 1, 4, None)]


def test_update_needs_only_the_key_and_what_changes(file, existing, read):
    outcome = read(file("Order,Due\nB,12", "orders.csv"), ImportMapping(merge=Merge.UPDATE), existing)
    assert outcome.cells("orders", "quantity", "due") == [(5, 9), (7, 12)]


@pytest.mark.parametrize(("merge", "place"), [(Merge.ADD, "export.csv!A3"), (Merge.UPDATE, "export.csv!A4")])
def test_an_order_given_twice_is_an_error_at_its_cell(file, existing, read, merge, place):
    outcome = read(file("Order,Item,Qty\nC,Mocha,1\nB,Mocha,2\nB,Mocha,3"), ImportMapping(merge=merge), existing)
    assert outcome.error_places[0] == place


def test_a_single_matrix_is_recognised_by_the_plants_names(file, existing, read):
    outcome = read(file(",Vanilla,Mocha\nVanilla,,1\nMocha,2,"), existing=existing)
    assert outcome.cells("changeovers", "time") == [1, 2]


def test_a_file_of_something_else_replaces_nothing(file, existing, read):
    outcome = read(file("Name,Phone,Town\nAnn,12,Leeds"), existing=existing)
    assert outcome.tables == existing
    assert "No table was found" in outcome.errors[0]
