"""What rolling forward does in every plant."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from math import inf

from core.planning.actuals import progress_of
from core.planning.editor import Editor
from core.planning.links import is_vessel, job_of
from core.planning.pins import pin_for
from core.planning.pushing import push_into_shape
from core.planning.timing import changed_over, placed
from core.plant import TOLERANCE, InputError, Plant, Problem, Run, Schedule, Tables, build_plant
from core.plant.grouping import dustless, grouped
from core.plant.records import Closed, Order, Pin, Unit
from core.plant.schema import with_setting
from core.plant.words import counted, duration, listing, quantity
from core.rules.matching import keeps, subject_of


@dataclass(frozen=True, slots=True)
class Rolled:
    tables: Tables
    plant: Plant
    schedule: Schedule
    """What is left of the plan. It need not be valid any more."""
    closed: tuple[Closed, ...]
    notes: tuple[str, ...]
    """Where the past could not be carried exactly as it was."""


class Roll:
    """Each finished run is either counted, and leaves the plan, or kept in it under a pin like the runs under way.

    It is kept where the tables have no other way to say what follows from it. Each plant type has a subclass.
    """

    def __init__(self, tables: Tables, plant: Plant, schedule: Schedule, now: float) -> None:
        self.plant, self.schedule, self.now = plant, schedule, now
        self.editor = Editor(with_setting(tables, "start", plant.settings.start), plant)
        progress = progress_of(plant, schedule, now)
        self.done, self.running, self.ahead = progress.done, progress.running, progress.ahead
        self.reports = progress.reports
        self.kept: list[Run] = list(self.running)
        self.orders = dict(plant.order)
        self.closed: list[Closed] = []
        self.pins: list[Pin] = []
        self.notes: list[str] = []
        self.spent: set[int] = set()
        """The ids of the reports that are counted now."""

    def still_needed(self) -> Iterable[Run]:
        """Finished runs that must stay in the plan, given those that do so far."""
        return ()

    def goes_with(self, run: Run, mate: Run) -> bool:
        """Whether keeping a run means keeping another of its order or batch."""
        return True

    def carry(self) -> None:
        """Carry the counted runs into orders and stock."""
        raise NotImplementedError

    def as_pinned(self, run: Run) -> Run:
        """A kept run as long as its route says. One under way that should have ended is taken to end now."""
        pinned = placed(self.plant, run, run.start)
        return self.lasting_until_now(pinned) if run in self.running else pinned

    def lasting_until_now(self, run: Run) -> Run:
        return placed(self.plant, run, run.start + max(0.0, self.now - run.end))

    def allowed_size(self, size: float, runs: Sequence[Run], room: float = inf) -> float:
        """What the floor has put in a run or batch may lie outside its limits, but what stays in the plan may not."""
        routes = [route for run in runs if (route := self.plant.route.get((run.product, run.step, run.unit)))]
        least = max(route.least_quantity for route in routes)
        most = min(room, *(route.max_quantity for route in routes))
        if least - TOLERANCE <= size <= most + TOLERANCE:
            return size
        allowed = min(max(size, least), most)
        reported, planned = (quantity(self.plant, amount) for amount in (size, allowed))
        self.notes.append(f"{runs[0].name} is reported at {reported}, outside its limits, and counts as {planned}.")
        return allowed

    @property
    def counted(self) -> list[Run]:
        kept = {(run.unit, run.start) for run in self.kept}
        return [run for run in self.done if (run.unit, run.start) not in kept]

    def close(self, order: Order, amount: float) -> None:
        """Take a quantity off an order, and the order off the books if that is all of it."""
        left = dustless(self.orders[order.name].quantity - amount)
        if left > TOLERANCE + 1e-6 * order.quantity:
            self.orders[order.name] = replace(order, quantity=left)
        else:
            del self.orders[order.name]
        self.closed.append(Closed(order=order.name, product=order.product, quantity=dustless(amount), when=self.now))

    def by_due(self) -> list[Order]:
        return sorted(self.orders.values(), key=lambda order: order.deadline)

    def rolled(self) -> Rolled:
        self._keep(self._open_campaigns())
        while needed := {run for run in self.still_needed() if _matters(run)} - set(self.kept):
            self._keep(needed)
        self.carry()
        editor, counted_runs = self.editor, self.counted
        editor.revise("orders", lambda order: [self.orders[order.name]] if order.name in self.orders else [])
        editor.add("closed", self.closed)
        spent = self.spent | {id(self.reports[run]) for run in counted_runs if run in self.reports}
        editor.revise("actuals", lambda actual: [replace(actual, counted=True) if id(actual) in spent else actual])
        past, kept = (grouped(runs, lambda run: run.unit) for runs in (counted_runs, self.kept))
        editor.revise("units", lambda unit: [self.unit(unit, past.get(unit.name, []), kept.get(unit.name, []))])
        pinned = self._pin_kept_runs()
        if missed := [
            run.name for run in self.ahead if run.start < self.now - TOLERANCE and not is_vessel(self.plant, run)
        ]:
            self.notes.append(f"No report yet on {counted(len(missed), 'run')} due to start: {listing(missed)}.")
        tables = with_setting(editor.tables, "now", editor.moment(self.now))
        schedule = replace(self.schedule, runs=(*pinned, *self.ahead))
        return Rolled(tables, _plant_after(tables), schedule, tuple(self.closed), tuple(dict.fromkeys(self.notes)))

    def unit(self, unit: Unit, past: list[Run], kept: list[Run]) -> Unit:
        """The unit as its last counted run left it."""
        if past:
            last = max(past, key=lambda run: run.end)
            unit = replace(unit, last_product=last.product, available_from=max(unit.available_from, last.end))
        if kept:
            first = min(kept, key=lambda run: run.start)
            unit = replace(unit, available_from=min(unit.available_from, first.start))
            before = unit.last_product
            ready = changed_over(self.plant, unit.name, before, unit.available_from, first.product)
            if before and (
                ready > first.start + TOLERANCE or not self.plant.may_follow(unit.name, before, first.product)
            ):
                return replace(unit, last_product=None)  # the floor has made that changeover, in whatever way
        return unit

    def _keep(self, runs: Iterable[Run]) -> None:
        """With a run stays what came after it on its unit: the next changeover starts from the last of those."""
        on_unit, of_job = grouped(self.done, lambda run: run.unit), grouped(self.done, job_of)
        kept, joining = dict.fromkeys(self.kept), sorted(runs, key=lambda run: (run.start, run.unit))
        while joining:
            if (run := joining.pop()) not in kept and _matters(run):
                kept[run] = None
                joining += (other for other in on_unit[run.unit] if other.start > run.start)
                joining += (mate for mate in of_job[job_of(run)] if job_of(run) and self.goes_with(run, mate))
        self.kept = list(kept)

    def _open_campaigns(self) -> Iterator[Run]:
        """The finished runs without which the rest of their campaign would be too short."""
        plant = self.plant
        if not plant.settings.min_campaign:
            return
        to_come = grouped(sorted([*self.running, *self.ahead], key=lambda run: run.start), lambda run: run.unit)
        for unit, runs in grouped(self.done, lambda run: run.unit).items():
            family = plant.family(runs[-1].product)

            def belongs(run: Run, family: str = family) -> bool:
                return plant.family(run.product) == family

            rest = sum(run.end - run.start for run in takewhile(belongs, to_come.get(unit, ())))
            if 0 < rest < plant.settings.min_campaign - TOLERANCE:
                yield from takewhile(belongs, reversed(runs))

    def _pin_kept_runs(self) -> list[Run]:
        """The floor does not keep to the routes' times, but pins must: each is put off as little as needed."""
        editor = self.editor
        plant = _plant_after(with_setting({**editor.tables, "pins": []}, "now", None))
        self.kept.sort(key=lambda run: (run.unit, run.start))
        real = [self.as_pinned(run) for run in self.kept]
        pinned = push_into_shape(plant, real, ())
        for was, run in zip(self.kept, pinned, strict=True):
            if was in self.running and run.end > max(was.end, self.now) + TOLERANCE:
                later = duration(run.end - max(was.end, self.now))
                self.notes.append(f"{run.name} does not fit the rules where it began, and is planned {later} later.")
        begun = grouped((*self.done, *self.kept), subject_of)
        editor.keep("pins", lambda pin: self._still_holds(pin, begun.get(subject_of(pin), [])))
        editor.add("pins", [*(pin_for(plant, run) for run in pinned), *self.pins])
        return pinned

    def _still_holds(self, pin: Pin, begun: list[Run]) -> bool:
        if pin.start is not None and pin.start < self.now - TOLERANCE:
            return False
        if pin.order is not None:
            order = self.orders.get(pin.order)
            pinned_anew = any((new.order, new.step) == (pin.order, pin.step) for new in self.pins)
            return order is not None and pin.step >= order.from_step and not begun and not pinned_anew
        if pin.batch is not None:
            return all(run.batch != pin.batch for run in begun)
        if pin.start is not None and any(keeps(run, pin) for run in self.ahead):
            return True
        return not any(keeps(run, replace(pin, start=None)) for run in begun)


def _plant_after(tables: Tables) -> Plant:
    """The planner has never seen these tables, so what is wrong with them is laid at the door of the reports."""
    try:
        return build_plant(tables)
    except InputError as refusal:
        faults = dict.fromkeys(f"{it.table}: {it.message}" for it in refusal.problems if not it.warning)
        opening = "Check the reported times and quantities. Carried forward, they give this fault in"
        raise InputError(Problem(f"{opening} {fault}", "actuals") for fault in faults) from refusal


def _matters(run: Run) -> bool:
    """Nothing follows from a finished run that made nothing, unless it is a step of an order."""
    return bool(run.quantity or run.order)
