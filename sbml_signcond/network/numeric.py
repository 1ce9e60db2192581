"""A network in floating point and logarithms, at many states at once. It only ever proposes."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from sbml_signcond.network.model import Network
from sbml_signcond.network.terms import Exponential, Product
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real

Array: TypeAlias = Any


def log(number: Any) -> float:
    """ln |number|, also for exact numbers beyond the range of a double."""
    with real.precision(256):
        return float(abs(real.ball(number)).log())


def matrix(rows: Iterable[Sparse], width: int) -> Array:
    items = list(rows)
    result = np.zeros((len(items), width))
    for number, row in enumerate(items):
        result[number, list(row)] = [float(entry) for entry in row.values()]
    return result


def guard_rows(network: Network, margin: float) -> Array:
    """For each assigned species, its parts' signs; the negative ones count `margin` times."""
    rows, column = [], 0
    for guard in network.guards:
        signs = [1.0 if real.sign(part.constant) > 0 else -margin for part in guard.parts]
        rows.append(dict(enumerate(signs, column)))
        column += len(signs)
    return matrix(rows, column)


class _Products:
    """Products of factors, as the linear maps that they are in logarithms."""

    def __init__(self, products: Sequence[Product], width: int) -> None:
        self.constants = np.array([log(product.constant) for product in products])
        self.orders = matrix((dict(product.powers) for product in products), width)


class _Layer(_Products):
    """Factors that depend only on those of earlier layers."""

    def __init__(self, network: Network, indices: list[int], width: int) -> None:
        factors = [network.factors[index - len(network.variables)] for index in indices]
        super().__init__([part for factor in factors for part in factor.parts], width)
        self.indices = np.array(indices)
        self.owner = np.repeat(np.arange(len(factors)), [len(factor.parts) for factor in factors])
        self.starts = np.flatnonzero(np.diff(self.owner, prepend=-1))
        self.is_exp = np.array([isinstance(factor, Exponential) for factor in factors])
        self.read = np.flatnonzero(self.orders.any(axis=0))
        self.orders = self.orders[:, self.read]
        parts, columns = np.nonzero(self.orders)
        cells = self.owner[parts] * len(self.read) + columns
        order = np.argsort(cells, kind="stable")
        self._parts, self._exponents = parts[order], self.orders[parts, columns][order]
        self._cells, self._runs = np.unique(cells[order], return_index=True)

    def evaluate(self, logs: Array) -> tuple[Array, Array]:
        """The factors' logarithms, and their derivatives by the logarithms of the parts."""
        parts = self.constants + logs[:, self.read] @ self.orders.T
        top = np.maximum.reduceat(parts, self.starts, axis=1)
        shares = np.exp(parts - top[:, self.owner])
        totals = np.add.reduceat(shares, self.starts, axis=1)
        values, shares = top + np.log(totals), shares / totals[:, self.owner]
        if self.is_exp.any():
            values = np.where(self.is_exp, np.exp(values), values)
            shares *= np.where(self.is_exp, values, 1.0)[:, self.owner]
        return values, shares

    def derivative(self, shares: Array) -> Array:
        result = np.zeros((len(shares), len(self.indices) * len(self.read)))
        weighted = shares[:, self._parts] * self._exponents
        result[:, self._cells] = np.add.reduceat(weighted, self._runs, axis=1)
        return result.reshape(len(shares), len(self.indices), len(self.read))


class Numeric:
    """States are the rows of an array of ln x.

    `N` lacks the `scales`. The products are the terms, followed by the parts of assigned species.
    """

    def __init__(self, network: Network) -> None:
        self.size = size = len(network.variables)
        self.terms = len(network.terms)
        self._width = size + len(network.factors)
        self.N = matrix(network.rows, self.terms)
        self.scales = np.array([float(variable.scale) for variable in network.variables])
        guards = [part for guard in network.guards for part in guard.parts]
        self._products = _Products([term.rate for term in network.terms] + guards, self._width)
        self.orders = self._products.orders
        self.constants = self._products.constants
        self._last: tuple[bytes, Any] = (b"", None)
        depths = [0] * size
        for factor in network.factors:
            depths.append(1 + max(depths[i] for part in factor.parts for i, _ in part.powers))
        self.layers = [
            _Layer(network, [i for i, d in enumerate(depths) if d == depth], self._width)
            for depth in range(1, max(depths) + 1)
        ]

    def _factors(self, states: Array) -> tuple[Array, list[Array]]:
        """The last answer is kept, since `slopes` mostly follows `logs`."""
        if not self.layers:
            return states, []
        key = states.tobytes()
        if key != self._last[0]:
            self._last = key, self._evaluated(states)
        return self._last[1]

    def _evaluated(self, states: Array) -> tuple[Array, list[Array]]:
        logs, shares = np.zeros((len(states), self._width)), []
        logs[:, : self.size] = states
        for layer in self.layers:
            logs[:, layer.indices], more = layer.evaluate(logs)
            shares.append(more)
        return logs, shares

    def logs(self, states: Array) -> Array:
        """The logarithm of each product at the stored constants."""
        return self.constants + self._factors(states)[0] @ self.orders.T

    def slopes(self, states: Array, weights: Array) -> Array:
        """For each state, `weights` times the derivative of `logs` by ln x."""
        result = weights @ self.orders[: weights.shape[-1]]
        if self.layers:
            for layer, shares in reversed(
                list(zip(self.layers, self._factors(states)[1], strict=True))
            ):
                result[:, :, layer.read] += result[:, :, layer.indices] @ layer.derivative(shares)
        return result[:, :, : self.size]
