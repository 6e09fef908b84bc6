"""What runs on different units share: crews and the warehouse."""

from core.solvers.compiled import inlined, kernel
from core.solvers.stages.kernel.layout import EPSILON, NEVER, Array


@inlined
def _row_at(crews: Array, rows: int, time: float) -> int:
    low, high = 0, rows - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if crews[middle, 0] <= time + EPSILON:
            low = middle
        else:
            high = middle
    return low


@kernel
def crew_shortage(crews: Array, rows: int, needs: Array, crew: int, start: float, end: float) -> tuple[float, float]:
    """When the first shortage within a run begins and when the last ends; (NEVER, -NEVER) if there is none."""
    begins, ends = NEVER, -NEVER
    row = _row_at(crews, rows, start)
    while crews[row, 0] < end - EPSILON:
        for resource in range(needs.shape[1]):
            if needs[crew, resource] > max(0.0, crews[row, resource + 1]) + EPSILON:
                begins, ends = min(begins, crews[row, 0]), crews[row + 1, 0]
        row += 1
    return begins, ends


@kernel
def _split(crews: Array, tally: Array, time: float) -> int:
    """The row that begins at `time`, which is added if there is none."""
    row = _row_at(crews, tally.crew_rows, time)
    if crews[row, 0] >= time - EPSILON:
        return row
    for later in range(tally.crew_rows, row, -1):
        for column in range(crews.shape[1]):
            crews[later, column] = crews[later - 1, column]
    crews[row + 1, 0] = time
    tally.crew_rows += 1
    return row + 1


@kernel
def book_crew(crews: Array, tally: Array, needs: Array, crew: int, start: float, end: float, sign: float) -> None:
    first = _split(crews, tally, start)
    for row in range(first, _split(crews, tally, end)):
        for resource in range(needs.shape[1]):
            crews[row, resource + 1] -= sign * needs[crew, resource]


@inlined
def warehouse_opens(dues: Array, stock: Array, capacity: float, task: Array, end: float) -> float:
    """The first end from `end` on with room until the order is due. Stock peaks only just before a due date."""
    slot = task.due_slot
    while slot >= 0 and dues[slot] > end + EPSILON:
        if stock[slot] + task.quantity > capacity + EPSILON:
            return dues[slot]
        slot -= 1
    return end


@inlined
def store(dues: Array, stock: Array, task: Array, end: float) -> None:
    slot = task.due_slot
    while slot >= 0 and dues[slot] > end + EPSILON:
        stock[slot] += task.quantity
        slot -= 1
