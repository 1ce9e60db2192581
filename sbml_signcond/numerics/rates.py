"""The rates of a system and their derivatives, in the coordinates that searches use."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray, IntArray, matrix, scattered
from sbml_signcond.signs import sparse
from sbml_signcond.system import System, graph
from sbml_signcond.system.floats import Floats, to_float
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of


class Sample:
    """The expressions of `Rates`, evaluated at some points.

    Attributes
    ----------
    values
        By point and expression.
    entries
        For each point, the slopes by coordinates that can be nonzero, in the order of
        `Rates.floats.pattern`.
    """

    def __init__(self, floats: Floats, values: FloatArray, entries: FloatArray) -> None:
        self._floats, self.values, self.entries = floats, values, entries

    @cached_property
    def has_negatives(self) -> bool:
        return bool(np.fmin.reduce(self.values, None, initial=0.0) < 0)

    def slopes(self, group: slice, width: int | None = None) -> FloatArray:
        """The dense Jacobians of a group of expressions: by point, expression and coordinate.

        With a `width`, they have only so many of the first coordinates.
        """
        (rows, columns), width = self._floats.pattern, width or self._floats.shape[1]
        own = np.arange(len(rows))[self._floats.entries_of(group)]
        own = own[columns[own] < width]
        slopes = np.zeros((len(self.values), group.stop - group.start, width))
        slopes[:, rows[own] - group.start, columns[own]] = self.entries[:, own]
        return slopes

    def gradients(self, group: slice, weights: FloatArray) -> FloatArray:
        """For each point, the slopes of the sum of a group's expressions with its `weights`."""
        (rows, columns), own = self._floats.pattern, self._floats.entries_of(group)
        terms = self.entries.T[own] * weights.T[rows[own] - group.start]
        return scattered(terms, columns[own, None], (len(weights), 1, self._floats.shape[1]))[:, 0]


class Rates:
    """A system as a function of its variables and of some of its parameters.

    A *point* has a coordinate for each variable, then one for each free parameter. That of a
    variable is ln x. An exact zero has minus infinity, and slopes there are by x. That of a
    parameter is the logarithm of a factor on its value. Signed variables, and parameters whose
    value is zero, have x / unit instead.

    Parameters
    ----------
    system
        The differential equations.
    free
        The names of the parameters that have a coordinate.
    drifts
        For each conservation law, how far the free parameters move its total. Empty if they
        move none.
    plain
        The names of further variables whose coordinate is not to be a logarithm.

    Attributes
    ----------
    size
        The number of variables.
    parts, amounts, assigned, drifts
        Where four groups stand among the expressions: the summands of the rates, each variable
        over its scale, the values of the assignment rules, and the drifts.
    rows
        For each variable, the exact coefficient of each part in its rate of change.
    wavering
        The numbers of the parts whose sign may change.
    algebraic
        Marks the variables that have an algebraic rule and no differential equation.
    plain, units
        Marks the coordinates that are not logarithms, and gives the unit of each coordinate.
    """

    def __init__(
        self,
        system: System,
        free: Sequence[str] = (),
        drifts: Sequence[Node] = (),
        plain: Iterable[str] = (),
    ) -> None:
        self.system, self.free, self.size = system, list(free), len(system.variables)
        parts, variables, linear = parts_of(system), system.variables, set(plain)
        self.rows = sparse.transpose(parts.columns, self.size)
        self.wavering = np.flatnonzero(parts.wavering)
        self.algebraic = np.array([variable.algebraic for variable in variables], dtype=bool)
        amounts = [graph.apply("divide", graph.variable(v.id), v.scale) for v in variables]
        groups = [parts.nodes, amounts, list(system.assigned.values()), list(drifts)]
        ends = np.cumsum([0, *map(len, groups)]).tolist()
        self.parts, self.amounts, self.assigned, self.drifts = map(slice, ends, ends[1:])
        roots = [node for group in groups for node in group]
        self.floats = Floats(roots, [*system.ids, *free], system.values)
        stored = [to_float(system.values[name]) for name in free]
        flags = [v.signed or v.id in linear for v in variables]
        sizes = [abs(to_float(v.initial or 1)) for v in variables]
        self.plain = np.array(flags + [not value for value in stored], dtype=bool)
        self._has_plain = bool(self.plain.any())
        self.units = np.array([*np.where(flags, sizes, 1.0), *(value or 1.0 for value in stored)])

    @cached_property
    def N(self) -> FloatArray:
        """The stoichiometric matrix of the parts: `rows`, made dense."""
        return matrix(self.rows, self.parts.stop)

    def values(self, points: FloatArray) -> FloatArray:
        """The variables and the free parameters at these coordinates."""
        with np.errstate(all="ignore"):
            sizes = np.exp(points)
            return self.units * (np.where(self.plain, points, sizes) if self._has_plain else sizes)

    def coordinates(self, values: FloatArray) -> FloatArray:
        """The inverse of `values`."""
        with np.errstate(all="ignore"):
            return np.where(self.plain, values / self.units, np.log(values / self.units))

    def point(self, state: FloatArray) -> FloatArray:
        """The coordinates of these variables, with the free parameters at their own values."""
        stored = np.where(self.plain, 0.0, self.units)[self.size :]
        return self.coordinates(np.concatenate([state, stored]))

    def evaluate(self, points: FloatArray) -> FloatArray:
        """The value of each expression, by point."""
        return self.floats.values(self.values(points))

    def amount_slopes(self, sample: Sample) -> FloatArray:
        """For each point, the slope of each amount by its own coordinate."""
        return sample.entries[:, self._amount_entries]

    @cached_property
    def _amount_entries(self) -> IntArray:
        rows, columns = self.floats.pattern
        return np.flatnonzero((rows - self.amounts.start == columns) & (columns < self.size))

    def sample(self, points: FloatArray) -> Sample:
        """The value of each expression with its slopes, by point."""
        inputs = self.values(points)
        is_linear = (inputs == 0) | self.plain if self._has_plain else inputs == 0
        stretch = np.where(is_linear, self.units, inputs) if is_linear.any() else inputs
        return Sample(self.floats, *self.floats.entries(inputs, stretch.T))
