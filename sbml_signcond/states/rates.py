"""A system in the coordinates that searches use."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System, graph
from sbml_signcond.system.floats import Array, Floats, to_float
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of


def matrix(rows: Iterable[Sparse], width: int) -> Array:
    items = list(rows)
    result = np.zeros((len(items), width))
    for number, row in enumerate(items):
        result[number, list(row)] = [to_float(entry) for entry in row.values()]
    return result


class Sample:
    """For each point, the values of the expressions of `Rates` and their slopes by coordinate.

    `entries` are the slopes that can be nonzero, in the order of the pattern of `floats`.
    """

    def __init__(self, floats: Floats, values: Array, entries: Array) -> None:
        self._floats, self.values, self.entries = floats, values, entries

    @cached_property
    def has_negatives(self) -> bool:
        return bool(np.fmin.reduce(self.values, None, initial=0.0) < 0)

    def slopes(self, group: slice) -> Array:
        """By point, expression of the group and coordinate."""
        (rows, columns), width = self._floats.pattern, self._floats.shape[1]
        own = self._floats.entries_of(group)
        slopes = np.zeros((len(self.values), group.stop - group.start, width))
        slopes[:, rows[own] - group.start, columns[own]] = self.entries[:, own]
        return slopes


class Rates:
    """A point has a coordinate for each variable, then one for each `free` parameter.

    That of a variable is ln x, and minus infinity for an exact zero, where slopes are by x. That
    of a parameter is the logarithm of a factor on its value. Signed variables, those in `plain`
    and parameters that are zero have x / unit instead.

    `drifts` has for each conservation law how far the free parameters move its total.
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
        self.N = matrix(self.rows, len(parts.nodes))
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
        self.units = np.array([*np.where(flags, sizes, 1.0), *(value or 1.0 for value in stored)])

    def values(self, points: Array) -> Array:
        """The variables and the free parameters at these coordinates."""
        with np.errstate(all="ignore"):
            return self.units * np.where(self.plain, points, np.exp(points))

    def coordinates(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.where(self.plain, values / self.units, np.log(values / self.units))

    def point(self, state: Array) -> Array:
        """The coordinates of these variables, with the free parameters at their own values."""
        stored = np.where(self.plain, 0.0, self.units)[self.size :]
        return self.coordinates(np.concatenate([state, stored]))

    def evaluate(self, points: Array) -> Array:
        return self.floats.values(self.values(points))

    def stretches(self, sample: Sample) -> Array:
        """For each point, the slope of each amount by its own coordinate."""
        return sample.entries[:, self._own]

    @cached_property
    def _own(self) -> Array:
        rows, columns = self.floats.pattern
        return np.flatnonzero((rows - self.amounts.start == columns) & (columns < self.size))

    def sample(self, points: Array) -> Sample:
        inputs = self.values(points)
        stretch = np.where(self.plain | (inputs == 0), self.units, inputs)
        return Sample(self.floats, *self.floats.entries(inputs, stretch.T))
