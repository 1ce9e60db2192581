"""Expressions in exact arithmetic."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce

from sbml_signcond.base.recursion import Descent
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.system import functions, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number

COMPARISONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "lt": operator.lt,
    "leq": operator.le,
    "gt": operator.gt,
    "geq": operator.ge,
}


class Exact:
    """Evaluates expressions in exact arithmetic.

    `leaf` gives the value of an id. Branches that are not taken are not evaluated.
    """

    def __init__(self, leaf: Callable[[str], Number]) -> None:
        self._leaf = leaf
        self._known: dict[Node, Number] = {}
        self._descent = Descent()

    def value(self, node: Node) -> Number:
        """Raises `UnsupportedError` or `UnreadableError` where there is none."""
        if node.op == "num":
            return node.label
        if node not in self._known:
            self._known[node] = real.bounded(self._evaluate(node))
        return self._known[node]

    def truth(self, node: Node) -> bool:
        return real.sign(self.value(node)) != 0

    def branch(self, node: Node) -> Node:
        """The piece of a `piecewise` that applies."""
        for piece, condition in zip(node.args[::2], node.args[1::2], strict=False):
            if self.truth(condition):
                return piece
        return otherwise(node)

    def _defined(self, node: Node, name: str, step: Callable[[], Number]) -> Number:
        """Rules and initial assignments can form chains of any length."""
        if self._descent.is_waiting(node):
            raise UnreadableError(f"'{name}' is defined in terms of itself")
        return self._descent.take(node, step)

    def _evaluate(self, node: Node) -> Number:
        op, args = node.op, node.args
        if op in ("variable", "parameter"):
            return self._defined(node, node.label, partial(self._leaf, node.label))
        if op == "named":
            return self._defined(node, node.label.id, partial(self.value, args[0]))
        if op == "delay":
            return self.value(args[0])
        if op == "fault":
            raise node.label.error()
        if op == "piecewise":
            return self.value(self.branch(node))
        if op in ("and", "or"):
            return Fraction((all if op == "and" else any)(map(self.truth, args)))
        return calculate(op, [self.value(arg) for arg in args])


def otherwise(node: Node) -> Node:
    if len(node.args) % 2 == 0:
        raise real.undefined("no piece of a piecewise function applies")
    return node.args[-1]


def calculate(op: str, values: list[Number]) -> Number:
    """An operator at constants."""
    if op == "plus":
        return reduce(lambda a, b: real.bounded(a + b), values) if values else Fraction(0)
    if op == "times":
        return reduce(lambda a, b: real.bounded(a * b), values) if values else real.ONE
    if op == "minus":
        return values[0] - values[1] if len(values) == 2 else -values[0]
    if op == "divide":
        return functions.divide(*values)
    if op == "power":
        return real.power(*values)
    if op == "abs":
        return values[0] * real.sign(values[0])
    if op in ("min", "max"):
        best, direction = values[0], 1 if op == "max" else -1
        for other in values[1:]:
            best = other if real.sign(other - best) == direction else best
        return best
    if op in COMPARISONS:
        return Fraction(COMPARISONS[op](real.sign(values[0] - values[1]), 0))
    if op in ("not", "xor", "implies"):
        truths = [real.sign(value) != 0 for value in values]
        if op == "implies":
            return Fraction(not truths[0] or truths[1])
        return Fraction(not truths[0] if op == "not" else sum(truths) % 2)
    if (value := functions.apply(op, values)) is None:
        raise UnsupportedError(f"it applies the function '{op}'", "other_function")
    return value
