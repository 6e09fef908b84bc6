"""The manual's examples run, its links lead somewhere, and it covers every command and method."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from core.commands import COMMANDS, run_command
from core.plant import PlantType
from core.solvers import methods_for

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PROGRAMMING = (ROOT / "docs/programming.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PROGRAMMING, re.DOTALL)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources/examples/curd-dairy", tmp_path / "resources/examples/curd-dairy")
    monkeypatch.chdir(tmp_path)


def test_the_commands_succeed(checkout):
    lines = "".join(blocks("sh")).splitlines()
    assert [run_command(shlex.split(line)[2:]) for line in lines] == [0, 0, 0]


@pytest.mark.parametrize("program", blocks("python"), ids=lambda program: program.split()[1])
def test_the_programs_meet_their_own_assertions(program, checkout):
    assert "assert" in program
    exec(program, {})


def test_every_command_and_method_is_named():
    assert [name for name in COMMANDS if f"`{name}" not in PROGRAMMING] == []
    for plant_type in PlantType:
        page = (ROOT / f"docs/plants/{plant_type}.md").read_text(encoding="utf-8")
        assert [name for name in methods_for(plant_type) if f"`{name}`" not in page] == []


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
