"""A plan: runs, what supplies what, trips and what is bought in. Only the checker says whether it is valid."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """One product on one unit. Times are hours from the plant's start."""

    product: str
    """In a network, the task."""
    unit: str
    start: float
    end: float
    quantity: float
    step: int = 1
    order: str | None = None
    """For stages."""
    batch: str | None = None
    """For tanks and campaigns, unique within a product; for process, in the whole schedule."""
    outputs: Mapping[str, float] = field(default_factory=dict, hash=False)
    """For a network's task with flexible shares: how much of each flexible output it gives."""
    changeover: tuple[float, float] | None = None
    """When the changeover or cleaning before the run begins and ends. Where it takes a crew or a tool, a plan says."""
    cleaning: bool = False
    """The changeover before the run is a cleaning."""

    @property
    def name(self) -> str:
        """How a sentence names the run."""
        if self.order is not None:
            return f"{self.order} step {self.step}"
        if self.batch is not None:
            return f"{self.product} batch {self.batch} step {self.step}"
        return self.product

    @property
    def job(self) -> tuple[str | None, ...]:
        """What the runs of one order or batch share."""
        return self.order, self.product, self.batch

    def retimed(self, start: float, end: float, changeover: tuple[float, float] | None, cleaning: bool) -> "Run":
        """Twice as fast as `replace`, which tells when thousands of runs are pushed."""
        return Run(
            product=self.product,
            unit=self.unit,
            start=start,
            end=end,
            quantity=self.quantity,
            step=self.step,
            order=self.order,
            batch=self.batch,
            outputs=self.outputs,
            changeover=changeover,
            cleaning=cleaning,
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Shipment:
    """One trip, which leaves at the end of `period`."""

    truck: str
    destination: str
    period: str
    loads: Mapping[str, float] = field(hash=False)


@dataclass(frozen=True, slots=True)
class Outsourced:
    """The part of an order that is bought in."""

    order: str
    quantity: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Supply:
    """So much of a batch of a process plant goes to another batch, or to an order."""

    batch: str
    quantity: float
    to_batch: str | None = None
    order: str | None = None


@dataclass(frozen=True, slots=True)
class Schedule:
    """A plan: its runs, and what else it decides. It need not be valid."""

    runs: tuple[Run, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    outsourced: tuple[Outsourced, ...] = ()
    supplies: tuple[Supply, ...] = ()
    unplanned: tuple[str, ...] = ()
    """The orders that are left out."""
