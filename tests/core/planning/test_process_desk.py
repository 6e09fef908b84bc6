"""Dragging, pinning and explaining where there are vessels, supplies, cleanings, timed changeovers and tools."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.planning import Cause, Drag, explain_order, explain_run, freeze, pin, pin_conflicts, time_split
from core.planning.board import Board
from core.planning.bookings import Bookings
from core.planning.changing_over import ChangingOver
from core.planning.ties import Links
from core.plant import Supply
from core.rules import check
from tests.core.planning.samples import Desk, desk, moulds, process, starts
from tests.plants import run


def dropped(sample, unit, start, *place, **more):
    return Drag(sample.review, [sample.find(unit, start)]).drop(*place, **more).review


def on(review, unit, *fields):
    return [tuple(getattr(run, field) for field in fields) for run in review.timeline.by_unit[unit]]


def bakery():
    """Dough waits at most an hour for the oven. Packing may begin an hour into baking, and ends an hour after it."""
    runs = []
    for batch, at in (("1", 0), ("2", 3)):
        spans = (("Mixer", at, at + 1), ("Oven", at + 1, at + 4), ("Packer", at + 3, at + 5))
        runs += (run("Bread", *span, 10, batch=batch, step=step) for step, span in enumerate(spans, 1))
    return desk(
        runs,
        {"plant_type": "process"},
        [Supply(batch=batch, order="A", quantity=10) for batch in "12"],
        units="unit; Mixer; Oven; Packer",
        products="product; Bread",
        routes="product,step,unit,time,max_wait,next_after; Bread,1,Mixer,1,1; Bread,2,Oven,3,,1; Bread,3,Packer,2",
        orders="order,product,quantity; A,Bread,20",
    )


def brewery():
    """Two brews fill a tank in their last hour. It works for 5 hours, and must be empty 4 hours after that."""
    runs = [run("Ale", "Copper", at, at + 2, 10, batch="1") for at in (0, 2)]
    runs += run("Ale", "Tank", 3, 11, 20, batch="1", step=2), run("Ale", "Kegger", 9, 11, 20, batch="1", step=3)
    return desk(
        runs,
        {"plant_type": "process"},
        [Supply(batch="1", order="A", quantity=20)],
        units="unit,capacity; Copper,10; Tank,20; Kegger",
        products="product; Ale",
        routes="product,step,unit,time,splits,holds,fill_time,max_hold;"
        "Ale,1,Copper,2,yes; Ale,2,Tank,5,,yes,1,4; Ale,3,Kegger,2",
        orders="order,product,quantity; A,Ale,20",
    )


SAMPLES = (process, moulds, bakery, brewery)


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_samples_are_valid(sample):
    assert sample().review.violations == ()


def test_a_later_pack_holds_its_vessel_longer_and_so_puts_off_the_next_batch():
    review = dropped(process(), "Filler", 5, 8)
    assert on(review, "Tank 1", "start", "end") == [(0, 9), (9, 14)]
    assert (starts(review, "Kettle")[1], starts(review, "Filler")[2], review.valid) == (
        ("Sauce", 9),
        ("Pail", 12),
        True,
    )


def test_later_bulk_takes_its_vessel_its_packs_and_their_changeover_along():
    review = dropped(process(), "Kettle", 0, 1)
    assert on(review, "Filler", "start", "changeover") == [(4, None), (6, (5, 6)), (10, None)]
    assert (on(review, "Tank 1", "start", "end")[0], review.valid) == ((1, 7), True)


def test_a_changeover_waits_for_its_crew_s_shift():
    """The jars end at 20, when the setter goes home until 28."""
    sample = process(routes=ROUTES_WITHOUT_SHELF_LIFE)
    review = dropped(sample, "Kettle", 0, 16)
    assert (on(review, "Filler", "product", "start", "changeover")[-1], review.valid) == (("Pail", 29, (28, 29)), True)


ROUTES_WITHOUT_SHELF_LIFE = (
    "product,step,unit,time,rate,holds,min_wait; Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes,1;"
    "Jar,1,Filler,,50; Pail,1,Filler,,50"
)


def test_a_batch_that_loses_its_stock_waits_for_the_delivery():
    sample = process()
    sample = Desk(sample.tables, dropped(sample, "Tank 1", 7, 7, "Tank 2"))
    review = dropped(sample, "Kettle", 7, 0)
    assert (on(review, "Kettle", "batch", "start"), review.violations) == ([("S2", 0), ("S1", 7)], ())


def test_a_cleaning_comes_where_it_falls_due_and_goes_where_it_does_not():
    units = (
        "unit,stage,capacity,cleaning_time,clean_every; Kettle,,100; Tank 1,Tanks,100; Tank 2,Tanks,100; Filler,,,2,10"
    )
    sample = process(units=units)
    late = Desk(sample.tables, dropped(sample, "Filler", 10, 14))
    assert (on(late.review, "Filler", "cleaning", "changeover")[-1], late.review.valid) == ((True, (12, 14)), True)
    review = dropped(late, "Filler", 3, 12)
    assert (on(review, "Filler", "product", "cleaning"), review.violations) == (
        [("Pail", False), ("Jar", False), ("Pail", True)],
        (),
    )
    assert not any(run.cleaning for run in dropped(late, "Filler", 14, 10).schedule.runs)


def test_the_runs_since_a_cleaning_are_counted_once_while_they_pass_a_fixed_run():
    runs = [run("Jar", "Filler", start, start + 1, 50) for start in (5, 0, 2, 3)]
    board = Board(process().plant, runs, Links(), fixed=[0])
    board.line_up()
    board.start[1], board.end[1] = 7, 8
    assert ChangingOver(board, Bookings(board)).is_overdue(1, 0, 7, 8)  # the fourth run, where three are allowed


def test_a_cleaning_lifts_a_ban():
    sample = process(changeovers="unit,from,to,time,forbidden; Filler,Jar,Pail,1; Filler,Pail,Jar,,yes")
    review = dropped(sample, "Filler", 3, 8)
    assert (on(review, "Filler", "product", "cleaning")[:2], review.violations) == (
        [("Pail", False), ("Jar", True)],
        (),
    )


def test_without_pushing_vessels_and_changeovers_still_follow():
    review = dropped(process(), "Filler", 10, 11, push=False)
    assert (on(review, "Tank 1", "end")[-1], review.valid) == ((13,), True)
    review = dropped(moulds(), "Press 1", 4, 8, "Press 2", push=False)
    assert (on(review, "Press 2", "changeover"), review.valid) == ([((2, 3),), ((7, 8),)], True)


def test_a_run_waits_for_its_tool_and_the_next_for_the_setter():
    review = dropped(moulds(), "Press 1", 0, 0.5)
    assert on(review, "Press 2", "changeover", "start") == [((2.5, 3.5), 3.5)]
    assert (on(review, "Press 1", "changeover", "start")[1], review.valid) == (((3.5, 4.5), 4.5), True)


@pytest.mark.parametrize(
    ("setting", "changeover", "start"),
    [({}, (2.5, 5.25), 5.25), ({"changeovers_pause": False}, (5, 6), 6), ({"min_shift_left": 1}, (5, 6), 8)],
)
def test_pushing_keeps_what_the_plant_says_of_breaks(setting, changeover, start):
    """Press 2 stops from 3.25 to 5. With an hour's notice nothing starts before its next stop, from 6 to 8."""
    routes, stop = "product,unit,rate,may_pause; Cap,Presses,10,yes; Lid,Presses,10", "min_shift_left" in setting
    sample = moulds(setting, routes=routes, downtime=f"unit,start,end; Press 2,3.25,5{'; Press 2,6,8' * stop}")
    review = dropped(sample, "Press 1", 0, 0.5)
    assert (on(review, "Press 2", "changeover", "start"), review.violations) == ([(changeover, start)], ())


def test_a_step_that_overlaps_the_one_before_keeps_its_lag():
    review = dropped(bakery(), "Oven", 1, 2.5)
    assert [starts(review, unit)[0][1] for unit in ("Mixer", "Oven", "Packer")] == [0.5, 2.5, 4.5]
    assert review.valid


def test_the_longest_hold_pulls_the_last_brew_and_the_filling_along():
    review = dropped(brewery(), "Kegger", 9, 14)
    assert (on(review, "Copper", "start"), on(review, "Tank", "start", "end")) == ([(0,), (5,)], [(6, 16)])
    assert review.valid


def creamery():
    """Twice over, a base is mixed into one tank, and a cream is blended from it into another and then packed."""
    runs, supplies = [], []
    for n, at in ((1, 0), (2, 4)):
        base, cream, tub = f"B{n}", f"C{n}", f"T{n}"
        runs += (
            run("Base", "Mixer", at, at + 1, 10, batch=base),
            run("Base", "Base tank", at, at + 3, 10, batch=base, step=2),
            run("Cream", "Blender", at + 2, at + 3, 10, batch=cream),
            run("Cream", "Cream tank", at + 2, at + 4, 10, batch=cream, step=2),
            run("Tub", "Packer", at + 3, at + 4, 10, batch=tub),
        )
        supplies += (Supply(batch=one, to_batch=other, quantity=10) for one, other in ((base, cream), (cream, tub)))
        supplies.append(Supply(batch=tub, order="A", quantity=10))
    return desk(
        runs,
        {"plant_type": "process"},
        supplies,
        units="unit,stage,capacity; Mixer; Blender; Base tank,Tanks,10; Cream tank,Tanks,10; Packer",
        products="product; Base; Cream; Tub",
        routes="product,step,unit,time,holds; Base,1,Mixer,1; Base,2,Tanks,,yes; Cream,1,Blender,1;"
        "Cream,2,Tanks,,yes; Tub,1,Packer,1",
        ingredients="product,ingredient,amount; Cream,Base,1; Tub,Cream,1",
        orders="order,product,quantity; A,Tub,20",
    )


def test_a_batch_that_overtakes_another_takes_all_that_is_made_of_it_along():
    review = dropped(creamery(), "Mixer", 4, 2)
    assert (on(review, "Packer", "batch"), review.violations) == ([("T2",), ("T1",)], ())


def test_a_clash_that_no_push_can_mend_does_not_send_runs_far_away():
    """One pack draws on two batches at once, so they cannot share a tank."""
    bulks = [
        (run("Bulk", "Mixer", at, at + 1, 10, batch=name), run("Bulk", tank, at, 3, 10, batch=name, step=2))
        for at, name, tank in ((0, "1", "Tank 1"), (1, "2", "Tank 2"))
    ]
    sample = desk(
        [*bulks[0], *bulks[1], run("Tub", "Packer", 2, 3, 20, batch="3")],
        {"plant_type": "process"},
        [*(Supply(batch=name, to_batch="3", quantity=10) for name in "12"), Supply(batch="3", order="A", quantity=20)],
        units="unit,stage,capacity; Mixer; Tank 1,Tanks,10; Tank 2,Tanks,10; Packer",
        products="product; Bulk; Tub",
        routes="product,step,unit,time,holds,max_hold; Bulk,1,Mixer,1; Bulk,2,Tanks,,yes,24; Tub,1,Packer,1",
        ingredients="product,ingredient,amount; Tub,Bulk,1",
        orders="order,product,quantity; A,Tub,20",
    )
    review = dropped(sample, "Tank 1", 0, 0, "Tank 2")
    assert (sample.review.valid, review.valid) == (True, False)
    assert review.score.makespan < 10


def test_resizing_a_batch_draws_more_on_its_bulk():
    sample = process()
    review = dropped(sample, "Filler", 3, 3, None, 60)
    assert [part.quantity for part in review.schedule.supplies if part.to_batch == "J1"] == [60]
    assert [found.message for found in review.violations] == ["Batch S1 supplies 10 more than it is"]


def test_a_resized_batch_is_a_whole_number_of_pieces_and_fits_its_unit():
    sample = process(products="product,opening_stock,multiple; Paste,50; Sauce; Jar,,25; Pail")
    held = Drag(sample.review, [sample.find("Filler", 3)])
    assert [held.quantity_ending(end) for end in (2, 4.2, 4.4, 6)] == [25, 50, 75, 150]


def test_a_unit_that_is_too_small_is_not_offered_and_a_missing_pipe_shows_at_once():
    units = "unit,stage,capacity; Kettle; Tank 1,Tanks,100; Tank 2,Tanks,100; Tank 3,Tanks,99; Filler"
    sample = process(units=units, pipes="from,to; Kettle,Tank 1")
    held = Drag(sample.review, [sample.find("Tank 1", 0)])
    assert (held.units, [found.rule for found in held.preview(0, "Tank 2").violations]) == (
        ["Tank 1", "Tank 2"],
        ["Pipe"],
    )


def test_a_pack_snaps_to_when_its_bulk_is_ready():
    sample = process()
    sample = Desk(sample.tables, dropped(sample, "Filler", 10, 13))
    assert Drag(sample.review, [sample.find("Filler", 13)]).snap(10.4, "Filler", reach=0.5) == 10


def test_what_is_in_a_vessel_at_the_start_stays_and_is_waited_for():
    sample = process(contents="unit,product,quantity,filled,batch; Tank 1,Sauce,100,2,S1")
    sample = Desk(sample.tables, check(sample.plant, replace(sample.schedule, runs=sample.schedule.runs[1:])))
    assert (sample.review.valid, on(dropped(sample, "Filler", 5, 6), "Tank 1", "start", "end")[0]) == (True, (0, 7))
    assert Drag(sample.review, [sample.find("Tank 1", 0)]).units == ["Tank 1"]
    why = explain_run(sample.review, sample.find("Filler", 3)).chain[0]
    assert why.message == "What is under way in Tank 1 is ready on Mon 4 Jan 03:00"


@settings(max_examples=60)
@given(st.sampled_from(SAMPLES), st.lists(st.tuples(st.integers(0, 6), st.integers(1, 12)), min_size=1, max_size=3))
def test_moving_runs_later_with_pushing_keeps_the_plan_valid_and_whole(sample, moves):
    resources = {"resources": "resource,capacity; Setter,1"} if sample is process else {}
    first = review = sample(**resources).review
    for position, halves in moves:
        moved = review.schedule.runs[position % len(review.schedule.runs)]
        drop = Drag(review, [moved]).drop(moved.start + halves / 2)
        review = drop.review
        assert (review.violations, drop.runs[0].start) == ((), moved.start + halves / 2)
    assert (review.schedule.supplies, len(review.schedule.runs)) == (first.schedule.supplies, len(first.schedule.runs))


def test_an_order_that_is_left_out_stays_so_through_a_drop():
    orders = "order,product,quantity; A,Cap,20; B,Cap,20; C,Lid,20; D,Lid,5"
    sample = moulds({"unplanned_cost": 100}, orders=orders)
    sample = Desk(sample.tables, check(sample.plant, replace(sample.schedule, unplanned=("D",))))
    review = dropped(sample, "Press 1", 0, 1)
    assert (review.schedule.unplanned, review.valid) == (("D",), True)
    assert explain_order(review, "D").summary.startswith("D is left out of the plan. The search found no place")


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_whole_plan_can_be_pinned_or_frozen(sample):
    sample = sample()
    for tables in (pin(sample.tables, sample.review, sample.schedule.runs), freeze(sample.tables, sample.review, 4.5)):
        pinned = sample.with_tables(tables)
        assert (pinned.review.violations, pin_conflicts(pinned.plant)) == ((), [])


def test_explain_names_the_delivery():
    explanation = explain_order(process().review, "C")
    assert "1 h late. It is held up by the delivery of Paste." in explanation.summary
    assert [why.message for why in explanation.chain] == [
        "It waits for Sauce batch S2 step 1 on Kettle, and 1 h in Tank 1 after it",
        "It waits for the delivery of Paste on Mon 4 Jan 07:00",
    ]


def test_explain_names_the_vessel():
    explanation = explain_order(dropped(process(), "Filler", 5, 8), "C")
    assert "It is held up by the vessel Tank 1." in explanation.summary
    assert [why.cause for why in explanation.chain[:3]] == [Cause.MATERIAL, Cause.TOGETHER, Cause.VESSEL]


def test_explain_names_the_crew_and_the_tool():
    explanation = explain_order(moulds().review, "C")
    assert "It is held up by the crew Setter and the tool Cap mould." in explanation.summary
    assert [why.message for why in explanation.chain[:2]] == [
        "Too few of Setter are free for its changeover until Press 2 has changed over to Cap",
        "Cap mould is mounted on Press 1 until A step 1 ends",
    ]


def test_explain_names_a_crew_that_is_off_shift():
    review = dropped(process(routes=ROUTES_WITHOUT_SHELF_LIFE), "Kettle", 0, 16)
    why = explain_order(review, "B").chain[0]
    assert why.message == "Too few of Setter are present for its changeover until Tue 5 Jan 04:00"


def test_each_unit_s_time_adds_up_also_for_a_vessel_that_holds_between_shifts():
    sample = process(shifts="unit,day,start,end; Tanks,Monday,0,8")
    rows = {row[0]: row[1:] for row in time_split(sample.review).rows}
    assert (sample.review.valid, rows["Filler"], rows["Tank 1"]) == (True, (4, 1, 0, 0, 7), (11, 0, 0, 0, 1))
