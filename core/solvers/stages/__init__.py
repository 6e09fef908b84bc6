"""Solvers for `stages` plants."""

from core.solvers.methods import Method

METHODS = {
    "auto": Method("Local search on all cores, with a proof where the plant is small.", f"{__name__}.auto:solve"),
    "milp": Method(
        "Kopanos's precedence model in one piece: exact, for small plants.",
        "core.solvers.papers.kopanos_stages.milp:solve",
    ),
    "insertion": Method(
        "Kopanos's decomposition: orders go in one by one, then again.",
        "core.solvers.papers.kopanos_stages.insertion:solve",
    ),
    "blocks": Method(
        "Mariano's method: orders are grouped into blocks and sequenced.", f"{__name__}.auto:solve_in_blocks"
    ),
}
WARM_UP = "core.solvers.engine.solving:warm_up"
