"""Branches of steady states along one value, with the points where they change."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from sbml_signcond.findings.sweep.eigenvalues import Eigenvalues, eigenvalues
from sbml_signcond.findings.sweep.tracing import CurveTracer
from sbml_signcond.findings.sweep.varying import FaceEquations
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.continuation import CurvePoint

_HALVINGS = 26


class Station(NamedTuple):
    """A node of a path. At one with a `kind`, what comes before differs from what comes after."""

    node: CurvePoint
    eigenvalues: Eigenvalues
    kind: Literal["fold", "hopf", "branch"] | None = None

    @property
    def signature(self) -> tuple[int, bool]:
        """How many eigenvalues have a positive real part, and whether the parameter rises."""
        return int((self.eigenvalues.real > 0).sum()), bool(self.node.tangent[-1] > 0)

    @property
    def stability(self) -> str:
        if not len(self.eigenvalues) or not (growth := self.eigenvalues.real.max()):
            return "undetermined"
        return "unstable" if growth > 0 else "stable"


class Follower:
    """The `paths` on one face, along its one moving value."""

    def __init__(self, face: FaceEquations) -> None:
        self.face, self.tracer = face, CurveTracer(face, face.reaches)
        self.paths: list[list[Station]] = []

    def add(self, point: FloatArray) -> None:
        """The path through a steady state, unless it is on one already."""
        self.face.adapt(point)
        if not self.face.equations.is_square or (start := self.tracer.at(point)) is None:
            return
        if any(self.tracer.passes((s.node for s in path), start) for path in self.paths):
            return
        stations = [self._station(node) for node in self.tracer.through(start)]
        if len(stations) > 1:
            path = stations[:1]
            for a, b in pairwise(stations):
                # A turn that changes no eigenvalue's sign is a pitchfork, where branches meet.
                meets = len(a.eigenvalues) and a.signature[0] == b.signature[0]
                found = list(self._changes(a, b, _HALVINGS))
                if meets and len(found) == 1:
                    found = [found[0]._replace(kind="branch")]
                path += [*found, b]
            self.paths.append(path)

    def crossings(self, coordinate: float) -> Iterator[FloatArray]:
        """The points of the paths at one value."""
        for a, b in (pair for path in self.paths for pair in pairwise(path)):
            first, last = a.node.point[-1], b.node.point[-1]
            if first != last and -1e-6 <= (share := (coordinate - first) / (last - first)) <= 1.001:
                guess = a.node.point + share * (b.node.point - a.node.point)
                if node := self.tracer.at(guess):
                    yield node.point

    def _station(self, node: CurvePoint) -> Station:
        return Station(node, eigenvalues(self.face, node.point))

    def _changes(self, a: Station, b: Station, halvings: int) -> Iterator[Station]:
        """The stations between two at which the signature changes, found by bisection.

        A fold changes both parts of the signature, at nearly the same point.
        """
        if a.signature == b.signature:
            return
        gaps = abs(a.node.point - b.node.point)
        close = not halvings or (gaps.max() < 1e-7 and gaps[-1] < 1e-7 * self.face.reaches[0])
        if not close and (node := self.tracer.between(a.node, b.node, 0.5)):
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
        elif len(values := b.eigenvalues) and len(a.eigenvalues):
            crossing = values[np.argsort(-values.real)][min(a.signature[0], b.signature[0])]
            # Rounding splits a double real eigenvalue into a narrow pair.
            is_pair = abs(crossing.imag) > 10 * abs(crossing.real) or (
                abs(crossing.imag) > 1e-6 * abs(values).max()
            )
            yield b._replace(kind="hopf" if is_pair else "branch")
