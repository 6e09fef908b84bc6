"""The methods for `lines` plants."""

from core.solvers.methods import Method

METHODS = {
    "auto": Method(
        "A quick first plan, improved by annealing and by models of a few lines, periods or families at a time.",
        "core.solvers.lines.auto:solve",
    ),
    "milp": Method(
        "Family sequencing with lot sizes in one model (Kopanos, chapters 4, 6 and 7; Sadi-Nezhad and Darian).",
        "core.solvers.papers.kopanos_lines:solve",
    ),
}
WARM_UP = "core.solvers.lines.annealing.annealer:warm_up"
