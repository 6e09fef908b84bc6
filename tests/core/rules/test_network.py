from hypothesis import given
from hypothesis import strategies as st

from core.plant import Schedule
from core.reports import report_on
from core.rules import check
from tests.core.solvers.network.networks import random_plant, resin_plant, still_plant
from tests.plants import broken, run

FIRST = (run("React", "Reactor", 0, 2, 10), run("Blend", "Blender", 2, 5, 10))
SECOND = (run("React", "Reactor", 2, 4, 10), run("Blend", "Blender", 5, 8, 10))
NOT_STORED = "product,opening_stock,max_stock; Oil,unlimited,; Base,,0; Resin,,"


def distil(**outputs):
    return run("Distil", "Still", 0, 4, 10, outputs=outputs)


def test_a_sound_plan_breaks_nothing():
    review = check(resin_plant(), Schedule(FIRST + SECOND))
    assert (review.violations, review.score.objective) == ((), 8)


def test_a_run_cannot_take_what_is_not_yet_made():
    early = run("Blend", "Blender", 1, 4, 10)
    (violation,) = check(resin_plant(), Schedule((FIRST[0], early, *SECOND))).violations
    assert (violation.rule, violation.amount, violation.runs) == ("Material", 10, (early,))
    assert violation.message == "Base is 10 short from Mon 4 Jan 01:00"


def test_two_batches_overfill_a_tank_for_one():
    late = (run("Blend", "Blender", 5, 8, 10), run("Blend", "Blender", 8, 11, 10))
    (violation,) = check(resin_plant(), Schedule((FIRST[0], SECOND[0], *late))).violations
    assert (violation.rule, violation.amount, violation.runs) == ("Storage", 10, (SECOND[0],))


def test_what_cannot_be_stored_must_be_taken_as_it_is_made():
    plant = resin_plant(products=NOT_STORED)
    assert broken(plant, *FIRST, *SECOND) == [("Storage", 10)]
    assert broken(plant, *FIRST, run("React", "Reactor", 3, 5, 10), SECOND[1]) == []


def test_closing_stock_must_cover_the_orders():
    assert broken(resin_plant(), *FIRST) == [("Orders covered", 10)]


def test_stock_that_was_there_for_a_while_does_not_cover_an_order():
    plant = resin_plant(orders="order,product,quantity; O1,Base,10")
    assert broken(plant, *FIRST) == [("Orders covered", 10)]


def test_output_serves_the_earliest_due_first_and_opening_stock_serves_at_once():
    plant = resin_plant(
        products="product,opening_stock; Oil,unlimited; Base,; Resin,5",
        orders="order,product,quantity,due; Last,Resin,10,; Soon,Resin,5,1; Next,Resin,10,4",
    )
    assert check(plant, Schedule(FIRST + SECOND)).timeline.completions == {"Soon": 0, "Next": 5, "Last": 8}


def test_flexible_outputs_keep_their_shares_and_add_up():
    plant = still_plant()
    assert broken(plant, distil(Light=7, Heavy=3)) == []
    assert broken(plant, distil(Light=8, Heavy=2)) == [("Shares", 1), ("Shares", 1)]
    assert broken(plant, distil(Light=7, Heavy=5)) == [("Shares", 2)]


def test_flexible_outputs_must_be_stated_and_others_cannot_be_chosen():
    assert ("Shares", 1) in broken(still_plant(), distil(Light=7))
    assert broken(still_plant(), distil(Light=7, Heavy=3, Gold=4)) == [("Shares", 4)]


numbers = st.floats(-5, 30)
wild_runs = st.builds(
    run,
    st.sampled_from(["A", "B", "C", "P", "?"]),
    st.sampled_from(["U1", "U2", "?"]),
    numbers,
    numbers,
    numbers,
    outputs=st.dictionaries(st.sampled_from(["Mid", "Side", "?"]), numbers),
)


@given(st.integers(0, 200), st.lists(wild_runs, max_size=6))
def test_any_schedule_is_checked_and_reported(seed, runs):
    review = check(random_plant(seed), Schedule((*runs, run("?", "U1", 0, 1))))
    report = report_on(review)
    assert not review.valid
    assert all(len(row) == len(listing.columns) for listing in report.listings() for row in listing.rows)
    assert all(report.details(one) for one in runs)
