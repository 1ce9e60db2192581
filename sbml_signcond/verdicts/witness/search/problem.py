"""Several steady states in one class as equations, and damped Gauss-Newton steps on them.

A point holds the coordinates of each state, and then its `shifts`: how far each knob and each
anchored total is from its stored value. Most residuals are the logarithm of a ratio: production
to consumption, or one state's conserved total to another's.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from sbml_signcond.numerics.arrays import matrix, scattered
from sbml_signcond.numerics.least_squares import DampingRule, Fit, Residuals, levenberg_marquardt
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system.floats import Array, to_float
from sbml_signcond.system.real import Number
from sbml_signcond.verdicts.witness.search.space import SearchSpace

CONVERGED = 1e-10
_LONGEST_STEP = 3.0


def _ratios(weights: Array, values: Array) -> tuple[Array, Array]:
    """ln(positive part / negative part) of each weighted sum, and its derivative by `values`."""
    above = weights * values[:, None, :] > 0
    gains = weights * above
    top, bottom = gains @ values[:, :, None], (gains - weights) @ values[:, :, None]
    return np.log(top / bottom)[:, :, 0], weights / np.where(above, top, bottom)


class WitnessProblem:
    """The equations which say that several states are steady and share a class.

    For `count` states, with equations that suit the one `near`, which has knobs too.

    Each of the `anchors` is a law with a total, from which the class's own is shifted.
    """

    def __init__(
        self,
        space: SearchSpace,
        count: int,
        near: Array | None,
        anchors: Sequence[tuple[Sparse, Number]] = (),
    ) -> None:
        self.space, self.count, self.pairs = space, count, list(combinations(range(count), 2))
        self._signs = np.array([np.eye(count)[b] - np.eye(count)[a] for a, b in self.pairs])
        self.is_patient = False
        space.equations.adapt(near)
        rows = space.equations.rows
        self._laws = np.hstack([rows.laws, -rows.laws])
        self._anchors = np.column_stack(
            [matrix((law for law, _ in anchors), space.size), [-to_float(t) for _, t in anchors]]
        )
        guards = space.rates.assigned.stop - space.rates.assigned.start
        sizes = [count * len(rows.balances), (count - 1) * len(rows.laws), len(anchors)]
        ends = np.cumsum([0, *sizes, len(self.pairs), count * guards]).tolist()
        self.balances, self.laws, self.anchors, self.gaps, self.guards = map(slice, ends, ends[1:])
        self.knobs = slice(count * space.size, count * space.size + space.knobs)
        self.totals = slice(self.knobs.stop, self.knobs.stop + len(anchors))
        self.shifts = slice(self.knobs.start, self.totals.stop)
        # Where each state's copy of a term of the balances' derivatives goes.
        self._flows, states = rows.flows, np.arange(count)
        columns = rows.flows.columns[:, None]
        columns = columns + space.size * np.where(columns < space.size, states, count - 1)
        below = rows.flows.rows[:, None] + len(rows.balances) * states
        self._places = below * self.totals.stop + columns

    def states(self, points: Array) -> Array:
        """By point, state and variable."""
        return points[:, : self.knobs.start].reshape(len(points), self.count, self.space.size)

    def singles(self, points: Array) -> Array:
        """Each state followed by its knobs, as `space.rates` takes it."""
        size = self.space.size
        singles = np.empty((len(points), self.count, size + self.space.knobs))
        singles[:, :, :size] = self.states(points)
        singles[:, :, size:] = points[:, None, self.knobs]
        return singles

    def points(self, singles: Array) -> Array:
        """The inverse of `singles`."""
        states, knobs = singles[:, :, : self.space.size], singles[:, 0, self.space.size :]
        totals = np.zeros((len(singles), len(self._anchors)))
        points = np.hstack([states.reshape(len(singles), -1), knobs, totals])
        if len(self._anchors):
            points[:, self.totals] = self.measured(points).values[:, self.anchors]
        return points

    def _place(self, linear: Residuals, rows: slice, values: Array, slopes: Array) -> None:
        """Rows that each state has for itself."""
        size, count, height = self.space.size, self.count, values.shape[1]
        linear.values[:, rows] = values.reshape(len(linear.values), -1)
        for number in range(count):
            block = linear.jacobian[:, rows.start + number * height :][:, :height]
            block[:, :, number * size : (number + 1) * size] = slopes[number::count, :, :size]
            block[:, :, self.knobs] = slopes[number::count, :, size:]

    def measured(self, points: Array) -> Residuals:
        """A guard's row is its share of its own size. Those of the gaps are left empty."""
        space, rates = self.space, self.space.rates
        shape = (len(points), self.guards.stop)
        sample = rates.sample(self.singles(points).reshape(len(points) * self.count, -1))
        logs, terms = self._flows.terms(sample, self._flows.sides(sample))
        jacobian = scattered(terms, self._places, (*shape, points.shape[1]))
        linear = Residuals(np.zeros(shape), jacobian, np.zeros(shape))
        linear.values[:, self.balances] = logs.reshape(len(points), -1)
        if self.guards.stop > self.guards.start:
            values, slopes = sample.values[:, rates.assigned], sample.slopes(rates.assigned)
            sizes = abs(values) + abs(slopes[:, :, : space.size]).sum(axis=2) + 1e-300
            self._place(linear, self.guards, values / sizes, slopes / sizes[:, :, None])
        states = self.states(points)
        if len(self._laws):
            self._totals(linear, sample.values[:, rates.amounts].reshape(states.shape))
            linear.values[:, self.anchors] -= points[:, self.totals]
            linear.jacobian[:, self.anchors, self.totals] = -np.eye(len(self._anchors))
        return linear

    def distances(self, points: Array) -> tuple[Array, Array]:
        """The logarithm of the distance between each two states, with its derivatives."""
        differences = self._signs @ self.states(points)
        squares = np.einsum("bpi,bpi->bp", differences, differences)
        slopes = np.zeros((*squares.shape, points.shape[1]))
        pulls = self._signs[:, :, None] * (differences / squares[:, :, None])[:, :, None, :]
        slopes[:, :, : self.knobs.start] = pulls.reshape(*squares.shape, -1)
        return np.log(squares) / 2, slopes

    def columns(self, state: int) -> slice:
        return slice(state * self.space.size, (state + 1) * self.space.size)

    def _totals(self, linear: Residuals, amounts: Array) -> None:
        space, size, height = self.space, self.space.size, len(self._laws)
        units = space.rates.units[:size] / space.scales
        stretch = np.where(space.rates.plain[:size], units, amounts)[:, :, None, :]
        for number in range(1, self.count):
            rows = slice(start := self.laws.start + (number - 1) * height, start + height)
            both = np.hstack([amounts[:, 0], amounts[:, number]])
            linear.values[:, rows], slopes = _ratios(self._laws, both)
            linear.jacobian[:, rows, :size] = slopes[:, :, :size] * stretch[:, 0]
            linear.jacobian[:, rows, self.columns(number)] = (
                slopes[:, :, size:] * stretch[:, number]
            )
        if len(self._anchors):
            given = np.column_stack([amounts[:, 0], np.ones(len(amounts))])
            linear.values[:, self.anchors], slopes = _ratios(self._anchors, given)
            linear.jacobian[:, self.anchors, :size] = slopes[:, :, :size] * stretch[:, 0]

    def guarded(self, linear: Residuals) -> Array:
        """Turn the guards' rows into ones that lead into the domain, or that keep a step short
        near its edge. Returns which points are outside, where only these rows count.
        """
        margins, slopes = linear.values[:, self.guards], linear.jacobian[:, self.guards]
        outside = np.asarray((margins <= 0).any(axis=1))
        if outside.any():
            linear.values[outside, : self.guards.start] = 0.0
            linear.jacobian[outside, : self.guards.start] = 0.0
        if margins.size:
            pushed = outside[:, None] & (margins < 0.1)
            slopes /= np.where(pushed, 1.0, margins)[:, :, None]
            linear.slack[:, self.guards] = ~pushed
            margins[:] = np.where(pushed, margins - 0.3, 0.0)
        return outside

    def bounded(self, linear: Residuals, change: Array, longest: Array | float) -> Array:
        """The change, shortened so that it stays in the domain to first order."""
        share = np.minimum(1.0, longest / abs(change).max(axis=1))
        if self.guards.stop > self.guards.start:
            losses = -(linear.jacobian[:, self.guards] @ change[:, :, None])[:, :, 0]
            losses *= linear.slack[:, self.guards] > 0
            share = np.minimum(share, 0.8 / np.maximum(losses.max(axis=1), 0.8))
        return change * share[:, None]

    def solve(
        self,
        points: Array,
        gaps: Array,
        steps: int,
        moving: Array,
        patience: int = 2,
        tolerance: float = CONVERGED,
        caution: float = 0.03,
    ) -> Fit:
        """Move the points to solutions by the Levenberg-Marquardt method.

        `gaps` is the wanted distance of the states; a negative one gives only its least size.
        `moving` says for each point how readily each shift changes, where 1 is like a variable.
        The other arguments are those of `DampingRule`, where `caution` is the first damping.
        """
        scales = np.ones(points.shape)
        scales[:, self.shifts] = moving
        rule = DampingRule(steps, tolerance, patience, caution, drops_slow=not self.is_patient)
        return levenberg_marquardt(_WithGaps(self, gaps), points, scales, rule)


class _WithGaps:
    """A problem's equations, with the distance that the states of each start are to have."""

    def __init__(self, problem: WitnessProblem, gaps: Array) -> None:
        self._problem, self._gaps = problem, gaps

    def linearise(self, points: Array, starts: Array) -> tuple[Residuals, Array]:
        problem, gaps = self._problem, self._gaps[starts]
        problem.space.spent += 1 + len(points) * problem.count * problem.space.weight
        residuals, (logs, slopes) = problem.measured(points), problem.distances(points)
        excess = logs - np.log(abs(gaps))[:, None]
        binds = (gaps[:, None] > 0) | (excess < 0)
        residuals.values[:, problem.gaps] = excess * binds
        residuals.jacobian[:, problem.gaps] = slopes * binds[:, :, None]
        return residuals, problem.guarded(residuals)

    def shorten(self, residuals: Residuals, changes: Array) -> Array:
        return self._problem.bounded(residuals, changes, _LONGEST_STEP)
