"""Finds landmarks along some lines of the plane, follows them as curves, and probes the regions."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product

import numpy as np
from msgspec.structs import replace

from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.plane.curves import LandmarkCurves
from sbml_signcond.findings.plane.evidence import PlaneDiagram, PlaneRegion
from sbml_signcond.findings.plane.regions import RegionGrid
from sbml_signcond.findings.sweep.axes import Range
from sbml_signcond.findings.sweep.branches import Follower
from sbml_signcond.findings.sweep.evidence import CountedStates, Point
from sbml_signcond.findings.sweep.landmarks import distinct
from sbml_signcond.findings.sweep.pieces import pieces_of
from sbml_signcond.findings.sweep.rows import NO_MEANING, Probe
from sbml_signcond.findings.sweep.setup import VaryRequest
from sbml_signcond.findings.sweep.varying import FaceEquations, Varying
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.proofs.claims import FaultError

# Where the lines lie, as shares of each reach. The middle one moves to the stored value.
_LINES = (0.0, -0.45, 0.45, -0.93, 0.93)
_MOST_REGIONS = 16


def search(context: SearchContext) -> None:
    context.record.plane = _plane(VaryRequest(context))


def _plane(request: VaryRequest) -> PlaneDiagram:
    first, second = request.names
    try:
        varying = request.varying()
        units = request.units(request.names)
        with np.errstate(all="ignore"):
            return replace(_PlaneSearch(varying).run(), units=units)
    except OutOfTimeError:
        return PlaneDiagram((first, second), missing="the time limit had passed")
    except (FaultError, UnreadableError, UnsupportedError) as fault:
        return PlaneDiagram((first, second), missing=str(fault).rstrip("."))


class _PlaneSearch:
    """What is found so far survives a passed time limit."""

    def __init__(self, varying: Varying) -> None:
        self._varying, self._spans = varying, varying.spans
        self._curves: dict[tuple[Equations, str], LandmarkCurves] = {}
        self._probes: dict[tuple[Fraction, ...], Probe | None] = {}

    def run(self) -> PlaneDiagram:
        late = False
        lines = [_lines(span) for span in self._spans]
        try:
            for number, held in product(range(len(_LINES)), (1, 0)):
                # States are sought afresh where the middle line, or an outer one, crosses.
                crossed = [lines[1 - held][n] for n in ((0,) if number in (1, 2) else (0, 3, 4))]
                self._follow_line(held, lines[held][number], crossed)
        except OutOfTimeError:
            late = True
        plane = self._drawn()
        regions: list[PlaneRegion] = []
        try:
            grid = RegionGrid(self._spans, (c for kind in plane.curves.values() for c in kind))
            for number, values in islice(grid.centres(), 0 if late else _MOST_REGIONS):
                if probe := self._probe(values):
                    regions.append(PlaneRegion(probe.row(), self._dissent(probe, grid, number)))
        except OutOfTimeError:
            late = True
        is_cut = late or any(curves.cut_short for curves in self._curves.values())
        return replace(plane, regions=regions, cut_short=is_cut)

    def _probe(self, values: Sequence[Fraction]) -> Probe | None:
        if (key := tuple(values)) not in self._probes:
            self._probes[key] = None
            with suppress(*NO_MEANING):
                self._probes[key] = Probe(self._varying, values)
        return self._probes[key]

    def _follow_line(self, held: int, value: Fraction, crossed: Sequence[Fraction]) -> None:
        """The states along the line on which one value is held, and the curves that cross it."""
        followers: dict[Equations, Follower] = {}
        for other in crossed:
            probe = self._probe([other, value] if held else [value, other])
            with suppress(*NO_MEANING):
                for equations, point in probe.starts() if probe else ():
                    if equations not in followers:
                        face = FaceEquations(self._varying, equations, [1 - held], point)
                        followers[equations] = Follower(face)
                    followers[equations].add(point[followers[equations].face.columns])
        for mark, piece, station in distinct(list(pieces_of(followers.values()))):
            point, key = piece.face.whole(station.node.point), (piece.face.equations, mark.kind)
            face = FaceEquations(self._varying, piece.face.equations, [0, 1], point)
            with suppress(*NO_MEANING):
                if key not in self._curves:
                    self._curves[key] = LandmarkCurves(face, mark.kind, point[face.columns])
                self._curves[key].add(point[face.columns], held)

    def _values(self, point: FloatArray) -> Point:
        a, b = (s.rounded(s.value(x)) for s, x in zip(self._spans, point[-2:], strict=True))
        return a, b

    def _drawn(self) -> PlaneDiagram:
        a, b = self._spans
        plane = PlaneDiagram(
            (a.name, b.name), (a.stored, b.stored), [(a.low, a.high), (b.low, b.high)]
        )
        for curves in self._curves.values():
            for path in curves.paths:
                points = [(self._values(x), is_cusp) for x, is_cusp in curves.with_cusps(path)]
                plane.curves[curves.kind].append([point for point, _ in points])
                plane.cusps.extend(p for p, is_cusp in points if is_cusp and p not in plane.cusps)
        return replace(plane, restrictions=self._varying.model.restrictions)

    def _dissent(self, probe: Probe, grid: RegionGrid, number: int) -> CountedStates | None:
        """Another probe of the region that has other stable states."""
        own = probe.row().stable_counts
        others = (p.row() for x, p in self._probes.items() if p and grid.number_at(x) == number)
        return next((row for row in others if row.stable_counts != own), None)


def _lines(span: Range) -> list[Fraction]:
    places = [share * span.reach for share in _LINES]
    lines = [span.short_between(x - span.reach / 30, x + span.reach / 30) for x in places]
    if span.low < span.stored < span.high and span.stored:
        lines[0] = Fraction(repr(span.rounded(span.stored, 12)))
    return lines
