from core.plant import Schedule
from core.reports import report_on
from core.rules import check
from tests.core.solvers.tanks.dairies import batch, dairy


def report(runs, **texts):
    return report_on(check(dairy(**texts), Schedule(tuple(runs))))


def test_a_vessel_fills_ages_waits_and_empties():
    runs = batch("1", 0, 7)
    assert report(runs).phases(runs[1]) == [(0, 1, "filling"), (1, 3, "ageing"), (3, 7, "waiting"), (7, 9, "emptying")]


def test_contents_only_wait_and_empty():
    runs = batch("1", None, 1)
    shown = report(runs, contents="unit,product,quantity; T1,Vanilla,100")
    assert shown.phases(runs[0]) == [(0, 1, "waiting"), (1, 3, "emptying")]


def test_details_give_the_shelf_life_left_or_passed():
    fresh, stale = batch("1", 0, 7), batch("1", 0, 11.5)
    assert ("Shelf life left", "4 h") in report(fresh).details(fresh[2])
    assert ("Past shelf life", "30 min") in report(stale).details(stale[0])


def test_batches_are_listed_with_their_units_and_times():
    *_, batches = report(batch("1", 0, 7)).listings()
    assert batches.rows == [["Vanilla", "1", 100, "Mixer", "T1", "Packer", 0, 3, 7, 9, 4, 4]]
    assert len(batches.columns) == len(batches.rows[0])


def test_vessels_in_use_are_counted_against_those_present():
    profile = next(report([*batch("1", 0, 3), *batch("2", 1, 5, tank="T2")]).profiles())
    assert (profile.levels, profile.limit) == ([(0, 1), (1, 2), (5, 1), (7, 0)], [(0, 2)])


def test_every_run_of_a_batch_that_completes_a_late_order_is_late():
    runs = batch("1", 0, 3)
    assert all(map(report(runs, orders="order,product,quantity,due; O1,Vanilla,100,4").is_late, runs))
