import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from core.commands import prepare, run_command
from core.plant import PlantType
from core.solvers import Solution
from core.solvers.warm_up import is_warm, warm_up
from resources import FOLDER

SOLVE = ["solve", str(FOLDER / "examples" / "pharmaceuticals")]


@pytest.fixture(autouse=True)
def started(tmp_path, monkeypatch):
    """A cold cache, a compiler that is done at once, and a list of the processes that would have been started."""
    monkeypatch.setenv("BATCHWRIGHT_CACHE", str(tmp_path))
    monkeypatch.delenv("BATCHWRIGHT_NO_WARM_UP")
    monkeypatch.setattr("core.solvers.warm_up.resolve_name", lambda name: object)
    monkeypatch.setattr("core.solvers.child.Standby.__call__", lambda *_: Solution())
    monkeypatch.setattr(prepare, "ProcessPoolExecutor", lambda workers, context: ThreadPoolExecutor(workers))
    started = []
    monkeypatch.setattr(subprocess, "Popen", lambda command, **traits: started.append((command, traits)))
    prepare.prepare_in_background.cache_clear()
    return started


def test_prepare_compiles_what_is_cold(capsys):
    assert run_command(["prepare", "--plant-type", "tanks"]) == 0
    assert (is_warm(PlantType.TANKS), is_warm(PlantType.LINES)) == (True, False)
    assert run_command(["prepare"]) == 0
    assert all(map(is_warm, PlantType))
    capsys.readouterr()
    run_command(["prepare"])
    assert capsys.readouterr().out == "The solvers are ready.\n"


def test_cold_solves_start_one_process_that_nothing_waits_for(started, capsys):
    run_command(SOLVE)
    run_command(SOLVE)
    ((command, traits),) = started
    assert command[-4:] == ["prepare", "--plant-type", "stages", "--unattended"]
    assert {traits[stream] for stream in ("stdin", "stdout", "stderr")} == {subprocess.DEVNULL}
    assert capsys.readouterr().err.count("compiled in the background") == 1


def test_a_warm_solve_starts_nothing(started):
    warm_up(PlantType.STAGES)
    run_command(SOLVE)
    assert started == []
