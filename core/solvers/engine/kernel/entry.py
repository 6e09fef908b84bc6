"""The one function that is compiled; all the others become parts of it."""

from random import seed

from core.solvers.compiled.references import by_reference
from core.solvers.engine.kernel.layout import Graph, Instance, Memory, SearchState
from core.solvers.engine.kernel.sweeping import sweep
from core.solvers.engine.kernel.tabu import tabu_search


def improve(
    instance: Instance, state: SearchState, memory: Memory, graph: Graph, moves: int, random_seed: int
) -> float:
    """Search on from the state's plan, with tabu search if the params has a tenure. Gives the last plan's fault."""
    seed(random_seed)
    if state.params[0].tenure:
        return tabu_search(
            by_reference(instance), by_reference(state), by_reference(memory), by_reference(graph), moves
        )
    return sweep(by_reference(instance), by_reference(state), by_reference(memory), moves)
