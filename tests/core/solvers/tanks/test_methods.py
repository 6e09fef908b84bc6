"""Both methods on plants whose best plan can be worked out, and on random ones."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from core.planning.pins import pin_for
from core.plant import InputError, Schedule
from core.rules import check
from core.solvers import Options, Status, solve
from tests.core.solvers.scattering import with_scattered_pins
from tests.core.solvers.tanks.dairies import ROUTES, UNITS, batch, dairy, random_dairy

# With a least quantity of a full tank, no smaller batch can make a plan shorter.
FULL = ROUTES.replace("max_wait", "max_wait,min_quantity").replace("Tanks,,2,10", "Tanks,,2,10,100")
BOTH = "order,product,quantity,due; O1,Vanilla,100,20; O2,Mint,100,6"
TWO_TANKS = "order,product,quantity; O1,Vanilla,200"
CHANGES = "unit,from,to,time,cost; Packer,Vanilla,Mint,1,7; Packer,Mint,Vanilla,3,2"
methods = pytest.mark.parametrize("method", ["auto", "milp"])


def solved(plant, method="auto", start_from=None, iterations=2, seed=0):
    return solve(plant, Options(method=method, iterations=iterations, workers=1, seed=seed), start_from=start_from)


CASES = {
    "one batch": (1 + 2 + 2, {}, {}),
    "a third batch waits for a tank": (5 + 1 + 2 + 2, {}, {"orders": "order,product,quantity; O1,Vanilla,300"}),
    "the shorter changeover": (3 + 2 + 1 + 2, {}, {"orders": BOTH, "changeovers": CHANGES}),
    "the cheaper changeover": (2, {"objective": "cost"}, {"orders": BOTH, "changeovers": CHANGES}),
    "the urgent order first": (0, {"objective": "lateness"}, {"orders": BOTH, "changeovers": CHANGES}),
    "a hard due date": (3 + 2 + 3 + 2, {"due_dates": "hard"}, {"orders": BOTH, "changeovers": CHANGES}),
    "filling late to be neither early nor stale": (0, {"objective": "lateness", "earliness_cost": 1}, {"orders": BOTH}),
    "rank": (10, {}, {"orders": BOTH, "changeovers": CHANGES, "products": "product,rank; Vanilla,2; Mint,1"}),
    "a cleaning saves a changeover": (
        0,
        {"objective": "cost"},
        {"orders": BOTH, "changeovers": CHANGES, "downtime": "unit,start,end,cleans; Packer,9,10,yes"},
    ),
    "a changeover needs working hours": (
        5 + 2 + 1 + 2,
        {},
        {"orders": BOTH, "changeovers": CHANGES, "downtime": "unit,start,end; Packer,5,7"},
    ),
    "shelf life over a stop": (32, {}, {"downtime": "unit,start,end; Packer,4,30"}),
    "tanks that are down": (6 + 5, {}, {"downtime": "unit,start,end; Tanks,4,6"}),
    "contents": (2 + 1 + 2, {}, {"orders": TWO_TANKS, "contents": "unit,product,quantity; T1,Vanilla,100"}),
    "contents that still age": (4 + 2 + 2, {}, {"contents": "unit,product,quantity,filled; T1,Vanilla,100,4"}),
    "an unbroken campaign waits for its second batch": (
        6 + 1 + 2 + 2,
        {"campaign": "unbroken"},
        {"orders": TWO_TANKS, "downtime": "unit,start,end; Mixer,1,6"},
    ),
    "a crew that is away": (
        6 + 2,
        {},
        {
            "resources": "resource,capacity,start,end; Crew,1,,; Crew,0,4,6",
            "needs": "resource,product,amount; Crew,Vanilla,1",
        },
    ),
    "a minimum campaign makes a second batch": (3 + 2 + 2, {"min_campaign": 2}, {}),
    "now": (4 + 5, {"now": 4}, {}),
    "a pinned pack": (30 + 2, {}, {"pins": "product,step,start; Vanilla,3,30"}),
    "a fill under way": (
        5,
        {"now": 0.5},
        {"pins": "product,batch,step,unit,start; Vanilla,7,1,Mixer,0; Vanilla,7,2,T2,"},
    ),
    "contents that are being packed": (
        3 + 2,
        {"now": 4},
        {
            "contents": "unit,product,quantity,filled; T2,Vanilla,100,1",
            "pins": "product,batch,step,unit,start,quantity; Vanilla,7,3,Packer,3,100; Vanilla,7,2,T2,,100",
        },
    ),
}


@methods
@pytest.mark.parametrize("case", CASES)
def test_the_best_plan_is_found(method, case):
    best, settings, texts = CASES[case]
    solution = solved(dairy(settings, **{"routes": FULL, **texts}), method)
    assert solution.score.objective == pytest.approx(best, abs=1e-3)
    assert solution.bound <= best + 1e-3


@methods
def test_a_pack_pauses_between_shifts(method):
    routes = FULL.replace("min_quantity", "min_quantity,may_pause").replace("Packer,50,,", "Packer,50,,,,yes")
    shifts = "unit,day,start,end; Packer,Monday,3,4; Packer,Tuesday,3,4"
    assert solved(dairy(routes=routes, shifts=shifts), method).score.makespan == pytest.approx(24 + 4)


@methods
def test_batches_are_cut_to_fit_a_shift_and_the_last_is_part_full(method):
    plant = dairy(orders="order,product,quantity; O1,Vanilla,120", downtime="unit,start,end,repeat; Packer,0,23,daily")
    quantities = [run.quantity for run in solved(plant, method).schedule.runs if run.step == 3]
    assert (len(quantities), sum(quantities)) == (3, 120)


def test_a_batch_is_split_where_that_is_quicker():
    # Half is filled by 0.5 h and aged by 2.5 h; the other half follows it without a gap.
    assert solved(dairy(), iterations=4).score.makespan <= 2.5 + 2


def test_vessels_of_both_sizes_are_used():
    plant = dairy(units=UNITS.replace("T2,Tanks,100", "T2,Tanks,50"), orders="order,product,quantity; O1,Vanilla,300")
    assert {run.unit for run in solved(plant).schedule.runs if run.step == 2} == {"T1", "T2"}


def test_a_plan_to_start_from_is_mended_and_keeps_its_names():
    plant = dairy(routes=FULL, downtime="unit,start,end; Packer,3,4")
    solution = solved(plant, start_from=Schedule(tuple(batch("Morning", 0, 3))))
    assert (solution.score.makespan, {run.batch for run in solution.schedule.runs}) == (6, {"Morning"})


@methods
def test_a_plant_whose_orders_are_all_closed_has_an_empty_plan(method):
    solution = solved(replace(dairy(), orders=()), method)
    assert (solution.status, solution.schedule) == (Status.OPTIMAL, Schedule())


def test_the_same_seed_gives_the_same_plan():
    plant = dairy(orders="order,product,quantity; O1,Vanilla,250; O2,Mint,170", changeovers=CHANGES)
    options = Options(iterations=1, workers=2, seed=5)
    assert solve(plant, options).schedule == solve(plant, options).schedule


@pytest.mark.parametrize(
    ("settings", "texts", "words"),
    [
        ({"due_dates": "hard"}, {"orders": "order,product,quantity,due; O1,Vanilla,200,5"}, "O1 would be 2 h late"),
        ({}, {"routes": FULL.replace("10,100", "10,150")}, "the smallest run on T1 is larger than it holds"),
        (
            {},
            {"resources": "resource,capacity; Crew,1", "needs": "resource,product,amount; Crew,Vanilla,2"},
            "more of Crew than there is",
        ),
        ({}, {"pins": "product,step,unit,quantity; Mint,2,T1,150"}, "T1 cannot take the 150 of Mint at step 2"),
        (
            {},
            {"routes": FULL.replace("Packer,50,,", "Packer,50,,,80"), "contents": "unit,product,quantity; T1,Mint,50"},
            "No unit can take the 50 of Mint at step 3",
        ),
        (
            {},
            {
                "units": UNITS.replace("capacity", "capacity,available_from") + ",11",
                "contents": "unit,product,quantity; T1,Mint,100",
            },
            "The 100 of Mint in T1 passes its shelf life",
        ),
        (
            {},
            {"routes": FULL.replace("; Mint,1,Mixer,100,,", ""), "pins": "product,step,start; Mint,3,9"},
            "no route for filling it",
        ),
    ],
)
def test_an_impossible_plant_is_explained(settings, texts, words):
    solution = solved(dairy(settings, **{"routes": FULL, **texts}))
    assert solution.status == Status.INFEASIBLE
    assert words in solution.reasons[0]


@pytest.mark.parametrize(("method", "status"), [("auto", Status.UNKNOWN), ("milp", Status.INFEASIBLE)])
def test_a_failure_names_the_rule_and_the_model_proves_it(method, status):
    plant = dairy(contents="unit,product,quantity; T1,Vanilla,100", downtime="unit,start,end; Packer,0,12")
    solution = solved(plant, method)
    assert solution.status == status
    assert "Shelf life: Vanilla batch 1 stands 2 h too long in T1" in solution.reasons[-1]


def test_milp_refuses_more_batches_than_it_can_take():
    with pytest.raises(InputError, match='Use "auto"'):
        solved(dairy(orders="order,product,quantity; O1,Vanilla,40000"), "milp")


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.floats(0, 1))
def test_replanning_keeps_the_past_and_no_bound_exceeds_a_plan(seed, share):
    plant = random_dairy(seed)
    first = solved(plant, iterations=1)
    assume(first.schedule)
    now = share * first.score.makespan
    changing = {gap.after for gap in check(plant, first.schedule).timeline.transitions if gap.free_from < now}
    pins = tuple(
        replace(pin_for(plant, run), start=run.start, changed_over=run in changing)
        for run in first.schedule.runs
        if run.start < now or run in changing
    )
    later = replace(plant, pins=pins, settings=replace(plant.settings, now=now))
    second = solved(later, start_from=first.schedule, iterations=1)
    assert check(later, second.schedule).valid
    assert max(first.bound, second.bound) <= second.score.objective + 1e-3 <= first.score.objective + 2e-3


@pytest.mark.parametrize("seed", [*range(7), 33])
def test_scattered_pins_are_kept_without_the_plan_that_they_came_from(seed):
    plant = random_dairy(seed)
    plant = replace(plant, settings=replace(plant.settings, due_dates="soft"))
    pinned = with_scattered_pins(plant, solved(plant).schedule, seed, 4)
    assert check(pinned, solved(pinned, iterations=6).schedule).valid


def test_a_campaign_closes_round_a_pinned_batch():
    # Three batches of Vanilla from 3 on, of which the third waits for T1, and then Mint.
    plant = dairy(
        {"campaign": "single"},
        routes=FULL,
        orders="order,product,quantity; O1,Vanilla,300; O2,Mint,100",
        pins="product,batch,step,unit,start; Vanilla,3,2,T1,; Vanilla,2,2,T2,; Vanilla,2,3,Packer,5",
    )
    assert solved(plant).score.makespan == 12


def test_a_later_batch_may_be_pinned_to_a_vessel_that_starts_full():
    plant = dairy(
        routes=FULL,
        orders=TWO_TANKS,
        contents="unit,product,quantity; T1,Vanilla,100",
        pins="product,batch,step,unit,start; Vanilla,2,2,T1,; Vanilla,2,3,Packer,20",
    )
    # The contents keep for only 10 h.
    assert solved(plant).score.makespan == 20 + 2


def test_no_more_is_made_for_a_minimum_campaign_than_it_takes():
    # Filling takes 1 h for 100, so a campaign of 1.5 h takes 150.
    runs = solved(dairy({"min_campaign": 1.5}), iterations=6).schedule.runs
    assert sum(run.quantity for run in runs if run.step == 3) == 150
