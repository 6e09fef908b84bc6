"""The methods of each plant type, and `solve`, which runs one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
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


def methods_for(plant_type: PlantType) -> Mapping[str, Method]:
    """Each plant type has a package of its name here, with `METHODS`."""
    return import_module(f"core.solvers.{plant_type}").METHODS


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
