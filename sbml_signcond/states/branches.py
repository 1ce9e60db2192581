"""Branches of steady states along one parameter, with the points where they change."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.states.continuation import Node, Stepper
from sbml_signcond.states.equations import Equations
from sbml_signcond.states.growth import Growth, growth
from sbml_signcond.system.floats import Array

_MOST_NODES = 600
_HALVINGS = 26


class Face:
    """The equations of one face. A point holds its active variables, then the one parameter."""

    def __init__(self, equations: Equations) -> None:
        self.equations, self.columns = equations, [*equations.active, equations.rates.size]

    def whole(self, point: Array) -> Array:
        result = np.full(self.equations.rates.size + 1, -np.inf)
        result[self.columns] = point
        return result

    def adapt(self, point: Array) -> None:
        self.equations.adapt(self.whole(point))

    def evaluate(self, point: Array) -> tuple[Array, Array]:
        residuals, slopes = self.equations.evaluate(self.whole(point)[None])
        return residuals[0], slopes[0][:, self.columns]

    def allowed(self, point: Array) -> bool:
        """The flow may keep to a face at one value of the parameter only."""
        rates, whole = self.equations.rates, self.whole(point)
        changes = rates.N[list(self.equations.zeros)] @ rates.evaluate(whole[None])[0, rates.parts]
        return not changes.any() and self.equations.allowed(whole)


class Station(NamedTuple):
    """A node of a path. At one with a `kind`, what comes before differs from what comes after."""

    node: Node
    growth: Growth
    kind: Literal["fold", "hopf", "branch"] | None = None

    @property
    def signature(self) -> tuple[int, bool]:
        values = self.growth.eigenvalues
        growing = (values.real > 1e-13 * abs(values).max(initial=0.0)).sum()
        return int(growing), bool(self.node.tangent[-1] > 0)


class Follower(Stepper):
    """The `paths` on one face, while the parameter's coordinate is within `reach` of zero."""

    def __init__(self, face: Face, reach: float) -> None:
        super().__init__(face, 0, 1e-3)
        self.face, self._reach = face, reach
        self.paths: list[list[Station]] = []
        self.cut_short = False

    def add(self, point: Array) -> None:
        """The path through a steady state, unless it is on one already."""
        self.face.adapt(point)
        if not self.face.equations.is_square or (start := self._at(point)) is None:
            return
        if any(self._meets(a.node, b.node, start) for p in self.paths for a, b in pairwise(p)):
            return
        nodes, closed = self._walk(start)
        if not closed:
            nodes = [node.reversed() for node in self._walk(start.reversed())[0][:0:-1]] + nodes
        stations = [self._station(node) for node in nodes]
        if len(stations) > 1:
            self.paths.append(stations[:1])
            for a, b in pairwise(stations):
                # A turn that changes no eigenvalue's sign is a pitchfork, where branches meet.
                meets = len(a.growth.eigenvalues) and a.signature[0] == b.signature[0]
                found = list(self._changes(a, b, _HALVINGS))
                if meets and len(found) == 1:
                    found = [found[0]._replace(kind="branch")]
                self.paths[-1] += [*found, b]

    def _at(self, point: Array) -> Node | None:
        """The state at this point's value of the parameter."""
        found = self._correct(point, np.eye(len(point))[-1])
        return found and found[0]

    def _between(self, a: Node, b: Node, share: float) -> Node | None:
        chord = b.point - a.point
        self.face.adapt(a.point)
        found = self._correct(a.point + share * chord, chord / np.linalg.norm(chord))
        return found and found[0]

    def _meets(self, a: Node, b: Node, goal: Node) -> bool:
        chord, offset = b.point - a.point, goal.point - a.point
        share = offset @ chord / (chord @ chord)
        if not -0.01 < share < 1.01 or np.linalg.norm(offset) > 2 * np.linalg.norm(chord):
            return False
        found = self._between(a, b, share)
        return found is not None and bool(abs(found.point - goal.point).max() < 1e-4)

    def _walk(self, start: Node) -> tuple[list[Node], bool]:
        """The nodes from `start` on, and whether they close to a loop."""
        path, length = [start], 0.02
        for _ in range(_MOST_NODES):
            deadline.check()
            last = path[-1]
            if abs(last.point[-1]) > self._reach - 1e-9 and last.point[-1] * last.tangent[-1] > 0:
                return path, False
            length = min(length, 1.0, self._reach / 30 / (abs(last.tangent[-1]) + 1e-12))
            if (node := self._step(path, length, self._orientation(last))) is None:
                if (length := length / 2.5) > 1e-4:
                    continue
                # Where two branches cross, the orientation flips without a jump.
                if (node := self._step(path[-1:], length := 0.01, None)) is None:
                    self.cut_short |= self.face.allowed(last.point + 0.01 * last.tangent)
                    return path, False
            if abs(end := node.point[-1]) > self._reach:
                share = (np.sign(end) * self._reach - last.point[-1]) / (end - last.point[-1])
                edge = self._at(last.point + share * (node.point - last.point))
                return [*path, self._like(edge, node)] if edge and share > 1e-6 else path, False
            if len(path) > 3 and self._meets(last, node, start):
                return [*path, start], True
            path.append(node)
            # A variable runs off to zero or to infinity, at one value of the parameter.
            if len(path) > 3 and all(abs(n.tangent[-1]) < 1e-5 for n in path[-3:]):
                return path, False
            length *= float(
                np.clip(0.15 / (np.linalg.norm(node.tangent - last.tangent) + 1e-9), 0.6, 2)
            )
        self.cut_short = True
        return path, False

    @staticmethod
    def _like(node: Node, other: Node) -> Node:
        return node if node.tangent @ other.tangent > 0 else node.reversed()

    def _station(self, node: Node) -> Station:
        return Station(node, growth(self.face.equations, self.face.whole(node.point)))

    def _changes(self, a: Station, b: Station, halvings: int) -> Iterator[Station]:
        """By bisection. A fold changes both parts of the signature, at nearly the same point."""
        if a.signature == b.signature:
            return
        close = not halvings or abs(a.node.point - b.node.point).max() < 1e-7
        if not close and (node := self._between(a.node, b.node, 0.5)):
            middle = self._station(node)
            before, after = (
                list(self._changes(*ends, halvings - 1)) for ends in ((a, middle), (middle, b))
            )
            if before and after and abs(before[-1].node.point - after[0].node.point).max() < 1e-4:
                pair = before.pop(), after.pop(0)
                before.append(next((s for s in pair if s.kind == "fold"), pair[0]))
            yield from (*before, *[middle] * bool(before and after), *after)
        elif a.signature[1] != b.signature[1]:
            yield b._replace(kind="fold")
        elif len(values := b.growth.eigenvalues) and len(a.growth.eigenvalues):
            crossing = values[np.argsort(-values.real)][min(a.signature[0], b.signature[0])]
            yield b._replace(kind="hopf" if crossing.imag else "branch")
