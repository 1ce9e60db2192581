"""Pseudo-arclength continuation within a budget of steps. The last coordinate is the parameter."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from sbml_signcond.system.floats import Array

PARTS = 8
_TOLERANCE = 2e-3
_TURN = 0.3
_ITERATIONS = 5
# A walk ends this far from the known points: in the parameter, and in any other coordinate.
_REACH = 9.0
_FAR = 20.0


class Family(Protocol):
    def evaluate(self, point: Array) -> tuple[Array, Array]: ...
    def adapt(self, point: Array) -> None: ...
    def allowed(self, point: Array) -> bool: ...


class Anchored(Family, Protocol):
    anchors: Array


class Node(NamedTuple):
    point: Array
    tangent: Array

    def reversed(self) -> "Node":
        return Node(self.point, -self.tangent)


@dataclass(frozen=True)
class Trace:
    """One path through both known points, or a path through each."""

    paths: list[list[Node]]

    @property
    def connected(self) -> bool:
        return len(self.paths) == 1

    @property
    def folds(self) -> int:
        return sum(turns(a, b) for path in self.paths for a, b in pairwise(path))


def turns(a: Node, b: Node) -> bool:
    return bool((a.tangent[-1] > 0) != (b.tangent[-1] > 0))


def _length(vector: Array) -> float:
    return math.sqrt(vector @ vector)


def _backwards(path: list[Node]) -> list[Node]:
    return [node.reversed() for node in reversed(path)]


def smooth(path: list[Node]) -> Array:
    """Cubic Hermite interpolation, with node i in row i * PARTS."""
    points, tangents = (np.array(column) for column in zip(*path, strict=True))
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)[:, None]
    t = np.arange(PARTS) / PARTS
    basis = [(1 + 2 * t) * (1 - t) ** 2, t * (1 - t) ** 2, t * t * (3 - 2 * t), t * t * (t - 1)]
    data = np.stack([points[:-1], chords * tangents[:-1], points[1:], chords * tangents[1:]], 1)
    return np.vstack([*(np.array(basis).T @ data), points[-1]])


class Stepper:
    """`budget` counts the evaluations that are left. `scale` is the size of details to resolve."""

    def __init__(self, system: Family, budget: int, scale: float) -> None:
        self._system, self.budget, self._scale = system, budget, scale

    def _orientation(self, node: Node) -> float:
        """Adapt the system here. The sign stays the same along a curve, and flips in a jump."""
        self._system.adapt(node.point)
        self.budget -= 1
        jacobian = self._system.evaluate(node.point)[1]
        return float(np.linalg.slogdet(np.vstack([jacobian, node.tangent]))[0])

    def _correct(self, point: Array, normal: Array) -> tuple[Node, float] | None:
        """Newton's method within the plane through the point, with the orientation there."""
        sides, last = np.zeros((len(point), 2)), math.inf
        sides[-1, 1] = 1.0
        for _ in range(_ITERATIONS):
            self.budget -= 1
            sides[:-1, 0], jacobian = self._system.evaluate(point)
            bordered = np.concatenate([jacobian, normal[None]])
            try:
                change, tangent = np.linalg.solve(bordered, sides).T
            except np.linalg.LinAlgError:
                return None
            size, point = _length(change), point - change
            if not size < last:
                return None
            if size < _TOLERANCE * self._scale:
                return Node(point, tangent / _length(tangent)), np.linalg.slogdet(bordered)[0]
            last = size
        return None

    def _step(self, path: list[Node], length: float, orientation: float | None) -> Node | None:
        point, tangent = path[-1]
        guess = point + length * tangent
        if len(path) > 1:
            bend = (tangent - path[-2].tangent) / _length(point - path[-2].point)
            guess += bend * length**2 / 2
        found = self._correct(guess, tangent)
        if found is None or orientation not in (None, found[1]):
            return None
        node = found[0]
        near = _length(node.point - guess) < _TURN * length
        gentle = node.tangent @ tangent > math.cos(2.5 * _TURN)
        return node if near and gentle and self._system.allowed(node.point) else None


class Tracer(Stepper):
    """The curve through the system's two anchors, whose parameter is zero."""

    def __init__(self, system: Anchored, budget: int) -> None:
        self._anchors, self._chord = system.anchors, system.anchors[1] - system.anchors[0]
        self._gap = _length(self._chord)
        super().__init__(system, budget, min(1.0, self._gap))

    def trace(self, share: int) -> Trace:
        """Follow the curve both ways from both points. One walk takes at most `share`."""
        first, second = self._start(0), self._start(1)
        ahead, met = self._walk(first, second, share)
        if met:
            return self._through(ahead, share)
        behind, met = self._walk(first.reversed(), second, share // 2)
        if met:
            return self._through(behind, share, ahead)
        inwards, met = self._walk(second.reversed(), first, share // 2)
        if met:
            return self._through(inwards, share)
        outwards = self._walk(second, None, share // 3)[0]
        return Trace([_backwards(behind) + ahead[1:], _backwards(outwards) + inwards[1:]])

    def _through(self, middle: list[Node], share: int, before: list[Node] | None = None) -> Trace:
        """Extend a path between the two points at both ends, unless it closes to a loop."""
        reach = 1.0 + 1.5 * float(np.ptp([node.point[-1] for node in middle]))
        after, closed = self._walk(middle[-1], middle[0], share // 2, reach)
        if closed:
            return Trace([middle + after[1:]])
        before = before or self._walk(middle[0].reversed(), None, share // 2, reach)[0]
        return Trace([_backwards(before) + middle[1:] + after[1:]])

    def _start(self, index: int) -> Node:
        """A known point, with the tangent that leads from the first towards the second."""
        point = self._anchors[index]
        self._system.adapt(point)
        jacobian = self._system.evaluate(point)[1]
        tangent = np.append(np.linalg.solve(jacobian[:, :-1], -jacobian[:, -1]), 1.0)
        return Node(point, tangent / math.copysign(_length(tangent), tangent @ self._chord))

    def _passes(self, a: Node, b: Node, goal: Node) -> bool:
        chord, offset = b.point - a.point, goal.point - a.point
        share, length = offset @ chord / (chord @ chord), _length(chord)
        if not 0 < share <= 1 or _length(offset - share * chord) > _TURN * length:
            return False
        found = self._correct(a.point + share * chord, chord / length)
        return found is not None and _length(found[0].point - goal.point) < 1e-3 * self._gap

    def _walk(
        self, start: Node, goal: Node | None, share: int, reach: float = _REACH
    ) -> tuple[list[Node], bool]:
        """The nodes from `start` on, and whether they end at the goal."""
        path, stop = [start], self.budget - share
        length, failures, orientation = min(self._gap / 8, 0.5), 0, self._orientation(start)
        while self.budget > stop and length > 1e-4 * min(1.0, self._gap):
            last, node = path[-1], self._step(path, length, orientation)
            if node is None:
                length, failures = length / 2.5, failures + 1
                if failures == 3:
                    orientation = self._orientation(last)
                continue
            if goal is not None and self._passes(last, node, goal):
                sign = math.copysign(1.0, goal.tangent @ node.tangent)
                return [*path, Node(goal.point, sign * goal.tangent)], True
            path.append(node)
            if turns(last, node):
                reach = max(reach, 1.0 + 1.5 * abs(node.point[-1]))
            if self._has_left(node, reach):
                break
            length, failures = self._next_length(last, node, length), 0
        return path, False

    def _has_left(self, node: Node, reach: float) -> bool:
        distance = abs(self._anchors - node.point).min(axis=0).max()
        return bool(abs(node.point[-1]) > reach or distance > max(_FAR, self._gap))

    def _next_length(self, last: Node, node: Node, length: float) -> float:
        angle = _length(node.tangent - last.tangent)
        distance = min(_length(anchor - node.point) for anchor in self._anchors)
        longest = max(self._gap / 5, distance / 2)
        return min(longest, length * min(2.0, max(0.6, _TURN / (angle + 1e-9))))
