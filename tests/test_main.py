import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from resources import FOLDER, manual_folder

MAIN = Path(__file__).parents[1] / "main.py"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")


def launch(**variables):
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in displays} | variables
    return subprocess.run([sys.executable, MAIN], env=environment, capture_output=True, text=True, timeout=120)


@on_linux
def test_without_a_display_it_shows_a_command_that_works(tmp_path):
    ended = launch()
    assert ended.returncode == 1
    assert ended.stderr.startswith("There is no display")
    command = shlex.split(ended.stderr.splitlines()[-1])
    subprocess.run([*command, "--iterations", "1", "--time-limit", "60"], cwd=tmp_path, check=True)
    assert (tmp_path / "plan.xlsx").exists()


@on_linux
def test_a_display_that_is_not_there_is_no_abort():
    ended = launch(DISPLAY="nonsense")
    assert ended.returncode == 1
    assert ended.stderr.startswith("The window cannot open")


def test_a_qt_that_does_not_load_is_named(tmp_path):
    (tmp_path / "PySide6.py").write_text("raise ImportError('libQt6Core is damaged')")
    ended = launch(QT_QPA_PLATFORM="offscreen", PYTHONPATH=str(tmp_path))
    assert ended.stderr.startswith("The window cannot open, because Qt does not load: libQt6Core is damaged")


def test_the_manual_is_the_packaged_copy_or_else_the_checkouts(tmp_path, monkeypatch):
    assert manual_folder() == MAIN.parent / "docs"
    (tmp_path / "manual").mkdir()
    monkeypatch.setattr("resources.FOLDER", tmp_path)
    assert manual_folder() == tmp_path / "manual"


def test_a_solve_writes_its_plan_though_nobody_reads_its_log(tmp_path):
    flags = ["--log", "--iterations", "1", "--time-limit", "120", "--out", tmp_path / "plan.json"]
    command = [sys.executable, MAIN, "solve", FOLDER / "examples" / "pharmaceuticals", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.close()
        assert process.stderr.read() == ""
    assert process.returncode == 0
    assert (tmp_path / "plan.json").exists()
