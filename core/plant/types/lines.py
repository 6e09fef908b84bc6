"""What a `lines` plant asks of its tables."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from core.plant.calendar import TOLERANCE
from core.plant.consistency import Draft
from core.plant.problems import Problem
from core.plant.settings import Objective
from core.plant.words import counted, listing, quantity


def problems(draft: Draft) -> Iterator[Problem]:
    for check in (_periods, _sites, _stocks, _trucks, _objective):
        yield from check(draft)
    if draft.plant.periods and draft.whole("periods"):
        yield from _horizon(draft)
    if draft.whole("routes", "units", "products"):
        yield from _supply(draft)


def _periods(draft: Draft) -> Iterator[Problem]:
    for (_, earlier), (index, period) in pairwise(sorted(draft.rows("periods"), key=lambda row: row[1].start)):
        if period.start < earlier.end - TOLERANCE:
            yield Problem(f'This period begins before period "{earlier.name}" has ended.', "periods", index, "start")


def _sites(draft: Draft) -> Iterator[Problem]:
    if any(unit.site for unit in draft.plant.units):
        for index, unit in draft.rows("units"):
            if unit.site is None:
                yield Problem("Other units have a site. Say where this one stands.", "units", index, "site")


def _stocks(draft: Draft) -> Iterator[Problem]:
    for index, product in draft.rows("products"):
        if product.opening_stock == inf and (product.holding_cost or product.max_stock < inf):
            message = "An unlimited stock can have neither a holding cost nor a maximum."
            yield Problem(message, "products", index, "opening_stock")
        for column in ("safety_stock", "closing_stock"):
            if getattr(product, column) > product.max_stock:
                yield Problem(f'"max_stock" lies below "{column}".', "products", index, "max_stock")


def _trucks(draft: Draft) -> Iterator[Problem]:
    counts: dict[str, int] = {}
    for index, truck in draft.rows("trucks"):
        if (count := counts.setdefault(truck.name, truck.count)) != truck.count:
            message = f'An earlier row gives "{truck.name}" {counted(count, "trip")}. All its rows share one count.'
            yield Problem(message, "trucks", index, "count")


def _objective(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    objective = plant.settings.objective
    unweighed = [
        product.name
        for product in plant.products
        if product.outsource_cost is not None or (objective == Objective.MAKESPAN and product.backlog_cost is not None)
    ]
    if objective != Objective.COST and unweighed:
        message = (
            f"The objective is {objective}, so it costs nothing to leave {listing(unweighed)} unmade. "
            "Choose the objective cost, or clear their backlog and outsource costs."
        )
        yield Problem(message, "settings", warning=True)


def _horizon(draft: Draft) -> Iterator[Problem]:
    periods = draft.plant.periods
    end = max(period.end for period in periods)
    beyond = [index for index, order in draft.rows("orders") if order.due is not None and order.due > end + TOLERANCE]
    if beyond:
        message = f"The last period takes {counted(len(beyond), 'order')} due after its end. Add periods to plan later."
        yield Problem(message, "orders", beyond[0], "due", warning=True)
    for index, pin in draft.rows("pins"):
        if pin.start is not None and not any(period.start - TOLERANCE <= pin.start < period.end for period in periods):
            yield Problem("This start lies in no period.", "pins", index, "start")
    for index, product in draft.rows("products"):
        if product.hold_periods >= len(periods):
            message = "Nothing that is made leaves cold storage before the last period ends."
            yield Problem(message, "products", index, "hold_periods", warning=True)


def _supply(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    for index, product in draft.rows("products"):
        short = plant.ordered.get(product.name, 0.0) - product.opening_stock
        if short > TOLERANCE and not plant.options(product.name) and product.outsource_cost is None:
            message = (
                f'"{product.name}" has no route, and its stock is {quantity(plant, short)} short of its orders. '
                "Add a route, or an outsource cost."
            )
            yield Problem(message, "products", index, "product", warning=product.backlog_cost is not None)
