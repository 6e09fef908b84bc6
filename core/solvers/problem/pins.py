"""What pins say of the batches that keep them: which pins share a batch, how large it is, and when it has to begin."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import ceil, inf
from typing import TypeVar

from core.plant import Plant
from core.plant.grouping import grouped
from core.plant.makeable import run_sizes
from core.plant.records import Pin
from core.solvers.problem.model import Sizes, Task
from core.solvers.problem.sizes import in_multiples, intersection, nearest

T = TypeVar("T")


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
        elif quantity := next((pin.quantity for pin in own if pin.quantity), None):
            return quantity
        else:
            for low, high in (run_sizes(plant, product, step, pin.unit) for pin in own if pin.unit):
                least, most = max(least, low), min(most, high)
    wanted = wanted or least or next((order.quantity for order in plant.orders if order.product == product), 1.0)
    if multiple := plant.product[product].multiple:
        wanted = multiple * ceil(wanted / multiple - 1e-6)
    allowed = in_multiples(intersection(sizes, ((least, most),)), multiple)
    return nearest(allowed or ((least, max(least, most)),), wanted)


def latest_starts(tasks: Sequence[Task]) -> list[float]:
    """Of the tasks of whole jobs, for their pins to be kept. The tasks of one step go side by side."""
    starts, latest = list[float](), inf
    for own in grouped(reversed(tasks), lambda task: (task.job, task.step)).values():
        takes = min(task.least_hours + min(route.min_wait for route in task.routes.values()) for task in own)
        pinned = (task.pinned_start for task in own if task.pinned_start is not None)
        latest = min(pinned, default=inf if own[0].is_last else latest - takes)
        starts += [latest] * len(own)
    return starts[::-1]


def woven(
    items: Iterable[T], hours: Callable[[T], float], latest: Callable[[T], float], clock: float
) -> Iterator[tuple[T, float]]:
    """Items one after another from a moment on, each with its start. Those with a `latest` start go before the first
    of the others that would make them late, and the others keep their sequence."""
    pinned = deque(sorted(items, key=latest))
    free = deque(item for item in pinned if latest(item) == inf)
    for _ in range(len(pinned)):
        item = free.popleft() if free and clock + hours(free[0]) <= latest(pinned[0]) else pinned.popleft()
        clock = max(clock, latest(item)) if latest(item) < inf else clock
        yield item, clock
        clock += hours(item)


def splits(plant: Plant, product: str, step: int) -> bool:
    return any(route.splits for route in plant.options(product, step).values())
