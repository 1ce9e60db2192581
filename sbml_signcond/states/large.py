"""The positive steady state that a large system's initial state leads to, with sparse algebra."""

import numpy as np
from scipy import sparse as sp
from scipy.sparse.linalg import splu

from sbml_signcond import deadline
from sbml_signcond.evidence.setting import Setting
from sbml_signcond.system.floats import Array, Floats, sparse_matrix, to_float

_MOST_STEPS = 400
# The weight of the last state, against that of the fastest rate, at which steps are Newton's.
_NO_DRAG = 1e-18


class _Euler:
    """Linearised implicit Euler steps. Conservation laws stand in for the balances they imply."""

    def __init__(self, setting: Setting) -> None:
        system, size = setting.system, len(setting.rows)
        self._floats = Floats(system.rates, system.ids, system.values)
        kept = setting.independent(dict.fromkeys(range(size), 0.0))
        amounts = sp.diags_array([1 / to_float(scale) for scale in setting.scales], format="csr")
        self._balances = sparse_matrix([setting.rows[i] for i in kept], len(system.flows))
        self._own, self._laws = amounts[kept], sparse_matrix(setting.laws, size) @ amounts
        self._totals = np.array([to_float(total) for total in setting.totals])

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
        try:
            return splu(matrix).solve(values)
        except RuntimeError:
            return state * np.nan


def settled(setting: Setting) -> Array | None:
    """Steps grow while they keep the state from turning negative, until they are Newton's."""
    euler = _Euler(setting)
    state = np.array([to_float(variable.initial or 0) for variable in setting.system.variables])
    drag = fastest = euler.pace(state) or 1.0
    for _ in range(deadline.tries(_MOST_STEPS) if np.isfinite(fastest) else 0):
        moved = state + (step := euler.step(state, drag))
        if not moved.min() >= -1e-6 * abs(state).max():
            if (drag := drag * 8) > fastest / _NO_DRAG:
                break
            continue
        if drag <= _NO_DRAG * fastest and (abs(step) < 1e-8 * moved).all():
            return moved
        state, drag = np.maximum(moved, state / 100), max(drag / 3, _NO_DRAG * fastest)
    return None
