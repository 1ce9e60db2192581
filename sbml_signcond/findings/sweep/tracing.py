"""Follows a curve in both directions, until it closes or leaves the ranges of the varied values."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.continuation import (
    Continuation,
    CurveEquations,
    CurvePoint,
    StepSizes,
    Walk,
    backwards,
    length_of,
)

_TOLERANCE = 2e-6
_MOST_ATTEMPTS = 900
# A range takes at least twice this many steps, and none changes its logarithm by more than that.
_STEPS, _LONGEST = 30, 0.25


class CurveTracer:
    """The last coordinates of a point are varied values, each within its reach of zero.

    `cut_short` tells whether a curve was given up where it might go on.
    """

    def __init__(self, equations: CurveEquations, reaches: FloatArray, angle: float = 0.15) -> None:
        self.equations, self._reaches, self._count = equations, reaches, len(reaches)
        self._continuation = Continuation(equations, _TOLERANCE)
        self._leap = min(0.01, reaches.min() / 10)
        self._sizes = StepSizes(0.02, self._leap / 100, angle, self._longest_step)
        self.cut_short = False

    def at(self, point: FloatArray, axis: int = -1) -> CurvePoint | None:
        """The point of the curve that shares one coordinate with this one near it."""
        self.equations.adapt(point)
        return self._continuation.correct(point, np.eye(len(point))[axis])

    def between(self, a: CurvePoint, b: CurvePoint, share: float) -> CurvePoint | None:
        """The point of the curve at this share of the way between two neighbours."""
        chord = b.point - a.point
        self.equations.adapt(a.point)
        return self._continuation.correct(a.point + share * chord, chord / length_of(chord))

    def passes(self, path: Iterable[CurvePoint], goal: CurvePoint) -> bool:
        """Whether the curve along this path passes through the goal."""
        return any(self._meets(a, b, goal) for a, b in pairwise(path))

    def through(self, start: CurvePoint) -> list[CurvePoint]:
        """The whole path. If it closes, it ends with `start` again."""
        nodes, closed = self._walk(start)
        return nodes if closed else backwards(self._walk(start.reversed())[0][1:]) + nodes

    def _meets(self, a: CurvePoint, b: CurvePoint, goal: CurvePoint) -> bool:
        chord, offset = b.point - a.point, goal.point - a.point
        share = float(offset @ chord / (chord @ chord))
        if not -0.01 < share < 1.01 or length_of(offset) > 2 * length_of(chord):
            return False
        found = self.between(a, b, share)
        return found is not None and bool(abs(found.point - goal.point).max() < 1e-4)

    def _varied(self, vector: FloatArray) -> FloatArray:
        """The last coordinates, as shares of their reaches."""
        return vector[-self._count :] / self._reaches

    def _walk(self, start: CurvePoint) -> tuple[list[CurvePoint], bool]:
        """The nodes from `start` on, and whether they close to a loop."""
        walk = Walk(self._continuation, start, self._sizes)
        path = walk.path
        for _ in range(_MOST_ATTEMPTS):
            deadline.check()
            last = path[-1]
            place, heading = self._varied(last.point), self._varied(last.tangent)
            if ((abs(place) > 1 - 1e-6) & (place * heading > 0)).any():
                return path, False
            if (node := walk.advance()) is None:
                if not walk.is_stuck:
                    continue
                if (node := walk.cross(self._leap)) is None:
                    self.cut_short |= self.equations.allowed(last.point + self._leap * last.tangent)
                    return path, False
            if abs(self._varied(node.point)).max() > 1:
                return path[:-1] + self._edge(last, node), False
            if len(path) > 4 and self._meets(last, node, start):
                return [*path[:-1], start], True
            if self._runs_off(path):
                return path, False
            # Along a wide range, which fluxes and amounts are the large ones keeps changing.
            walk.adapt()
        self.cut_short = True
        return path, False

    def _runs_off(self, path: list[CurvePoint]) -> bool:
        """Whether a variable goes to zero or to infinity, while the varied values stand still."""
        if len(path) < 5 or length_of(path[-1].point - path[-4].point) < 0.5:
            return False
        still = 1e-5 * np.minimum(self._reaches, 1.0)
        return all((abs(node.tangent[-self._count :]) < still).all() for node in path[-3:])

    def _longest_step(self, node: CurvePoint) -> float:
        most = np.minimum(self._reaches / _STEPS, _LONGEST)
        return min(1.0, float((most / (abs(node.tangent[-self._count :]) + 1e-300)).min()))

    def _edge(self, inside: CurvePoint, outside: CurvePoint) -> list[CurvePoint]:
        """The point between these where a range ends, if it is found and is a new one."""
        first, last = self._varied(inside.point), self._varied(outside.point)
        shares = np.where(abs(last) > 1, (np.sign(last) - first) / (last - first), np.inf)
        share, axis = shares.min(), int(shares.argmin()) - self._count
        edge = self.at(inside.point + share * (outside.point - inside.point), axis)
        if edge is None or not share > 1e-6:
            return []
        return [edge if edge.tangent @ outside.tangent > 0 else edge.reversed()]
