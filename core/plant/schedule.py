"""A plan: runs, and for packing lines the trips and what is bought in. Only the checker says whether it is valid."""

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
    """For tanks and campaigns; unique within a product."""
    outputs: Mapping[str, float] = field(default_factory=dict, hash=False)
    """For a network's task with flexible shares: how much of each flexible output it gives."""

    @property
    def name(self) -> str:
        """How a sentence names the run."""
        if self.order is not None:
            return f"{self.order} step {self.step}"
        if self.batch is not None:
            return f"{self.product} batch {self.batch} step {self.step}"
        return self.product


@dataclass(frozen=True, slots=True, kw_only=True)
class Shipment:
    """One trip, which leaves at the end of `period`."""

    truck: str
    destination: str
    period: str
    loads: Mapping[str, float] = field(hash=False)


@dataclass(frozen=True, slots=True)
class Outsourced:
    order: str
    quantity: float


@dataclass(frozen=True, slots=True)
class Schedule:
    runs: tuple[Run, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    outsourced: tuple[Outsourced, ...] = ()
