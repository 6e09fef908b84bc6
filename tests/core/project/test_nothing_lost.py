import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from core.project import (
    DamagedProjectError,
    Project,
    ProjectError,
    backups,
    backups_of,
    migrations,
    read_project,
    restore,
)
from tests.core.project.samples import PLAN, dairy, edit, exactly, state_of
from tests.disks import forbid_writing_in

HERE = Path(__file__).parent
LARGE = {"orders": [{"order": f"N{n}"} for n in range(3000)]}


@pytest.fixture
def closed(project):
    project.close()
    return project.path


@contextmanager
def killed_during(action, path):
    command = [sys.executable, "-m", "tests.core.project.victim", action, str(path)]
    with subprocess.Popen(command, cwd=HERE.parents[2], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline().strip() == b"now"
            yield
        finally:
            child.kill()


def tamper(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)


@pytest.mark.parametrize("action", ["edit", "import", "migration", "create"])
def test_a_killed_process_leaves_the_project_as_it_was(closed, action):
    before = closed.read_bytes()
    with killed_during(action, closed):
        assert action in ("edit", "create") or closed.read_bytes() != before
    with Project.open(closed) as project:
        assert (exactly(project.tables()), project.undo_label) == (exactly(dairy()), None)


def test_a_killed_solve_leaves_its_best_plan_and_no_lock(closed):
    with killed_during("solve", closed), pytest.raises(ProjectError, match="open in another window"):
        Project.open(closed)
    with Project.open(closed) as project:
        assert (project.checkpoint(), project.plan()) == (PLAN, None)


def test_the_journal_of_a_killed_import_does_not_harm_a_new_project_of_that_name(closed):
    with killed_during("import", closed):
        pass
    with Project.create(closed, LARGE) as project:
        assert project.tables() == LARGE


def test_an_open_project_is_neither_opened_again_nor_replaced(project, path, tmp_path):
    with Project.create(tmp_path / "Other.batchwright", {}) as other:
        attempts = [
            Project.open,
            other.save_as,
            lambda at: Project.create(at, {}),
            lambda at: restore(backups_of(at)[0], at),
        ]
        for attempt in attempts:
            with pytest.raises(ProjectError, match="open in another window"):
                attempt(path)
    assert exactly(read_project(path)[0]) == exactly(dairy())


def test_a_full_disk_refuses_the_edit_and_later_ones_go_through(project, path):
    before, database = path.read_bytes(), project._store.database
    database.execute("pragma max_page_count = 1")
    with pytest.raises(ProjectError, match="could not be saved: the disk is full"):
        project.change("Import", tables=LARGE)
    assert (path.read_bytes(), exactly(project.tables()), project.undo_label) == (before, exactly(dairy()), None)
    database.execute("pragma max_page_count = 10000")
    project.change("Import", tables=LARGE)
    assert read_project(path)[0] == LARGE


@pytest.mark.parametrize("stored", [None, "format-1.batchwright"])
def test_a_project_in_a_read_only_folder_opens_for_reading_and_can_be_saved_elsewhere(
    closed, stored, monkeypatch, tmp_path_factory
):
    if stored:
        shutil.copy(HERE / stored, closed)
    before = {path: path.is_file() and path.read_bytes() for path in closed.parent.rglob("*")}
    forbid_writing_in(closed.parent, monkeypatch)
    with Project.open(closed) as project:
        assert (project.read_only, exactly(project.tables())) == (True, exactly(dairy()))
        with pytest.raises(ProjectError, match=r"is read-only\. .* use Save As"):
            project.change("Import", tables=LARGE)
        project.save_as(copy := tmp_path_factory.mktemp("own") / closed.name)
        project.change("Import", tables=LARGE)
    assert read_project(copy)[0] == LARGE
    assert {path: path.is_file() and path.read_bytes() for path in closed.parent.rglob("*")} == before


def test_a_missing_project_is_not_created_by_opening_it(path):
    with pytest.raises(ProjectError, match="moved or deleted"):
        Project.open(path)
    assert list(path.parent.iterdir()) == []


@pytest.mark.skipif(os.name == "nt", reason="Windows does not let an open file be deleted")
def test_work_on_a_deleted_file_is_rescued_by_save_as(project, path, tmp_path):
    path.unlink()
    with pytest.raises(ProjectError, match="Use Save As"):
        project.change("Solve", plan=PLAN)
    project.save_as(tmp_path / "Rescued.batchwright")
    assert exactly(read_project(project.path)[0]) == exactly(dairy())


def test_a_change_by_another_program_is_not_written_over(project, path):
    tamper(path, "insert into notes values ('a', 'b', 'c')")
    with pytest.raises(ProjectError, match="changed by another program"):
        project.change("Solve", plan=PLAN)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: b"order,product\n" * 100,
        lambda content: content[: len(content) // 2],
        lambda content: content[:8192] + bytes(len(content) - 8192),
        lambda content: content.replace(b'"quantity":20.0', b'"quantity":80.0'),
        lambda content: content.replace(b"Cream", b"Cr\xffam"),
    ],
)
def test_a_damaged_project_is_refused_untouched_and_can_be_restored(closed, damage):
    closed.write_bytes(damaged := damage(closed.read_bytes()))
    for attempt in (Project.open, read_project):
        with pytest.raises(DamagedProjectError, match="Restore it from a backup"):
            attempt(closed)
    assert closed.read_bytes() == damaged
    restore(backups_of(closed)[0], closed)
    assert exactly(read_project(closed)[0]) == exactly(dairy())
    assert backups_of(closed)[0].path.read_bytes() == damaged


def test_a_damaged_backup_is_not_restored(closed):
    before, backup = closed.read_bytes(), backups_of(closed)[0]
    tamper(backup.path, "delete from lines where slot = 1")
    with pytest.raises(DamagedProjectError):
        restore(backup, closed)
    assert closed.read_bytes() == before


def test_a_project_from_a_newer_version_is_refused_untouched(closed):
    tamper(closed, f"pragma user_version = {migrations.FORMAT + 1}")
    before = closed.read_bytes()
    with pytest.raises(ProjectError, match="newer version"):
        Project.open(closed)
    assert closed.read_bytes() == before


def test_backups_roll_and_keep_the_last_of_earlier_days(project, path, monkeypatch):
    first = backups_of(path)[0].path
    for hour in (9, 17):
        shutil.copy(first, first.with_stem(f"2020-01-06 {hour:02}.00.00.000000"))
    project.close()
    monkeypatch.setattr(backups, "INTERVAL", timedelta(0))
    with Project.open(path) as again:
        for quantity in range(8):
            edit(again, "orders", 0, quantity=float(quantity))
    kept = backups_of(path)
    assert [read_project(backup.path)[0]["orders"][0]["quantity"] for backup in kept[:5]] == [7, 6, 5, 4, 3]
    assert [backup.made for backup in kept[5:]] == [datetime(2020, 1, 6, 17)]


def test_a_backup_that_fails_does_not_stop_the_work(closed, caplog):
    shutil.rmtree(folder := backups_of(closed)[0].path.parent)
    folder.write_text("in the way")
    with Project.open(closed) as project:
        project.change("Solve", plan=PLAN)
    assert read_project(closed)[1] == PLAN
    assert "could not be backed up" in caplog.text


def test_an_older_format_is_migrated_on_opening_but_not_by_reading(project, path, monkeypatch):
    before = state_of(project)
    project.close()
    content = path.read_bytes()
    monkeypatch.setattr(migrations.MIGRATIONS, "_migrations", [*migrations.MIGRATIONS._migrations])
    monkeypatch.setattr(migrations, "FORMAT", migrations.FORMAT + 1)
    migrations.MIGRATIONS(name="next")(lambda database: database.execute("create table next (a)"))
    assert (exactly(read_project(path)[0]), path.read_bytes()) == (exactly(dairy()), content)
    with Project.open(path) as migrated:
        assert state_of(migrated) == before
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("pragma user_version").fetchone() == (migrations.FORMAT,)
        assert database.execute("select * from next").fetchall() == []
