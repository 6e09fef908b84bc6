import subprocess
import sys
from pathlib import Path

import pytest

from core.files import FileError
from core.plant import PlantType
from core.solvers import warm_up as warming
from core.solvers.code_cache import own_folder, package_of
from core.solvers.warm_up import is_warm, needs_background_warm_up, warm_up, warm_up_in_child

TANKS = PlantType.TANKS
ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("BATCHWRIGHT_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("BATCHWRIGHT_NO_WARM_UP")
    monkeypatch.setitem(warming._WARM_UPS, TANKS, "builtins:object")


def test_each_package_with_kernels_is_named_by_a_warm_up(monkeypatch):
    monkeypatch.undo()
    packages = {path.parents[1].name for path in (ROOT / "core" / "solvers").glob("*/kernel/*.py")}
    assert set(map(package_of, warming._WARM_UPS.values())) == packages


def test_a_plant_type_is_cold_until_it_is_warmed_up():
    assert (is_warm(TANKS), needs_background_warm_up(TANKS)) == (False, True)
    warm_up(TANKS)
    assert (is_warm(TANKS), needs_background_warm_up(TANKS)) == (True, False)


def test_a_warm_up_that_fails_leaves_it_cold(monkeypatch):
    monkeypatch.setitem(warming._WARM_UPS, TANKS, "sys:exit")
    with pytest.raises(SystemExit):
        warm_up(TANKS)
    assert not is_warm(TANKS)


def test_only_one_process_compiles_in_the_background():
    with warming._turn():
        assert not needs_background_warm_up(TANKS)
        assert warm_up_in_child() is None
    assert needs_background_warm_up(TANKS)


def test_nothing_is_compiled_in_the_background_that_cannot_be_kept(tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert not needs_background_warm_up(TANKS)
    with pytest.raises(FileError, match="could not be kept"):
        warm_up(TANKS)


def test_background_compiling_can_be_turned_off(monkeypatch):
    monkeypatch.setenv("BATCHWRIGHT_NO_WARM_UP", "1")
    assert warm_up_in_child() is None


def test_asking_does_not_load_numba():
    asking = "import sys; from core.solvers.warm_up import *; print(all([*map(is_warm, PlantType)]), *sys.modules)"
    answer, *modules = subprocess.check_output([sys.executable, "-c", asking], cwd=ROOT, text=True).split()
    assert answer == "False"
    assert not {"numba", "numpy"} & set(modules)


def test_the_child_ends_with_a_parent_that_dies():
    dying = "import os; from core.solvers.warm_up import *; print(warm_up_in_child().pid, flush=True); os._exit(0)"
    # The child shares the pipe, so this returns only when the child has ended too.
    assert int(subprocess.check_output([sys.executable, "-c", dying], cwd=ROOT, timeout=300))
    assert not any((own_folder(plant_type) / "ready").exists() for plant_type in PlantType)
