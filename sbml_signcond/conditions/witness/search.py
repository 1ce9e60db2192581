"""The numerical search for two steady states, by damped Gauss-Newton steps from many starts.

A point holds ln x for both states and then the logarithms of the knobs. Each residual is the
logarithm of a ratio: production to consumption, or one state's conserved total to the other's.
"""

from collections.abc import Iterable

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.conditions.witness.knobs import Knobs
from sbml_signcond.network import Network
from sbml_signcond.network.numeric import Array, Numeric, guard_rows, matrix
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse

CONVERGED = 1e-10
_LONGEST_STEP = 3.0


def ratios(signed: Array, logs: Array) -> tuple[Array, Array]:
    """ln(positive part / negative part) of each row, and its derivative by `logs`."""
    values = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -700.0))
    above, below = np.maximum(signed, 0.0), np.maximum(-signed, 0.0)
    top, bottom = values @ above.T, values @ below.T
    weights = (above / top[:, :, None] - below / bottom[:, :, None]) * values[:, None, :]
    return np.log(top / bottom), weights


def adapted_laws(network: Network, model: Numeric, state: Array) -> list[Sparse]:
    """Conservation laws in which no small total hides as the difference of large ones."""
    sizes = (state - np.log(model.scales)).tolist()
    return list(sparse.reduced(network.invariants, sizes).values())


def adapted_balances(network: Network, model: Numeric, state: Array, shift: Array) -> list[Sparse]:
    sizes = (model.logs(state[None])[0, : model.terms] + shift).tolist()
    return list(sparse.reduced(network.rows, sizes).values())


class Problem:
    def __init__(
        self,
        network: Network,
        model: Numeric,
        knobs: Knobs,
        balances: Iterable[Sparse],
        laws: Iterable[Sparse],
    ) -> None:
        self.model, self.knobs = model, knobs
        self._balances = matrix(balances, model.terms)
        weights = matrix(laws, model.size) / model.scales
        self._laws = np.hstack([weights, -weights])
        self._guards = guard_rows(network, 1.05)

    def split(self, points: Array) -> tuple[Array, Array, Array]:
        size = self.model.size
        return points[:, :size], points[:, size : 2 * size], points[:, 2 * size :]

    def residuals(self, points: Array, gaps: Array) -> tuple[Array, Array]:
        """The residuals and their derivative.

        `gaps` is the wanted distance of the two ln x. A negative one gives only its least size,
        for where the knobs are too few to move the states.
        """
        model, count = self.model, len(points)
        first, second, settings = self.split(points)
        states = np.concatenate([first, second])
        logs = model.logs(states)
        shifts = settings @ self.knobs.effect.T
        fluxes = logs[:, : model.terms] + np.concatenate([shifts, shifts])
        values, weights = ratios(self._balances, fluxes)
        if len(self._guards):
            values, weights = self._with_guards(values, weights, logs[:, model.terms :])
        totals, shares = ratios(self._laws, points[:, : 2 * model.size])
        difference = second - first
        length = np.linalg.norm(difference, axis=1, keepdims=True)
        binds = (gaps[:, None] > 0) | (length < -gaps[:, None])
        distance = binds * np.log(length / abs(gaps[:, None]))
        result = np.hstack([values[:count], values[count:], totals, distance])
        size, height = model.size, values.shape[1]
        slopes = model.slopes(states, weights)
        turned = weights[:, :, : model.terms] @ self.knobs.effect
        jacobian = np.zeros((count, result.shape[1], points.shape[1]))
        for side in (0, 1):
            block = jacobian[:, side * height : (side + 1) * height]
            block[:, :, side * size : (side + 1) * size] = slopes[side * count : (side + 1) * count]
            block[:, :, 2 * size :] = turned[side * count : (side + 1) * count]
        jacobian[:, 2 * height : -1, : 2 * size] = shares
        jacobian[:, -1, : 2 * size] = binds * np.hstack([-difference, difference]) / length**2
        return result, jacobian

    def _with_guards(self, values: Array, weights: Array, logs: Array) -> Array:
        """An assigned species adds a residual while it is not clearly positive."""
        margins, shares = ratios(self._guards, logs)
        values = np.hstack([values, np.minimum(margins, 0.0)])
        both = np.zeros((*values.shape, self.model.terms + logs.shape[1]))
        both[:, : weights.shape[1], : self.model.terms] = weights
        both[:, weights.shape[1] :, self.model.terms :] = shares * (margins < 0)[:, :, None]
        return values, both

    def _linearised(self, points: Array, gaps: Array) -> tuple[Array, Array, Array]:
        values, jacobian = self.residuals(points, gaps)
        usable = np.isfinite(values.sum(axis=1) + jacobian.sum(axis=(1, 2)))
        return np.where(usable, np.sqrt((values * values).sum(axis=1)), np.inf), values, jacobian

    def solve(self, points: Array, gaps: Array, steps: int) -> tuple[Array, Array]:
        """The points and their errors after at most `steps` steps, or soon after a success."""
        points = points.copy()
        errors, values, jacobian = self._linearised(points, gaps)
        damping, earlier = np.full(len(points), 0.03), errors.copy()
        alive, grace = np.isfinite(errors), 2
        for step in range(1, steps + 1):
            alive &= (errors > CONVERGED) & (damping < 1e4)
            grace -= errors.min() <= CONVERGED
            if step % 8 == 0:
                alive &= errors < 0.7 * earlier
                earlier = errors.copy()
            if grace < 0 or not alive.any():
                break
            deadline.check()
            active = np.flatnonzero(alive)
            change = shortest(jacobian[active], values[active], (damping * errors)[active])
            change *= np.minimum(1.0, _LONGEST_STEP / abs(change).max(axis=1, keepdims=True))
            moved = points[active] - change
            reached = self._linearised(moved, gaps[active])
            better = reached[0] < errors[active]
            for old, new in zip((errors, values, jacobian, points), (*reached, moved), strict=True):
                old[active[better]] = new[better]
            damping[active] *= np.where(better, 0.4, 6.0)
        return points, errors


def shortest(jacobian: Array, values: Array, damping: Array) -> Array:
    """For each system, the damped solution of least norm of `jacobian @ change = values`."""
    normal = jacobian @ jacobian.transpose(0, 2, 1)
    diagonal = np.einsum("bii->bi", normal)
    diagonal += damping[:, None] + 1e-14 * (1.0 + diagonal)
    return (np.linalg.solve(normal, values[:, :, None]).transpose(0, 2, 1) @ jacobian)[:, 0]
