"""A process that stops in the middle of something, says so, and waits to be killed: victim ACTION PROJECT."""

import sys
from pathlib import Path

from core.project import Project, file, migrations, store
from tests.core.project.samples import PLAN, edit


def wait():
    print("now", flush=True)
    sys.stdin.read()


def spill(database):
    """With a tiny cache, SQLite writes half-done work to the file itself, as it does in a large import."""
    database.execute("pragma cache_size = 1")


def main(action, path):
    write, settle = store._write, file.settle
    large = {"orders": [{"order": f"N{n}"} for n in range(3000)]}
    if action == "migration":

        @migrations.MIGRATIONS()
        def wipe(database):
            spill(database)
            database.execute("update lines set body = hex(zeroblob(5000))")
            wait()

        migrations.FORMAT += 1
    if action == "create":
        file.settle = lambda target: (settle(target), wait())
        Project.create(path, large)
    project = Project.open(path)
    if action == "solve":
        project.keep_checkpoint(PLAN)
        wait()
    store._write = lambda database, changes: (spill(database), write(database, changes), wait())
    if action == "edit":
        edit(project, "orders", 0, quantity=11.0)
    project.change("Import", tables=large)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
