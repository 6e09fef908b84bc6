"""What a `campaigns` plant adds to the report: each product's teams, batches and bottleneck."""

from collections.abc import Iterator, Sequence

from core.plant import Kind, Run, words
from core.plant.grouping import dustless, grouped
from core.reports.batches import NAME, PRODUCT, QUANTITY, START, Column, batch_listing
from core.reports.report import Report
from core.reports.shapes import Listing
from core.rules.campaigns import Batch, CampaignsTimeline, team_holds


class CampaignsReport(Report[CampaignsTimeline]):
    def listings(self) -> Iterator[Listing]:
        yield self.campaigns()
        yield self.batches()
        yield from super().listings()

    def campaigns(self) -> Listing:
        """A row for each product and set of teams, which with dedicated units is a row for each product."""
        columns = [
            ("Product", Kind.NAME),
            ("Teams", Kind.TEXT),
            ("Batch size", Kind.QUANTITY),
            ("Batches", Kind.WHOLE),
            ("Made", Kind.QUANTITY),
            ("Bottleneck step", Kind.TEXT),
            ("Size limited by", Kind.TEXT),
            ("Complete", Kind.MOMENT),
        ]
        rows = [
            self._campaign_row(alike)
            for batches in self.timeline.by_product.values()
            for alike in grouped(batches, lambda batch: batch.units).values()
        ]
        return Listing("Campaigns", columns, rows)

    def batches(self) -> Listing:
        own: list[Column[Batch]] = [("End", Kind.MOMENT, lambda batch: batch.end), ("Teams", Kind.TEXT, _teams)]
        return batch_listing(self.timeline.batches.values(), [PRODUCT, NAME, QUANTITY, START, *own])

    def details(self, run: Run) -> list[tuple[str, str]]:
        details = super().details(run)
        batch = self.timeline.batches.get((run.product, run.batch))
        team = batch.teams.get(run.step, ()) if batch else ()
        if run in team:
            holds = team_holds(self.plant, team)
            details += [("Team", _units(team)), ("Team holds", words.quantity(self.plant, round(holds, 2)))]
            if len(team) > 1 and holds:
                share = run.quantity * team_holds(self.plant, [run]) / holds
                details.append(("In this unit", words.quantity(self.plant, round(share, 2))))
            if (waits := self.timeline.leaves(run) - run.end) >= 1 / 60:
                details.append(("Waits for the next step", words.duration(waits)))
        return details

    def _campaign_row(self, batches: Sequence[Batch]) -> list[str | float | None]:
        fullest = max(batches, key=lambda batch: batch.quantity)
        teams = fullest.teams.values()
        slowest = max(teams, key=lambda team: max(self.timeline.route(run).duration(run.quantity) for run in team))
        smallest = min(teams, key=self._largest_batch)
        return [
            fullest.product,
            _teams(fullest),
            fullest.quantity,
            len(batches),
            dustless(sum(batch.quantity for batch in batches)),
            self._step(slowest),
            self._step(smallest),
            max(batch.end for batch in batches),
        ]

    def _largest_batch(self, team: Sequence[Run]) -> float:
        return min(team_holds(self.plant, team), *(self.timeline.route(run).max_quantity for run in team))

    def _step(self, team: Sequence[Run]) -> str:
        stages = sorted({self.plant.unit[run.unit].stage or run.unit for run in team})
        return f"Step {team[0].step} ({words.listing(stages)})"


def _units(team: Sequence[Run]) -> str:
    return " + ".join(sorted(run.unit for run in team))


def _teams(batch: Batch) -> str:
    return " → ".join(map(_units, batch.teams.values()))


REPORT = CampaignsReport
