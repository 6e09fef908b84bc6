"""A valid plan as a person would write it: round quantities, and no run later than it need be."""

from collections import defaultdict
from dataclasses import replace
from itertools import product

from core.plant import Outsourced, Schedule
from core.rules import check
from core.rules.lines import LinesTimeline
from core.rules.lines.horizon import Site
from core.solvers.lines.layout import Layout
from core.solvers.lines.timing import pulled_forward, run_from


def tidied(layout: Layout, as_given: LinesTimeline, objective: float) -> Schedule:
    """With as few decimals as keep the plan valid and as good."""
    allowed = objective * (1 + 1e-7) + 5e-4
    early = LinesTimeline(layout.plant, replace(as_given.schedule, runs=tuple(pulled_forward(layout, as_given))))
    for timeline, decimals in product((early, as_given), (1, 2, 3, 4, 6)):
        rounded = check(layout.plant, _rounded(layout, timeline, decimals))
        if rounded.valid and rounded.score.objective <= allowed:
            return rounded.schedule
    return as_given.schedule


def _rounded(layout: Layout, timeline: LinesTimeline, decimals: int) -> Schedule:
    """What one run loses, the product's next run makes up, so that errors do not pile up in the stock."""
    pins = {run: pin for pin, run in timeline.pinned}
    lost: dict[tuple[Site, str], float] = defaultdict(float)
    runs = []
    for run, route in timeline.routed:
        stock, pin = (layout.plant.unit[run.unit].site, run.product), pins.get(run)
        amount = round(run.quantity, decimals)
        if pin and pin.quantity is not None:
            amount = pin.quantity
        elif abs(amount - run.quantity) > 1e-5:
            amount = round(run.quantity + lost[stock], decimals)
            lost[stock] += run.quantity - amount
        start = run.start if pin and pin.start is not None else round(run.start, 6)
        runs.append(run_from(layout, run.unit, run.product, start, amount, timeline.length(run, route)))
    schedule = timeline.schedule
    trips = (
        replace(trip, loads={name: load for name, exact in trip.loads.items() if (load := round(exact, decimals))})
        for trip in schedule.shipments
    )
    bought = (Outsourced(part.order, round(part.quantity, decimals)) for part in schedule.outsourced)
    return Schedule(tuple(runs), tuple(trips), tuple(part for part in bought if part.quantity))
