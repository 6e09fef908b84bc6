"""Rolling batches through their steps and vessels: those of a `process` plant, and of `tanks` as its plain case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf

from core.planning.links import Job, is_vessel, job_of
from core.planning.rolling.roll import Roll
from core.plant import TOLERANCE, InputError, Run
from core.plant.grouping import dustless, grouped
from core.plant.records import Content, Route
from core.plant.words import quantity
from core.rules.batches import title_of


@dataclass(eq=False)
class Lot:
    """A batch that has begun."""

    product: str
    name: str | None
    content: Content | None = None
    """Where it is, after the steps that are counted; None before the first of them, and once it is gone."""
    row: int | None = None
    """Its row of Contents."""
    vessel: Run | None = None
    """The run of the vessel that it is in."""
    passed: list[tuple[int, Sequence[Run], float]] = field(default_factory=list)
    """The steps that are counted now, each with its runs and the quantity that went in."""

    @property
    def job(self) -> Job:
        return None, self.product, self.name

    @property
    def title(self) -> str:
        return title_of(self.product, self.name)

    @property
    def step(self) -> int:
        return (self.content.step or 0) if self.content else 0

    @property
    def quantity(self) -> float:
        return self.content.quantity if self.content else 0.0


class VesselRoll(Roll):
    """A batch becomes a row of Contents at its last finished step, or in the vessel which that step has filled.

    The step that is under way is pinned, with those of its runs that are finished.
    """

    def lots_at_start(self) -> Iterator[Lot]:
        """The rows of Contents, each with its step and under the name that the plan gives it."""
        raise NotImplementedError

    def use_batches(self) -> None:
        """Take what the counted steps have used, and serve the orders, once every batch is in its new place."""
        raise NotImplementedError

    def prepare(self) -> None:
        self.lots = {lot.job if lot.name else (str(lot.row),): lot for lot in self.lots_at_start()}
        filled_first = [run for run in self.ahead if run in self.reports and run.step == self._first_step(run)]
        self.ahead = [run for run in self.ahead if run not in filled_first]
        self.done += (replace(run, end=run.start) for run in filled_first)
        self.reports.update({replace(run, end=run.start): self.reports[run] for run in filled_first})
        for runs in grouped((*self.done, *self.running), job_of).values():
            lot = Lot(runs[0].product, runs[0].batch)
            self._finish_earlier_steps(self.lots.setdefault(lot.job, lot), max(runs, key=lambda run: run.step))
        self._break_off_scrapped()
        self.kept = list(self.running)
        # What is left of a batch that an earlier replanning has counted is no part of the plan any more.
        whole = {job_of(run) for run in self.ahead if run.step == self._first_step(run)} | self.lots.keys()
        self.ahead = [run for run in self.ahead if job_of(run) in whole]

    def still_needed(self) -> Iterator[Run]:
        """A step that splits is not finished while it has a run to come."""
        to_come = {(job_of(run), run.step) for run in (*self.running, *self.ahead)}
        return (run for run in self.done if (job_of(run), run.step) in to_come and self._splits(run))

    def goes_with(self, run: Run, mate: Run) -> bool:
        return mate.step >= run.step

    def matters(self, run: Run) -> bool:
        return bool(run.quantity) and not is_vessel(self.plant, run)

    def carry(self) -> None:
        counted = grouped(self.counted, job_of)
        for lot in self.lots.values():
            self._advance(lot, counted.get(lot.job, []))
        self._share_vessels()
        self.use_batches()
        for lot in self.lots.values():
            self._go_on(lot)
        self._write_contents()

    def is_finished(self, lot: Lot) -> bool:
        return lot.step == self.plant.steps(lot.product)[-1]

    def runs_of(self, lot: Lot, runs: Sequence[Run]) -> list[Run]:
        return [run for run in runs if (run.product, run.batch) == (lot.product, lot.name)]

    def route_at(self, content: Content) -> Route:
        return self.plant.route[content.product, content.step or 0, content.unit]

    def last_use(self, content: Content) -> float:
        """The latest moment at which the batch can go on."""
        route = self.route_at(content)
        return content.times(route)[1] + min(route.max_wait, route.max_hold)

    def take(self, lot: Lot, amount: float, until: float) -> None:
        """Take some of a batch away. With the last of it, its vessel is free."""
        if lot.vessel:
            lot.vessel = replace(lot.vessel, end=max(lot.vessel.end, min(until, self.now)))
        if lot.content and (left := dustless(lot.quantity - amount)) > TOLERANCE:
            lot.content = replace(lot.content, quantity=left)
        else:
            self._leave_vessel(lot)
            lot.content = None

    def lose(self, lot: Lot, why: str, when: float = -inf) -> None:
        """The batch goes no further. The orders that it was for are still open, so they are planned anew."""
        if lot.job not in self.scrapped:
            self.notes.append(f"{lot.title} {why}. Later plans do not count on it.")
        self.take(lot, inf, when)
        self.done += (run for run in self.runs_of(lot, self.kept) if run in self.running)
        self.kept = [run for run in self.kept if job_of(run) != lot.job]
        self._drop_ahead(lot, inf)

    def be_ready_for(self, lot: Lot, takers: Sequence[Run]) -> None:
        """Whatever the routes say of waits and shelf life, these runs have begun on the batch."""
        if lot.content is None or not takers:
            return
        route, runs = self.route_at(lot.content), [self.as_pinned(run) for run in takers]
        start, end, ready = lot.content.times(route)
        too_late = max(max(run.start - route.max_wait, run.end - route.max_hold) for run in runs) - end
        shift = min(max(0.0, too_late), min(run.start for run in runs) - ready)
        if abs(shift) > TOLERANCE / 2 and lot.content.filled is not None:
            lot.content = replace(lot.content, filled=start + shift)

    def resize(self, lot: Lot, size: float) -> None:
        """Make each step that is still in the plan add up to the size, changing first what has not begun."""
        new: dict[Run, Run] = {}
        for runs in grouped(self.runs_of(lot, (*self.kept, *self.ahead)), lambda run: run.step).values():
            begun, rest = ([run for run in runs if (run in self.kept) == kept] for kept in (True, False))
            new |= self._sharing(begun, sum(self._within_limits(run, run.quantity) for run in begun)) if rest else {}
            fixed = sum(new.get(run, run).quantity for run in begun) if rest else 0.0
            if fixed > size - TOLERANCE:
                new |= {run: replace(run, quantity=0.0) for run in rest}
                fixed, rest = 0.0, []
            new |= self._sharing(rest or begun, size - fixed)
        self.reports.update({new[run]: self.reports[run] for run in new if run in self.reports})
        self.kept, self.running, self.ahead = (
            [new.get(run, run) for run in runs if new.get(run, run).quantity]
            for runs in (self.kept, self.running, self.ahead)
        )

    def _sharing(self, runs: Sequence[Run], total: float) -> dict[Run, Run]:
        """The runs of one step with a total shared out in proportion, as far as their units' limits allow."""
        factor = total / (sum(run.quantity for run in runs) or 1.0)
        sizes = [self._within_limits(run, run.quantity * factor) for run in runs]
        for n, run in enumerate(runs):
            sizes[n] = self._within_limits(run, sizes[n] + total - sum(sizes))
        sizes[-1:] = [size + total - sum(sizes) for size in sizes[-1:]]
        pairs = zip(runs, sizes, strict=True)
        return {run: replace(run, quantity=max(0.0, size)) for run, size in pairs if abs(size - run.quantity) > 1e-9}

    def _within_limits(self, run: Run, size: float) -> float:
        if (route := self.plant.route.get((run.product, run.step, run.unit))) is None:
            return size
        return min(max(size, route.least_quantity), self.plant.largest_run(route, run.unit))

    def size_under_way(self, lot: Lot) -> float:
        """How much goes through the steps to come: what the batch is, less what finished runs have lost of it."""
        kept = self.runs_of(lot, self.kept)
        step = min((run.step for run in kept), default=None)
        runs = [run for run in (*kept, *self.runs_of(lot, self.ahead)) if run.step == step]
        is_known = lot.content is None or any(run not in self.running for run in kept)
        return min(lot.quantity or inf, sum(run.quantity for run in runs) if is_known else inf)

    def _first_step(self, run: Run) -> int:
        return min(self.plant.steps(run.product), default=1)

    def _splits(self, run: Run) -> bool:
        return any(route.splits for route in self.plant.options(run.product, run.step).values())

    def _break_off_scrapped(self) -> None:
        """A step that is under way has taken its ingredients, and ends now with nothing made."""
        for run in [run for run in self.running if job_of(run) in self.scrapped]:
            self.running.remove(run)
            self.done.append(ended := replace(run, end=self.now, quantity=0.0))
            self.reports[ended] = self.reports.pop(run)
        self.ahead = [run for run in self.ahead if job_of(run) not in self.scrapped or is_vessel(self.plant, run)]

    def _finish_earlier_steps(self, lot: Lot, furthest: Run) -> None:
        """A step that has begun says that those before it are done, unless it may overlap them and is not done."""
        for run in self.runs_of(lot, (*self.running, *self.ahead)):
            route = self.plant.route.get((run.product, run.step, run.unit))
            overlaps = route is not None and route.next_after is not None and furthest in self.running
            if lot.step < run.step < furthest.step and not is_vessel(self.plant, run) and not overlaps:
                (self.running if run in self.running else self.ahead).remove(run)
                ended = replace(run, start=min(run.start, furthest.start), end=min(run.end, furthest.start))
                self.done += [ended] if route else []
                if run in self.reports:
                    self.reports[ended] = self.reports.pop(run)

    def _advance(self, lot: Lot, counted: Sequence[Run]) -> None:
        plant, by_step = self.plant, grouped(counted, lambda run: run.step)
        if lot.content and (lot_vessel := self._vessel_at(lot, lot.step)):
            start = max(0.0, lot.content.filled or 0.0)
            lot.vessel = replace(lot_vessel, unit=lot.content.unit, start=start, end=start)
        under_way = min((run.step for run in self.runs_of(lot, self.kept)), default=inf)
        to_come = {run.step for run in self.runs_of(lot, self.ahead) if self._splits(run)}
        steps = plant.steps(lot.product)
        for step, following in zip(steps, (*steps[1:], None), strict=True):
            if not lot.step < step < under_way or step in to_come or not (runs := by_step.get(step)):
                continue
            last, made = max(runs, key=lambda run: run.end), dustless(sum(run.quantity for run in runs))
            if lot.content and lot.content.padding:
                made = min(made, dustless(lot.quantity - lot.content.padding))
            lot.passed.append((step, runs, lot.quantity or made or self._planned_size(lot, step)))
            self.take(lot, inf, last.end)
            if made <= TOLERANCE:
                return self.lose(lot, f"has made nothing at step {step}")
            lot.content = Content(unit=last.unit, product=lot.product, quantity=made, filled=last.end, step=step)
            if is_vessel(plant, last):
                self.done.remove(last)
                self.spent.update(self.reports[last].rows)
                lot.vessel = last
            elif following and is_vessel(plant, replace(last, step=following)):
                self._fill(lot, following, runs, is_left=any(later > following for later in by_step))
        if lot.content is None and under_way < inf and under_way > steps[0]:
            raise InputError.because(f"Where is {lot.title}? Report its step before step {under_way} in Actuals.")
        self._drop_ahead(lot, lot.step)
        return None

    def _planned_size(self, lot: Lot, step: int) -> float:
        return sum(run.quantity for run in self.runs_of(lot, self.schedule.runs) if run.step == step)

    def _vessel_at(self, lot: Lot, step: int) -> Run | None:
        """As it is reported, or else planned. Since the plan was made, a vessel may have lost its route."""
        runs = (run for run in self.runs_of(lot, self.ahead) if run.step == step and is_vessel(self.plant, run))
        vessel = next((run for run in runs if run.unit in self.plant.options(run.product, step)), None)
        if vessel is None and lot.content and lot.step == step:
            vessel = Run(product=lot.product, unit=lot.content.unit, start=0, end=0, quantity=1, step=step)
            return replace(vessel, batch=lot.name) if is_vessel(self.plant, vessel) else None
        return vessel

    def _filled_from(self, vessel: Run, fillers: Sequence[Run]) -> float:
        fill_time = self.plant.route[vessel.product, vessel.step, vessel.unit].fill_time
        return max(min(run.start for run in fillers), max(run.end for run in fillers) - fill_time)

    def _fill(self, lot: Lot, step: int, fillers: Sequence[Run], is_left: bool) -> None:
        assert lot.content and lot.content.filled is not None
        if (vessel := self._vessel_at(lot, step)) is None:
            if is_left:
                return
            raise InputError.because(f"Which vessel is {lot.title} in? Report its step {step} in Actuals.")
        self.spent.update(self.reports[vessel].rows if vessel in self.reports else ())
        lot.passed.append((step, [replace(vessel, start=lot.content.filled, end=lot.content.filled)], lot.quantity))
        lot.vessel = replace(vessel, start=self._filled_from(vessel, fillers), end=lot.content.filled)
        most = self.plant.largest_run(self.plant.route[lot.product, step, vessel.unit], vessel.unit)
        if lot.quantity > most + TOLERANCE and not is_left:
            self.note_limits(lot.title, lot.quantity, most)
        lot.content = replace(lot.content, unit=vessel.unit, step=step, quantity=min(lot.quantity, most))

    def _leave_vessel(self, lot: Lot) -> None:
        if lot.vessel:
            self.done.append(lot.vessel)
            lot.vessel = None

    def _drop_ahead(self, lot: Lot, up_to: float) -> None:
        for run in self.runs_of(lot, self.ahead):
            if run.step <= up_to:
                self.ahead.remove(run)
                self.spent.update(self.reports[run].rows if run in self.reports else ())

    def _share_vessels(self) -> None:
        """A vessel whose filling is under way is pinned with the step that fills it."""
        for lot in self.lots.values():
            for step, runs in grouped(self.runs_of(lot, self.kept), lambda run: run.step).items():
                following = next((later for later in self.plant.steps(lot.product) if later > step), 0)
                if vessel := self._vessel_at(lot, following):
                    fillers = [
                        *map(self.as_pinned, runs),
                        *(it for it in self.runs_of(lot, self.ahead) if it.step == step),
                    ]
                    if (start := self._filled_from(vessel, fillers)) < self.now:
                        self.ahead.remove(vessel)
                        self.kept.append(replace(vessel, start=start, end=max(vessel.end, start)))

    def _is_displaced(self, lot: Lot) -> float | None:
        """When its vessel was cleaned or filled again, if it was."""
        if (vessel := lot.vessel) is None:
            return None
        others = (*self.done, *self.kept, *(other.vessel for other in self.lots.values() if other.vessel))
        starts = [run.start for run in others if run.unit == vessel.unit and job_of(run) != job_of(vessel)]
        starts += (report.start for report in self.changeovers.values() if report.unit == vessel.unit)
        return min((start for start in starts if start > vessel.start + TOLERANCE), default=None)

    def is_drawn_on(self, lot: Lot) -> bool:
        """Whether a step that is under way takes from the batch."""
        return bool(self.runs_of(lot, self.kept))

    def least_size(self, lot: Lot) -> float:
        """The smallest batch that the steps to come can run."""
        later = (self.plant.options(lot.product, step) for step in self.plant.steps(lot.product) if step > lot.step)
        return max((min(route.least_quantity for route in routes.values()) for routes in later), default=0.0)

    def _go_on(self, lot: Lot) -> None:
        """Fit what is left of the batch's plan to what the batch is, or give the batch up."""
        kept = [run for run in self.runs_of(lot, self.kept) if not is_vessel(self.plant, run)]
        amount, displaced = quantity(self.plant, lot.quantity), self._is_displaced(lot)
        if lot.job in self.scrapped:
            self.lose(lot, "is scrapped", self.now)
            return
        if lot.content and not self.is_drawn_on(lot):
            if displaced is not None:
                self.lose(lot, f"had {amount} left when {lot.content.unit} was taken for the next batch", displaced)
            elif self.last_use(lot.content) < self.now - TOLERANCE:
                self.lose(lot, f"({amount}) has waited longer after step {lot.step} than its route allows", self.now)
        elif lot.content and displaced is not None:
            self._free_the_next_batch(lot)
        if lot.content is None and not kept:
            return
        size = self.allowed_size_of(lot, kept, self.size_under_way(lot))
        self.resize(lot, size)
        if lot.content:
            padding = dustless(max(0.0, size - lot.quantity + lot.content.padding))
            lot.content = replace(lot.content, quantity=size, padding=padding)
            first = min((run.step for run in kept), default=0)
            self.be_ready_for(lot, [run for run in self.runs_of(lot, self.kept) if run.step == first])
        if lot.content and lot.vessel:
            start = min(lot.vessel.start, max(0.0, lot.content.filled or 0.0))
            planned = (run.end for run in self.runs_of(lot, self.schedule.runs) if run.step == lot.step)
            self.standing.append(replace(lot.vessel, start=start, end=max((start, *planned)), quantity=size))

    def _free_the_next_batch(self, lot: Lot) -> None:
        """A vessel that is still being emptied cannot be where the plan has the next batch."""
        assert lot.content
        unit = lot.content.unit
        if other := next(
            (it for it in self.lots.values() if it is not lot and it.vessel and it.vessel.unit == unit), None
        ):
            raise InputError.because(
                f"Which vessel is {other.title} in? {unit} still holds {lot.title}. "
                f"Report its step {other.step} in Actuals, or the end of the run that empties {unit}."
            )
        self.ahead += (run for run in self.kept if run.unit == unit)
        self.kept = [run for run in self.kept if run.unit != unit]

    def allowed_size_of(self, lot: Lot, kept: Sequence[Run], size: float) -> float:
        """A batch with a step under way is held to the units of its plan; any other, to what some unit can do."""
        plant = self.plant
        later = (plant.options(lot.product, step) for step in plant.steps(lot.product) if step > lot.step)
        least, most = self.least_size(lot), min((max(map(self._most, it.items())) for it in later), default=inf)
        for run in self.runs_of(lot, (*self.kept, *self.ahead)) if kept else ():
            if (route := plant.route.get((run.product, run.step, run.unit))) and not route.splits:
                least, most = max(least, route.least_quantity), min(most, self._most((run.unit, route)))
        return self.held_within(lot.title, size, least, most)

    def _most(self, option: tuple[str, Route]) -> float:
        unit, route = option
        return inf if route.splits else self.plant.largest_run(route, unit)

    def as_row(self, lot: Lot, content: Content) -> Content:
        return replace(content, batch=lot.name)

    def _write_contents(self) -> None:
        rows = {lot: self.as_row(lot, lot.content) for lot in self.lots.values() if lot.content}
        staying = iter([[row for lot, row in rows.items() if lot.row == n] for n in range(len(self.plant.contents))])
        self.editor.revise("contents", lambda _: next(staying))
        self.editor.add("contents", (row for lot, row in rows.items() if lot.row is None))
