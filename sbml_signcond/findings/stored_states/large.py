"""One positive steady state of a large system, by long steps from its start, in sparse algebra.

The steps can jump across a saddle, so a simulation may end at another state.
"""

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.dynamics import SMALLEST, Dynamics
from sbml_signcond.numerics.integration import EulerStep, Judgement, Linearisation, integrate
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system.floats import to_float

_MOST_STEPS = 400
_STEPS_PER_ADAPTATION = 16
# Times stay within this factor of the fastest time scale. At the upper end, steps are Newton's.
_TIME_RANGE = 1e18


def settled(setting: Setting) -> FloatArray | None:
    """The steady state, or None if the steps reach none whose values are all positive doubles."""
    start = np.array([to_float(variable.initial or 0) for variable in setting.system.variables])
    dynamics = Dynamics(Rates(setting.system), setting, start, sparse=True)
    control = _GrowingSteps(dynamics)
    (state,) = integrate(dynamics, control, start[None], deadline.tries(_MOST_STEPS))
    return state if control.has_converged else None


class _GrowingSteps:
    """The steps of one trajectory grow while they keep the state from turning negative."""

    def __init__(self, dynamics: Dynamics) -> None:
        self._dynamics, self.has_converged = dynamics, False

    def first_times(self, linearisation: Linearisation) -> FloatArray:
        """About the fastest time scale of relaxation, from the row sums of the Jacobian."""
        dynamics = self._dynamics
        sums = np.bincount(dynamics.rows, abs(linearisation.jacobians[0]))
        timed = ~dynamics.replaced & (dynamics.mass != 0)
        time = 1 / ((sums[timed] / dynamics.mass[timed]).max(initial=0.0) or 1.0)
        self._shortest, self._longest = time / _TIME_RANGE, time * _TIME_RANGE
        return np.array([time])

    def ends(self, step: EulerStep) -> FloatArray:
        return np.maximum(step.states + step.changes, step.states / 100)

    def judge(self, step: EulerStep, ends: FloatArray, there: Linearisation) -> Judgement:
        (state,), (change,), (time,) = step.states, step.changes, step.times
        moved = state + change
        accepted = moved.min() >= -1e-6 * abs(state).max()
        if not accepted:
            time /= 8
            going = time > self._shortest
        elif time < self._longest:
            time, going = min(3 * time, self._longest), True
        else:
            self.has_converged = bool((abs(change) < 1e-8 * moved).all())
            underflows = ((moved < state) & (state < SMALLEST)).any()
            going = not (self.has_converged or underflows)
        if going and (step.number + 2) % _STEPS_PER_ADAPTATION == 0:
            self._dynamics.adapt(ends[0] if accepted else state)
        return Judgement(np.array([accepted]), np.array([time]), np.array([going]))
