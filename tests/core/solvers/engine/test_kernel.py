"""The compiled kernel against the checker, and against itself in plain Python."""

from dataclasses import replace
from itertools import islice

import pytest

from core.planning.pins import pin_for
from core.plant import build_plant
from core.rules import check
from core.solvers import Options
from core.solvers.bounds import impossibilities, quick_bound
from core.solvers.engine import local_search
from core.solvers.engine.batch_drafts import draft_by_due_date
from core.solvers.engine.drafts import draft_of_jobs, draft_of_schedule
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.job_drafts import draft_in_blocks, drafts_around_pins
from core.solvers.engine.local_search import LocalSearch
from core.solvers.engine.styles import Style, group_style
from core.solvers.problem import process, stages
from core.solvers.search import Search
from tests.core.solvers.process.random_plants import random_process_plant, with_floor_rules
from tests.core.solvers.stages.random_plants import random_plant, random_tables

ANNEAL = Style(
    hot=1,
    cold=0.1,
    scale=2,
    reach=5,
    job_share=0.5,
    campaign_share=0.3,
    exchange_share=0.2,
    stretch_share=0.3,
    patience=1,
)
STAGES = [random_plant(seed, orders=7) for seed in range(60)]
STAGES += [build_plant(with_floor_rules(random_tables(seed, orders=7), seed)) for seed in range(40)]
POSSIBLE = [shop for shop in STAGES if not any(impossibilities(stages.problem_of(shop)))]


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    monkeypatch.setattr(local_search, "_ROUND", 5000)


def improver_of(encoding):
    return LocalSearch(Search(encoding.plant, Options(iterations=99, time_limit=120)), encoding, 0)


def with_scattered_pins(shop):
    encoding = Encoding(stages.problem_of(shop))
    found = Interpreter(encoding).time(draft_in_blocks(encoding, 0))
    return shop if found.fault else replace(shop, pins=tuple(pin_for(shop, run) for run in found.schedule.runs[1::3]))


def assert_agrees_with_the_checker(encoding, found):
    review = check(encoding.plant, found.schedule)
    assert review.valid or found.fault, review.violations
    if not found.fault:
        assert review.score.objective == pytest.approx(found.objective, abs=0.01)
        assert quick_bound(encoding.problem) <= found.objective + 0.01
    return review.valid


@pytest.mark.parametrize("pinned", [False, True])
@pytest.mark.parametrize("shop", POSSIBLE)
def test_with_given_batches_the_kernel_finds_a_fault_just_where_the_checker_does_and_scores_alike(shop, pinned):
    shop = with_scattered_pins(shop) if pinned else shop
    encoding = Encoding(stages.problem_of(shop))
    search = improver_of(encoding)
    draft = draft_of_jobs(encoding, (task.index for task in encoding.tasks if task.is_first))
    by_job = search.improve(draft, ANNEAL, 3)
    by_step = search.improve(draft_of_schedule(encoding, by_job.schedule, whole_jobs=False), ANNEAL, 3)
    results = [*map(search.time, [draft, *drafts_around_pins(encoding)]), by_job, by_step]
    if encoding.instance.terms["untied"][0] and shop.settings.unplanned_cost is None:
        results.append(search.improve(by_step.draft, replace(ANNEAL, tenure=1), 1))
    if not shop.pins:
        results.append(search.sweep(draft, ANNEAL, 3, width=4))
    search.mind_sore_spots()
    results.append(search.improve(draft, ANNEAL, 3))
    for found in results:
        assert assert_agrees_with_the_checker(encoding, found) == (not found.fault)
        assert Interpreter(encoding).time(found.draft).schedule == found.schedule


@pytest.mark.parametrize("seed", [*range(60), 266])
def test_with_chosen_batches_a_plan_without_fault_is_valid_and_scores_alike(seed):
    encoding = Encoding(process.problem_of(random_process_plant(seed)))
    search, first = improver_of(encoding), Interpreter(encoding).mend(draft_by_due_date(encoding, 20))
    found = search.improve(first.draft, group_style(encoding, 3 * encoding.hour_worth), 20)
    assert_agrees_with_the_checker(encoding, first)
    assert_agrees_with_the_checker(encoding, found)
    assert search.time(first.draft).schedule == first.schedule
    assert first.fault or not first < found


def test_plain_python_improves_a_plan_without_the_compiler():
    shop = random_plant(3, orders=15, features=0)
    encoding = Encoding(stages.problem_of(shop))
    draft = draft_of_jobs(encoding, (task.index for task in encoding.tasks if task.is_first))
    *_, schedule = islice(Interpreter(encoding).descend(draft, ANNEAL), 20)
    assert check(shop, schedule).score.objective < Interpreter(encoding).time(draft).objective
