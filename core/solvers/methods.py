"""The methods of each plant type, and `solve`, which runs one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from pkgutil import resolve_name
from threading import Event

from core.plant import InputError, Plant, PlantType, Schedule
from core.plant.words import listing
from core.solvers.search import Search
from core.solvers.solution import Options, Solution


@dataclass(frozen=True, slots=True)
class Method:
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

    Raises InputError if the method is unknown or cannot honour one of the plant's rules.
    """
    options = options or Options()
    methods = methods_for(plant.type)
    if options.method not in methods:
        raise InputError.because(f'A {plant.type} plant has no method "{options.method}". It has {listing(methods)}.')
    search = Search(plant, options, on_progress, start_from, stop)
    if start_from is not None:
        search.offer(start_from)
    resolve_name(methods[options.method].function)(search)
    return search.solution
