"""`refresh`: read a project's files again, as they were read before, and save their tables in it."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from core.commands import VALID
from core.commands.inputs import add_reading_arguments, is_project, mapping_from
from core.plant import InputError, words
from core.project import Project
from core.sheets import Source
from core.sheets.refreshing import FEEDS, Feed, Feeds, refresh


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a project file, which is changed")
    add_reading_arguments(parser, "read this file too, now and at every later refresh; may be repeated")


def run(arguments: Namespace) -> int:
    if not is_project(arguments.project):
        raise InputError.because("Only a project remembers its files.", str(arguments.project))
    flags = (arguments.merge, arguments.mapping, arguments.decimal, arguments.day_first, arguments.encoding)
    if not arguments.overlays and any(flag is not None for flag in flags):
        raise InputError.because("These flags say how to read --with FILE. Name that file too.")
    with Project.open(arguments.project) as project:
        feeds, tables = Feeds.from_note(project.recall(FEEDS)).latest(), project.tables()
        for path in arguments.overlays:
            mapping = mapping_from(arguments)
            source = Source.open(path, mapping.encoding)
            imported = source.read(mapping, tables)
            if not all(problem.warning for problem in imported.problems):
                raise InputError(imported.problems)
            feed = Feed.of(path, source, imported)
            feeds = feeds.including(replace(feed, digests=dict.fromkeys(feed.digests, "")))  # all of it is new
        if not feeds.of_tables:
            raise InputError.because("It remembers no file to read. Name one with --with FILE.", str(arguments.project))
        refreshed = refresh(feeds, tables)
        if not all(problem.warning for problem in refreshed.problems):
            raise InputError(refreshed.problems)
        for problem in refreshed.problems:
            print(f"Warning: {problem}", file=sys.stderr)
        if refreshed.tables != tables:
            project.change("Refresh", tables=refreshed.tables)
        project.remember(FEEDS, refreshed.feeds.to_note())
    print(f"Read {words.listing(feed.path.name for feed in feeds.of_tables)}. {refreshed.summary}")
    return VALID
