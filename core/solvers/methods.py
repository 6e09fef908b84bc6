"""The methods of each plant type, and `solve`, which runs one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from threading import Event

from core.plant import InputError, Plant, PlantType, Schedule
from core.plant.cells import MAX_HOURS
from core.plant.size import ADVICE
from core.plant.words import listing
from core.solvers.search import Search
from core.solvers.solution import Options, Solution

_PAST_HORIZON = f"The best plan found goes past the ten years that a plan can cover. {ADVICE}"


@dataclass(frozen=True, slots=True)
class Method:
    """A way of solving one plant type."""

    help: str
    function: str
    """ "module:function" of a function that takes a Search. It is named, not imported: solvers are slow to load."""


_ENGINE, _PAPERS = "core.solvers.auto", "core.solvers.papers"
_METHODS = {
    PlantType.PROCESS: {
        "auto": Method("Local search over batches, units and sequence, on all cores.", f"{_ENGINE}:solve_process"),
    },
    PlantType.STAGES: {
        "auto": Method("Local search on all cores, with a proof where the plant is small.", f"{_ENGINE}:solve_stages"),
        "milp": Method(
            "Kopanos's precedence model in one piece: exact, for small plants.", f"{_PAPERS}.kopanos_stages:milp"
        ),
        "insertion": Method(
            "Kopanos's decomposition: orders go in one by one, then again.", f"{_PAPERS}.kopanos_stages:insertion"
        ),
        "blocks": Method("Mariano's method: orders are grouped into blocks and sequenced.", f"{_ENGINE}:solve_blocks"),
    },
    PlantType.TANKS: {
        "auto": Method(
            "Searches the order of packing and filling, the units and the batch sizes.", f"{_ENGINE}:solve_tanks"
        ),
        "milp": Method(
            "The model of Kopanos, with the weeks of Wari and Zhu, on full batches.", f"{_PAPERS}.kopanos_tanks:milp"
        ),
    },
    PlantType.CAMPAIGNS: {
        "auto": Method(
            "A plan at once, then local search while the exact methods work on the proof.", f"{_ENGINE}:solve_campaigns"
        ),
        "s-graph": Method(
            "Branch and bound over teams and the order of batches on each unit (Adonyi and others). For small plants.",
            f"{_PAPERS}.adonyi.sgraph:solve",
        ),
        "genetic": Method(
            "A genetic algorithm over the units that each product may use (Adonyi and others).",
            f"{_PAPERS}.adonyi.genetic:solve",
        ),
        "milp": Method(
            "Integer programming of teams, batch sizes and times. With shared units, for small plants.",
            f"{_PAPERS}.adonyi.milp:solve",
        ),
    },
    PlantType.LINES: {
        "auto": Method(
            "A quick first plan, improved by annealing and by models of a few lines, periods or families at a time.",
            "core.solvers.lines.auto:solve",
        ),
        "milp": Method(
            "Family sequencing with lot sizes in one model (Kopanos, chapters 4, 6 and 7; Sadi-Nezhad and Darian).",
            f"{_PAPERS}.kopanos_lines:solve",
        ),
    },
    PlantType.NETWORK: {
        "auto": Method(
            "Batches first, then a search over their order, units and sizes, on all cores.",
            "core.solvers.network.auto:solve",
        ),
        "milp": Method(
            "The time-grid model of Kopanos (2010, chapter 9). Exact for small plants whose times fit a grid.",
            f"{_PAPERS}.kopanos_network.milp:solve",
        ),
        "bilevel": Method(
            "The decomposition of Kopanos (2010, chapter 9): a rough plan sets targets, which are scheduled in turn.",
            f"{_PAPERS}.kopanos_network.bilevel:solve",
        ),
    },
}


def methods_for(plant_type: PlantType) -> Mapping[str, Method]:
    """By name. `auto` is the default."""
    return _METHODS[plant_type]


def solve(
    plant: Plant,
    options: Options | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    start_from: Schedule | None = None,
    stop: Event | None = None,
) -> Solution:
    """Search in this process until the limit, a proof, or `stop`; `on_progress` hears of each better plan and bound.

    Raises InputError if the method is unknown or cannot honour one of the plant's rules, or the plan is too long.
    """
    options = options or Options()
    methods = methods_for(plant.type)
    if options.method not in methods:
        raise InputError.because(f'A {plant.type} plant has no method "{options.method}". It has {listing(methods)}.')

    def hear(solution: Solution) -> None:
        if on_progress:
            on_progress(Solution(reasons=(_PAST_HORIZON,)) if _is_past_horizon(solution) else solution)

    search = Search(plant, options, on_progress and hear, start_from, stop)
    if start_from is not None:
        search.offer(start_from)
    resolve_name(methods[options.method].function)(search)
    if _is_past_horizon(solution := search.solution):
        raise InputError.because(_PAST_HORIZON)
    return solution


def _is_past_horizon(solution: Solution) -> bool:
    """Orders that surely need too long are refused with the tables. Waits and changeovers show only in a plan."""
    return solution.score is not None and solution.score.makespan > MAX_HOURS
