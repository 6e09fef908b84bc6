import os
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from core.plant import PlantType
from core.solvers import code_cache
from core.solvers.compiled import compiled

TANKS = PlantType.TANKS


def doubled(number):
    return 2 * number


doubled.__module__ = "core.solvers.tanks.doubling"


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("BATCHWRIGHT_CACHE", str(tmp_path / "cache"))


def was_read_from_disk():
    """Call the function as a new process would."""
    function = compiled.__wrapped__(doubled)
    assert function(21) == 42
    return bool(function.stats.cache_hits)


def test_machine_code_is_compiled_once():
    assert [was_read_from_disk(), was_read_from_disk()] == [False, True]


def test_a_damaged_file_is_compiled_anew():
    was_read_from_disk()
    (file,) = code_cache.own_folder(TANKS).iterdir()
    file.write_bytes(file.read_bytes()[:-100])
    assert [was_read_from_disk(), was_read_from_disk()] == [False, True]


def test_with_nowhere_to_keep_it_the_function_still_runs(tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert [was_read_from_disk(), was_read_from_disk()] == [False, False]


def test_shipped_code_is_read_where_it_lies(tmp_path, monkeypatch):
    was_read_from_disk()
    monkeypatch.setattr(code_cache, "SHIPPED", code_cache.user_folder().rename(tmp_path / "shipped"))
    assert was_read_from_disk()
    assert not code_cache.user_folder().exists()


def test_only_the_five_latest_folders_of_a_plant_type_are_kept():
    for age, name in enumerate(["tanks-1", "tanks-2", "tanks-3", "tanks-4", "tanks-5", "tanks-6", "stages-7"]):
        (folder := code_cache.user_folder() / name).mkdir(parents=True)
        os.utime(folder, (1e9 - age, 1e9 - age))
    was_read_from_disk()
    kept = {folder.name for folder in code_cache.user_folder().iterdir()}
    assert kept == {code_cache.own_folder(TANKS).name, "tanks-1", "tanks-2", "tanks-3", "tanks-4", "stages-7"}


@pytest.mark.parametrize(
    ("changed", "counts"),
    [("tanks/kernel/sizes.py", True), ("compiled/linking.py", True), ("clock.py", True), ("tanks/auto.py", False)],
)
def test_the_folder_changes_with_the_sources_that_are_compiled(changed, counts, tmp_path, monkeypatch):
    (tmp_path / changed).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / changed).write_text("LARGEST = 1")
    monkeypatch.setattr(code_cache, "_SOLVERS", tmp_path)
    before = code_cache._edition.__wrapped__()
    (tmp_path / changed).write_text("LARGEST = 2")
    assert (code_cache._edition.__wrapped__() != before) == counts


def test_code_with_bounds_checks_is_kept_apart(monkeypatch):
    monkeypatch.delenv("NUMBA_BOUNDSCHECK", raising=False)
    unchecked = code_cache._edition.__wrapped__()
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    assert code_cache._edition.__wrapped__() != unchecked


def test_only_the_compiler_imports_numba():
    files = Path(code_cache.__file__).parents[1].rglob("*.py")
    users = (file for file in files if re.search(r"^\s*(from|import) numba", file.read_text("utf-8"), re.M))
    assert {file.parent.name for file in users} == {"compiled"}


def test_kernels_import_nothing_that_does_not_count_as_a_source():
    sources = {path for pattern in code_cache._SOURCES for path in code_cache._SOLVERS.glob(pattern)}
    texts = "".join(path.read_text("utf-8") for path in sources if path.parent.name != "compiled")
    imported = {Path(find_spec(name).origin) for name in re.findall(r"^from (core\S+) import", texts, re.M)}
    assert {path.name for path in imported - sources} == {"calendar.py"}  # which only lays the arrays out
