"""Rates as signed sums of products of parameters and factors.

An index below zero is a parameter. From zero on come the variables, then sums and exponentials.
Sums and products stay unexpanded until they are needed, so a denominator keeps its factors.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain
from operator import itemgetter
from typing import Any, TypeAlias

from sbml_signcond import deadline
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network.terms import Exponential, Factor, Powers, Product, Sum
from sbml_signcond.system import real
from sbml_signcond.system.real import ONE, Number

MAX_TERMS = 4000
MAX_FLAT_FACTOR = 300
MAX_STEPS = 200_000
MAX_EXPONENT = 10**9
# A product of several sums; and one of several differences, or a species that is a difference.
OF_SUMS, OF_DIFFERENCES = 1, 2

# Coefficients are ints where they can be, since fractions are many times slower.
Polynomial: TypeAlias = dict[Powers, Any]


@dataclass(eq=False)
class Expression:
    """A polynomial, or a `plus` or `times` of other expressions that is not yet multiplied out.

    Once it is, `ties` says which terms are pieces of one product, and how tightly.
    """

    terms: Polynomial | None
    operator: str = ""
    operands: Sequence["Expression"] = ()
    size: int = 1
    single: "Polynomial | None" = None
    is_species: bool = False
    ties: dict[Powers, int] | None = None


@dataclass(frozen=True)
class Parameter:
    """A constant of the file; or, without an id, one computed from the parameters `members`."""

    id: str | None
    value: Number
    members: frozenset[int] = frozenset()


def known(terms: Polynomial) -> Expression:
    return Expression(terms, size=len(terms))


def literal(value: Fraction | int) -> Expression:
    return known({(): _tidy(value)} if value else {})


def symbol(index: int) -> Expression:
    return Expression({((index, 1),): 1})


def merge(first: Powers, second: Powers) -> Powers:
    if not first or not second:
        return first or second
    if first[-1][0] < second[0][0]:
        return first + second
    total = dict(first)
    for index, exponent in second:
        total[index] = _tidy(total[index] + exponent) if index in total else exponent
    return tuple(sorted(item for item in total.items() if item[1] != 0))


def scaled(powers: Powers, exponent: Any) -> Powers:
    result = tuple((index, _tidy(e * exponent)) for index, e in powers)
    if any(is_numeric(e) and abs(real.bounded(e)) > MAX_EXPONENT for _, e in result):
        raise UnsupportedError("an exponent is too large", "too_complex")
    return result


def split(powers: Powers) -> tuple[Powers, Powers]:
    """The parameters and the factors of a product."""
    count = sum(index < 0 for index, _ in powers)
    return powers[:count], powers[count:]


def is_numeric(exponent: Any) -> bool:
    return isinstance(exponent, int | Fraction)


def _tidy(exponent: Any) -> Any:
    """One form for each value, so that equal products are equal keys."""
    if not is_numeric(exponent):
        exponent = exponent.expand()
        if not exponent.is_Rational:
            return exponent
        exponent = Fraction(int(exponent.p), int(exponent.q))
    return exponent.numerator if exponent.denominator == 1 else exponent


def too_complex() -> UnsupportedError:
    return UnsupportedError("it is too large to multiply out", "too_complex")


class Algebra:
    """The parameters and factors met so far.

    `frozen` holds the parameters that do more than scale terms; a witness must leave them alone.
    `symbols` has the SymPy symbol of each parameter that stays open in the kinetic orders.
    """

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.factors: list[Factor] = []
        self.parameters: dict[int, Parameter] = {}
        self.frozen: set[int] = set()
        self.symbols: dict[int, Any] = {}
        self.steps = 0
        self._indices: dict[Hashable, int] = {}
        self._values: dict[Powers, Number] = {(): ONE}

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise too_complex()
        if steps > 100:
            deadline.check()

    def parameter(self, key: Hashable, parameter: Parameter) -> Expression:
        if key not in self._indices:
            self._indices[key] = index = -1 - len(self.parameters)
            self.parameters[index] = parameter
        return symbol(self._indices[key])

    def computed(self, how: Hashable, value: Number, *sources: Polynomial) -> Expression:
        """A constant made from `sources`. It counts as a parameter unless it is a literal."""
        members = frozenset(i for terms in sources for powers in terms for i, _ in powers if i < 0)
        self.frozen |= members
        if not members and isinstance(value, Fraction):
            return literal(value)
        key = (how, value, *(frozenset(terms.items()) for terms in sources))
        return self.parameter(key, Parameter(None, value, members))

    def freeze(self, terms: Polynomial) -> None:
        self.frozen.update(index for powers in terms for index, _ in powers if index < 0)

    def value(self, parameters: Powers) -> Number:
        if parameters not in self._values:
            values = [
                self.parameters[i].value if e == 1 else real.power(self.parameters[i].value, e)
                for i, e in parameters
            ]
            self._values[parameters] = real.bounded(math.prod(values[1:], start=values[0]))  # type: ignore[arg-type]
        return self._values[parameters]

    def grouped(self, terms: Polynomial) -> dict[Powers, Polynomial]:
        """For each product of factors, the polynomial in the parameters that multiplies it."""
        groups: dict[Powers, Polynomial] = {}
        for powers, scale in terms.items():
            parameters, factors = split(powers)
            groups.setdefault(factors, {})[parameters] = scale
        return groups

    def total(self, group: Polynomial) -> Number:
        values = [
            self.value(p) if scale == 1 else self.value(p) * scale for p, scale in group.items()
        ]
        return real.bounded(sum(values[1:], values[0])) if values else Fraction(0)

    def stored(self, terms: Polynomial) -> dict[Powers, Number]:
        """The nonzero terms at the stored values."""
        totals = ((factors, self.total(group)) for factors, group in self.grouped(terms).items())
        return {factors: total for factors, total in totals if total}

    def constant(self, expression: Expression) -> Number | None:
        """The stored value, or None if it depends on a variable. It freezes what it reads."""
        terms = self.expand(expression)
        values = self.stored(terms)
        if any(values):
            return None
        self.freeze(terms)
        return values.get((), Fraction(0))

    def sign(self, expression: Expression) -> int | None:
        """The sign at every positive state, if the terms agree on one."""
        terms = self.expand(expression)
        if len(terms) > 1 or self.symbols:
            self.freeze(terms)
        signs = {real.sign(value) for value in self.stored(terms).values()} or {0}
        return signs.pop() if len(signs) == 1 else None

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

    def expand(self, expression: Expression) -> Polynomial:
        if expression.terms is None:
            parts = [self.expand(operand) for operand in expression.operands]
            if expression.operator == "plus":
                expression.terms = self._collect(item for part in parts for item in part.items())
            else:
                product, *others = parts
                for part in others:
                    self.spend(len(product) * len(part))
                    product = self._collect(
                        (merge(p, q), a * b) for p, a in product.items() for q, b in part.items()
                    )
                expression.terms = product
            expression.ties = self._ties(expression, parts)
        return expression.terms

    def is_difference(self, terms: Polynomial) -> bool:
        """Whether its summands have both signs before they are added."""
        values = (self.value(split(powers)[0]) * scale for powers, scale in terms.items())
        return len(terms) > 1 and len({s for v in values for s in real.parts_by_sign(v)}) > 1

    def _ties(self, expression: Expression, parts: list[Polynomial]) -> dict[Powers, int] | None:
        inherited = [operand.ties for operand in expression.operands if operand.ties]
        if expression.operator == "plus":
            return dict(sorted(chain(*map(dict.items, inherited)), key=itemgetter(1))) or None
        sums = [part for part in parts if len(part) > 1]
        level = 0
        if len(sums) > 1 or expression.is_species:
            varying = [p for p in sums if expression.is_species or any(split(m)[1] for m in p)]
            level = OF_SUMS * (len(varying) > 1)
            if sum(map(self.is_difference, varying)) + expression.is_species > 1:
                level = OF_DIFFERENCES
        if len(sums) == 1 and len(inherited) == 1 and not level:
            singles: list[Powers] = [(), *(m for part in parts if len(part) == 1 for m in part)]
            shift = reduce(merge, singles)
            return {merge(powers, shift): tie for powers, tie in inherited[0].items()}
        level = max([level, *(tie for ties in inherited for tie in ties.values())])
        return dict.fromkeys(expression.terms or (), level) if level else None

    def _collect(self, items: Iterable[tuple[Powers, Fraction]]) -> Polynomial:
        terms: Polynomial = {}
        for powers, scale in items:
            terms[powers] = terms[powers] + scale if powers in terms else real.bounded(scale)
        if len(terms) > MAX_TERMS:
            raise too_complex()
        self.spend(len(terms))
        return {powers: scale for powers, scale in terms.items() if scale}

    def power(self, base: Expression, exponent: Any) -> Expression:
        """`base` to a rational exponent. Only a whole positive one leaves a sum to multiply out."""
        if exponent == 0:
            return literal(1)
        exponent = _tidy(exponent)
        whole = exponent.denominator == 1
        if whole and exponent > 0 and base.operator:
            return self._repeated(base, int(exponent))
        terms = self.as_product(base, "denominator" if whole else "root")
        if not terms:
            return literal(real.power(0, exponent))  # type: ignore[arg-type]
        ((powers, scale),) = terms.items()
        parameters, factors = split(powers)
        values = [self.parameters[index].value for index, _ in parameters]
        if exponent < 0 and not all(values):
            raise real.undefined("it divides by zero")
        if whole or (scale > 0 and all(real.sign(value) >= 0 for value in values)):
            result = known({scaled(powers, exponent): 1})
            if scale == 1:
                return result
            return self.multiply([self.computed("literal", real.power(scale, exponent)), result])
        value = real.power(self.total({parameters: scale}), exponent)
        number = self.computed(exponent, value, {parameters: scale})
        return self.multiply([number, known({scaled(factors, exponent): 1})])

    def _repeated(self, base: Expression, count: int) -> Expression:
        """By squaring, so that a large exponent makes a small tree."""
        if count == 1:
            return base
        self.spend()
        half = self._repeated(base, count // 2)
        return self.multiply([half, half, *[base] * (count % 2)])

    def as_product(self, expression: Expression, role: str) -> Polynomial:
        """The expression as at most one term, with each sum in it turned into a factor."""
        if expression.single is None:
            self.spend()
            if expression.operator == "times":
                parts = [known(self.as_product(part, role)) for part in expression.operands]
                expression.single = self.expand(self.multiply(parts))
            else:
                expression.single = self._sum_factor(self._summands(expression, role), role)
        return expression.single

    def _summands(self, expression: Expression, role: str) -> Polynomial:
        if expression.size > MAX_FLAT_FACTOR and expression.operator:
            try:
                parts = [self.as_product(part, role) for part in expression.operands]
                terms = self._collect(item for part in parts for item in part.items())
                if self.sign(known(terms)) is not None:
                    return terms
            except UnsupportedError as error:
                if error.code != "sign_changing_denominator":
                    raise
        return self.expand(expression)

    def _sum_factor(self, terms: Polynomial, role: str) -> Polynomial:
        if len(terms) < 2:
            return terms
        self.freeze(terms)
        values = self.stored(terms)
        if len(set(map(real.sign, values.values()))) > 1:
            what = "a denominator" if role == "denominator" else "the base of a power"
            raise UnsupportedError(
                f"{what} has terms of both signs, so it may vanish or change sign",
                "sign_changing_denominator",
            )
        if not values:
            return {}
        common = _common(list(values))
        reduced = {merge(powers, scaled(common, -1)): powers for powers in values}
        order = sorted(reduced, key=_ordering)
        last = reduced[order[-1]]
        group = self.grouped(terms)[last]
        lead = known(group) if len(group) == 1 else self.computed("sum", values[last], group)
        operands = [lead, known({common: 1})]
        if len(order) > 1:
            parts = (Product(values[reduced[p]] / values[last], p) for p in order)
            operands.append(self._factor(Sum(tuple(parts))))
        return self.expand(self.multiply(operands))

    def _factor(self, factor: Factor) -> Expression:
        fresh = self.variables + len(self.factors)
        index = self._indices.setdefault(factor, fresh)
        if index == fresh:
            self.factors.append(factor)
        return symbol(index)

    def exp(self, argument: Expression) -> Expression:
        terms = self.expand(argument)
        self.freeze(terms)
        operands = []
        for powers, value in self.stored(terms).items():
            if powers:
                direction = real.sign(value)
                factor = self._factor(Exponential(Product(value * direction, powers)))
                operands.append(self.power(factor, direction))
            else:
                group = self.grouped(terms)[()]
                operands.append(self.computed("exp", real.apply("exp", value), group))
        return self.multiply(operands)


def _ordering(powers: Powers) -> list[tuple[int, Any, str]]:
    return [(i, e, "") if is_numeric(e) else (i, 0, str(e)) for i, e in powers]


def _common(products: Sequence[Powers]) -> Powers:
    """The lowest power of each factor, so that (1 + K/x) and (x + K) become one factor."""
    if len(products) == 1:
        return products[0]
    tables = [dict(powers) for powers in products]
    columns = {i: [table.get(i, 0) for table in tables] for i in set().union(*tables)}
    lowest = ((i, min(column)) for i, column in columns.items() if all(map(is_numeric, column)))
    return tuple(sorted(item for item in lowest if item[1]))
