"""Where the materials and tasks of a recipe diagram stand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from core.plant import Plant, words
from core.plant.grouping import grouped
from core.plant.records import Flow

_SWEEPS = 6


class Node(NamedTuple):
    """A task, a material, or (with a `turn`) the place where a long arrow crosses a layer."""

    name: str
    is_task: bool
    turn: tuple[int, int] | None = None


class Arrow(NamedTuple):
    source: Node
    target: Node
    label: str = ""


@dataclass(frozen=True, slots=True)
class Arrangement:
    places: Mapping[Node, tuple[int, float]]
    """The layer and the row of each node."""
    paths: Mapping[Arrow, Sequence[Node]]
    """The nodes along each arrow, in its direction. A recycle runs from right to left."""


def arrows_of(plant: Plant) -> list[Arrow]:
    """A network's flows. In a process plant, a product that is made stands for its own task."""

    def node(product: str) -> Node:
        return Node(product, bool(plant.steps(product)))

    taken = (Arrow(node(row.ingredient), node(row.product), words.number(row.amount)) for row in plant.ingredients)
    return [*map(arrow_of, plant.flows), *taken]


def arrow_of(flow: Flow) -> Arrow:
    task, material = Node(flow.task, True), Node(flow.product, False)
    shares = dict.fromkeys(words.number(100 * share, 1) for share in (flow.share, flow.max_share or flow.share))
    label = "" if list(shares) == ["100"] else "–".join(shares) + "%"
    return Arrow(material, task, label) if flow.role == "in" else Arrow(task, material, label)


def arrange(arrows: Sequence[Arrow]) -> Arrangement:
    """Layers by longest path, and rows by the mean row of each node's neighbours (Sugiyama's scheme)."""
    layer = _layers([(arrow.source, arrow.target) for arrow in arrows])
    paths = {}
    for number, arrow in enumerate(arrows):
        source, target, _ = arrow
        way = 1 if layer[target] > layer[source] else -1
        crossed = range(layer[source] + way, layer[target], way)
        turns = {Node("", True, (number, index)): index for index in crossed}
        layer.update(turns)
        paths[arrow] = [source, *turns, target]
    rows = _rows(layer, [link for path in paths.values() for link in pairwise(path)])
    return Arrangement({node: (layer[node], rows[node]) for node in layer}, paths)


def _layers(links: list[tuple[Node, Node]]) -> dict[Node, int]:
    """A depth-first walk from the raw materials orders the nodes; links against that order are recycles."""
    onward = grouped(links, lambda link: link[0])
    targets = {target for _, target in links}
    roots = sorted(onward, key=lambda node: (node in targets, node.is_task))
    finished: list[Node] = []
    seen: set[Node] = set()
    stack = [(node, False) for node in roots[::-1]]
    while stack:
        node, done = stack.pop()
        if done:
            finished.append(node)
        elif node not in seen:
            seen.add(node)
            stack += [(node, True), *((target, False) for _, target in onward.get(node, ()))]
    position = {node: index for index, node in enumerate(reversed(finished))}
    ahead = {node: [to for _, to in onward.get(node, ()) if position[to] > position[node]] for node in position}
    layer = {node: int(node.is_task) for node in position}
    for node in position:
        for target in ahead[node]:
            layer[target] = max(layer[target], layer[node] + 1)
    for node in position.keys() - targets:  # a raw material stands beside the first task that takes it
        layer[node] = min(layer[target] for target in ahead[node]) - 1
    return layer


def _rows(layer: Mapping[Node, int], links: list[tuple[Node, Node]]) -> dict[Node, float]:
    beside = grouped([*links, *((b, a) for a, b in links)], lambda link: link[0])
    columns = [nodes for _, nodes in sorted(grouped(layer, layer.__getitem__).items())]
    row = {node: float(index) for nodes in columns for index, node in enumerate(nodes)}
    for sweep in range(2 * _SWEEPS + 1):
        way = -1 if sweep % 2 else 1
        for nodes in columns[::way]:
            near = {node: [row[to] for _, to in beside[node] if layer[to] == layer[node] - way] for node in nodes}
            wish = {node: fmean(near[node] or [row[node]]) for node in nodes}
            nodes.sort(key=wish.__getitem__)
            row.update(zip(nodes, _spread(wish[node] for node in nodes), strict=True))
    return row


def _spread(wishes: Iterable[float]) -> list[float]:
    """The rows nearest to rising `wishes` that lie at least one apart."""
    blocks: list[list[float]] = []
    for index, wish in enumerate(wishes):
        blocks.append([wish - index])
        while len(blocks) > 1 and fmean(blocks[-2]) > fmean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    return [first + index for index, first in enumerate(fmean(block) for block in blocks for _ in block)]
