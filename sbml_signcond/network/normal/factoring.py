"""Expressions of one sign as single products, with a factor for each sum or function in them.

Two factors are one only if they are the same in the file's parameters, whatever their values.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.algebra import Algebra, Expression, known, literal, symbol
from sbml_signcond.network.normal.polynomials import NoFormError, Polynomial
from sbml_signcond.network.terms import (
    Difference,
    Exponential,
    Factor,
    Function,
    Opaque,
    Product,
    Sum,
)
from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.text import formula

MAX_FLAT_FACTOR = 300


class MixedSignsError(NoFormError):
    """A sum that must keep one sign has `terms` of both."""

    def __init__(self, terms: Polynomial) -> None:
        super().__init__("a sum has terms of both signs")
        self.terms = terms


class Factoring:
    """Writes an expression of one sign as a single product, with a new factor for each sum in it.

    `sums` has each sum as a polynomial, and `vanishing` the factors that may be zero.
    """

    def __init__(self, algebra: Algebra, variables: int) -> None:
        self.algebra, self.constants = algebra, algebra.constants
        self.factors: list[Factor] = []
        self.sums: dict[int, Polynomial] = {}
        self.vanishing: set[int] = set()
        self._variables = variables
        self._indices: dict[Hashable, int] = {}

    def factor(self, key: Hashable, factor: Factor, node: Node) -> int:
        self.constants.frozen.update(factor.parameters)
        if key not in self._indices:
            self._indices[key] = index = self._variables + len(self.factors)
            self.factors.append(factor)
            self.constants.nodes[index] = node
            if isinstance(factor, Opaque) and factor.vanishes:
                self.vanishing.add(index)
        return self._indices[key]

    def get(self, index: int) -> Factor | None:
        return self.factors[index - self._variables] if index >= self._variables else None

    def text(self, index: int) -> str:
        factor = self.get(index)
        return (
            factor.text if isinstance(factor, Difference) else formula(self.constants.nodes[index])
        )

    def new_text(self, node: Node) -> str:
        """The name of a difference. Long ones are cut, and two must not become one by that."""
        taken = {factor.text for factor in self.factors if isinstance(factor, Difference)}
        text = formula(node)
        return f"{text} ({len(taken) + 1})" if "..." in text and text in taken else text

    def ids(self, *parts: Polynomial) -> tuple[str, ...]:
        return tuple(sorted(self.constants.ids(powers for part in parts for powers in part)))

    def sure(self, terms: Polynomial) -> Polynomial:
        """Logarithms of factors must exist, so what may vanish goes into no other factor."""
        if self.vanishing and not self.vanishing.isdisjoint(poly.indices(terms)):
            raise NoFormError("it reads a value that may be zero")
        return terms

    def signs(self, terms: Polynomial, hold: bool = True) -> set[int]:
        """The signs that a polynomial may have at a positive state."""
        values = self.constants.stored(terms, hold)
        found = set(map(real.sign, values.values()))
        sure = any(self.vanishing.isdisjoint(poly.indices([powers])) for powers in values)
        return found if sure and len(found) == 1 else found | {0}

    def power(self, base: Expression, exponent: Any) -> Expression:
        """`base` to a rational exponent. Only a whole positive one leaves a sum to multiply out."""
        algebra, constants = self.algebra, self.constants
        if exponent == 0:
            return literal(1)
        exponent = poly.tidy(exponent)
        is_whole = exponent.denominator == 1
        if is_whole and exponent > 0 and base.size != 1:
            return algebra.repeated(base, int(exponent))
        terms = self.as_product(base)
        if not terms:
            return literal(real.power(0, exponent))  # type: ignore[arg-type]
        ((powers, scale),) = (terms if exponent > 0 else self.sure(terms)).items()
        parameters, factors = poly.split(powers)
        if is_whole or all(real.sign(constants.known[i].value) > 0 for i, _ in parameters):
            rest: Polynomial = {(): scale}
            result = known({poly.scaled(powers, exponent): 1})
        else:
            rest, result = {parameters: scale}, known({poly.scaled(factors, exponent): 1})
        if rest == {(): 1}:
            return result
        node = graph.apply("power", constants.node(rest), graph.number(Fraction(exponent)))
        value = real.power(constants.total(rest), exponent)
        return algebra.multiply([algebra.computed(exponent, value, node, rest), result])

    def as_product(self, expression: Expression) -> Polynomial:
        """The expression as at most one term. Raises `MixedSignsError` if it may change sign."""
        algebra = self.algebra
        if expression.single is None:
            algebra.spend()
            if not expression.size:
                expression.single = {}
            elif expression.operator == "times":
                parts = [known(self.as_product(part)) for part in expression.operands]
                expression.single = algebra.expand(algebra.multiply(parts))
            else:
                expression.single = self.of_sum(self._summands(expression))
        return expression.single

    def _summands(self, expression: Expression) -> Polynomial:
        if expression.size > MAX_FLAT_FACTOR and expression.operator:
            try:
                terms = poly.total(*map(self.as_product, expression.operands))
                if len(self.signs(terms)) == 1:
                    return terms
            except MixedSignsError:
                pass
        return self.algebra.expand(expression)

    def of_sum(self, terms: Polynomial) -> Polynomial:
        if len(terms) < 2:
            return terms
        algebra, constants = self.algebra, self.constants
        values = constants.stored(self.sure(terms))
        if len(set(map(real.sign, values.values()))) > 1:
            raise MixedSignsError(terms)
        if not values:
            return {}
        shared = poly.common(list(values))
        reduced = {poly.merge(powers, poly.scaled(shared, -1)): powers for powers in values}
        order = sorted(reduced, key=poly.ordering)
        last, groups = reduced[order[-1]], poly.grouped(terms)
        unit = min(groups[last].items(), key=lambda item: poly.ordering(item[0]))
        rest = literal(1)
        if len(groups[last]) > 1:
            group = poly.shifted(groups[last], *poly.ratio(((), 1), unit))
            rest = algebra.computed("sum", constants.total(group), constants.node(group), group)
        lead = algebra.expand(algebra.multiply([known(dict([unit])), rest, known({shared: 1})]))
        if len(order) == 1:
            return lead
        live = {p: scale for p, scale in terms.items() if poly.split(p)[1] in values}
        scaled = poly.shifted(live, *poly.ratio(((), 1), next(iter(lead.items()))))
        parts = tuple(Product(values[reduced[p]] / values[last], p) for p in order)
        factor = Sum(parts, self.ids(scaled))
        index = self.factor(frozenset(scaled.items()), factor, constants.node(scaled))
        self.sums[index] = scaled
        return poly.shifted(lead, ((index, 1),))

    def over_one_denominator(self, terms: Polynomial) -> Polynomial | None:
        """One product, where a sum such as 1 - x/(K + x) has one sign only in that form."""
        lowest = poly.common(list(terms))
        below = tuple((i, e) for i, e in lowest if i in self.sums and e < 0 and e.denominator == 1)
        if not below or sum(e for _, e in below) < -4:
            return None
        top: Polynomial = {}
        for powers, scale in poly.shifted(terms, poly.scaled(below, -1)).items():
            opened = [(i, e) for i, e in powers if i in dict(below) and e.denominator == 1]
            part = {poly.merge(powers, poly.scaled(tuple(opened), -1)): scale}
            for index in (i for i, e in opened for _ in range(min(int(e), 8))):
                part = self.algebra.product(part, self.sums[index])
            if any(e > 8 for _, e in opened):
                return None
            top = self.algebra.collect([*top.items(), *part.items()])
        if not top or self.constants.is_difference(top):
            return None
        return poly.shifted(self.of_sum(top), below)

    def _product(self, single: Polynomial) -> Product:
        ((factors, value),) = self.constants.stored(self.sure(single)).items()
        return Product(value, factors)

    def exp(self, argument: Expression) -> Expression:
        operands = []
        for sign, side in zip(
            (1, -1), self.constants.by_sign(self.algebra.expand(argument)), strict=True
        ):
            for factors, group in poly.grouped(side).items():
                part = poly.shifted(group, factors)
                node = graph.apply("exp", self.constants.node(part))
                if factors:
                    factor = Exponential(self._product(part), self.ids(part))
                    index = self.factor(("exp", frozenset(part.items())), factor, node)
                    operands.append(self.power(symbol(index), sign))
                else:
                    value = real.apply("exp", self.constants.total(group))
                    operands.append(
                        self.power(self.algebra.computed("exp", value, node, part), sign)
                    )
        return self.algebra.multiply(operands)

    def function(self, kind: str, arguments: Sequence[Polynomial]) -> Polynomial:
        """One of `FUNCTIONS` at positive sums, some of which read the state."""
        singles = [self.of_sum(argument) for argument in arguments]
        factor = Function(kind, tuple(map(self._product, singles)), self.ids(*singles))
        node = FUNCTIONS[kind].write(*map(self.constants.node, singles))
        key = (kind, tuple(frozenset(single.items()) for single in singles))
        return {((self.factor(key, factor, node), 1),): 1}
