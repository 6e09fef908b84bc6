"""The batches of a process plant that are settled, because they are under way or pinned, as jobs and tasks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import ceil, inf

from core.plant import TOLERANCE, Plant, Schedule
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes
from core.plant.records import Content, Pin, Route
from core.solvers.problem.model import Input, Job, Recipe, Task, numbered_tasks, run_end
from core.solvers.problem.pins import by_batch, pinned_quantity, splits

Withdrawal = tuple[str, float, float]
"""A product, when it is taken from stock, and how much."""


@dataclass(slots=True)
class _Batch:
    name: str
    product: str
    quantity: float
    content: Content | None
    pins: Mapping[int, Sequence[Pin]]
    """By step."""
    times: dict[int, tuple[float, float]] = field(default_factory=dict)
    """The start and end of each step that its pins fix."""
    inputs: list[Input] = field(default_factory=list)
    set_aside: float = 0.0


def settled_batches(
    plant: Plant, recipes: Mapping[str, Recipe], earlier: Schedule | None
) -> tuple[list[Task], list[Withdrawal]]:
    """Their tasks, the batches that are ready first coming first; and what their pinned steps take from stock."""
    batches = list(_batches(plant, recipes, earlier))
    for batch in batches:
        _fix_times(plant, batch)
    batches.sort(key=lambda batch: _earliest(plant, batch))
    withdrawals = _set_aside(plant, recipes, batches, earlier)
    tasks: list[Task] = []
    for batch in batches:
        job = Job(batch.name, batch.product, batch.quantity, None, tuple(batch.inputs), batch.set_aside)
        tasks += _tasks(plant, job, batch)
    return numbered_tasks(tasks), withdrawals


def _batches(plant: Plant, recipes: Mapping[str, Recipe], earlier: Schedule | None) -> Iterator[_Batch]:
    taken = {*(pin.batch for pin in plant.pins), *plant.under_way}
    free = (name for number in count(1) if (name := f"P{number}") not in taken)
    named = {pins[0].batch or next(free): pins for pins in by_batch(plant.pins)}
    for name, row in plant.under_way.items():
        yield _Batch(name, row.product, row.quantity, row, grouped(named.pop(name, ()), lambda pin: pin.step))
    before = grouped(earlier.runs if earlier else (), lambda run: (run.batch, run.product, run.step))
    for name, pins in named.items():
        product = pins[0].product or ""
        was = sum(run.quantity for run in before.get((name, product, pins[0].step), ()))
        quantity = pinned_quantity(plant, product, pins, recipes[product].sizes, was)
        yield _Batch(name, product, quantity, None, grouped(pins, lambda pin: pin.step))


def _steps(plant: Plant, batch: _Batch) -> list[int]:
    return [step for step in plant.steps(batch.product) if not batch.content or step >= (batch.content.step or 0)]


def _parts(plant: Plant, batch: _Batch, step: int) -> list[tuple[Pin | None, float]]:
    """The runs of a step, each with its pin and its quantity."""
    pins = batch.pins.get(step, ())
    if not splits(plant, batch.product, step):
        return [(pins[0] if pins else None, batch.quantity)]
    parts: list[tuple[Pin | None, float]] = [(pin, pin.quantity) for pin in pins if pin.quantity]
    rest, loose = batch.quantity - sum(quantity for _, quantity in parts), [pin for pin in pins if not pin.quantity]
    units = [pin.unit for pin in loose if pin.unit] or plant.options(batch.product, step)
    most = (min if loose else max)(run_sizes(plant, batch.product, step, unit)[1] for unit in units)
    runs = max(len(loose), 1, ceil(rest / most - 1e-9)) if rest > 5 * TOLERANCE else 0
    return parts + [(loose[n] if n < len(loose) else None, rest / runs) for n in range(runs)]


def _routes(plant: Plant, batch: _Batch, step: int, pin: Pin | None, quantity: float) -> dict[str, Route]:
    is_part = quantity < batch.quantity - 10 * TOLERANCE
    found = {}
    for unit, route in plant.options(batch.product, step).items():
        least, most = run_sizes(plant, batch.product, step, unit)
        if least - TOLERANCE <= quantity <= most + TOLERANCE and (route.splits or not is_part):
            found[unit] = route
    return {unit: route for unit, route in found.items() if pin is None or pin.unit in (None, unit)}


def _tasks(plant: Plant, job: Job, batch: _Batch) -> Iterator[Task]:
    for step in _steps(plant, batch):
        if (row := batch.content) and step == row.step:
            pinned = next((pin.start for pin in batch.pins.get(step, ()) if pin.start is not None), None)
            start: float | None
            start = max(0.0, plant.unit[row.unit].available_from) if pinned is None else pinned
            routes = {row.unit: plant.route[row.product, step, row.unit]}
            yield Task(0, job, step, routes, row.quantity, start, start, False, False, row)
            continue
        for pin, quantity in _parts(plant, batch, step):
            routes, start = _routes(plant, batch, step, pin, quantity), pin.start if pin else None
            yield Task(0, job, step, routes, quantity, plant.now if start is None else start, start, False, False)


def _fix_times(plant: Plant, batch: _Batch) -> None:
    before: tuple[float, float] | None = None
    for number, step in enumerate(_steps(plant, batch)):
        if before and plant.holds(batch.product, step):
            batch.pins = {**batch.pins, step: [_filled_by(plant, pin, *before) for pin in batch.pins.get(step, ())]}
        parts = _parts(plant, batch, step)
        runs = [(pin.start, _routes(plant, batch, step, pin, quantity), quantity) for pin, quantity in parts if pin]
        if batch.content and not number:
            before = batch.content.times(plant.route[batch.product, step, batch.content.unit])[:2]
        elif len(runs) < len(parts) or any(start is None or len(routes) != 1 for start, routes, _ in runs):
            before = None
        elif plant.holds(batch.product, step):
            begins = before and before[1] if number else runs[0][0]
            hours = next(iter(runs[0][1].values())).work(batch.quantity)
            before = None if begins is None else (begins, begins + hours)
        else:
            ends = (
                run_end(plant, route, unit, start or 0.0, quantity)
                for start, routes, quantity in runs
                for unit, route in routes.items()
            )
            before = min(start or 0.0 for start, _, _ in runs), max(ends)
        if before:
            batch.times[step] = before


def _filled_by(plant: Plant, pin: Pin, start: float, end: float) -> Pin:
    """A vessel that is pinned behind a step at a fixed time is needed from a fixed time too."""
    route = plant.route.get((pin.product or "", pin.step, pin.unit or ""))
    return replace(pin, start=max(0.0, start, end - route.fill_time)) if route and pin.start is None else pin


def _earliest(plant: Plant, batch: _Batch) -> float:
    """About when the batch can be ready."""
    at = plant.now
    for step in _steps(plant, batch):
        at = batch.times[step][1] if step in batch.times else at
        at += min(route.min_wait for route in plant.options(batch.product, step).values())
    return at


def _units(plant: Plant, batch: _Batch, step: int) -> list[str]:
    if batch.content and step == batch.content.step:
        return [batch.content.unit]
    parts = _parts(plant, batch, step)
    return [unit for pin, quantity in parts for unit in _routes(plant, batch, step, pin, quantity)]


def _set_aside(
    plant: Plant, recipes: Mapping[str, Recipe], batches: Sequence[_Batch], earlier: Schedule | None
) -> list[Withdrawal]:
    """Give each batch its inputs. A step at a fixed time has first call on the fixed batches and on the stock."""
    takers = [
        (batch.times[row.step][0] if row.step in batch.times else inf, batch, row)
        for batch in batches
        for row in recipes[batch.product].inputs
        if row.step in _steps(plant, batch)[batch.content is not None :]
    ]
    takers.sort(key=lambda taker: taker[0])
    needs = [row.amount * batch.quantity for _, batch, row in takers]
    sources = grouped((batch for batch in batches if _steps(plant, batch)[-1] in batch.times), lambda b: b.product)
    before = {(part.batch, part.to_batch): part.quantity for part in (earlier.supplies if earlier else ())}
    for as_before in (True, False):
        for number, (start, batch, row) in enumerate(takers):
            for source in sources.get(row.product, ()) if start < inf else ():
                most = before.get((source.name, batch.name), 0.0) if as_before else inf
                quantity = min(needs[number], source.quantity - source.set_aside, most)
                if quantity > TOLERANCE / 100 and _can_feed(plant, source, batch, row.step):
                    batch.inputs.append(replace(row, amount=quantity / batch.quantity, source=source.name))
                    needs[number], source.set_aside = needs[number] - quantity, source.set_aside + quantity
    withdrawals: list[Withdrawal] = []
    for (start, batch, row), need in zip(takers, needs, strict=True):
        if start < inf:
            there = plant.product[row.product].opening_stock
            there += sum(
                late.quantity
                for late in plant.deliveries
                if late.product == row.product and late.arrives <= start + TOLERANCE
            )
            taken = min(need, there - sum(quantity for product, _, quantity in withdrawals if product == row.product))
            withdrawals += [(row.product, max(0.0, start), taken)] * (taken > 0)
            need -= max(0.0, taken)
        if need > TOLERANCE:
            batch.inputs.append(replace(row, amount=need / batch.quantity))
    return withdrawals


def _can_feed(plant: Plant, source: _Batch, taker: _Batch, step: int) -> bool:
    last = _steps(plant, source)[-1]
    units, (start, end), done = _units(plant, source, last), taker.times[step], source.times[last][1]
    routes = [plant.route[source.product, last, unit] for unit in units]
    ready = done + max(route.min_wait for route in routes)
    if source.content and source.content.step == last:
        ready = source.content.times(routes[0])[2]
    if not ready - TOLERANCE <= start <= done + min(route.max_wait for route in routes) + TOLERANCE:
        return False
    if routes[0].holds:
        refills = (pin.start for pin in plant.pins if pin.unit == units[0] and pin.batch != source.name)
        refilled = min((at for at in refills if at is not None and at > done - TOLERANCE), default=inf)
        if end > min(refilled, done + routes[0].max_hold) + TOLERANCE:
            return False
    return all(plant.feeds(unit, other) for unit in units for other in _units(plant, taker, step))
