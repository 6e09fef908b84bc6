"""The rules that send a tanks plant to the engine. A tank takes 1 h to fill, 2 h to age and 2 h to pack."""

from dataclasses import replace

import pytest

from core.plant import InputError, build_plant, inspect_tables
from core.plant.records import Pin
from core.rules import check
from core.sheets import read_plant
from core.solvers import Options, solve
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.first_plan import first_plan
from core.solvers.engine.kernel.layout import NONE
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.solving import open_search
from core.solvers.engine.styles import queue_style
from core.solvers.problem.tanks import problem_of
from core.solvers.search import Search
from resources import FOLDER
from tests.core.solvers.tanks.dairies import ROUTES, dairy_tables, random_dairy_with_floor_rules

CLEANED = "unit,stage,capacity,clean_after,cleaning_time; Mixer,,,,; T1,Tanks,100,,; T2,Tanks,100,,; Packer,,,2,3"
TWO = "order,product,quantity; O1,Vanilla,100; O2,Mint,100"
PRIORITIES = "priority,late_cost,late_order_cost; High,10,5"


def dairy(settings=None, **texts):
    """With full tanks only."""
    header, *rows = ROUTES.split(";")
    routes = ";".join([f"{header},min_quantity", *(f"{row},100" for row in rows)])
    return build_plant(dairy_tables(settings, routes=routes, **texts))


def solved(plant, method="auto", **more):
    return solve(plant, Options(method=method, iterations=1, workers=1, time_limit=120), **more)


def packs(solution):
    return sorted((run.start, run.product) for run in solution.schedule.runs if run.step == 3)


def test_a_packer_is_cleaned_after_two_runs():
    solution = solved(dairy(units=CLEANED, orders="order,product,quantity; O1,Vanilla,300"))
    assert solution.score.makespan == pytest.approx(3 + 3 * 2 + 3)
    assert sum(run.cleaning for run in solution.schedule.runs) == 1


def test_a_cleaning_lifts_a_ban_and_the_bound_knows_it():
    solution = solved(dairy(units=CLEANED, orders=TWO, changeovers="unit,from,to,forbidden; Packer,*,*,yes"))
    assert solution.score.makespan == pytest.approx(3 + 2 + 3 + 2)
    assert 0 < solution.bound <= 10


def test_the_dearer_order_goes_first():
    orders = "order,product,quantity,due,priority; O1,Vanilla,100,4,; O2,Mint,100,5,High"
    solution = solved(dairy({"objective": "total"}, orders=orders, priorities=PRIORITIES))
    assert (packs(solution), solution.score.objective) == ([(3, "Mint"), (5, "Vanilla")], 3)


def test_output_serves_the_earliest_due_first_whatever_its_priority():
    orders = "order,product,quantity,due,priority; O1,Vanilla,100,4,; O2,Vanilla,100,5,High"
    solution = solved(dairy({"objective": "total"}, orders=orders, priorities=PRIORITIES))
    assert solution.score.objective == pytest.approx(1 + 2 * 10 + 5)


def test_a_changeover_waits_for_its_setter_who_comes_every_day():
    setter = {"resources": "resource,capacity,start,end,repeat; Setter,1,8,10,daily"}
    setter["needs"] = "resource,during,amount; Setter,changeover,1"
    solution = solved(dairy(orders=TWO, changeovers="unit,from,to,time; Packer,*,*,1", **setter))
    assert [run.changeover for run in solution.schedule.runs if run.changeover] == [(8, 9)]
    assert solution.score.makespan == pytest.approx(11)


@pytest.mark.parametrize(("campaign", "lateness"), [("free", 0), ("single", 3)])
def test_a_single_campaign_is_not_parted_for_an_urgent_order(campaign, lateness):
    orders = "order,product,quantity,due,priority; O1,Vanilla,100,5,High; O2,Mint,100,7,; O3,Vanilla,100,20,"
    plant = dairy({"objective": "total", "campaign": campaign}, orders=orders, priorities=PRIORITIES)
    assert solved(plant).score.objective == pytest.approx(lateness)


def test_an_unbroken_campaign_starts_late_enough_for_a_cleaning_of_the_process_line():
    units = CLEANED.replace("Mixer,,,,", "Mixer,,,1,3").replace("Packer,,,2,3", "Packer,,,,")
    plant = dairy({"campaign": "unbroken"}, units=units, orders="order,product,quantity; O1,Vanilla,200")
    assert packs(solved(plant)) == [(5, "Vanilla"), (7, "Vanilla")]


def test_contents_and_pins_keep_their_batches():
    pins = "product,batch,step,unit,start; Mint,M7,3,Packer,9"
    plant = dairy(units=CLEANED, orders=TWO, contents="unit,product,quantity; T1,Vanilla,100", pins=pins)
    solution = solved(plant)
    assert packs(solution) == [(0, "Vanilla"), (9, "Mint")]
    assert {run.batch for run in solution.schedule.runs} == {"1", "M7"}


def test_a_crew_for_holding_gets_a_warning():
    needs = "resource,step,unit,amount; Crew,2,,1; Crew,,Tanks,1; Crew,3,,1"
    problems = inspect_tables(dairy_tables(resources="resource,capacity; Crew,1", needs=needs)).problems
    assert [(problem.row, problem.column, problem.warning) for problem in problems] == [
        (0, "step", True),
        (1, "unit", True),
    ]


def test_the_papers_model_names_the_rule_that_it_lacks():
    with pytest.raises(InputError, match="has no cleaning"):
        solved(dairy(units=CLEANED), "milp")


def walked(plant):
    search, encoding = Search(plant, Options(iterations=1)), Encoding(problem_of(plant))
    improver = LocalSearch(search, encoding, 0)
    draft = first_plan(search, encoding)
    return improver.time(improver.anneal(draft, queue_style(encoding, 0.1), 1, 0, len(draft.items)))


def test_on_random_dairies_the_checker_agrees_with_the_engine():
    plants = [random_dairy_with_floor_rules(seed) for seed in range(12)]
    valid = [(check(plant, found.schedule), found) for plant in plants if not (found := walked(plant)).fault]
    assert len(valid) >= 8
    for review, found in valid:
        assert review.violations == ()
        assert review.plant.settings.earliness_cost or review.score.objective <= found.objective + 1e-3


def test_a_plan_that_is_pinned_up_to_now_goes_on_from_there():
    plant = dairy({"campaign": "single"}, units=CLEANED, orders="order,product,quantity; O1,Vanilla,300; O2,Mint,100")
    before = solved(plant)
    begun = (run for run in before.schedule.runs if run.start < 6)
    cells = ("product", "batch", "step", "unit", "start", "quantity")
    pins = tuple(Pin(**{name: getattr(run, name) for name in cells}) for run in begun)
    after = solved(replace(plant, pins=pins, settings=replace(plant.settings, now=6)))
    assert after.score.objective == pytest.approx(before.score.objective)


@pytest.mark.parametrize(
    ("settings", "best", "left_out"),
    [
        # O1 cannot be ready before 5, which is 4 h late. O2 alone is packed by 5.
        ({"objective": "lateness", "unplanned_cost": 3}, 3, ("O1",)),
        ({"objective": "lateness", "unplanned_cost": 9}, 4, ()),
        ({"due_dates": "hard", "unplanned_cost": 9}, 9 + 5, ("O1",)),
        ({"unplanned_cost": 1}, 2, ("O1", "O2")),
    ],
)
def test_an_order_is_left_out_where_that_is_cheaper(settings, best, left_out):
    orders = "order,product,quantity,due; O1,Vanilla,100,1; O2,Vanilla,100,20"
    solution = solved(dairy(settings, orders=orders))
    assert (solution.score.objective, solution.schedule.unplanned) == (pytest.approx(best), left_out)
    assert solution.bound <= best + 1e-3


def test_a_search_leaves_the_sequence_of_a_kept_packer_alone():
    shop = read_plant(FOLDER / "examples" / "ice-cream")[1].plant
    search = Search(shop, Options(iterations=10, time_limit=120))
    encoding, draft = open_search(search, problem_of(shop))
    search.bound, worker, packer = 0.0, LocalSearch(search, encoding, 0), shop.units[-1].name

    def products_on_packer(draft):
        runs = sorted(worker.time(draft).schedule.runs, key=lambda run: run.start)
        return list(dict.fromkeys(run.product for run in runs if run.unit == packer))

    def after_melting(kept_queue):
        style = replace(queue_style(encoding, 100), cold=100, queue_share=1, dispatch_share=1, kept_queue=kept_queue)
        worker.anneal(draft, style, 1, 0, len(draft.items))
        plan = worker._searching.state.plan
        return products_on_packer(replace(draft, items=plan.items.copy(), choices=plan.choices.copy()))

    assert after_melting(len(shop.units) - 1) == products_on_packer(draft) != after_melting(NONE)
