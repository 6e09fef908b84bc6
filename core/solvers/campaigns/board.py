"""The planning board: it gives a batch the earliest times that units, calendars, changeovers and crews allow."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import inf

from core.plant import TOLERANCE, Plant
from core.plant.calendar import WEEK
from core.plant.grouping import grouped, levels
from core.solvers.campaigns.bookings import Changeovers, Hold, ShortCampaign, Track
from core.solvers.campaigns.pins import PinnedBatch
from core.solvers.campaigns.recipes import SLIVER, Batch, Member, needs_of, run_end
from core.solvers.crews import Crew

_MOST_RETRIES = 200
_CREW_HORIZON = 53 * WEEK
"""How far ahead a crew by shift is laid out."""


class Board:
    def __init__(self, plant: Plant, changeovers: Mapping[str, Changeovers]) -> None:
        self.plant = plant
        self.tracks = {unit: Track(plant, unit, table) for unit, table in changeovers.items()}
        self.batches: list[Batch] = []
        self._crews = {name: Crew(plant, name, plant.now + _CREW_HORIZON) for name in plant.resource_names}
        self._settled = max(track.calendar.settled for track in self.tracks.values())

    def ready(self, member: Member, start: float, quantity: float, pinned: bool = False) -> float:
        """When the unit by itself could next start a run."""
        track, route = self.tracks[member.unit], member.route
        start = start if pinned else max(start, track.free)
        return track.earliest(route.product, start, route.duration(quantity), route.may_pause)

    def reserve(self, pinned: PinnedBatch) -> None:
        """Keep the pinned runs' places free while other batches are placed."""
        for member, hold in self._pinned_holds(pinned):
            self.tracks[member.unit].book(hold)
            self._book_crews(member, hold, 1)

    def release(self, pinned: PinnedBatch) -> None:
        for member, hold in self._pinned_holds(pinned):
            self.tracks[member.unit].cancel(hold)
            self._book_crews(member, hold, -1)

    def add(self, batch: Batch, not_before: float = 0.0) -> Batch | None:
        """Place a batch after those added to its units before; None if it has no place."""
        starts = [max(not_before, *(self.tracks[member.unit].free for member in team)) for team in batch.lineup]
        if not self._settle(batch, starts, [inf] * len(starts)):
            return None
        return self.book(batch, starts, in_order=True)

    def add_pinned(self, batch: Batch, pinned: PinnedBatch) -> Batch | None:
        """Place a batch with pinned starts; the steps before a pin are run just in time if they can be."""
        opens, lead = self._opens(batch), pinned.lead
        earliest = [opening if pin is None else pin for pin, opening in zip(pinned.starts, opens, strict=True)]
        latest = [inf if pin is None else pin + TOLERANCE / 2 for pin in pinned.starts]
        timely, following = list(earliest), -inf
        for step in reversed(range(len(timely))):
            if pinned.starts[step] is None:
                hours = max(member.route.duration(batch.quantity) for member in batch.lineup[step])
                timely[step] = max(timely[step], following - hours - lead)
            following = timely[step]
        for starts in (timely, earliest):
            if self._settle(batch, starts, latest):
                return self.book(batch, starts, in_order=False)
        return None

    def repeat(self, batch: Batch, step: int, campaign: ShortCampaign) -> Batch | None:
        """Place the like of a batch so that its step joins a campaign: after the batch if there is room, else before.

        The time before a pinned batch stays free for others.
        """
        again, opens = Batch(batch.recipe, batch.lineup, batch.quantity), self._opens(batch)
        in_order = all(self.tracks[member.unit].free > batch.starts[0] for member in batch.lineup[0])
        latest = [campaign.room_until - SLIVER if index == step else inf for index in range(len(opens))]
        for shift in (0.0, campaign.room_from - batch.starts[step]):
            starts = [max(opening, start + shift) for opening, start in zip(opens, batch.starts, strict=True)]
            if self._settle(again, starts, latest):
                return self.book(again, starts, in_order)
        return None

    def _opens(self, batch: Batch) -> list[float]:
        return [max(self.plant.opens(member.unit) for member in team) for team in batch.lineup]

    def _settle(self, batch: Batch, starts: list[float], latest: list[float]) -> bool:
        """Raise the starts until every step fits. One that cannot wait for the next is itself put off."""
        step, retries, last = 0, 0, len(starts) - 1
        give_up = inf
        while step <= last:
            until = starts[step + 1] if step < last else -inf
            start = self._team_start(batch, step, starts, until)
            if start > latest[step] or start >= give_up or retries > _MOST_RETRIES:
                return False
            starts[step] = start
            if step and self._team_start(batch, step - 1, starts, start, waits_only=True) > starts[step - 1] + SLIVER:
                step, retries = step - 1, retries + 1
                give_up = min(give_up, max(start, self._settled, self._booked_until()) + 4 * WEEK)
                continue
            if step < last:
                ends = max(run_end(self.plant, member, start, batch.quantity) for member in batch.lineup[step])
                if ends > starts[step + 1] + TOLERANCE / 10:
                    starts[step + 1] = ends
            step += 1
        return True

    def _team_start(
        self, batch: Batch, step: int, starts: list[float], until: float, waits_only: bool = False
    ) -> float:
        """The first moment from the step's present start at which its whole team and their crews are free."""
        product, start = batch.recipe.product, starts[step]
        tracks = [(self.tracks[member.unit], member.route) for member in batch.lineup[step]]
        if waits_only and all(_is_clear(track, start) for track, _ in tracks):
            return start
        start = max(start, self._after_own_steps(batch, step, starts))
        for _ in range(_MOST_RETRIES):
            before = start
            for track, route in tracks:
                start = track.earliest(product, start, route.duration(batch.quantity), route.may_pause, until)
            while self._crews and start < inf and (later := self._crews_come(batch, step, start)) > start:
                start = later
            if start <= before + SLIVER or start == inf or (len(tracks) == 1 and not self._crews):
                return start
        return inf

    def _after_own_steps(self, batch: Batch, step: int, starts: list[float]) -> float:
        """A unit that does two steps of a batch may need a changeover from the product to itself between them."""
        ready, product = -inf, batch.recipe.product
        for member in batch.lineup[step]:
            track = self.tracks[member.unit]
            if hours := track.changeovers[product, product][0]:
                for earlier in range(step):
                    if any(other.unit == member.unit for other in batch.lineup[earlier]):
                        ready = max(ready, track.changed(starts[earlier + 1], hours) if earlier + 1 < step else inf)
        return ready

    def book(self, batch: Batch, starts: list[float], in_order: bool) -> Batch:
        for team, start, moves_on in zip(batch.lineup, starts, [*starts[1:], -inf], strict=True):
            for member in team:
                end = run_end(self.plant, member, start, batch.quantity)
                hold, track = Hold(start, end, max(end, moves_on), batch.recipe.product), self.tracks[member.unit]
                track.book(hold)
                self._book_crews(member, hold, 1)
                if in_order:
                    track.free = max(track.free, hold.leaves)
        self.batches.append(Batch(batch.recipe, batch.lineup, batch.quantity, batch.name, tuple(starts)))
        return self.batches[-1]

    def _booked_until(self) -> float:
        return max((track.holds[-1].leaves for track in self.tracks.values() if track.holds), default=0.0)

    def _crews_come(self, batch: Batch, step: int, start: float) -> float:
        """`start` if the team has its crews from then on; else the end of a shortage."""
        ends = ((member, run_end(self.plant, member, start, batch.quantity)) for member in batch.lineup[step])
        uses = grouped((use for member, end in ends for use in self._uses(member, start, end)), lambda use: use[0])
        for name, own in uses.items():
            steps = levels(change for _, since, until, need in own for change in ((since, need), (until, -need)))
            for (since, need), (until, _) in pairwise(steps):
                if (relief := self._crews[name].short_until(since, until, need)) is not None:
                    return relief
        return start

    def _uses(self, member: Member, start: float, end: float) -> Iterator[tuple[str, float, float, float]]:
        """Each crew that a run takes, from when until when, and how many. A run that pauses lets them go."""
        pauses = member.route.may_pause and end < inf
        for name, need in needs_of(self.plant, member).items():
            for span in self.tracks[member.unit].calendar.working_spans(start, end) if pauses else [(start, end)]:
                yield name, *span, need

    def _book_crews(self, member: Member, hold: Hold, times: int) -> None:
        for name, start, end, need in self._uses(member, hold.start, hold.end) if self._crews else ():
            self._crews[name].book(start, end, times * need)

    def _pinned_holds(self, pinned: PinnedBatch) -> Iterator[tuple[Member, Hold]]:
        for team, start, moves_on in zip(pinned.lineup, pinned.starts, [*pinned.starts[1:], None], strict=True):
            if start is not None:
                for member in team:
                    end = run_end(self.plant, member, start, pinned.quantity or member.least)
                    yield member, Hold(start, end, max(end, moves_on or end), pinned.recipe.product)


def _is_clear(track: Track, start: float) -> bool:
    """Whether nothing lies on the unit from `start` on."""
    return track.calendar.always_open and (not track.holds or track.holds[-1].start < start)
