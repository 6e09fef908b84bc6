"""Rolling a `stages` plant forward: each order goes on from its first step still to do, with what came through."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from core.planning.order_parts import padded, rest_of, wanting
from core.planning.rolling.roll import Roll
from core.planning.timing import placed
from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.records import Order, Pin
from core.plant.words import quantity


class StagesRoll(Roll):
    def prepare(self) -> None:
        """Give each order the quantity that has come through its steps, and make the rest a part of its own."""
        begun = grouped(sorted((*self.done, *self.running), key=lambda run: (run.start, run.step)), lambda r: r.order)
        excess: dict[str, tuple[int, float]] = {}
        for order in self.plant.orders:
            rests: list[str] = []
            for n, runs in enumerate(_passes(begun.get(order.name, []))):
                waiting = (self.orders[name] for name in rests if self.orders[name].from_step <= runs[0].step)
                part = max(waiting, key=lambda rest: rest.from_step, default=None) if n else order
                if part is None or runs[-1].step < part.from_step:
                    continue
                rests = [name for name in rests if name != part.name]
                runs = self._relabel(runs, part.name)
                if (made := self._came_through(runs, part)) > part.quantity + TOLERANCE:
                    excess[part.name] = runs[-1].step, made - part.wanted
                rests += self._split(part, runs, made)
        for name, (step, amount) in excess.items():
            self._take_over(name, step, amount)
        self.kept = list(self.running)

    def still_needed(self) -> Iterator[Run]:
        """Without storage, an order that waits for its next step still blocks its unit."""
        if self.plant.settings.storage == "none":
            last_on_unit = {run.unit: run for run in (*self.done, *self.running)}
            latest = {run.order: run for run in sorted((*self.done, *self.running), key=lambda run: run.step)}
            for run in latest.values():
                if run.step < self.plant.steps(run.product)[-1] and last_on_unit[run.unit] is run:
                    yield run

    def matters(self, run: Run) -> bool:
        return run.order is not None

    def goes_with(self, run: Run, mate: Run) -> bool:
        return mate.step > run.step

    def as_pinned(self, run: Run) -> Run:
        """A pinned step makes its order's quantity, whatever was reported."""
        pinned = placed(self.plant, run, run.start, quantity=self.orders[run.order or ""].quantity)
        return self.lasting_until_now(pinned) if run in self.running else pinned

    def carry(self) -> None:
        self._settle_stray_runs()
        past, kept = (grouped(runs, lambda run: run.order) for runs in (self.counted, self.kept))
        for order in list(self.orders.values()):
            if order.name in kept:
                first = min(kept[order.name], key=lambda run: run.step)
                self.orders[order.name] = replace(order, from_step=first.step, release=min(order.release, first.start))
            elif order.name in past:
                self._advance(order, max(past[order.name], key=lambda run: run.step))
        begun = {(run.order, run.step) for run in self.kept}
        self.ahead = [run for run in self.ahead if self._is_to_do(run) and (run.order, run.step) not in begun]
        self._hand_names_on()
        self._start_again()
        self._pad_small_orders()

    def _came_through(self, runs: Sequence[Run], order: Order) -> float:
        """What the furthest finished step made. A step that has begun after one that made nothing belies that."""
        finished = [run for run in runs if run not in self.running]
        if not finished or (not finished[-1].quantity and runs[-1] is not finished[-1]):
            return order.quantity
        return finished[-1].quantity

    def _split(self, order: Order, runs: Sequence[Run], made: float) -> list[str]:
        """Shrink the order to what is made, and give the names of the parts that the rest becomes."""
        if made > order.wanted - TOLERANCE:
            return []
        rests, came = {}, order.wanted
        for run in (run for run in runs if run not in self.running):
            if self.reports[run].parts[-1].more_to_come and run.step > self.plant.steps(order.product)[0]:
                rests[run.step] = max(0.0, came - max(made, run.quantity))
            came = min(came, max(made, run.quantity))
        rests[1] = order.wanted - made - sum(rests.values())
        names = []
        for step, amount in rests.items():
            if amount > TOLERANCE:
                rest = rest_of(self.plant, order, amount, self.orders, step)
                self.orders[rest.name], self.rows[rest.name] = rest, self.rows.get(order.name, order.name)
                names.append(rest.name)
        if made > TOLERANCE:
            self.orders[order.name] = wanting(order, made)
            amounts = (quantity(self.plant, amount) for amount in (made, order.wanted, order.wanted - made))
            self.notes.append("{} has made {} of {}. The other {} stays open.".format(order.name, *amounts))
        else:
            del self.orders[order.name]
            self._relabel(runs, None)
            self.notes.append(f"{runs[-1].name} has made nothing, and is planned anew.")
        return names

    def _take_over(self, name: str, step: int, amount: float) -> None:
        """A step that made more than its part of the order has done that much of the parts behind it."""
        if (order := self.orders.get(name)) is None:
            return
        reached = {run.order: run.step for run in sorted((*self.done, *self.running), key=lambda run: run.step)}
        later = [self.plant.options(order.product, n).values() for n in self.plant.steps(order.product) if n > step]
        for part in sorted(self.orders.values(), key=lambda part: -part.from_step):
            is_behind = part.origin == order.origin and part.from_step <= step > reached.get(part.name, 0)
            size = order.wanted + (taken := min(amount, part.wanted))
            if is_behind and taken > TOLERANCE and all(any(it.allows(size) for it in routes) for routes in later):
                order = self.orders[name] = wanting(order, size)
                self.orders[part.name] = wanting(part, part.wanted - taken)
                if part.wanted - taken <= TOLERANCE:
                    del self.orders[part.name]
                amount -= taken

    def _relabel(self, runs: Sequence[Run], order: str | None) -> list[Run]:
        new = {run: replace(run, order=order) for run in runs if run.order != order}
        if new:
            self.reports.update({new[run]: self.reports.pop(run) for run in new})
            self.done, self.running, self.kept = (
                [new.get(run, run) for run in own] for own in (self.done, self.running, self.kept)
            )
        return [new.get(run, run) for run in runs]

    def _hand_names_on(self) -> None:
        """A new rest goes on under its order's name if nothing else of that order is left to have it."""
        for name, row in list(self.rows.items()):
            if name in self.orders and row not in self.orders:
                self.orders[row] = replace(self.orders.pop(name), name=row, part_of=self.plant.order[row].part_of)
                self.restarted.add(row)
                self._relabel([run for run in (*self.done, *self.running) if run.order == name], row)
                self.pins = [replace(pin, order=row) if pin.order == name else pin for pin in self.pins]

    def _start_again(self) -> None:
        """A scrapped order begins anew. Its run that is under way only keeps its unit busy until it ends."""
        for name, order in self.orders.items():
            if (name, order.product, None) in self.scrapped:
                self.orders[name] = replace(order, from_step=1)
                self.restarted.add(name)
                self.done += (run for run in self.kept if run.order == name and run in self.running)
                self.kept = [run for run in self.kept if run.order != name]
                self.pins = [pin for pin in self.pins if pin.order != name]

    def _pad_small_orders(self) -> None:
        for name, order in self.orders.items():
            was = self.plant.order.get(name)
            if was is None or (order.wanted, order.padding) != (was.wanted, was.padding) or name in self.restarted:
                units = {run.step: run.unit for run in self.kept if run.order == name}
                order = self.orders[name] = padded(self.plant, order, units)
                if order.padding:
                    wanted, least = (quantity(self.plant, amount) for amount in (order.wanted, order.quantity))
                    self.notes.append(f"{name} is {wanted}, too small to run, and is planned as {least}.")

    def _is_to_do(self, run: Run) -> bool:
        return run.order in self.orders and run.step >= self.orders[run.order].from_step

    def _settle_stray_runs(self) -> None:
        """A run whose order has gone, or has gone on to a later step, only keeps its unit busy until it ends."""
        furthest = {run.order: run.step for run in sorted((*self.done, *self.running), key=lambda run: run.step)}
        overtaken = [run for run in self.running if run.step < furthest[run.order]]
        latest = {(run.order, run.step): run for run in sorted(self.kept, key=lambda run: run.start)}.values()
        stray = [run for run in self.kept if not self._is_to_do(run) or run in overtaken or run not in latest]
        self.kept = [run for run in self.kept if run not in stray]
        self.done += (run for run in stray if run in self.running)
        for run in self.done:
            if (order := self.plant.order.get(run.order or "")) and run.step < order.from_step:
                self.notes.append(f"Actuals reports on {run.name}, which is already done.")
            elif run.order and not order and run.order not in self.rows:
                self.notes.append(f"Actuals reports on {run.order}, which is not among the open orders.")

    def _advance(self, order: Order, last: Run) -> None:
        plant = self.plant
        if last.step < order.from_step:
            return
        following = next((step for step in plant.steps(order.product) if step > last.step), None)
        if following is None:
            self.close(order, order.wanted)
            return
        route = plant.options(last.product, last.step)[last.unit]
        ready = last.end + route.min_wait
        spoils = last.end + plant.longest_wait(route)
        order = self.orders[order.name] = replace(order, from_step=following)
        if spoils < self.now - TOLERANCE:
            self.notes.append(f"{order.name} has waited longer after step {last.step} than its route allows.")
        elif spoils < inf or ready > max(self.now, order.deadline):
            # Orders has no latest start, and no release after the due date, so a pin keeps the wait.
            planned = next((run.start for run in self.ahead if (run.order, run.step) == (order.name, following)), ready)
            start = self._first_opening(order, max(min(planned, spoils), ready, self.now), spoils)
            self.pins.append(Pin(order=order.name, step=following, start=start))
        elif ready > self.now:
            self.orders[order.name] = replace(order, release=ready)

    def _first_opening(self, order: Order, start: float, latest: float) -> float:
        """When a unit that is not down can first take the order's next step; `start` if that is too late."""
        routes = self.plant.options(order.product, order.from_step).items()
        openings = (
            self.plant.calendar(unit).earliest_start(start, route.duration(order.quantity), route.may_pause)
            for unit, route in routes
        )
        return min((opens for opens in openings if opens <= latest), default=start)


def _passes(runs: Sequence[Run]) -> list[list[Run]]:
    """An order's runs in order of time, cut wherever the floor has gone back to an earlier step for the rest."""
    passes: list[list[Run]] = []
    for run in runs:
        if not passes or run.step <= passes[-1][-1].step:
            passes.append([])
        passes[-1].append(run)
    return passes
