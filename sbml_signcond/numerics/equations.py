"""The steady states of a class as a square system of equations.

Each is ln(positive part / negative part) of a balance or of a conservation law, so all have one
scale, and most are nearly linear in ln x.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sbml_signcond.numerics.arrays import BoolArray, FloatArray, matrix
from sbml_signcond.numerics.classes import CompatibilityClass
from sbml_signcond.numerics.linear import solve_dense
from sbml_signcond.numerics.newton import Iterates, NewtonRule, newton_many
from sbml_signcond.numerics.rates import Rates, Sample
from sbml_signcond.numerics.sums import Sums
from sbml_signcond.signs import sparse
from sbml_signcond.system.floats import to_float

_CONVERGED = 1e-7


class Rows(NamedTuple):
    """One choice of equations for the steady states of a class.

    Attributes
    ----------
    balances
        Each row weighs the parts of the rates, in a sum that is to be zero.
    kept
        The variables whose rates of change the balances are combinations of.
    laws, totals
        Each row weighs the amounts, in a sum that is to equal its total.
    mixtures
        Each of these laws as a combination of those of the class, and so of their drifts.
    flows, amounts
        They evaluate the balances and the laws.
    """

    balances: FloatArray
    kept: list[int]
    laws: FloatArray
    totals: FloatArray
    mixtures: FloatArray
    flows: Sums
    amounts: Sums


class Equations:
    """The steady-state problem: balances and conservation laws, in the coordinates of `rates`.

    Many sets of rows have the same solutions, and rounding spoils some of them. `adapt` chooses
    one, and must be called before the equations are evaluated.

    Parameters
    ----------
    rates
        The system, with the parameters that are free.
    setting
        The class.
    zeros
        The numbers of the variables that are exactly zero, for states on the boundary.

    Attributes
    ----------
    active
        The numbers of the other variables, which are the unknowns.
    rows
        The equations that were chosen last.
    """

    def __init__(
        self, rates: Rates, setting: CompatibilityClass, zeros: Iterable[int] = ()
    ) -> None:
        self.rates, self.setting, self.zeros = rates, setting, frozenset(zeros)
        self.active = np.array([i for i in range(rates.size) if i not in self.zeros], dtype=int)
        self._known: dict[bytes, Rows] = {}
        self.rows: Rows

    def adapt(self, point: FloatArray | None) -> None:
        """Take equations in which nothing small at this point hides behind what is large.

        Without a point, all is taken to be of one size.
        """
        rates = self.rates
        values = (
            np.ones(rates.drifts.stop) if point is None else abs(rates.evaluate(point[None])[0])
        )
        sizes = np.log(values, out=np.full_like(values, -1e300), where=values > 0)
        sizes[rates.wavering] = np.maximum(sizes[rates.wavering], -700.0)
        ranks = [np.argsort(sizes[part], kind="stable") for part in (rates.parts, rates.amounts)]
        if (key := np.concatenate(ranks).tobytes()) not in self._known:
            self._known[key] = self._rows(sizes[rates.parts].tolist(), sizes[rates.amounts])
        self.rows = self._known[key]

    def _rows(self, fluxes: list[float], amounts: FloatArray) -> Rows:
        rates, setting, active = self.rates, self.setting, self.active.tolist()
        live = rates.rows
        if self.zeros:
            live = [{j: c for j, c in row.items() if fluxes[j] > -1e300} for row in live]
        busy = {i: max((fluxes[j] for j in live[i]), default=0.0) for i in active}
        kept = setting.independent(busy)
        balances = matrix(sparse.reduced((live[i] for i in kept), fluxes).values(), len(fluxes))
        found = setting.reduced({index: amounts[index] for index in active})
        laws = matrix(found.laws.values(), rates.size)
        return Rows(
            balances,
            kept,
            laws,
            np.array([to_float(total) for total in found.totals.values()]),
            matrix(found.mixtures.values(), len(setting.laws)),
            Sums(rates, rates.parts, balances, self._passing),
            Sums(rates, rates.amounts, laws, self._passing),
        )

    @cached_property
    def _passing(self) -> BoolArray:
        """Marks the slopes, by active variables, of parts and amounts that may pass zero."""
        rates, (rows, columns) = self.rates, self.rates.floats.pattern
        passes, moves = (np.zeros(size, dtype=bool) for size in rates.floats.shape)
        passes[rates.wavering], passes[rates.amounts] = True, rates.plain[: rates.size]
        moves[self.active] = True
        return passes[rows] & moves[columns]

    @property
    def is_square(self) -> bool:
        """Too few balances mean further conserved sums, and so no isolated state."""
        return len(self.rows.balances) == len(self.rows.kept)

    def evaluate(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """For each point, the residuals and their derivatives by all coordinates."""
        sample = self.rates.sample(points)
        if not len(self.rows.laws):
            return self.balanced(sample)
        balances, laws = self.balanced(sample), self.conserved(sample)
        return np.concatenate([balances[0], laws[0]], 1), np.concatenate([balances[1], laws[1]], 1)

    def balanced(self, sample: Sample) -> tuple[FloatArray, FloatArray]:
        """The residuals of the balances alone, with their derivatives."""
        return self.rows.flows.ratios(sample, self.rows.flows.sides(sample))

    def conserved(self, sample: Sample) -> tuple[FloatArray, FloatArray]:
        """The residuals of the class alone, with their derivatives."""
        rates, rows, height = self.rates, self.rows, len(self.rows.laws)
        sides, totals = rows.amounts.sides(sample), rows.totals[:, None]
        if drifts := rates.drifts.stop > rates.drifts.start:
            totals = totals + rows.mixtures @ sample.values.T[rates.drifts]
        sides[:height] -= np.minimum(totals, 0.0)
        sides[height:] += np.maximum(totals, 0.0)
        logs, slopes = rows.amounts.ratios(sample, sides)
        if drifts:
            below = np.where(totals < 0, sides[:height], sides[height:]).T
            slopes -= rows.mixtures @ sample.slopes(rates.drifts) / below[:, :, None]
        return logs, slopes

    def allowed(self, point: FloatArray) -> bool:
        """Whether the assigned values are positive, or on a face not negative."""
        if not self.rates.system.assigned:
            return True
        values = self.rates.evaluate(point[None])[0, self.rates.assigned]
        return bool((values >= 0).all() if self.zeros else (values > 0).all())

    def solve(self, start: FloatArray, steps: int = 15) -> FloatArray | None:
        """Adapt the equations to a point, and find the steady state near it by Newton's method.

        Returns
        -------
        FloatArray or None
            The steady state, with the free parameters as in `start`, or None if the method does
            not converge. The state may not be `allowed`.
        """
        self.adapt(start)
        found = self.solve_many(start[None], steps)
        return found.points[0] if found.converged[0] else None

    def solve_many(self, starts: FloatArray, steps: int, shorten_to: float = 1.0) -> Iterates:
        """Run Newton's method from each row of `starts`, in the equations as last adapted.

        No step changes a coordinate by more than `shorten_to`. If the equations are not square,
        no start converges.
        """

        def solve(slopes: FloatArray, residuals: FloatArray) -> FloatArray:
            changes = np.zeros((len(slopes), slopes.shape[2]))
            changes[:, self.active] = solve_dense(slopes[:, :, self.active], residuals)
            return changes

        rule = NewtonRule(steps if self.is_square else 0, _CONVERGED, shorten_to=shorten_to)
        return newton_many(self.evaluate, starts, rule, solve)

    def project(self, points: FloatArray) -> FloatArray:
        """Move points into the class, by the shortest Newton steps on the laws as last adapted.

        Returns
        -------
        FloatArray
            The points whose totals come within about 1e-4 of the class's. Others are left out.
        """

        def solve(slopes: FloatArray, errors: FloatArray) -> FloatArray:
            usable = np.isfinite(errors).all(axis=1)
            inverses = np.linalg.pinv(slopes[usable][:, :, self.active])
            shortest = (inverses @ errors[usable][:, :, None])[:, :, 0]
            changes = np.zeros((len(slopes), slopes.shape[2]))
            changes[np.ix_(usable, self.active)] = np.clip(shortest, -8, 8)
            changes[~usable] = np.nan
            return changes

        rule = NewtonRule(12, residual_tolerance=1e-9)
        found = newton_many(lambda x: self.conserved(self.rates.sample(x)), points, rule, solve)
        return found.points[found.residuals < 1e-4]


class Restriction:
    """The equations as a function of some coordinates, for continuation. The others are fixed.

    Parameters
    ----------
    equations
        The steady-state problem.
    columns
        The coordinates that a point of the restriction has. For a curve these are the active
        variables and then one free parameter.
    fixed
        A point of `equations.rates`, which gives the other coordinates.
    """

    def __init__(self, equations: Equations, columns: Sequence[int], fixed: FloatArray) -> None:
        self.equations, self.columns, self._fixed = equations, list(columns), fixed

    def whole(self, point: FloatArray) -> FloatArray:
        """The point with all coordinates of `equations.rates`."""
        result = self._fixed.copy()
        result[self.columns] = point
        return result

    def adapt(self, point: FloatArray) -> None:
        self.equations.adapt(self.whole(point))

    def evaluate(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        residuals, slopes = self.equations.evaluate(self.whole(point)[None])
        return residuals[0], slopes[0][:, self.columns]

    def allowed(self, point: FloatArray) -> bool:
        return self.equations.allowed(self.whole(point))
