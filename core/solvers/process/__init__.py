"""The method for `process` plants."""

from core.solvers.methods import Method

METHODS = {"auto": Method("Local search over batches, units and sequence, on all cores.", f"{__name__}.auto:solve")}
WARM_UP = "core.solvers.engine.solving:warm_up"
