"""Plans and listings as text."""

import sys
from collections.abc import Iterable

from core.planning.diagnosing import faults_of
from core.plant import Plant, words
from core.plant.makeable import why_left_out
from core.reports import Figure, Listing, report_on
from core.rules import Review, check
from core.solvers import Solution

_MOST_ROWS = 40


def print_review(review: Review, bound: float | None = None, unbeaten: float | None = None) -> None:
    for violation in review.violations:
        print(violation)
    for name, why in why_left_out(review.plant, review.schedule.unplanned).items():
        print(f"{name} is left out. {why}")
    print(figures_text(report_on(review).figures(bound, unbeaten)))


def print_failure(headline: str, plant: Plant, solution: Solution, advice: Iterable[str] = ()) -> None:
    """Why a search has no plan, and how near it came."""
    said = [headline, *solution.reasons]
    if solution.nearest is not None:
        nearest = check(plant, solution.nearest)
        said.append(f"The nearest plan has {faults_of(nearest)}. {figures_text(report_on(nearest).figures())}.")
    print(*said, *advice, sep="\n", file=sys.stderr)


def figures_text(figures: Iterable[Figure]) -> str:
    return ", ".join(map(_figure_text, figures))


def print_listing(listing: Listing, plant: Plant) -> None:
    if not listing.rows:
        print(f"\n{listing.title}: none")
        return
    kinds = [kind for _, kind in listing.columns]
    lines = [[title for title, _ in listing.columns]]
    for row in listing.rows[:_MOST_ROWS]:
        lines.append([words.cell(plant, kind, value, decimals=2) for kind, value in zip(kinds, row, strict=True)])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{listing.title}")
    for line in lines:
        cells = zip(line, widths, kinds, strict=True)
        padded = (text.rjust(width) if kind.numeric else text.ljust(width) for text, width, kind in cells)
        print("  ".join(padded).rstrip())
    if len(listing.rows) > _MOST_ROWS:
        print(f"and {len(listing.rows) - _MOST_ROWS:,} more")


def _figure_text(figure: Figure) -> str:
    return f"{figure.label} {words.number(figure.value, 1 if figure.measure == '%' else 3)} {figure.measure}".strip()
