"""The one function that is compiled; all the others become parts of it."""

from random import seed

from core.solvers.references import by_reference
from core.solvers.stages.kernel.annealing import anneal
from core.solvers.stages.kernel.layout import Desk, Graph, Memory, Shop
from core.solvers.stages.kernel.tabu import tabu_search


def improve(shop: Shop, desk: Desk, memory: Memory, graph: Graph, moves: int, random_seed: int) -> float:
    """Search on from the desk's plan, with tabu search if the dial has a tenure. Gives the last plan's fault."""
    seed(random_seed)
    if desk.dial[0].tenure:
        return tabu_search(by_reference(shop), by_reference(desk), by_reference(memory), by_reference(graph), moves)
    return anneal(by_reference(shop), by_reference(desk), by_reference(memory), moves)
