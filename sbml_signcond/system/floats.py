"""Values and sparse derivatives in floating point, at many points at once. They only propose."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import groupby
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sbml_signcond.system import real
from sbml_signcond.system.arrays import Array, FloatArray, IntArray
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number
from sbml_signcond.system.tape import PARTIALS, Tape

# One row for each point.
Points: TypeAlias = Array | Sequence[Array | Sequence[float]]
# Two constants that are no steps of the tape.
_ONE, _MINUS_ONE = -1, -2


def _special(name: str) -> Any:
    def call(values: Array, out: Array | None = None) -> Array:
        import scipy.special

        return getattr(scipy.special, name)(values, out)

    return call


def _where(condition: Array, then: Array, otherwise: Array, out: Array | None = None) -> Array:
    return np.positive(np.where(condition, then, otherwise), out)


_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "power", "divide", "floor")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: getattr(np, f"arc{name[1:]}") for name in real.FUNCTIONS if name[0] == "a"},
    **{name: _special(name) for name in ("gamma", "digamma")},
    **{"plus": np.add, "minus": np.subtract, "times": np.multiply},
    **{"lt": np.less, "eq": np.equal, "if": _where},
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
    """A function, the rows of its operands, and the rows that take its values."""

    function: Callable[..., Array]
    args: list[IntArray]
    rows: slice


class _Chain(NamedTuple):
    """The chain rule for one depth. The `cells` are the weights in `links` times the `sources`.

    A step has at most two operands that vary, so a derivative is one cell, or `first` + `second`.
    """

    links: slice
    sources: IntArray
    cells: slice
    first: slice | None
    second: slice


class _Slopes(NamedTuple):
    """`rules` add partial derivatives to the rows, of which the links take their `weights`."""

    rules: list[_Group]
    rows: int
    weights: IntArray
    chains: list[_Chain]
    cells: int
    entries: IntArray


def _scheduled(tape: Tape) -> Iterator[tuple[str, list[int]]]:
    """The steps that vary, in few groups of one kind. The longest chain of steps goes first."""
    steps, varies = tape.steps, tape.varies
    heights, missing = [0] * len(steps), [0] * len(steps)
    users: list[list[int]] = [[] for _ in steps]
    for slot in reversed(range(len(steps))):
        for arg in steps[slot].args:
            if varies[arg]:
                heights[arg] = max(heights[arg], heights[slot] + 1)
                users[arg].append(slot)
                missing[slot] += 1
    ready: dict[str, list[int]] = {}
    urgency: dict[str, int] = {}
    done = [slot for slot, step in enumerate(steps) if step.op == "input"]
    while True:
        for slot in (user for arg in done for user in users[arg]):
            missing[slot] -= 1
            if not missing[slot]:
                ready.setdefault(op := steps[slot].op, []).append(slot)
                urgency[op] = max(urgency.get(op, 0), heights[slot])
        if not ready:
            return
        del urgency[op := max(urgency, key=urgency.__getitem__)]
        yield op, (done := ready.pop(op))


class Floats:
    """Expressions as functions of `inputs`: ids of variables, and of parameters that vary.

    Each row of `points` holds the inputs. What is undefined is NaN, and raises no warning.
    A call of NumPy costs more than its arithmetic, so steps of one kind share one.
    """

    def __init__(
        self, roots: Sequence[Node], inputs: Sequence[str], values: Mapping[str, Number]
    ) -> None:
        self._tape = tape = Tape(roots, inputs, values)
        self.shape = (len(roots), len(inputs))
        known: dict[int, Any] = {}
        with np.errstate(all="ignore"):
            for slot, (op, args, label) in enumerate(tape.steps):
                if args and not tape.varies[slot]:
                    known[slot] = _FUNCTIONS[op](*(np.float64(known[arg]) for arg in args))
                elif not tape.varies[slot]:
                    known[slot] = to_float(label) if op == "num" else np.nan
        groups = list(_scheduled(tape))
        order = [*range(len(inputs)), _ONE, _MINUS_ONE, *known, *(s for _, g in groups for s in g)]
        self._rows = {slot: row for row, slot in enumerate(order)}
        self._constants = np.array([1.0, -1.0, *known.values()])[:, None]
        self._outputs = self._rows_of(tape.outputs)
        self._groups = []
        for op, slots in groups:
            rows = slice(first := self._rows[slots[0]], first + len(slots))
            self._groups.append(_Group(_FUNCTIONS[op], self._operands(slots), rows))
        self._branches = any(op == "if" for op, _ in groups)

    def _rows_of(self, slots: Iterable[int]) -> IntArray:
        return np.array([self._rows[slot] for slot in slots], dtype=int)

    def _operands(self, slots: list[int]) -> list[IntArray]:
        args = (self._tape.steps[slot].args for slot in slots)
        return [self._rows_of(column) for column in zip(*args, strict=True)]

    def _partials(self) -> tuple[dict[int, list[tuple[int, int]]], list[_Group], int]:
        """For each step, its operands that vary, each with the row of the derivative by it."""
        tape, rows, size = self._tape, self._rows, len(self._rows)
        edges: dict[int, list[tuple[int, int]]] = {}
        computed: dict[tuple[str, int], list[int]] = {}
        for slot, (op, args, _) in enumerate(tape.steps):
            edges[slot] = []
            for place, rule in enumerate(_PARTIALS.get(op, ()) if tape.varies[slot] else ()):
                if rule is None or not tape.varies[args[place]]:
                    continue
                if op in ("plus", "minus", "times"):
                    sign = _MINUS_ONE if (op, place) == ("minus", 1) else _ONE
                    weight = args[1 - place] if op == "times" else sign
                    edges[slot].append((args[place], rows[weight]))
                else:
                    computed.setdefault((op, place), []).append(slot)
        rules = []
        for (op, place), slots in computed.items():
            operands = [self._rows_of(slots), *self._operands(slots)]
            function: Any = _PARTIALS[op][place]
            rules.append(_Group(partial(function, _M), operands, slice(size, size + len(slots))))
            for slot in slots:
                edges[slot].append((tape.steps[slot].args[place], size))
                size += 1
        return edges, rules, size

    @cached_property
    def _slopes(self) -> _Slopes:
        (edges, rules, rows), size, one = self._partials(), self.shape[1], self._rows[_ONE]
        # A derivative has a depth, and links: each the row of a weight, and an earlier derivative.
        depths = [0] * size
        links: list[list[tuple[int, int]]] = [[]] * size
        numbers: dict[int, dict[int, int]] = {i: {i: i} for i in range(size)}
        for slot in range(size, len(edges)):
            parts: dict[int, list[tuple[int, int]]] = {}
            for arg, weight in edges[slot]:
                for column, number in numbers[arg].items():
                    parts.setdefault(column, []).append((weight, number))
            numbers[slot] = found = {}
            for column, terms in parts.items():
                if len(terms) == 1 and terms[0][0] == one:
                    found[column] = terms[0][1]
                else:
                    found[column] = len(links)
                    links.append(terms)
                    depths.append(1 + max(depths[terms[0][1]], depths[terms[-1][1]]))
        cells, weights, chains = list(range(len(links))), list[int](), []
        order = sorted(range(size, len(links)), key=lambda n: (depths[n], -len(links[n])))
        for _, items in groupby(order, depths.__getitem__):
            layer, start = list(items), self.shape[1] + len(weights)
            seconds = [links[number][1] for number in layer if len(links[number]) > 1]
            terms = [*(links[number][0] for number in layer), *seconds]
            for cell, number in enumerate(layer, start):
                cells[number] = cell
            size = start + len(terms)
            chains.append(
                _Chain(
                    slice(len(weights), len(weights) + len(terms)),
                    np.array([cells[number] for _, number in terms]),
                    slice(start, size),
                    slice(start, start + len(seconds)) if seconds else None,
                    slice(start + len(layer), size),
                )
            )
            weights += [weight for weight, _ in terms]
        entries = [
            (row, column, cells[number])
            for row, slot in enumerate(self._tape.outputs)
            for column, number in sorted(numbers[slot].items())
        ]
        table = np.array(entries, dtype=int).reshape(-1, 3).T.copy()
        return _Slopes(rules, rows, np.array(weights, dtype=int), chains, size, table)

    @property
    def pattern(self) -> tuple[IntArray, IntArray]:
        """The row and the column of each entry that `entries` gives."""
        return self._slopes.entries[0], self._slopes.entries[1]

    def entries_of(self, group: slice) -> slice:
        """Where the derivatives of these expressions stand in `pattern`."""
        return slice(*self.pattern[0].searchsorted([group.start, group.stop]))

    def _run(self, points: Points, height: int) -> FloatArray:
        rows, size = np.empty((height, len(points))), self.shape[1]
        rows[:size] = np.asarray(points).T
        rows[size : size + len(self._constants)] = self._constants
        take = rows.take
        for function, args, target in self._groups:
            if len(args) == 2:
                function(take(args[0], 0), take(args[1], 0), rows[target])
            else:
                function(*[take(arg, 0) for arg in args], rows[target])
        return rows

    def values(self, points: Points) -> FloatArray:
        with np.errstate(all="ignore"):
            return self._run(points, len(self._rows)).take(self._outputs, 0).T

    def entries(
        self, points: Points, stretch: Array | float = 1.0
    ) -> tuple[FloatArray, FloatArray]:
        """The values, and for each point the derivatives in the order of `pattern`.

        `stretch` has, by input and point, a factor on the derivatives by that input.
        """
        rules, height, wanted, chains, size, entries = self._slopes
        cells = np.empty((size, len(points)))
        cells[: self.shape[1]] = stretch
        with np.errstate(all="ignore"):
            rows = self._run(points, height)
            for rule, args, target in rules:
                rows[target] = rule(*[rows.take(arg, 0) for arg in args])
            weights = rows.take(wanted, 0)
            for links, sources, target, first, second in chains:
                np.multiply(weights[links], cells.take(sources, 0), found := cells[target])
                if self._branches:
                    # A branch that is not taken may be undefined.
                    found[weights[links] == 0] = 0.0
                if first:
                    np.add(sums := cells[first], cells[second], sums)
        return rows.take(self._outputs, 0).T, cells.take(entries[2], 0).T

    def jacobians(self, points: Points) -> tuple[FloatArray, FloatArray]:
        """The values, and a dense Jacobian for each point."""
        values, entries = self.entries(points)
        result = np.zeros((len(points), *self.shape))
        result[:, *self.pattern] = entries
        return values, result

    def sparse_jacobian(self, point: ArrayLike) -> tuple[FloatArray, Any]:
        """The values at one point, and the Jacobian as a SciPy array."""
        from scipy.sparse import csr_array

        values, entries = self.entries(np.asarray(point)[None])
        return values[0], csr_array((entries[0], self.pattern), shape=self.shape)
