"""The least and greatest values of the cycles that simulations find beside unstable branches."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby

import numpy as np

from sbml_signcond.findings.long_run.course import greatest
from sbml_signcond.findings.sweep.branches import Station
from sbml_signcond.findings.sweep.evidence import CycleRange
from sbml_signcond.findings.sweep.pieces import BranchPart, short
from sbml_signcond.findings.sweep.rows import NO_MEANING
from sbml_signcond.numerics.stability import spectrum

_SIMULATIONS, _MOST_PIECES, _MOST_FAILURES = 12, 3, 4
_EFFORT = 0.25


def families(pieces: Sequence[BranchPart]) -> Iterator[list[CycleRange]]:
    """Runs of neighbouring values at which a small disturbance of the state ends on a cycle."""
    for piece in list(filter(_may_oscillate, pieces))[:_MOST_PIECES]:
        inner = [station for station in piece.stations if not station.kind]
        # A cycle grows fastest near its Hopf point, so the values are denser towards the ends.
        shares = (1 - np.cos(np.linspace(0, np.pi, _SIMULATIONS))) / 2
        chosen = np.unique((shares * (len(inner) - 1)).round().astype(int))
        found: list[CycleRange | None] = []
        for number in chosen:
            if found.count(None) < _MOST_FAILURES:
                found.append(_cycle(piece, inner[number]))
        for is_cycle, run in groupby(found, bool):
            if is_cycle:
                yield [cycle for cycle in run if cycle]


def _may_oscillate(piece: BranchPart) -> bool:
    """Whether it is unstable, and either ends at a Hopf point or grows by a complex pair."""
    if piece.stability != "unstable":
        return False
    inner = [station.eigenvalues for station in piece.stations if not station.kind]
    growing = [values[values.real > 0] for values in inner]
    has_hopf_point = any(end.kind == "hopf" for end in piece.ends)
    is_even = all(len(values) % 2 == 0 for values in growing)
    return is_even and (has_hopf_point or any(values.imag.any() for values in growing))


def _cycle(piece: BranchPart, station: Station) -> CycleRange | None:
    # SciPy is slow to load.
    from sbml_signcond.numerics.simulation import simulate

    face, varying = piece.face, piece.face.varying
    rates, values = face.equations.rates, face.values(station.node.point)
    state, value = values[:-1], varying.spans[0].rounded(values[-1])
    direction = spectrum(face.equations, face.inner(station.node.point)).direction[:-1]
    if not direction.any() or (abs(direction[list(face.equations.zeros)]) > 1e-9).any():
        return None
    # A straight step along an eigenvector keeps the totals.
    units = np.where(rates.plain[:-1], rates.units[:-1], state)
    start = state + 0.1 * units * direction / abs(direction).max()
    with suppress(*NO_MEANING):
        system = varying.system.with_values({varying.free[0]: Fraction(value)})
        found = simulate(system, start, _EFFORT)
        if found.cycle and not (found.growing or found.drifting):
            times, states = found.cycle.times, found.cycle.states
            table = varying.shown(np.column_stack([states, np.full(len(times), value)]))
            minima, maxima = -greatest(times, -table), greatest(times, table)
            period = float(f"{found.cycle.period:.4g}")
            return CycleRange(value, period, short(minima, 4), short(maxima, 4))
    return None
