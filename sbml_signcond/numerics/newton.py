"""Newton's method, from one start or from many at once.

The caller gives a function with its Jacobian, and a `NewtonRule`. The Jacobian is only handed on
to the linear solver, so it may be dense, sparse or rectangular, as that solver likes.

Examples
--------
>>> def circle_and_line(point):
...     x, y = point
...     return np.array([x * x + y * y - 2, x - y]), np.array([[2 * x, 2 * y], [1, -1]])
>>> newton(circle_and_line, np.array([3.0, 2.0]), NewtonRule(steps=20, tolerance=1e-9)).round(9)
array([1., 1.])
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.numerics.arrays import BoolArray, FloatArray
from sbml_signcond.numerics.linear import solve_dense

# From a point to its residuals and their Jacobian.
Linearise: TypeAlias = Callable[[FloatArray], tuple[FloatArray, Any]]
# From a Jacobian J and residuals r to the solution d of J d = r, or to NaN if there is none.
LinearSolver: TypeAlias = Callable[[Any, FloatArray], FloatArray]


def maximum_norm(rows: FloatArray) -> FloatArray:
    """The largest absolute value in each row."""
    return abs(rows).max(axis=1, initial=0.0)


def euclidean_norm(rows: FloatArray) -> FloatArray:
    """The Euclidean length of each row."""
    return np.sqrt((rows * rows).sum(axis=1))


class NewtonRule(NamedTuple):
    """How long Newton's steps may be, and when the iteration ends.

    Attributes
    ----------
    steps
        The most steps from each start.
    tolerance
        A start has converged once it has taken a shorter step than this.
    residual_tolerance
        The starts have also converged once all their residuals are smaller than this.
    shorten_to
        A longer step is shortened to this length, which helps far from a solution.
    give_up_at
        A start is given up at a step this long, which keeps to the solution that is near.
    must_contract
        Whether a start is given up at a step that is no shorter than the one before.
    norm
        What measures the length of a step.
    """

    steps: int
    tolerance: float = 0.0
    residual_tolerance: float = 0.0
    shorten_to: float = math.inf
    give_up_at: float = math.inf
    must_contract: bool = False
    norm: Callable[[FloatArray], FloatArray] = maximum_norm


class Iterates(NamedTuple):
    """For each start: its last point, whether it has converged, and its largest residual.

    The residual is from the last evaluation, which comes before the last step.
    """

    points: FloatArray
    converged: BoolArray
    residuals: FloatArray


def newton_many(
    linearise: Linearise, starts: FloatArray, rule: NewtonRule, solve: LinearSolver = solve_dense
) -> Iterates:
    """Run Newton's method from many starts, with one evaluation of all of them for each step.

    Parameters
    ----------
    linearise
        Takes points as rows, and gives their residuals as rows, with their Jacobians.
    starts
        One start in each row. They are not changed.
    rule
        The bounds on the steps. A start whose step is not finite is always given up.
    solve
        Takes the Jacobians and the residuals, and gives what to subtract from each point.

    Returns
    -------
    Iterates
        In the order of the starts.
    """
    points, count = starts.copy(), len(starts)
    converged, residual_sizes = np.zeros(count, dtype=bool), np.full(count, np.inf)
    moving, limits = np.arange(count), np.full(count, rule.give_up_at)
    for _ in range(rule.steps):
        if not len(moving):
            break
        deadline.check()
        residuals, jacobians = linearise(points[moving])
        residual_sizes[moving] = sizes = maximum_norm(residuals)
        if rule.residual_tolerance:
            small = sizes < rule.residual_tolerance
            if (small | ~np.isfinite(sizes)).all():
                converged[moving[small]] = True
                break
        changes = solve(jacobians, residuals)
        lengths = rule.norm(changes)
        if not (usable := lengths < limits[moving]).all():
            moving, changes, lengths = moving[usable], changes[usable], lengths[usable]
        points[moving] -= changes / np.maximum(1.0, lengths / rule.shorten_to)[:, None]
        if rule.must_contract:
            limits[moving] = lengths
        converged[moving] = done = lengths < rule.tolerance
        moving = moving[~done]
    return Iterates(points, converged, residual_sizes)


def _solve_one(jacobian: FloatArray, residuals: FloatArray) -> FloatArray:
    return solve_dense(jacobian[None], residuals[None])[0]


def newton(
    linearise: Linearise, start: FloatArray, rule: NewtonRule, solve: LinearSolver = _solve_one
) -> FloatArray | None:
    """Run Newton's method from one start.

    The parameters are those of `newton_many`, but `linearise` and `solve` take a single point's
    data. By default the Jacobian is a dense square matrix.

    Returns
    -------
    FloatArray or None
        The solution, or None if the iteration has not converged.
    """

    def linearise_row(points: FloatArray) -> tuple[FloatArray, Any]:
        residuals, jacobian = linearise(points[0])
        return residuals[None], jacobian

    def solve_row(jacobian: Any, residuals: FloatArray) -> FloatArray:
        return solve(jacobian, residuals[0])[None]

    found = newton_many(linearise_row, start[None], rule, solve_row)
    return found.points[0] if found.converged[0] else None
