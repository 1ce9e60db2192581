"""Follows the steady states as one stored value moves, and has them proven at some values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import numpy as np

from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.findings.sweep import cycles, landmarks
from sbml_signcond.findings.sweep.axes import Range
from sbml_signcond.findings.sweep.branches import Follower
from sbml_signcond.findings.sweep.evidence import CycleRange, Landmark, Stretch, Sweep
from sbml_signcond.findings.sweep.pieces import BranchPart, pieces_of
from sbml_signcond.findings.sweep.rows import NO_MEANING, Probe
from sbml_signcond.findings.sweep.varying import FaceEquations, Varying
from sbml_signcond.numerics.equations import Equations

# The range is cut into this many parts, at whose ends states are sought afresh.
_PARTS = 8
_MOST_ROWS = 20


class Sweeper:
    """What is found so far survives a passed time limit."""

    def __init__(self, varying: Varying) -> None:
        self._varying, (self._span,) = varying, varying.spans
        self._followers: dict[Equations, Follower] = {}
        self._probes: dict[Fraction, Probe] = {}

    def run(self, variables: list[str]) -> Sweep:
        span, late = self._span, False
        marks: list[Landmark] = []
        found: list[list[CycleRange]] = []
        with np.errstate(all="ignore"):
            try:
                self._explore()
                marks = landmarks.located(self._pieces())
                for number, mark in enumerate(marks):
                    marks[number] = landmarks.explained(mark, self._pieces())
                for family in cycles.families(self._pieces()):
                    found.append(family)
            except OutOfTimeError:
                late = True
            pieces = self._pieces()
            marks = marks or landmarks.located(pieces)
            stretches = [piece.stretch() for piece in pieces]
        rows = {}
        with suppress(OutOfTimeError):
            for value, probe in sorted(self._probes.items()):
                rows[value] = probe.row()
        bistable = list(_bistable(span, stretches, marks))
        ends = [end for pair in bistable for end in pair]
        open_ends = [end for end in ends if all(mark.value != end for mark in marks)]
        has_two_at_zero = 0 in rows and sum(rows[Fraction(0)].stable_counts) > 1
        return Sweep(
            span.name,
            span.stored,
            (span.low, span.high),
            variables,
            stretches,
            marks,
            bistable,
            late or any(follower.tracer.cut_short for follower in self._followers.values()),
            rows=list(rows.values()),
            restrictions=self._varying.model.restrictions,
            cycles=found,
            open_ends=open_ends,
            irreversible=has_two_at_zero
            and any(low == 0 and high not in open_ends for low, high in bistable),
        )

    def _pieces(self) -> list[BranchPart]:
        return list(pieces_of(self._followers.values()))

    def _explore(self) -> None:
        span = self._span
        for value in _spread(span):
            self._probe(value)
        # Each part between two landmarks gets a row, which may also start a further branch.
        values = [span.low, *(mark.value for mark in landmarks.located(self._pieces())), span.high]
        for low, high in pairwise(values):
            has_row = any(low < value < high for value in self._probes)
            if not (has_row or span.is_same(low, high)) and len(self._probes) < _MOST_ROWS:
                self._probe(span.short_between(span.coordinate(low), span.coordinate(high)))
        for value, probe in self._probes.items():
            for follower in self._followers.values():
                points = follower.crossings(span.coordinate(value))
                probe.collector.offer(follower.face.values(point)[:-1] for point in points)

    def _probe(self, value: Fraction) -> None:
        with suppress(*NO_MEANING):
            self._probes[value] = probe = Probe(self._varying, [value])
            for equations, point in probe.starts():
                if equations not in self._followers:
                    face = FaceEquations(self._varying, equations, [0], point)
                    self._followers[equations] = Follower(face)
                follower = self._followers[equations]
                follower.add(point[follower.face.columns])


def _spread(span: Range) -> list[Fraction]:
    """The stored value, round ones from the middle outwards, and the ends."""
    step = 2 * span.reach / _PARTS
    places = sorted((step * number - span.reach for number in range(1, _PARTS)), key=abs)
    own = [span.rounded(span.stored, 12)] if span.low <= span.stored <= span.high else []
    places = [x for x in places if all(abs(x - span.coordinate(y)) > step / 4 for y in own)]
    inner = [span.short_between(place - step / 4, place + step / 4) for place in places]
    ends = [span.low, span.high, *([] if span.logarithmic else [0.0])]
    exact = [[Fraction(repr(value)) for value in values] for values in (own, ends)]
    return list(dict.fromkeys([*exact[0], *inner, *exact[1]]))


def _bistable(
    span: Range, stretches: Sequence[Stretch], marks: Sequence[Landmark]
) -> Iterator[tuple[float, float]]:
    """Where two stable stretches overlap, by more than the error of their ends."""
    known = [*(mark.value for mark in marks), span.low, span.high]

    def snapped(value: float) -> float:
        near = (other for other in known if span.is_same(value, other))
        return min(near, key=lambda other: abs(other - value), default=value)

    stable = (stretch.values for stretch in stretches if stretch.stability == "stable")
    spans = [sorted((snapped(values[0]), snapped(values[-1]))) for values in stable]
    found: list[list[float]] = []
    for low, high in pairwise(sorted({end for ends in spans for end in ends})):
        if sum(a <= low and high <= b for a, b in spans) > 1:
            if not found or not span.is_same(found[-1][1], low):
                found.append([low, high])
            found[-1][1] = high
    return ((low, high) for low, high in found if not span.is_same(low, high))
