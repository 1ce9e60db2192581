"""The graph of complexes, and the numbers that the deficiency theorems ask for."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from types import ModuleType
from typing import Any

from sbml_signcond.network.terms import Complex, Powers, Term
from sbml_signcond.signs import Subspace, sparse
from sbml_signcond.signs.sparse import Sparse

_SMALL = 60
_DEEPEST = 8


def _nx() -> ModuleType:
    """It takes long to import, and a process that only reads results has no use for it."""
    import networkx

    return networkx


def binding_depths(columns: Sequence[Sparse], size: int) -> list[int] | None:
    """How many bindings it takes to make each variable, or None for a small network.

    With the deepest as pivots, conservation laws are totals of building blocks, which are short.
    """
    if size <= _SMALL:
        return None
    bindings = []
    for column in columns:
        sides = sorted(([i for i, c in column.items() if c * s > 0] for s in (1, -1)), key=len)
        if len(sides[0]) == 1 and len(sides[1]) > 1:
            bindings.append((sides[0][0], sides[1]))
    depths = [0] * size
    for _ in range(_DEEPEST):
        before = list(depths)
        for whole, parts in bindings:
            depths[whole] = max(depths[whole], 1 + max(before[part] for part in parts))
    return depths


class Structure:
    """The graph of a network: its complexes, edges, linkage classes and kinetic orders.

    Vertices are numbered in order of appearance; parallel edges count once.
    """

    def __init__(self, species: Sequence[str], terms: Sequence[Term]) -> None:
        self._species = species
        numbers: dict[Hashable, int] = {}
        self.complexes: list[Complex] = []
        self.term_edges: list[tuple[int, int]] = []
        for term in terms:
            ends = (term.source, term.target)
            keys = term.vertices or ends
            for key, label in zip(keys, ends, strict=True):
                if key not in numbers:
                    numbers[key] = len(numbers)
                    self.complexes.append(label)
            self.term_edges.append((numbers[keys[0]], numbers[keys[1]]))
        self.edges = list(dict.fromkeys(self.term_edges))
        self.orders: list[list[Powers]] = [[] for _ in self.complexes]
        for term, (source, _) in zip(terms, self.term_edges, strict=True):
            if term.rate.powers not in self.orders[source]:
                self.orders[source].append(term.rate.powers)
        self.power_law = all(i < len(species) for term in terms for i, _ in term.rate.powers)
        self._graph = _nx().DiGraph(self.edges)

    @cached_property
    def linkage_classes(self) -> list[list[int]]:
        return sorted(sorted(part) for part in _nx().weakly_connected_components(self._graph))

    @cached_property
    def terminal_components(self) -> list[list[int]]:
        return sorted(sorted(part) for part in _nx().attracting_components(self._graph))

    @cached_property
    def irreversible_edges(self) -> list[tuple[int, int]]:
        """The edges that lie on no cycle."""
        parts = _nx().strongly_connected_components(self._graph)
        component = {vertex: number for number, part in enumerate(parts) for vertex in part}
        return [(a, b) for a, b in self.edges if component[a] != component[b]]

    @property
    def weakly_reversible(self) -> bool:
        return not self.irreversible_edges

    @property
    def ambiguous_sources(self) -> list[int]:
        """The vertices whose edges have different kinetic orders."""
        return [vertex for vertex, orders in enumerate(self.orders) if len(orders) > 1]

    @property
    def generalized_mass_action(self) -> bool:
        return self.power_law and not self.ambiguous_sources

    @property
    def has_kinetic_subspace(self) -> bool:
        return self.generalized_mass_action and all(self.orders)

    @property
    def tree_size(self) -> int:
        """The number of vertices less the number of linkage classes."""
        return len(self.complexes) - len(self.linkage_classes)

    @cached_property
    def subspace(self) -> Subspace:
        return self._span(self._differences(self.complexes, self.linkage_classes))

    @cached_property
    def kinetic_rows(self) -> list[Sparse]:
        """Vectors that span the kinetic-order subspace, which must be defined."""
        return self._differences([orders[0] for orders in self.orders], self.linkage_classes)

    @cached_property
    def kinetic_subspace(self) -> Subspace:
        return self._span(self.kinetic_rows)

    def class_deficiency(self, vertices: list[int]) -> int:
        if len(vertices) == 2:
            return int(self.complexes[vertices[0]] == self.complexes[vertices[1]])
        return len(vertices) - 1 - sparse.rank(self._differences(self.complexes, [vertices]))

    def _span(self, rows: list[Sparse]) -> Subspace:
        matrix = [sparse.dense(row, len(self._species)) for row in rows]
        return Subspace.row_space(matrix, labels=self._species)

    def _differences(self, labels: Sequence[Powers], classes: Iterable[list[int]]) -> list[Sparse]:
        """One row for each edge of a spanning forest; differences along edges stay sparse."""
        edges = (edge for part in classes for edge in _nx().bfs_edges(self._undirected, part[0]))
        return [
            sparse.combination({0: 1, 1: -1}, [dict(labels[b]), dict(labels[a])]) for a, b in edges
        ]

    @cached_property
    def _undirected(self) -> Any:
        return _nx().Graph(self.edges)
