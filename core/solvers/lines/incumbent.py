"""The best plan so far, which the workers share, and how their changes to it are combined."""

from collections.abc import Sequence
from dataclasses import replace
from threading import RLock

from core.plant import Outsourced, Run, Schedule
from core.plant.grouping import grouped
from core.rules.lines import LinesTimeline
from core.solvers.lines.finishing import tidied
from core.solvers.lines.layout import Layout
from core.solvers.lines.parts import parts_of
from core.solvers.lines.plans import Plan, judged
from core.solvers.parts import Part
from core.solvers.search import Search

_MOST_REASONS = 200


class Incumbent:
    """The best plan as the models gave it. The search is offered a copy with rounded quantities and no idle waits."""

    def __init__(self, search: Search, layout: Layout) -> None:
        self.search, self.layout = search, layout
        self.parts = parts_of(layout.plant)
        self._lock = RLock()
        self.plan = judged(layout, Schedule())

    def offer(self, plan: Plan) -> bool:
        """Keep the plan if it is no worse, since a change of scenery helps the search. True if it is better."""
        with self._lock:
            better = plan.beats(self.plan)
            if plan.merit <= self.plan.merit:
                self.plan = plan
        if plan.valid and plan.review.score.objective < self.search.objective - 1e-6:
            self.search.offer(tidied(self.layout, plan.review))
        return better

    def offer_change(self, before: Plan, after: Plan) -> None:
        """Offer a plan made from an earlier best, together with what other workers have changed since."""
        latest = self.plan
        if latest is not before and after.beats(before):
            merged = judged(self.layout, _merged(before.timeline, after.timeline, latest.timeline))
            after = min(after, merged, key=lambda plan: plan.merit)
        self.offer(after)

    def offer_part(self, plan: Plan, part: Part) -> None:
        """Offer one part of a plan. Even a plan that is worse as a whole may be the better on some lines."""
        if len(self.parts) > 1:
            with self._lock:
                self.offer(judged(self.layout, _crossed(self.plan.timeline, plan.timeline, part)))


def conclude(search: Search, parts: Sequence[Incumbent], *, impossible: bool) -> None:
    """Without a valid plan, say where the closest plans of the plant's parts fall short."""
    if search.best is not None:
        return
    faults = [f"{found.message}." for best in parts for found in best.plan.review.violations]
    if len(faults) > _MOST_REASONS:
        faults[_MOST_REASONS - 1 :] = [f"There are {len(faults) - _MOST_REASONS + 1:,} more such faults."]
    verdict = "No plan can keep all the rules." if impossible else "No plan was found that keeps all the rules."
    reasons = [f"{verdict} The closest one falls short as follows.", *faults]
    if any(best.plan.merit.shortage for best in parts):
        reasons.append("Add working time, move or cut these orders, or give them a backlog or outsource cost.")
    (search.prove_infeasible if impossible else search.explain_failure)(reasons)


def _crossed(plan: LinesTimeline, donor: LinesTimeline, part: Part) -> Schedule:
    """A plan with the donor's runs and purchases in one part."""
    units, products, order = set(part.units), set(part.products), plan.plant.order
    runs = [run for source in (plan, donor) for run in source.runs if (run.unit in units) == (source is donor)]
    bought = [
        each
        for source in (plan, donor)
        for each in source.schedule.outsourced
        if (order[each.order].product in products) == (source is donor)
    ]
    return Schedule(tuple(runs), plan.schedule.shipments, tuple(bought))


def _merged(before: LinesTimeline, after: LinesTimeline, latest: LinesTimeline) -> Schedule:
    """The latest plan, but with each line's periods and each order's purchase that changed from before to after."""
    old, new, cells = (
        grouped(plan.runs, lambda run: (run.unit, before.horizon.period_of(run))) for plan in (before, after, latest)
    )
    for cell in {**old, **new}:
        if _lots(old.get(cell, [])) != _lots(new.get(cell, [])):
            cells[cell] = new.get(cell, [])
        elif _lots(cells.get(cell, [])) == _lots(old[cell]) and old[cell] != new[cell]:
            cells[cell] = new[cell]
    bought = dict(latest.bought)
    for order in {**before.bought, **after.bought}:
        if abs(before.bought.get(order, 0.0) - after.bought.get(order, 0.0)) > 1e-4:
            bought[order] = after.bought.get(order, 0.0)
    return replace(
        after.schedule,
        runs=tuple(run for runs in cells.values() for run in runs),
        outsourced=tuple(Outsourced(order, amount) for order, amount in bought.items() if amount),
    )


def _lots(runs: list[Run]) -> list[tuple[str, float]]:
    return sorted((run.product, round(run.quantity, 4)) for run in runs)
