"""The files that commands write."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from core.files import write_file
from core.plant import InputError, Plant, Schedule, Tables
from core.plant.schedule_json import schedule_to_json
from core.reports.floor import picked_columns
from core.rules import Review, check
from core.solvers import Solution, Status

NEAREST = "nearest"
"""The key under which a schedule file without a plan has the one that came nearest."""
_SECONDS_PER_ROW = 3e-4
"""To write one run of a plan, or one row of a table, to a workbook. A supply, with its levels, takes twice that."""
_OVERRUN = 0.3
"""Seconds of writing that may lie after the time limit, so that a small plan's search loses nothing."""


def add_out_argument(parser: ArgumentParser, required: bool = False) -> None:
    parser.add_argument(
        "--out",
        type=output_path(".json", ".xlsx", ".csv"),
        required=required,
        metavar="FILE",
        help="where to write the plan: .json, .xlsx or .csv",
    )
    parser.add_argument("--per", choices=("run", "order"), help="what a row of a .csv is (default run)")
    parser.add_argument(
        "--columns",
        type=lambda text: [title.strip() for title in text.split(",") if title.strip()],
        metavar="NAMES",
        help='the columns of the floor sheet in a .xlsx, such as "product,allergen,quantity"',
    )


def check_out_choices(arguments: Namespace, plant: Plant) -> None:
    """Raises InputError now, and not after the search."""
    given, out = vars(arguments), getattr(arguments, "out", None)
    for flag, suffix in (("per", ".csv"), ("columns", ".xlsx")):
        if given.get(flag) is not None and not (out and out.suffix.lower() == suffix):
            raise InputError.because(f"--{flag} is for --out with a name that ends in {suffix}.")
    if given.get("columns"):
        picked_columns(plant, arguments.columns)


def add_save_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--save",
        type=output_path(".xlsx"),
        metavar="FILE",
        help="where to write the changed tables, which the new plan belongs with: .xlsx",
    )


def output_path(*suffixes: str) -> Callable[[str], Path]:
    """An argument's type: a file of one of these kinds."""

    def checked(text: str) -> Path:
        path = Path(text)
        if path.suffix.lower() not in suffixes:
            raise ArgumentTypeError(f"{text} must end in {' or '.join(suffixes)}")
        return path

    return checked


def exports_workbook(arguments: Namespace) -> bool:
    return arguments.out is not None and arguments.out.suffix.lower() == ".xlsx"


def time_to_write(arguments: Namespace, schedule: Schedule, tables: Tables) -> float:
    """Seconds of the time limit to keep for the workbooks that are asked for, given a plan and tables of their size."""
    rows = len(schedule.runs) + 2 * len(schedule.supplies) if exports_workbook(arguments) else 0
    rows += sum(map(len, tables.values())) if getattr(arguments, "save", None) else 0
    return max(0.0, rows * _SECONDS_PER_ROW - _OVERRUN)


def load_workbook_writer(arguments: Namespace) -> None:
    """openpyxl takes as long to load as a plan does to write, so it is loaded while there is time."""
    if exports_workbook(arguments) or getattr(arguments, "save", None):
        import_module("core.sheets.export.plan_workbook")


def write_solution(plant: Plant, solution: Solution, arguments: Namespace) -> None:
    """A schedule file is written even without a plan, to say why, but only where no plan would be lost by it."""
    path: Path = arguments.out
    if solution.schedule is None and path.exists() and not _is_failure(path):
        print(f"{path.name} is left as it was.", file=sys.stderr)
    elif path.suffix.lower() == ".json":
        document = {
            "status": solution.status,
            "objective": solution.score.objective if solution.score else None,
            "bound": solution.bound,
            **({"reasons": solution.reasons} if solution.reasons else {}),
            **schedule_to_json(solution.schedule or Schedule(), plant.type),
        }
        if solution.nearest is not None:
            broken = [str(violation) for violation in check(plant, solution.nearest).violations]
            document[NEAREST] = {"violations": broken, **schedule_to_json(solution.nearest, plant.type)}
        write_file(path, f"{json.dumps(document, ensure_ascii=False)}\n".encode())
        if solution.nearest is not None:
            print(
                f'{path.name} has the nearest plan under "{NEAREST}", for check, arrange and export.', file=sys.stderr
            )
    elif solution.schedule is not None:
        from core.sheets.export import write_csv, write_plan

        review = check(plant, solution.schedule)
        if exports_workbook(arguments):
            write_plan(review, path, bound=solution.bound, columns=arguments.columns)
        else:
            write_csv(review, path, per=arguments.per or "run")


def _is_failure(path: Path) -> bool:
    """Whether the file is a schedule file that says why there is no plan."""
    try:
        document = json.loads(path.read_bytes())
        return document["status"] in (Status.INFEASIBLE, Status.UNKNOWN) and not document["runs"]
    except (OSError, ValueError, RecursionError, LookupError, TypeError):
        return False


def write_review(review: Review, arguments: Namespace) -> None:
    """A plan about which nothing is proven. One that breaks rules is written only where the file can say so."""
    if review.valid or exports_workbook(arguments):
        write_solution(review.plant, Solution(Status.FEASIBLE, review.schedule, review.score), arguments)
    elif arguments.out.suffix.lower() == ".json":
        write_solution(review.plant, Solution(nearest=review.schedule), arguments)
    else:
        print("The plan breaks rules, which a .csv cannot say. Nothing is written.", file=sys.stderr)
