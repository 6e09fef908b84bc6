"""Rolling forward the plants that make batches and keep no stock: `tanks` and `campaigns`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

from core.planning.links import job_of
from core.planning.rolling.roll import Roll
from core.planning.timing import placed
from core.plant import TOLERANCE, InputError, Run
from core.plant.grouping import grouped
from core.plant.records import Content, Unit
from core.plant.types.tanks import FILL, HOLD, PACK
from core.plant.words import quantity


class _BatchRoll(Roll):
    def serve(self, finished: Iterable[Run]) -> None:
        """Take the batches' output off the orders, earliest due first."""
        made: dict[str, float] = defaultdict(float)
        for run in finished:
            made[run.product] += run.quantity
        for order in self.by_due():
            if (served := min(made[order.product], order.quantity)) > TOLERANCE:
                made[order.product] -= served
                self.close(order, served)
        for product, spare in made.items():
            if spare > TOLERANCE:
                amount = quantity(self.plant, spare)
                self.notes.append(f"{amount} more {product} is made than ordered. Later plans do not count on it.")

    def resize(self, quantities: dict[tuple[str | None, ...] | None, float]) -> None:
        """All runs of a batch that has begun have the quantity that it really holds."""
        self.kept, self.running, self.ahead = (
            [replace(run, quantity=quantities.get(job_of(run), run.quantity)) for run in runs]
            for runs in (self.kept, self.running, self.ahead)
        )


class CampaignsRoll(_BatchRoll):
    """With no storage, a batch that has begun stays in the plan until its last step is done."""

    def still_needed(self) -> Iterator[Run]:
        under_way = {job_of(run) for run in self.running}
        for job, runs in grouped(self.done, job_of).items():
            if job in under_way or max(run.step for run in runs) < self.plant.steps(runs[0].product)[-1]:
                yield from runs

    def carry(self) -> None:
        finished = {job_of(run): run for run in sorted(self.counted, key=lambda run: run.step)}
        self.serve(finished.values())
        self.ahead = [run for run in self.ahead if job_of(run) not in finished]
        self.resize({job_of(run): run.quantity for run in sorted(self.kept, key=lambda run: run.step)})

    def as_pinned(self, run: Run) -> Run:
        """A team is held until the next step starts, so a late one needs no allowance."""
        return placed(self.plant, run, run.start)


class TanksRoll(_BatchRoll):
    """A batch that is filled and not yet packed becomes its vessel's contents."""

    @cached_property
    def contents(self) -> dict[str, Content]:
        return {content.unit: content for content in self.plant.contents}

    def goes_with(self, run: Run, mate: Run) -> bool:
        return mate.step > run.step

    def carry(self) -> None:
        self.serve(run for run in self.counted if run.step == PACK)
        counted, sizes = set(self.counted), {}
        vessels = {job_of(run): run for run in self.ahead if run.step == HOLD}
        unfilled = {job_of(run) for run in self.ahead if run.step == FILL}
        begun = grouped(sorted((*self.done, *self.running), key=lambda run: run.start), job_of)
        for job, runs in begun.items():
            if job not in vessels:
                if runs[-1].step == PACK and runs[-1] in counted:
                    continue
                raise InputError.because(f"Which vessel is {runs[0].name} in? Report its step 2 in Actuals.")
            self.ahead.remove(vessels[job])
            sizes[job] = self._carry_batch(runs, vessels[job], counted, job in unfilled)
        unpacked = {job_of(run) for run in self.ahead if run.step == PACK}
        self.ahead = [
            run for run in self.ahead if job_of(run) in unpacked and (job_of(run) not in begun or run.step != FILL)
        ]
        self.resize(sizes)
        self.editor.keep("contents", lambda content: self.contents.get(content.unit) is content)
        self.editor.add(
            "contents", (content for content in self.contents.values() if content not in self.plant.contents)
        )

    def unit(self, unit: Unit, past: list[Run], kept: list[Run]) -> Unit:
        if unit.name in self.contents:
            return replace(unit, last_product=None, available_from=0.0)
        return super().unit(unit, past, kept)

    def _carry_batch(self, runs: list[Run], vessel: Run, counted: set[Run], unreported_fill: bool) -> float:
        """Empty or fill the batch's vessel, and give the quantity that it holds."""
        fill, pack = ({run.step: run for run in runs}.get(step) for step in (FILL, PACK))
        report = self.reports.get(vessel)
        size = min(runs[0].quantity, self.plant.unit[vessel.unit].capacity or inf)
        if report and (pack in counted or fill in counted):
            self.spent.add(id(report))
        if pack in counted:
            self.done.append(vessel := replace(vessel, end=runs[-1].end))
            if fill is None and not unreported_fill:
                self.contents.pop(vessel.unit, None)
        elif fill is not None and fill not in counted:
            self.kept.append(vessel := replace(vessel, start=fill.start))
        elif fill is None and not unreported_fill and vessel.unit in self.contents:
            size = self.contents[vessel.unit].quantity
            self.kept.append(vessel)
        else:
            filled = fill.end if fill else vessel.start
            if pack:  # whatever the routes say of ageing and shelf life, packing has begun
                route, begins = self.plant.options(vessel.product, HOLD)[vessel.unit], self.as_pinned(pack).start
                filled = min(max(filled, begins - route.max_wait), begins - route.min_wait)
            self.contents[vessel.unit] = Content(unit=vessel.unit, product=vessel.product, quantity=size, filled=filled)
            (self.kept if pack else self.ahead).append(vessel := replace(vessel, start=filled))
        return size
