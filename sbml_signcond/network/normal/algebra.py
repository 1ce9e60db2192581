"""Sums and products that stay unexpanded until needed, so a denominator keeps its factors."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain
from operator import itemgetter
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.constants import Constant, Constants
from sbml_signcond.network.normal.polynomials import NoFormError, Polynomial, merge
from sbml_signcond.network.terms import Powers
from sbml_signcond.system import real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number

MAX_TERMS = 4000
MAX_STEPS = 200_000
# A product of several sums; and one of several differences, or one value that is a difference.
OF_SUMS, OF_DIFFERENCES = 1, 2


@dataclass(eq=False)
class Expression:
    """A polynomial, or a `plus` or `times` of other expressions that is not yet multiplied out.

    Once it is, `ties` says which terms are pieces of one product, and how tightly, and
    `is_netted` whether numbers decided what is left of opposite terms.
    """

    terms: Polynomial | None
    operator: str = ""
    operands: Sequence["Expression"] = ()
    size: int = 1
    single: Polynomial | None = None
    is_whole: bool = False
    ties: dict[Powers, int] | None = None
    is_netted: bool = False


def known(terms: Polynomial) -> Expression:
    return Expression(terms, size=len(terms))


def literal(value: Fraction | int) -> Expression:
    return known({(): poly.tidy(value)} if value else {})


def symbol(index: int) -> Expression:
    return Expression({((index, 1),): 1})


def whole(expression: Expression) -> Expression:
    """One value, whose pieces a witness may not scale apart."""
    if expression.size < 2:
        return expression
    return Expression(None, "times", [expression], expression.size, is_whole=True)


def too_large() -> NoFormError:
    return NoFormError("it is too large to multiply out")


class Algebra:
    """Adds and multiplies expressions, and multiplies them out within a budget of steps.

    `symbols` has the SymPy symbol of each parameter that stays open in the kinetic orders.
    """

    def __init__(self, variables: Iterable[str]) -> None:
        self.constants = Constants(variables)
        self.symbols: dict[int, Any] = {}
        self.steps = 0
        # How often numbers have decided what is left of opposite terms.
        self.nettings = 0

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise too_large()
        if steps > 100:
            deadline.check()

    def computed(
        self, how: Hashable, value: Number, node: Node, *sources: Polynomial
    ) -> Expression:
        """A constant made from `sources`. The caller holds them unless its sign is sure to stay."""
        ids = self.constants.ids(chain(*sources))
        self.constants.frozen |= ids
        if not value or (not ids and isinstance(value, Fraction)):
            return literal(value)  # type: ignore[arg-type]
        key = (how, value, *(frozenset(terms.items()) for terms in sources))
        return symbol(self.constants.index(key, Constant(value, ids), node))

    def add(self, operands: Sequence[Expression]) -> Expression:
        if len(operands) == 1:
            return operands[0]
        size = min(sum(operand.size for operand in operands), MAX_TERMS + 1)
        return Expression(None, "plus", operands, size)

    def multiply(self, operands: Iterable[Expression]) -> Expression:
        powers: Powers = ()
        scale, others, size = 1, [], 1
        for operand in operands:
            if operand.terms is not None and not operand.operator and operand.size == 1:
                ((more, factor),) = operand.terms.items()
                powers = merge(powers, more)
                scale = scale if factor == 1 else real.bounded(scale * factor)
            else:
                others.append(operand)
                size = min(size * operand.size, MAX_TERMS + 1)
        head = known({powers: scale})
        return Expression(None, "times", [head, *others], size) if others else head

    def negate(self, expression: Expression) -> Expression:
        return self.multiply([literal(-1), expression])

    def subtract(self, left: Expression, right: Expression) -> Expression:
        return self.add([left, self.negate(right)])

    def repeated(self, base: Expression, count: int) -> Expression:
        """By squaring, so that a large exponent makes a small tree."""
        if count == 1:
            return base
        self.spend()
        half = self.repeated(base, count // 2)
        return self.multiply([half, half, base] if count % 2 else [half, half])

    def expand(self, expression: Expression) -> Polynomial:
        # A loop, since a chain of rules nests as deep as it is long.
        waiting = [expression]
        while expression.terms is None:
            item = waiting[-1]
            if item.terms is not None:
                waiting.pop()
            elif unexpanded := [operand for operand in item.operands if operand.terms is None]:
                waiting += reversed(unexpanded)
            else:
                self._combine(item)
        return expression.terms

    def _combine(self, expression: Expression) -> None:
        parts = [operand.terms or {} for operand in expression.operands]
        before = self.nettings
        if expression.operator == "plus":
            expression.terms = self._bounded(self.collect(chain(*map(dict.items, parts))))
        else:
            expression.terms = reduce(self.product, parts)
        inherited = any(operand.is_netted for operand in expression.operands)
        expression.is_netted = inherited or self.nettings > before
        expression.ties = self._ties(expression, parts)

    def product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        self.spend(len(first) * len(second))
        pairs = ((merge(p, q), a * b) for p, a in first.items() for q, b in second.items())
        return self._bounded(self.collect(pairs))

    def collect(self, summands: Iterable[tuple[Powers, Any]]) -> Polynomial:
        """Adds like terms. Where parameters alone cancel, as in k - k, no numbers are netted."""
        items = list(summands)
        terms = poly.collect(items)
        if len(terms) < len(items):
            gains = {powers for powers, scale in items if scale > 0}
            opposed = {powers for powers, scale in items if scale < 0 and powers in gains}
            self.nettings += any(
                abs(scale) != 1 or not self.constants.ids([powers])
                for powers, scale in items
                if powers in opposed
            )
        return terms

    def _bounded(self, terms: Polynomial) -> Polynomial:
        if len(terms) > MAX_TERMS:
            raise too_large()
        self.spend(len(terms))
        return terms

    def _ties(self, expression: Expression, parts: list[Polynomial]) -> dict[Powers, int] | None:
        inherited = [operand.ties for operand in expression.operands if operand.ties]
        if expression.operator == "plus":
            return dict(sorted(chain(*map(dict.items, inherited)), key=itemgetter(1))) or None
        sums = [part for part in parts if len(part) > 1]
        level = 0
        if len(sums) > 1 or expression.is_whole:
            varying = [part for part in sums if expression.is_whole or poly.varies(part)]
            level = OF_SUMS if len(varying) > 1 else 0
            if sum(map(self.constants.is_difference, varying)) + expression.is_whole > 1:
                level = OF_DIFFERENCES
        if len(sums) == 1 and len(inherited) == 1 and not level:
            singles: list[Powers] = [(), *(m for part in parts if len(part) == 1 for m in part)]
            shift = reduce(merge, singles)
            return {merge(powers, shift): tie for powers, tie in inherited[0].items()}
        level = max([level, *(tie for ties in inherited for tie in ties.values())])
        return dict.fromkeys(expression.terms or (), level) if level else None
