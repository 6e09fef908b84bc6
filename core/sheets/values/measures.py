"""Units of measure, as they stand in headers such as `Time [min]` and `Rate (t/h)`."""

import re
from fractions import Fraction

from core.sheets.values.durations import SECONDS_IN

_SIZES = {
    word: (dimension, Fraction(size))
    for dimension, sizes in {
        "mass": {
            "g gram grams": "0.001",
            "kg kgs kilo kilos kilogram kilograms": "1",
            "t to mt tonne tonnes": "1000",
            "lb lbs pound pounds": "0.45359237",
        },
        "volume": {"ml": "0.001", "l ltr litre litres liter liters": "1", "hl": "100", "m3 m³": "1000"},
        "count": {"pc pcs piece pieces ea each units st stk stück pce pièce pièces pieza piezas ud uds": "1"},
    }.items()
    for words, size in sizes.items()
    for word in words.split()
}
_THOUSANDS = re.compile(r"(?:x ?)?(?:1[,. ]?000|'?000s?|thousands?)\b ?(?:of )?(.*)")
CURRENCIES = frozenset({"eur", "usd", "gbp", "chf", "$", "€", "£"})
PER_RUN = frozenset({"", "batch", "run", "lot", "order", "changeover", "charge"})
CLOCK_FORMS = frozenset({"h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss"})


def plain_unit(unit: str) -> str:
    return " ".join(unit.casefold().split()).strip(".()[]")


def is_measure(text: str) -> bool:
    top, bottom = split_ratio(text)
    known = (_SIZES, SECONDS_IN, CURRENCIES, CLOCK_FORMS, ("%",))
    return is_per_piece(text) or ((bottom or top) != "to" and any((bottom or top) in words for words in known))


def split_ratio(unit: str) -> tuple[str, str]:
    """What stands above and below the line in `kg/h` or `kg per hour`."""
    top, _, bottom = re.sub(r"\bper\b", "/", plain_unit(unit)).partition("/")
    return top.strip(), bottom.strip()


def hours_in(unit: str) -> Fraction | None:
    seconds = SECONDS_IN.get(plain_unit(unit))
    return None if seconds is None else Fraction(seconds, 3600)


def is_per_piece(unit: str) -> bool:
    """Whether it is a time for each so much, as `s/pc` and `min per 1000 kg` are, and `h per batch` is not."""
    top, bottom = split_ratio(unit)
    return bool(hours_in(top)) and bottom not in PER_RUN and not hours_in(bottom)


def split_thousands(unit: str) -> tuple[int, str]:
    """`1000 kg` is a thousand times `kg`."""
    found = _THOUSANDS.fullmatch(plain_unit(unit))
    return (1000, found[1]) if found else (1, plain_unit(unit))


def ratio(unit: str, target: str) -> Fraction | None:
    """How many of the target one unit is; None if they do not measure the same thing."""
    (times, name), (target_times, target_name) = split_thousands(unit), split_thousands(target)
    name = name or target_name
    dimension, size = _SIZES.get(name, (name.removesuffix("s"), Fraction(1)))
    target_dimension, target_size = _SIZES.get(target_name, (target_name.removesuffix("s"), Fraction(1)))
    return size * times / (target_size * target_times) if dimension == target_dimension else None
