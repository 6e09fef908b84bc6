"""What `tanks` and `campaigns` plants, which make batches and keep no stock, share in rolling forward."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from core.planning.links import job_of
from core.planning.rolling.roll import Roll
from core.plant import TOLERANCE, Run
from core.plant.words import quantity


class BatchRoll(Roll):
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
