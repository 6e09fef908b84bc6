"""The project file's format, as the steps that build it. A released step never changes: add one, and raise FORMAT."""

from sqlite_utils import Database, Migrations

FORMAT = 2
MIGRATIONS = Migrations("batchwright")


@MIGRATIONS()
def shelves_history_and_notes(database: Database) -> None:
    for statement in (
        """create table lines (
            scenario integer, shelf text, slot integer, body text not null,
            primary key (scenario, shelf, slot)) without rowid""",
        """create table steps (
            id integer primary key, label text not null, scenario integer not null,
            size integer not null, undone integer not null)""",
        """create table displaced (
            step integer references steps on delete cascade, scenario integer, shelf text, slot integer, body text,
            primary key (step, scenario, shelf, slot)) without rowid""",
        "create table notes (topic text, key text, body text not null, primary key (topic, key))",
    ):
        database.execute(statement)


@MIGRATIONS()
def process_plants(database: Database) -> None:
    """New shelves and longer lines for runs, which an earlier release would drop. What is stored stays as it is."""
