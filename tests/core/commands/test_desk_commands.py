import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from core.commands import run_command, searching
from core.planning import Drag, breakdown
from core.plant.schedule_json import schedule_to_json
from core.project import Plan, Project
from core.rules import check
from core.sheets import write_tables
from core.solvers import Solution, Status
from core.solvers.child import Standby
from tests.core.planning.samples import solve_small, stages

QUICK = ("--iterations", "2", "--time-limit", "20")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """plant.xlsx with plan.json, and late.json in which B and C are packed an hour later."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("core.commands.searching.solve_apart", solve_small)
    monkeypatch.setattr(Standby, "get_ready", lambda _: None)
    monkeypatch.setattr(Standby, "__call__", lambda _, *question: searching.solve_apart(*question))
    desk = stages()
    write_tables(desk.tables, tmp_path / "plant.xlsx")
    late = Drag(desk.review, [desk.find("Packer", 5)]).drop(6).review
    for name, review in (("plan", desk.review), ("late", late)):
        (tmp_path / f"{name}.json").write_text(json.dumps(schedule_to_json(review.schedule, desk.plant.type)))
    return tmp_path


@pytest.fixture
def command(capsys):
    def run(line, *more):
        status = run_command([*line.split(), *more])
        out, err = capsys.readouterr()
        return status, " ".join((out + err).split())

    return run


def test_compare_prints_and_exports(command):
    status, text = command("compare plant.xlsx plan.json late.json --out both.xlsx")
    assert (status, "Makespan (h) 9 10 1" in text, "C Blue Later" in text) == (0, True, True)
    assert load_workbook("both.xlsx").sheetnames == ["Figures", "Orders later or earlier", "Runs moved"]


def test_compare_two_scenarios(command, folder):
    desk = stages()
    with Project.create(folder / "works.batchwright", desk.tables) as project:
        project.change("Solve", plan=Plan(desk.schedule))
        broken = project.branch("Broken", tables=breakdown(desk.tables, "Mixer", 0, 1))
        project.change("Solve", broken.id, plan=Plan(desk.schedule))
    status, text = command("compare works.batchwright --other-scenario Broken")
    assert (status, "Broken rules 0 1 1" in text) == (1, True)


def test_explain_an_order_and_a_plan(command):
    status, text = command("explain plant.xlsx plan.json --order C")
    assert (status, "1 h late" in text, "takes 1 h to change over from Red" in text) == (0, True, True)
    assert command("explain plant.xlsx plan.json")[1].startswith("Mixer is the bottleneck.")


def test_explain_why_there_is_no_plan(command, folder):
    orders = "order,product,quantity,due; A,Red,10,30; B,Blue,10,3"
    write_tables(stages({"due_dates": "hard"}, orders=orders).tables, folder / "tight.xlsx")
    status, text = command("explain tight.xlsx --out rest.json", *QUICK)
    assert (status, "Move the due date of B to Mon 4 Jan 04:00." in text, "Leave out B." in text) == (1, True, True)
    assert {run["order"] for run in json.loads((folder / "rest.json").read_text())["runs"]} == {"A"}


def test_a_promise_can_be_saved_and_checked(command):
    line = "promise plant.xlsx plan.json --product Red --quantity 10 --keep-runs --out new.json --save new.xlsx"
    status, text = command(line, *QUICK)
    assert (status, text.startswith("10 of Red can be complete on Mon 4 Jan 11:00")) == (0, True)
    assert command("check new.xlsx new.json")[0] == 0


def test_a_wanted_date_is_met_only_if_its_price_is_taken(command):
    line = "promise plant.xlsx plan.json --product Blue --quantity 10 --wanted 2027-01-04T04:00 --save new.xlsx"
    status, text = command(f"{line} --as-wanted --out new.json", *QUICK)
    assert (status, "It can be had by Mon 4 Jan 04:00 at a price" in text, "Newly late: A." in text) == (0, True, True)
    assert (
        "Promise 1 is complete on Mon 4 Jan 04:00, in time"
        in command("explain new.xlsx new.json --order", "Promise 1")[1]
    )
    assert command(f"{line} --out new.json", *QUICK)[0] == 0
    assert "complete on Mon 4 Jan 11:00" in command("explain new.xlsx new.json --order", "Promise 1")[1]


def test_a_what_if_names_who_is_late_and_can_be_kept(command):
    status, text = command("whatif plant.xlsx plan.json --down Packer 5 6.5 --out new.json --save new.xlsx", *QUICK)
    assert (status, text.startswith("Newly late: B. Later still: C.")) == (0, True)
    assert (command("check new.xlsx new.json")[0], command("check new.xlsx plan.json")[0]) == (0, 1)


def test_a_run_is_split_moved_and_joined_and_the_gap_closed(command):
    assert (
        command("arrange plant.xlsx plan.json --run Mixer 1 --split 4 --unit Spare --out a.json --save a.xlsx")[0] == 0
    )
    assert "A rest step 1 Later" in command("arrange a.xlsx a.json --run Spare 1 --move --start 20 --out a.json")[1]
    assert command("arrange a.xlsx a.json --run Spare 20 --join --out b.json --save b.xlsx")[0] == 0
    assert command("arrange b.xlsx b.json --close-gaps --out b.json")[0] == 0
    assert command("compare plant.xlsx plan.json b.json")[1].endswith("Runs moved: none")


def test_the_rest_is_planned_when_an_order_has_no_route(command, folder, monkeypatch):
    def solver(plant, *_):
        review = check(plant, replace(stages().schedule, unplanned=("G",)))
        return Solution(Status.FEASIBLE, review.schedule, review.score) if review.valid else Solution()

    monkeypatch.setattr("core.commands.searching.solve_apart", solver)
    tables = stages().tables
    more = {
        "products": [{"product": "Green"}],
        "orders": [{"order": "G", "product": "Green", "quantity": 1, "priority": "Low"}],
    }
    write_tables({name: [*rows, *more.get(name, ())] for name, rows in tables.items()}, folder / "green.xlsx")
    status, text = command("solve green.xlsx")
    assert (status, text.endswith("To leave out G and plan the other orders, add --plan-the-rest.")) == (2, True)
    status, text = command("solve green.xlsx --plan-the-rest --out rest.json")
    assert (status, 'G is left out. "Green" has no route.' in text) == (0, True)
    assert command("check green.xlsx rest.json --plan-the-rest")[0] == 0


def test_replanning_two_days_running(command, folder):
    (folder / "actuals.csv").write_text("order,product,step,unit,start,end,quantity\nB,Blue,1,Mixer,3.5,,10\n")
    (folder / "orders.csv").write_text("order,product,quantity\nA,Red,10\nB,Blue,10\nC,Blue,10\nD,Red,10\n")
    line = "replan plant.xlsx plan.json --now 2027-01-04T04:30 --actuals actuals.csv --as-planned --orders orders.csv"
    status, text = command(f"{line} --steadiness 1 --out day1.json --save day1.xlsx", *QUICK)
    assert status == 0
    assert all(part in text for part in ("Closed: A.", "A Red Finished 10 10", "D Red New", "C step 1 Later"))
    status, text = command("replan day1.xlsx day1.json --now 8 --as-planned --out day2.json --save day2.xlsx", *QUICK)
    assert (status, "Closed: B." in text, command("check day2.xlsx day2.json")[0]) == (0, True, 0)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare plant.xlsx plan.json", "Name two schedules"),
        ("explain plant.xlsx plan.json --order Z", 'no order "Z"'),
        ("promise plant.xlsx plan.json --product Redd --quantity 1", 'Did you mean "Red"?'),
        ("promise plant.xlsx plan.json --product Red --quantity -1", "--quantity: -1 is negative"),
        ("promise plant.xlsx plan.json --product Red --quantity 1 --as-wanted", "--as-wanted needs the date"),
        ("whatif plant.xlsx plan.json", "Say what changes"),
        ("whatif plant.xlsx plan.json --down Mixer soon 4", '--down: "soon" is not a date'),
        ("whatif plant.xlsx plan.json --demand nan", "is not a number"),
        ("arrange plant.xlsx plan.json --run Spare 1 --join", "Nothing runs on Spare"),
        ("arrange plant.xlsx plan.json --run Mixer 4 --move --unit Spare", "B step 1 can be only on Mixer"),
        ("arrange plant.xlsx plan.json --run Mixer 1 --split 4 --out new.json", "Add --save"),
        ("replan plant.xlsx plan.json", "Say what time it is"),
        ("replan plant.xlsx plan.json --now soon", '--now: "soon" is not a date'),
    ],
)
def test_refusals(command, line, message):
    status, text = command(line)
    assert (status, message in text) == (2, True)


@pytest.mark.parametrize(
    "line",
    [
        "solve plant.xlsx --out plant.xlsx",
        "solve plant.xlsx --out linked.xlsx",
        "solve plant.xlsx --with other.xlsx --out other.xlsx",
        "solve plant.xlsx --mapping late.json --out late.json",
        "solve tables --out tables/orders.xlsx",
        "explain plant.xlsx --out linked.xlsx",
        "compare plant.xlsx plan.json other.xlsx --out other.xlsx",
        "promise plant.xlsx other.xlsx --product Red --quantity 1 --save other.xlsx",
        "replan plant.xlsx plan.json --now 1 --orders other.xlsx --out other.xlsx",
        "replan plant.xlsx plan.json --now 1 --out new.xlsx --save tables/../new.xlsx",
    ],
)
def test_no_output_goes_over_an_input_or_another_output(command, folder, line):
    (folder / "linked.xlsx").hardlink_to("plant.xlsx")
    (folder / "tables").mkdir()
    for name in ("other.xlsx", "tables/orders.xlsx"):
        (folder / name).touch()
    status, text = command(line)
    assert (status, "would be overwritten" in text) == (2, True)


def test_a_new_plan_may_take_the_place_of_the_old_one(command, folder):
    assert command("replan plant.xlsx plan.json --now 4.5 --as-planned --out plan.json", *QUICK)[0] == 0
    assert {run["order"] for run in json.loads((folder / "plan.json").read_text())["runs"]} == {"B", "C"}


@pytest.mark.parametrize(("out", "reason"), [("gone/plan.json", "does not exist"), ("taken.json", "a folder has")])
def test_an_output_that_cannot_be_written_is_refused_before_the_search(command, folder, monkeypatch, out, reason):
    (folder / "taken.json").mkdir()
    monkeypatch.setattr("core.commands.searching.solve_apart", lambda *_: pytest.fail("The search has begun."))
    status, text = command(f"solve plant.xlsx --out {out}")
    assert (status, reason in text) == (2, True)


@pytest.mark.parametrize(("out", "stopped"), [("new.xlsx", True), ("new.json", False)])
def test_solve_stops_in_time_to_write_a_workbook(command, monkeypatch, out, stopped):
    """At 100 seconds a run, a plan of six runs takes up all of a limit of 500."""
    seen = []

    def solver(plant, options, hear, start_from, stop):
        seen.append(stop.is_set())
        hear(solution := Solution(Status.FEASIBLE, stages().schedule, stages().review.score))
        seen.append(stop.is_set())
        return solution

    monkeypatch.setattr("core.commands.outputs._SECONDS_PER_ROW", 100)
    monkeypatch.setattr("core.commands.searching.solve_apart", solver)
    assert (command(f"solve plant.xlsx --time-limit 500 --out {out}")[0], seen) == (0, [False, stopped])


def test_the_rest_of_an_order_can_be_given_up_when_replanning(command):
    status, text = command("replan plant.xlsx plan.json --now 1 --as-planned --close c", *QUICK)
    assert (status, "C Blue Given up 10 0 0 0 10" in text) == (0, True)
