"""What pins say of the batches that keep them: which pins share a batch, how large it is, and when it has to begin."""

from collections.abc import Callable, Iterable, Sequence
from math import ceil, inf

from core.plant import Plant
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes
from core.plant.records import Pin
from core.solvers.problem.model import Sizes, Task
from core.solvers.problem.sizes import in_multiples, intersection, nearest


def by_batch(pins: Iterable[Pin], go_together: Callable[[Pin, Pin], bool] = lambda *_: False) -> list[list[Pin]]:
    """The named batches first. A pin that names none joins the first batch without a name that it fits."""
    named, unnamed = grouped(pins, lambda pin: pin.batch), list[list[Pin]]()
    for pin in named.pop(None, []):
        if batch := next((batch for batch in unnamed if all(go_together(other, pin) for other in batch)), None):
            batch.append(pin)
        else:
            unnamed.append([pin])
    return [*named.values(), *unnamed]


def pinned_quantity(plant: Plant, product: str, pins: Iterable[Pin], sizes: Sizes, wanted: float) -> float:
    """What a pin of a step that does not split says; else enough for the pinned runs, as near as can be to what is
    `wanted` or, if that is nothing, to one order."""
    least, most = 0.0, inf
    for step, own in grouped(pins, lambda pin: pin.step).items():
        if splits(plant, product, step):
            least = max(least, sum(pin.quantity or 0.0 for pin in own))
        elif own[0].quantity:
            return own[0].quantity
        elif own[0].unit:
            low, high = run_sizes(plant, product, step, own[0].unit)
            least, most = max(least, low), min(most, high)
    wanted = wanted or least or next((order.quantity for order in plant.orders if order.product == product), 1.0)
    if multiple := plant.product[product].multiple:
        wanted = multiple * ceil(wanted / multiple - 1e-6)
    allowed = in_multiples(intersection(sizes, ((least, most),)), multiple)
    return nearest(allowed or ((least, most),), wanted)


def latest_starts(tasks: Sequence[Task]) -> list[float]:
    """Of the tasks of whole jobs, for their pins to be kept."""
    starts, latest = [], inf
    for task in reversed(tasks):
        takes = task.least_hours + min(route.min_wait for route in task.routes.values())
        latest = (inf if task.is_last else latest - takes) if task.pinned_start is None else task.pinned_start
        starts.append(latest)
    return starts[::-1]


def splits(plant: Plant, product: str, step: int) -> bool:
    return any(route.splits for route in plant.options(product, step).values())
