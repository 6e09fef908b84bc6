"""Mappings kept from earlier imports, each found again by the headers of the file that it was made for."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from core.plant import InputError
from core.plant.schema import fold
from core.sheets.imported import Imported
from core.sheets.layouts.outline import HEADER_SEARCH_ROWS
from core.sheets.mapping import ImportMapping
from core.sheets.reading import Source
from core.sheets.sheet import text_of

_MOST_KEPT = 30


@dataclass(frozen=True, slots=True)
class KnownFiles:
    """The newest first. Names will not do to know a file by: every system calls its export `export.csv`."""

    entries: Sequence[str] = ()
    """One text for each file, to be stored anywhere. Any that cannot be read is passed over."""

    def mapping_for(self, source: Source) -> ImportMapping | None:
        """That of the latest file with as many sheets, all of whose headers this one has too."""
        tops = [islice(sheet.rows.values(), HEADER_SEARCH_ROWS) for sheet in source.sheets if sheet.rows]
        rows = [{_blurred(text_of(cell)) for cell in cells} for top in tops for cells in top]
        for entry in self.entries:
            with suppress(ValueError, TypeError, InputError):
                (count, headers), mapping = json.loads(entry)
                if count == len(tops) and all(any(row.issuperset(own) for row in rows) for own in headers):
                    return ImportMapping.from_json(mapping)
        return None

    def including(self, imported: Imported) -> "KnownFiles":
        headers = [
            sorted({_blurred(column.header) for column in sheet.columns if column.header}) for sheet in imported.sheets
        ]
        if not any(headers):
            return self
        likeness = [len(imported.sheets), headers]
        opening = json.dumps([likeness]).removesuffix("]")
        others = [entry for entry in self.entries if not entry.startswith(opening)]
        return KnownFiles(
            [json.dumps([likeness, replace(imported.mapping, expected=None).to_json()]), *others][:_MOST_KEPT]
        )


def _blurred(header: str) -> str:
    """The weeks and dates along the top of a grid move on from day to day."""
    return re.sub(r"\d+", "0", fold(header))
