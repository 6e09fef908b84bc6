"""From the units in which a sheet gives its numbers to those of the plant: hours, and one unit of quantity."""

import re
from fractions import Fraction
from itertools import takewhile

from core.plant import Column, Kind
from core.sheets.findings import Findings
from core.sheets.mapping import PER_PIECE
from core.sheets.values.measures import CURRENCIES, PER_RUN, hours_in, plain_unit, ratio, split_ratio, split_thousands

_ONE = Fraction(1)
_NO_UNIT = frozenset({"", "-", "optional", "required", "decimal"})
_PIECES = frozenset({"unit", "item", "part"})
_PER_HOUR = frozenset({"cost_per_hour", "earliness_cost", "tardiness_cost"})
_PER_QUANTITY = frozenset({"cost_per_quantity", "holding_cost", "backlog_cost", "outsource_cost"})


class Scales:
    def __init__(self, quantity_unit: str, findings: Findings) -> None:
        self.quantity_unit = quantity_unit
        """Where the settings name none, the first that a column gives."""
        self._findings = findings
        self._told: set[tuple[str, str]] = set()

    def factor(self, column: Column, measure: str, place: str) -> Fraction | None:
        """What to multiply a bare number by. None if reading on would give a wrong number."""
        measure = plain_unit(measure)
        if measure in _NO_UNIT:
            return _ONE
        top, bottom = split_ratio(measure)
        if column.kind == Kind.DURATION:
            if column.name == PER_PIECE and (hours := hours_in(top)):
                figures = "".join(takewhile(lambda sign: sign.isdecimal() or sign in " ,'", bottom))
                count, per = int("".join(filter(str.isdecimal, figures)) or 1), bottom.removeprefix(figures)
                if not count or per.startswith("."):
                    return None
                return hours / count / self._quantity(column, "" if per.removesuffix("s") in _PIECES else per, place)
            return hours_in(top) if bottom in PER_RUN else None
        if column.kind == Kind.MOMENT:  # "Due (week)" holds the numbers of calendar weeks
            hours = hours_in(measure.removesuffix(" from start"))
            return None if hours == 7 * 24 else hours
        if column.kind == Kind.QUANTITY:
            return self._quantity(column, measure, place)
        if column.kind == Kind.MONEY:
            return self._money(column, top, bottom, place)
        if column.name in ("rate", "min_rate"):
            hours = hours_in(bottom)
            return self._quantity(column, top, place) / hours if hours and not hours_in(top) else None
        return Fraction(1, 100) if measure in ("%", "percent") else _ONE

    def _quantity(self, column: Column, measure: str, place: str) -> Fraction:
        if not measure:
            return _ONE
        self.quantity_unit = self.quantity_unit or measure
        found = ratio(measure, self.quantity_unit)
        if found is None:
            message = f"the plant counts in {self.quantity_unit}. The numbers are taken as they stand."
            self._tell(column, measure, place, f'"{column.name}" is given in {measure}, but {message}')
        elif found != 1:
            self._tell(column, measure, place, f'"{column.name}" is converted from {measure} to {self.quantity_unit}.')
        return found or _ONE

    def _money(self, column: Column, top: str, bottom: str, place: str) -> Fraction | None:
        times, currency = split_thousands(re.sub(r"^k ?(?=eur|usd|gbp|chf|[$€£])", "1000 ", top))
        if currency and currency not in CURRENCIES and not re.fullmatch("[a-z]{3}", currency):
            self._tell(column, top, place, f'"{top}" is not understood. The numbers are taken as they stand.')
        if bottom and column.name in _PER_HOUR:
            hours = hours_in(bottom)
            return hours and times / hours
        per = bottom.split("/")[0].strip()
        if column.name in _PER_QUANTITY and per not in ("unit", "period") and not hours_in(per):
            return times / self._quantity(column, per, place)
        return Fraction(times)

    def _tell(self, column: Column, measure: str, place: str, message: str) -> None:
        if (column.help, measure) not in self._told:
            self._told.add((column.help, measure))
            self._findings.warn(place, message)
