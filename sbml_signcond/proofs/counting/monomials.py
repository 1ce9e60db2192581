"""Polynomials with real exponents, in the logarithms of their unknowns."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, fmpz_mpoly

from sbml_signcond.proofs.counting.algebra import OutOfReachError
from sbml_signcond.proofs.counting.equations import PolynomialProblem
from sbml_signcond.proofs.counting.rounding import BallArray

STEEPEST = 250
# Exponents that differ do so by at least this.
CLOSEST = Fraction(1, 10**9)


class Monomials(NamedTuple):
    """Their logarithms are `constants` plus `exponents` times the point."""

    constants: BallArray
    exponents: BallArray


class Sides(NamedTuple):
    """A polynomial, as its positive monomials and its negative ones."""

    above: Monomials
    below: Monomials


def sides_of(poly: fmpz_mpoly, problem: PolynomialProblem, unknowns: list[int]) -> Sides:
    known, merged = problem.known(), dict[tuple[Fraction, ...], arb]()
    for degrees, scale in poly.terms():
        exponents, coefficient = dict.fromkeys(unknowns, Fraction(0)), arb(scale)
        for index, degree in enumerate(degrees):
            if degree and index in known:
                coefficient *= known[index] ** degree
            elif degree:
                unknown, exponent = problem.powers.get(index, (index, 1))
                exponents[unknown] += exponent * int(degree)
        key = tuple(exponents.values())
        merged[key] = merged.get(key, 0) + coefficient
    terms = [(key, c) for key, c in merged.items() if not c.is_zero()]
    sizes = sorted({exponent for key, _ in terms for exponent in key})
    if (
        not terms
        or any(larger - smaller < CLOSEST for smaller, larger in pairwise(sizes))
        or max(map(abs, sizes)) > STEEPEST
        or any(c.rel_accuracy_bits() < 64 for _, c in terms)
    ):
        raise OutOfReachError
    scale = max(abs(c).mid() for _, c in terms)
    logs = [(key, c, (abs(c) / scale).log()) for key, c in terms]
    if any(log < -1e4 for _, _, log in logs):
        raise OutOfReachError

    def side(sign: int) -> Monomials:
        own = [(key, log) for key, c, log in logs if c * sign > 0]
        # An empty side is zero. A tiny multiple of the other side gives the same sign everywhere.
        own = own or [(key, log - 50) for key, _, log in logs]
        exponents = BallArray.around([exponent for key, _ in own for exponent in key])
        return Monomials(
            BallArray.around([log for _, log in own]),
            exponents.rearranged(lambda values: values.reshape(len(own), -1)),
        )

    return Sides(side(1), side(-1))
