"""Infinite numbers in a model's math, by the rules of IEEE 754, which simulators follow.

An infinity is a fault like any other math without a value. What else is known lets an
operator with a finite outcome, such as x/inf, be written without it. An outcome that rests on a
sign becomes a `piecewise`, so no stored value is read here.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from sbml_signcond.system import exact, graph, real
from sbml_signcond.system.graph import ONE, ZERO, Fault, Node

_MOST_CASES = 200
_INF = math.inf
# A float is infinite or NaN, and a node is finite wherever it is defined.
Value = Node | float


class ConditionalValue(NamedTuple):
    """The first case whose conditions all hold applies. The last one has no conditions."""

    value: Value
    conditions: tuple[Node, ...] = ()


_HALF_PI, _MINUS_ONE = graph.number(real.PI / 2), graph.number(-1)
# Functions at minus and plus infinity.
_ENDS: dict[str, tuple[Value, Value]] = {
    "exp": (ZERO, _INF),
    "arctan": (graph.apply("minus", _HALF_PI), _HALF_PI),
    **dict.fromkeys(("tanh", "coth"), (_MINUS_ONE, ONE)),
    **dict.fromkeys(("sech", "csch", "arccot", "arccsc", "arccsch", "arccoth"), (ZERO, ZERO)),
    **dict.fromkeys(("abs", "cosh"), (_INF, _INF)),
    **dict.fromkeys(("ln", "arccosh"), (math.nan, _INF)),
    **dict.fromkeys(("floor", "ceiling", "sinh", "arcsinh"), (-_INF, _INF)),
}


def _fault(message: str) -> Node:
    return Node("fault", (), Fault("undefined_value", message))


_NO_CASE = _fault("an infinite value in it gives no number")


class Infinities:
    """The nodes that are infinite, always or in some of their cases."""

    def __init__(self) -> None:
        self._cases: dict[Node, list[ConditionalValue]] = {}

    def literal(self, value: float) -> Node:
        node = _fault(f"it has the number {value}")
        if math.isinf(value):
            self._cases[node] = [ConditionalValue(value)]
        return node

    def define(self, constant: Node, definition: Node) -> bool:
        """Let a constant be infinite where its definition is. Says whether it ever is."""
        cases = self._cases.get(definition)
        # Variables and time in a definition mean their values at the start, and here they do not.
        if cases is None or _conditions_read(cases, "variable", "time"):
            return False
        self._cases[constant] = [
            case if isinstance(case.value, float) else case._replace(value=constant)
            for case in cases
        ]
        return True

    def resolved(self, node: Node) -> Node:
        """The node, or the same without its infinite operands where the outcome is finite."""
        if self._cases.keys().isdisjoint(node.args):
            return node
        operands = [self._cases.get(arg) or [ConditionalValue(arg)] for arg in node.args]
        if node.op == "named":
            self._cases[node] = operands[0]
            return node
        if math.prod(map(len, operands)) > _MOST_CASES:
            return node
        if node.op == "piecewise":
            cases = _pieces(node, operands)
        else:
            cases = [
                ConditionalValue(outcome.value, (*_joined(chosen), *outcome.conditions))
                for chosen in product(*operands)
                for outcome in _outcomes(node.op, [case.value for case in chosen])
            ]
        if not any(isinstance(case.value, float) for case in cases):
            return node if node.op == "piecewise" else _written(cases)
        # What is infinite at some states keeps its fault, so that a rate with it is refused.
        is_finite_somewhere = any(isinstance(v, Node) and v is not _NO_CASE for v, _ in cases)
        if node.op != "piecewise" and is_finite_somewhere:
            node = node if _conditions_read(cases, "variable") else _written(cases)
        self._cases[node] = cases
        return node


def _joined(cases: Iterable[ConditionalValue]) -> list[Node]:
    return list(dict.fromkeys(condition for case in cases for condition in case.conditions))


def _conditions_read(cases: list[ConditionalValue], *ops: str) -> bool:
    return any(node.op in ops for node in graph.ordered(_joined(cases)))


def _written(cases: list[ConditionalValue]) -> Node:
    args: list[Node] = []
    for value, conditions in cases:
        piece = value if isinstance(value, Node) else _fault(f"it has the value {value}")
        if not conditions:
            break
        args += [piece, graph.apply("and", *conditions) if conditions[1:] else conditions[0]]
    return graph.apply("piecewise", *args, piece) if args else piece


def _pieces(node: Node, operands: list[list[ConditionalValue]]) -> list[ConditionalValue]:
    found = []
    for place in range(0, len(operands), 2):
        own = node.args[place + 1 : place + 2]
        found += [
            ConditionalValue(value, (*own, *conditions)) for value, conditions in operands[place]
        ]
    return found if len(operands) % 2 else [*found, ConditionalValue(_NO_CASE)]


def _outcomes(op: str, values: Sequence[Value]) -> list[ConditionalValue]:
    finite = [value for value in values if isinstance(value, Node)]
    infinite = [value for value in values if isinstance(value, float)]
    first, last = values[0], values[-1]
    if _NO_CASE in finite:
        return [ConditionalValue(_NO_CASE)]
    if not infinite:
        return [ConditionalValue(graph.apply(op, *finite))]
    if any(map(math.isnan, infinite)):
        return [ConditionalValue(math.nan)]
    if op == "times":
        return _scaled(math.prod(infinite), graph.times(*finite))
    if op == "divide" and isinstance(first, Node):
        return [ConditionalValue(graph.times(ZERO, first))]
    if op == "divide" and isinstance(first, float) and isinstance(last, Node):
        return _scaled(first, last)
    if op == "power":
        return _power(first, last)
    if op == "log" and isinstance(first, Node) and last == _INF:
        return _scaled(_INF, graph.apply("ln", first))
    case = ConditionalValue(_outweighing(op, values), _defined(finite))
    return [case, ConditionalValue(_NO_CASE)] if case.conditions else [case]


def _outweighing(op: str, values: Sequence[Value]) -> Value:
    """For the operators in which the size of a finite operand does not matter."""
    sizes = [value if isinstance(value, float) else 0.0 for value in values]
    if op == "plus":
        return sum(sizes)
    if op == "minus":
        return sum(sizes[:-1]) - sizes[-1]
    if op in exact.COMPARISONS:
        return graph.number(int(exact.COMPARISONS[op](*sizes)))
    if op in ("min", "max"):
        best = min(sizes) if op == "min" else max(sizes)
        return best or graph.apply(op, *(value for value in values if isinstance(value, Node)))
    return _ENDS[op][sizes[0] > 0] if op in _ENDS else math.nan


def _defined(nodes: Iterable[Node]) -> tuple[Node, ...]:
    """Conditions that hold wherever these have a value, for those that may have none."""
    total = {"num", "plus", "minus", "times", "named", "time", *graph.LEAVES}
    partial = (n for n in nodes if any(part.op not in total for part in graph.ordered([n])))
    return tuple(graph.apply("eq", graph.times(ZERO, node), ZERO) for node in partial)


def _by_sign(node: Node, below: Value, zero: Value, above: Value) -> list[ConditionalValue]:
    if node.op == "num":
        return [ConditionalValue((below, zero, above)[real.sign(node.label) + 1])]
    positive, negative = (graph.apply(op, node, ZERO) for op in ("gt", "lt"))
    return [
        ConditionalValue(above, (positive,)),
        ConditionalValue(below, (negative,)),
        ConditionalValue(zero),
    ]


def _scaled(infinity: float, factor: Node) -> list[ConditionalValue]:
    """A factor that is zero only on the boundary leaves a value at all positive states."""
    return _by_sign(factor, -infinity, _NO_CASE, infinity)


def _power(base: Value, exponent: Value) -> list[ConditionalValue]:
    if isinstance(base, Node):
        outcomes: tuple[Value, ...] = (ZERO, ONE, _INF) if exponent == _INF else (_INF, ONE, ZERO)
        return _by_sign(graph.apply("minus", graph.apply("abs", base), ONE), *outcomes)
    if isinstance(exponent, float):
        return [ConditionalValue(_INF if exponent > 0 else ZERO)]
    if base > 0:
        return _by_sign(exponent, ZERO, ONE, _INF)
    remainder = graph.apply("rem", graph.apply("abs", exponent), graph.number(2))
    is_odd = (graph.apply("gt", exponent, ZERO), graph.apply("eq", remainder, ONE))
    return [ConditionalValue(-_INF, is_odd), *_by_sign(exponent, ZERO, ONE, _INF)]
