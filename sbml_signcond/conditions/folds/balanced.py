"""A network's steady states in sparse floating point, in terms of ln x and the fluxes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from sbml_signcond import deadline
from sbml_signcond.conditions.folds.flows import Flows
from sbml_signcond.network import Network
from sbml_signcond.network.structure import binding_depths
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system.floats import Array, Floats, to_float


class Point(NamedTuple):
    """The logarithms of a state and of the shapes, and positive fluxes that balance."""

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
    """Each flow is turned so that its rate is positive at the `centre`.

    Flows without a knob keep their ratios, as scaling all knobs alike makes up for one factor only.
    So what they read is `pinned`. The fluxes that can be chosen are the columns of `choices`.
    """

    def __init__(self, network: Network, flows: Flows) -> None:
        self.flows, self.size, self.width = flows, len(network.variables), len(flows.rates)
        system, shapes = flows.system, flows.shapes
        roots = [*flows.rates, *system.assigned.values()]
        self.floats = Floats(roots, [*system.ids, *shapes], system.values)
        stored = np.concatenate([flows.centre, [to_float(system.values[n]) for n in shapes]])
        self.centre, self._signs = np.log(abs(stored)), np.sign(stored)
        values = self.floats.values(stored[None])[0]
        self.turns = np.where(values < 0, -1.0, 1.0)
        self.changes = scaled(_matrix(flows.columns, self.size), self.turns[: self.width]).T.tocsr()
        kept = sparse.triangular(network.columns, binding_depths(network.columns, self.size))
        self.balances = self.changes[sorted(kept)]
        self.scales = np.array([to_float(variable.scale) for variable in network.variables])
        self.laws = _matrix(network.invariants, self.size) @ sp.diags_array(1 / self.scales)
        self._tie(abs(values))

    def _tie(self, values: Array) -> None:
        rates = values[: self.width]
        self.is_tied = np.array([knob is None for knob in self.flows.knobs]) | (rates == 0)
        self._at_rest, tied = values == 0, rates * self.is_tied
        rows, columns = self.floats.pattern
        self.pinned = np.zeros(len(self.centre), bool)
        if self.is_tied.sum() > 1 or self._at_rest.any():
            self.pinned[columns[np.isin(rows, np.flatnonzero(self.is_tied))]] = True
        free = sp.eye_array(self.width, format="csc")[:, ~self.is_tied]
        self._unit = tied.argmax() if tied.any() else None
        together = [sp.csc_array(tied[:, None] / tied.max())] if tied.any() else []
        self.choices = sp.hstack([free, *together], format="csr")

    def values(self, logs: Array) -> Array:
        """The rates, and then what else must be positive. Where one is not, it is NaN."""
        return self._inside(self.floats.values((self._signs * np.exp(logs))[None])[0])

    def _inside(self, values: Array) -> Array:
        values = values * self.turns
        return np.where((values > 0) | self._at_rest, values, np.nan)

    def constants(self, point: Point) -> tuple[Array, Array]:
        """The factors and the totals with which a point is steady."""
        factors = point.fluxes / self.values(point.logs)[: self.width]
        unit = np.median(factors[~self.is_tied]) if self._unit is None else factors[self._unit]
        totals = self.laws @ np.exp(point.logs[: self.size])
        return np.where(self.is_tied, 1.0, factors / unit), totals

    def equations(self, logs: Array, factors: Array, totals: Array) -> tuple[Array, Any]:
        """What is zero at a steady state of the class, and its derivative by ln x."""
        values, slopes = self.floats.sparse_jacobian(self._signs * np.exp(logs))
        values, state = self._inside(values), np.exp(logs[: self.size])
        slopes = scaled(slopes[: self.width, : self.size], factors * self.turns[: self.width])
        square = sp.vstack([self.balances @ slopes, self.laws], format="csr")
        residuals = [self.balances @ (factors * values[: self.width]), self.laws @ state - totals]
        spoiled = 0 * values.sum()
        return np.concatenate(residuals) + spoiled, square @ sp.diags_array(state + spoiled)

    def jacobian(self, point: Point) -> Factored:
        return Factored(self.equations(point.logs, *self.constants(point))[1])

    def moved(self, logs: Array, change: Array) -> Array:
        """The variables change, and the shapes stay."""
        return np.concatenate([logs[: self.size] + change, logs[self.size :]])

    def steady(self, logs: Array, factors: Array, totals: Array) -> Array | None:
        """The steady state near by, by Newton's method."""
        for _ in range(10):
            values, slopes = self.equations(logs, factors, totals)
            step = Factored(slopes).solve(values)
            if not abs(step).max() < 2:
                return None
            logs = self.moved(logs, -step)
            if abs(step).max() < 1e-6:
                return logs[: self.size]
        return None
