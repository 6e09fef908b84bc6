import pytest

from core.project import BASE, ProjectError, read_project
from tests.core.project.samples import PLAN, dairy, edit, state_of


@pytest.fixture
def rush(project):
    return project.branch("Rush").id


def orders(project, scenario):
    return [(row["order"], row.get("quantity")) for row in project.tables(scenario)["orders"]]


def set_orders(project, scenario, *rows):
    rows = [{"order": name, "quantity": quantity} for name, quantity in rows]
    project.change("Import", scenario, tables={**project.tables(scenario), "orders": rows})


def test_a_scenario_follows_the_base_in_the_other_cells_of_a_changed_row(project, rush):
    edit(project, "orders", 0, rush, quantity=99.0, due=None)
    edit(project, "orders", 0, quantity=11.0, product="Cream")
    assert project.tables(rush)["orders"][0] == {"order": "O1", "product": "Cream", "quantity": 99.0}
    assert orders(project, BASE)[0] == ("O1", 11.0)


def test_differences_outlast_a_new_import_in_another_order_and_spelling(project):
    set_orders(project, BASE, ("O1", 1.0), ("O2", 2.0), ("O3", 3.0))
    rush = project.branch("Rush").id
    set_orders(project, rush, ("O1", 9.0), ("O3", 3.0), ("R", 5.0))
    set_orders(project, BASE, ("O4", 4.0), ("O3", 30.0), ("O2", 20.0), ("o1 ", 10.0))
    assert orders(project, rush) == [("O4", 4.0), ("O3", 30.0), ("o1 ", 9.0), ("R", 5.0)]


def test_a_change_lies_idle_while_the_base_lacks_its_row(project, rush):
    edit(project, "orders", 0, rush, quantity=99.0)
    set_orders(project, BASE, ("O2", 2.0))
    edit(project, "orders", 0, rush, quantity=3.0)
    assert orders(project, rush) == [("O2", 3.0)]
    set_orders(project, BASE, ("O1", 1.0), ("O2", 2.0))
    assert orders(project, rush) == [("O1", 99.0), ("O2", 3.0)]


def test_a_rush_order_that_reaches_the_base_is_not_there_twice(project, rush):
    set_orders(project, rush, ("R", 5.0))
    set_orders(project, BASE, ("R", 4.0))
    assert orders(project, rush) == [("R", 5.0)]


def test_a_row_without_a_key_is_known_by_its_names_and_start(project, rush):
    edit(project, "resources", 0, rush, capacity=8.0)
    weekend = {"resource": "Crew", "capacity": 2.0, "start": 120.0}
    project.change("Edit", tables={**dairy(), "resources": [weekend, {"resource": "Crew", "capacity": 12.0}]})
    assert [row["capacity"] for row in project.tables(rush)["resources"]] == [2.0, 8.0]


def test_differences_are_shown_cell_by_cell(project, rush):
    first, second, _ = dairy()["orders"]
    project.change("Edit", rush, tables={**dairy(), "orders": [{**first, "quantity": 15.0}, second, {"order": "R"}]})
    assert [(it.kind, it.name, it.row, it.column, it.before, it.after) for it in project.differences(rush)] == [
        ("changed", "O1", 0, "quantity", 10.0, 15.0),
        ("added", "R", 2, None, None, None),
        ("removed", "O3", None, None, None, None),
    ]
    project.change("Edit", rush, tables=dairy())
    assert project.differences(rush) == []


def test_moving_one_row_is_one_difference(project, rush):
    first, second, third = dairy()["orders"]
    project.change("Move", rush, tables={**dairy(), "orders": [third, first, second]})
    assert [(it.kind, it.name) for it in project.differences(rush)] == [("moved", "O3")]


def test_a_branch_takes_the_plan_along_and_goes_stale_only_by_what_it_follows(project):
    project.change("Solve", plan=PLAN)
    assert project.plan(project.branch("Empty", tables={}).id).stale
    rush = project.branch("Rush").id
    assert project.plan(rush) == PLAN
    edit(project, "orders", 0, rush, quantity=99.0)
    project.change("Solve", rush, plan=PLAN)
    edit(project, "orders", 0, quantity=11.0)
    assert not project.plan(rush).stale
    edit(project, "orders", 1, quantity=21.0)
    assert project.plan(rush).stale


def test_promoting_makes_the_scenario_the_base_that_others_follow(project, rush):
    other = project.branch("Other").id
    edit(project, "orders", 0, rush, quantity=99.0)
    project.change("Solve", rush, plan=PLAN)
    before = state_of(project)
    project.promote(rush)
    assert [scenario.name for scenario in project.scenarios()] == ["Base", "Other"]
    assert (orders(project, other)[0], project.plan()) == (("O1", 99.0), PLAN)
    assert project.undo() == rush
    assert state_of(project) == before


def test_what_cannot_be_done_is_refused_in_words(project, rush):
    with pytest.raises(ProjectError, match='called "rush" already'):
        project.branch(" rush")
    with pytest.raises(ProjectError, match="needs a name"):
        project.rename(rush, " ")
    with pytest.raises(ProjectError, match="not for the base"):
        project.delete(BASE)
    project.delete(rush)
    assert project.branch("New").id != rush
    with pytest.raises(ProjectError, match="has been deleted"):
        project.change("Solve", rush, plan=PLAN)


def test_a_scenario_is_read_by_name_while_the_project_is_open(project, rush):
    edit(project, "orders", 0, rush, quantity=99.0)
    assert read_project(project.path, "rush")[0]["orders"][0]["quantity"] == 99.0
    with pytest.raises(ProjectError, match='Did you mean "Rush"'):
        read_project(project.path, "Rusk")
