from math import inf

from core.solvers.problem.pins import woven


def test_a_pinned_item_goes_before_the_first_free_one_that_would_make_it_late():
    hours, latest = {"A": 2, "B": 3, "Pinned": 1, "C": 1}, {"Pinned": 4}
    timed = woven(hours, hours.get, lambda name: latest.get(name, inf), 0)
    assert list(timed) == [("A", 0), ("Pinned", 4), ("B", 5), ("C", 8)]
