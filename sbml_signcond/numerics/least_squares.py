"""The Levenberg-Marquardt method, for equations with more unknowns than rows.

Newton's step is then not unique. This method takes the shortest one, damps it, and keeps it only
if it lowers the residuals. The damping is in proportion to the residuals, so that it fades as they
vanish.
"""

from typing import NamedTuple, Protocol

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.numerics.arrays import BoolArray, FloatArray, IntArray
from sbml_signcond.numerics.linear import solve_positive_definite

# What the error of a point outside the domain has added to it.
OUTSIDE = 1e4
_MOST_DAMPING = 1e4


class Residuals(NamedTuple):
    """For each point, the residuals and their Jacobian.

    A row whose `slack` is zero is an equation. The larger its slack, the less a step heeds it.
    """

    values: FloatArray
    jacobian: FloatArray
    slack: FloatArray

    def take(self, rows: IntArray) -> "Residuals":
        """Those of some of the points."""
        return Residuals(*(part[rows] for part in self))

    def step(
        self, damping: FloatArray, scales: FloatArray, preferred: FloatArray | None = None
    ) -> FloatArray:
        """For each point, the least change that makes the linearised residuals zero.

        Parameters
        ----------
        damping
            For each point, a slack that all its rows get.
        scales
            For each point, the unit in which each unknown's change is measured. Zero fixes it.
        preferred
            If given, the change is the one nearest to this, and not the one nearest to zero.
        """
        values, scaled = self.values, self.jacobian * scales[:, None, :]
        if preferred is not None:
            values = values + (self.jacobian @ preferred[:, :, None])[:, :, 0]
        normal = scaled @ scaled.transpose(0, 2, 1)
        diagonal = np.einsum("bii->bi", normal)
        diagonal += self.slack + damping[:, None] + 1e-14 * (1.0 + diagonal)
        change = (solve_positive_definite(normal, values)[:, None] @ scaled)[:, 0]
        return (0.0 if preferred is None else preferred) - change * scales


class Underdetermined(Protocol):
    """Equations for `levenberg_marquardt`. They may differ from start to start."""

    def linearise(self, points: FloatArray, starts: IntArray) -> tuple[Residuals, BoolArray]:
        """The residuals of points that come from the `starts` with these numbers.

        The second result marks the points outside the domain, whose rows should lead into it.
        """

    def shorten(self, residuals: Residuals, changes: FloatArray) -> FloatArray:
        """The changes, as far as they can be trusted."""


class DampingRule(NamedTuple):
    """How the Levenberg-Marquardt iteration begins and ends.

    Attributes
    ----------
    steps
        The most steps.
    tolerance
        A point has converged once the Euclidean norm of its residuals is at most this.
    patience
        How many steps the other points may take after the first one has converged.
    damping
        The damping of the first step, for residuals of norm 1.
    drops_slow
        Whether to give up a point whose residuals are small and fall only slowly. Their zero
        tends to lie at infinity.
    """

    steps: int
    tolerance: float
    patience: int = 2
    damping: float = 0.03
    drops_slow: bool = True


class Fit(NamedTuple):
    """For each start: its last point, the norm of its residuals there, and those residuals.

    The error is above `OUTSIDE` outside the domain, and infinite where a value is undefined.
    """

    points: FloatArray
    errors: FloatArray
    residuals: Residuals


def levenberg_marquardt(
    equations: Underdetermined, starts: FloatArray, scales: FloatArray, rule: DampingRule
) -> Fit:
    """Move many starts at once to solutions near them.

    Parameters
    ----------
    equations
        What is to be zero.
    starts
        One start in each row. They are not changed.
    scales
        For each start, how readily each unknown changes. Zero fixes it.
    rule
        When to stop. A point is also given up when its error has stopped falling.
    """
    points = starts.copy()
    errors, residuals = _measure(equations, points, np.arange(len(points)))
    damping, history = np.full(len(points), rule.damping), [errors.copy()]
    alive, patience = np.isfinite(errors), rule.patience
    for step in range(1, rule.steps + 1):
        alive &= (errors > rule.tolerance) & (damping < _MOST_DAMPING)
        if errors.min() <= rule.tolerance:
            patience -= 1
        if step > 8:
            alive &= errors < 0.7 * history[-8]
            if rule.drops_slow:
                alive &= ~((errors > 0.01 * history[-5]) & (damping < 1e-4) & (errors < 5e-5))
        if patience < 0 or not alive.any():
            break
        deadline.check()
        active = np.flatnonzero(alive)
        current = residuals if len(active) == len(points) else residuals.take(active)
        change = current.step((damping * (errors % OUTSIDE))[active], scales[active])
        moved = points[active] + equations.shorten(current, change)
        reached, there = _measure(equations, moved, active)
        # The rows that lead into the domain are too rough to judge a step by.
        better = (reached < errors[active]) | (errors[active] > OUTSIDE) & (reached < np.inf)
        if len(taken := active[better]) == len(points):
            errors, points, residuals = reached, moved, there
        else:
            olds, news = (errors, points, *residuals), (reached, moved, *there)
            for old, new in zip(olds, news, strict=True):
                old[taken] = new[better]
        damping[active] *= np.where(better, 0.4, 6.0)
        history.append(errors.copy())
    return Fit(points, errors, residuals)


def _measure(
    equations: Underdetermined, points: FloatArray, starts: IntArray
) -> tuple[FloatArray, Residuals]:
    residuals, outside = equations.linearise(points, starts)
    errors = np.sqrt(np.einsum("br,br->b", residuals.values, residuals.values))
    usable = np.isfinite(errors + residuals.jacobian.sum(axis=(1, 2)))
    return np.where(usable, errors + OUTSIDE * outside, np.inf), residuals
