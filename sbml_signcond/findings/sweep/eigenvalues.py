"""Eigenvalues along a curve, each to a few digits however stiff the model is. They are numerical.

Doubles give an eigenvalue only to about 1e-16 of the largest. So where they lie far apart, the
Jacobian is formed with more digits, and its slow eigenvalues are read from shifted inverses.
"""

from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.sweep.varying import FaceEquations
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.stability import spectrum
from sbml_signcond.proofs import stability
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.enclosure import BITS, Box, Encloser
from sbml_signcond.proofs.linear import as_matrix, identity
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import real

Eigenvalues = NDArray[np.complex128]

# One pass in doubles resolves the eigenvalues down to this share of the largest.
RESOLVED = 1e-9
_PASSES = 4


def eigenvalues(face: FaceEquations, point: FloatArray) -> Eigenvalues:
    """Those within the class; none for delays, or where the rates are not smooth.

    A real part that rounding may have caused is given as zero.
    """
    values = spectrum(face.equations, face.inner(point)).eigenvalues.astype(complex)
    noise = 1e-15 * abs(values).max(initial=0.0)
    if is_stiff(values):
        with suppress(FaultError, UnreadableError, UnsupportedError, ArithmeticError, ValueError):
            values, noise = _precise(face, point), 0.0
    return np.where(abs(values.real) > noise + 1e-10 * abs(values), values, 1j * values.imag)


def is_stiff(values: Eigenvalues) -> bool:
    return bool(len(values) and abs(values).min() < RESOLVED * abs(values).max())


def _precise(face: FaceEquations, point: FloatArray) -> Eigenvalues:
    varying, values = face.varying, face.values(point).tolist()
    moved = dict(zip(varying.free, map(Fraction, values[varying.size :]), strict=True))
    laws = face.equations.setting.laws
    setting = Setting(varying.system.with_values(moved), laws, [Fraction(0)] * len(laws))
    with real.precision(BITS):
        balls = [arb(x) for x in values[: varying.size]]
        jacobian = stability.Jacobian.at(setting, Box(balls, Encloser(setting).slopes(balls), {}))
        if jacobian is None:
            raise FaultError("the rates are not smooth")
        blocks = stability.blocks(jacobian.within_class())
        return np.concatenate([_graded(as_matrix(block).mid()) for block in blocks])


def _graded(matrix: arb_mat) -> Eigenvalues:
    """Each pass replaces the eigenvalues that the one before could not resolve."""
    values, unit = _by_size(_in_doubles(matrix)), identity(matrix.nrows())
    shift = abs(values[-1])
    for _ in range(_PASSES):
        shift *= RESOLVED
        if not (count := int((abs(values) < shift).sum())):
            return values
        inverse = (matrix - unit * arb(shift)).solve(unit, algorithm="approx")
        values[:count] = _by_size(1 / _in_doubles(inverse) + shift)[:count]
    return np.where(abs(values) < RESOLVED * shift, 0, values)


def _in_doubles(matrix: arb_mat) -> Eigenvalues:
    return np.linalg.eigvals(np.array(matrix.tolist(), dtype=float)).astype(complex)


def _by_size(values: Eigenvalues) -> Eigenvalues:
    return values[np.argsort(abs(values))]
