"""Moves steady states towards the stored values, so that few of these change, and by little."""

from typing import NamedTuple

import numpy as np

from sbml_signcond.numerics.least_squares import Fit, Residuals
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.search import margins
from sbml_signcond.verdicts.witness.search.margins import SADDLE, STABLE, Margins
from sbml_signcond.verdicts.witness.search.problem import WitnessProblem

TOLERANCE = 1e-6
# A hundredfold change costs as much as a further one.
_LOG_HUNDRED = np.log(100.0)
_MOST_DRIFT = 0.03


class Candidates(NamedTuple):
    """Solutions of one problem, each with its margins' cost and its states' `instability`."""

    points: Array
    penalties: Array
    instability: Array

    @property
    def stable(self) -> Array:
        """How many states of each look stable, up to two."""
        return np.minimum(2, (self.instability < STABLE).sum(axis=1))

    def take(self, rows: Array) -> "Candidates":
        return Candidates(*(part[rows] for part in self))


def joined(groups: list[Candidates]) -> Candidates:
    return Candidates(*map(np.concatenate, zip(*groups, strict=True)))


class MarginDescent:
    """Moves the constants of a witness towards the stored ones, while its states stay steady.

    The states stay about `gap` apart. Only the shifts in `movable` change.
    """

    def __init__(self, problem: WitnessProblem, movable: Array, gap: float) -> None:
        self.problem, self.movable, self.gap = problem, movable, gap
        self._weights = margins.weights(problem)

    def cost(self, group: Candidates, knee: float = 0.0) -> Array:
        """The number of changed values, plus the sizes of the changes and the penalties.

        A change of size s counts as s / (s + knee), so a positive `knee` makes the count smooth.
        """
        sizes = abs(group.points[:, self.problem.shifts])
        return (sizes / (sizes + knee + 1e-300) + sizes / _LOG_HUNDRED).sum(
            axis=1
        ) + group.penalties

    def best(self, group: Candidates, count: int, knee: float = 0.0) -> Candidates:
        """The cheapest of those with the most stable states."""
        return group.take(np.lexsort([self.cost(group, knee), -group.stable])[:count])

    def _scales(self, points: Array, knee: float) -> Array:
        """The scales in which a least-squares step lowers the cost."""
        sizes = abs(points[:, self.problem.shifts]) + 0.02 * min(knee, 3.0)
        return np.sqrt(sizes / (_LOG_HUNDRED * knee / (sizes + knee) ** 2 + 1))

    def _excess(self, found: Margins, stabilised: Array) -> Array:
        """The margins, without the damping of the states that need not be `stabilised`."""
        others = np.ones((len(stabilised), len(self._weights) - stabilised.shape[1]), dtype=bool)
        return np.where(np.hstack([others, stabilised]), found.values, -9.0)

    def _group(self, points: Array, found: Margins, stabilised: Array) -> Candidates:
        penalties = np.maximum(self._excess(found, stabilised), 0.0) ** 2 @ self._weights
        return Candidates(points, penalties, found.instability)

    def judged(self, solved: Fit) -> Candidates:
        """The points that have converged, with their penalties."""
        rows = np.flatnonzero(solved.errors < 100 * TOLERANCE)
        points = solved.points[rows]
        if not len(rows):
            return Candidates(points, np.zeros(0), np.zeros((0, self.problem.count)))
        found = margins.margins(self.problem, points, solved.residuals.take(rows), self.gap, False)
        group = self._group(points, found, found.instability < 0)
        return group.take((found.drift < _MOST_DRIFT) & np.isfinite(group.penalties))

    def corrected(self, points: Array, steps: int, moving: Array, gap: float = 0.01) -> Fit:
        """Move the points back onto the solutions, with states at least `gap` apart."""
        gaps = np.full(len(points), -gap)
        return self.problem.solve(points, gaps, steps, moving, 4, TOLERANCE, 1e-4)

    def lowered(
        self, group: Candidates, knees: list[float], moving: Array, stabilise: bool = False
    ) -> Candidates:
        """Lower the cost by one step for each of the `knees`, changing the shifts in `moving`.

        Stable states stay stable. With `stabilise`, all others but saddles are made so too.
        """
        problem, reach = self.problem, np.full(len(group.points), 1.5)
        points, _, linear = self.corrected(group.points, 0, moving)
        found = margins.margins(problem, points, linear, self.gap, True)
        stabilised = found.instability < (SADDLE if stabilise else 0)
        for knee in knees:
            shift_scales = moving * self._scales(points, knee)
            change = self._step(points, linear, found, stabilised, shift_scales, reach)
            moved = points + change
            moved, errors, there = self.corrected(moved, 4, moving * self._scales(moved, knee))
            new = margins.margins(problem, moved, there, self.gap, True)
            before = self.cost(self._group(points, found, stabilised), knee)
            good = self.cost(self._group(moved, new, stabilised), knee) < before
            good &= (errors < 1e-2) & (new.drift < _MOST_DRIFT)
            for old, part in zip((points, *linear, *found), (moved, *there, *new), strict=True):
                old[good] = part[good]
            shorter = 0.45 * np.minimum(reach, abs(change).max(axis=1) + 0.01)
            reach = np.where(good, np.minimum(6.0, 1.7 * reach), shorter)
        return self._group(points, found, found.instability < 0)

    def _step(
        self,
        points: Array,
        linear: Residuals,
        found: Margins,
        stabilised: Array,
        shift_scales: Array,
        reach: Array,
    ) -> Array:
        """A Gauss-Newton step on the cost, with the margins that would be positive after it."""
        problem, excess = self.problem, np.minimum(self._excess(found, stabilised), 0.5)
        scales = np.repeat(2 * reach[:, None], points.shape[1], 1)
        preferred = np.zeros(points.shape)
        scales[:, problem.shifts] = shift_scales
        preferred[:, problem.shifts] = -points[:, problem.shifts] * (shift_scales > 0)
        binds = excess > 0
        for _ in range(3):
            slack = np.where(binds, 1 / (2 * _LOG_HUNDRED * self._weights), 1e12)
            parts = zip(linear, (excess, found.slopes, slack), strict=True)
            whole = Residuals(*(np.concatenate(pair, axis=1) for pair in parts))
            change = whole.step(np.full(len(points), 1e-12), scales, preferred)
            earlier, binds = binds, excess + np.einsum("brc,bc->br", found.slopes, change) > 0
            if (binds == earlier).all():
                break
        return np.nan_to_num(problem.bounded(linear, change, reach))

    def pruned(self, group: Candidates, width: int) -> Candidates:
        """The best that is found by leaving out the small shifts, and then further ones."""
        shifts = self.problem.shifts
        sizes = abs(group.points[:, shifts])
        trials = [(row, sizes[row] > small) for row in range(len(sizes)) for small in (0.02, 0.2)]
        best = group
        for turn in range(6):
            rows, kept = map(np.array, zip(*trials[:width], strict=True))
            points = best.points[rows]
            points[:, shifts] *= kept
            found = self.judged(self.corrected(points, 12, kept, 0.85 * self.gap))
            earlier, best = best, self.best(joined([best, found]), 1)
            trials = [(0, kept) for kept in _subsets(abs(best.points[0, shifts]))]
            if not trials or (turn and self.cost(best) > self.cost(earlier) - 0.3):
                break
        return best


def _subsets(sizes: Array) -> list[Array]:
    """The changes without their smallest few, and without each single one."""
    order = np.flatnonzero(sizes)[np.argsort(sizes[sizes > 0], kind="stable")]
    counts = sorted({len(order) * share // 4 for share in (1, 2, 3)} - {0, 1})
    dropped = [order[:count] for count in counts] + [[index] for index in order]
    return [(sizes > 0) & ~np.isin(np.arange(len(sizes)), indices) for indices in dropped]
