"""The parameters that the algebra has met, and which of their stored values it has relied on.

Whatever reads a stored value to shape the normal form holds that parameter. All others can take
any positive values and leave the form as it is, which is what a verdict's scope promises.
"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.terms import Powers
from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import ONE, Number
from sbml_signcond.system.text import formula

EXPONENT = "exponent"
WEIGHT = "weighs a conservation law"
# A value that is held for one of these reasons is not a witness's to change either.
FIXING = (EXPONENT, WEIGHT)


@dataclass(frozen=True)
class Constant:
    """A parameter of the file, or one computed from the parameters `ids`. It is never zero.

    `kind` is the file's, `computed`, or `delay` for the 1 that marks a delayed value.
    """

    value: Number
    ids: frozenset[str]
    kind: str = "computed"


def _times(value: Number, scale: Fraction | int) -> Number:
    return value if scale == 1 else -value if scale == -1 else value * scale


class Constants:
    """The table of the constants that occur in terms, with their stored values.

    `nodes` has the expression for each index. The ids in `frozen` do more than scale terms, so a
    witness must not change them.
    """

    def __init__(self, variables: Iterable[str]) -> None:
        self.known: dict[int, Constant] = {}
        self.nodes: dict[int, Node] = dict(enumerate(map(graph.variable, variables)))
        self.held: dict[str, str] = {}
        self.frozen: set[str] = set()
        self.deciding: set[str] = set()
        self._indices: dict[Hashable, int] = {}
        self._values: dict[Powers, Number] = {(): ONE}
        self._signs: dict[Powers, int] = {}

    def index(self, key: Hashable, constant: Constant, node: Node) -> int:
        if key not in self._indices:
            self._indices[key] = index = -1 - len(self.known)
            self.known[index], self.nodes[index] = constant, node
        return self._indices[key]

    def id_of(self, index: int) -> str | None:
        node = self.nodes[index]
        return node.label if node.op == "parameter" else None

    def ids(self, terms: Iterable[Powers]) -> frozenset[str]:
        return frozenset().union(*(self.known[i].ids for i in poly.indices(terms) if i < 0))

    def hold(self, names: Iterable[str], reason: str) -> None:
        for name in sorted(names):
            self.frozen.add(name)
            if reason in FIXING or name not in self.held:
                self.held[name] = reason

    def value(self, parameters: Powers) -> Number:
        if parameters not in self._values:
            powers = [(self.known[i].value, e) for i, e in parameters]
            self._values[parameters] = real.bounded(real.product(powers))
        return self._values[parameters]

    def total(self, group: Polynomial) -> Number:
        """The stored value of a polynomial in the parameters."""
        if len(group) == 1:
            ((parameters, scale),) = group.items()
            return real.bounded(_times(self.value(parameters), scale))
        values = [_times(self.value(p), c) for p, c in group.items()]
        return real.bounded(sum(values[1:], values[0])) if values else Fraction(0)

    def by_sign(self, terms: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The positive summands, and the negated negative ones, before any are added."""
        sides: tuple[Polynomial, Polynomial] = ({}, {})
        for powers, scale in terms.items():
            if powers not in self._signs:
                odd = (self.known[i].value for i, e in powers if i < 0 and e % 2)
                self._signs[powers] = math.prod(map(real.sign, odd))
            negative = (self._signs[powers] < 0) != (scale < 0)
            sides[negative][powers] = -scale if negative else scale
        return sides

    def is_difference(self, terms: Polynomial) -> bool:
        return len(terms) > 1 and all(self.by_sign(terms))

    def decided(self, group: Polynomial) -> Number:
        """Like `total`, and holds the parameters that decide its sign."""
        value = self.total(group)
        if self.is_difference(group):
            shared = poly.common(list(group))
            core = poly.shifted(group, poly.scaled(shared, -1))
            if (names := self.ids(core)) - self.held.keys():
                more, less = (formula(self.node(side), 40) for side in self.by_sign(core))
                sign = real.sign(self.total(core))
                lower, upper = (less, more) if sign >= 0 else (more, less)
                self.hold(names, f"{lower} {'<' if sign else '='} {upper}")
            self.deciding |= names
        return value

    def stored(self, terms: Polynomial, hold: bool = True) -> dict[Powers, Number]:
        """The nonzero terms at the stored values."""
        add = self.decided if hold else self.total
        totals = ((factors, add(group)) for factors, group in poly.grouped(terms).items())
        return {factors: total for factors, total in totals if total}

    def node(self, terms: Polynomial) -> Node:
        """A polynomial in the file's own parameters."""
        above, below = (
            graph.plus(self._monomial(p, c * sign) for p, c in terms.items() if c * sign > 0)
            for sign in (1, -1)
        )
        if below is graph.ZERO:
            return above
        return graph.apply("minus", *([] if above is graph.ZERO else [above]), below)

    def _monomial(self, powers: Powers, scale: Fraction) -> Node:
        sides: tuple[list[Node], list[Node]] = ([] if scale == 1 else [graph.number(scale)], [])
        for index, exponent in powers:
            # A symbolic order is read as 1, here as everywhere outside the kinetic orders.
            size, node = exponent if poly.is_numeric(exponent) else 1, self.nodes[index]
            if abs(size) != 1:
                node = graph.apply("power", node, graph.number(abs(size)))
            sides[size < 0].append(node)
        top, bottom = (graph.times(*side) for side in sides)
        return graph.apply("divide", top, bottom) if sides[1] else top
