"""The pins that cannot all be kept, found without a solver."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from core.planning.excerpts import UNIT_RULES, check_excerpt
from core.planning.links import is_vessel, links_of
from core.planning.timing import placed
from core.plant import TOLERANCE, Plant, Problem, Run, Tables
from core.plant.cells import is_empty
from core.plant.records import Pin
from core.plant.words import duration


@dataclass(frozen=True, slots=True)
class PinConflict:
    """Pins that cannot be kept, and why."""

    pins: tuple[Pin, ...]
    message: str


def pin_conflicts(plant: Plant) -> list[PinConflict]:
    """The pinned times that clash with each other or with the plant, whatever else is planned."""
    timed = [pin for pin in plant.pins if pin.start is not None]
    runs = [_shortest_run(plant, pin) for pin in timed]
    on_one_unit = [
        pin.unit is not None or len(plant.options(r.product, r.step)) == 1 for pin, r in zip(timed, runs, strict=True)
    ]
    pin_of = {id(run): pin for run, pin in zip(runs, timed, strict=True)}
    # Steps between the pinned ones are missing here, so nothing can be said of how long a unit is blocked.
    unblocked = replace(plant, settings=replace(plant.settings, storage="unlimited"))
    certain = [run for run, known in zip(runs, on_one_unit, strict=True) if known]
    found = check_excerpt(unblocked, certain, UNIT_RULES)[1]
    found += check_excerpt(unblocked, runs, {"Release"})[1]
    conflicts = [PinConflict(tuple(pin_of[id(run)] for run in v.runs), v.message) for v in found if v.runs]
    return conflicts + [
        PinConflict((timed[before], timed[after]), message)
        for before, after, message in _broken_ties(plant, runs, on_one_unit)
    ]


def pin_problems(tables: Tables, plant: Plant) -> list[Problem]:
    """Each clash, at the row of its last pin. The plant is the one built from these tables."""
    rows = (at for at, row in enumerate(tables.get("pins", ())) if not is_empty(row))
    row_of = dict(zip(plant.pins, rows, strict=False))
    clashes = pin_conflicts(plant) if plant.pins else []
    return [Problem(clash.message, "pins", row_of.get(clash.pins[-1]), "start") for clash in clashes]


def _shortest_run(plant: Plant, pin: Pin) -> Run:
    """The least that a pin with a start asks for."""
    order = plant.order.get(pin.order or "")
    product, start = order.product if order else pin.product or "", pin.start or 0.0
    candidates = []
    for unit, route in plant.options(product, pin.step).items():
        quantity = order.quantity if order else pin.quantity or route.least_quantity
        run = Run(product=product, unit=unit, start=start, end=start, quantity=quantity, step=pin.step)
        if pin.unit in (None, unit):
            candidates.append(placed(plant, replace(run, order=pin.order, batch=pin.batch), start))
    return min(candidates, key=lambda run: run.end)


def _broken_ties(plant: Plant, runs: list[Run], on_one_unit: list[bool]) -> Iterator[tuple[int, int, str]]:
    times = [run.start for run in runs], [run.end for run in runs]
    for tie in links_of(plant, runs).ties:
        before, after = runs[tie.before], runs[tie.after]
        if tie.material or tie.working:
            continue
        waits = tie.hours(*times)
        between = (step for step in plant.steps(before.product) if before.step < step < after.step)
        adjacent = all(is_vessel(plant, replace(before, step=step)) for step in between)
        if (short := (tie.least if on_one_unit[tie.before] else 0.0) - waits) > TOLERANCE:
            yield tie.before, tie.after, f"{after.name} is pinned {duration(short)} too soon after {before.name}"
        elif (excess := waits - tie.most) > TOLERANCE and adjacent and on_one_unit[tie.before]:
            yield tie.before, tie.after, f"{after.name} is pinned {duration(excess)} too long after {before.name}"
