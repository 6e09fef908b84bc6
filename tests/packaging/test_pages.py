import runpy
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("script", ["write_tables_page.py", "write_rules_page.py", "write_library_page.py"])
def test_a_generated_page_is_current(script):
    writer = runpy.run_path(str(ROOT / "packaging" / script))
    assert writer["PAGE"].read_text(encoding="utf-8") == writer["page"](), f"Run: python packaging/{script}"


def test_every_public_name_has_a_docstring():
    writer = runpy.run_path(str(ROOT / "packaging" / "write_library_page.py"))
    packages = [f"core.{name}" for name in writer["PACKAGES"]]
    names = [(package, name) for package in packages for name in import_module(package).__all__]
    assert ("core.solvers", "solve") in names
    assert [name for name in names if not writer["definition"](*name)[1]] == []


def test_the_notices_name_every_package_that_is_shipped():
    notices = (ROOT / "THIRD-PARTY-NOTICES.md").read_text(encoding="utf-8").casefold()
    packages = runpy.run_path(str(ROOT / "packaging" / "notices.py"))["dependencies"]()
    names = {package.name.casefold().replace("_", "-") for package in packages}
    assert {"numba", "llvmlite"} <= names
    assert {name for name in names if name not in notices} == set()
