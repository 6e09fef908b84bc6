"""A known name as an ERP system dresses it: `[A-100] Mocha` in Odoo, `000000000000010010` in SAP."""

import re

from core.sheets.layouts.outline import Extract, Known

_DRESSED = re.compile(r"\[(.+?)\] .*|(?=\d{18}$)0+(\d+)")


def undress(extract: Extract, known: Known) -> None:
    for series in (series for series in extract.series if series.column.refers):
        lists = series.column.refers
        texts = {raw for raw in series.raws.values() if isinstance(raw, str) and not known.has(lists, raw)}
        codes = {text: found[1] or found[2] for text in texts if (found := _DRESSED.fullmatch(text))}
        for index, raw in series.raws.items() if codes else ():
            if isinstance(raw, str) and raw in codes and known.has(lists, codes[raw]):
                series.raws[index] = codes[raw]
