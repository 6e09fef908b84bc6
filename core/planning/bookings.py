"""The crews, utilities and tools that the runs on a board take."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from core.planning.board import Board, Span
from core.plant.calendar import WEEK
from core.plant.records import During
from core.plant.tolerance import TOLERANCE
from core.solvers.crews import Crew


class Claim(NamedTuple):
    resource: str
    start: float
    end: float
    amount: float


class Bookings:
    def __init__(self, board: Board) -> None:
        self._board, self._plant = board, board.plant
        self._until = 2 * max(board.end, default=0.0) + 8 * WEEK
        self._crews: dict[str, Crew] = {}
        self._booked: dict[int, list[Claim]] = {}

    def begin_with(self, runs: Iterable[int]) -> None:
        """Book these runs where they are, and no others."""
        self._crews = {name: Crew(self._plant, name, self._until) for name in self._plant.resource_names}
        self._booked = {}
        for n in runs:
            self.book(n)

    def book(self, n: int) -> None:
        board = self._board
        self.release(n)
        start, end, span = board.start[n], board.end[n], board.changeover[n]
        before = board.neighbours(n, start)[0] if self.needs(n, During.MOUNTED) else None
        tools = self.to_keep_tools(n, before, end)
        self.take(n, [*self.to_work(n, start, end), *self.to_change_over(n, before, span, start, end), *tools])

    def take(self, n: int, claims: list[Claim]) -> None:
        self._booked[n] = claims
        for resource, start, end, amount in claims:
            self._crews[resource].book(start, end, amount)

    def release(self, n: int) -> list[Claim]:
        """Gives what the run had booked."""
        for resource, start, end, amount in (claims := self._booked.pop(n, [])):
            self._crews[resource].book(start, end, -amount)
        return claims

    def short_until(self, claims: Iterable[Claim]) -> float | None:
        """When the last shortage is over that stands in the way of these claims; None if there is none."""
        ends = (self._crews[resource].short_until(start, end, amount) for resource, start, end, amount in claims)
        return max((end for end in ends if end is not None), default=None)

    def rivals_for(self, claims: Sequence[Claim]) -> Iterator[int]:
        """The runs that have booked the same resources at the same time."""
        for n, booked in self._booked.items():
            pairs = ((one, other) for one in claims for other in booked if one.resource == other.resource)
            if any(min(one.end, other.end) - max(one.start, other.start) > TOLERANCE for one, other in pairs):
                yield n

    def needs(self, n: int, during: During) -> Mapping[str, float]:
        run = self._board.runs[n]
        return self._plant.needs_of(run.product, run.step, run.unit, during)

    def to_work(self, n: int, start: float, end: float) -> list[Claim]:
        needs = self.needs(n, During.RUN)
        spans = self._working(n, start, end) if needs else ()
        return [Claim(resource, *span, amount) for resource, amount in needs.items() for span in spans]

    def to_change_over(
        self, n: int, before: int | None, span: Span | None, start: float, end: float
    ) -> Iterator[Claim]:
        """The changeover's crew, and the tools that it mounts."""
        if span and (needs := self.needs(n, During.CHANGEOVER)):
            for piece in self._plant.calendar(self._board.runs[n].unit).working_spans(*span):
                yield from (Claim(resource, *piece, amount) for resource, amount in needs.items())
        for tool, amount in self.needs(n, During.MOUNTED).items():
            if before is None or tool not in self.needs(before, During.MOUNTED):
                yield Claim(tool, span[0] if span else start, self._board.leaves(n, end), amount)

    def to_keep_tools(self, n: int, before: int | None, end: float) -> Iterator[Claim]:
        """The tools that stay mounted from the run before."""
        board = self._board
        for tool, amount in self.needs(n, During.MOUNTED).items():
            if before is not None and tool in self.needs(before, During.MOUNTED):
                yield Claim(tool, board.leaves(before, board.end[before]), board.leaves(n, end), amount)

    def work_begins(self, n: int, start: float) -> float:
        """A vessel's own work begins once it is filled."""
        board = self._board
        if (hold := board.links.vessels.get(n)) is None:
            return start
        works = hold.works.time(board.start, board.end)
        return works if hold.filled is None else works + start - hold.filled.time(board.start, board.end)

    def _working(self, n: int, start: float, end: float) -> list[Span]:
        plant, run = self._plant, self._board.runs[n]
        if hold := self._board.links.vessels.get(n):
            begins = self.work_begins(n, start)
            since = max(begins, plant.now) if hold.filled is None else begins
            return [(since, begins + hold.work)] if begins + hold.work > since else []
        pauses = plant.route[run.product, run.step, run.unit].may_pause
        return plant.calendar(run.unit).working_spans(start, end) if pauses else [(start, end)]
