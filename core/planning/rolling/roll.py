"""What rolling forward does in every plant."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from math import inf
from operator import itemgetter

from core.planning.editor import Editor
from core.planning.links import Job, is_vessel, job_of
from core.planning.pins import pin_for
from core.planning.progress import progress_of
from core.planning.pushing import push_into_shape
from core.planning.rolling.units import allowing, unit_after
from core.planning.timing import placed
from core.plant import TOLERANCE, InputError, Plant, Problem, Run, Schedule, Tables, build_plant
from core.plant.grouping import dustless, grouped
from core.plant.records import Actual, Closed, Order, Pin, Unit
from core.plant.schema import with_setting
from core.plant.words import duration, listing, quantity
from core.rules.matching import keeps, subject_of

_WORTH_A_NOTE = 0.25
"""Hours. Reported times are rough, so most runs under way are put off a little."""


@dataclass(frozen=True, slots=True)
class Rolled:
    """A plant and its plan, carried forward in time."""

    tables: Tables
    plant: Plant
    schedule: Schedule
    """What is left of the plan. It need not be valid any more."""
    closed: tuple[Closed, ...]
    notes: tuple[str, ...]
    """Where the past could not be carried exactly as it was."""
    under_way: frozenset[Job | None] = frozenset()
    """The orders and batches that have a run under way."""


class Roll:
    """Each finished run is either counted, and leaves the plan, or kept in it under a pin like the runs under way.

    It is kept where the tables have no other way to say what follows from it. Each plant type has a subclass.
    """

    def __init__(self, tables: Tables, plant: Plant, schedule: Schedule, now: float, scrapped: Collection[Job]) -> None:
        self.plant, self.schedule, self.now, self.scrapped = plant, schedule, now, scrapped
        self.editor = Editor(with_setting(tables, "start", plant.settings.start), plant)
        progress = progress_of(plant, schedule, now)
        self.done, self.running, self.ahead = progress.done, progress.running, progress.ahead
        self.reports = progress.reports
        self.kept: list[Run] = list(self.running)
        self.standing: list[Run] = []
        """The vessels' runs that hold what is in Contents now."""
        self.changeovers = {row: it for row, it in enumerate(plant.actuals) if not it.is_run and not it.counted}
        """The fresh reports of changeovers and cleanings, by row."""
        self.orders = dict(plant.order)
        self.rows: dict[str, str] = {}
        """For each new part of an order, the order whose row it is a copy of."""
        self.restarted: set[str] = set()
        """The orders that begin again, so that their pins no longer hold."""
        self.closed: list[Closed] = []
        self.pins: list[Pin] = []
        self.notes: list[str] = []
        self.spent: set[int] = set()
        """Rows of Actuals that are counted now, besides those of the counted runs."""

    def prepare(self) -> None:
        """Before it is settled which runs are kept."""

    def matters(self, run: Run) -> bool:
        """Nothing follows from a finished run that made nothing."""
        return bool(run.quantity)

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
        return self.held_within(runs[0].name, size, least, most)

    def held_within(self, name: str, size: float, least: float, most: float) -> float:
        if least - TOLERANCE <= size <= most + TOLERANCE:
            return size
        allowed = min(max(size, least), most)
        self.note_limits(name, size, allowed)
        return allowed

    def note_limits(self, name: str, size: float, allowed: float) -> None:
        reported, planned = (quantity(self.plant, amount) for amount in (size, allowed))
        self.notes.append(f"{name} is reported at {reported}, outside its limits, and counts as {planned}.")

    @property
    def counted(self) -> list[Run]:
        kept = {(run.unit, run.start) for run in self.kept}
        return [run for run in self.done if (run.unit, run.start) not in kept]

    def close(self, order: Order, amount: float) -> None:
        """Take a quantity off an order, and the order off the books if that is all of it."""
        left = dustless(self.orders[order.name].wanted - amount)
        if left > TOLERANCE + 1e-6 * order.quantity:
            self.orders[order.name] = replace(order, quantity=left)
        else:
            amount += left
            del self.orders[order.name]
        self.closed.append(Closed(order=order.origin, product=order.product, quantity=dustless(amount), when=self.now))

    def serve(self, output: Iterable[tuple[str, float]]) -> None:
        """In a plant that keeps no stock: take each (product, quantity) off the orders, earliest due first."""
        made = {product: sum(amount for _, amount in own) for product, own in grouped(output, itemgetter(0)).items()}
        for order in self.by_due():
            if (served := min(made.get(order.product, 0.0), order.quantity)) > TOLERANCE:
                made[order.product] -= served
                self.close(order, served)
        for product, spare in made.items():
            if spare > TOLERANCE:
                amount = quantity(self.plant, spare)
                self.notes.append(f"{amount} more {product} is made than ordered. Later plans do not count on it.")

    def by_due(self) -> list[Order]:
        return sorted(self.orders.values(), key=lambda order: order.deadline)

    def rolled(self) -> Rolled:
        self.prepare()
        self._keep(self._open_campaigns())
        while needed := set(filter(self.matters, self.still_needed())) - set(self.kept):
            self._keep(needed)
        self.carry()
        self.kept.sort(key=lambda run: (run.unit, run.start))
        self._write_orders()
        self._write_units()
        self._mark_counted()
        pinned = self._pin_kept_runs()
        if missed := [
            run.name for run in self.ahead if run.start < self.now - TOLERANCE and not is_vessel(self.plant, run)
        ]:
            self.notes.append(f"Due to start but not begun, and so planned again: {listing(missed)}.")
        tables = with_setting(self.editor.tables, "now", self.editor.moment(self.now))
        standing = (replace(run, changeover=None, cleaning=False) for run in self.standing)
        unplanned = tuple(name for name in self.schedule.unplanned if name in self.orders)
        schedule = replace(self.schedule, runs=(*pinned, *standing, *self._still_ahead(pinned)), unplanned=unplanned)
        notes, under_way = tuple(dict.fromkeys(self.notes)), frozenset(map(job_of, pinned))
        return Rolled(tables, _plant_after(tables), schedule, tuple(self.closed), notes, under_way)

    def unit(self, unit: Unit, past: list[Run], kept: list[Run], changeovers: list[Actual]) -> Unit:
        """The unit as the floor has left it."""
        unit = unit_after(self.plant, unit, past, kept, changeovers)
        lenient = allowing(unit, self._without_first_changeover(kept))
        if lenient != unit:
            self.notes.append(f"{unit.name} is past its cleaning, which is planned after {kept[-1].name}.")
        return lenient

    def _without_first_changeover(self, kept: list[Run]) -> list[Run]:
        """A unit's kept runs as they are pinned. What came before the first is in the unit's own state."""
        return [replace(run, cleaning=run.cleaning and n > 0) for n, run in enumerate(map(self.as_pinned, kept))]

    def _write_orders(self) -> None:
        copies = grouped((name for name in self.rows if name in self.orders), self.rows.__getitem__)
        self.editor.revise(
            "orders",
            lambda order: [self.orders[it] for it in (order.name, *copies.get(order.name, ())) if it in self.orders],
        )
        self.editor.add("closed", self.closed)

    def _write_units(self) -> None:
        past = grouped((piece for run in self.counted for piece in self._on_each_unit(run)), lambda run: run.unit)
        kept = grouped((*self.standing, *self.kept), lambda run: run.unit)
        changeovers = grouped(self.changeovers.values(), lambda report: report.unit)

        def revised(unit: Unit) -> list[Unit]:
            return [self.unit(unit, past.get(unit.name, []), kept.get(unit.name, []), changeovers.get(unit.name, []))]

        self.editor.revise("units", revised)

    def _on_each_unit(self, run: Run) -> Iterator[Run]:
        """The parts of a run may have been on several units."""
        yield run
        for unit, parts in grouped(self.reports[run].parts if run in self.reports else (), lambda it: it.unit).items():
            if unit != run.unit:
                yield replace(run, unit=unit, start=parts[0].start, end=parts[-1].end or parts[-1].start)

    def _mark_counted(self) -> None:
        """A changeover after a run that is kept is counted with that run."""
        spent = self.spent | {row for run in self.counted if run in self.reports for row in self.reports[run].rows}
        first_kept = {run.unit: run.start for run in (*reversed(self.kept), *self.standing)}
        spent |= {row for row, it in self.changeovers.items() if it.start <= first_kept.get(it.unit, inf)}
        rows = iter(range(len(self.plant.actuals)))
        self.editor.revise("actuals", lambda actual: [replace(actual, counted=next(rows) in spent or actual.counted)])

    def _still_ahead(self, pinned: Sequence[Run]) -> list[Run]:
        """The changeover before a unit's next run is not made again if the floor has begun it."""
        changed = {it.unit for it in self.changeovers.values()} - {run.unit for run in pinned}
        ends = {run.unit: run.start for run in sorted(self.counted, key=lambda run: run.start)}
        changed &= {it.unit for it in self.changeovers.values() if it.start > ends.get(it.unit, -inf)}
        ahead = [run for run in self.ahead if run.order not in self.restarted]
        firsts = {run.unit: run for run in sorted(ahead, key=lambda run: -run.start) if run.unit in changed}
        return [replace(run, changeover=None, cleaning=False) if firsts.get(run.unit) is run else run for run in ahead]

    def _keep(self, runs: Iterable[Run]) -> None:
        """With a run stays what came after it on its unit: the next changeover starts from the last of those."""
        on_unit, of_job = grouped(self.done, lambda run: run.unit), grouped(self.done, job_of)
        kept, joining = dict.fromkeys(self.kept), sorted(runs, key=lambda run: (run.start, run.unit))
        while joining:
            if (run := joining.pop()) not in kept and self.matters(run):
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
        on_units = grouped(self.kept, lambda run: run.unit).values()
        real = [run for kept in on_units for run in self._without_first_changeover(kept)]
        pinned = push_into_shape(plant, real, (), Schedule(supplies=self.schedule.supplies))
        for was, run in zip(self.kept, pinned, strict=True):
            if was in self.running and run.end > max(was.end, self.now) + _WORTH_A_NOTE:
                later = duration(run.end - max(was.end, self.now))
                self.notes.append(f"{run.name} does not fit the rules where it began, and is planned {later} later.")
        begun = grouped((*self.done, *self.kept, *self.standing), subject_of)

        def revised(pin: Pin) -> list[Pin]:
            """From here on only the floor's reports say which changeovers are made."""
            return [replace(pin, changed_over=False)] if self._still_holds(pin, begun.get(subject_of(pin), [])) else []

        editor.revise("pins", revised)
        editor.add("pins", [*(pin_for(plant, run) for run in pinned), *self.pins])
        return pinned

    def _still_holds(self, pin: Pin, begun: list[Run]) -> bool:
        if pin.start is not None and pin.start < self.now - TOLERANCE:
            return False
        if pin.order is not None:
            order = None if pin.order in self.restarted else self.orders.get(pin.order)
            pinned_anew = any((new.order, new.step) == (pin.order, pin.step) for new in self.pins)
            return order is not None and pin.step >= order.from_step and not begun and not pinned_anew
        if pin.batch is not None:
            return all(run.batch != pin.batch for run in begun) and (None, pin.product, pin.batch) not in self.scrapped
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
