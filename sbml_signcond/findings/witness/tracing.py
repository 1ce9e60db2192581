"""The curve through two known steady states, within a budget of evaluations."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.continuation import (
    MOST_CORRECTION,
    Continuation,
    CurveEquations,
    CurvePoint,
    StepSizes,
    Walk,
    backwards,
    has_fold,
    length_of,
)

_TOLERANCE = 2e-3
# A walk ends this far from the known points: in the parameter, and in any other coordinate.
_REACH = 9.0
_FAR = 20.0
Path = list[CurvePoint]


class Anchored(CurveEquations, Protocol):
    """Equations with two known solutions, the rows of `anchors`, whose parameter is zero."""

    anchors: FloatArray


@dataclass(frozen=True)
class Trace:
    """One path through both known points, or a path through each."""

    paths: list[Path]

    @property
    def connected(self) -> bool:
        return len(self.paths) == 1

    @property
    def folds(self) -> int:
        return sum(has_fold(a, b) for path in self.paths for a, b in pairwise(path))


class Tracer:
    """Follows the curve through the two anchors. All its traces share `budget` evaluations."""

    def __init__(self, equations: Anchored, budget: int) -> None:
        self._equations, self._anchors, self._budget = equations, equations.anchors, budget
        self._chord = self._anchors[1] - self._anchors[0]
        self._gap = length_of(self._chord)
        # Anchors that lie close together call for finer steps.
        scale = min(1.0, self._gap)
        self._continuation = Continuation(equations, _TOLERANCE * scale)
        self._sizes = StepSizes(min(self._gap / 8, 0.5), 1e-4 * scale, 0.3, self._longest_step)

    @property
    def budget(self) -> int:
        """The evaluations that are left."""
        return self._budget - self._continuation.evaluations

    def trace(self, share: int) -> Trace:
        """Follow the curve both ways from both anchors. One walk takes `share` evaluations."""
        first, second = self._start(0), self._start(1)
        ahead, met = self._walk(first, second, share)
        if met:
            return self._extend(ahead, share)
        behind, met = self._walk(first.reversed(), second, share // 2)
        if met:
            return self._extend(behind, share, ahead)
        inwards, met = self._walk(second.reversed(), first, share // 2)
        if met:
            return self._extend(inwards, share)
        outwards = self._walk(second, None, share // 3)[0]
        return Trace([backwards(behind) + ahead[1:], backwards(outwards) + inwards[1:]])

    def _extend(self, middle: Path, share: int, before: Path | None = None) -> Trace:
        """Extend a path between the anchors at both ends, unless it closes to a loop."""
        reach = 1.0 + 1.5 * float(np.ptp([node.point[-1] for node in middle]))
        after, closed = self._walk(middle[-1], middle[0], share // 2, reach)
        if closed:
            return Trace([middle + after[1:]])
        before = before or self._walk(middle[0].reversed(), None, share // 2, reach)[0]
        return Trace([backwards(before) + middle[1:] + after[1:]])

    def _start(self, index: int) -> CurvePoint:
        """An anchor, with the tangent that leads from the first towards the second."""
        point = self._anchors[index]
        self._equations.adapt(point)
        jacobian = self._equations.evaluate(point)[1]
        tangent = np.append(np.linalg.solve(jacobian[:, :-1], -jacobian[:, -1]), 1.0)
        return CurvePoint(point, tangent / math.copysign(length_of(tangent), tangent @ self._chord))

    def _passes(self, a: CurvePoint, b: CurvePoint, goal: CurvePoint) -> bool:
        """Whether the curve passes through the goal between these neighbours."""
        chord, offset = b.point - a.point, goal.point - a.point
        share, length = offset @ chord / (chord @ chord), length_of(chord)
        if not 0 < share <= 1 or length_of(offset - share * chord) > MOST_CORRECTION * length:
            return False
        found = self._continuation.correct(a.point + share * chord, chord / length)
        return found is not None and length_of(found.point - goal.point) < 1e-3 * self._gap

    def _walk(
        self, start: CurvePoint, goal: CurvePoint | None, share: int, reach: float = _REACH
    ) -> tuple[Path, bool]:
        """The path from `start` on, and whether it ends at the goal."""
        stop = self.budget - share
        walk = Walk(self._continuation, start, self._sizes)
        while self.budget > stop and not walk.is_stuck:
            last = walk.path[-1]
            if (node := walk.advance()) is None:
                continue
            if goal is not None and self._passes(last, node, goal):
                sign = math.copysign(1.0, goal.tangent @ node.tangent)
                return [*walk.path[:-1], CurvePoint(goal.point, sign * goal.tangent)], True
            if has_fold(last, node):
                reach = max(reach, 1.0 + 1.5 * abs(node.point[-1]))
            if self._has_left(node, reach):
                break
        return walk.path, False

    def _has_left(self, node: CurvePoint, reach: float) -> bool:
        distance = abs(self._anchors - node.point).min(axis=0).max()
        return bool(abs(node.point[-1]) > reach or distance > max(_FAR, self._gap))

    def _longest_step(self, node: CurvePoint) -> float:
        """Steps are short near an anchor, so that they do not miss it."""
        distance = min(length_of(anchor - node.point) for anchor in self._anchors)
        return max(self._gap / 5, distance / 2)
