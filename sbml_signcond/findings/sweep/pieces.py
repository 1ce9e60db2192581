"""The parts of a path between its landmarks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sbml_signcond.findings.sweep.axes import Range
from sbml_signcond.findings.sweep.branches import Follower, Station
from sbml_signcond.findings.sweep.evidence import Readings, Stretch
from sbml_signcond.findings.sweep.varying import FaceEquations
from sbml_signcond.numerics.arrays import FloatArray


@dataclass(frozen=True)
class BranchPart:
    """Along these `stations` of a `branch`, the value moves one way and the stability stays."""

    branch: int
    face: FaceEquations
    stations: list[Station]

    @property
    def stability(self) -> str:
        words = [s.stability for s in self.stations if not s.kind] or ["undetermined"]
        return max(sorted(set(words)), key=words.count)

    @property
    def span(self) -> Range:
        """That of the value which moves."""
        return self.face.varying.spans[self.face.columns[-1] - self.face.varying.size]

    @property
    def ends(self) -> tuple[Station, Station]:
        return self.stations[0], self.stations[-1]

    def located(self, stations: Iterable[Station]) -> tuple[list[float], list[Readings]]:
        """The varied value and the state at each, as a result has them."""
        varying, span = self.face.varying, self.span
        rows = np.array([self.face.values(s.node.point) for s in stations])
        states = [short(row, 7 + span.extra_digits) for row in varying.shown(rows)]
        return [span.rounded(value) for value in rows[:, self.face.columns[-1]]], states

    def stretch(self) -> Stretch:
        is_positive = not self.face.equations.zeros
        return Stretch(self.branch, self.stability, is_positive, *self.located(self.stations))


def short(values: FloatArray, digits: int = 7) -> Readings:
    """None stands for a readout that is undefined."""
    return [float(f"{x:.{digits}g}") if np.isfinite(x) else None for x in values]


def pieces_of(followers: Iterable[Follower]) -> Iterator[BranchPart]:
    paths = ((follower.face, path) for follower in followers for path in follower.paths)
    for number, (face, path) in enumerate(paths, 1):
        cuts = [0, *(n for n, station in enumerate(path) if station.kind), len(path) - 1]
        for first, last in pairwise(cuts):
            if last > first:
                yield BranchPart(number, face, path[first : last + 1])
