"""The default method."""

from random import Random

from core.solvers.search import Search
from core.solvers.stages.annealer import Annealer, Cooling
from core.solvers.stages.drafts import Draft, draft_of_schedule
from core.solvers.stages.encoding import Encoding
from core.solvers.stages.first_plan import first_plan
from core.solvers.stages.pace import Pace
from core.solvers.stages.tasks import tasks_of


def solve(search: Search) -> None:
    encoding = Encoding(search.plant, tasks_of(search.plant))
    draft = first_plan(search, encoding)
    search.in_parallel(*(lambda n=n: _improve(search, encoding, draft, n) for n in range(search.options.workers)))


def _improve(search: Search, encoding: Encoding, draft: Draft, worker: int) -> None:
    pace = Pace(search)
    annealer = Annealer(encoding, pace, Random(f"{search.options.seed} {worker}"))
    rounds = 10
    while not pace.finished:
        found = annealer.cool(draft, Cooling(hot=0.3, cold=0.05, reach=20, campaign_share=0.2), rounds)
        annealer.cool(draft_of_schedule(encoding, found.schedule, False), Cooling(hot=0.07, cold=0.01, reach=3), rounds)
        rounds *= 2
