"""Methods for `campaigns` plants, where units team up on a batch."""

from core.solvers.methods import Method

METHODS = {
    "auto": Method(
        "A plan at once, then local search while the exact methods work on the proof.",
        "core.solvers.campaigns.auto:solve",
    ),
    "s-graph": Method(
        "Branch and bound over teams and the order of batches on each unit (Adonyi and others). For small plants.",
        "core.solvers.papers.adonyi.sgraph:solve",
    ),
    "genetic": Method(
        "A genetic algorithm over the units that each product may use (Adonyi and others).",
        "core.solvers.papers.adonyi.genetic:solve",
    ),
    "milp": Method(
        "Integer programming of teams, batch sizes and times. With shared units, for small plants.",
        "core.solvers.papers.adonyi.milp:solve",
    ),
}
WARM_UP = "core.solvers.engine.solving:warm_up"
