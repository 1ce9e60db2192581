"""Signed sums of products.

An index below zero is a parameter. From zero on come the variables, then the further factors.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network.terms import Powers
from sbml_signcond.system import real

MAX_EXPONENT = 10**9
_MOST_QUOTIENT_TERMS = 40

# Coefficients are ints where they can be, since fractions are many times slower.
Polynomial: TypeAlias = dict[Powers, Any]


class NoFormError(UnsupportedError):
    """An expression has no normal form, so it is kept whole."""

    code = "no_normal_form"


def is_numeric(exponent: Any) -> bool:
    return type(exponent) is int or isinstance(exponent, int | Fraction)


def tidy(exponent: Any) -> Any:
    """One form for each value, so that equal products are equal keys."""
    if type(exponent) is int:
        return exponent
    if not is_numeric(exponent):
        exponent = exponent.expand()
        if not exponent.is_Rational:
            return exponent
        exponent = Fraction(int(exponent.p), int(exponent.q))
    return real.plain(exponent)


def merge(first: Powers, second: Powers) -> Powers:
    if not first or not second:
        return first or second
    if first[-1][0] < second[0][0]:
        return first + second
    total = dict(first)
    for index, exponent in second:
        if index not in total:
            total[index] = exponent
        elif (both := tidy(total[index] + exponent)) != 0:
            total[index] = both
        else:
            del total[index]
    return tuple(sorted(total.items()))


def scaled(powers: Powers, exponent: Any) -> Powers:
    if exponent == -1:
        return tuple([(index, tidy(-e)) for index, e in powers])
    result = tuple((index, tidy(e * exponent)) for index, e in powers)
    if any(is_numeric(e) and abs(real.bounded(e)) > MAX_EXPONENT for _, e in result):
        raise UnsupportedError("an exponent is too large", "too_complex")
    return result


def split(powers: Powers) -> tuple[Powers, Powers]:
    """The parameters and the factors of a product."""
    count = bisect_left(powers, (0,))
    return powers[:count], powers[count:]


def indices(terms: Iterable[Powers]) -> set[int]:
    return {index for powers in terms for index, _ in powers}


def varies(terms: Polynomial) -> bool:
    return any(powers and powers[-1][0] >= 0 for powers in terms)


def collect(items: Iterable[tuple[Powers, Any]]) -> Polynomial:
    terms: Polynomial = {}
    for powers, scale in items:
        terms[powers] = terms[powers] + scale if powers in terms else real.bounded(scale)
    return {powers: scale for powers, scale in terms.items() if scale}


def total(*parts: Polynomial) -> Polynomial:
    return collect(item for part in parts for item in part.items())


def shifted(terms: Polynomial, powers: Powers = (), scale: Any = 1) -> Polynomial:
    """The product with one term."""
    if (scale := real.plain(scale)) == 1:
        return {merge(own, powers): real.plain(c) for own, c in terms.items()}
    return {merge(own, powers): real.plain(c * scale) for own, c in terms.items()}


def negated(terms: Polynomial) -> Polynomial:
    return {powers: -scale for powers, scale in terms.items()}


def product(first: Polynomial, second: Polynomial) -> Polynomial:
    return collect((merge(p, q), a * b) for p, a in first.items() for q, b in second.items())


def ratio(top: tuple[Powers, Any], bottom: tuple[Powers, Any]) -> tuple[Powers, Fraction]:
    return merge(top[0], scaled(bottom[0], -1)), Fraction(top[1], bottom[1])


def quotient(top: Polynomial, bottom: Polynomial) -> Polynomial | None:
    """Divide one polynomial by another. Give None if that leaves a remainder."""
    if not bottom or not all(is_numeric(e) for powers in (*top, *bottom) for _, e in powers):
        return None
    if len(top) < min(2, len(bottom)):
        return None
    order = sorted(indices([*top, *bottom]))

    def exponents(powers: Powers) -> list[Any]:
        table = dict(powers)
        return [table.get(index, 0) for index in order]

    # The lowest power of each index in a product is the sum of those in its two factors.
    floor = exponents(ratio((common(list(top)), 1), (common(list(bottom)), 1))[0])
    lead = max(bottom.items(), key=lambda item: exponents(item[0]))
    result: Polynomial = {}
    while top and len(result) < _MOST_QUOTIENT_TERMS:
        powers, scale = ratio(max(top.items(), key=lambda item: exponents(item[0])), lead)
        if any(e < least for e, least in zip(exponents(powers), floor, strict=True)):
            return None
        result[powers] = tidy(scale)
        top = total(top, shifted(bottom, powers, -scale))
    return None if top else result


def grouped(terms: Polynomial) -> dict[Powers, Polynomial]:
    """For each product of factors, the polynomial in the parameters that multiplies it."""
    groups: dict[Powers, Polynomial] = {}
    for powers, scale in terms.items():
        parameters, factors = split(powers)
        groups.setdefault(factors, {})[parameters] = scale
    return groups


def ordering(powers: Powers) -> list[tuple[int, Any, str]]:
    return [(i, e, "") if is_numeric(e) else (i, 0, str(e)) for i, e in powers]


def common(products: Sequence[Powers]) -> Powers:
    """The lowest power of each index, so that (1 + K/x) and (x + K) become one factor."""
    if len(products) == 1:
        return products[0]
    tables = [dict(powers) for powers in products]
    columns = {i: [table.get(i, 0) for table in tables] for i in set().union(*tables)}
    lowest = ((i, min(column)) for i, column in columns.items() if all(map(is_numeric, column)))
    return tuple(sorted(item for item in lowest if item[1]))
