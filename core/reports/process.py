"""What a `process` plant adds to the report."""

from core.reports.report import Report
from core.rules.process import ProcessTimeline

REPORT = Report[ProcessTimeline]
