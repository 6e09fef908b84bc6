"""Solvers for `stages` plants."""

from core.solvers.methods import Method

METHODS = {
    "auto": Method("Local search on all cores, with a proof where the plant is small.", f"{__name__}.auto:solve"),
}
