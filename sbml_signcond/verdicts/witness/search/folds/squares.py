"""Sparse square matrices in floating point, without the cost of SciPy's arrays for small ones."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse as sp
from scipy.linalg import lapack
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from sbml_signcond import deadline
from sbml_signcond.system.floats import Array

_LARGEST_DENSE = 120


class Square(NamedTuple):
    """Entries at one place add up."""

    size: int
    rows: Array
    columns: Array
    values: Array

    def row_sizes(self) -> Array:
        return np.bincount(self.rows, abs(self.values), self.size)

    def bordered(self, column: Array, anchor: int) -> "Square":
        """With a last column, and a last row that is 1 at the `anchor`."""
        size = self.size
        rows = np.concatenate([self.rows, np.arange(size + 1)])
        columns = np.concatenate([self.columns, np.full(size, size), [anchor]])
        return Square(size + 1, rows, columns, np.concatenate([self.values, column, [1.0]]))


class Factored:
    """Ready to solve with. A singular or undefined matrix has the sign 0, and solutions of NaN."""

    def __init__(self, matrix: Square) -> None:
        deadline.check()
        size, rows, columns, values = matrix
        self._weights = 1 / matrix.row_sizes()
        self._dense: list[Array] | None = None
        self._sparse: SuperLU | None = None
        if not np.isfinite(values := values * self._weights[rows]).all():
            return
        if size <= _LARGEST_DENSE:
            full = np.bincount(rows * size + columns, values, size * size).reshape(size, size)
            *parts, is_singular = lapack.dgetrf(full)
            self._dense = None if is_singular else parts
            return
        # SuperLU raises for a singular matrix.
        with suppress(RuntimeError):
            whole = sp.csc_array((values, (rows, columns)), (size, size))
            self._sparse = splu(whole, diag_pivot_thresh=0.1)

    @property
    def sign(self) -> int:
        """The determinant's."""
        if self._dense:
            triangles, pivots = self._dense
            diagonal, swaps = triangles.diagonal(), (pivots != np.arange(len(pivots))).sum()
        elif parts := self._sparse:
            order = parts.perm_r[np.argsort(parts.perm_c)]
            moves = sp.csr_array((np.ones(len(order)), (np.arange(len(order)), order)))
            swaps = len(order) - connected_components(moves, directed=False)[0]
            diagonal = parts.U.diagonal()
        else:
            return 0
        return -1 if (swaps + (diagonal < 0).sum()) % 2 else 1

    def solve(self, values: Array) -> Array:
        values = values * self._weights
        if self._dense:
            return lapack.dgetrs(*self._dense, values)[0]
        return self._sparse.solve(values) if self._sparse else values * np.nan


def solve_square(matrix: Square, values: Array) -> Array:
    """The solution of one linear system, or NaN."""
    return Factored(matrix).solve(values)
