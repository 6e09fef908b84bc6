"""Rolling a `tanks` plant forward: packed batches serve the orders, and filled ones stay in their vessels."""

from dataclasses import replace
from functools import cached_property
from math import inf

from core.planning.links import job_of
from core.planning.rolling.batches import BatchRoll
from core.plant import InputError, Run
from core.plant.grouping import grouped
from core.plant.records import Actual, Content, Unit
from core.plant.types.tanks import FILL, HOLD, PACK


class TanksRoll(BatchRoll):
    """A batch that is filled and not yet packed becomes its vessel's contents."""

    @cached_property
    def contents(self) -> dict[str, Content]:
        return {content.unit: content for content in self.plant.contents}

    def goes_with(self, run: Run, mate: Run) -> bool:
        return mate.step > run.step

    def carry(self) -> None:
        self.serve(run for run in self.counted if run.step == PACK)
        counted, sizes = set(self.counted), {}
        held = (run for run in self.ahead if run.step == HOLD)
        # Since the plan was made, a vessel may have been deleted or have lost its route.
        vessels = {job_of(run): run for run in held if run.unit in self.plant.options(run.product, HOLD)}
        unfilled = {job_of(run) for run in self.ahead if run.step == FILL}
        begun = grouped(sorted((*self.done, *self.running), key=lambda run: run.start), job_of)
        for job, runs in begun.items():
            if runs[-1].step == FILL and not runs[-1].quantity:
                self._lose(runs[-1])
                continue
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

    def unit(self, unit: Unit, past: list[Run], kept: list[Run], changeovers: list[Actual]) -> Unit:
        if unit.name in self.contents:
            return replace(unit, last_product=None, available_from=0.0)
        return super().unit(unit, past, kept, changeovers)

    def _lose(self, fill: Run) -> None:
        """A batch whose filling made nothing has no later steps."""
        for run in [run for run in self.ahead if job_of(run) == job_of(fill)]:
            self.ahead.remove(run)
            self.spent.update(self.reports[run].rows if run in self.reports else ())
        self.notes.append(f"{fill.name} has made nothing, so its batch is planned anew.")

    def _carry_batch(self, runs: list[Run], vessel: Run, counted: set[Run], unreported_fill: bool) -> float:
        """Empty or fill the batch's vessel, and give the quantity that it holds."""
        fill, pack = ({run.step: run for run in runs}.get(step) for step in (FILL, PACK))
        report = self.reports.get(vessel)
        size = runs[0].quantity
        if pack not in counted:
            batch = [*runs, vessel, *(run for run in self.ahead if job_of(run) == job_of(vessel))]
            size = self.allowed_size(size, batch, self.plant.unit[vessel.unit].capacity or inf)
        if report and (pack in counted or fill in counted):
            self.spent.update(report.rows)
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
