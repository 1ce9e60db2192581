"""Follows the steady states as one stored value moves. The curves are numerical."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import numpy as np

from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.stored_states.collecting import StateCollector
from sbml_signcond.findings.sweep.branches import FaceEquations, Follower, Station
from sbml_signcond.findings.sweep.evidence import Landmark, Stretch, Sweep
from sbml_signcond.findings.sweep.varying import Varying
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.system.floats import Array, to_float

# Shares of the range at which states are sought afresh, for branches that are not connected.
_SAMPLES = (0.03, -0.97, 0.98, -0.48, 0.52, -0.23, 0.27, -0.73, 0.77)


def sweep(varying: Varying, stored: float) -> Sweep:
    followers: dict[frozenset[int], Follower] = {}
    span, late = varying.span, False
    values = [stored] if abs(span.coordinate(stored)) <= span.reach else []
    with np.errstate(all="ignore"):
        try:
            for value in values + [span.value(share * span.reach) for share in _SAMPLES]:
                with suppress(UnreadableError, UnsupportedError, np.linalg.LinAlgError):
                    _follow(varying, Fraction(repr(float(value))), followers)
        except OutOfTimeError:
            late = True
        paths = [(f.face, path) for f in followers.values() for path in f.paths]
        stretches = [s for n, path in enumerate(paths, 1) for s in _stretches(varying, n, *path)]
        landmarks = [mark for path in paths for mark in _landmarks(varying, *path)]
    return Sweep(
        varying.name,
        stored,
        (span.low, span.high),
        varying.system.ids,
        stretches,
        sorted(landmarks, key=lambda mark: mark.value),
        list(_bistable(varying, stretches)),
        late or any(follower.cut_short for follower in followers.values()),
    )


def _follow(varying: Varying, value: Fraction, followers: dict[frozenset[int], Follower]) -> None:
    (collector := StateCollector(varying.at(value), "unknown")).run()
    rates, span = varying.rates, varying.span
    for state in collector.states:
        if not state.negative and not state.continuum:
            values = [to_float(Fraction(x)) for x in (state.values | state.amounts).values()]
            point = rates.point(np.array(values))
            point[-1] = span.coordinate(float(value))
            zeros = frozenset(np.flatnonzero(np.isneginf(point)).tolist())
            if zeros not in followers:
                followers[zeros] = Follower(
                    FaceEquations(Equations(rates, varying.setting, zeros)), span.reach
                )
            followers[zeros].add(point[followers[zeros].face.columns])


def _short(values: Array | Sequence[float]) -> list[float]:
    return [float(f"{value:.7g}") for value in values]


def _located(
    varying: Varying, face: FaceEquations, stations: Sequence[Station]
) -> tuple[list[float], list[list[float]]]:
    points = np.array([face.whole(station.node.point) for station in stations])
    values = [varying.span.value(coordinate) for coordinate in points[:, -1]]
    return _short(values), [_short(state) for state in varying.shown(points)]


def _stretches(
    varying: Varying, number: int, face: FaceEquations, path: list[Station]
) -> Iterator[Stretch]:
    """Between landmarks, the parameter moves one way and the stability stays."""
    cuts = [0, *(n for n, station in enumerate(path) if station.kind), len(path) - 1]
    for first, last in pairwise(cuts):
        stations = path[first : last + 1]
        words = [s.spectrum.stability for s in stations if not s.kind] or ["undetermined"]
        if last > first:
            word = max(sorted(set(words)), key=words.count)
            yield Stretch(
                number, word, not face.equations.zeros, *_located(varying, face, stations)
            )


def _landmarks(varying: Varying, face: FaceEquations, path: list[Station]) -> Iterator[Landmark]:
    for station in path:
        if station.kind:
            (value,), (state,) = _located(varying, face, [station])
            yield Landmark(station.kind, value, state)


def _bistable(varying: Varying, stretches: Sequence[Stretch]) -> Iterator[tuple[float, float]]:
    """Where two stable stretches overlap, by more than the error of their ends."""
    spans = [sorted((s.values[0], s.values[-1])) for s in stretches if s.stability == "stable"]
    found: list[list[float]] = []
    for low, high in pairwise(sorted({end for ends in spans for end in ends})):
        if sum(a <= low and high <= b for a, b in spans) > 1:
            if not found or found[-1][1] != low:
                found.append([low, high])
            found[-1][1] = high
    for low, high in found:
        if abs(varying.span.coordinate(high) - varying.span.coordinate(low)) > 1e-4:
            yield low, high
