"""Methods for `network` plants."""

from core.solvers.methods import Method

METHODS = {
    "auto": Method(
        "Batches first, then a search over their order, units and sizes, on all cores.",
        "core.solvers.network.auto:solve",
    ),
    "milp": Method(
        "The time-grid model of Kopanos (2010, chapter 9). Exact for small plants whose times fit a grid.",
        "core.solvers.papers.kopanos_network.milp:solve",
    ),
    "bilevel": Method(
        "The decomposition of Kopanos (2010, chapter 9): a rough plan sets targets, which are scheduled in turn.",
        "core.solvers.papers.kopanos_network.bilevel:solve",
    ),
}
WARM_UP = "core.solvers.network.auto:warm_up"
