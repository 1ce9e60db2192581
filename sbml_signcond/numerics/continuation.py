"""Pseudo-arclength continuation: following the curve that n equations define in n + 1 unknowns.

A step predicts along the tangent, and corrects by Newton's method within the plane normal to it.
So it passes folds, where the parameter turns back. The parameter is the last coordinate.

`Continuation` corrects single points, and a `Walk` takes the steps. When to stop is the caller's
to say::

    walk = Walk(Continuation(equations, tolerance), start, StepSizes(0.02, 1e-4, 0.15, longest))
    for _ in range(most_attempts):
        walk.advance()
        if walk.is_stuck or walk.path[-1].point[-1] > end:
            break
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.linear import solve_dense
from sbml_signcond.numerics.newton import NewtonRule, euclidean_norm, newton

# How many rows `interpolate` gives to each step.
ROWS_PER_STEP = 8
# A step is rejected if its correction is above this share of its length, or it turns this far.
MOST_CORRECTION = 0.3
_MOST_ANGLE = 0.75
_CORRECTOR_STEPS = 5


class CurveEquations(Protocol):
    """n equations in n + 1 unknowns. `equations.Restriction` gives those of steady states."""

    def evaluate(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The residuals, and their Jacobian of shape (n, n + 1)."""

    def adapt(self, point: FloatArray) -> None:
        """Change to equations for the same curve that are well scaled here, if there are any."""

    def allowed(self, point: FloatArray) -> bool:
        """Whether a solution is in the domain."""


class CurvePoint(NamedTuple):
    """A point of a curve, with the unit tangent in the direction of travel."""

    point: FloatArray
    tangent: FloatArray

    def reversed(self) -> "CurvePoint":
        return CurvePoint(self.point, -self.tangent)


def length_of(vector: FloatArray) -> float:
    """The Euclidean length."""
    return math.sqrt(vector @ vector)


def has_fold(a: CurvePoint, b: CurvePoint) -> bool:
    """Whether the parameter turns back between two neighbours on a path."""
    return bool((a.tangent[-1] > 0) != (b.tangent[-1] > 0))


def backwards(path: Sequence[CurvePoint]) -> list[CurvePoint]:
    """The same path, travelled from its end."""
    return [node.reversed() for node in reversed(path)]


def interpolate(path: Sequence[CurvePoint]) -> FloatArray:
    """Fill in a path by cubic Hermite interpolation. Its point i is in row i * ROWS_PER_STEP."""
    points, tangents = (np.array(column) for column in zip(*path, strict=True))
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)[:, None]
    t = np.arange(ROWS_PER_STEP) / ROWS_PER_STEP
    basis = [(1 + 2 * t) * (1 - t) ** 2, t * (1 - t) ** 2, t * t * (3 - 2 * t), t * t * (t - 1)]
    data = np.stack([points[:-1], chords * tangents[:-1], points[1:], chords * tangents[1:]], 1)
    return np.vstack([*(np.array(basis).T @ data), points[-1]])


class Continuation:
    """Finds points of one curve, and counts the `evaluations` of its equations.

    The orientation of a point is the sign of the determinant of the Jacobian, with the tangent as
    its last row. It stays the same along a curve, folds included. It flips where two curves cross,
    and often when a step has jumped to another curve.

    Parameters
    ----------
    equations
        What defines the curve.
    tolerance
        A correction ends with a Newton step that is shorter than this.
    """

    def __init__(self, equations: CurveEquations, tolerance: float) -> None:
        self.equations, self.evaluations = equations, 0
        self._rule = NewtonRule(
            _CORRECTOR_STEPS, tolerance, must_contract=True, norm=euclidean_norm
        )

    def _bordered(self, point: FloatArray, row: FloatArray) -> tuple[FloatArray, FloatArray]:
        self.evaluations += 1
        residuals, jacobian = self.equations.evaluate(point)
        return residuals, np.concatenate([jacobian, row[None]])

    def orientation(self, node: CurvePoint) -> float:
        """The orientation, in the equations as they were last adapted."""
        return float(np.linalg.slogdet(self._bordered(*node)[1])[0])

    def correct(
        self, guess: FloatArray, normal: FloatArray, orientation: float | None = None
    ) -> CurvePoint | None:
        """Find where the curve crosses a plane.

        Parameters
        ----------
        guess
            A point of the plane, near the curve.
        normal
            The plane's normal. The tangent of the result points to the same side.
        orientation
            If given, the result must have it.

        Returns
        -------
        CurvePoint or None
            None if Newton's method does not converge at once, or the orientation is wrong.
        """
        # One factorisation gives Newton's step, from the first column, and the tangent.
        sides = np.zeros((len(guess), 2))
        sides[-1, 1] = 1.0
        solved: list[tuple[FloatArray, FloatArray]] = []

        def solve(bordered: FloatArray, residuals: FloatArray) -> FloatArray:
            sides[:-1, 0] = residuals
            change, tangent = solve_dense(bordered[None], sides[None])[0].T
            solved.append((bordered, tangent))
            return change

        point = newton(lambda point: self._bordered(point, normal), guess, self._rule, solve)
        if point is None:
            return None
        bordered, tangent = solved[-1]
        if orientation is not None and np.linalg.slogdet(bordered)[0] != orientation:
            return None
        return CurvePoint(point, tangent / length_of(tangent))


class StepSizes(NamedTuple):
    """The lengths of a walk's steps.

    Attributes
    ----------
    first
        The length of the first step.
    shortest
        A walk is stuck when its steps have shrunk to this.
    angle
        Steps grow or shrink so that each turns the tangent by about this angle, in radians.
    longest
        Gives the longest step that may be taken from a point.
    """

    first: float
    shortest: float
    angle: float
    longest: Callable[[CurvePoint], float]


class Walk:
    """A `path` along a curve, which grows from `start` in the direction of its tangent."""

    def __init__(self, continuation: Continuation, start: CurvePoint, sizes: StepSizes) -> None:
        self._continuation, self._sizes = continuation, sizes
        self.path = [start]
        self._length, self._rejections = min(sizes.first, sizes.longest(start)), 0
        self.adapt()

    @property
    def is_stuck(self) -> bool:
        """Whether the next step would be no longer than the shortest."""
        return not self._length > self._sizes.shortest

    def adapt(self) -> None:
        """Adapt the equations to the end of the path. The walk does so itself when steps fail."""
        self._continuation.equations.adapt(self.path[-1].point)
        self._orientation = self._continuation.orientation(self.path[-1])

    def advance(self) -> CurvePoint | None:
        """Try one step, and return the point that it adds to the path.

        If the step is rejected, the result is None and the next one is shorter.
        """
        point, tangent = self.path[-1]
        guess = point + self._length * tangent
        if len(self.path) > 1:
            before = self.path[-2]
            curvature = (tangent - before.tangent) / length_of(point - before.point)
            guess += curvature * self._length**2 / 2
        if (node := self._step_to(guess, self._orientation)) is None:
            self._length, self._rejections = self._length / 2.5, self._rejections + 1
            if self._rejections == 3:
                self.adapt()
        return node

    def cross(self, length: float) -> CurvePoint | None:
        """Try one straight step that may flip the orientation, as where two curves cross."""
        point, tangent = self.path[-1]
        self._length = length
        if (node := self._step_to(point + length * tangent, None)) is not None:
            self.adapt()
        return node

    def _step_to(self, guess: FloatArray, orientation: float | None) -> CurvePoint | None:
        tangent, sizes = self.path[-1].tangent, self._sizes
        if (node := self._continuation.correct(guess, tangent, orientation)) is None:
            return None
        is_near = length_of(node.point - guess) < MOST_CORRECTION * self._length
        is_gentle = node.tangent @ tangent > math.cos(_MOST_ANGLE)
        if not (is_near and is_gentle and self._continuation.equations.allowed(node.point)):
            return None
        self.path.append(node)
        growth = sizes.angle / (length_of(node.tangent - tangent) + 1e-9)
        self._length = min(sizes.longest(node), self._length * min(2.0, max(0.6, growth)))
        self._rejections = 0
        return node
