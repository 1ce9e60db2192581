"""Cuts a large network into pieces, for a proof in stages. Any cut is sound.

First come layers: sets of equations that fix their own variables, once those of earlier layers
are fixed. Independent subnetworks are layers too. A large layer is then cut at its narrow places.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import networkx as nx

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.structure import binding_depths
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.balances.stages import IndexedStage

# In variables: a piece worth a solver's start, its border, and a cluster that is still followed.
PIECE = 10
_BORDER = 2
_WIDEST = 16


@dataclass(eq=False)
class _Cluster:
    """Equations, and the variables that they may still share with others."""

    piece: IndexedStage
    scope: set[int]


def pieces(network: Network) -> list[IndexedStage]:
    """In the order in which to prove them. Empty if the equations have no layers."""
    found: list[IndexedStage] = []
    pending: list[_Cluster] = []
    for layer in _layers(_equations(network)):
        if len(layer) <= 2 * PIECE:
            pending += layer
        if pending and not len(layer) <= len(pending) < PIECE:
            found.append(_whole(pending))
            pending = []
        if len(layer) > 2 * PIECE:
            _Elimination(_modules(layer), found).run()
    if pending:
        found.append(_whole(pending))
    return found


def _equations(network: Network) -> list[_Cluster]:
    """One for each variable, and for each difference. Reduced rows would mix the layers."""
    size, domain = len(network.variables), set(network.domain)

    def followed(indices: Iterable[int]) -> set[int]:
        return {index for index in indices if index < size or index in domain}

    def balance(row: Sparse) -> _Cluster:
        rates = (network.terms[column].rate for column in row)
        return _Cluster(
            IndexedStage(vectors=[sparse.primitive(row)]), followed(reached(network, rates))
        )

    independent = sorted(sparse.triangular(network.columns, binding_depths(network.columns, size)))
    rows = _unbound(network, independent)
    inside = {i: followed(reached(network, network.factors[i - size].parts)) for i in domain}
    return [
        *(balance(rows[index]) for index in independent),
        *(_Cluster(IndexedStage(laws=[law]), set(law)) for law in network.invariants),
        *(_Cluster(IndexedStage(), {index, *inside[index]}) for index in network.domain),
    ]


def _unbound(network: Network, kept: Sequence[int]) -> dict[int, Sparse]:
    """Each row with those of its complexes added, so that an enzyme's omits what it catalyses."""
    rows = {index: network.rows[index] for index in kept}
    for index in kept:
        own = network.rows[index]
        made = [j for j, count in own.items() if count > 0]
        alone = all(network.terms[j].rate.powers == ((index, 1),) for j in own if j not in made)
        if alone and len(made) == 1 and len(column := network.columns[made[0]]) > 2:
            for other in (i for i in column if i != index and made[0] in rows.get(i, ())):
                weights = {0: own[made[0]], 1: -rows[other][made[0]]}
                rows[other] = sparse.combination(weights, [rows[other], own])
    return rows


def _layers(equations: Sequence[_Cluster]) -> Iterator[list[_Cluster]]:
    """Dulmage and Mendelsohn's blocks, upstream first. Scopes lose the earlier variables."""
    numbers = range(len(equations))
    # Variables are the negative vertices.
    pairs = nx.Graph((number, ~index) for number in numbers for index in equations[number].scope)
    pairs.add_nodes_from(numbers)
    try:
        matched = nx.bipartite.maximum_matching(pairs, numbers)
    except RecursionError:
        return
    if len(matched) < 2 * len(equations):
        return
    blocks = nx.condensation(
        nx.DiGraph((matched[~i], number) for number in numbers for i in equations[number].scope)
    )
    for block in nx.topological_sort(blocks):
        members = sorted(blocks.nodes[block]["members"])
        own = {~matched[number] for number in members}
        yield [_Cluster(equations[n].piece, equations[n].scope & own) for n in members]


def _merged(clusters: Sequence[_Cluster]) -> _Cluster:
    piece = IndexedStage()
    for cluster in clusters:
        piece.covers += cluster.piece.covers
        piece.uses += cluster.piece.uses
        piece.vectors += cluster.piece.vectors
        piece.laws += cluster.piece.laws
    return _Cluster(piece, set().union(*(cluster.scope for cluster in clusters)))


def _whole(clusters: Sequence[_Cluster]) -> IndexedStage:
    merged = _merged(clusters)
    merged.piece.covers += sorted(merged.scope)
    return merged.piece


def _modules(layer: Sequence[_Cluster]) -> Iterator[_Cluster]:
    """A few balances that share terms stay together, so that their combinations can be used."""
    links = nx.Graph()
    links.add_nodes_from(range(len(layer)))
    for number, cluster in enumerate(layer):
        links.add_edges_from((number, ~j) for vector in cluster.piece.vectors for j in vector)
    for component in nx.connected_components(links):
        members = [layer[number] for number in sorted(component) if number >= 0]
        yield from [_merged(members)] if len(members) <= _WIDEST else members


class _Elimination:
    """Merges the clusters around the variable with the fewest neighbours, again and again.

    So intermediates go first. A cluster of some size with a narrow border becomes a piece.
    """

    def __init__(self, clusters: Iterable[_Cluster], found: list[IndexedStage]) -> None:
        self._found = found
        self._left = dict.fromkeys(clusters)
        self._around: dict[int, dict[_Cluster, None]] = {}
        for cluster in self._left:
            for index in cluster.scope:
                self._around.setdefault(index, {})[cluster] = None

    def run(self) -> None:
        queue = sorted((self._width(index), index) for index in self._around)
        while queue and queue[0][0] <= _WIDEST:
            deadline.check()
            width, index = heapq.heappop(queue)
            if index in self._around and width == self._width(index):
                for other in self._merge(list(self._around[index])).scope:
                    heapq.heappush(queue, (self._width(other), other))
        self._found.append(_whole(list(self._left)))

    def _width(self, index: int) -> int:
        scopes = [
            cluster.scope
            for cluster, _ in zip(self._around[index], range(_WIDEST + 1), strict=False)
        ]
        if max(len(scopes), *map(len, scopes)) > _WIDEST:
            return _WIDEST + 1
        return len(set().union(*scopes))

    def _merge(self, clusters: Sequence[_Cluster]) -> _Cluster:
        merged = _merged(clusters)
        for cluster in clusters:
            del self._left[cluster]
            for index in cluster.scope:
                del self._around[index][cluster]
        for index in sorted(merged.scope):
            if self._around[index]:
                self._around[index][merged] = None
            else:
                del self._around[index]
                merged.scope.remove(index)
                merged.piece.covers.append(index)
        self._left[merged] = None
        if 0 < len(merged.scope) <= _BORDER and len(merged.piece.covers) >= PIECE:
            merged.piece.border = sorted(merged.scope)
            self._found.append(merged.piece)
            merged.piece = IndexedStage(uses=[len(self._found) - 1])
        return merged
