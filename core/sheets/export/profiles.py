"""Levels over time: a sheet for each group of them, with charts."""

from collections.abc import Sequence
from datetime import datetime, time
from math import isfinite

from core.plant import Kind
from core.plant.grouping import dustless, grouped, level_at
from core.reports import Listing, Profile, Report
from core.sheets.export.book import Book, break_page
from core.sheets.export.charts import CHART_ROWS, profile_chart
from core.sheets.export.looks import Look
from core.sheets.export.tables import add_table
from core.sheets.writing import MOMENT_FORMAT

_MOST_CHARTS = 24
"""Of one group. A level that never changes gets none."""
_CHARTS_PER_PAGE = 2

Point = tuple[float, float, float | None]
"""From when, the level and its limit."""


def add_profiles(book: Book, report: Report) -> None:
    plant, charted = report.plant, []
    for group, profiles in grouped(report.profiles(), lambda profile: profile.group).items():
        sheet = add_table(book, listing := _listing(group, profiles), chart_room=True)
        lively = [profile for profile in profiles if len(_points(profile)) > 1][:_MOST_CHARTS]
        column = "ABCDEF"[len(listing.columns) + 1]
        rows = [2 + bool(book.mark) + place * CHART_ROWS for place in range(len(lively))]
        charted += [(profile, sheet, f"{column}{row}") for profile, row in zip(lively, rows, strict=True)]
        for row in rows[_CHARTS_PER_PAGE::_CHARTS_PER_PAGE]:
            break_page(sheet, row)
    if not charted:
        return
    # Excel has no step chart, so each step is drawn through its two corners, which a hidden sheet holds.
    corners, grid = book.sheet("Chart points", marked=False)
    corners.sheet_state = "hidden"
    horizon = max([1.0, report.review.score.makespan, *(period.end for period in plant.periods)])
    for profile, sheet, anchor in charted:
        points = [point for point in _points(profile) if point[0] <= horizon] or [(0.0, 0.0, None)]
        top = grid.next_row
        if profile.sloped:
            points = [(when, level, level_at(profile.limit, when)) for when, level in profile.levels]
        for (start, *levels), end in zip(points, [*(point[0] for point in points[1:]), horizon], strict=True):
            drawn = [(level, Look()) if level is not None and isfinite(level) else None for level in levels]
            for hours in (start,) if profile.sloped else (start, end):
                grid.append([(plant.date_of(hours), Look(MOMENT_FORMAT)), *drawn])
        span = datetime.combine(plant.date_of(points[0][0]), time()), plant.date_of(horizon)
        sheet.add_chart(profile_chart(profile, corners, top, grid.next_row - 1, span), anchor)


def _listing(group: str, profiles: Sequence[Profile]) -> Listing:
    measures = {profile.measure for profile in profiles}
    level = f"Level ({profiles[0].measure})" if len(measures) == 1 and profiles[0].measure else "Level"
    limits = [(profile.limit_name or "Limit", Kind.QUANTITY) for profile in profiles if profile.limit][:1]
    columns = [("Name", Kind.NAME), ("From", Kind.MOMENT), (level, Kind.QUANTITY), *limits]
    rows = [(profile.name, *point)[: len(columns)] for profile in profiles for point in _points(profile)]
    return Listing(group, columns, rows)


def _points(profile: Profile) -> list[Point]:
    """Where the level or its limit changes."""
    points: list[Point] = []
    for when in sorted({when for when, _ in (*profile.levels, *profile.limit) if isfinite(when)}):
        levels = dustless(level_at(profile.levels, when) or 0), level_at(profile.limit, when)
        if not points or profile.sloped or points[-1][1:] != levels:
            points.append((when, *levels))
    return points
