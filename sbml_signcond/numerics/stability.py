"""The eigenvalues of a steady state within its class. They are numerical, and prove nothing."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbml_signcond.numerics.arrays import FloatArray, matrix
from sbml_signcond.numerics.equations import Equations

# A real part below this share of the largest eigenvalue may have its sign from rounding.
ROUNDING = 1e-13


class Spectrum(NamedTuple):
    """The Jacobian's `eigenvalues` within the class, and the `direction` that grows fastest.

    The direction is in the coordinates of `Rates`.
    """

    eigenvalues: NDArray[np.float64 | np.complex128]
    direction: FloatArray

    @property
    def growth_rate(self) -> float:
        """The largest real part, or NaN without eigenvalues."""
        return float(self.eigenvalues.real.max()) if len(self.eigenvalues) else np.nan

    @property
    def stability(self) -> Literal["stable", "unstable", "undetermined"]:
        """It is `undetermined` where rounding could change the sign of the growth rate."""
        if not abs(self.growth_rate) > ROUNDING * np.abs(self.eigenvalues).max(initial=0.0):
            return "undetermined"
        return "unstable" if self.growth_rate > 0 else "stable"


def spectrum(equations: Equations, point: FloatArray) -> Spectrum:
    """Compute the eigenvalues at a steady state.

    Parameters
    ----------
    equations
        The system and its class. They need not be adapted.
    point
        The steady state, in the coordinates of `equations.rates`.

    Returns
    -------
    Spectrum
        It has no eigenvalues for a system with delays, or where the rates are not smooth.
    """
    nothing = Spectrum(np.zeros(0), np.zeros(len(point)))
    if equations.rates.system.has_delays:
        return nothing
    try:
        (jacobian,), (basis,) = within_class(equations, point[None])
        values, vectors = np.linalg.eig(jacobian)
        direction = basis @ vectors[:, values.real.argmax()].real
    except (np.linalg.LinAlgError, ValueError):
        return nothing
    return Spectrum(values, np.append(direction, np.zeros(len(equations.rates.free))))


def within_class(equations: Equations, points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Restrict the Jacobian at steady states to the directions that keep all totals.

    That removes the zero eigenvalues of the conservation laws. Variables with an algebraic rule
    are eliminated: they follow the others.

    Returns
    -------
    jacobians
        For each point, a square matrix with a row for each such direction.
    bases
        For each point, these directions as columns, in the coordinates of the variables.
    """
    rates = equations.rates
    amounts = rates.amount_slopes(sample := rates.sample(points))
    whole = rates.N @ sample.slopes(rates.parts, rates.size)
    if not (equations.setting.laws or rates.algebraic.any()):
        return whole / amounts[:, :, None], np.tile(np.eye(rates.size), (len(points), 1, 1))
    moving, bound = np.flatnonzero(~rates.algebraic), np.flatnonzero(rates.algebraic)
    normals = (matrix(equations.setting.laws, rates.size) * amounts[:, None])[:, :, moving]
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    basis = np.linalg.qr(normals.transpose(0, 2, 1), mode="complete")[0][:, :, normals.shape[1] :]
    lift = np.zeros((len(points), rates.size, basis.shape[2]))
    lift[:, moving] = basis
    if len(bound):
        lift[:, bound] = -np.linalg.solve(whole[:, bound][:, :, bound], whole[:, bound] @ lift)
    return basis.transpose(0, 2, 1) @ (whole[:, moving] @ lift / amounts[:, moving, None]), lift
