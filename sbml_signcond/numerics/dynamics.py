"""The differential equations of a class in the variables themselves, dense or sparse."""

from typing import Any

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray, matrix
from sbml_signcond.numerics.classes import CompatibilityClass
from sbml_signcond.numerics.integration import Linearisation
from sbml_signcond.numerics.linear import solve_dense, solve_sparse
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.system.floats import sparse_matrix, to_float

# Near the end of the range of doubles.
SMALLEST = 1e-290


class Dynamics:
    """M dx/dt = N v(x), as an `Evolution` whose steps keep to the class.

    M is diagonal: 1 / scale for a variable that has a differential equation, and 0 for one that
    has an algebraic rule. In a linear system each conservation law replaces the row of its leading
    variable. The matrix then stays regular for infinite times, and rounding moves no total.

    Parameters
    ----------
    rates
        The system, with no free parameters.
    setting
        The class.
    typical
        A state of the sizes that are expected; see `adapt`.
    sparse
        Whether to use sparse matrices, which is faster from some hundred variables on.
    floor
        Changes are solved for relative to |x| + floor, so that scarce variables keep their digits
        beside plentiful ones.

    Attributes
    ----------
    mass
        The diagonal of M.
    rows, columns
        The place of each entry that a Jacobian lists.
    diagonal
        For each variable, which of these entries is on the diagonal.
    replaced
        Marks the variables whose rows are replaced by laws.
    """

    def __init__(
        self,
        rates: Rates,
        setting: CompatibilityClass,
        typical: FloatArray,
        *,
        sparse: bool = False,
        floor: float = 0.0,
    ) -> None:
        self._rates, self._setting, self._sparse, self._floor = rates, setting, sparse, floor
        self._weights = np.array([1 / to_float(scale) for scale in setting.scales])
        self.mass = self._weights * ~rates.algebraic
        self._stoichiometry: Any = (
            sparse_matrix(rates.rows, rates.parts.stop) if sparse else rates.N
        )
        self._lay_out()
        self.adapt(typical)

    def _lay_out(self) -> None:
        """An entry of the Jacobian is a sum of terms: a coefficient of N times a rate's slope."""
        size, (parts, variables) = self._rates.size, self._rates.floats.pattern
        slopes = np.flatnonzero(parts < self._rates.parts.stop)
        spread = self._stoichiometry[:, parts[slopes]]
        if self._sparse:
            spread = spread.tocoo()
            targets, places, coefficients = spread.row.astype(int), spread.col, spread.data
        else:
            targets, places = spread.nonzero()
            coefficients = spread[targets, places]
        cells = targets * size + variables[slopes[places]]
        order = np.argsort(cells, kind="stable")
        self._slopes, self._coefficients = slopes[places][order], coefficients[order]
        filled, self._first_terms = np.unique(cells[order], return_index=True)
        diagonal = np.arange(size) * (size + 1)
        self._cells = np.union1d(filled, diagonal)
        self._filled, self.diagonal = map(self._cells.searchsorted, (filled, diagonal))
        self.rows, self.columns = np.divmod(self._cells, size)
        self._masses = np.zeros((1, len(self._cells)))
        self._masses[0, self.diagonal] = self.mass

    def adapt(self, state: FloatArray) -> None:
        """Let the laws replace the variables that are most plentiful in this state.

        A scarce variable would lose its digits as the remainder of a total.
        """
        size, sizes = self._rates.size, np.log(abs(state) * self._weights)
        found = self._setting.reduced(dict(enumerate(sizes.tolist())))
        self._leading = np.array(list(found.laws), dtype=int)
        self.replaced = np.zeros(size, dtype=bool)
        self.replaced[self._leading] = True
        self._totals = np.array([to_float(total) for total in found.totals.values()])
        self._laws: Any
        if self._sparse:
            self._laws = sparse_matrix(list(found.laws.values()), size).tocoo()
            self._laws.data *= self._weights[self._laws.col]
        else:
            self._laws = matrix(found.laws.values(), size) * self._weights

    def linearise(self, states: FloatArray) -> Linearisation:
        """N v, its Jacobian and M at states, which are rows. An undefined slope counts as zero."""
        values, slopes = self._rates.floats.entries(states)
        terms = slopes[:, self._slopes] * self._coefficients
        terms[~np.isfinite(terms)] = 0.0
        jacobians = np.zeros((len(states), len(self._cells)))
        if len(self._filled):
            jacobians[:, self._filled] = np.add.reduceat(terms, self._first_terms, axis=1)
        rates = values[:, self._rates.parts] @ self._stoichiometry.T
        return Linearisation(rates, jacobians, self._masses.repeat(len(states), axis=0))

    def dense(self, entries: FloatArray) -> FloatArray:
        """The square matrices whose entries are listed in these rows, as those of Jacobians are."""
        size = self._rates.size
        result = np.zeros((len(entries), size * size))
        result[:, self._cells] = entries
        return result.reshape(-1, size, size)

    def solve(self, matrices: FloatArray, sides: FloatArray, states: FloatArray) -> FloatArray:
        """For each state x, the change d that solves A d = side and puts x + d into the class.

        The rows that are `replaced` are not read. The result is NaN for a singular system.
        """
        sides = sides.copy()
        sides[:, self._leading] = self._totals - states @ self._laws.T
        units = abs(states) + self._floor
        if self._floor <= SMALLEST:
            largest = units.max(axis=1, keepdims=True)
            units = np.where(units > SMALLEST, units, np.where(largest > 0, 1e-9 * largest, 1.0))
        solve = self._solve_sparse if self._sparse else self._solve_dense
        return solve(matrices, sides, units) * units

    def _solve_dense(self, entries: FloatArray, sides: FloatArray, units: FloatArray) -> FloatArray:
        matrices = self.dense(entries)
        matrices[:, self._leading] = self._laws
        matrices *= units[:, None, :]
        sizes = abs(matrices).max(axis=2)
        return solve_dense(matrices / sizes[:, :, None], sides / sizes)

    def _solve_sparse(
        self, entries: FloatArray, sides: FloatArray, units: FloatArray
    ) -> FloatArray:
        kept, laws = ~self.replaced[self.rows], self._laws
        rows = np.concatenate([self.rows[kept], self._leading[laws.row]])
        columns = np.concatenate([self.columns[kept], laws.col])
        solutions = [
            solve_sparse(rows, columns, np.append(own[kept], laws.data) * unit[columns], side)
            for own, side, unit in zip(entries, sides, units, strict=True)
        ]
        return np.array(solutions)
