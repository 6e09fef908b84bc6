"""The manual's examples run, its links and paths lead somewhere, and it covers every command, flag and method."""

import csv
import re
import shlex
import shutil
from pathlib import Path

import pytest

from core.commands import COMMANDS, run_command
from core.plant import PlantType
from core.sheets import write_tables
from core.solvers import methods_for
from tests.plants import tables

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PROGRAMMING, IMPORTING = ROOT / "docs/programming.md", ROOT / "docs/importing.md"
BAKERY = {
    "units": "unit; Oven",
    "products": "product; Rye",
    "routes": "product,unit,rate; Rye,Oven,100",
    "orders": "order,product,quantity; Monday,Rye,250",
}


def blocks(language, *pages):
    pattern = re.compile(rf"^```{language}\n(.*?)```", re.DOTALL | re.MULTILINE)
    return [block for page in pages for block in pattern.findall(page.read_text("utf-8"))]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder with the files that the examples name."""
    monkeypatch.chdir(tmp_path)
    for name in ("curd-dairy", "pharmaceuticals"):
        shutil.copytree(ROOT / "resources/examples" / name, f"resources/examples/{name}")
    write_tables(tables(**BAKERY), Path("plant.xlsx"))
    Path("export.csv").write_text("Order,SKU,Qty,Due\nMonday,Rye,300,5/1/27\n")
    Path("today.csv").write_text("Beleg;Menge;Termin;Price\nMonday;1.250;5.1.27;3\n")
    Path("erp.json").write_text(*blocks("json", IMPORTING))


def test_the_commands_succeed(checkout):
    lines = "".join(blocks("sh", PROGRAMMING)).splitlines()
    assert [run_command(shlex.split(line)[2:]) for line in lines] == [0, 0, 0]


def test_todays_orders_are_read_with_the_mapping(checkout, capsys):
    _, line = blocks("sh", IMPORTING)
    assert run_command(shlex.split(line)[1:]) == 0
    assert "Makespan 12.5 h" in capsys.readouterr().out  # 1,250 at 100 an hour


@pytest.mark.parametrize("program", blocks("python", *PAGES), ids=lambda program: program.split()[-1])
def test_the_programs_meet_their_own_assertions(program, checkout):
    assert "assert" in program
    exec(program, {})


@pytest.mark.parametrize("page", sorted((ROOT / "docs/examples").glob("*.md")), ids=lambda page: page.stem)
def test_an_examples_page_quotes_its_tables(page):
    quoted = re.findall(r"\*\*(\w+)\*\*\n\n((?:\|.*\n)+)", page.read_text("utf-8"))
    assert quoted
    for table, text in quoted:
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines())
        source = (ROOT / "resources/examples" / page.stem / f"{table.lower()}.csv").read_text("utf-8")
        real = [[row[name] for name in header] for row in csv.DictReader(source.splitlines())]
        assert [row for row in rows if row not in real] == []


def test_every_command_and_method_is_named():
    assert [name for name in COMMANDS if f"`{name}" not in PROGRAMMING.read_text("utf-8")] == []
    for plant_type in PlantType:
        page = (ROOT / f"docs/plants/{plant_type}.md").read_text(encoding="utf-8")
        assert [name for name in methods_for(plant_type) if f"`{name}`" not in page] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_named(command, capsys):
    with pytest.raises(SystemExit):
        run_command([command, "--help"])
    flags = set(re.findall(r"\[?(--[a-z-]+)", capsys.readouterr().out.partition("\n\n")[0]))
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert flags
    assert {flag for flag in flags if flag not in manual} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_sources_that_a_page_names_exist(page):
    named = re.findall(r"`((?:core|gui|docs|tests|packaging|resources|benchmarks)/[\w./-]*)`", page.read_text("utf-8"))
    assert [path for path in named if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_page_and_its_heading(page):
    for path, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!https?:)(\S+?)\)", page.read_text("utf-8"))
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
