"""Values and sparse derivatives in floating point, at many points at once. They only propose."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import groupby
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from sbml_signcond.system import real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number
from sbml_signcond.system.tape import PARTIALS, Tape

Array: TypeAlias = Any


def _special(name: str) -> Any:
    def call(values: Array) -> Array:
        import scipy.special

        return getattr(scipy.special, name)(values)

    return call


_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "power", "divide", "floor")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: getattr(np, f"arc{name[1:]}") for name in real.FUNCTIONS if name[0] == "a"},
    **{name: _special(name) for name in ("gamma", "digamma")},
    **{"plus": np.add, "minus": np.subtract, "times": np.multiply},
    **{"lt": np.less, "eq": np.equal, "if": np.where},
}
_M = SimpleNamespace(**_FUNCTIONS)
_PARTIALS = {
    **PARTIALS,
    "if": (None, lambda m, v, c, a, b: c != 0, lambda m, v, c, a, b: c == 0),
}


def to_float(number: Number | int) -> float:
    """Infinite where a double is too small."""
    try:
        return float(number)
    except OverflowError:
        return real.sign(number) * np.inf


def sparse_matrix(rows: Sequence[Mapping[int, Number]], width: int) -> Any:
    """Exact sparse rows as a SciPy array."""
    from scipy.sparse import csr_array

    places = [(number, j) for number, row in enumerate(rows) for j in row]
    values = [to_float(x) for row in rows for x in row.values()]
    return csr_array((values, np.array(places, int).reshape(-1, 2).T), (len(rows), width))


class _Group(NamedTuple):
    """Steps of one kind and depth. `edges` says where their partial derivatives go."""

    op: str
    slots: Array
    args: list[Array]
    edges: list[slice | None]


class _Chain(NamedTuple):
    """The chain rule for one depth: `cells` are sums of partials times earlier cells."""

    cells: slice
    edges: Array
    sources: Array
    starts: Array


class Floats:
    """Expressions as functions of `inputs`: ids of variables, and of parameters that vary.

    Each row of `points` holds the inputs. What is undefined is NaN, and raises no warning.
    """

    def __init__(
        self, roots: Sequence[Node], inputs: Sequence[str], values: Mapping[str, Number]
    ) -> None:
        self._tape = tape = Tape(roots, inputs, values)
        self.shape = (len(roots), len(inputs))
        self._start = np.full(len(tape.steps), np.nan)
        self._depths = depths = [0] * len(tape.steps)
        with np.errstate(all="ignore"):
            for slot, (op, args, label) in enumerate(tape.steps):
                if op == "num":
                    self._start[slot] = to_float(label)
                elif args and tape.varies[slot]:
                    depths[slot] = 1 + max(depths[arg] for arg in args)
                elif args:
                    self._start[slot] = _FUNCTIONS[op](*self._start[list(args)])
        self._outputs = np.array(tape.outputs, dtype=int)
        self._edges: dict[tuple[int, int], int] = {}
        moving = sorted((d, tape.steps[slot].op, slot) for slot, d in enumerate(depths) if d)
        self._groups = [
            self._group(key[1], [slot for *_, slot in items])
            for key, items in groupby(moving, lambda item: item[:2])
        ]
        self._branches = any(group.op == "if" for group in self._groups)

    def _group(self, op: str, slots: list[int]) -> _Group:
        args = list(zip(*(self._tape.steps[slot].args for slot in slots), strict=True))
        edges: list[slice | None] = []
        for place, partial in enumerate(_PARTIALS.get(op, ())):
            first = len(self._edges)
            needed = partial is not None and any(self._tape.varies[arg] for arg in args[place])
            if needed:
                self._edges.update(((slot, place), n) for n, slot in enumerate(slots, first))
            edges.append(slice(first, len(self._edges)) if needed else None)
        return _Group(op, np.array(slots), [np.array(column) for column in args], edges)

    @cached_property
    def _chains(self) -> tuple[list[_Chain], int, Array]:
        """The chains, the number of cells, and the row, column and cell of each entry."""
        tape, size = self._tape, self.shape[1]
        cells: dict[int, dict[int, int]] = {i: {i: i} for i in range(size)}
        chains = []
        moving = sorted((depth, slot) for slot, depth in enumerate(self._depths) if depth)
        for _, layer in groupby(moving, lambda item: item[0]):
            first, starts = size, []
            links: list[tuple[int, int]] = []
            for _, slot in layer:
                parts: dict[int, list[tuple[int, int]]] = {}
                for place, arg in enumerate(tape.steps[slot].args):
                    if (edge := self._edges.get((slot, place))) is not None:
                        for column, cell in cells.get(arg, {}).items():
                            parts.setdefault(column, []).append((edge, cell))
                cells[slot] = {column: size + n for n, column in enumerate(parts)}
                size += len(parts)
                for found in parts.values():
                    starts.append(len(links))
                    links += found
            if links:
                edges, sources = np.array(links).T
                chains.append(_Chain(slice(first, size), edges, sources, np.array(starts)))
        entries = [
            (row, column, cell)
            for row, slot in enumerate(tape.outputs)
            for column, cell in sorted(cells.get(slot, {}).items())
        ]
        return chains, size, np.array(entries, dtype=int).reshape(-1, 3).T

    @property
    def pattern(self) -> tuple[Array, Array]:
        """The row and the column of each entry that `entries` gives."""
        rows, columns, _ = self._chains[2]
        return rows, columns

    def _run(self, points: Array, partials: Array | None) -> Array:
        slots = np.repeat(self._start[:, None], len(points), axis=1)
        slots[: self.shape[1]] = np.transpose(points)
        for op, targets, places, edges in self._groups:
            args = [slots.take(place, axis=0) for place in places]
            slots[targets] = value = _FUNCTIONS[op](*args)
            if partials is not None:
                for rule, edge in zip(_PARTIALS.get(op, ()), edges, strict=True):
                    if rule is not None and edge is not None:
                        partials[edge] = rule(_M, value, *args)
        return slots[self._outputs].T

    def values(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            return self._run(points, None)

    def entries(self, points: Array) -> tuple[Array, Array]:
        """The values, and for each point the derivatives in the order of `pattern`."""
        chains, size, (_, _, wanted) = self._chains
        partials, cells = np.empty((len(self._edges), len(points))), np.ones((size, len(points)))
        with np.errstate(all="ignore"):
            values = self._run(points, partials)
            for chain in chains:
                weights = partials.take(chain.edges, axis=0)
                parts: Array = weights * cells.take(chain.sources, axis=0)
                if self._branches:
                    # A branch that is not taken may be undefined.
                    parts[weights == 0] = 0.0
                sums = len(parts) > len(chain.starts)
                cells[chain.cells] = np.add.reduceat(parts, chain.starts) if sums else parts
        return values, cells.take(wanted, axis=0).T

    def jacobians(self, points: Array) -> tuple[Array, Array]:
        """The values, and a dense Jacobian for each point."""
        values, entries = self.entries(points)
        result = np.zeros((len(points), *self.shape))
        result[:, *self.pattern] = entries
        return values, result

    def sparse_jacobian(self, point: Array) -> tuple[Array, Any]:
        """The values at one point, and the Jacobian as a SciPy array."""
        from scipy.sparse import csr_array

        values, entries = self.entries(np.asarray(point)[None])
        return values[0], csr_array((entries[0], self.pattern), shape=self.shape)
