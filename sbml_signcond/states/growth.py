"""Numerical stability, and where the flow leads from an unstable state. Neither is a proof."""

from typing import Literal, NamedTuple

import numpy as np

from sbml_signcond.states.equations import Equations
from sbml_signcond.states.newton import newton
from sbml_signcond.states.rates import matrix
from sbml_signcond.system.floats import Array

Word = Literal["stable", "unstable", "undetermined"]


class Growth(NamedTuple):
    """The Jacobian's eigenvalues within the class, and the direction that grows fastest."""

    eigenvalues: Array
    direction: Array

    @property
    def rate(self) -> float:
        return float(self.eigenvalues.real.max()) if len(self.eigenvalues) else np.nan

    @property
    def word(self) -> Word:
        """It is `undetermined` where rounding could change the sign."""
        if not abs(self.rate) > 1e-13 * abs(self.eigenvalues).max(initial=0.0):
            return "undetermined"
        return "unstable" if self.rate > 0 else "stable"


def growth(equations: Equations, point: Array) -> Growth:
    """It has no eigenvalues for a system with delays, or where the rates are not smooth."""
    nothing = Growth(np.zeros(0), np.zeros(len(point)))
    try:
        return nothing if equations.rates.system.has_delays else _growth(equations, point)
    except (np.linalg.LinAlgError, ValueError):
        return nothing


def _growth(equations: Equations, point: Array) -> Growth:
    (jacobian,), (basis,) = within_class(equations, point[None])
    values, vectors = np.linalg.eig(jacobian)
    direction = basis @ vectors[:, values.real.argmax()].real
    return Growth(values, np.append(direction, np.zeros(len(equations.rates.free))))


def within_class(equations: Equations, points: Array) -> tuple[Array, Array]:
    """For each point, the Jacobian within its class, and the basis that it is written in."""
    rates = equations.rates
    amounts = rates.stretches(sample := rates.sample(points))
    whole = rates.N @ sample.slopes(rates.parts)[:, :, : rates.size]
    moving, bound = np.flatnonzero(~rates.algebraic), np.flatnonzero(rates.algebraic)
    normals = (matrix(equations.setting.laws, rates.size) * amounts[:, None])[:, :, moving]
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    basis = np.linalg.qr(normals.transpose(0, 2, 1), mode="complete")[0][:, :, normals.shape[1] :]
    lift = np.zeros((len(points), rates.size, basis.shape[2]))
    lift[:, moving] = basis
    if len(bound):
        lift[:, bound] = -np.linalg.solve(whole[:, bound][:, :, bound], whole[:, bound] @ lift)
    return basis.transpose(0, 2, 1) @ (whole[:, moving] @ lift / amounts[:, moving, None]), lift


def settle(equations: Equations, start: Array, rate: float) -> Array | None:
    """Follow the flow by implicit Euler steps that grow, from near a state with this `rate`."""
    rates, active, point, time = equations.rates, equations.active, start.copy(), 0.3 / rate
    equations.adapt(point)
    balances, kept = equations.rows.balances, equations.rows.kept
    # Each balance is some combination of the variables' rates of change.
    mixing = np.linalg.lstsq(rates.N[kept].T, balances.T, rcond=None)[0].T * ~rates.algebraic[kept]
    for _ in range(80 if equations.is_square else 0):
        sample = rates.sample(point[None])
        (values,), (slopes,) = sample.values, sample.slopes(slice(0, rates.amounts.stop))
        (totals,), (shares,) = equations.conserved(sample)
        implicit = mixing @ slopes[rates.amounts][kept] / time - balances @ slopes[rates.parts]
        sizes = abs(implicit[:, active]).max(axis=1)
        change = np.linalg.solve(
            np.vstack([implicit / sizes[:, None], shares])[:, active],
            np.append(balances @ values[rates.parts] / sizes, -totals),
        )
        if not np.isfinite(longest := abs(change).max()):
            return None
        point[active] += change / max(1.0, longest)
        if longest < 1e-4 and time * rate > 100:
            return newton(equations, point)
        time *= min(4.0, max(0.5, 0.4 / longest))
    return None
