"""Input past the limits is refused in a process whose memory and processor time are capped."""

import subprocess
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

import core
from core.sheets import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps the memory with setrlimit")

CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (500 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from core.plant import InputError
from core.sheets import read_plant
try:
    print(*read_plant(Path(sys.argv[1]))[1].problems)
except InputError as error:
    print(error)
"""
SHEET = "xl/worksheets/sheet5.xml"


def said_about(path):
    root = Path(core.__file__).parent.parent
    done = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True, cwd=root, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def with_orders_part(path, pieces):
    target = path.with_name("changed.xlsx")
    with ZipFile(path) as old, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            with new.open(name, "w") as part:
                for piece in pieces if name == SHEET else [old.read(name)]:
                    part.write(piece)
    return target


def test_file_size(tmp_path):
    with (tmp_path / "orders.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "more than 50 MB" in said_about(tmp_path / "orders.csv")


def test_unpacked_size(workbook):
    assert "more than 250 MB" in said_about(with_orders_part(workbook(), [b" " * 10**6] * 251))


def test_rows(folder):
    assert "more than 250,000 rows" in said_about(folder(orders="order,product,qty\n" + "A,B,1\n" * 10**6))


def test_one_endless_line(folder):
    assert "more than 5,000,000 cells" in said_about(folder(orders="ab," * 15_000_000))


def test_columns(folder):
    assert "more than 16,384 columns" in said_about(folder(orders="ab," * 20_000))


def test_one_endless_cell(workbook):
    pieces = [b'<worksheet><row><c t="inlineStr"><is><t>', *[b"a" * 10**6] * 40]
    assert "more than 32,767 characters" in said_about(with_orders_part(workbook(), pieces))


def test_cells_far_to_the_right(workbook):
    pieces = [b"<worksheet>", b'<row><c r="XFD1"><v>1</v></c></row>' * 100_000]
    assert "more than 5,000,000 cells" in said_about(with_orders_part(workbook(), pieces))


def test_entities(workbook):
    pieces = [b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]><worksheet>&a;</worksheet>']
    assert "damaged" in said_about(with_orders_part(workbook(), pieces))


def test_repeated_cells_of_an_ods(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with ZipFile(tmp_path / "plant.ods", "w") as archive:
        archive.writestr("content.xml", f"<table:table>{row}</table:table>")
    assert "more than 5,000,000 cells" in said_about(tmp_path / "plant.ods")


def test_a_matrix_of_more_changeovers_than_a_list_may_have(folder):
    names = [f"P{number}" for number in range(600)]
    matrix = "\n".join([",".join(["", *names]), *(name + ",1" * len(names) for name in names)])
    said = said_about(folder(products="\n".join(["product", *names]), changeovers=matrix))
    assert "more than 250,000 filled cells" in said


def test_one_stray_cell_in_the_far_corner_does_no_harm(workbook):
    path = workbook(lambda book: book["Orders"].cell(1_048_576, 16_384, "x"))
    assert said_about(path).startswith("Orders!XFD1: Column XFD, which has no header,")


def test_horizon(folder):
    assert "more than ten years" in said_about(folder(orders="order,product,qty,due\nA,Vanilla,1,2127-01-04"))
