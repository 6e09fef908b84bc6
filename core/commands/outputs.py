"""What commands print and write."""

import json
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from pathlib import Path

from core.files import replacing
from core.plant import Plant, Schedule, words
from core.plant.schedule_json import schedule_to_json
from core.reports import Figure, report_on
from core.rules import Review, check
from core.solvers import Solution


def add_out_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=output_path(".json", ".xlsx"), metavar="FILE", help="where to write the plan: .json or .xlsx"
    )


def print_review(review: Review, bound: float | None = None) -> None:
    for violation in review.violations:
        print(violation)
    print(", ".join(map(figure_text, report_on(review).figures(bound))))


def figure_text(figure: Figure) -> str:
    return f"{figure.label} {words.number(figure.value, 1 if figure.measure == '%' else 3)} {figure.measure}".strip()


def write_solution(plant: Plant, solution: Solution, path: Path) -> None:
    """A schedule file is written even without a plan, to say why; a workbook is not."""
    if path.suffix.lower() == ".json":
        document = {
            "status": solution.status,
            "objective": solution.score.objective if solution.score else None,
            "bound": solution.bound,
            **({"reasons": solution.reasons} if solution.reasons else {}),
            **schedule_to_json(solution.schedule or Schedule(), plant.type),
        }
        with replacing(path) as draft:
            draft.write_text(json.dumps(document, ensure_ascii=False) + "\n", encoding="utf-8")
    elif solution.schedule is not None:
        from core.sheets.export import write_plan

        write_plan(check(plant, solution.schedule), path, bound=solution.bound)


def output_path(*suffixes: str) -> Callable[[str], Path]:
    """An argument's type: a file of one of these kinds, refused before the search and not after it."""

    def checked(text: str) -> Path:
        path = Path(text)
        if path.suffix.lower() not in suffixes:
            raise ArgumentTypeError(f"{text} must end in {' or '.join(suffixes)}")
        if not path.parent.is_dir():
            raise ArgumentTypeError(f"the folder {path.parent} does not exist")
        return path

    return checked
