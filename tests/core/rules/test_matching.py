from itertools import permutations

from hypothesis import given
from hypothesis import strategies as st

from core.plant.records import Pin
from core.rules.matching import keeps, match_pins
from tests.plants import run

UNITS, STARTS, BATCHES = ("Vat 1", "Vat 2"), (0, 3), ("1", "2")


def test_a_pin_gives_up_the_only_run_that_another_can_have():
    first, second = (run("Curd", unit, 0, 3) for unit in UNITS)
    timed, placed = Pin(product="Curd", start=0), Pin(product="Curd", unit="Vat 1")
    assert match_pins([placed, timed], [first, second]) == [(timed, second), (placed, first)]


def test_a_run_keeps_one_pin_and_the_stricter_gets_it():
    only = run("Curd", "Vat 1", 0, 3)
    strict, loose = Pin(product="Curd", unit="Vat 1", start=0), Pin(product="Curd", unit="Vat 1")
    assert match_pins([loose, strict], [only]) == [(strict, only), (loose, None)]


def cells(*choices, blank=()):
    return st.lists(st.tuples(*(st.sampled_from((*own, *blank)) for own in choices)), min_size=1, max_size=5)


@given(cells(UNITS, STARTS, BATCHES, blank=[None]), cells(UNITS, STARTS, BATCHES))
def test_no_way_of_pairing_keeps_more_pins(pin_cells, run_cells):
    pins = [Pin(product="Curd", unit=unit, start=start, batch=batch) for unit, start, batch in pin_cells]
    runs = [run("Curd", unit, start, start + 3, batch=batch) for unit, start, batch in run_cells]
    kept = [(pin, keeper) for pin, keeper in match_pins(pins, runs) if keeper]
    assert all(keeps(keeper, pin) for pin, keeper in kept)
    assert len({id(keeper) for _, keeper in kept}) == len(kept)
    pairings = permutations(runs + [None] * (len(pins) - len(runs)), len(pins))
    assert len(kept) == max(
        sum(bool(it) and keeps(it, pin) for it, pin in zip(way, pins, strict=True)) for way in pairings
    )
