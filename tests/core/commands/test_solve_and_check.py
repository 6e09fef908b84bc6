import json
import os

import pytest
from openpyxl import load_workbook

from core.commands import run_command

BAKERY = {
    "units": "unit\nMixer\nOven",
    "products": "product\nLoaf",
    "routes": "product,step,unit,time\nLoaf,1,Mixer,1\nLoaf,2,Oven,2",
    "orders": "order,product,quantity,due\nA,Loaf,1,4\nB,Loaf,1,4",
}


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "bakery").mkdir()
    for name, text in BAKERY.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def command(*words):
    return run_command([str(word) for word in words])


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_what_solve_writes_passes_check(folder, name, capsys):
    assert command("solve", folder, "--out", folder.parent / name) == 0
    assert command("check", folder, folder.parent / name) == 0
    assert capsys.readouterr().out.count("Makespan 5 h") == 2


def test_a_plan_is_exported_for_the_erp_and_the_floor(folder, capsys):
    plan, rows = folder.parent / "plan.json", folder.parent / "plan.csv"
    assert command("solve", folder, "--out", rows) == command("solve", folder, "--out", plan) == 0
    assert len(rows.read_text().splitlines()) == 1 + 4
    assert command("export", folder, plan, "--out", rows, "--per", "order") == 0
    assert len(rows.read_text().splitlines()) == 1 + 2
    assert command("export", folder, plan, "--out", plan.with_suffix(".xlsx"), "--columns", "due, done by") == 0
    assert [cell.value for cell in load_workbook(plan.with_suffix(".xlsx"))["Dispatch"][1]][6:] == ["Due", "Done by"]
    (folder / "downtime.csv").write_text("unit,start,end\nOven,2,3")
    assert command("export", folder, plan, "--out", rows) == 1
    assert len(rows.read_text().splitlines()) == 1 + 2


@pytest.mark.parametrize(
    ("flags", "refusal"),
    [
        (["--out", "plan.xlsx", "--columns", "prodcut"], 'Did you mean "Product"?'),
        (["--out", "plan.xlsx", "--per", "order"], "ends in .csv"),
        (["--out", "bakery/plan.csv"], "read as one of the tables"),
    ],
)
def test_an_export_that_cannot_be_made_is_refused_before_the_search(folder, flags, refusal, capsys, monkeypatch):
    monkeypatch.chdir(folder.parent)
    assert command("solve", folder, *flags) == 2
    assert refusal in capsys.readouterr().err


def test_check_names_a_broken_rule(folder, capsys):
    out = folder.parent / "plan.json"
    command("solve", folder, "--out", out)
    plan = json.loads(out.read_text())
    assert (plan["status"], plan["objective"], plan["bound"]) == ("optimal", 5, 5)
    plan["runs"][0]["end"] -= 0.5
    out.write_text(json.dumps(plan))
    assert command("check", folder, out) == 1
    assert "Run length: A step 1 takes 1 h on Mixer, but is given 30 min" in capsys.readouterr().out


def test_the_log_ends_with_the_best_plan_and_its_bound(folder, capsys):
    command("solve", folder, "--log")
    *_, last = (line for line in capsys.readouterr().out.splitlines() if "\t" in line)
    assert last.split("\t")[1:] == ["5.000", "5.000"]


def test_no_plan_gives_status_1_and_the_reason(folder, capsys):
    (folder / "settings.csv").write_text("setting,value\ndue_dates,hard")
    assert command("solve", folder, "--out", folder.parent / "plan.json") == 1
    assert json.loads((folder.parent / "plan.json").read_text())["status"] == "infeasible"
    assert "1 h late" in capsys.readouterr().err


def test_without_a_plan_the_nearest_is_written_apart_and_can_be_worked_on(folder, capsys):
    (folder / "settings.csv").write_text("setting,value\ndue_dates,hard")
    out = folder.parent / "plan.json"
    assert command("solve", folder, "--out", out) == 1
    written = json.loads(out.read_text())
    assert (written["runs"], len(written["nearest"]["runs"]), len(written["nearest"]["violations"])) == ([], 4, 1)
    assert "The nearest plan has 1 problem (Due date). Makespan 5 h" in capsys.readouterr().err
    assert command("arrange", folder, out, "--run", "Oven", 4, "--move", "--start", 4, "--out", out) == 1
    assert json.loads(out.read_text())["status"] == "unknown"
    assert command("check", folder, out) == 1
    assert "2 h late" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_a_failure_never_replaces_a_plan(folder, name, capsys):
    command("solve", folder, "--out", out := folder.parent / name)
    (saved := folder.parent / "tables.xlsx").write_bytes(before := out.read_bytes())
    (folder / "settings.csv").write_text("setting,value\ndue_dates,hard")
    assert command("solve", folder, "--out", out) == 1
    assert command("replan", folder, out, "--now", 1, "--time-limit", 1, "--out", out, "--save", saved) == 1
    assert out.read_bytes() == saved.read_bytes() == before
    assert capsys.readouterr().err.count(f"{name} is left as it was.") == 2


def test_ctrl_c_during_an_export_leaves_the_folder_as_it_was(folder, monkeypatch, capsys):
    def ctrl_c(_):
        raise KeyboardInterrupt

    (out := folder.parent / "plan.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", ctrl_c)
    assert command("solve", folder, "--out", out) == 130
    assert (sorted(folder.parent.iterdir()), out.read_bytes()) == ([folder, out], b"old")
    assert "Stopped." in capsys.readouterr().err


def test_solvers_that_do_not_load_are_named_and_more_time_is_not_advised(folder, monkeypatch, capsys):
    for library in ("highspy", "numba"):
        (folder.parent / f"{library}.py").write_text("raise OSError('A library is missing.')")
    monkeypatch.syspath_prepend(folder.parent)
    (folder / "settings.csv").write_text("setting,value\ndue_dates,hard")
    assert command("solve", folder, "--method", "milp") == 1
    said = capsys.readouterr().err
    assert said.startswith("The solvers could not be loaded: A library is missing. Install")
    assert "time limit" not in said and "Traceback" not in said


def test_bad_input_gives_status_2_and_every_reason(folder, capsys):
    (folder / "orders.csv").write_text("order,product,quantity\nA,Laof,1\nB,Loaf,-1")
    assert command("solve", folder) == 2
    first, second = capsys.readouterr().err.splitlines()
    assert "B2" in first and 'Did you mean "Loaf"?' in first
    assert "C3" in second and "negative" in second


@pytest.mark.parametrize("flags", [["--out", "plan.txt"], ["--time-limit", "nan"], ["--iterations", "0"]])
def test_bad_flags_are_refused_before_the_search(folder, flags):
    with pytest.raises(SystemExit, match="2"):
        command("solve", folder, *flags)
