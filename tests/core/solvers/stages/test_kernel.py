"""The compiled kernel against the checker, and against itself in plain Python."""

from dataclasses import replace
from itertools import islice
from random import Random

import pytest

from core.planning.pins import pin_for
from core.rules import check
from core.solvers import Options
from core.solvers.search import Search
from core.solvers.stages import improver
from core.solvers.stages.around_pins import drafts_around_pins
from core.solvers.stages.blocks import draft_in_blocks
from core.solvers.stages.bounds import impossibilities
from core.solvers.stages.drafts import draft_of_orders, draft_of_schedule
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.improver import Improver
from core.solvers.stages.interpreter import Interpreter
from core.solvers.stages.pace import Pace
from core.solvers.stages.styles import Style
from core.solvers.stages.tasks import tasks_of
from tests.core.solvers.stages.random_plants import random_plant

ANNEAL = Style(
    hot=1, cold=0.1, reach=5, order_share=0.5, campaign_share=0.3, exchange_share=0.2, stretch_share=0.3, patience=1
)
POSSIBLE = [
    shop for seed in range(70) if not any(impossibilities(shop := random_plant(seed, orders=7), tasks_of(shop)))
]


def with_scattered_pins(shop):
    encoding = Encoding(shop, tasks_of(shop))
    fault, _, schedule = Interpreter(encoding).time(draft_in_blocks(encoding, 0))
    return shop if fault else replace(shop, pins=tuple(pin_for(shop, run) for run in schedule.runs[1::3]))


@pytest.mark.parametrize("pinned", [False, True])
@pytest.mark.parametrize("shop", POSSIBLE)
def test_the_kernel_finds_a_fault_just_where_the_checker_does_and_scores_alike(shop, pinned, monkeypatch):
    monkeypatch.setattr(improver, "_ROUND", 5000)
    shop = with_scattered_pins(shop) if pinned else shop
    encoding = Encoding(shop, tasks_of(shop))
    search = Improver(encoding, Pace(Search(shop, Options(iterations=99, time_limit=120))), Random(0))
    draft = draft_of_orders(encoding, (task.index for task in encoding.tasks if task.is_first))
    by_order = search.improve(draft, ANNEAL, 3)
    by_step = search.improve(draft_of_schedule(encoding, by_order.schedule, whole_orders=False), ANNEAL, 3)
    results = [*map(search.time, [draft, *drafts_around_pins(encoding)]), by_order, by_step]
    if encoding.shop.terms["untied"][0]:
        results.append(search.improve(by_step.draft, replace(ANNEAL, tenure=1), 1))
    for found in results:
        review = check(shop, found.schedule)
        assert review.valid == (not found.fault), review.violations
        assert not review.valid or review.score.objective == pytest.approx(found.objective, abs=1e-3)
        assert Interpreter(encoding).time(found.draft)[2] == found.schedule


def test_plain_python_improves_a_plan_without_the_compiler():
    shop = random_plant(3, orders=15, features=0)
    encoding = Encoding(shop, tasks_of(shop))
    draft = draft_of_orders(encoding, (task.index for task in encoding.tasks if task.is_first))
    *_, schedule = islice(Interpreter(encoding).descend(draft, ANNEAL), 20)
    assert check(shop, schedule).score.objective < Interpreter(encoding).time(draft)[1]
