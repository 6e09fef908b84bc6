"""Pushing runs later, as little as needed. Fixed runs are obstacles; the others keep their order and slide past."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from heapq import heapify, heappop, heappush
from math import inf, nextafter
from operator import itemgetter

from core.planning.board import NOISE, Board
from core.planning.bookings import Claim
from core.planning.fitting import Fitter
from core.planning.links import job_of, links_of, spans_for
from core.planning.ties import Links, Moment
from core.plant import Plant, PlantType, Run, Schedule
from core.plant.grouping import grouped

# Runs that wait for each other in a ring would push each other for ever.
_MOST_PUSHES, _FEW_PUSHES = 100, 12
_MOST_ROUNDS = 8


class _Escort(Enum):
    """Which runs, once they have followed the moved ones, stay there for all others to slide past."""

    NONE = auto()
    JOBS = auto()
    """The orders or batches that have moved, where they cannot wait freely."""
    KIN = auto()
    """All that is tied to the moved runs, directly or through others."""


def push_aside(
    plant: Plant,
    runs: Sequence[Run],
    fixed: Collection[int],
    changed: Collection[int],
    vacated: Iterable[Run],
    plan: Schedule | None = None,
) -> list[Run]:
    """The runs after those at the positions `changed` have taken their new places and left the `vacated` ones.

    Here and below, `plan` says what supplies what.
    """
    places, links = [*vacated, *(runs[n] for n in changed)], links_of(plant, runs, plan, fixed)
    # The batches of a process plant hang together so widely that fixing those carried along pushes more than needed.
    ways = list(_Escort) if plant.type == PlantType.PROCESS else [_Escort.JOBS]
    flawed: list[tuple[int, list[Run]]] = []
    for escort in ways:
        pusher = _Pusher(Board(plant, runs, links, fixed), _MOST_PUSHES if escort == _Escort.JOBS else _FEW_PUSHES)
        if (clashes := pusher.make_way(changed, places, escort)) == 0 or (clashes and len(ways) == 1):
            return pusher.board.result()
        if clashes:
            flawed.append((clashes, pusher.board.result()))
    if flawed:
        return min(flawed, key=itemgetter(0))[1]
    pusher = _Pusher(Board(plant, runs, _without_rings(links, runs), fixed))
    pusher.make_way(changed, places, _Escort.JOBS)
    return Board(plant, pusher.board.result(), links).result()


def push_into_shape(
    plant: Plant, runs: Sequence[Run], pinned: Collection[int], plan: Schedule | None = None, since: float = -inf
) -> list[Run]:
    """The runs of an older plan, each put off until it fits the plant as it is now. All is well before `since`."""

    def pushed(links: Links) -> tuple[bool, list[Run]]:
        pusher = _Pusher(Board(plant, runs, links, pinned))
        pusher.since = since
        pusher.line_up()
        return pusher.settle(range(len(runs))), pusher.board.result()

    has_settled, result = pushed(links := links_of(plant, runs, plan, pinned))
    return result if has_settled else Board(plant, pushed(_without_rings(links, runs))[1], links).result()


def pull_together(
    plant: Plant, runs: Sequence[Run], fixed: Collection[int], since: float, plan: Schedule | None = None
) -> list[Run] | None:
    """The loose runs in their order on each unit, each as early as it can be from `since` on; None if that fails."""
    board = Board(plant, runs, links_of(plant, runs, plan, fixed), fixed)
    pusher = _Pusher(board)
    pusher.line_up()
    loose = [n for n in range(len(runs)) if n not in board.fixed]
    for n in loose:
        board.start[n] = board.end[n] = since - 1
        # Output counts for its period, so a run stays in that.
        opens = (opens for opens, _ in spans_for(plant, runs[n]) if opens <= runs[n].start + NOISE)
        pusher.behind[n] = max((since, *opens))
    return board.result() if pusher.settle(loose) else None


def with_changeovers(plant: Plant, runs: Sequence[Run], since: float, plan: Schedule | None = None) -> list[Run]:
    """The runs at their times, with cleanings and changeovers from `since` on that fit their neighbours, if any do."""
    pusher = _Pusher(Board(plant, runs, links_of(plant, runs, plan), range(len(runs))))
    if pusher.fitter.plans_changeovers:
        pusher.since = since
        pusher.line_up()
        pusher.settle(())
    return pusher.board.result()


def _without_rings(links: Links, runs: Sequence[Run]) -> Links:
    """Only the ties that point forward in time, and vessels of a set length. These can always be met, and the checker
    reports the others."""
    forward = (tie for tie in links.ties if tie.least > -inf and runs[tie.before].start <= runs[tie.after].start)
    vessels = {
        n: hold._replace(emptied=[Moment(n, hours=runs[n].end - runs[n].start)]) for n, hold in links.vessels.items()
    }
    return replace(links, ties=[tie._replace(most=inf) for tie in forward], held_until={}, vessels=vessels)


class _Pusher:
    def __init__(self, board: Board, most_pushes: int = _MOST_PUSHES) -> None:
        self.board, self.plant, self.fitter = board, board.plant, Fitter(board)
        self.behind: dict[int, float] = {}
        """Starts that runs have been found to need, for the sake of others."""
        self.since = -inf
        """Nothing has changed before this."""
        self._rank: list[float] = []
        self._moves, self._most_pushes = 0, most_pushes

    def make_way(self, moved: Collection[int], places: Sequence[Run], escort: _Escort) -> int | None:
        """Push what the moved runs disturb. Gives how many clashes that has left or made; None if it has no end."""
        board, given = self.board, set(self.board.fixed)
        if (carried := self._carry(moved, escort)) is None:
            return None
        unmendable = board.broken_ties(given)
        if not self.settle(self.near([*places, *(board.runs[n] for n in carried)])):
            return None
        overlaps = sum(not given.issuperset(pair) for pair in board.overlaps()) if board.links.vessels else 0
        return overlaps + len(board.broken_ties(board.fixed) - unmendable)

    def _carry(self, moved: Collection[int], escort: _Escort) -> set[int] | None:
        """Take along what is tied to the moved runs, before the order on each unit is set. None if that has no end.

        Otherwise an order that is moved by a week would push a week's work ahead of its later steps.
        """
        board, runs = self.board, self.board.runs
        kin, found = set(moved), set(moved)
        while found := {other for n in found for other in self._partners(n)} - kin - board.fixed:
            kin |= found
        self.line_up(kin)
        if not self._push_all({other for n in moved for other in (n, *self._partners(n))}):
            return None
        carried = {n for n in kin if board.start[n] != runs[n].start}
        leaders = {_Escort.NONE: (), _Escort.JOBS: (*moved, *carried), _Escort.KIN: kin}[escort]
        if board.tight and (jobs := {job_of(runs[n]) for n in leaders} - {None}):
            # Where a job cannot wait freely, it could lock with another that it passes on one unit only.
            mates = {n for n in range(len(runs)) if job_of(runs[n]) in jobs}
            carried |= mates | {keeper for holder, keeper in board.links.keepers if holder in mates}
            self.line_up(kin := kin | carried)
            if not self._push_all(carried):
                return None
            board.fixed |= carried
            carried |= {n for n in kin if board.start[n] != runs[n].start}
        for n in kin:
            board.cleaning[n], board.changeover[n] = runs[n].cleaning, runs[n].changeover
        self.behind.clear()
        self.line_up()
        return carried | {holder for n in (*moved, *carried) for holder in board.keeps.get(n, ())}

    def line_up(self, runs: Iterable[int] | None = None) -> None:
        """Early runs settle first; jobs that cannot wait freely settle whole, which saves going back and forth."""
        board = self.board
        board.line_up(runs)
        self._rank = list(board.start)
        if board.tight and not self.plant.needs:
            jobs = [job_of(run) or n for n, run in enumerate(board.runs)]
            begins = {jobs[n]: board.start[n] for n in sorted(range(len(jobs)), key=board.start.__getitem__)[::-1]}
            self._rank = [begins[job] + run.step * 1e-6 for job, run in zip(jobs, board.runs, strict=True)]
        # A vessel's own work begins when the runs that fill it have ended, so it asks for its crew after them.
        for n, hold in board.links.vessels.items():
            if hold.work and hold.works.run not in (None, n) and self.plant.needs:
                self._rank[n] = nextafter(self._rank[hold.works.run or 0], inf)

    def near(self, places: Sequence[Run]) -> list[int]:
        """The loose runs that a change at these places can touch directly."""
        board, found = self.board, list[int]()
        for unit, there in grouped(places, lambda run: run.unit).items():
            queue, since = board.queues.get(unit, []), min(run.start for run in there)
            found += queue[max(0, bisect_left(queue, since, key=board.start.__getitem__) - 1) :]
        self.since = min(run.start for run in places)
        found += (limit.run for limit in board.links.not_before if limit.waits_for == "delivery")
        return found + self._since() if self.plant.needs else found

    def settle(self, disturbed: Iterable[int]) -> bool:
        """Push these runs, and whatever they push. False if there is no end to it.

        A fixed run has its changeover only once it is known what comes before it, and that may push others again.
        """
        for turn in range(_MOST_ROUNDS):
            moves = self._moves
            if not self._push_all(disturbed):
                return False
            if not self.fitter.plans_changeovers:
                break
            self._change_over_to_fixed()
            if turn and self._moves == moves:
                break
            disturbed = self._since()
        return True

    def _since(self) -> list[int]:
        """The runs that are not over when the first change begins, and those right before them."""
        board = self.board
        later = [n for n, end in enumerate(board.end) if end > self.since]
        return later + [before for n in later if (before := board.neighbours(n, board.start[n])[0]) is not None]

    def _push_all(self, disturbed: Iterable[int]) -> bool:
        """Crews go to the runs in their turn: one that is pushed again takes them back from those after it."""
        board, rank, bookings = self.board, self._rank, self.fitter.bookings
        waiting, has_crews = set(disturbed) - board.fixed, bool(self.plant.needs)
        if has_crews:
            bookings.begin_with(board.fixed.union(*board.queues.values()) - waiting)
        pushes, served, taken_back = [0] * len(board.runs), list[int](), dict[int, list[Claim]]()
        heap = [(rank[n], n) for n in waiting]
        heapify(heap)
        while heap:
            turn = _, n = heappop(heap)
            waiting.remove(n)
            later = []
            while served and (rank[served[-1]], served[-1]) >= turn:
                claims = bookings.release(other := served.pop())
                if other != n and other not in waiting:
                    later.append(other)
                    taken_back[other] = claims
            pushed = self._serve(n, taken_back.pop(n, None), served) if has_crews else self._push(n)
            pushes[n] += bool(pushed)
            if pushes[n] > self._most_pushes + 2 * len(board.fixed):
                return False
            for other in pushed:
                taken_back.pop(other, None)
            for other in later + pushed:
                if other not in waiting and other not in board.fixed:
                    waiting.add(other)
                    heappush(heap, (rank[other], other))
        return True

    def _serve(self, n: int, claims: list[Claim] | None, served: list[int]) -> list[int]:
        """`_push` with crews. A run that has only given up its `claims` stays if it can have them again."""
        bookings = self.fitter.bookings
        bookings.release(n)
        served.append(n)
        if claims is not None and bookings.short_until(claims) is None:
            bookings.take(n, claims)
            return []
        pushed = self._push(n) + self._keep_tools(n, served)
        bookings.book(n)
        return pushed

    def _push(self, n: int) -> list[int]:
        """Put one run where it first fits, and give the runs that this may disturb."""
        board = self.board
        start, end, span, cleaning = self.fitter.first_fit(n, *self._tied(n))
        self._moves += cleaning != board.cleaning[n]
        board.changeover[n], board.cleaning[n] = span, cleaning
        if start <= board.start[n] + NOISE:
            return []
        board.start[n], board.end[n] = start, end
        self._moves += 1
        disturbed = self._partners(n)
        for holder in (n, *board.keeps.get(n, ())):
            if holder in board.fixed:
                disturbed += board.queues.get(board.runs[holder].unit, ())
            elif holder in board.next:
                disturbed.append(board.next[holder])
        if n in board.previous and board.runs[n].unit in board.obstacles:
            disturbed.append(board.previous[n])  # it may now be the one that changes over to an obstacle
        return disturbed

    def _keep_tools(self, n: int, served: list[int]) -> list[int]:
        """A tool stays mounted between two runs. A loose run that took it meanwhile gets its turn after this one;
        for a fixed one, both must wait."""
        board, bookings = self.board, self.fitter.bookings
        before = board.neighbours(n, board.start[n])[0]
        claims = list(bookings.to_keep_tools(n, before, board.end[n]))
        if before is None or (over := bookings.short_until(claims)) is None:
            return []
        if rivals := [other for other in bookings.rivals_for(claims) if other in served and other != before]:
            for other in rivals:
                served.remove(other)
                bookings.release(other)
                self._rank[other] = nextafter(self._rank[n], inf)
            return rivals
        if before in board.fixed or not board.start[before] + NOISE < over < inf:
            return []
        self.behind[before] = over
        return [before]

    def _change_over_to_fixed(self) -> None:
        """Where the crews are free if that can be; else where only loose runs are in the way, which then yield."""
        board, bookings = self.board, self.fitter.bookings
        fixed = sorted((n for n in board.fixed if board.end[n] > self.since), key=board.start.__getitem__)
        if hindered := [n for n in fixed if not self._change_over(n)]:
            self._moves += 1
            bookings.begin_with(board.fixed)
        for n in hindered:
            before = board.neighbours(n, board.start[n])[0]
            if not self._change_over(n) and before is not None and board.start[before] != board.runs[before].start:
                self.behind[before] = board.start[n]

    def _change_over(self, n: int) -> bool:
        board, changing, bookings = self.board, self.fitter.changing, self.fitter.bookings
        start, end, hold = board.start[n], board.end[n], board.links.vessels.get(n)
        if start < self.plant.now - NOISE or (hold and hold.filled is None):
            return True
        before = board.neighbours(n, start)[0]
        if not board.cleaning[n] and changing.needs_cleaning(n, before, start, end):
            board.cleaning[n] = True
            self._moves += 1
        bookings.release(n)
        later, board.changeover[n] = changing.span(n, before, start, end, board.cleaning[n])
        short = bookings.short_until(bookings.to_keep_tools(n, before, end))
        if self.plant.needs:
            bookings.book(n)
        return later <= start + NOISE and short is None

    def _partners(self, n: int) -> list[int]:
        ties = self.board.ties[n]
        partners = [tie.after if tie.before == n else tie.before for tie in ties if tie.before == n or tie.most < inf]
        return partners + self.board.keeps.get(n, [])

    def _tied(self, n: int) -> tuple[float, float]:
        """The earliest start and the earliest end that the run's links allow."""
        board, unit = self.board, self.board.runs[n].unit
        hold = board.links.vessels.get(n)
        follows = hold is not None and hold.filled is not None and hold.filled.run != n
        least = [max(board.start[n], self.behind.get(n, -inf), -inf if follows else self.plant.opens(unit)), -inf]
        for limit in board.not_before.get(n, ()):
            least[limit.to_end] = max(least[limit.to_end], limit.when)
        for tie in board.ties[n]:
            counted_from = (board.start if tie.from_start else board.end)[tie.before]
            if tie.after == n:
                least[tie.to_end] = max(least[tie.to_end], counted_from + tie.least)
            elif tie.working:
                waits = self.plant.calendar(unit).working_hours(counted_from, board.start[tie.after])
                least[0] = max(least[0], board.start[n] + waits - tie.most)
            elif tie.most < inf:
                counted_to = (board.end if tie.to_end else board.start)[tie.after]
                least[not tie.from_start] = max(least[not tie.from_start], counted_to - tie.most)
        return least[0], least[1]
