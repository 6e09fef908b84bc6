"""A list as the file holds it: one line per item, in slots that stay put, so that an edit writes only what changed."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import chain, count
from typing import Any

from core.project.encoding import Codec
from core.project.errors import GarbledError

_ORDER, _DIGEST = -1, -2


@dataclass(frozen=True, eq=False)
class Shelf:
    items: tuple[Any, ...] = ()
    lines: Sequence[str] = ()
    slots: Sequence[int] = ()

    @cached_property
    def digest(self) -> str:
        return sha256("\n".join(self.lines).encode()).hexdigest()[:24]

    @cached_property
    def stored(self) -> Mapping[int, str]:
        """What the file holds in each slot: the lines, their order and their digest."""
        if not self.items:
            return {}
        order = json.dumps(_stretches(self.slots), separators=(",", ":"))
        return {_ORDER: order, _DIGEST: self.digest, **dict(zip(self.slots, self.lines, strict=True))}

    def holding(self, items: Sequence[Any], codec: Codec) -> "Shelf":
        """The shelf with other items; itself if they are the same. Only objects that are new to it are encoded."""
        known = dict(zip(map(id, self.items), self.lines, strict=True))
        lines = [known.get(id(item)) or codec.encode(item) for item in items]
        if lines == list(self.lines):
            return self
        slot_of = dict(zip(self.lines, self.slots, strict=True))
        kept = [slot_of.pop(line, None) for line in lines]
        taken = set(kept)
        free = chain((slot for slot in self.slots if slot not in taken), count(max(self.slots, default=-1) + 1))
        return Shelf(tuple(items), lines, [next(free) if slot is None else slot for slot in kept])

    def changes_to(self, other: "Shelf") -> dict[int, str | None]:
        """What to write in which slots to make this shelf the other. None empties a slot."""
        mine, theirs = self.stored, other.stored
        written = {slot: line for slot, line in theirs.items() if mine.get(slot) != line}
        return {**dict.fromkeys(mine.keys() - theirs.keys()), **written}

    def changed(self, changes: Mapping[int, str | None], codec: Codec) -> "Shelf":
        """The shelf after changes read from the file. Only lines that are new to it are decoded."""
        stored = {slot: line for slot, line in {**self.stored, **changes}.items() if line is not None}
        if not stored:
            return Shelf()
        known = dict(zip(self.lines, self.items, strict=True))
        try:
            stretches = json.loads(stored[_ORDER])
            slots = [slot for first, length in stretches for slot in range(first, first + min(length, len(stored)))]
            lines = [stored[slot] for slot in slots]
            shelf = Shelf(tuple(known.pop(line, None) or codec.decode(line) for line in lines), lines, slots)
            if shelf.digest == stored[_DIGEST]:
                return shelf
        except (KeyError, TypeError, ValueError) as error:
            raise GarbledError from error
        raise GarbledError


def _stretches(slots: Sequence[int]) -> list[tuple[int, int]]:
    """Slots as (first, how many): 0, 1, 2, 7, 3 is (0, 3), (7, 1), (3, 1)."""
    starts = [0, *(at for at in range(1, len(slots)) if slots[at] != slots[at - 1] + 1)]
    return [(slots[start], end - start) for start, end in zip(starts, [*starts[1:], len(slots)], strict=True)]
