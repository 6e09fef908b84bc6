import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from core import files
from core.commands import streams
from core.files import FileError, ensure_writable, write_file
from core.plant import InputError, PlantType
from core.sheets import read_tables, write_template
from core.solvers.loading import load_failure
from tests.disks import forbid_writing_in


@pytest.fixture
def target(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "sleep", lambda _: None)
    (target := tmp_path / "plan.xlsx").write_bytes(b"old")
    return target


def held(monkeypatch, method, times):
    """Another program has the file for so many calls, which Windows reports as a lack of permission."""
    usual, calls = getattr(Path, method), iter(range(times))

    def attempt(*arguments, **options):
        if next(calls, None) is not None:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return usual(*arguments, **options)

    monkeypatch.setattr(Path, method, attempt)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_forbidden_folder_is_named_after_a_try_or_two(target, monkeypatch):
    attempts = forbid_writing_in(target.parent, monkeypatch)
    with pytest.raises(FileError, match=r"the folder .* is read-only"):
        ensure_writable(target)
    assert len(attempts) <= 2


@pytest.mark.parametrize("method", ["open", "replace"])
def test_a_virus_scanner_is_waited_for(target, monkeypatch, method):
    with monkeypatch.context() as patch:
        held(patch, method, 3)
        write_file(target, b"new")
    assert contents(target.parent) == {"plan.xlsx": b"new"}


def test_a_file_that_stays_held_is_kept_and_excel_is_named(target, monkeypatch):
    held(monkeypatch, "replace", 100)
    with pytest.raises(FileError, match="open in Excel"):
        write_file(target, b"new")
    assert contents(target.parent) == {"plan.xlsx": b"old"}


def test_a_workbook_that_excel_will_not_share_asks_to_close_it(target, monkeypatch):
    held(monkeypatch, "read_bytes", 1)
    with pytest.raises(InputError, match=r"open in Excel .* Close it"):
        read_tables(target)


def test_what_a_killed_export_left_goes_with_the_next(target):
    dying = (
        "import os, sys, pathlib, core.files as f; os.fsync = os._exit; f.write_file(pathlib.Path(sys.argv[1]), b'')"
    )
    subprocess.run([sys.executable, "-c", dying, target], cwd=Path(__file__).parents[2])
    assert len(contents(target.parent)) == 2
    write_file(target, b"new")
    assert contents(target.parent) == {"plan.xlsx": b"new"}


def test_a_workbook_needs_no_room_for_temporary_files(target, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(target.parent / "full"))
    write_template(PlantType.STAGES, target)
    assert target.read_bytes().startswith(b"PK")


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_text_for_a_closed_pipe_is_dropped_on_any_system(target, monkeypatch, code):
    def closed(*_):
        raise OSError(code, os.strerror(code))

    with streams._Pipe(target, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(os, "write", closed)
        assert pipe.write(b"12.0 s") == 6


def test_on_windows_solvers_that_do_not_load_ask_for_the_runtime(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert "Visual C++" in load_failure(ImportError("DLL load failed while importing _typeconv"))
    assert load_failure(ZeroDivisionError()) is None
