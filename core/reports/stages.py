"""What a `stages` plant adds to the report: the warehouse."""

from collections.abc import Iterator
from math import inf

from core.reports.report import Report
from core.reports.shapes import Profile
from core.rules.stages import StagesTimeline


class StagesReport(Report[StagesTimeline]):
    def profiles(self) -> Iterator[Profile]:
        settings = self.plant.settings
        if settings.warehouse_capacity < inf:
            capacity = [(0.0, settings.warehouse_capacity)]
            yield Profile(
                "Warehouse", "Warehouse", settings.quantity_unit, self.timeline.warehouse, capacity, "Capacity"
            )
        yield from super().profiles()


REPORT = StagesReport
