"""Boxes and arrows for one connected part of a graph, in pixels with y downwards.

Vertices stand in layers by their distance from a root. Every edge then joins two vertices of
one layer or of neighbouring layers, so it runs in the gaps and never crosses a label.
"""

import textwrap
from dataclasses import dataclass
from itertools import accumulate, pairwise

import networkx as nx

from sbml_signcond.presentation.numbers import clipped
from sbml_signcond.presentation.text import one_line
from sbml_signcond.report.pictures.diagram import Diagram

FONT = 12
LINE = 15
WIDEST = 980
_CHARACTER = 0.61 * FONT
_COLUMNS = 26
_LONGEST_WORD = 50
_MOST_ORDERS = 3
_PORT = 10
_HEAD = 8
_MARGIN = 3
# Each head's outline: how far from the box, and how far to the side.
_OUTLINES = {
    "arrow": [(0, 0), (_HEAD, -4), (_HEAD, 4)],
    "bar": [(3, -7), (3, 7), (6, 7), (6, 1), (_HEAD, 1), (_HEAD, -1), (6, -1), (6, -7)],
    "diamond": [(0, 0), (5, -5), (10, 0), (5, 5)],
}

Point = tuple[float, float]


@dataclass(frozen=True)
class Rectangle:
    """A vertex, by its centre. Each line is a text, its y, and whether it is a kinetic label."""

    title: str
    x: float
    y: float
    width: float
    height: float
    lines: list[tuple[str, float, bool]]


@dataclass(frozen=True)
class Link:
    """The edges between two vertices: a cubic Bezier curve, and a head for each direction."""

    curve: list[Point]
    heads: list[list[Point]]
    marked: bool
    terms: list[str]


@dataclass(frozen=True)
class Panel:
    number: int
    width: float
    height: float
    boxes: list[Rectangle]
    links: list[Link]
    marked: list[str]


def panel(network: Diagram, index: int) -> Panel:
    """The most compact drawing of a linkage class among a few."""
    vertices = network.classes[index]
    labels = {vertex: _label(network, vertex) for vertex in vertices}
    options = (
        _Placement(network, labels, layers, upright)
        for layers in _layerings(network, vertices)
        for upright in (False, True)[: 1 + (len(vertices) > 2)]
    )
    best = min(options, key=_Placement.cost)
    boxes = [best.box(vertex) for vertex in vertices]
    links = [best.link(a, b) for a, b in network.graph.edges(vertices) if a != b]
    return Panel(index + 1, *best.size, boxes, links, network.marked_in(vertices))


def _wrapped(text: str, most: int) -> list[str]:
    """Lines end only between words, so that no name or number is split."""
    text = one_line(clipped(text, _LONGEST_WORD * most))
    if len(text) <= _COLUMNS:
        return [text]
    lines = textwrap.wrap(text, _COLUMNS, break_long_words=False, break_on_hyphens=False) or [""]
    lines[most - 1 :] = [f"{lines[most - 1]} …"] if len(lines) > most else lines[most - 1 :]
    return [clipped(line, _LONGEST_WORD) for line in lines]


def _label(network: Diagram, vertex: int) -> list[tuple[str, bool]]:
    orders = network.details(vertex)
    if len(orders) > _MOST_ORDERS:
        orders[_MOST_ORDERS - 1 :] = [f"and {len(orders) - _MOST_ORDERS + 1} more"]
    below = [line for text in orders for line in _wrapped(text, 3 if len(orders) == 1 else 2)]
    above = _wrapped(network.label(vertex), 4)
    return [(line, False) for line in above] + [(line, True) for line in below]


def _layerings(network: Diagram, vertices: list[int]) -> list[list[list[int]]]:
    """Layers from one end of the class; and around its hub, if it has one."""
    graph = network.graph
    if len(vertices) <= 2:
        return [[[vertex] for vertex in vertices]]
    far = list(nx.bfs_layers(graph, vertices[0]))[-1][0]
    ends = [far, *list(nx.bfs_layers(graph, far))[-1]]
    found = [list(nx.bfs_layers(graph, min(ends)))]
    hub = max(vertices, key=graph.degree)
    if graph.degree(hub) > 2:
        found.append(_both_sides(graph, vertices, hub))
    return found


def _both_sides(graph: nx.Graph, vertices: list[int], hub: int) -> list[list[int]]:
    others = [vertex for vertex in vertices if vertex != hub]
    parts = nx.connected_components(graph.subgraph(others))
    sides: tuple[set[int], set[int]] = (set(), set())
    for part in sorted(parts, key=lambda part: (-len(part), min(part))):
        min(sides, key=len).update(part)
    layers = list(nx.bfs_layers(graph, hub))[1:]
    after, before = ([[v for v in layer if v in side] for layer in layers] for side in sides)
    return [layer for layer in [*reversed(before), [hub], *after] if layer]


def _spread(wishes: list[float], distances: list[float]) -> list[float]:
    """The positions nearest to the wishes that keep these distances, by pooling neighbours."""
    offsets = [0.0, *accumulate(distances)]
    pools: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            more = pools.pop()
            total, count = total + more[0], count + more[1]
        pools.append((total, count))
    bases = (total / count for total, count in pools for _ in range(count))
    return [base + offset for base, offset in zip(bases, offsets, strict=True)]


class _Placement:
    """Layers follow each other `along` one axis, and a layer's boxes lie `across` it."""

    def __init__(
        self,
        network: Diagram,
        labels: dict[int, list[tuple[str, bool]]],
        layers: list[list[int]],
        upright: bool,
    ) -> None:
        self._network, self._labels, self._upright = network, labels, upright
        self._near = {vertex: list(network.graph[vertex]) for vertex in labels}
        self._layer = {vertex: depth for depth, layer in enumerate(layers) for vertex in layer}
        self._layers = [list(layer) for layer in layers]
        extents = {vertex: self._extent(vertex) for vertex in labels}
        self._breadth = {vertex: extent[1] for vertex, extent in extents.items()}
        self._depths = [max(extents[vertex][0] for vertex in layer) for layer in layers]
        self._across: dict[int, float] = {}
        breadth = self._place_across()
        self._starts = [float(_MARGIN)]
        for index, depth in enumerate(self._depths):
            self._starts.append(self._starts[-1] + depth + self._gap(index))
        self.size = self._point(self._starts[-1] + _MARGIN, breadth)

    def cost(self) -> float:
        width, height = self.size
        arcs = sum(self._is_arc(a, b) for a, near in self._near.items() for b in near)
        return height + 0.35 * width + 5 * max(0.0, width - WIDEST) + 10 * arcs

    def _point(self, along: float, across: float) -> Point:
        return (across, along) if self._upright else (along, across)

    def _extent(self, vertex: int) -> Point:
        lines = self._labels[vertex]
        width = max(36.0, _CHARACTER * max(len(text) for text, _ in lines) + 14)
        depth, breadth = self._point(width, LINE * len(lines) + 10)
        layers = [self._layer[other] for other in self._near[vertex]]
        return depth, max(breadth, _PORT * max(map(layers.count, layers), default=0) + 6)

    def _place_across(self) -> float:
        """Start at the smallest layer, and put each box near its placed neighbours."""
        indices, across = range(len(self._layers)), self._across
        degrees = [max(len(self._near[v]) for v in layer) for layer in self._layers]
        first = min(indices, key=lambda i: (len(self._layers[i]), -degrees[i]))
        for index in sorted(indices, key=lambda i: abs(i - first)):
            layer = self._layers[index]
            wishes = {vertex: self._wish(vertex) for vertex in layer}
            layer.sort(key=wishes.__getitem__)
            distances = [self._distance(a, b) for a, b in pairwise(layer)]
            across.update(zip(layer, _spread([wishes[v] for v in layer], distances), strict=True))
        low = min(across[v] - self._breadth[v] / 2 for v in across) - _MARGIN
        across.update({vertex: place - low for vertex, place in across.items()})
        return max(across[v] + self._breadth[v] / 2 for v in across) + _MARGIN

    def _wish(self, vertex: int) -> float:
        placed = [self._across[other] for other in self._near[vertex] if other in self._across]
        return sum(placed) / max(1, len(placed))

    def _distance(self, a: int, b: int) -> float:
        return (self._breadth[a] + self._breadth[b]) / 2 + (34 if b in self._near[a] else 10)

    def _is_arc(self, a: int, b: int) -> bool:
        layer = self._layers[self._layer[a]]
        return self._layer[a] == self._layer[b] and abs(layer.index(a) - layer.index(b)) > 1

    def _gap(self, index: int) -> float:
        """The room after a layer, which grows with the distance that edges cover across it."""
        edges = [(a, b) for a in self._layers[index] for b in self._near[a]]
        onward = [(a, b) for a, b in edges if self._layer[b] > index or self._is_arc(a, b)]
        spans = [abs(self._across[a] - self._across[b]) for a, b in onward]
        return min(130.0, 40 + 0.3 * max(spans)) if spans else 0.0

    def box(self, vertex: int) -> Rectangle:
        index, label = self._layer[vertex], self._labels[vertex]
        x, y = self._point(self._starts[index] + self._depths[index] / 2, self._across[vertex])
        top = y - LINE * (len(label) - 1) / 2
        lines = [(text, top + LINE * row, kinetic) for row, (text, kinetic) in enumerate(label)]
        title = "\n".join([self._network.label(vertex), *self._network.details(vertex)])
        return Rectangle(
            clipped(title, 1000),
            x,
            y,
            *self._point(self._depths[index], self._breadth[vertex]),
            lines,
        )

    def _port(self, vertex: int, other: int) -> tuple[Point, Point]:
        """Where the link to `other` touches a box, and the unit vector that leaves the box."""
        index, across = self._layer[vertex], self._across
        start, depth = self._starts[index], self._depths[index]
        if self._layer[other] == index and not self._is_arc(vertex, other):
            sign = 1 if across[other] > across[vertex] else -1
            edge = across[vertex] + sign * self._breadth[vertex] / 2
            return self._point(start + depth / 2, edge), self._point(0, sign)
        sides = {
            v: 1 if self._is_arc(vertex, v) else self._layer[v] - index for v in self._near[vertex]
        }
        peers = sorted((v for v in sides if sides[v] == sides[other]), key=across.__getitem__)
        spacing = min(2 * _PORT, (self._breadth[vertex] - 6) / len(peers))
        offset = spacing * (peers.index(other) - (len(peers) - 1) / 2)
        place = self._point(start + depth * (sides[other] > 0), across[vertex] + offset)
        return place, self._point(sides[other], 0)

    def link(self, a: int, b: int) -> Link:
        network, index = self._network, min(self._layer[a], self._layer[b])
        gap = self._starts[index + 1] - self._starts[index] - self._depths[index]
        straight = self._layer[a] == self._layer[b] and not self._is_arc(a, b)
        reach = _HEAD if straight else gap / 2
        halves, heads = [], []
        for vertex, other in ((a, b), (b, a)):
            (x, y), (dx, dy) = self._port(vertex, other)
            control = (x + dx * reach, y + dy * reach)
            if head := network.head(other, vertex):
                outline = _OUTLINES[head]
                heads.append([(x + u * dx + v * dy, y + u * dy + v * dx) for u, v in outline])
                x, y = x + dx * _HEAD, y + dy * _HEAD
            halves.append([(x, y), control])
        terms, marked = network.link(a, b)
        return Link(halves[0] + halves[1][::-1], heads, marked, terms)
