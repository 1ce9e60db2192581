"""Many steady states at once, each moved until a complex pair crosses the imaginary axis.

State and values move together on the set of all steady states, so a walker passes folds, and a
random start needs no steady state at given values. All of this only proposes.
"""

from typing import NamedTuple

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.findings.oscillation.knobs import Knobs
from sbml_signcond.numerics.arrays import BoolArray, FloatArray
from sbml_signcond.numerics.linear import solve_dense
from sbml_signcond.numerics.newton import NewtonRule, euclidean_norm, newton_many
from sbml_signcond.numerics.stability import ROUNDING, within_class

_DIFFERENCE = 1e-6
_LONGEST_STEP, _SHORTEST_STEP = 2.0, 0.01


class Damping(NamedTuple):
    """For each point, how near its least damped pair of eigenvalues a, b is to the axis.

    Attributes
    ----------
    growth
        (a + b) / (2 sqrt(a b)): the real part over the modulus if they are complex, and beyond
        -1 or 1 if they are real. So it is smooth where they meet. NaN without a regular state.
    others
        How many other eigenvalues have a positive real part.
    gradient
        Of the growth, by all coordinates.
    """

    growth: FloatArray
    others: FloatArray
    gradient: FloatArray

    @property
    def distance(self) -> FloatArray:
        """From a Hopf point. It is infinite at a saddle that no pair could make stable."""
        is_lost = np.isnan(self.growth) | ((self.others > 0) & (self.growth < 0))
        return np.where(is_lost, np.inf, abs(self.growth) + self.others)


class HopfBracket(NamedTuple):
    """Two points, `stable` and `unstable` by one pair, and the `gradient` of its growth."""

    stable: FloatArray
    unstable: FloatArray
    gradient: FloatArray


class Walkers:
    """`free` marks, for each point, the knobs that may move. `spent` counts the work so far."""

    def __init__(self, knobs: Knobs) -> None:
        self.knobs, self._rates, self._size = knobs, knobs.rates, knobs.size
        self.spent = 0.0
        # The cost of one point in a step, whose overhead is 1.
        width = knobs.size + len(knobs.names)
        self.weight = 0.012 + 2.5e-5 * width * (self._rates.parts.stop + knobs.size)

    def _masks(self, free: BoolArray) -> FloatArray:
        return np.hstack([np.ones((len(free), self._size)), free])

    def settle(self, points: FloatArray, free: BoolArray, steps: int = 15) -> FloatArray:
        """The nearest steady states, by the shortest Newton steps. NaN where there is none."""
        knobs, width = self.knobs, points.shape[1]
        points = points.copy()
        values = points[:, self._size :]
        np.clip(values, knobs.low, knobs.high, out=values)
        masks = self._masks(free & (values > knobs.low) & (values < knobs.high))

        # Each point carries its mask in further columns, which never change.
        def linearise(rows: FloatArray) -> tuple[FloatArray, FloatArray]:
            self.spent += (1 + self.weight * len(rows)) / 8
            residuals, slopes = knobs.equations.evaluate(rows[:, :width])
            return residuals, slopes * rows[:, None, width:]

        def solve(slopes: FloatArray, residuals: FloatArray) -> FloatArray:
            changes = _shortest(slopes, residuals)
            return np.hstack([changes, np.zeros_like(changes)])

        rule = NewtonRule(steps, 1e-4, shorten_to=3.0)
        found = newton_many(linearise, np.hstack([points, masks]), rule, solve)
        points, is_good = found.points[:, :width], found.converged & (found.residuals < 1e-2)
        is_good[is_good] = knobs.are_allowed(points[is_good])
        points[~is_good] = np.nan
        return points

    def damping(self, points: FloatArray, with_gradient: bool = False) -> Damping:
        """At steady states. Rows of NaN are allowed."""
        result = Damping(np.full(len(points), np.nan), np.zeros(len(points)), np.zeros_like(points))
        rows = np.flatnonzero(np.isfinite(points).all(axis=1))
        if not len(rows):
            return result
        self.spent += (1 + self.weight * len(rows)) / (2 if with_gradient else 4)
        jacobians, lifts = within_class(self.knobs.equations, points[rows])
        is_finite = np.isfinite(jacobians).all(axis=(1, 2))
        rows, jacobians, lifts = rows[is_finite], jacobians[is_finite], lifts[is_finite]
        if with_gradient:
            values, vectors = np.linalg.eig(jacobians)
        else:
            values = np.linalg.eigvals(jacobians)
        pairs, growth = _least_damped(values.astype(complex))
        result.growth[rows] = growth
        result.others[rows] = (values.real > 0).sum(axis=1) - 2 * (growth > 0)
        if with_gradient and len(rows):
            spectra = values.astype(complex), vectors.astype(complex), pairs, growth
            result.gradient[rows] = self._gradient(points[rows], lifts, *spectra)
        return result

    def _gradient(
        self,
        points: FloatArray,
        lifts: FloatArray,
        values: np.ndarray,
        vectors: np.ndarray,
        pairs: np.ndarray,
        growth: FloatArray,
    ) -> FloatArray:
        """An eigenvalue moves by w dJ q. So two differences of slopes give the whole gradient."""
        rates, size, count = self._rates, self._size, len(points)
        chosen = np.take_along_axis(values, pairs, 1)
        picks = np.eye(values.shape[1], dtype=complex)[pairs].transpose(0, 2, 1)
        weights = (1 / np.sqrt(abs(chosen.prod(axis=1)))[:, None] - growth[:, None] / chosen) / 2
        right = lifts @ (vectors @ picks)
        left = lifts @ solve_dense(vectors.transpose(0, 2, 1), picks) * weights[:, None]
        # The sum over a complex pair is one over the real and the imaginary part of its vector.
        is_complex = (chosen[:, 0].imag != 0)[:, None, None]
        right = np.where(is_complex, right[:, :, :1] * [1, -1j], right).real
        left = np.where(is_complex, left[:, :, :1] * [2, 2j], left).real
        shifted = np.tile(points, (4, 1, 1))
        shifted[2:, :, :size] += _DIFFERENCE * right.transpose(2, 0, 1)
        sample = rates.sample(shifted.reshape(4 * count, -1))
        by_amounts = left / rates.amount_slopes(sample)[:count, :, None]
        by_parts = np.tile(by_amounts.transpose(2, 0, 1) @ rates.N, (2, 1, 1))
        slopes = sample.gradients(rates.parts, by_parts.reshape(4 * count, -1))
        here, there = slopes.reshape(2, 2, count, -1)
        gradient = (there - here) / _DIFFERENCE
        # A slope by ln x has the factor x, whose change is none of the Jacobian.
        gradient[:, :, :size] -= here[:, :, :size] * right.transpose(2, 0, 1) * ~rates.plain[:size]
        return gradient.sum(axis=0)

    def by_knobs(self, point: FloatArray, gradient: FloatArray) -> FloatArray:
        """The derivative of the growth by each knob, when the steady state follows."""
        size, slopes = self._size, self.knobs.equations.evaluate(point[None])[1]
        following = solve_dense(slopes[:, :, :size], slopes[:, :, size:])[0]
        return np.nan_to_num(gradient[size:] - gradient[:size] @ following)

    def _uphill(self, points: FloatArray, gradient: FloatArray, free: BoolArray) -> FloatArray:
        """The part of the gradient along the steady states."""
        masks = self._masks(free)
        slopes = self.knobs.equations.evaluate(points)[1] * masks[:, None]
        gradient = gradient * masks
        return gradient - _shortest(slopes, (slopes @ gradient[:, :, None])[:, :, 0])

    def cross(
        self, starts: FloatArray, free: BoolArray, steps: int, patience: int = 4, level: float = 0.0
    ) -> list[HopfBracket]:
        """From steady states, stable or not, take Newton steps that bring the growth past zero.

        Once a walker has crossed, the others get at most `patience` more steps. With another
        `level`, it is that which the growth must pass.
        """

        def measured(points: FloatArray) -> Damping:
            damping = self.damping(points, with_gradient=True)
            return damping._replace(growth=damping.growth - level)

        points, now = starts, measured(starts)
        reach, idle = np.ones(len(points)), np.zeros(len(points))
        going, found, knobs = np.isfinite(now.distance), list[HopfBracket](), self.knobs
        while steps > 0 and going.any():
            deadline.check()
            points, free, reach, idle = points[going], free[going], reach[going], idle[going]
            now = Damping(*(part[going] for part in now))
            wanted = -1.3 * now.growth - np.where(now.growth > 0, 0.01, -0.01)
            values = points[:, self._size :]
            uphill = self._uphill(points, now.gradient, free)
            rising = uphill[:, self._size :] * wanted[:, None] > 0
            blocked = np.where(rising, values >= knobs.high, values <= knobs.low) & free
            if blocked.any():
                uphill = self._uphill(points, now.gradient, free & ~blocked)
            slope = euclidean_norm(uphill)
            length = np.minimum(reach, abs(wanted) / slope)
            trials = points + uphill * (np.sign(wanted) * length / slope)[:, None]
            trials = self.settle(trials, free, 5)
            new = measured(trials)
            crossed = (now.growth * new.growth < 0) & (now.others == 0) & (new.others == 0)
            crossed &= np.minimum(abs(now.growth), abs(new.growth)) > 1e-7
            # After a long step, the two sides may have nothing to do with each other.
            crossed &= abs(now.growth - new.growth) < 1
            for row in np.flatnonzero(crossed):
                stable, unstable = (points, trials) if now.growth[row] < 0 else (trials, points)
                found.append(HopfBracket(stable[row], unstable[row], new.gradient[row]))
            is_better = new.distance < now.distance
            idle = np.where(new.distance < 0.99 * now.distance, 0, idle + 1)
            reach = np.where(is_better, np.minimum(1.5 * length, _LONGEST_STEP), length / 3)
            points = np.where(is_better[:, None], trials, points)
            for part, later in zip(now, new, strict=True):
                part[is_better] = later[is_better]
            going = (
                ~crossed & (reach > _SHORTEST_STEP * np.minimum(1, 10 * now.distance)) & (idle < 4)
            )
            steps = min(steps - 1, patience) if found else steps - 1
        return found

    def pin(self, bracket: HopfBracket) -> FloatArray | None:
        """The Hopf point between the two sides, by the Illinois variant of false position."""
        ends = [bracket.stable, bracket.unstable]
        free = (ends[0] != ends[1])[None, self._size :]
        growth, last = self.damping(np.array(ends)).growth, None
        for _ in range(16):
            guess = ends[0] + (ends[1] - ends[0]) * growth[0] / (growth[0] - growth[1])
            point = self.settle(guess[None], free)
            now = self.damping(point)
            if not now.distance[0] < 1:
                return None
            if abs(point[0] - ends[last or 0]).max() < 1e-7 or now.distance[0] < 1e-12:
                return point[0]
            side = int(now.growth[0] > 0)
            if side == last:
                growth[1 - side] /= 2
            ends[side], growth[side], last = point[0], now.growth[0], side
        return None


def _shortest(slopes: FloatArray, sides: FloatArray) -> FloatArray:
    """The shortest solution of each linear system with unknowns to spare."""
    squares = slopes @ slopes.transpose(0, 2, 1) + 1e-15 * np.eye(slopes.shape[1])
    return (solve_dense(squares, sides)[:, None] @ slopes)[:, 0]


def _least_damped(values: np.ndarray) -> tuple[np.ndarray, FloatArray]:
    """For each row of eigenvalues, the places of the pair with the largest growth, and that."""
    # Complex ones come first, each beside its conjugate, and then the real ones in order.
    order = np.lexsort((values.imag, abs(values.imag), values.real, values.imag == 0))
    ordered = np.take_along_axis(values, order, 1)
    a, b = ordered[:, :-1], ordered[:, 1:]
    are_real = (a.imag == 0) & (b.imag == 0) & (a.real * b.real > 0)
    growth = (a + b).real / (2 * np.sqrt(abs(a * b)))
    growth = np.where(are_real | ((a == b.conj()) & (a.imag != 0)), growth, -np.inf)
    best, largest = growth.argmax(axis=1), growth.max(axis=1)
    is_regular = abs(values).min(axis=1) > ROUNDING * abs(values).max(axis=1)
    pairs = np.take_along_axis(order, best[:, None] + [0, 1], 1)
    return pairs, np.where(is_regular & np.isfinite(largest), largest, np.nan)
