"""Branches of steady states along one parameter, with the points where they change."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.continuation import (
    Continuation,
    CurvePoint,
    StepSizes,
    Walk,
    backwards,
    length_of,
)
from sbml_signcond.numerics.equations import Equations, Restriction
from sbml_signcond.numerics.stability import ROUNDING, Spectrum, spectrum

_TOLERANCE = 2e-6
_MOST_ATTEMPTS = 600
_HALVINGS = 26


class FaceEquations(Restriction):
    """The equations of one face. A point holds its active variables, then the one parameter."""

    def __init__(self, equations: Equations) -> None:
        size = equations.rates.size
        super().__init__(equations, [*equations.active, size], np.full(size + 1, -np.inf))

    def allowed(self, point: FloatArray) -> bool:
        """The flow may keep to a face at one value of the parameter only."""
        rates, whole = self.equations.rates, self.whole(point)
        changes = rates.N[list(self.equations.zeros)] @ rates.evaluate(whole[None])[0, rates.parts]
        return not changes.any() and self.equations.allowed(whole)


class Station(NamedTuple):
    """A node of a path. At one with a `kind`, what comes before differs from what comes after."""

    node: CurvePoint
    spectrum: Spectrum
    kind: Literal["fold", "hopf", "branch"] | None = None

    @property
    def signature(self) -> tuple[int, bool]:
        """How many eigenvalues have a positive real part, and whether the parameter rises."""
        values = self.spectrum.eigenvalues
        growing = (values.real > ROUNDING * np.abs(values).max(initial=0.0)).sum()
        return int(growing), bool(self.node.tangent[-1] > 0)


class Follower:
    """The `paths` on one face, while the parameter's coordinate is within `reach` of zero."""

    def __init__(self, face: FaceEquations, reach: float) -> None:
        self.face, self._reach = face, reach
        self._continuation = Continuation(face, _TOLERANCE)
        self._sizes = StepSizes(0.02, 1e-4, 0.15, self._longest_step)
        self.paths: list[list[Station]] = []
        self.cut_short = False

    def add(self, point: FloatArray) -> None:
        """The path through a steady state, unless it is on one already."""
        self.face.adapt(point)
        if not self.face.equations.is_square or (start := self._at(point)) is None:
            return
        if any(self._meets(a.node, b.node, start) for p in self.paths for a, b in pairwise(p)):
            return
        nodes, closed = self._walk(start)
        if not closed:
            nodes = backwards(self._walk(start.reversed())[0][1:]) + nodes
        stations = [self._station(node) for node in nodes]
        if len(stations) > 1:
            self.paths.append(stations[:1])
            for a, b in pairwise(stations):
                # A turn that changes no eigenvalue's sign is a pitchfork, where branches meet.
                meets = len(a.spectrum.eigenvalues) and a.signature[0] == b.signature[0]
                found = list(self._changes(a, b, _HALVINGS))
                if meets and len(found) == 1:
                    found = [found[0]._replace(kind="branch")]
                self.paths[-1] += [*found, b]

    def _at(self, point: FloatArray) -> CurvePoint | None:
        """The state at this point's value of the parameter."""
        return self._continuation.correct(point, np.eye(len(point))[-1])

    def _between(self, a: CurvePoint, b: CurvePoint, share: float) -> CurvePoint | None:
        """The point of the curve at this share of the way between two neighbours."""
        chord = b.point - a.point
        self.face.adapt(a.point)
        return self._continuation.correct(a.point + share * chord, chord / length_of(chord))

    def _meets(self, a: CurvePoint, b: CurvePoint, goal: CurvePoint) -> bool:
        """Whether the curve passes through the goal between these neighbours."""
        chord, offset = b.point - a.point, goal.point - a.point
        share = float(offset @ chord / (chord @ chord))
        if not -0.01 < share < 1.01 or length_of(offset) > 2 * length_of(chord):
            return False
        found = self._between(a, b, share)
        return found is not None and bool(abs(found.point - goal.point).max() < 1e-4)

    def _walk(self, start: CurvePoint) -> tuple[list[CurvePoint], bool]:
        """The nodes from `start` on, and whether they close to a loop."""
        walk = Walk(self._continuation, start, self._sizes)
        path = walk.path
        for _ in range(_MOST_ATTEMPTS):
            last = path[-1]
            if abs(last.point[-1]) > self._reach - 1e-9 and last.point[-1] * last.tangent[-1] > 0:
                return path, False
            if (node := walk.advance()) is None:
                if not walk.is_stuck:
                    continue
                if (node := walk.cross(0.01)) is None:
                    self.cut_short |= self.face.allowed(last.point + 0.01 * last.tangent)
                    return path, False
            if abs(node.point[-1]) > self._reach:
                return path[:-1] + self._edge(last, node), False
            if len(path) > 4 and self._meets(last, node, start):
                return [*path[:-1], start], True
            # A variable runs off to zero or to infinity, at one value of the parameter.
            if len(path) > 3 and all(abs(n.tangent[-1]) < 1e-5 for n in path[-3:]):
                return path, False
            # Along a wide range, which fluxes and amounts are the large ones keeps changing.
            walk.adapt()
        self.cut_short = True
        return path, False

    def _longest_step(self, node: CurvePoint) -> float:
        """The range of the parameter takes at least 60 steps."""
        return min(1.0, self._reach / 30 / (abs(node.tangent[-1]) + 1e-12))

    def _edge(self, inside: CurvePoint, outside: CurvePoint) -> list[CurvePoint]:
        """The point between these where the range ends, if it is found and is a new one."""
        first, last = inside.point[-1], outside.point[-1]
        share = (np.sign(last) * self._reach - first) / (last - first)
        self.face.adapt(inside.point)
        edge = self._at(inside.point + share * (outside.point - inside.point))
        if edge is None or not share > 1e-6:
            return []
        return [edge if edge.tangent @ outside.tangent > 0 else edge.reversed()]

    def _station(self, node: CurvePoint) -> Station:
        return Station(node, spectrum(self.face.equations, self.face.whole(node.point)))

    def _changes(self, a: Station, b: Station, halvings: int) -> Iterator[Station]:
        """The stations between two at which the signature changes, found by bisection.

        A fold changes both parts of the signature, at nearly the same point.
        """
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
            yield from before
            if before and after:
                yield middle
            yield from after
        elif a.signature[1] != b.signature[1]:
            yield b._replace(kind="fold")
        elif len(values := b.spectrum.eigenvalues) and len(a.spectrum.eigenvalues):
            crossing = values[np.argsort(-values.real)][min(a.signature[0], b.signature[0])]
            yield b._replace(kind="hopf" if crossing.imag else "branch")
