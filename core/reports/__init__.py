"""A checked plan as figures, levels over time and tables, ready for the window and the export to draw."""

from core.reports.report import Report, report_on
from core.reports.shapes import Activity, Figure, Listing, Phase, Profile

__all__ = ["Activity", "Figure", "Listing", "Phase", "Profile", "Report", "report_on"]
