"""What the layout needs to know of a graph."""

from collections.abc import Iterable
from typing import Literal

import networkx as nx

Head = Literal["arrow", "bar", "diamond"]


class Diagram:
    """Vertices are numbers, and `classes` lists those of each connected part."""

    # What a part is called; a legend; and what a thick line means.
    part = ""
    key = ""
    thick = ""

    def __init__(self, vertices: Iterable[int], edges: Iterable[tuple[int, int]]) -> None:
        self.graph = nx.Graph()
        self.graph.add_nodes_from(vertices)
        self.graph.add_edges_from(edges)
        self.classes: list[list[int]] = sorted(map(sorted, nx.connected_components(self.graph)))

    def fits(self, in_all: int, in_one_class: int) -> bool:
        return len(self.graph) <= in_all and all(len(c) <= in_one_class for c in self.classes)

    def label(self, vertex: int) -> str:
        raise NotImplementedError

    def details(self, vertex: int) -> list[str]:
        """The lines below the label."""
        raise NotImplementedError

    def head(self, a: int, b: int) -> Head | None:
        """How the edge from `a` ends at `b`, if there is one."""
        raise NotImplementedError

    def link(self, a: int, b: int) -> tuple[list[str], bool]:
        """What joins two vertices in either direction, and whether any of it is marked."""
        raise NotImplementedError

    def marked_in(self, vertices: list[int]) -> list[str]:
        raise NotImplementedError
