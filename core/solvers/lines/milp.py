"""The papers' model in one piece. It restricts the plant, so the bound comes from the relaxation, solved beside it."""

from core.solvers.highs import Values
from core.solvers.lines.blocks import whole
from core.solvers.lines.bounding import Bounder
from core.solvers.lines.incumbent import Incumbent, conclude
from core.solvers.lines.layout import Layout
from core.solvers.lines.lots import ANY_NODES
from core.solvers.lines.opening import begin
from core.solvers.lines.plan_model import PlanModel
from core.solvers.lines.plans import judged
from core.solvers.search import Search


def solve(search: Search) -> None:
    layout = Layout(search.plant)
    best = begin(search, layout)
    bounder = Bounder(search, layout)

    def plan() -> None:
        was_valid = best.plan.valid
        _solve_whole(search, layout, best)
        if best.plan.valid and not was_valid:
            _solve_whole(search, layout, best)

    def bound() -> None:
        bounder.tighten(search.seconds_left / (1 if side_by_side else 3))

    side_by_side = search.options.workers > 1 and search.options.iterations is None
    if side_by_side:
        search.in_parallel(plan, bound)
    else:
        bound()
        plan()
    conclude(search, [best], impossible=bounder.impossible)


def _solve_whole(search: Search, layout: Layout, best: Incumbent) -> None:
    """From a plan that falls short, the model seeks the least shortage first."""
    model = PlanModel(layout, best.plan, whole(layout))

    def offer(values: Values) -> None:
        best.offer(judged(layout, model.schedule(values)))

    nodes = min(search.options.iterations or ANY_NODES, ANY_NODES)
    if values := model.solve(search, start=model.hints, on_solution=offer, mip_max_nodes=nodes).values:
        offer(values)
