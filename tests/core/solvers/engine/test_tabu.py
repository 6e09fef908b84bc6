"""Tabu search on job shops, where a move updates the graph and the plan is seldom timed in full."""

from random import Random

import pytest

from core.rules import check
from core.solvers import Options, solve
from core.solvers.engine.drafts import draft_of_jobs, draft_of_schedule, lay_out, new_graph, new_memory
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.kernel import tabu
from core.solvers.engine.kernel.graph import measure, update_heads, update_tails
from core.solvers.engine.kernel.layout import NONE
from core.solvers.engine.kernel.scoring import time_plan
from core.solvers.engine.objects import as_objects
from core.solvers.engine.styles import set_params, tabu_style
from core.solvers.problem.stages import problem_of
from tests.plants import plant


def job_shop(seed, jobs, units, choices=1, **more):
    random = Random(seed)
    routes = (
        f"J{job},{step},U{(unit + shift) % units},{random.randint(1, 20)},{(choices - 1) * (step < units)}"
        for job in range(jobs)
        for step, unit in enumerate(random.sample(range(units), units), 1)
        for shift in range(choices)
    )
    return plant(
        units="unit,final_cleaning;" + ";".join(f"U{unit},{unit % choices}" for unit in range(units)),
        products="product;" + ";".join(f"J{job}" for job in range(jobs)),
        routes="product,step,unit,time,min_wait;" + ";".join(routes),
        orders="order,product,quantity;" + ";".join(f"{job},J{job},1" for job in range(jobs)),
        **more,
    )


@pytest.mark.parametrize("seed", range(6))
def test_after_each_move_the_graph_is_what_timing_the_plan_afresh_gives(seed):
    changeovers = {"changeovers": "from,to,time; *,*,2; J0,J1,9; J2,J3,0"} if seed % 3 else {}
    encoding = Encoding(problem_of(job_shop(seed, 5, 4, 1 + seed % 2, **changeovers)))
    first = Interpreter(encoding).time(draft_of_jobs(encoding, range(0, 20, 4)))
    state = encoding.new_state()
    lay_out(encoding, state, draft_of_schedule(encoding, first.schedule, whole_jobs=False))
    set_params(encoding, state.params, tabu_style(encoding))
    instance, state, memory = map(as_objects, (encoding.instance, state, new_memory(encoding)))
    graph, fresh = as_objects(new_graph(encoding)), as_objects(new_graph(encoding))
    time_plan(instance, state, memory.empty, 0)
    measure(instance, state, graph)
    spans = set()
    for _ in range(60):
        first, last = tabu._move(instance, state, graph)
        if first != NONE:
            update_heads(state, graph, first)
            update_tails(state, graph, last)
        spans.add(time_plan(instance, state, memory.empty, 0)[0])
        measure(instance, state, fresh)
        for index in range(len(encoding.tasks)):
            kept, true = graph.nodes[index], fresh.nodes[index]
            assert (kept.head, kept.tail) == (true.head, true.tail)
    assert len(spans) > 3


def test_a_job_shop_ends_near_its_busiest_unit():
    shop = job_shop(1, 20, 8)
    solution = solve(shop, Options(iterations=60, workers=1, time_limit=120))
    assert check(shop, solution.schedule).score.objective <= 1.02 * solution.bound
