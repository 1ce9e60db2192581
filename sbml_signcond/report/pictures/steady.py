"""The steady-state equations of a witness in floating point, with one quantity left free.

A point holds ln x, followed by the logarithm of the factor on the free quantity. Each equation is
ln(positive part / negative part) of a balance or a conservation law, so all have the same scale.
"""

from dataclasses import dataclass

import numpy as np

from sbml_signcond.network import serial
from sbml_signcond.network.numeric import Array, Numeric, guard_rows, log, matrix, stability
from sbml_signcond.network.text import combination_text
from sbml_signcond.record import Record
from sbml_signcond.signs import sparse
from sbml_signcond.system import real


@dataclass(frozen=True)
class Knob:
    """A quantity to vary: a `parameter`, the `factor` on a direction, or a conserved `total`.

    `log` is ln |value| at the witness, and `effect` says by which powers it scales the parts.
    """

    kind: str
    name: str
    log: float
    negative: bool
    effect: dict[int, float]


class Equations:
    """The parts are the terms, then the amount of each variable, then each total."""

    def __init__(self, record: Record) -> None:
        assert record.network is not None
        assert record.witness is not None
        self._network = network = serial.load(record.network)
        self._witness = witness = record.witness.exact(network)
        self._model = model = Numeric(network)
        self.size, self.terms = model.size, model.terms
        self.anchors = np.array([[*map(log, state), 0.0] for state in witness.states])
        self._laws = matrix(witness.laws, self.size)
        self._totals = np.array([log(total) if total else -np.inf for total in witness.totals])
        self._log_scales = np.log(model.scales)
        self.width = self.terms + self.size + len(self._totals)
        self._effect = np.zeros(self.width)
        self._knobs = self._parameters() | self._factors() | self._sums()
        constants = np.array([log(constant) for constant in witness.constants(network)])
        self._shift = constants - model.constants[: self.terms]
        self._guards = guard_rows(network, 1.0)
        self._adapted: dict[bytes, tuple[Array, Array]] = {}
        self.adapt(self.anchors[0])

    def _parameters(self) -> dict[tuple[str, str], Knob]:
        values = {**self._network.parameters, **self._witness.parameters}
        knobs: dict[tuple[str, str], Knob] = {}
        for column, term in enumerate(self._network.terms):
            for name, exponent in term.parameters:
                if (key := ("parameter", name)) not in knobs:
                    knobs[key] = Knob(*key, log(values[name]), real.sign(values[name]) < 0, {})
                knobs[key].effect[column] = float(exponent)
        return knobs

    def _factors(self) -> dict[tuple[str, str], Knob]:
        knobs: dict[tuple[str, str], Knob] = {}
        for column, term in enumerate(self._network.terms):
            if (key := ("factor", term.direction)) not in knobs:
                knobs[key] = Knob(*key, log(self._witness.factors.get(key[1], 1)), False, {})
            knobs[key].effect[column] = 1.0
        return knobs

    def _sums(self) -> dict[tuple[str, str], Knob]:
        knobs, variables = {}, self._network.variables
        for row, total in enumerate(self._witness.totals):
            if total:
                law, sign = sorted(self._witness.laws[row].items()), real.sign(total)
                parts = ((variables[i].id, sign * y / variables[i].scale) for i, y in law)
                key = ("total", combination_text(parts))
                knobs[key] = Knob(*key, log(total), False, {self.terms + self.size + row: 1.0})
        return knobs

    def knobs(self) -> list[Knob]:
        """Of several with the same effect, only the first: parameters go before factors."""
        distinct: dict[frozenset[tuple[int, float]], Knob] = {}
        for knob in self._knobs.values():
            distinct.setdefault(frozenset(knob.effect.items()), knob)
        return list(distinct.values())

    def vary(self, knob: Knob) -> None:
        self._effect = matrix([knob.effect], self.width)[0]

    def _logs(self, point: Array) -> Array:
        state = point[:-1]
        terms = self._model.logs(state[None])[0, : self.terms] + self._shift
        logs = np.concatenate([terms, state - self._log_scales, self._totals])
        return logs + point[-1] * self._effect

    def adapt(self, point: Array) -> None:
        """Take balances in which no small flux at this point hides behind large ones."""
        if (key := point.tobytes()) not in self._adapted:
            sizes = self._logs(point)[: self.terms].tolist()
            balances = matrix(sparse.reduced(self._network.rows, sizes).values(), self.width)
            signs = np.diag([-float(real.sign(total)) for total in self._witness.totals])
            laws = np.hstack([np.zeros((len(signs), self.terms)), self._laws, signs])
            rows = np.vstack([balances, laws])
            self._adapted[key] = np.maximum(rows, 0.0), np.maximum(-rows, 0.0)
        self._above, self._below = self._adapted[key]

    def linearize(self, point: Array) -> tuple[Array, Array, Array]:
        """The residuals, and their derivatives by ln x and by the logarithms of the parts."""
        logs, terms = self._logs(point), self.terms
        logs[:terms] -= logs[:terms].max()
        logs[terms:] -= logs[terms:].max()
        parts = np.exp(logs)
        top, bottom = self._above @ parts, self._below @ parts
        weights = (self._above / top[:, None] - self._below / bottom[:, None]) * parts
        slopes = self._model.slopes(point[None, :-1], weights[None, :, :terms])[0]
        return np.log(top / bottom), slopes + weights[:, terms : terms + self.size], weights

    def evaluate(self, point: Array) -> tuple[Array, Array]:
        """The residuals, and their derivative by the point."""
        residuals, slopes, weights = self.linearize(point)
        return residuals, np.concatenate([slopes, (weights @ self._effect)[:, None]], axis=1)

    def singular(self) -> bool:
        """Exact states may lie on a continuum. The interval step proves all others regular."""
        slopes = (self.linearize(anchor)[1] for anchor in self.anchors)
        return not self._witness.radius and any(np.linalg.cond(s) > 1e10 for s in slopes)

    def allowed(self, point: Array) -> bool:
        """Whether the species that assignment rules set are positive."""
        if not len(self._guards):
            return True
        logs = self._model.logs(point[None, :-1])[0, self.terms :]
        return bool((self._guards @ np.exp(logs - logs.max()) > 0).all())

    def stability(self, point: Array) -> str:
        shift = self._shift + point[-1] * self._effect[: self.terms]
        try:
            values = self._model.growth(point[:-1], shift, self._laws)[0]
        except np.linalg.LinAlgError:
            return "undetermined"
        return stability(values)
