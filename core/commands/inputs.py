"""The plant, the schedule and the typed values that a command is given."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.commands.outputs import NEAREST, check_out_choices
from core.files import why_unreadable
from core.planning.leaving_out import orders_in_the_way, plan_the_rest
from core.planning.new_products import with_new_products
from core.planning.presets import PRESETS, with_preset
from core.plant import Column, InputError, Plant, Problem, Schedule, Tables, inspect_tables, words
from core.plant.cells import CellError, value_of
from core.plant.names import NameBook
from core.plant.schedule_json import schedule_from_json
from core.project import SUFFIX, read_project
from core.sheets import Imported, ImportMapping, Merge, read_tables
from core.sheets.formats import WORKBOOK_SUFFIXES
from core.sheets.imported import placed
from core.sheets.typing_in import Style, parse_cell

_FLAGS = {
    "decimal": "--decimal point or --decimal comma",
    "day_first": "--day-first or --month-first",
    "encoding": "--encoding, such as --encoding cp1250",
}
"""The flag that answers each kind of question. A mapping answers all kinds."""
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def add_input_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="INPUT", help="a workbook, a folder of CSV files or a project file")
    parser.add_argument("--scenario", metavar="NAME", help="a project's scenario, in place of its base")
    parser.add_argument("--preset", choices=PRESETS, help="fill in the costs of lateness by what matters most")
    parser.add_argument("--plan-the-rest", action="store_true", help="leave out the orders that cannot be made")
    parser.add_argument(
        "--like",
        nargs=2,
        metavar=("NEW", "PRODUCT"),
        action="append",
        default=[],
        help="a new product is made like this one; with - for PRODUCT its orders are left out; may be repeated",
    )
    add_reading_arguments(
        parser, "lay this file's tables, such as today's orders, over INPUT, which is not changed; may be repeated"
    )


def add_reading_arguments(parser: ArgumentParser, overlay_help: str) -> None:
    group = parser.add_argument_group("reading spreadsheets")
    group.add_argument(
        "--with",
        dest="overlays",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=overlay_help,
    )
    group.add_argument(
        "--merge", choices=list(map(str, Merge)), help="what the rows of --with do to those of INPUT (default replace)"
    )
    group.add_argument(
        "--mapping",
        type=Path,
        metavar="FILE",
        help="corrections saved by the import assistant, for --with or else INPUT",
    )
    group.add_argument("--decimal", choices=_MARKS, metavar="MARK", help="point or comma, where a column cannot tell")
    order = group.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True, help="3/4/27 is 3 April")
    order.add_argument("--month-first", dest="day_first", action="store_const", const=False, help="3/4/27 is 4 March")
    group.add_argument("--encoding", type=_encoding, metavar="NAME", help="of text that is not Unicode, such as cp1250")


def add_schedule_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "schedule", type=Path, metavar="SCHEDULE", help="a schedule file, an exported plan or a project"
    )


def load_plant(arguments: Namespace) -> tuple[Tables, Plant]:
    """The input with its overlays, after printing the warnings. Raises InputError with every problem."""
    if arguments.merge and not arguments.overlays:
        raise InputError.because("--merge says what to do with the rows of --with FILE. Name that file too.")
    imports: list[Imported] = []
    if is_project(arguments.input):
        if arguments.mapping and not _later_files(arguments):
            raise InputError.because("--mapping is for a spreadsheet. Name one with --with FILE.", str(arguments.input))
        tables, _ = read_project(arguments.input, arguments.scenario)
    elif arguments.scenario:
        raise InputError.because("Only a project file has scenarios.", str(arguments.input))
    else:
        imports.append(read_file(arguments.input, arguments, mapped=not _later_files(arguments)))
        tables = imports[0].tables
    tables = with_new_products(tables, {new: None if model == "-" else model for new, model in arguments.like})
    for path in arguments.overlays:
        imports.append(read_file(path, arguments, tables))
        tables = imports[-1].tables
    if arguments.preset:
        tables = with_preset(tables, PRESETS[arguments.preset])
    if arguments.plan_the_rest:
        tables = plan_the_rest(tables)
    inspection = inspect_tables(tables)
    problems = [found for imported in imports for found in imported.problems] + placed(inspection.problems, imports)
    problems += (found for imported in imports for found in imported.reopened())
    if inspection.plant is None or not all(problem.warning for problem in problems):
        raise InputError([*problems, *map(Problem, way_round(tables) if inspection.plant is None else ())])
    check_out_choices(arguments, inspection.plant)
    for problem in problems:
        print(f"Warning: {problem}", file=sys.stderr)
    return tables, inspection.plant


def way_round(tables: Tables, plant: Plant | None = None) -> list[str]:
    """The advice to give if some orders cannot be made."""
    names = orders_in_the_way(tables, plant)
    return [f"To leave out {words.listing(names)} and plan the other orders, add --plan-the-rest."] if names else []


def mapping_from(arguments: Namespace, mapped: bool = True) -> ImportMapping:
    """How the flags say to read a spreadsheet; unless `mapped`, the flag --mapping is for another file."""
    mapping = ImportMapping.load(arguments.mapping) if arguments.mapping and mapped else ImportMapping()
    flags = {
        "merge": arguments.merge and Merge(arguments.merge),
        "decimal": _MARKS.get(arguments.decimal),
        "day_first": arguments.day_first,
        "encoding": arguments.encoding,
    }
    return replace(mapping, **{name: value for name, value in flags.items() if value is not None})


def read_file(
    path: Path, arguments: Namespace, existing: Tables | None = None, *, mapped: bool = True, table: str | None = None
) -> Imported:
    """A spreadsheet as the flags say to read it, or as one `table`. Each question names the flag that answers it."""
    mapping = mapping_from(arguments, mapped)
    imported = read_tables(path, replace(mapping, expected=table, merge=Merge.REPLACE) if table else mapping, existing)
    problems = [_with_flag(problem, imported) for problem in imported.problems]
    if unused := sorted(imported.mapping.sheets.keys() - {sheet.name for sheet in imported.sheets}):
        message = f"{path.name} has no sheet {words.listing(unused)}, so the choices for that are not used."
        problems.append(Problem(message, warning=True, place=arguments.mapping.name))
    return replace(imported, problems=tuple(problems))


def load_schedule(path: Path, plant: Plant, scenario: str | None = None) -> Schedule:
    if is_project(path):
        _, plan = read_project(path, scenario)
        if plan is None:
            raise InputError.because("This project has no plan yet. Solve it first.", str(path))
        return plan.schedule
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        from core.sheets.export import read_plan

        return read_plan(path, plant)
    try:
        document = json.loads(path.read_bytes())
        if isinstance(document, dict) and NEAREST in document and not document.get("runs"):
            print(f"Warning: {path.name} has no valid plan, so its nearest plan is read.", file=sys.stderr)
            document = document[NEAREST]
        return schedule_from_json(document, path.name)
    except OSError as error:
        raise InputError.because(why_unreadable(error), str(path)) from error
    except (ValueError, RecursionError) as error:
        raise InputError.because(f"This is not a schedule in JSON: {error}", str(path)) from error


def typed_value(column: Column, text: str, plant: Plant, flag: str) -> Any:
    """What a flag's text means as a cell of this column; a moment is in hours. Raises InputError."""
    try:
        return value_of(column, parse_cell(column, text, Style()), NameBook({}), plant.settings.start)
    except CellError as error:
        raise InputError.because(str(error), flag) from error


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def _later_files(arguments: Namespace) -> list[Path]:
    """The spreadsheets that are read after INPUT, those of `replan` included."""
    return [*arguments.overlays, *(path for name in ("orders", "actuals") if (path := getattr(arguments, name, None)))]


def _with_flag(problem: Problem, imported: Imported) -> Problem:
    for question in imported.questions:
        if problem.message.startswith(question.text):
            would_help = question.topic in _FLAGS and getattr(imported.mapping, question.topic) is None
            flag = _FLAGS[question.topic] if would_help else "--mapping, saved from the window's import assistant"
            return replace(problem, message=f"{problem.message} To settle it here, use {flag}.")
    return problem


def _encoding(name: str) -> str:
    try:
        b"a".decode(name, "replace")
    except (LookupError, ValueError):
        raise ArgumentTypeError(f"{name} is not an encoding; cp1250 and cp1251 are examples") from None
    return name
