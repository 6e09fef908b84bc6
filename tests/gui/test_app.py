"""What only a real process can show."""

import subprocess
import sys
from contextlib import contextmanager

import pytest

from resources import FOLDER

PATIENCE = 90


@contextmanager
def real_window(scene, folder):
    command = [sys.executable, "-m", "tests.gui.real_window", scene, str(folder)]
    with subprocess.Popen(command, cwd=FOLDER.parent, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def test_an_error_in_any_thread_gives_one_dialog_and_a_log(tmp_path):
    with real_window("errors", tmp_path) as process:
        said, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert said.count(str(tmp_path / "batchwright.log")) == 1
    assert "RuntimeError" not in said
    log = (tmp_path / "batchwright.log").read_text()
    for where in ("a slot", "a thread", "a Qt thread", "a job"):
        assert f"RuntimeError: a fault in {where}" in log


@pytest.mark.skipif(sys.platform == "win32", reason="there a child does not inherit the output")
@pytest.mark.parametrize("scene", ["solve", "close"], ids=["killed", "closed"])
def test_no_solver_outlives_the_window(tmp_path, scene):
    """Every descendant holds the window's output open, so it ends only when the last of them has."""
    with real_window(scene, tmp_path) as process:
        assert process.stdout.readline().strip() == "1"
        if scene == "solve":
            process.kill()
        process.communicate(timeout=PATIENCE)
    assert (process.returncode == 0) == (scene == "close")
