"""What a `network` plant adds to the report: each material's stock, its balance, and each task's batches."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import inf

from core.plant import TOLERANCE, Kind, Run, words
from core.plant.grouping import dustless, grouped
from core.plant.records import Order
from core.reports.report import Report
from core.reports.shapes import Listing, Profile
from core.rules.network import NetworkTimeline


class NetworkReport(Report[NetworkTimeline]):
    def profiles(self) -> Iterator[Profile]:
        for name, stock in self.timeline.stocks.items():
            most = self.plant.product[name].max_stock
            limit = [(0.0, most)] if most < inf else []
            steps = [(when, dustless(level)) for when, level in stock]
            yield Profile("Stock by material", name, self.plant.settings.quantity_unit, steps, limit, "Storage limit")
        yield from super().profiles()

    def listings(self) -> Iterator[Listing]:
        yield from super().listings()
        yield self.materials()
        yield self.tasks()

    def materials(self) -> Listing:
        """Each material's balance. An unlimited one shows only what is made and used."""
        made, used = dict.fromkeys(self.plant.product, 0.0), dict.fromkeys(self.plant.product, 0.0)
        for run in self.timeline.runs:
            recipe = self.timeline.recipes[run.product]
            for totals, amounts in ((made, recipe.given(run)), (used, recipe.taken(run))):
                for name, amount in amounts.items():
                    totals[name] += amount
        ordered, rows = self.plant.ordered, []
        for name, product in self.plant.product.items():
            stock = [level for _, level in self.timeline.stocks.get(name, [(0.0, inf)])]
            amounts_of_row = (product.opening_stock, made[name], used[name], stock[-1], ordered.get(name, 0.0))
            cells = (*amounts_of_row, max(stock), product.max_stock)
            rows.append([name, *(None if cell == inf else dustless(cell) for cell in cells)])
        headers = ("Opening stock", "Made", "Used", "Closing stock", "Ordered", "Highest stock", "Storage limit")
        return Listing("Materials", [("Material", Kind.NAME), *((header, Kind.QUANTITY) for header in headers)], rows)

    def tasks(self) -> Listing:
        columns = [
            ("Task", Kind.NAME),
            ("Units", Kind.TEXT),
            ("Batches", Kind.WHOLE),
            ("Quantity", Kind.QUANTITY),
            ("Smallest batch", Kind.QUANTITY),
            ("Largest batch", Kind.QUANTITY),
            ("Hours", Kind.DURATION),
        ]
        by_task = grouped(self.timeline.runs, lambda run: run.product)
        rows = [_task_row(task, by_task[task]) for task in self.timeline.recipes if task in by_task]
        return Listing("Tasks", columns, rows)

    def details(self, run: Run) -> list[tuple[str, str]]:
        details = super().details(run)
        if recipe := self.timeline.recipes.get(run.product):
            for label, amounts in (("Takes", recipe.taken(run)), ("Gives", recipe.given(run))):
                if amounts:
                    details.append((label, self._spelled(amounts)))
        return details

    def is_late(self, run: Run) -> bool:
        """Whether the run's output completes a late order."""
        return run in self._completing_late

    def runs_for(self, order: Order) -> list[Run]:
        """The runs that give the order's product, up to the one that completes it."""
        done, recipes = self.timeline.completions.get(order.name, inf), self.timeline.recipes
        in_time = (run for run in self.timeline.runs if run.end <= done + TOLERANCE)
        return [run for run in in_time if order.product in recipes[run.product].given(run)]

    def _spelled(self, amounts: Mapping[str, float]) -> str:
        return words.listing(f"{words.quantity(self.plant, amount)} of {name}" for name, amount in amounts.items())

    @cached_property
    def _completing_late(self) -> set[Run]:
        timeline = self.timeline
        late = (self.plant.order[name] for name in timeline.late_orders)
        return {run for order in late for run in timeline.givers(order.product, timeline.completions[order.name])}


def _task_row(task: str, runs: list[Run]) -> list[str | float | None]:
    sizes, units = [run.quantity for run in runs], ", ".join(sorted({run.unit for run in runs}))
    return [
        task,
        units,
        len(runs),
        dustless(sum(sizes)),
        min(sizes),
        max(sizes),
        sum(run.end - run.start for run in runs),
    ]


REPORT = NetworkReport
