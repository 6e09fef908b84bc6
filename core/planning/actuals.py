"""What the floor has done, and how far that has brought a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from operator import is_not

from core.planning.editor import Editor
from core.planning.links import is_vessel, job_of
from core.planning.pushing import push_aside
from core.planning.timing import placed
from core.plant import TOLERANCE, InputError, Plant, PlantType, Problem, Run, Schedule, Tables, build_plant
from core.plant.grouping import grouped
from core.plant.records import Actual
from core.plant.types.network import largest_share, recipes_of
from core.plant.words import moment

_MINUTE = 1 / 60


def actual_of(run: Run, *, finished: bool = True) -> Actual:
    """The report that a run went as planned."""
    return Actual(
        order=run.order,
        product=run.product,
        batch=run.batch,
        step=run.step,
        unit=run.unit,
        start=run.start,
        end=run.end if finished else None,
        quantity=run.quantity,
    )


def record_actuals(tables: Tables, reports: Iterable[Actual]) -> Tables:
    """Add reports. One about a run that was reported before takes that row's place, unless it has been counted."""
    editor = Editor(tables, plant := build_plant(tables))
    new = grouped(reports, _kind)

    def revised(old: Actual) -> list[Actual]:
        again = next((report for report in new.get(_kind(old), ()) if _same_run(plant, old, report)), None)
        if again is None:
            return [old]
        new[_kind(old)].remove(again)
        return [old if old.counted else again]

    editor.revise("actuals", revised)
    editor.add("actuals", sorted((report for kind in new.values() for report in kind), key=lambda row: row.start))
    build_plant(editor.tables)
    return editor.tables


def record_as_planned(tables: Tables, schedule: Schedule, now: float) -> Tables:
    """Report that all went as planned until now, but for what has been reported otherwise."""
    editor = Editor(tables, plant := build_plant(tables))
    planned = _planned_runs(plant, schedule.runs)

    def ended(actual: Actual) -> list[Actual]:
        run = planned.get(id(actual))
        if run is None or actual.end is not None or actual.counted:
            return [actual]
        end = max(run.end, placed(plant, run, actual.start, actual.unit, actual.quantity).end)
        return [replace(actual, end=end) if end <= now + TOLERANCE else actual]

    begun = (run for run in _unreported(plant, schedule, planned) if run.start < now - TOLERANCE)
    runs = sorted((run for run in begun if not is_vessel(plant, run)), key=lambda run: run.start)
    editor.revise("actuals", ended)
    editor.add("actuals", (actual_of(run, finished=run.end <= now + TOLERANCE) for run in runs))
    return editor.tables


def _unreported(plant: Plant, schedule: Schedule, planned: dict[int, Run]) -> list[Run]:
    """The other runs, put off by what was reported late: no step began before the one that feeds it had ended."""
    reports = {planned[id(actual)]: actual for actual in plant.actuals if id(actual) in planned}
    runs = [run for run in schedule.runs if run.unit in plant.options(run.product, run.step)]
    real, known = list(runs), [n for n, run in enumerate(runs) if run in reports]
    for n in known:
        if not (actual := reports[runs[n]]).counted and actual.unit in plant.options(actual.product, actual.step):
            run = placed(plant, runs[n], actual.start, actual.unit, actual.quantity)
            real[n] = run if actual.end is None else replace(run, end=actual.end)
    if late := [n for n in known if real[n].end > runs[n].end + _MINUTE or real[n].unit != runs[n].unit]:
        unfrozen = replace(plant, settings=replace(plant.settings, now=0.0))
        real = push_aside(unfrozen, real, known, late, [runs[n] for n in late], schedule)
    unrouted = (run for run in schedule.runs if run.unit not in plant.options(run.product, run.step))
    return [
        new for old, new in (*zip(runs, real, strict=True), *((run, run) for run in unrouted)) if old not in reports
    ]


@dataclass(frozen=True, slots=True)
class Progress:
    """A plan at one moment. Runs that an earlier replanning has counted are not in it."""

    done: list[Run]
    """With their real times and quantities."""
    running: list[Run]
    """From their real starts, for as long as their routes say."""
    ahead: list[Run]
    """Not begun, and every vessel's run."""
    reports: dict[Run, Actual]


def progress_of(plant: Plant, schedule: Schedule, now: float) -> Progress:
    """Raises InputError for reports that cannot be squared with the plant."""
    if problems := list(_problems(plant, now)):
        raise InputError(problems)
    planned = _planned_runs(plant, schedule.runs)
    reported = set(planned.values())
    progress = Progress([], [], [run for run in schedule.runs if run not in reported], {})
    fresh = sorted((actual for actual in plant.actuals if not actual.counted), key=lambda actual: actual.start)
    on_unit = grouped(fresh, lambda actual: actual.unit)
    for actual in fresh:
        run = _run_of(plant, actual, planned.get(id(actual)))
        end = actual.end
        if end is None:  # the floor may forget to report an end, but a unit's next run gives it away
            end = next((min(other.start, run.end) for other in on_unit[run.unit] if other.start > run.start), None)
        if is_vessel(plant, run):
            progress.ahead.append(run)
        elif end is not None and end <= now + TOLERANCE:
            progress.done.append(run := replace(run, end=end))
        else:
            progress.running.append(run)
        progress.reports[run] = actual
    return progress


def _problems(plant: Plant, now: float) -> Iterable[Problem]:
    kinds = grouped((actual for actual in plant.actuals if not actual.counted), _kind)
    for row, actual in enumerate(plant.actuals):
        if actual.start > now + TOLERANCE:
            yield Problem(f"This run starts after now, {moment(plant, now)}.", "actuals", row, "start")
        if actual.counted:
            continue
        earlier = takewhile(partial(is_not, actual), kinds[_kind(actual)])
        if any(_same_run(plant, other, actual) for other in earlier):
            yield Problem("An earlier row reports the same run. Remove one of them.", "actuals", row, "start")
        if actual.unit not in plant.options(actual.product, actual.step):
            message = f'"{actual.product}" has no route on {actual.unit} for this step. Add one to Routes.'
            yield Problem(message, "actuals", row, "unit")
        if not actual.quantity and (reason := _why_not_empty(plant, actual, now)):
            yield Problem(reason, "actuals", row, "quantity")
        order = plant.order.get(actual.order or "")
        if plant.type == PlantType.STAGES and actual.order is None:
            yield Problem("Say which order this run belongs to.", "actuals", row, "order")
        elif order and order.product != actual.product:
            yield Problem(f'Order {order.name} is for "{order.product}".', "actuals", row, "product")
        elif plant.type in (PlantType.TANKS, PlantType.CAMPAIGNS) and actual.batch is None:
            yield Problem("Say which batch this run belongs to.", "actuals", row, "batch")


def _why_not_empty(plant: Plant, actual: Actual, now: float) -> str | None:
    """A run may have made nothing, unless more is to come of it. An order's steps have the order's quantity."""
    if plant.type == PlantType.STAGES:
        return None
    if actual.end is None or actual.end > now + TOLERANCE:
        return "Give the quantity that this run will have made when it ends."
    if actual.step < max(plant.steps(actual.product), default=0):
        return "Give what the batch holds. If it is lost, report its last step with the quantity 0."
    return None


def _kind(run: Run | Actual) -> tuple[str | None, str, str | None, int]:
    return run.order, run.product, run.batch, run.step


def _same_run(plant: Plant, old: Actual, new: Actual) -> bool:
    """For two reports of one kind. A batch's number may go to another batch once it has been counted."""
    if old.order or (old.batch and not old.counted):
        return old.unit == new.unit or plant.type != PlantType.CAMPAIGNS
    first, second = sorted((old, new), key=lambda report: report.start)
    return old.unit == new.unit and second.start < _middle(first)


def _middle(actual: Actual) -> float:
    """Reported times are rough, so a run that starts in the later half of another is still a run of its own."""
    return actual.start + _MINUTE if actual.end is None else (actual.start + actual.end) / 2


def _planned_runs(plant: Plant, runs: Sequence[Run]) -> dict[int, Run]:
    """The planned run that each report, by its id, is about: the nearest of its kind, on its unit if there is one."""
    kinds = grouped(runs, _kind)
    pairs = [
        (actual.counted, run.unit != actual.unit, abs(run.start - actual.start), row, position, run)
        for row, actual in enumerate(plant.actuals)
        for position, run in enumerate(kinds.get(_kind(actual), ()))
        if not actual.counted or run.order or (_overlap(run, actual) and not is_vessel(plant, run))
        if job_of(run) or run.unit == actual.unit or run.start < (actual.end or actual.start)
    ]
    planned: dict[int, Run] = {}
    taken = set()
    for *_, row, _, run in sorted(pairs):
        if id(plant.actuals[row]) not in planned and run not in taken:
            planned[id(plant.actuals[row])] = run
            taken.add(run)
    return planned


def _overlap(run: Run, actual: Actual) -> bool:
    """A plan made since the report was counted no longer has its run, though it may have one of the same name."""
    return run.unit == actual.unit and run.start < _middle(actual) and actual.start < (run.start + run.end) / 2


def _run_of(plant: Plant, actual: Actual, planned: Run | None) -> Run:
    if planned is None:
        planned = Run(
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
    return placed(plant, planned, actual.start, actual.unit, actual.quantity)


def _middling_shares(plant: Plant, task: str) -> dict[str, float]:
    """Reports do not say how flexible outputs fell, so each is taken equally far through its range."""
    recipe = recipes_of(plant).get(task)
    if recipe is None:
        return {}
    least, most = sum(flow.share for flow in recipe.outputs), sum(map(largest_share, recipe.outputs))
    part = (1 - least) / (most - least) if most > least else 0.0
    return {flow.product: flow.share + part * (largest_share(flow) - flow.share) for flow in recipe.flexible}
