"""Kinds of file. The workbooks in resaved/ are `kept_for_years` below, opened and saved by LibreOffice."""

import re
import shutil
import subprocess
from datetime import date, datetime, time, timedelta
from pathlib import Path
from zipfile import ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.plant import InputError
from core.sheets import ImportMapping, read_tables, write_tables

RESAVED = Path(__file__).parent / "resaved"
SUFFIXES = ["xlsx", "xlsm", "xls", "ods"]


def kept_for_years(workbook):
    """Each kind of cell, a formula, an error, a merged cell and a hidden row."""

    def adjust(book):
        book["Orders"].merge_cells("B4:B5")
        book["Orders"].row_dimensions[5].hidden = True

    return workbook(
        adjust,
        Products=[["SKU", "Notes"], ["Crème  brûlée", "two\nlines"], [(123, "00000")]],
        Routes=[
            ["Item", "Machine", "Time", "Setup [min]", "May pause"],
            ["crème brûlée", "Mixer", time(0, 20), 30, True],
            ["00123", "Filler", timedelta(hours=26), '=IF(1>2,1,"")'],
        ],
        Orders=[
            ["Open orders"],
            [],
            ["Order no.", "Item", "Qty (kg)", "Due date"],
            [1001, "00123", "=2*617.25", date(2027, 1, 8)],
            [1002, None, " 1.234,5 ", datetime(2027, 1, 8, 6, 30)],
            ["Total", None, "=SUM(C4:C5)"],
        ],
        Downtime=[["Start", "End"], [1, "=NA()"]],
    )


def resave(path, suffix, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    return folder / f"{path.stem}.{suffix}"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_kind_of_workbook_reads_the_same(read, suffix):
    outcome = read(RESAVED / f"plant.{suffix}")
    assert outcome.tables["products"] == [{"product": "Crème brûlée", "notes": "two\nlines"}, {"product": "00123"}]
    assert outcome.tables["routes"] == [
        {"product": "crème brûlée", "unit": "Mixer", "time": 20 / 60, "setup_time": 0.5, "may_pause": True},
        {"product": "00123", "unit": "Filler", "time": 26},
    ]
    assert outcome.tables["orders"] == [
        {"order": "1001", "product": "00123", "quantity": 1234.5, "due": date(2027, 1, 8)},
        {"order": "1002", "product": "00123", "quantity": 1234.5, "due": datetime(2027, 1, 8, 6, 30)},
    ]
    assert outcome.errors == ["Downtime!B2: The cell holds the error #N/A. Mend its formula, or type the value."]
    assert outcome.warning_places == ["Orders, row 5", "Orders, row 6"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_still_saves_what_the_fixture_holds(workbook, tmp_path):
    path = resave(kept_for_years(workbook), "ods", tmp_path / "resaved")
    assert read_tables(path).tables == read_tables(RESAVED / "plant.ods").tables


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_an_exported_plant_resaved_by_libreoffice_reads_equal(folder, tmp_path):
    tables = read_tables(folder(orders="order,product,qty,due,notes\n007,Vanilla,1.305,2027-01-08,=1+1")).tables
    write_tables(tables, tmp_path / "plant.xlsx")
    assert read_tables(resave(tmp_path / "plant.xlsx", "xlsx", tmp_path / "resaved")).tables == tables


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("mark", "ending"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_encodings_and_delimiters(folder, read, encoding, mark, ending):
    text = f'Orders, all; new{ending}order|product|qty|customer{ending}A|Vanilla|5|"Müller, Söhne; €"'.replace(
        "|", mark
    )
    outcome = read(folder(orders=text.encode(encoding)))
    assert outcome.cells("orders", "quantity", "customer") == [(5, "Müller, Söhne; €")]
    assert outcome.warning_places == ["orders.csv"] * (encoding == "cp1252")


def test_the_zero_that_some_programs_write_for_every_formula_is_not_a_value(workbook, read, tmp_path):
    path = workbook(Orders=[["Order", "Product", "Qty", "Release"], ["A", "Vanilla", 1, "=2*4"]])
    with ZipFile(path) as old, ZipFile(tmp_path / "zero.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>", old.read(name)))
    assert read(tmp_path / "zero.xlsx").error_places == ["Orders!D2"]


def test_another_code_page(folder, read):
    path = folder(orders="sep=;\norder;product;qty\nЗаказ;Vanilla;5".encode("cp1251"))
    assert read(path, ImportMapping(encoding="cp1251")).cells("orders", "order") == ["Заказ"]


def test_text_under_a_workbooks_name_as_some_systems_export_it(folder, read):
    path = folder(orders=None, **{"orders.xls": "order\tproduct\tqty\nA\tVanilla\t5"})
    assert read(path).cells("orders", "quantity") == [5]


def test_other_files_in_a_folder_do_no_harm(folder, read, workbook):
    others = {"about.toml": "x = 1", "result.json": "{}", "~$orders.xlsx": b"\0", "notes.txt": "order,product,qty"}
    outcome = read(folder(**others, **{"plan.xlsx": workbook().read_bytes(), "junk.csv": b"\0\1\2\3\4\5\6\7"}))
    assert (outcome.tables, outcome.errors) == (read(folder()).tables, [])
    assert outcome.warning_places == ["junk.csv", "plan.xlsx"]


def test_a_quotation_mark_left_open_does_not_swallow_the_orders_after_it(folder):
    with pytest.raises(InputError, match=r"orders\.csv, row 2: A quotation mark"):
        read_tables(folder(orders='order,product,qty,notes\nA,Vanilla,5,"rush\nB,Mocha,7,'))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (b"<html><table>", "neither a workbook nor"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "password"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "plant.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_tables(tmp_path / "plant.xlsx")


@given(st.sampled_from(SUFFIXES), st.floats(0, 1), st.binary(min_size=1, max_size=8))
def test_a_damaged_workbook_is_read_or_refused_by_name(tmp_path_factory, suffix, where, noise):
    content = bytearray((RESAVED / f"plant.{suffix}").read_bytes())
    at = int(where * len(content))
    content[at : at + len(noise)] = noise
    path = tmp_path_factory.mktemp("damaged") / f"plant.{suffix}"
    path.write_bytes(content)
    try:
        assert read_tables(path).sheets
    except InputError as error:
        assert error.problems[0].place
