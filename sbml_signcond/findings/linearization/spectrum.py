"""The Jacobian at a stored state, and its eigenvalues in floating point."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from flint import arb
from numpy.typing import NDArray

from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.proofs.enclosure import RADIUS, Box, Encloser
from sbml_signcond.proofs.linear import as_matrix
from sbml_signcond.proofs.stability import Jacobian, blocks
from sbml_signcond.system import real
from sbml_signcond.system.balls import Gradient

# Larger models get no eigenvalues, loop or invaders.
MOST_VARIABLES = 400
# Rounding moves each eigenvalue by about this share of the largest.
ROUNDING = 1e-14
_STIFF = 1e8
_LARGEST_INVERTED = 150


def jacobian_at(encloser: Encloser, state: State) -> Jacobian | None:
    """The Jacobian on the box in which the check of the stored states proves this one to lie."""
    variables = encloser.setting.system.variables
    if len(variables) > MOST_VARIABLES:
        return None
    spread = arb(0) if state.exact else arb(0, 1) * real.ball(RADIUS)
    balls = [
        real.ball(x) + spread * real.ball(max(abs(x), real.ONE) if variable.signed else abs(x))
        for x, variable in zip(state.point, variables, strict=True)
    ]
    return Jacobian.at(encloser.setting, Box(balls, encloser.slopes(balls), {}))


def as_floats(rows: Mapping[int, Gradient]) -> NDArray[np.float64]:
    """The square matrix that has a row and a column for each key, in their order."""
    places = {index: place for place, index in enumerate(rows)}
    values = np.zeros((len(rows), len(rows)))
    for index, row in rows.items():
        values[places[index], [places[j] for j in row]] = [float(x) for x in row.values()]
    return values


def rounded(number: float) -> float:
    """Without the last digits, which differ between machines."""
    return float(f"{number:.9g}") + 0.0


def eigenvalues(jacobian: Jacobian) -> list[tuple[float, float]] | None:
    """Real and imaginary parts within the class, rightmost first. None if they exceed doubles."""
    try:
        with np.errstate(all="ignore"):
            found = [z for block in blocks(jacobian.within_class()) for z in _of_block(block)]
    except np.linalg.LinAlgError:
        return None
    pairs = [
        (rounded(z.real if abs(z.real) > ROUNDING * abs(z) else 0), rounded(z.imag)) for z in found
    ]
    return sorted(pairs, reverse=True) if np.isfinite(pairs).all() else None


def _of_block(block: Sequence[Gradient]) -> list[complex]:
    if len(block) == 1:
        entry = block[0].get(0, arb(0))
        return [0j if entry.contains(0) else complex(float(entry))]
    values = sorted(np.linalg.eigvals(as_floats(dict(enumerate(block)))).tolist(), key=abs)
    largest = abs(values[-1])
    if largest > _STIFF * abs(values[0]) and len(block) <= _LARGEST_INVERTED:
        # The slow eigenvalues drown in the rounding of the fast ones, but lead in the inverse.
        with suppress(ZeroDivisionError):
            inverse = np.array(as_matrix(block).inv().tolist(), dtype=float)
            leading = sorted(np.linalg.eigvals(inverse).tolist(), key=abs, reverse=True)
            middle = (abs(leading[0]) / largest) ** 0.5
            slow = [1 / z for z in leading if abs(z) > middle]
            return [*slow, *values[len(slow) :]]
    return [z if abs(z) > ROUNDING * largest else 0j for z in values]
