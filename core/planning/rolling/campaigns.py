"""Rolling a `campaigns` plant forward: finished batches serve the orders."""

from collections.abc import Iterator
from dataclasses import replace

from core.planning.links import job_of
from core.planning.rolling.roll import Roll
from core.planning.timing import placed
from core.plant import Run
from core.plant.grouping import grouped
from core.rules.campaigns import team_holds


class CampaignsRoll(Roll):
    """With no storage, a batch that has begun stays in the plan until its last step is done."""

    def still_needed(self) -> Iterator[Run]:
        under_way = {job_of(run) for run in self.running}
        for job, runs in grouped(self.done, job_of).items():
            if job in under_way or max(run.step for run in runs) < self.plant.steps(runs[0].product)[-1]:
                yield from runs

    def matters(self, run: Run) -> bool:
        """Nothing follows from a batch that was lost at any step."""
        return run in self.running or not any(job_of(it) == job_of(run) and not it.quantity for it in self.done)

    def carry(self) -> None:
        going_on = {job_of(run) for run in self.kept}
        by_step = sorted(self.counted, key=lambda run: (run.step, -run.quantity))
        finished = {job_of(run): run for run in by_step if job_of(run) not in going_on}
        self.serve((run.product, run.quantity) for run in finished.values())
        self.ahead = [run for run in self.ahead if job_of(run) not in finished]
        latest = {job_of(run): run for run in sorted(self.kept, key=lambda run: run.step)}
        batches = grouped((*self.kept, *self.ahead), job_of)
        # All runs of a batch that has begun have the quantity that it really holds.
        sizes = {job: self._size(run.quantity, batches[job]) for job, run in latest.items()}
        self.kept, self.running, self.ahead = (
            [replace(run, quantity=sizes.get(job_of(run), run.quantity)) for run in runs]
            for runs in (self.kept, self.running, self.ahead)
        )

    def as_pinned(self, run: Run) -> Run:
        """A team is held until the next step starts, so a late one needs no allowance."""
        return placed(self.plant, run, run.start)

    def _size(self, reported: float, batch: list[Run]) -> float:
        routed = [run for run in batch if (run.product, run.step, run.unit) in self.plant.route]
        teams = grouped(routed, lambda run: run.step).values()
        return self.allowed_size(reported, batch, min(team_holds(self.plant, team) for team in teams))
