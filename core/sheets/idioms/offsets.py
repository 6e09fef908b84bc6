"""Moments that name their offset from UTC. A plan has one clock, that on the plant's wall."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from itertools import groupby

from core.plant import Kind
from core.sheets.findings import Findings
from core.sheets.layouts.outline import Extract, Series
from core.sheets.values.dates import show_date

_WITH_OFFSET = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:[\d:.]+) ?(Z|UTC|[+-]\d\d:?\d\d)", re.IGNORECASE)
_SHORTEST_SEASON = timedelta(weeks=17)


@dataclass(frozen=True, slots=True)
class _Stamp:
    moment: datetime
    is_utc: bool
    """Written as Z, as servers do, and so no sign of the plant's own offset."""
    extract: Extract
    series: Series
    index: int

    @property
    def offset(self) -> timedelta:
        return self.moment.utcoffset() or timedelta()

    @property
    def place(self) -> str:
        return self.extract.origins[self.index].place(self.series.field)


def settle(extracts: list[Extract], findings: Findings) -> None:
    """Keep the clock times of the plant's own offset, and bring the others to it."""
    stamps = sorted(_stamps(extracts), key=lambda stamp: stamp.moment)
    if len({stamp.offset for stamp in stamps}) < 2:
        return
    own = [stamp for stamp in stamps if not stamp.is_utc]
    if change := _change_of_season(own):
        message = (
            f"The offset changes to {_name(change.offset)} by {change.moment:%Y-%m-%d}, as for summer time. Clock "
            "times are kept and every day is planned with 24 hours, so check what runs through the night of the change."
        )
        findings.warn(change.place, message)
    else:
        start = next((stamp for stamp in own if stamp.series.column.kind == Kind.DATE), None)
        usual = start.offset if start else Counter(stamp.offset for stamp in own).most_common(1)[0][0]
        own = [stamp for stamp in own if stamp.offset == usual]
    kept, offset = set(map(id, own)), own[0].offset
    told = False
    for stamp in stamps:
        if id(stamp) in kept:
            offset = stamp.offset
        elif stamp.offset != offset:
            local = stamp.moment.astimezone(timezone(offset)).replace(tzinfo=None)
            stamp.series.raws[stamp.index] = local
            if not told:
                message = f"Times have different offsets. All are brought to {_name(offset)}: this one is "
                findings.warn(stamp.place, f"{message}{show_date(local)}.")
            told = True


def _stamps(extracts: list[Extract]) -> list[_Stamp]:
    stamps = []
    for extract in extracts:
        for series in (series for series in extract.series if series.column.kind in (Kind.MOMENT, Kind.DATE)):
            for index, raw in series.raws.items():
                if isinstance(raw, str) and (found := _WITH_OFFSET.fullmatch(raw)):
                    is_utc = found[2].isalpha()
                    with suppress(ValueError):  # no such date, which reading it reports
                        moment = datetime.fromisoformat(found[1].upper() + ("Z" if is_utc else found[2]))
                        stamps += [_Stamp(moment, is_utc, extract, series, index)] * (1900 < moment.year < 2200)
    return stamps


def _change_of_season(stamps: list[_Stamp]) -> _Stamp | None:
    """The first stamp after a change of summer time: two offsets, an hour apart, take turns months apart."""
    offsets = {stamp.offset for stamp in stamps}
    seasons = [list(run) for _, run in groupby(stamps, key=lambda stamp: stamp.offset)]
    if len(offsets) != 2 or max(offsets) - min(offsets) != timedelta(hours=1):
        return None
    for before, after in zip(seasons, seasons[2:], strict=False):
        if after[0].moment - before[-1].moment < _SHORTEST_SEASON:
            return None
    return seasons[1][0]


def _name(offset: timedelta) -> str:
    return timezone(offset).tzname(None)
