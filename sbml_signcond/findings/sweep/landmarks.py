"""The landmarks of a sweep: which they are, the proof of a Hopf point, and who invades where."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Literal

import numpy as np
from msgspec.structs import replace

from sbml_signcond.findings.linearization.invasion import with_invasions
from sbml_signcond.findings.stored_states.evidence import Certifier
from sbml_signcond.findings.sweep.branches import Station
from sbml_signcond.findings.sweep.evidence import HopfProof, Landmark, Takeover
from sbml_signcond.findings.sweep.pieces import BranchPart
from sbml_signcond.findings.sweep.rows import NO_MEANING
from sbml_signcond.network.text import decimal_text
from sbml_signcond.proofs import hopf
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.proofs.enclosure import BITS
from sbml_signcond.proofs.stability import Jacobian
from sbml_signcond.system import real


def _marked(pieces: Sequence[BranchPart]) -> Iterator[tuple[Landmark, BranchPart, Station]]:
    for piece in pieces:
        if (station := piece.stations[-1]).kind:
            (value,), (state,) = piece.located([station])
            yield Landmark(station.kind, value, state), piece, station


def located(pieces: Sequence[BranchPart]) -> list[Landmark]:
    """In the order of their values."""
    return sorted((mark for mark, _, _ in distinct(pieces)), key=lambda mark: mark.value)


def distinct(pieces: Sequence[BranchPart]) -> list[tuple[Landmark, BranchPart, Station]]:
    """Each landmark once. Where a branch turns as it crosses another, there is no fold."""
    kept: list[tuple[Landmark, BranchPart, Station]] = []
    # A path that goes straight through a branch point locates it best.
    ranked = sorted(
        _marked(pieces), key=lambda x: (x[0].kind != "branch", -abs(x[2].node.tangent[-1]))
    )
    for mark, piece, station in ranked:
        if not any(
            first.kind == "branch"
            and mark.kind != "hopf"
            and other.face is piece.face
            and piece.span.is_same(first.value, mark.value)
            and abs(there.node.point - station.node.point).max() < 0.02
            for first, other, there in kept
        ):
            kept.append((mark, piece, station))
    return kept


def explained(mark: Landmark, pieces: Sequence[BranchPart]) -> Landmark:
    """With its proof or its takeover, if that is found."""
    piece, station = next((p, s) for other, p, s in _marked(pieces) if other == mark)
    with suppress(*NO_MEANING):
        if mark.kind == "hopf":
            return _proven(mark, piece, station)
        if mark.kind == "branch" and piece.face.equations.zeros:
            return replace(mark, takeover=_takeover(piece, station, pieces))
    return mark


def _proven(mark: Landmark, piece: BranchPart, station: Station) -> Landmark:
    varying, (*state, value) = piece.face.varying, piece.face.values(station.node.point).tolist()
    segment = hopf.locate(varying.model.along, value, state)
    point = varying.model.hopf_point(segment, state)
    varying.model.confirm({piece.span.name: segment.unstable})
    proof = HopfProof(
        decimal_text(segment.stable),
        decimal_text(segment.unstable),
        [float(f"{float(x):.10g}") for x in point.box.balls],
        float(f"{float(point.period):.10g}"),
        {-1: True, 0: None, 1: False}[point.lyapunov_sign()],
    )
    require(math.isclose(segment.stable, mark.value, rel_tol=1e-6), "it is another point")
    return replace(mark, proof=proof)


def _takeover(piece: BranchPart, station: Station, pieces: Sequence[BranchPart]) -> Takeover | None:
    below, above = (_invaders(piece, station, side) for side in (-1, 1))
    if bool(above - below) == bool(below - above):
        return None
    side: Literal["above", "below"] = "above" if above - below else "below"
    ids = piece.face.varying.system.ids
    invaders = [name for name in ids if name in above ^ below]
    sides = set(_leaving(piece, station, {ids.index(name) for name in invaders}, pieces))
    if len(sides) != 1:
        return Takeover(invaders, side, None)
    return Takeover(invaders, side, "forward" if sides == {side} else "backward")


def _invaders(piece: BranchPart, station: Station, side: int) -> set[str]:
    """The absent variables that grow, a little to one side of the station."""
    face, (point, tangent) = piece.face, station.node
    step = side * min(1e-4, 1e-3 * face.reaches[0])
    *state, value = face.values(point + step * tangent / tangent[-1]).tolist()
    certifier = Certifier(face.varying.model.along(Fraction(value)))
    found, box = certifier.state(certifier.encloser.refined(state))
    with real.precision(BITS):
        jacobian = given(Jacobian.at(certifier.setting, box), "the Jacobian")
        return set(given(with_invasions(found, jacobian).invaders, "who invades"))


def _leaving(
    piece: BranchPart, station: Station, invaders: set[int], pieces: Sequence[BranchPart]
) -> Iterator[str]:
    """The side of each branch that has the invaders, and ends at the station as they run out."""
    (span,), here = piece.face.varying.spans, piece.face.values(station.node.point)
    present = piece.face.equations.active
    for other in pieces:
        if other.face.equations.zeros <= piece.face.equations.zeros - invaders:
            for end, inwards in zip(other.ends, (1, -1), strict=True):
                there = other.face.values(end.node.point)
                is_near = np.allclose(there[present], here[present], 1e-2, 0)
                if is_near and not end.kind and span.is_same(there[-1], here[-1]):
                    yield "above" if inwards * end.node.tangent[-1] > 0 else "below"
