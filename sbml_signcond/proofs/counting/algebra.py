"""Polynomials with integer coefficients, in symbols that all stand for positive numbers."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from flint import arb, fmpq_mpoly_ctx, fmpz_mpoly

from sbml_signcond import deadline
from sbml_signcond.signs import sparse

Values = Mapping[int, arb]


class OutOfReachError(Exception):
    """This way of counting does not apply, or has used up its steps."""


class Budget:
    """The steps that a count may still take."""

    def __init__(self, work: float) -> None:
        self.left = work

    def spend(self, work: float) -> None:
        """Before the work is done, as FLINT cannot be interrupted."""
        deadline.check()
        self.left -= work
        if self.left < 0:
            raise OutOfReachError


def sign(poly: fmpz_mpoly) -> int:
    """That of all coefficients, and so of the value; or 0."""
    coefficients = poly.coeffs()
    return (min(coefficients) > 0) - (max(coefficients) < 0) if coefficients else 0


def value(poly: fmpz_mpoly, values: Values) -> arb:
    used = [(index, values[index]) for index, degree in enumerate(poly.degrees()) if degree > 0]
    total = arb(0)
    for exponents, coefficient in poly.terms():
        term = arb(coefficient)
        for index, base in used:
            if exponents[index]:
                term *= base ** exponents[index]
        total += term
    return total


class Poly:
    """A polynomial with what is asked of it often."""

    def __init__(self, poly: fmpz_mpoly) -> None:
        self.poly, self.size = poly, len(poly)
        self.degrees = {index: int(d) for index, d in enumerate(poly.degrees()) if d > 0}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.size == other.size and self.poly == other.poly

    def __hash__(self) -> int:
        return self.size

    @cached_property
    def words(self) -> float:
        """The size of its coefficients."""
        return 1 + max((c.bit_length() for c in self.poly.coeffs()), default=0) / 64

    def line(self, index: int) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        """The a and b of a x + b."""
        return self.poly.derivative(index), self.poly.subs({index: 0})

    def coefficients(self, index: int) -> list[fmpz_mpoly]:
        """Of the powers of one symbol, from the lowest."""
        found, rest = [], self.poly
        for _ in range(self.degrees.get(index, 0) + 1):
            rest, low = divmod(rest, rest.context().gen(index))
            found.append(low)
        return found

    def without(self, index: int, other: "Poly", budget: Budget) -> fmpz_mpoly:
        """The resultant. For a x + b, it is the other's value at -b/a, times a to its degree."""
        mine, theirs = self.degrees[index], other.degrees[index]
        words = self.words * theirs + other.words * mine
        width = 1 + len(self.degrees.keys() | other.degrees.keys()) / 10
        budget.spend(resultant_size(self, other, index) * words * width * (mine * theirs) ** 0.5)
        return self.poly.resultant(other.poly, index)


def resultant_size(first: Poly, second: Poly, index: int) -> float:
    """An estimate of its number of terms."""
    m, n = first.degrees[index], second.degrees[index]
    sparse = max(1.0, first.size * 0.7) ** min(n, 40) * float(second.size) ** min(m, 30)
    dense = float(m + n)
    for other in first.degrees | second.degrees:
        if dense >= sparse:
            break
        if other != index:
            dense *= first.degrees.get(other, 0) * n + second.degrees.get(other, 0) * m + 1
    return min(dense, sparse)


def factors(poly: fmpz_mpoly, budget: Budget) -> list[fmpz_mpoly]:
    """The distinct irreducible ones."""
    whole = Poly(poly)
    degrees = whole.degrees.values()
    budget.spend(30 + whole.size * whole.words * (1 + sum(degrees) / 6) * (1 + len(degrees) / 6))
    if (plain := _plain_factors(whole)) is not None:
        return plain
    try:
        return [factor for factor, _ in poly.factor()[1]]
    except OverflowError:
        # python-flint 0.9 cannot sort integer factors with long coefficients, but rational ones.
        ring = poly.context()
        rational = fmpq_mpoly_ctx.from_context(ring).from_dict(poly.to_dict())
        found = (factor.to_dict() for factor, _ in rational.factor()[1])
        return [ring.from_dict(sparse.primitive(terms)) for terms in found]


def _plain_factors(whole: Poly) -> list[fmpz_mpoly] | None:
    """They are plain for a monomial times a x + b, where a and b have no factor in common."""
    monomial = whole.poly.term_content()
    rest = Poly(whole.poly / monomial)
    linear = next((index for index, degree in rest.degrees.items() if degree == 1), None)
    if linear is None or not fmpz_mpoly.gcd(*rest.line(linear)).is_one():
        return None
    symbols = [whole.poly.context().gen(index) for index in Poly(monomial).degrees]
    return [*symbols, rest.poly if rest.poly.leading_coefficient() > 0 else -rest.poly]


def vanishing(polys: Iterable[fmpz_mpoly], budget: Budget) -> list[Poly]:
    """The distinct irreducible factors that can be zero."""
    found: dict[Poly, None] = {}
    for poly in polys:
        if not poly.is_zero() and not sign(poly):
            found.update((Poly(part), None) for part in factors(poly, budget) if not sign(part))
    return list(found)
