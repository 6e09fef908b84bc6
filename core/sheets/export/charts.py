"""Excel's own charts, which follow the cells that they are drawn from."""

from datetime import datetime
from typing import Any

from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties

from core.reports import Listing, Profile
from core.reports.colours import nth_colour
from core.sheets.export.grid import serial
from core.sheets.export.looks import RED
from core.sheets.writing import safe_text

CHART_ROWS = 16
"""How many rows of a sheet a chart covers, with some air."""
_LINE_WIDTH = 19050  # one and a half points
_MOST_SERIES = 24


def listing_chart(listing: Listing, sheet: Any, header: int) -> Any:
    """The numeric columns against the first, or None if the listing asks for no chart."""
    numeric = [at for at, (_, kind) in enumerate(listing.columns, 1) if kind.numeric and at > 1][:_MOST_SERIES]
    if not (listing.chart and listing.rows and numeric):
        return None
    chart: Any = BarChart(gapWidth=60)
    if listing.chart == "stacked":
        chart.grouping, chart.overlap = "stacked", 100
    last = header + len(listing.rows)
    for index, column in enumerate(numeric):
        chart.add_data(Reference(sheet, column, header, column, last), titles_from_data=True)
        series = chart.series[-1]
        series.graphicalProperties.solidFill, series.invertIfNegative = nth_colour(index)[1:], False
    chart.set_categories(Reference(sheet, 1, header + 1, 1, last))
    return _dressed(chart, listing.title)


def profile_chart(profile: Profile, points: Any, top: int, bottom: int, span: tuple[datetime, datetime]) -> Any:
    """A level and its limit over time, from the rows of `points` that hold when, level and limit."""
    chart: Any = ScatterChart(scatterStyle="lineMarker")
    lines = [(profile.name, "2F6FB0"), *([(profile.limit_name or "Limit", RED[1:])] if profile.limit else [])]
    for column, (name, colour) in enumerate(lines, 2):
        levels, moments = Reference(points, column, top, column, bottom), Reference(points, 1, top, 1, bottom)
        chart.series.append(Series(levels, moments, title=safe_text(name)))
        _draw_line(chart.series[-1], colour)
    if profile.limit:
        chart.series[-1].graphicalProperties.line.prstDash = "dash"
    first, last = map(serial, span)
    chart.x_axis.scaling.min, chart.x_axis.scaling.max = first, last
    chart.x_axis.majorUnit = next(
        days for days in (1 / 24, 0.25, 0.5, 1, 2, 7, 14, 28, 91, 3650) if last - first <= 8 * days
    )
    chart.x_axis.number_format = "ddd hh:mm" if chart.x_axis.majorUnit < 1 else "d mmm"
    return _dressed(chart, f"{profile.name} ({profile.measure})" if profile.measure else profile.name)


def _draw_line(series: Any, colour: str) -> None:
    series.graphicalProperties = GraphicalProperties(ln=LineProperties(w=_LINE_WIDTH, solidFill=colour))
    series.marker.symbol, series.smooth = "none", False


def _dressed(chart: Any, title: str) -> Any:
    chart.title, chart.width, chart.height = safe_text(title), 21, 7.6
    chart.title.overlay = chart.roundedCorners = chart.varyColors = False
    chart.x_axis.tickLblPos = "low"
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete = False
        if axis.majorGridlines:
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E3E6E8"))
    chart.legend.position = "b"
    if len(chart.series) == 1:
        chart.legend = None
    return chart
