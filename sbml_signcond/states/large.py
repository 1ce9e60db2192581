"""The positive steady state that a large system's initial state leads to, with sparse algebra."""

import numpy as np
from scipy import sparse as sp
from scipy.sparse.linalg import splu

from sbml_signcond import deadline
from sbml_signcond.evidence.setting import Setting
from sbml_signcond.system.floats import Array, Floats, sparse_matrix, to_float

# Near the end of the range of doubles.
_SMALLEST = 1e-290
_MOST_STEPS = 400
_STEPS_PER_CHOICE = 16
# The weight of the last state, against that of the fastest rate, at which steps are Newton's.
_NO_DRAG = 1e-18


class _Euler:
    """Linearised implicit Euler steps. Conservation laws stand in for the balances they imply."""

    def __init__(self, setting: Setting) -> None:
        system = setting.system
        self._setting, self._floats = setting, Floats(system.rates, system.ids, system.values)
        self._weights = np.array([1 / to_float(scale) for scale in setting.scales])
        self._changes = sparse_matrix(setting.rows, len(system.flows))

    def adapt(self, state: Array) -> None:
        """The laws stand in for the most plentiful variables, so no scarce one is a remainder."""
        sizes = dict(enumerate(np.log(abs(state) * self._weights).tolist()))
        found, amounts = self._setting.reduced(sizes), sp.diags_array(self._weights, format="csr")
        kept = [index for index in sizes if index not in found.laws]
        self._balances, self._own = self._changes[kept], amounts[kept]
        self._laws = sparse_matrix(list(found.laws.values()), len(state)) @ amounts
        self._totals = np.array([to_float(total) for total in found.totals.values()])

    def pace(self, state: Array) -> float:
        """About the fastest rate of relaxation."""
        slopes = abs(self._balances @ self._floats.sparse_jacobian(state)[1])
        return float((slopes.sum(axis=1) / self._own.sum(axis=1)).max(initial=0.0))

    def step(self, state: Array, drag: float) -> Array:
        """The change in the time 1 / `drag`."""
        deadline.check()
        rates, slopes = self._floats.sparse_jacobian(state)
        matrix = sp.vstack([drag * self._own - self._balances @ slopes, self._laws], format="csc")
        values = np.concatenate([self._balances @ rates, self._totals - self._laws @ state])
        # In units of the state, so that scarce variables keep their digits beside plentiful ones.
        units = np.where(abs(state) > _SMALLEST, abs(state), 1e-9 * abs(state).max() or 1.0)
        matrix = matrix @ sp.diags_array(units)
        weights = 1 / abs(matrix).sum(axis=1)
        matrix = sp.csc_array(sp.diags_array(weights) @ matrix)
        try:
            return splu(matrix).solve(values * weights) * units
        except RuntimeError:
            return state * np.nan


def settled(setting: Setting) -> Array | None:
    """Steps grow while they keep the state from turning negative, until they are Newton's."""
    euler = _Euler(setting)
    state = np.array([to_float(variable.initial or 0) for variable in setting.system.variables])
    euler.adapt(state)
    drag = fastest = euler.pace(state) or 1.0
    for number in range(deadline.tries(_MOST_STEPS) if np.isfinite(fastest) else 0):
        if number % _STEPS_PER_CHOICE == _STEPS_PER_CHOICE - 1:
            euler.adapt(state)
        moved = state + (step := euler.step(state, drag))
        if not moved.min() >= -1e-6 * abs(state).max():
            if (drag := drag * 8) > fastest / _NO_DRAG:
                break
            continue
        if drag <= _NO_DRAG * fastest and (abs(step) < 1e-8 * moved).all():
            return moved
        if ((moved < state) & (state < _SMALLEST) & (drag <= _NO_DRAG * fastest)).any():
            break
        state, drag = np.maximum(moved, state / 100), max(drag / 3, _NO_DRAG * fastest)
    return None
