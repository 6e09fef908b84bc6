"""What a `lines` plant asks of its tables."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from core.plant.consistency import Draft
from core.plant.plant import Plant
from core.plant.problems import Problem
from core.plant.records import Figure, Variation
from core.plant.schema import fold
from core.plant.settings import Objective
from core.plant.tolerance import TOLERANCE
from core.plant.words import counted, listing, quantity


def problems(draft: Draft) -> Iterator[Problem]:
    for check in (_periods, _sites, _stocks, _trucks, _rates, _peak_costs, _objective):
        yield from check(draft)
    if draft.plant.periods and draft.whole("periods"):
        yield from _horizon(draft)
    if draft.whole("routes", "units", "products"):
        yield from _supply(draft)
    if draft.whole("routes", "units", "products", "bases", "resources"):
        yield from _variations(draft)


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


def _rates(draft: Draft) -> Iterator[Problem]:
    for index, route in draft.rows("routes"):
        if route.min_rate and route.min_rate > (route.rate or 0.0):
            yield Problem('"rate" is the greatest rate. Give one that is at least "min_rate".', "routes", index, "rate")


def _peak_costs(draft: Draft) -> Iterator[Problem]:
    costs: dict[str, float] = {}
    for index, row in draft.rows("resources"):
        if row.peak_cost is not None and costs.setdefault(row.name, row.peak_cost) != row.peak_cost:
            message = f'An earlier row gives "{row.name}" another peak cost. To vary it by period, use Variations.'
            yield Problem(message, "resources", index, "peak_cost")


def _variations(draft: Draft) -> Iterator[Problem]:
    subjects = _subjects(draft.plant)
    for index, row in draft.rows("variations"):
        if fault := _variation_fault(row, *subjects[row.what]):
            yield Problem(fault[1], "variations", index, fault[0])
        elif row.what == Figure.WAREHOUSE_CAPACITY and not _has_warehouse(draft.plant):
            yield Problem("The warehouse has no capacity to multiply. Give a value.", "variations", index, "factor")


def _has_warehouse(plant: Plant) -> bool:
    given = any(row.what == Figure.WAREHOUSE_CAPACITY and row.value is not None for row in plant.variations)
    return given or plant.settings.warehouse_capacity < inf


def _variation_fault(row: Variation, kind: str, names: set[str]) -> tuple[str, str] | None:
    """The column at fault, and what to say."""
    if row.value is None and row.factor is None:
        return "value", "Give a value or a factor."
    if row.site and row.what in (Figure.BACKLOG_COST, Figure.OUTSOURCE_COST, Figure.PEAK_COST):
        return "site", f'"{row.what}" is the same for every site. Leave the site blank.'
    if row.name and fold(row.name) not in names:
        return "name", f'"{row.what}" belongs to {kind}, which "{row.name}" is not.'
    if not names:
        return "what", f'"{row.what}" belongs to {kind}, and the plant has none.'
    return None


def _subjects(plant: Plant) -> dict[Figure, tuple[str, set[str]]]:
    """What each figure belongs to, in words and by name."""

    def products(price: str) -> set[str]:
        having = (product for product in plant.products if getattr(product, price) is not None)
        return {fold(name) for product in having for name in (product.name, product.family)}

    units = {fold(name) for unit in plant.units for name in (unit.name, unit.stage)}
    of_base = "a base", {fold(base.name) for base in plant.bases}
    return dict.fromkeys(Figure, of_base) | {
        Figure.HOLDING_COST: ("a product or family", products("holding_cost")),
        Figure.BACKLOG_COST: ("a product or family with a backlog cost in Products", products("backlog_cost")),
        Figure.OUTSOURCE_COST: ("a product or family with an outsource cost in Products", products("outsource_cost")),
        Figure.MAX_STOCK: ("a product or family", products("max_stock")),
        Figure.WAREHOUSE_CAPACITY: ("a whole site", {""}),
        Figure.COST_PER_HOUR: ("a product, family, unit or stage", products("name") | units),
        Figure.PERIOD_COST: ("a unit or stage", units),
        Figure.PEAK_COST: ("a resource", set(map(fold, plant.resource_names))),
    }


def _objective(draft: Draft) -> Iterator[Problem]:
    plant = draft.plant
    objective = plant.settings.objective
    unweighed = [
        product.name
        for product in plant.products
        if product.outsource_cost is not None or (objective != Objective.LATENESS and product.backlog_cost is not None)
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
