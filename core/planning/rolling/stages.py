"""Rolling a `stages` plant forward: each order goes on from its first step still to do."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from core.planning.rolling.roll import Roll
from core.planning.timing import placed
from core.plant import TOLERANCE, Run
from core.plant.grouping import grouped
from core.plant.records import Order, Pin
from core.plant.words import quantity


class StagesRoll(Roll):
    def still_needed(self) -> Iterator[Run]:
        """Without storage, an order that waits for its next step still blocks its unit."""
        if self.plant.settings.storage == "none":
            last_on_unit = {run.unit: run for run in (*self.done, *self.running)}
            latest = {run.order: run for run in sorted((*self.done, *self.running), key=lambda run: run.step)}
            for run in latest.values():
                if run.step < self.plant.steps(run.product)[-1] and last_on_unit[run.unit] is run:
                    yield run

    def goes_with(self, run: Run, mate: Run) -> bool:
        return mate.step > run.step

    def as_pinned(self, run: Run) -> Run:
        """A pinned step makes its order's quantity, whatever was reported."""
        pinned = placed(self.plant, run, run.start, quantity=self.orders[run.order or ""].quantity)
        return self.lasting_until_now(pinned) if run in self.running else pinned

    def carry(self) -> None:
        self._settle_stray_runs()
        past, kept = (grouped(runs, lambda run: run.order) for runs in (self.counted, self.kept))
        for order in self.plant.orders:
            if order.name in kept:
                first = min(kept[order.name], key=lambda run: run.step)
                self.orders[order.name] = replace(order, from_step=first.step, release=min(order.release, first.start))
            elif order.name in past:
                self._advance(order, max(past[order.name], key=lambda run: run.step))
        begun = {(run.order, run.step) for run in self.kept}
        self.ahead = [run for run in self.ahead if self._is_to_do(run) and (run.order, run.step) not in begun]

    def _is_to_do(self, run: Run) -> bool:
        return run.order in self.orders and run.step >= self.orders[run.order].from_step

    def _settle_stray_runs(self) -> None:
        """A run whose order has gone, or has gone on to a later step, only keeps its unit busy until it ends."""
        furthest = {run.order: run.step for run in sorted((*self.done, *self.running), key=lambda run: run.step)}
        overtaken = [run for run in self.running if run.step < furthest[run.order]]
        stray = [run for run in self.kept if not self._is_to_do(run) or run in overtaken]
        self.kept = [run for run in self.kept if run not in stray]
        self.done += (run for run in stray if run in self.running)
        for name in dict.fromkeys(run.order for run in self.done if run.order not in self.orders):
            self.notes.append(f"Actuals reports on {name}, which is not among the open orders.")

    def _advance(self, order: Order, last: Run) -> None:
        plant = self.plant
        if last.step < order.from_step:
            return
        following = next((step for step in plant.steps(order.product) if step > last.step), None)
        if following is None:
            self.close(order, order.quantity)
            if (short := order.quantity - last.quantity) > TOLERANCE:
                self.notes.append(f"{order.name} is closed {quantity(plant, short)} short. Add an order for the rest.")
            return
        route = plant.options(last.product, last.step)[last.unit]
        ready = last.end + route.min_wait
        spoils = last.end + (0.0 if plant.settings.storage == "zero_wait" else route.max_wait)
        order = self.orders[order.name] = replace(order, from_step=following)
        if spoils < self.now - TOLERANCE:
            self.notes.append(f"{order.name} has waited longer after step {last.step} than its route allows.")
        elif spoils < inf or ready > max(self.now, order.deadline):
            # Orders has no latest start, and no release after the due date, so a pin keeps the wait.
            planned = next((run.start for run in self.ahead if (run.order, run.step) == (order.name, following)), ready)
            self.pins.append(Pin(order=order.name, step=following, start=max(min(planned, spoils), ready, self.now)))
        elif ready > self.now:
            self.orders[order.name] = replace(order, release=ready)
