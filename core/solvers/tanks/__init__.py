"""Solvers for `tanks` plants."""

from core.solvers.methods import Method

WARM_UP = "core.solvers.engine.solving:warm_up"
METHODS = {
    "auto": Method(
        "Searches the order of packing and filling, the units and the batch sizes.", "core.solvers.tanks.auto:solve"
    ),
    "milp": Method(
        "The model of Kopanos, with the weeks of Wari and Zhu, on full batches.",
        "core.solvers.papers.kopanos_tanks.method:solve",
    ),
}
