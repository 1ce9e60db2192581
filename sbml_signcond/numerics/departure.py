"""A steady state that Euler steps reach from beside an unstable one.

A long step may jump to the other side of the unstable state, so this says nothing of basins.
"""

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.numerics.integration import EulerStep, Judgement, Linearisation, integrate
from sbml_signcond.numerics.linear import solve_dense

_MOST_STEPS = 80


def destination(equations: Equations, start: FloatArray, growth_rate: float) -> FloatArray | None:
    """Follow the flow by Euler steps that grow, and finish with Newton's method.

    Parameters
    ----------
    equations
        The system and its class.
    start
        A point beside the unstable state, in the coordinates of `equations.rates`.
    growth_rate
        The state's largest eigenvalue, which sets the time scale of the departure.

    Returns
    -------
    FloatArray or None
        The steady state in the same coordinates, or None if none is reached.
    """
    equations.adapt(start)
    if not equations.is_square:
        return None
    control = _BoundedChange(growth_rate)
    (end,) = integrate(_LogarithmicFlow(equations), control, start[None], _MOST_STEPS)
    return equations.solve(end) if control.has_arrived else None


class _LogarithmicFlow:
    """One trajectory in ln x. The adapted balances are its ODEs, and the laws are algebraic."""

    def __init__(self, equations: Equations) -> None:
        self._equations, rates, rows = equations, equations.rates, equations.rows
        # Each balance is some combination of the variables' rates of change.
        mixing = np.linalg.lstsq(rates.N[rows.kept].T, rows.balances.T, rcond=None)[0].T
        self._mixing = mixing * ~rates.algebraic[rows.kept]

    def linearise(self, states: FloatArray) -> Linearisation:
        equations = self._equations
        rates, rows, active = equations.rates, equations.rows, equations.active
        sample = rates.sample(states)
        (values,), (slopes,) = sample.values, sample.slopes(slice(0, rates.amounts.stop))
        (errors,), (law_slopes,) = equations.conserved(sample)
        masses = self._mixing @ slopes[rates.amounts][rows.kept]
        return Linearisation(
            np.append(rows.balances @ values[rates.parts], -errors)[None],
            np.vstack([rows.balances @ slopes[rates.parts], -law_slopes])[:, active].reshape(1, -1),
            np.vstack([masses, np.zeros(law_slopes.shape)])[:, active].reshape(1, -1),
        )

    def solve(self, matrices: FloatArray, sides: FloatArray, states: FloatArray) -> FloatArray:
        active = self._equations.active
        squares = matrices.reshape(1, len(active), len(active))
        sizes = abs(squares).max(axis=2)
        # The rows of the laws are logarithms, and need no scaling.
        sizes[:, len(self._mixing) :] = 1.0
        changes = np.zeros(states.shape)
        changes[:, active] = solve_dense(squares / sizes[:, :, None], sides / sizes)
        return changes


class _BoundedChange:
    """Steps of one trajectory that aim to change ln x by 0.4, and never change it by over 1."""

    def __init__(self, growth_rate: float) -> None:
        self._growth_rate, self.has_arrived = growth_rate, False

    def first_times(self, linearisation: Linearisation) -> FloatArray:
        return np.array([0.3 / self._growth_rate])

    def ends(self, step: EulerStep) -> FloatArray:
        return step.states + step.changes / max(1.0, abs(step.changes).max())

    def judge(self, step: EulerStep, ends: FloatArray, there: Linearisation) -> Judgement:
        lengths = abs(step.changes).max(axis=1)
        self.has_arrived = bool(lengths[0] < 1e-4 and step.times[0] * self._growth_rate > 100)
        accepted, times = np.isfinite(lengths), step.times * np.clip(0.4 / lengths, 0.5, 4.0)
        return Judgement(accepted, times, accepted & (not self.has_arrived))
