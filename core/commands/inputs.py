"""The plant and the schedule that a command is given."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from core.plant import InputError, Plant, Schedule, Tables, inspect_tables
from core.plant.schedule_json import schedule_from_json

PROJECT_SUFFIX = ".batchwright"


def add_input_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="INPUT", help="a workbook, a folder of CSV files or a project file")
    parser.add_argument("--scenario", metavar="NAME", help="a project's scenario, in place of its base")


def add_schedule_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "schedule", type=Path, metavar="SCHEDULE", help="a schedule file, an exported plan or a project"
    )


def load_plant(arguments: Namespace) -> tuple[Tables, Plant]:
    """The input, after printing its warnings. Raises InputError with every problem."""
    if arguments.input.suffix.lower() == PROJECT_SUFFIX:
        from core.project import read_project

        tables, _ = read_project(arguments.input, arguments.scenario)
        inspection = inspect_tables(tables)
    elif arguments.scenario:
        raise InputError.because("Only a project file has scenarios.", str(arguments.input))
    else:
        from core.sheets import read_plant

        tables, inspection = read_plant(arguments.input)
    if inspection.plant is None:
        raise InputError(inspection.problems)
    for problem in inspection.problems:
        print(f"Warning: {problem}", file=sys.stderr)
    return tables, inspection.plant


def load_schedule(path: Path, plant: Plant, scenario: str | None = None) -> Schedule:
    if path.suffix.lower() == PROJECT_SUFFIX:
        from core.project import read_project

        _, plan = read_project(path, scenario)
        if plan is None:
            raise InputError.because("This project has no plan yet. Solve it first.", str(path))
        return plan.schedule
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"):
        from core.sheets.export import read_plan

        return read_plan(path, plant)
    try:
        return schedule_from_json(json.loads(path.read_bytes()), path.name)
    except OSError as error:
        raise InputError.because(f"It cannot be read: {error.strerror}.", str(path)) from error
    except (ValueError, RecursionError) as error:
        raise InputError.because(f"This is not a schedule in JSON: {error}", str(path)) from error
