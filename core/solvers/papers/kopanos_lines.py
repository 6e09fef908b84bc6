"""Family sequencing with lot sizes in one model. It restricts the plant, so the bound comes from the relaxation."""

from core.solvers.driver import on_all_cores
from core.solvers.highs import Values
from core.solvers.lines.bounding import Bounder
from core.solvers.lines.incumbent import Incumbent, judged
from core.solvers.lines.model.blocks import whole
from core.solvers.lines.model.plan_model import PlanModel
from core.solvers.search import Search


def solve(search: Search) -> None:
    incumbent = Incumbent(search)

    def plan() -> None:
        """From a plan that falls short, the model seeks the least shortage first."""
        was_valid = incumbent.plan.review.valid
        _solve_whole(incumbent)
        if incumbent.plan.review.valid and not was_valid:
            _solve_whole(incumbent)

    on_all_cores(search, lambda: Bounder(incumbent).tighten(search.seconds_left), plan)
    incumbent.conclude()


def _solve_whole(incumbent: Incumbent) -> None:
    search, layout = incumbent.search, incumbent.layout
    model = PlanModel(layout, incumbent.plan, whole(layout))

    def offer(values: Values) -> None:
        incumbent.offer(judged(layout, model.schedule(values)))

    model.solve(search, start=model.hints, nodes_a_round=1, on_solution=offer)
