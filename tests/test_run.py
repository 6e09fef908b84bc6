"""run.py, with the programs that it would start only noted."""

import os
import sys

import pytest

import run
from gui import system_libraries

PYPROJECT = """
[project]
dependencies = ["numpy"]
optional-dependencies = { test = ["pytest"] }
"""


class Machine:
    def __init__(self):
        self.started = []
        self.failing = "nothing fails"

    def succeeds(self, command, quietly=False):
        self.started.append(line := " ".join(map(str, command)))
        if "-m venv" in line:
            run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
            run.PYTHON.touch()
        return self.failing not in line

    def hand_over(self, command):
        return int(not self.succeeds(command))

    def having(self, words):
        return [line for line in self.started if words in line]


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    (tmp_path / "pyproject.toml").write_text(PYPROJECT)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(run, "PYTHON", tmp_path / ".venv" / "python")
    monkeypatch.setattr(run, "succeeds", machine.succeeds)
    monkeypatch.setattr(run, "hand_over", machine.hand_over)
    monkeypatch.setattr(run, "find_spec", lambda name: True)
    monkeypatch.setattr(system_libraries, "missing_needs", list)
    return machine


@pytest.fixture
def debian(machine, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("Windows has no root")
    monkeypatch.setattr("shutil.which", lambda name: name == "apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    return machine


def test_the_first_run_installs_and_compiles_and_the_second_only_runs(machine):
    run.main(["solve", "my plant.xlsx"])
    assert [len(machine.having(words)) for words in ("-m venv", "pip install", "main.py prepare")] == [1, 1, 1]
    machine.started.clear()
    run.main(["solve", "my plant.xlsx"])
    assert machine.started == [f"{run.PYTHON} {run.ROOT / 'main.py'} solve my plant.xlsx"]


def test_a_changed_pyproject_is_installed_into_the_same_environment(machine):
    run.main([])
    (run.ROOT / "pyproject.toml").write_text(PYPROJECT.replace("numpy", "numba"))
    run.main([])
    assert [line.split()[-1] for line in machine.having("pip install")] == ["numpy", "numba"]
    assert len(machine.having("-m venv")) == 1


def test_test_adds_its_packages_and_gives_pytest_the_arguments_and_the_last_word(machine):
    run.main([])
    machine.failing = "-m pytest"
    assert run.main(["test", "-k", "gantt"]) == 1
    assert machine.having("pip install")[-1].endswith("numpy pytest")
    assert machine.started[-1].endswith("-m pytest -n 2 -k gantt")


def test_a_failed_installation_is_tried_again(machine):
    machine.failing = "pip install"
    for _ in range(2):
        with pytest.raises(run.SetUpError, match="needs the internet"):
            run.main([])
    assert len(machine.having("pip install")) == 2


def test_without_ensurepip_the_systems_pip_spares_us_root(debian, monkeypatch):
    monkeypatch.setattr(run, "find_spec", lambda name: None)
    run.main([])
    assert debian.having("--without-pip")
    assert not debian.having("sudo")


def test_without_any_pip_debians_package_is_installed(debian, monkeypatch):
    monkeypatch.setattr(run, "find_spec", lambda name: None)
    debian.failing = "pip --python"
    run.main([])
    (line,) = debian.having("apt-get install")
    assert line.startswith("sudo")
    assert line.endswith(f"python3.{sys.version_info.minor}-venv")


def test_without_root_the_user_is_told_what_to_install_and_set_up_goes_on(debian, monkeypatch, capsys):
    monkeypatch.setattr(system_libraries, "missing_needs", lambda: [system_libraries.FONT])
    debian.failing = "sudo"
    run.main([])
    assert "sudo apt-get install -y --no-install-recommends fonts-dejavu-core" in capsys.readouterr().err
    assert debian.started[-1].endswith("main.py")


def test_a_command_does_not_ask_for_the_windows_libraries(debian, monkeypatch):
    monkeypatch.setattr(system_libraries, "missing_needs", lambda: [system_libraries.FONT])
    run.main(["solve", "plant.xlsx"])
    assert not debian.having("sudo")
