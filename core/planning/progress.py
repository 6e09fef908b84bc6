"""How far the floor's reports have brought a plan."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from core.planning.links import is_vessel
from core.planning.reported import Report, Reported
from core.planning.timing import placed
from core.plant import TOLERANCE, InputError, Plant, PlantType, Problem, Run, Schedule
from core.plant.calendar import WEEK
from core.plant.grouping import grouped
from core.plant.records import Actual
from core.plant.types.network import largest_share, recipes_of
from core.plant.words import moment

_BATCHED = (PlantType.TANKS, PlantType.CAMPAIGNS, PlantType.PROCESS)


@dataclass(frozen=True, slots=True)
class Progress:
    """A plan at one moment. Runs that an earlier replanning has counted are not in it."""

    ahead: list[Run]
    """Not begun, and every vessel's run."""
    done: list[Run] = field(default_factory=list)
    """With their real times and quantities."""
    running: list[Run] = field(default_factory=list)
    """From their real starts, for as long as their routes say."""
    reports: dict[Run, Report] = field(default_factory=dict)


def progress_of(plant: Plant, schedule: Schedule, now: float) -> Progress:
    """Raises InputError for reports that cannot be squared with the plant."""
    reported = Reported(plant, schedule)
    if problems := list(_problems(reported, now)):
        raise InputError(problems)
    progress = Progress(list(reported.unreported))
    on_unit = grouped((actual for actual in plant.actuals if not actual.counted), lambda actual: actual.unit)
    for report in reported.reports:
        last = report.parts[-1]
        if last.counted:
            continue
        run, end = _run_of(plant, report), last.end
        if end is None:  # the floor may forget to report an end, but a unit's next run gives it away
            later = (other.start for other in on_unit[run.unit] if other.start > last.start)
            end = min((min(start, run.end) for start in later), default=None)
        if is_vessel(plant, run):
            progress.ahead.append(run)
        elif end is not None and end <= now + TOLERANCE:
            progress.done.append(run := replace(run, start=report.parts[0].start, end=end))
        else:
            progress.running.append(run)
        progress.reports[run] = report
    return progress


def _problems(reported: Reported, now: float) -> Iterator[Problem]:
    plant = reported.plant
    earlier: dict[object, list[Actual]] = {}
    for row, actual in enumerate(plant.actuals):
        if actual.start > now + TOLERANCE:
            yield Problem(f"This {actual.activity} starts after now, {moment(plant, now)}.", "actuals", row, "start")
        if actual.counted or not actual.is_run:
            continue
        others = earlier.setdefault(reported.subject(actual), [])
        if others and _repeats(reported, others, actual):
            yield Problem("An earlier row reports the same run. Remove one of them.", "actuals", row, "start")
        others.append(actual)
        if actual.unit not in plant.options(actual.product, actual.step):
            message = f'"{actual.product}" has no route on {actual.unit} for this step. Add one to Routes.'
            yield Problem(message, "actuals", row, "unit")
        # An order's step that is under way is taken to make the order's quantity.
        if not actual.quantity and not actual.order and (actual.end is None or actual.end > now + TOLERANCE):
            yield Problem("Give the quantity that this run will have made when it ends.", "actuals", row, "quantity")
        order = plant.order.get(actual.order or "")
        if plant.type == PlantType.STAGES and actual.order is None:
            yield Problem("Say which order this run belongs to.", "actuals", row, "order")
        elif order and order.product != actual.product:
            yield Problem(f'Order {order.name} is for "{order.product}".', "actuals", row, "product")
        elif plant.type in _BATCHED and actual.batch is None:
            yield Problem("Say which batch this run belongs to.", "actuals", row, "batch")


def _repeats(reported: Reported, others: list[Actual], actual: Actual) -> bool:
    """A row at the same time and place as another, or one that gives the whole of a step a second time."""
    whole = reported.size_of(actual) - TOLERANCE
    again = 0 < whole <= min(actual.quantity, others[-1].quantity)
    return again or any(reported.overlap(other, actual) for other in others)


def _run_of(plant: Plant, report: Report) -> Run:
    """A run in several parts is laid in one piece, as if the earlier parts had run straight before the last."""
    actual, last = report.whole, report.parts[-1]
    planned = report.planned or Run(
        product=actual.product,
        unit=actual.unit,
        start=actual.start,
        end=actual.start,
        quantity=1.0,
        step=actual.step,
        order=actual.order,
        batch=actual.batch,
        outputs=_middling_shares(plant, actual.product),
    )
    if planned.unit != actual.unit:
        planned = replace(planned, cleaning=False)
    start, route = last.start, plant.route[actual.product, actual.step, actual.unit]
    if actual.quantity > last.quantity:
        hours = route.work(actual.quantity) * (1 - last.quantity / actual.quantity)
        start = max(actual.start, _working_back(plant, last, hours) if route.may_pause else start - hours)
    return placed(plant, replace(planned, changeover=None), start, actual.unit, actual.quantity)


def _working_back(plant: Plant, part: Actual, hours: float) -> float:
    """When so many working hours begin that end as the part starts."""
    for opens, closes in reversed(plant.calendar(part.unit).working_spans(part.start - 8 * WEEK, part.start)):
        if closes - opens >= hours - TOLERANCE / 2:
            return closes - hours
        hours -= closes - opens
    return part.start - hours


def _middling_shares(plant: Plant, task: str) -> dict[str, float]:
    """Reports do not say how flexible outputs fell, so each is taken equally far through its range."""
    recipe = recipes_of(plant).get(task)
    if recipe is None:
        return {}
    least, most = sum(flow.share for flow in recipe.outputs), sum(map(largest_share, recipe.outputs))
    part = (1 - least) / (most - least) if most > least else 0.0
    return {flow.product: flow.share + part * (largest_share(flow) - flow.share) for flow in recipe.flexible}
