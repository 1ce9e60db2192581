"""A network's steady states in sparse floating point, in terms of ln x and the fluxes."""

from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse as sp

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.structure import binding_depths
from sbml_signcond.numerics.newton import NewtonRule, newton
from sbml_signcond.signs import sparse
from sbml_signcond.signs.cones import linear_program, optimum
from sbml_signcond.system.floats import Array, Floats, sparse_matrix, to_float
from sbml_signcond.verdicts.witness.search.folds.flows import Flows
from sbml_signcond.verdicts.witness.search.folds.squares import Factored, Square, solve_square

_NEAR_BY = NewtonRule(steps=10, tolerance=1e-6, give_up_at=2.0)


class BalancedPoint(NamedTuple):
    """The logarithms of a state and of the shapes, and positive fluxes that balance."""

    logs: Array
    fluxes: Array


class Balanced:
    """The fluxes that balance in a large network, and its Jacobian at them.

    Each flow is turned so that its rate is positive at the `centre`.

    Flows without a knob keep their ratios, as scaling all knobs alike makes up for one factor only.
    So what they read is `pinned`. The fluxes that can be chosen are the columns of `choices`.
    """

    def __init__(self, network: Network, flows: Flows) -> None:
        self.flows, self.size, self.width = flows, len(network.variables), len(flows.rates)
        system, shapes = flows.system, flows.shapes
        roots = [*flows.rates, *system.assigned.values()]
        self.floats = Floats(roots, [*system.ids, *shapes], system.values)
        stored = np.concatenate([flows.centre, [to_float(system.values[n]) for n in shapes]])
        self.centre, self._signs = np.log(abs(stored)), np.sign(stored)
        values = self.floats.values(stored[None])[0]
        self.turns = np.where(values < 0, -1.0, 1.0)
        turned = sp.diags_array(self.turns[: self.width]) @ sparse_matrix(flows.columns, self.size)
        self.changes = turned.T.tocsr()
        kept = sparse.triangular(network.columns, binding_depths(network.columns, self.size))
        self.balances = self.changes[sorted(kept)]
        self.scales = np.array([to_float(variable.scale) for variable in network.variables])
        self.laws = sparse_matrix(network.invariants, self.size) @ sp.diags_array(1 / self.scales)
        self._tie(abs(values))
        self._lay_out()

    def _lay_out(self) -> None:
        """Each derivative of a rate by a variable goes into each balance that has the rate."""
        rows, columns = self.floats.pattern
        entries = np.flatnonzero((rows < self.width) & (columns < self.size))
        uses, laws = self.balances.tocsc()[:, rows[entries]].tocoo(), self.laws.tocoo()
        self._entries, self._law_weights = entries[uses.col], laws.data
        self._owners = rows[self._entries]
        self._weights = uses.data * self.turns[self._owners]
        self._rows = np.concatenate([uses.row, laws.row + uses.shape[0]]).astype(int)
        self._columns = np.concatenate([columns[self._entries], laws.col])

    def _tie(self, values: Array) -> None:
        rates = values[: self.width]
        self.is_tied = np.array([knob is None for knob in self.flows.knobs]) | (rates == 0)
        self._at_rest, tied = values == 0, rates * self.is_tied
        rows, columns = self.floats.pattern
        self.pinned = np.zeros(len(self.centre), bool)
        if self.is_tied.sum() > 1 or self._at_rest.any():
            self.pinned[columns[np.isin(rows, np.flatnonzero(self.is_tied))]] = True
        free = sp.eye_array(self.width, format="csc")[:, ~self.is_tied]
        self._unit = tied.argmax() if tied.any() else None
        together = [sp.csc_array(tied[:, None] / tied.max())] if tied.any() else []
        self.choices = sp.hstack([free, *together], format="csr")

    @cached_property
    def _program(self) -> Any:
        columns = (self.balances @ self.choices).tocsc()
        height, width = columns.shape
        entries = zip(columns.indices.tolist(), columns.data.tolist(), strict=True)
        listed = [dict(islice(entries, count)) for count in np.diff(columns.indptr)]
        zeros = {name: [0.0] * width for name in ("col_cost", "col_lower", "col_upper")}
        return linear_program(
            listed, height, **zeros, row_lower=[0.0] * height, row_upper=[0.0] * height
        )

    def cheapest(self, costs: Array, least: Array) -> Array | None:
        """Balanced fluxes, with at least so much of each choice."""
        program, count = self._program, len(costs)
        indices = np.arange(count, dtype=np.int32)
        program.changeColsBounds(count, indices, least, np.full(count, np.inf))
        program.changeColsCost(count, indices, costs)
        solution = optimum(program)
        deadline.check()
        if solution is None:
            return None
        found = np.array(solution.col_value)
        return self.choices @ np.where(found > 1e-9, found, 0.0)

    def values(self, logs: Array) -> Array:
        """The rates, and then what else must be positive. Where one is not, it is NaN."""
        return self._inside(self.floats.values((self._signs * np.exp(logs))[None])[0])

    def _inside(self, values: Array) -> Array:
        values = values * self.turns
        return np.where((values > 0) | self._at_rest, values, np.nan)

    def constants(self, point: BalancedPoint) -> tuple[Array, Array]:
        """The factors and the totals with which a point is steady."""
        factors = point.fluxes / self.values(point.logs)[: self.width]
        unit = (
            np.exp(np.log(factors[~self.is_tied]).mean())
            if self._unit is None
            else factors[self._unit]
        )
        totals = self.laws @ np.exp(point.logs[: self.size])
        return np.where(self.is_tied, 1.0, factors / unit), totals

    def equations(self, logs: Array, factors: Array, totals: Array) -> tuple[Array, Square]:
        """What is zero at a steady state of the class, and its derivative by ln x."""
        (values,), (slopes,) = self.floats.entries((self._signs * np.exp(logs))[None])
        values = self._inside(values)
        # Outside the domain, all is NaN.
        state = np.exp(logs[: self.size]) + 0 * values.sum()
        parts = self._weights * factors[self._owners] * slopes[self._entries]
        entries = np.concatenate([parts, self._law_weights]) * state[self._columns]
        residuals = [self.balances @ (factors * values[: self.width]), self.laws @ state - totals]
        return np.concatenate(residuals), Square(self.size, self._rows, self._columns, entries)

    def jacobian(self, point: BalancedPoint) -> Factored:
        return Factored(self.equations(point.logs, *self.constants(point))[1])

    def moved(self, logs: Array, change: Array) -> Array:
        """The variables change, and the shapes stay."""
        return np.concatenate([logs[: self.size] + change, logs[self.size :]])

    def steady(self, logs: Array, factors: Array, totals: Array) -> Array | None:
        """ln x of the steady state near by, by Newton's method. The shapes stay."""

        def linearise(state: Array) -> tuple[Array, Square]:
            return self.equations(np.append(state, logs[self.size :]), factors, totals)

        return newton(linearise, logs[: self.size], _NEAR_BY, solve_square)
