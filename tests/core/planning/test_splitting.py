from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.planning import Drag, close_gaps, join, pin, split, update_orders
from core.planning.editor import Editor
from core.plant import InputError, build_plant
from core.rules import check
from tests.core.planning.samples import EVERY_TYPE, Desk, lines, moulds, process, stages, starts, tanks
from tests.core.planning.test_process_desk import brewery


def cancelled(desk, *names):
    editor = Editor(desk.tables, desk.plant)
    editor.keep("orders", lambda order: order.name not in names)
    return desk.with_tables(editor.tables).review


def test_an_order_is_split_across_units_and_joined_again():
    desk = stages()
    parts = split(desk.tables, desk.review, desk.find("Mixer", 0), 4, "Spare")
    orders = [(it.name, it.origin, it.quantity, it.due) for it in build_plant(parts.tables).orders[:2]]
    assert orders == [("A", "A", 6, 4), ("A rest", "A", 4, 4)]
    assert (starts(parts.review, "Spare"), parts.review.valid) == ([("A rest", 0)], True)
    whole = join(parts.tables, parts.review, parts.runs[1:])
    assert (build_plant(whole.tables).orders, whole.review.valid) == (desk.plant.orders, True)
    assert (whole.runs[0].quantity, len(whole.review.schedule.runs)) == (10, 6)


def test_today_s_orders_leave_a_split_order_as_it_is():
    desk = stages()
    parts = split(desk.tables, desk.review, desk.find("Mixer", 0), 4)
    update = update_orders(parts.tables, desk.tables["orders"])
    assert (update.changes.rows, check(build_plant(update.tables), parts.review.schedule).violations) == ([], ())


def test_a_run_of_a_line_is_split_across_days():
    desk = lines()
    parts = split(desk.tables, desk.review, desk.find("Line", 24), 15, start=48)
    assert [(run.start, run.end, run.quantity) for run in parts.runs] == [(24, 26.5, 25), (48, 49.5, 15)]
    assert (parts.tables is desk.tables, parts.review.valid) == (True, True)


def test_a_split_batch_gets_a_vessel_and_its_share_of_the_supplies():
    desk = process()
    parts = split(desk.tables, desk.review, desk.find("Kettle", 0), 50)
    drawn = {(part.batch, part.to_batch, part.quantity) for part in parts.review.schedule.supplies if part.to_batch}
    assert (drawn, parts.review.violations) == ({("S1", "J1", 50), ("S1/1", "P1", 50), ("S2", "P2", 100)}, ())
    assert starts(parts.review, "Tank 2") == [("Sauce", pytest.approx(2, abs=1e-3))]
    whole = join(parts.tables, parts.review, parts.runs)
    assert (set(whole.review.schedule.supplies), whole.review.valid) == (set(desk.schedule.supplies), True)


def test_a_step_that_splits_does_so_within_its_batch():
    desk = brewery()
    parts = split(desk.tables, desk.review, desk.find("Copper", 2), 4)
    brews = [(run.batch, run.quantity) for run in parts.review.timeline.by_unit["Copper"]]
    assert (brews, parts.review.valid) == ([("1", 10), ("1", 6), ("1", 4)], True)


def test_a_part_on_another_press_waits_for_the_only_mould():
    desk = moulds()
    parts = split(desk.tables, desk.review, desk.find("Press 1", 0), 10, "Press 2")
    assert (starts(parts.review, "Press 2"), parts.review.violations) == ([("A rest", 2), ("B", 3)], ())


@settings(max_examples=60)
@given(st.sampled_from([*EVERY_TYPE, process, moulds]), st.integers(0, 8), st.sampled_from([0.2, 0.5]), st.booleans())
def test_splitting_and_joining_lose_nothing_and_break_no_rule(sample, position, share, later):
    desk = sample()
    run = desk.schedule.runs[position % len(desk.schedule.runs)]
    parts = split(desk.tables, desk.review, run, share * run.quantity, start=run.start + 24 * later)
    whole = join(parts.tables, parts.review, parts.runs)
    for each in (parts, whole):
        review = check(build_plant(each.tables), each.review.schedule)
        assert (review.violations, review.plant.ordered) == ((), pytest.approx(desk.plant.ordered))
        assert sum(it.quantity for it in review.schedule.runs) == pytest.approx(
            sum(it.quantity for it in desk.schedule.runs)
        )
    assert len(parts.review.schedule.runs) > len(whole.review.schedule.runs) == len(desk.schedule.runs)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda desk: split(desk.tables, desk.review, desk.find("Mixer", 3), 10), "less than 10"),
        (lambda desk: split(desk.tables, desk.review, desk.find("Mixer", 3), 5, "Spare"), "no route for B step 1"),
        (lambda desk: split(desk.tables, desk.review, desk.find("Mixer", 3), 2), "1 too small for Mixer"),
        (lambda desk: split(desk.tables, desk.review, desk.find("Packer", 2), 5), "under way or frozen"),
        (lambda desk: split(desk.tables, desk.review, desk.find("Mixer", 5), 5), "C step 2 is pinned"),
        (lambda desk: join(desk.tables, desk.review, [desk.find("Mixer", 3), desk.find("Mixer", 5)]), "of one order"),
    ],
)
def test_what_cannot_be_split_or_joined(edit, message):
    routes = "product,step,unit,time,min_quantity; Red,1,Mixer,2; Red,2,Packer,2; Blue,1,Mixer,2,3; Blue,2,Packer,2"
    with pytest.raises(InputError, match=message):
        edit(stages({"now": 1}, routes=routes, pins="order,step,start; A,1,0; C,2,7"))


def test_batches_too_large_for_a_vessel_are_not_joined():
    desk = tanks()
    with pytest.raises(InputError, match="100 more than V1 holds"):
        join(desk.tables, desk.review, [desk.find("Packer", 3), desk.find("Packer", 5)])


def test_the_gap_of_a_cancelled_order_is_closed():
    closing = close_gaps(cancelled(stages(), "A"))
    assert (starts(closing.review, "Packer"), closing.review.valid) == ([("B", 2), ("C", 4)], True)
    assert ([run.order for run in closing.removed], closing.pulled) == (["A", "A"], 4)


def test_a_pinned_run_and_the_runs_before_the_gap_stay():
    desk = stages()
    desk = Desk(desk.tables, Drag(desk.review, [desk.find("Packer", 2)]).drop(2.5).review)
    desk = desk.with_tables(pin(desk.tables, desk.review, [desk.find("Packer", 7)]))
    review = close_gaps(cancelled(desk, "B")).review
    assert (starts(review, "Mixer"), starts(review, "Packer")) == ([("A", 0), ("C", 3)], [("A", 2.5), ("C", 7)])


def test_the_bulk_of_cancelled_packs_goes_too_and_frees_its_material():
    closing = close_gaps(cancelled(process(), "A", "B"))
    assert [(run.batch, run.start) for run in closing.review.timeline.runs] == [("S2", 0), ("S2", 0), ("P2", 3)]
    assert closing.review.violations == ()


@pytest.mark.parametrize(("least", "sauce"), [(0, 50), (80, 80)])
def test_a_batch_shrinks_by_what_is_cancelled_as_far_as_its_units_allow(least, sauce):
    routes = (
        "product,step,unit,time,rate,holds,min_wait,min_quantity;"
        f"Sauce,1,Kettle,2,,,,{least}; Sauce,2,Tanks,,,yes,1; Jar,1,Filler,,50; Pail,1,Filler,,50"
    )
    closing = close_gaps(cancelled(process(routes=routes), "A"))
    assert [run.quantity for run in closing.review.timeline.runs if run.batch == "S1"] == [sauce, sauce]
    assert (closing.shrunk, starts(closing.review, "Filler")[0], closing.review.violations) == (2, ("Pail", 3), ())


def test_a_pooled_batch_that_no_order_needs_goes():
    closing = close_gaps(cancelled(tanks(), "B"))
    assert ({run.batch for run in closing.removed}, closing.review.valid) == ({"3"}, True)


def test_a_run_of_a_line_stays_in_its_period():
    desk = lines()
    late = tuple(replace(run, start=26, end=30) if run.start == 24 else run for run in desk.schedule.runs)
    review = close_gaps(check(desk.plant, replace(desk.schedule, runs=late))).review
    assert starts(review, "Line") == [("Cola", 0), ("Lime", 4), ("Cola", 24)]


@given(st.sampled_from([*EVERY_TYPE, process, moulds, brewery]), st.integers(0, 8), st.integers(1, 6))
def test_closing_gaps_makes_no_run_later_and_breaks_no_rule(sample, position, hours):
    review = sample().review
    run = review.schedule.runs[position % len(review.schedule.runs)]
    loose = Drag(review, [run]).drop(run.start + hours).review
    closed = close_gaps(loose).review
    assert len(closed.violations) <= len(loose.violations)
    assert all(new.start <= old.start for new, old in zip(closed.timeline.runs, loose.timeline.runs, strict=True))
