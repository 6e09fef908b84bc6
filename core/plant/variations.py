"""The figures of a `lines` plant as they are in one period and site: the one reading of the variations table."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import prod
from typing import Any

from core.plant.grouping import grouped
from core.plant.records import Base, Figure, Period, Product, Route, Unit, Variation
from core.plant.schema import fold

_OF_PRODUCT = {
    Figure.HOLDING_COST: "holding_cost",
    Figure.BACKLOG_COST: "backlog_cost",
    Figure.OUTSOURCE_COST: "outsource_cost",
    Figure.MAX_STOCK: "max_stock",
}
_OF_BASE = {
    Figure.BASE_COST: "cost",
    Figure.READY_AFTER: "ready_after",
    Figure.BASE_MIN_QUANTITY: "min_quantity",
    Figure.BASE_MAX_QUANTITY: "max_quantity",
}
_OVERTIME = (Figure.COST_PER_HOUR, Figure.BASE_COST, Figure.PERIOD_COST)
"""What a period's cost factor multiplies."""


class Variations:
    def __init__(self, rows: Iterable[Variation]) -> None:
        self._rows = grouped(rows, lambda row: (row.what, fold(row.name)))
        self._varied = {what for what, _ in self._rows}
        self._records: dict[tuple[type, str, str | None, str], Any] = {}

    def figure(
        self, what: Figure, usual: float, names: Sequence[str | None], site: str | None, period: Period
    ) -> float:
        """The most specific value, or else the usual one, times every factor. `names` has the most specific first."""
        factor = period.cost_factor if what in _OVERTIME else 1.0
        if what not in self._varied:
            return usual * factor
        rows = [
            row
            for name in dict.fromkeys((*(fold(name) for name in names if name), ""))
            for row in sorted(self._rows.get((what, name), ()), key=lambda row: (not row.period, not row.site))
            if row.period in (None, period.name) and row.site in (None, site)
        ]
        factor *= prod(row.factor for row in rows if row.factor is not None)
        return factor and factor * next((row.value for row in rows if row.value is not None), usual)

    def product(self, product: Product, site: str | None, period: Period) -> Product:
        """What has no price in Products stays forbidden."""
        return (
            self._record(product, _OF_PRODUCT, (product.name, product.family), site, period) if self._rows else product
        )

    def base(self, base: Base, site: str | None, period: Period) -> Base:
        return self._record(base, _OF_BASE, (base.name,), site, period)

    def hourly_cost(self, route: Route, product: Product, unit: Unit, period: Period) -> float:
        names = product.name, product.family, unit.name, unit.stage
        return self.figure(Figure.COST_PER_HOUR, route.cost_per_hour, names, unit.site, period)

    def _record(
        self, record: Any, fields: dict[Figure, str], names: Sequence[str | None], site: str | None, period: Period
    ) -> Any:
        key = type(record), record.name, site, period.name
        if key not in self._records:
            usual = ((what, field, getattr(record, field)) for what, field in fields.items())
            cells = {
                field: self.figure(what, value, names, site, period)
                for what, field, value in usual
                if value is not None
            }
            self._records[key] = replace(record, **cells)
        return self._records[key]
