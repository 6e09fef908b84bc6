"""Rolling a `process` plant forward: counted steps take their ingredients, and ready batches serve the orders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import floor, inf

from core.planning.links import is_vessel
from core.planning.rolling.vessels import Lot, VesselRoll
from core.plant import TOLERANCE, InputError, Run, Supply
from core.plant.grouping import dustless, grouped
from core.plant.records import Actual, Ingredient, Unit
from core.plant.words import counted, quantity
from core.rules.process.batches import BatchTimeline


class ProcessRoll(VesselRoll):
    """Reports do not say what supplied what. It is taken to be as planned, as far as the batches go."""

    def lots_at_start(self) -> Iterator[Lot]:
        names = {id(batch.content): name for name, batch in self._published.batches.items()}
        for row, (name, content) in enumerate(self.plant.under_way.items()):
            yield Lot(content.product, names.get(id(content), name), content, row)

    def prepare(self) -> None:
        super().prepare()
        self._named = {lot.name: lot for lot in self.lots.values()}
        for lot in self.lots.values():
            if (other := self._named[lot.name]) is not lot:
                message = f'Batch {lot.name} is both "{lot.product}" and "{other.product}". Rename one in Actuals.'
                raise InputError.because(message)
        self.ahead = [run for run in self.ahead if self._named.get(run.batch, run).product == run.product]
        self._stocks = {product.name: product.opening_stock for product in self.plant.products}
        self._supplies = list(self.schedule.supplies)
        self._reserved: dict[Lot | str, float] = defaultdict(float)
        """What the steps under way take, from a batch or from a product's stock."""

    def still_needed(self) -> Iterator[Run]:
        """A step cannot be counted before the batch that it draws on."""
        yield from super().still_needed()
        unfinished = {run.batch: run.product for run in self.kept if run not in self.running}
        takers = {(it.to_batch, unfinished[it.batch]) for it in self.schedule.supplies if it.batch in unfinished}
        for run in self.done if takers else ():
            if any((run.batch, row.ingredient) in takers for row in self._takes(run.product, run.step)):
                yield run

    def use_batches(self) -> None:
        plant = self.plant
        arrived = [row for row in plant.deliveries if row.arrives <= self.now + TOLERANCE]
        for delivery in arrived:
            self._stocks[delivery.product] += delivery.quantity
        self.editor.keep("deliveries", lambda row: row not in arrived)
        if arrived:
            self.notes.append(f"The stock now includes {counted(len(arrived), 'row')} of Deliveries due by now.")
        steps = [(runs, lot, step, size) for lot in self.lots.values() for step, runs, size in lot.passed]
        for runs, lot, step, size in sorted(steps, key=lambda entry: min(run.start for run in entry[0])):
            for row in self._takes(lot.product, step):
                self._draw(lot, row.ingredient, row.amount * size, runs)
        for name in dict.fromkeys(run.batch for run in sorted(self.kept, key=lambda run: run.start)):
            self._reserve(self._named[name])
        self._serve_from_batches()
        self._serve_from_stock()
        self.editor.revise(
            "products", lambda product: [replace(product, opening_stock=dustless(self._stocks[product.name]))]
        )

    def carry(self) -> None:
        super().carry()
        self.schedule = replace(self.schedule, supplies=tuple(self._supplies_left()))

    def lose(self, lot: Lot, why: str, when: float = -inf) -> None:
        """That the surplus which the plan showed has gone is no news."""
        planned = self._published.batches.get(lot.name or "")
        if planned and self.is_finished(lot) and lot.quantity <= self._published.surplus(planned) + 10 * TOLERANCE:
            self.take(lot, inf, when)
        else:
            super().lose(lot, why, when)

    def unit(self, unit: Unit, past: list[Run], kept: list[Run], changeovers: list[Actual]) -> Unit:
        """What a vessel holds is shown from when the vessel is first free."""
        unit = super().unit(unit, past, kept, changeovers)
        was_full = not past and any(row.unit == unit.name for row in self.plant.contents)
        is_filled = kept and kept[0] in self.standing and not was_full
        return replace(unit, available_from=kept[0].start) if is_filled else unit

    def is_drawn_on(self, lot: Lot) -> bool:
        return super().is_drawn_on(lot) or self._reserved[lot] > 0

    def allowed_size_of(self, lot: Lot, kept: Sequence[Run], size: float) -> float:
        size, multiple = super().allowed_size_of(lot, kept, size), self.plant.product[lot.product].multiple
        return max(1, floor(size / multiple + 1e-6)) * multiple if multiple and lot.content is None else size

    @cached_property
    def _published(self) -> BatchTimeline:
        return BatchTimeline(self.plant, self.schedule)

    def _takes(self, product: str, step: int) -> list[Ingredient]:
        return [row for row in self.plant.recipe(product) if row.step == step]

    def _sources(self, taker: Lot, ingredient: str) -> list[tuple[Lot | str, float]]:
        """Where a step gets an ingredient, and how much at most: its planned batches, stock, then any batch."""
        lots = [lot for lot in self.lots.values() if lot.product == ingredient and self.is_finished(lot)]
        planned = {it.batch: it.quantity for it in self._supplies if it.to_batch == taker.name}
        first = [(lot, planned[lot.name]) for lot in lots if lot.name in planned]
        others = sorted(lots, key=lambda lot: lot.name not in planned)
        return [*first, (ingredient, inf), *((lot, inf) for lot in others)]

    def _free(self, source: Lot | str) -> float:
        return (source.quantity if isinstance(source, Lot) else self._stocks[source]) - self._reserved[source]

    def _draw(self, taker: Lot, ingredient: str, amount: float, runs: Sequence[Run]) -> None:
        for source, most in self._sources(taker, ingredient):
            if (taken := min(amount, most, self._free(source))) > 0:
                amount -= taken
                if isinstance(source, Lot):
                    self.take(source, taken, max(run.end for run in runs))
                else:
                    self._stocks[source] -= taken
        if amount > 10 * TOLERANCE:
            self.notes.append(
                f"{taker.title} has used {quantity(self.plant, amount)} more {ingredient} than there was."
            )

    def _reserve(self, lot: Lot) -> None:
        """A step under way takes its ingredients in the plan, so they must be there, and ready when it began."""
        kept = self.runs_of(lot, self.kept)
        rows = [row for step in {run.step for run in kept} for row in self._takes(lot.product, step)]
        size = self.size_under_way(lot)
        there = {
            row: sum(map(self._free, {source for source, _ in self._sources(lot, row.ingredient)})) for row in rows
        }
        there = {row: amount + self._still_pinned(lot, row.ingredient) for row, amount in there.items()}
        possible = min((amount / row.amount for row, amount in there.items()), default=inf)
        if lot.content is None and TOLERANCE < possible < size - 10 * TOLERANCE and possible >= self.least_size(lot):
            self.note_limits(lot.title, size, possible)
            self.resize(lot, size := possible)
        for row in rows:
            amount = row.amount * size - self._still_pinned(lot, row.ingredient)
            runs = [run for run in self.runs_of(lot, self.kept) if run.step == row.step]
            for source, most in self._sources(lot, row.ingredient):
                if (taken := min(amount, most, self._free(source))) > TOLERANCE / 2:
                    amount -= taken
                    self._reserved[source] += taken
                    if isinstance(source, Lot):
                        self.be_ready_for(source, [run for run in runs if not is_vessel(self.plant, run)])
            if amount > 10 * TOLERANCE:
                missing = quantity(self.plant, amount)
                self.notes.append(f"{lot.title} needs {missing} more {row.ingredient} than there was. It is added.")
                self._stocks[row.ingredient] += amount
                self._reserved[row.ingredient] += amount

    def _still_pinned(self, taker: Lot, ingredient: str) -> float:
        """What the plan gives it from batches that stay in the plan themselves."""
        pinned = {run.batch for run in self.kept if run.product == ingredient}
        return sum(it.quantity for it in self._supplies if it.to_batch == taker.name and it.batch in pinned)

    def _serve_from_batches(self) -> None:
        """A batch that is ready serves its orders, earliest due first. What keeps and can go anywhere is stock."""
        plant, given = self.plant, grouped(self._supplies, lambda supply: supply.batch)
        ingredients = {row.ingredient for row in plant.ingredients}
        for lot in self.lots.values():
            if lot.content is None or not self.is_finished(lot):
                continue
            route, unit = self.route_at(lot.content), lot.content.unit
            if (ready := lot.content.times(route)[2]) > self.now + TOLERANCE:
                continue
            supplies = [supply for supply in given.get(lot.name or "", ()) if supply.order in self.orders]
            for supply in sorted(supplies, key=lambda supply: self.orders[supply.order or ""].deadline):
                self._supplies.remove(supply)
                order = self.orders.get(supply.order or "")
                if order and (served := min(supply.quantity, order.quantity, self._free(lot))) > TOLERANCE:
                    self.close(order, served)
                    self.take(lot, served, ready)
            is_piped = lot.product in ingredients and not all(plant.feeds(unit, other) for other in plant.unit)
            if lot.content and not route.holds and route.max_wait == inf and not is_piped:
                self._stocks[lot.product] += lot.quantity
                self._reserved[lot.product] += self._reserved.pop(lot, 0.0)
                lot.content = None

    def _serve_from_stock(self) -> None:
        """What no batch of the plan supplies of an order comes from stock, unless batches may need that stock."""
        ingredients, coming = {row.ingredient for row in self.plant.ingredients}, defaultdict[str | None, float](float)
        for supply in self._supplies_left():
            coming[supply.order] += supply.quantity
        published = self._published
        for order in sorted(self.by_due(), key=lambda order: order.name not in published.completions):
            wanted = order.quantity - coming[order.name]
            if order.product in ingredients:
                planned = (move for move in published.movements[order.product] if move.order == order.name)
                wanted = min(wanted, -sum(move.quantity for move in planned))
            if (served := min(wanted, self._free(order.product))) > 10 * TOLERANCE:
                self._stocks[order.product] -= served
                self.close(order, served)

    def _supplies_left(self) -> Iterator[Supply]:
        """The plan's supplies between what is still there, cut to what each side has and needs."""
        by_batch = grouped((*self.kept, *self.ahead), lambda run: run.batch)
        has, needs = {lot.name: lot.quantity for lot in self.lots.values()}, dict[object, float]()
        products = {lot.name: lot.product for lot in self.lots.values()}
        for name, runs in by_batch.items():
            products[name] = product = runs[0].product
            sizes = {step: sum(it.quantity for it in own) for step, own in grouped(runs, lambda it: it.step).items()}
            has[name] = sizes[max(sizes)]
            needs |= {
                (name, row.ingredient): row.amount * sizes.get(row.step or 0, 0) for row in self.plant.recipe(product)
            }
        needs |= {(order.name, order.product, "order"): order.quantity for order in self.orders.values()}

        def urgency(supply: Supply) -> float:
            order = self.orders.get(supply.order or "")
            return (
                order.deadline if order else min((run.start for run in by_batch.get(supply.to_batch, ())), default=inf)
            )

        for supply in sorted(self._supplies, key=urgency):
            product = products.get(supply.batch, "")
            target = (supply.order, product, "order") if supply.order else (supply.to_batch, product)
            if (amount := min(supply.quantity, has.get(supply.batch, 0.0), needs.get(target, 0.0))) > TOLERANCE:
                has[supply.batch] -= amount
                needs[target] -= amount
                yield replace(supply, quantity=amount)
