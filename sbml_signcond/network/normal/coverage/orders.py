"""How fast a term vanishes, as a variable or a difference `y` of the domain tends to zero."""

import math
from collections.abc import Callable, Container, Sequence
from fractions import Fraction

from sbml_signcond.network.normal import ranges
from sbml_signcond.network.normal.expansion import Expansion
from sbml_signcond.network.normal.ranges import Signs
from sbml_signcond.network.terms import (
    Difference,
    Exponential,
    Function,
    Opaque,
    Powers,
    Product,
    Sum,
)
from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node

# These are close to their argument while it is small, and never above it.
_CONCAVE = ("log1p", "tanh", "arctan", "arcsinh")
_WITHOUT_POLES = {
    *("num", "variable", "named", "plus", "minus", "times", "abs", "min", "max", "piecewise"),
    *("exp", "sin", "cos", "sinh", "cosh", "tanh", "arctan", "arcsinh", "floor", "ceiling"),
    *graph.RELATIONS,
    *graph.LOGIC,
}


class Orders:
    """Bounds `c y^most <= term <= C y^least` for small `y`, where all variables are bounded.

    `y` is the factor `index`. Other differences may tend to zero with it, at any speed, and so
    may the variables for which `may_vanish` says so.
    """

    def __init__(self, expansion: Expansion, index: int, may_vanish: Callable[[int], bool]) -> None:
        self._factoring, self._may_vanish = expansion.factoring, may_vanish
        self._signed = {variable.id for variable in expansion.system.variables if variable.signed}
        self._least: dict[int, float] = {index: 1}
        self._most: dict[int, float] = {index: 1}

    def least(self, powers: Powers) -> float:
        """Positive only if the term tends to zero, and minus infinity if nothing bounds it."""
        return sum(e * (self._least_of(i) if e > 0 else self._most_of(i)) for i, e in powers)

    def most(self, powers: Powers) -> float:
        return sum(e * (self._most_of(i) if e > 0 else self._least_of(i)) for i, e in powers)

    def _least_of(self, index: int) -> float:
        if index not in self._least:
            match self._factoring.get(index):
                case None:
                    order = 0.0
                case Opaque(node=node):
                    order = 0 if _is_bounded(node, self._signed) else -math.inf
                case Sum(parts=parts):
                    order = min(self.least(part.powers) for part in parts)
                case Difference(sides=(positive, _)):
                    order = min(self.least(part.powers) for part in positive)
                case Function(kind=kind, parts=parts):
                    order = self._least_of_function(kind, parts)
                case Exponential(argument=argument):
                    order = 0 if self.least(argument.powers) >= 0 else -math.inf
            self._least[index] = order
        return self._least[index]

    def _least_of_function(self, kind: str, arguments: Sequence[Product]) -> float:
        orders = [self.least(argument.powers) for argument in arguments]
        if kind in ("min", "tight_binding"):
            return max(orders[:2])
        if kind in ("tanh", "arctan"):
            return max(orders[0], 0)
        if kind in ("max", *_CONCAVE):
            return min(orders)
        if kind == "sinh":
            return orders[0] if orders[0] >= 0 else -math.inf
        return 0 if kind == "goldbeter_koshland" or min(orders) >= 0 else -math.inf

    def _most_of(self, index: int) -> float:
        if index not in self._most:
            match self._factoring.get(index):
                case None:
                    order = math.inf if self._may_vanish(index) else 0
                case Exponential():
                    order = 0
                case Sum(parts=parts):
                    # A constant part spares the question whether the others may vanish.
                    has_constant = any(not part.powers for part in parts)
                    order = 0 if has_constant else min(self.most(part.powers) for part in parts)
                case Function(kind=kind, parts=parts):
                    order = self._most_of_function(kind, parts)
                case _:
                    order = math.inf
            self._most[index] = order
        return self._most[index]

    def _most_of_function(self, kind: str, arguments: Sequence[Product]) -> float:
        orders = [self.most(argument.powers) for argument in arguments]
        if kind == "max":
            return min(orders)
        if kind in ("min", "sinh", *_CONCAVE):
            return max(*orders, 0)
        stay_put = max(orders) <= 0 <= min(self.least(argument.powers) for argument in arguments)
        return 0 if stay_put else math.inf


def _is_bounded(root: Node, signed: Container[str]) -> bool:
    """Whether math without parameters has no pole, in the domain or on its edge."""
    signs: dict[Node, Signs] = {}
    for node in graph.ordered([root]):
        if node.op == "num":
            signs[node] = frozenset({real.sign(node.label)})
        elif node.op == "variable":
            signs[node] = ranges.ANY if node.label in signed else ranges.POSITIVE
        else:
            signs[node] = ranges.from_operands(node, signs.__getitem__, _literal)
        if node.op == "divide":
            has_pole = 0 in signs[node.args[1]]
        elif node.op == "power":
            has_pole = 0 in signs[node.args[0]] and -1 in signs[node.args[1]]
        else:
            has_pole = node.op not in _WITHOUT_POLES
        if has_pole:
            return False
    return True


def _literal(node: Node) -> Fraction | None:
    node = graph.bare(node)
    return node.label if node.op == "num" and isinstance(node.label, Fraction) else None
