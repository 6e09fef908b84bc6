from threading import Event

import pytest

from core.planning import breakdown, record_as_planned, replan, rush_order
from core.rules import check
from core.solvers import Solution, solve
from tests.core.planning.samples import EVERY_TYPE, QUICK, kitchen, lines, solve_small, stages, starts, tanks
from tests.plants import tables


def replanned(desk, now, changed=None, solver=solve_small, **choices):
    reported = record_as_planned(changed or desk.tables, desk.schedule, now)
    return replan(reported, desk.schedule, now, solver, QUICK, **choices)


def between_changeovers(sample):
    """A changeover that is half done counts as not begun, which puts off the run after it."""
    return 2.5 if sample is lines else 3.5


def keeps_the_start(plant, options, on_progress, start_from, stop):
    """A solver that finds nothing itself."""
    review = check(plant, start_from)
    return Solution(schedule=start_from, score=review.score, bound=1.0) if review.valid else Solution()


@pytest.mark.parametrize("sample", EVERY_TYPE)
def test_when_all_goes_as_planned_a_steady_plan_does_not_move(sample):
    result = replanned(sample(), between_changeovers(sample), solver=keeps_the_start, steadiness=1)
    assert (result.moved.rows, result.notes) == ([], ())
    assert check(result.plant, result.solution.schedule).valid


@pytest.mark.parametrize("sample", EVERY_TYPE)
@pytest.mark.parametrize("steadiness", [0, 1])
def test_a_rush_order_is_planned_round_the_runs_under_way(sample, steadiness):
    desk = sample()
    rushed = rush_order(desk.tables, desk.plant.orders[0].product, 10)
    result = replanned(desk, between_changeovers(sample), rushed, solve, steadiness=steadiness)
    review = check(result.plant, result.solution.schedule)
    assert review.valid
    assert "Rush 1" in review.timeline.completions
    assert steadiness == 0 or {row[1] for row in result.moved.rows} == {"New"}


def test_a_short_delay_keeps_the_sequence_and_leaves_no_pins_or_bound_behind():
    desk = stages()
    result = replanned(desk, 2.5, breakdown(desk.tables, "Mixer", 3, 4), keeps_the_start, steadiness=1)
    assert starts(result.solution.schedule, "Mixer") == [("B", 4), ("C", 6)]
    assert [row[-1] for row in result.moved.rows] == [1, 1, 1, 1]
    assert ([pin.order for pin in result.plant.pins], result.solution.bound) == (["A"], None)


def test_a_run_that_was_missed_is_planned_anew_and_does_not_push_the_others():
    desk = stages()
    result = replan(desk.tables, desk.schedule, 2.5, solve_small, QUICK, steadiness=1)
    assert {row[0] for row in result.moved.rows} == {"A step 1", "A step 2"}


def test_a_process_plan_keeps_its_runs_while_a_short_filling_is_made_up():
    desk = kitchen(actuals="product,batch,unit,start,end,quantity; Jar,J,Filler,5,8,20")
    result = replanned(desk, 8.5, solver=solve, steadiness=1)
    assert [row[1] for row in result.moved.rows] == ["New"]
    assert starts(result.solution.schedule, "Filler")[0] == ("Pail", 9)
    assert starts(result.solution.schedule, "Kettle") == []  # the sauce is still in the tank


def test_a_long_breakdown_frees_the_runs_that_it_hits():
    desk = stages()
    result = replanned(desk, 0, breakdown(desk.tables, "Mixer", 0, 50), steadiness=1)
    assert starts(result.solution.schedule, "Spare") == [("A", 0)]


def test_kept_runs_give_way_when_a_hard_due_date_needs_their_place():
    desk = stages({"due_dates": "hard"}, orders="order,product,quantity,due; A,Red,10; B,Blue,10; C,Blue,10")
    result = replanned(desk, 0, rush_order(desk.tables, "Blue", 10, due=4), steadiness=1)
    assert starts(result.solution.schedule, "Mixer")[0] == ("Rush 1", 0)
    assert result.notes == ("No plan was found that keeps the published runs, so all were free to move.",)


def test_a_delivered_order_that_left_the_list_takes_its_stock_and_a_cancelled_one_frees_its_run():
    todays = tables(orders="order,product,quantity,due; D,Lime,20,56")["orders"]
    result = replanned(lines(), 24, steadiness=1, orders=todays)
    assert [product.opening_stock for product in result.plant.products] == [10, 0]
    assert [(run.product, run.quantity) for run in result.solution.schedule.runs] == [("Lime", 20)]
    assert [row[2] for row in result.order_changes.rows] == ["New", "Gone"]


def test_a_batch_that_nobody_wants_any_more_is_not_made():
    todays = tables(orders="order,product,quantity; A,Vanilla,150")["orders"]
    result = replanned(tanks(), 1.5, solver=keeps_the_start, steadiness=1, orders=todays)
    assert [row[:2] for row in result.moved.rows] == [(f"Vanilla batch 3 step {step}", "Gone") for step in (1, 3)]


def test_stop_still_gives_the_rolled_tables_and_what_is_left_of_the_plan():
    stop = Event()
    stop.set()
    result = replanned(stages(), 4, stop=stop)
    assert (len(result.solution.schedule.runs), [row.order for row in result.closed]) == (4, ["A"])


@pytest.mark.parametrize("sample", EVERY_TYPE)
def test_when_everything_is_done_nothing_is_left(sample):
    result = replanned(sample(), 40)
    assert (result.plant.orders, result.solution.schedule.runs) == ((), ())


def test_a_batch_that_a_breakdown_keeps_past_its_shelf_life_is_named_and_made_again():
    """Batch 1 is filled by 1 h and may stand until 5 h. Batch 2 is being filled at 2.5 h, and may stand until 7 h."""
    desk = tanks()
    saved, lost = (replanned(desk, 2.5, breakdown(desk.tables, "Packer", 2.5, until)) for until in (4.5, 6))
    assert (saved.scrapped, lost.scrapped) == (0, 1)
    assert lost.notes[0].startswith("Vanilla batch 1 is scrapped") and "Shelf life" in lost.notes[0]
    review = check(lost.plant, lost.solution.schedule)
    assert (review.valid, sum(run.quantity for run in review.timeline.by_unit["Packer"])) == (True, 300)


@pytest.mark.parametrize(("now", "until", "scrapped"), [(1, 9, 1), (2, 9, 1), (2, 4, 0)])
def test_an_order_that_cannot_keep_its_longest_wait_begins_again(now, until, scrapped):
    """A is mixed from 0 to 2 h, and may then wait until 5 h."""
    routes = "product,step,unit,time,max_wait; Red,1,Mixer,2,3; Red,2,Packer,2; Blue,1,Mixer,2; Blue,2,Packer,2"
    desk = stages(routes=routes)
    result = replanned(desk, now, breakdown(desk.tables, "Packer", 2, until), solve, steadiness=0)
    assert (result.scrapped, result.plant.order["A"].from_step) == (scrapped, 1 if scrapped else 2)
    assert check(result.plant, result.solution.schedule).valid


def test_nothing_is_scrapped_where_that_gives_no_plan():
    desk = tanks()
    result = replanned(desk, 2.5, breakdown(desk.tables, "Packer", 2.5, 6), lambda *_: Solution())
    assert (result.scrapped, len(result.plant.contents)) == (0, 1)
