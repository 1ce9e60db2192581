"""A network's steady states in sparse floating point, in terms of ln x and the fluxes."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.structure import binding_depths
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import graph
from sbml_signcond.system.floats import Array, Floats, to_float
from sbml_signcond.system.graph import Node


class Point(NamedTuple):
    """The logarithms of a state, and positive fluxes that balance."""

    logs: Array
    fluxes: Array


def _matrix(rows: Sequence[Sparse], width: int) -> Any:
    places = [(number, j) for number, row in enumerate(rows) for j in row]
    values = [to_float(x) for row in rows for x in row.values()]
    return sp.csr_array((values, np.array(places, int).reshape(-1, 2).T), (len(rows), width))


def scaled(matrix: Any, weights: Array) -> Any:
    return sp.diags_array(weights) @ matrix


class Factored:
    """A sparse square matrix, ready to solve with. `sign` is its determinant's, or 0."""

    def __init__(self, matrix: Any) -> None:
        deadline.check()
        self._weights = 1 / abs(matrix).sum(axis=1)
        self._parts: Any = None
        if np.isfinite(self._weights).all() and self._weights.all():
            try:
                self._parts = splu(
                    sp.csc_array(scaled(matrix, self._weights)), diag_pivot_thresh=0.1
                )
            except RuntimeError:
                self._parts = None

    @property
    def sign(self) -> int:
        if (parts := self._parts) is None:
            return 0
        order = parts.perm_r[np.argsort(parts.perm_c)]
        moves = sp.csr_array((np.ones(len(order)), (np.arange(len(order)), order)))
        swaps = len(order) - connected_components(moves, directed=False)[0]
        return -1 if (swaps + (parts.U.diagonal() < 0).sum()) % 2 else 1

    def solve(self, values: Array) -> Array:
        return values * np.nan if self._parts is None else self._parts.solve(values * self._weights)


class Balanced:
    """There is a flux for each of the `directions`, and a last for a reaction without factors.

    Only one such reaction can be followed, as scaling all factors alike makes up for just one.
    """

    def __init__(
        self,
        network: Network,
        directions: Sequence[str],
        columns: list[Sparse],
        roots: list[Node],
        system: Any,
    ) -> None:
        self.directions, self.size, self.width = directions, len(network.variables), len(columns)
        self.changes = _matrix(columns, self.size).T.tocsr()
        kept = sparse.triangular(network.columns, binding_depths(network.columns, self.size))
        self.balances = self.changes[sorted(kept)]
        self.scales = np.array([to_float(variable.scale) for variable in network.variables])
        self.laws = _matrix(network.invariants, self.size) @ sp.diags_array(1 / self.scales)
        self.initial = np.array([to_float(variable.initial or 0) for variable in network.variables])
        self.floats = Floats([*roots, *system.assigned.values()], system.ids, system.values)

    @classmethod
    def of(cls, network: Network, directions: Sequence[str]) -> Self | None:
        """None for a variable that changes sign, or for too many reactions without factors."""
        system, places = network.as_system(), {name: j for j, name in enumerate(directions)}
        columns: dict[int, Sparse] = {}
        parts: dict[int, list[Node]] = {}
        for term, column, flow in zip(network.terms, network.columns, system.flows, strict=True):
            place = places.get(term.direction, len(places))
            first = columns.setdefault(place, column)
            if column != first and column != {i: -count for i, count in first.items()}:
                return None
            sign = graph.number(1 if column == first else -1)
            parts.setdefault(place, []).append(graph.times(sign, flow.rate))
        if not places or any(variable.signed for variable in system.variables):
            return None
        order = range(len(columns))
        roots = [graph.plus(parts[j]) for j in order]
        return cls(network, directions, [columns[j] for j in order], roots, system)

    def rates(self, logs: Array) -> tuple[Array, Any]:
        """Without factors, and their derivatives by ln x. Outside the domain they are NaN."""
        values, slopes = self.floats.sparse_jacobian(state := np.exp(logs))
        rates = values[: self.width] * (1.0 if (values > 0).all() else np.nan)
        return rates, slopes[: self.width] @ sp.diags_array(state)

    def constants(self, point: Point) -> tuple[Array, Array]:
        """The factors and the totals with which a point is steady."""
        values = self.floats.values((state := np.exp(point.logs))[None])[0]
        factors = point.fluxes / values[: self.width]
        unit = factors[-1] if self.width > len(self.directions) else np.median(factors)
        return factors / unit, self.laws @ state

    def equations(self, logs: Array, factors: Array, totals: Array) -> tuple[Array, Any]:
        """What is zero at a steady state of the class, and its derivative by ln x."""
        (rates, slopes), state = self.rates(logs), np.exp(logs)
        values = np.concatenate([self.balances @ (factors * rates), self.laws @ state - totals])
        rows = [self.balances @ scaled(slopes, factors), self.laws @ sp.diags_array(state)]
        return values + 0 * rates[0], sp.vstack(rows, format="csr") * (1 + 0 * rates[0])

    def jacobian(self, point: Point) -> Factored:
        return Factored(self.equations(point.logs, *self.constants(point))[1])

    def steady(self, logs: Array, factors: Array, totals: Array) -> Array | None:
        """The steady state near by, by Newton's method."""
        for _ in range(10):
            values, slopes = self.equations(logs, factors, totals)
            step = Factored(slopes).solve(values)
            if not abs(step).max() < 2:
                return None
            logs = logs - step
            if abs(step).max() < 1e-6:
                return logs
        return None
