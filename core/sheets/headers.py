"""Which table a sheet's name means, and which column a header means."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import takewhile
from operator import eq

from core.plant import TABLES, Column, Kind, Table
from core.plant.schema import SETTINGS
from core.sheets.values.measures import hours_in, is_measure, plain_unit, ratio, split_ratio
from core.sheets.values.weekdays import without_accents
from core.sheets.vocabulary import QUALIFIERS, SIDES, TABLE_NAMES, headers_for

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LAST_WORD = re.compile(r"(.+?)(?:,? in |\s*,\s*|\s+/\s+|[\s_]+)([^\s_]+)")
_SHORT_FOR = {"qty": "quantity", "minimum": "min", "maximum": "max", "number": "no", "nr": "no", "num": "no"}
_NAME_ENDINGS = ("no", "number", "id", "code", "name")
_VAGUE = frozenset({"name", "description", "hours", "amount", "item", "group", "resource"})
_PER = re.compile(r"(?:.* )?(?P<what>\w+) (?:per|pro|je|par|por) (?P<per>.+)")
_TIME_WORDS = frozenset({"time", "duration", "cycle", "zeit", "dauer", "temps", "duree", "tiempo"})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LONGEST = 200
BY_WORDS = 3


@dataclass(frozen=True, slots=True)
class Match:
    column: Column
    doubt: int
    """0 for the column's own name, 1 for a synonym, 2 for a word that often means something else, 3 by some words."""
    unit: str = ""


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents(text[:_LONGEST])).replace("#", " no ")
    return [_SHORT_FOR.get(word, word) for word in re.findall(r"[^\W_]+", spaced.casefold())]


def squeezed(text: str) -> str:
    """The form in which `Set-up time`, `SetupTime` and `setup_time` are equal."""
    return "".join(words_of(text))


def is_among(header: str, spellings: str) -> bool:
    """Whether a header, less its unit, is one of a comma-separated list."""
    return squeezed(split_unit(header)[0]) in map(squeezed, spellings.split(", "))


def split_unit(header: str) -> tuple[str, str]:
    """`Time [min]`, `Time in min` and `time_min` are all a time, in `min`."""
    header = header[:_LONGEST].strip(" *:")
    if bracketed := _BRACKETED.findall(header):
        unit = next(filter(is_measure, bracketed), bracketed[-1])
        return _BRACKETED.sub(" ", header).strip(), unit.strip().removeprefix("in ")
    found = _LAST_WORD.fullmatch(header)
    return (found[1], found[2]) if found and is_measure(found[2]) else (header, "")


def measures_in(text: str, bare: bool = False) -> list[str]:
    """The units that a title gives, as `(min)` or `in minutes`; with `bare`, also as the word alone."""
    text = text[:_LONGEST].casefold()
    found = [*_BRACKETED.findall(text), *re.findall(r"\bin ([^\s,;()]+(?: per \w+)?)", text)]
    if bare:
        found += re.findall(r"\b(?:minutes|mins?|seconds|hours|\w+/(?:h|hr|hour|min))\b", text)
    return [plain_unit(unit).removeprefix("in ") for unit in found if is_measure(plain_unit(unit).removeprefix("in "))]


@lru_cache(maxsize=4096)
def column_named(table: str, header: str) -> Match | None:
    return _match(_spellings(table), header) or _by_measure(TABLES[table], header) or _by_words(table, header)


def time_per(header: str) -> str | None:
    """The measure of a header such as `Time per piece (s)`, `min/kg` or `sec_per_unit`: `s/piece`."""
    stem, unit = split_unit(header) if _BRACKETED.search(header) else (header, "")
    found = _PER.fullmatch(
        " ".join(words_of(stem.replace("/", " per "))).replace(" each", " per piece").replace("per per", "per")
    )
    if (
        not found
        or re.search(r"\d[.,]\d\d?\b", stem)
        or not (hours_in(found["what"]) or found["what"] in _TIME_WORDS)
        or "setup" in squeezed(stem)
    ):
        return None
    per, _, last = found["per"].rpartition(" ")
    if per and hours_in(last):  # time_per_piece_min
        return f"{last}/{per.removesuffix(' in')}"
    return f"{found['what'] if hours_in(found['what']) else unit or 'h'}/{found['per']}"


def _by_words(table: str, header: str) -> Match | None:
    """`from_sku` by its first word, `SetupMinutes` by its last, and `Planned delivery date` without its first."""
    words, columns = words_of(header), TABLES[table].columns
    if "from" in columns and 0 < len(words) <= 3 and "valid" not in words:
        sides = [side for side, signs in SIDES.items() if signs & {words[0], words[-1]}]
        if len(sides) == 1:
            return Match(columns[sides[0]], 2)
    stem, unit = split_unit(header)
    if not unit and "%" not in header:
        stem, unit = split_unit(" ".join(words))
    words = words_of(stem)
    kept = [word for word in words if word not in QUALIFIERS]
    found = _spellings(table).get("".join(kept))
    if found is None or (unit and found.column.kind == Kind.NAME):
        return None
    is_vague = found.doubt > 1 and found.column.kind != Kind.MOMENT
    return replace(found, unit=unit) if kept == words else None if is_vague else Match(found.column, BY_WORDS, unit)


def _by_measure(table: Table, header: str) -> Match | None:
    """A header that is only a unit: `Minutes`, `kg` or `kg/h`."""
    top, bottom = split_ratio(header)
    is_amount = top != "to" and bool(ratio(top, "kg") or ratio(top, "l") or (bottom and ratio(top, "pc")))
    fits = {
        "time": hours_in(top) and not bottom,
        "quantity": is_amount and not bottom,
        "rate": is_amount and hours_in(bottom),
    }
    name = next((name for name, fit in fits.items() if fit and name in table.columns), None)
    return Match(table.columns[name], 2, header) if name and len(top + bottom) > 1 and is_measure(header) else None


@lru_cache(maxsize=4096)
def column_mistyped(table: str, header: str) -> Column | None:
    """The column that a header misses by one letter, or by two that are swapped."""
    typed = squeezed(split_unit(header)[0])
    near = (match for spelling, match in _spellings(table).items() if match.doubt < 2 and _is_typo(typed, spelling))
    best = min(near, key=lambda match: match.doubt, default=None)
    return best.column if best else None


def _is_typo(typed: str, meant: str) -> bool:
    """Short words are a letter apart without any slip, as tank and rank are."""
    same = sum(takewhile(bool, map(eq, typed, meant)))
    left, right = typed[same:], meant[same:]
    is_swapped = len(left) > 1 and left[1::-1] + left[2:] == right
    is_one_off = left[1:] == right or left == right[1:] or (left and left[1:] == right[1:])
    return is_swapped or bool(is_one_off and max(len(typed), len(meant)) > 4)


def setting_called(name: str) -> Match | None:
    return _match(_spellings(None), name)


def is_known_header(header: str) -> bool:
    return squeezed(split_unit(header)[0]) in _all_spellings()


def table_named(name: str) -> tuple[Table, int] | None:
    """The table and the doubt: 0 for its own name, 1 for a synonym, 2 for a name like `Open orders 4 Jan`."""
    words = words_of(_BRACKETED.sub(" ", name))
    names = _table_names()
    if found := names.get("".join(words).removesuffix("s")):
        return found if not re.search(r"\(\d+\)", name) else (found[0], 2)  # Excel names a copy "Orders (2)"
    runs = ("".join(words[at : at + size]) for size in (2, 1) for at in range(len(words) - size + 1))
    inside = [names[run.removesuffix("s")] for run in runs if run.removesuffix("s") in names]
    # "Changeovers line 1" holds changeovers: units and products are also what other tables are about.
    inside.sort(key=lambda found: (found[0].name in ("units", "products", "periods"), found[1]))
    return (inside[0][0], 2) if inside else None


def _match(spellings: dict[str, Match], header: str) -> Match | None:
    stem, unit = split_unit(header)
    if "%" not in header and (found := spellings.get(squeezed(header))):
        return found
    found = spellings.get(squeezed(stem))
    if found is None or (found.column.kind == Kind.NAME and is_measure(unit)):  # "Line D" is not a line in days
        return None
    return Match(found.column, found.doubt, unit)


@cache
def _spellings(table: str | None) -> dict[str, Match]:
    """The headers of a table's columns; without a table, the names of the settings."""
    columns = (TABLES[table].columns if table else SETTINGS).values()
    found = {squeezed(column.name): Match(column, 0) for column in columns}
    for column in columns:
        for spelling in column.spellings:
            vague = spelling in _VAGUE or spelling.endswith(" name")
            found.setdefault(squeezed(spelling), Match(column, 2 if vague else 1))
    for column in columns if table else ():
        for header in headers_for(TABLES[table or ""], column):
            for form in _forms(header):
                found.setdefault(form, Match(column, 2 if header.endswith("?") else 1))
    for stem, match in list(found.items()):
        endings = {Kind.NAME: _NAME_ENDINGS, Kind.MOMENT: ("date", "time", "datetime"), Kind.DURATION: ("time",)}
        for ending in endings.get(match.column.kind, ()):
            doubt = 2 if ending == "name" else max(match.doubt, 1)
            found.setdefault(stem + ending, Match(match.column, doubt))
        if match.column.kind == Kind.NAME:
            found.setdefault(f"{stem}s", Match(match.column, 2))
    return found


def _forms(spelling: str) -> set[str]:
    """Exports run words together, write `Auftraege` for an umlaut, and drop the `de` of `Fecha de fin`."""
    short = " ".join(word for word in spelling.split() if word != "de") or spelling
    return {squeezed(form) for form in (spelling, spelling.replace(" ", ""), spelling.translate(_UMLAUTS), short)}


@cache
def _all_spellings() -> frozenset[str]:
    return frozenset(spelling for table in TABLES for spelling in _spellings(table))


@cache
def _table_names() -> dict[str, tuple[Table, int]]:
    found = {squeezed(name).removesuffix("s"): (table, 1) for table in TABLES.values() for name in table.spellings}
    for table, names in TABLE_NAMES.items():
        found |= {form.removesuffix("s"): (TABLES[table], 1) for name in names.split(", ") for form in _forms(name)}
    found |= dict.fromkeys(("rate", "speed", "time"), (TABLES["routes"], 2))
    return found | {name.removesuffix("s"): (table, 0) for name, table in TABLES.items()}
