"""Whatever is done to a project, it holds what it was given, and undo and redo pass through the same states."""

from datetime import date, datetime
from math import inf
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from core.plant import Schedule
from core.project import BASE, Plan, Project, Scenario, read_project
from core.project.contents import Contents
from tests.core.project.samples import dairy, exactly, state_of
from tests.plants import run

CELLS = st.sampled_from([1.0, True, "1", inf, date(2027, 1, 4), datetime(2027, 1, 4)])
NAMES = st.sampled_from(["O1", "o1", "O2", "O3", "O4", 1.0])
ROWS = st.fixed_dictionaries({}, optional={"order": NAMES, "quantity": CELLS, "start": CELLS})
PLANS = st.lists(st.integers(0, 3), max_size=4).map(lambda starts: Schedule(tuple(run("P", "U", n, 4) for n in starts)))
ACTIONS = st.sampled_from([*["rows"] * 4, "shuffle", "plan", "branch", "branch", "rename", "delete", "promote"])


def act(project, draw, label):
    scenario = draw(st.sampled_from([scenario.id for scenario in reversed(project.scenarios())]))
    action, tables = draw(ACTIONS), project.tables(scenario)
    if action in ("rows", "shuffle"):
        rows = tables.setdefault(draw(st.sampled_from(["orders", "pins"])), [])
        at = draw(st.integers(0, len(rows)))
        rows[at : at + draw(st.integers(0, 2))] = draw(st.lists(ROWS, max_size=3))
        if action == "shuffle":
            rows[:] = draw(st.permutations(rows))
        project.change(label, scenario, tables=tables)
        assert exactly(read_project(project.path, name_of(project, scenario))[0]) == exactly(tables)
    elif action == "plan":
        project.change(label, scenario, plan=(plan := Plan(draw(PLANS), 1.0)))
        assert project.plan(scenario) == plan
    elif action == "branch":
        assert exactly(project.tables(project.branch(label, scenario).id)) == exactly(tables)
    elif action == "rename":
        project.rename(scenario, label)
    elif scenario != BASE:
        getattr(project, action)(scenario)


def name_of(project, scenario):
    return next(known.name for known in project.scenarios() if known.id == scenario)


@given(st.data(), st.integers(3, 14))
def test_any_series_of_edits_is_undone_and_redone_exactly(tmp_path_factory, data, edits):
    path = tmp_path_factory.mktemp("edits") / "Dairy.batchwright"
    with Project.create(path, dairy()) as project:
        states = [state_of(project)]
        for number in range(edits):
            label = project.undo_label
            act(project, data.draw, f"Step {number}")
            if project.undo_label != label:
                states.append(state_of(project))
            assert state_of(project) == states[-1]
    with Project.open(path) as project:
        for state in reversed(states):
            assert state_of(project) == state
            project.undo()
        assert project.undo_label is None
    with Project.open(path) as project:
        for state in states:
            assert state_of(project) == state
            project.redo()
        assert project.redo_label is None


def test_rows_with_equal_keys_come_back_however_base_and_scenario_change():
    """Without a file, so that many more edits fit: it takes long series to renumber equal keys."""
    chance = Random(1)
    for _ in range(40):
        contents = Contents().with_scenarios([Scenario(BASE, "Base"), Scenario(1, "Other")])
        for _ in range(25):
            scenario = chance.randint(0, 1)
            rows = list(contents.tables(scenario).get("orders", ()))
            at = chance.randint(0, len(rows))
            new = [{"order": chance.choice("abc"), "quantity": chance.choice([1.0, True, 2.0])} for _ in range(3)]
            rows[at : at + chance.randint(0, 2)] = new[: chance.randint(0, 3)]
            if chance.random() < 0.3:
                chance.shuffle(rows)
            contents = contents.with_tables(scenario, {"orders": rows})
            reopened = Contents().changed(Contents().changes_to(contents))
            assert exactly(reopened.tables(scenario)) == exactly({"orders": rows})
