"""Whether a matrix of polynomials in positive unknowns can have imaginary eigenvalues.

By Orlando's formula, the last Hurwitz determinant but one of a polynomial is, up to its sign, the
product of all sums of two roots. So it is zero wherever two roots are `iw` and `-iw`.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import Any, Literal

from flint import fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

from sbml_signcond import deadline

# Coefficients, each by the numbers of the unknowns that it multiplies.
MatrixEntry = dict[tuple[int, ...], Fraction]
# There is never an imaginary pair; or there is always an eigenvalue to the right of the axis.
Spectrum = Literal["no_pair", "unstable"]

_SAMPLES = 24
_MOST_PRODUCTS = 15_000_000
_MOST_PAIRINGS = 300_000


class _TooLongError(Exception):
    """A determinant has too many terms to be multiplied out."""


def spectrum(
    matrix: Sequence[Sequence[MatrixEntry]], may_vanish: Sequence[bool]
) -> Spectrum | None:
    """What is proven for all values of the unknowns, which are positive unless they may vanish."""
    scale = math.lcm(*(x.denominator for row in matrix for entry in row for x in entry.values()))
    whole = [[{key: int(x * scale) for key, x in entry.items()} for entry in row] for row in matrix]
    if not _is_promising(whole, len(may_vanish)):
        return None
    vanishing = [index for index, may in enumerate(may_vanish) if may]
    try:
        coefficients = _characteristic_polynomial(whole, len(may_vanish))
        if any(is_positive(-coefficient, vanishing) for coefficient in coefficients):
            return "unstable"
        if len(coefficients) <= 2:
            return "no_pair"
        product = _determinant(_hurwitz_matrix(coefficients))
    except _TooLongError:
        return None
    if is_positive(product, vanishing):
        return "no_pair"
    # No Hurwitz determinant is negative unless a root lies to the right of the axis.
    return "unstable" if is_positive(-product, vanishing) else None


def _hurwitz_matrix(coefficients: Sequence[Any]) -> list[list[Any]]:
    degree = len(coefficients) - 1
    places = [[2 * j - i + 1 for j in range(degree - 1)] for i in range(degree - 1)]
    return [[coefficients[k] if 0 <= k <= degree else 0 for k in row] for row in places]


def _is_promising(matrix: list[list[dict[tuple[int, ...], int]]], unknowns: int) -> bool:
    """False if a few values of the unknowns already show that no sign is fixed."""
    random, samples = Random(0), []
    for _ in range(_SAMPLES):
        powers = [random.randrange(32) for _ in range(unknowns)]
        values = [
            [sum(x << sum(powers[i] for i in key) for key, x in entry.items()) for entry in row]
            for row in matrix
        ]
        samples.append(fmpz_mat(values).charpoly().coeffs()[::-1])
    columns = list(zip(*samples, strict=True))
    length = 1 + max(place for place, column in enumerate(columns) if any(column))
    if length <= 2 or any(max(column) < 0 for column in columns):
        return True
    products = [fmpz_mat(_hurwitz_matrix(sample[:length])).det() for sample in samples]
    return min(products) > 0 or max(products) < 0


def _characteristic_polynomial(
    matrix: list[list[dict[tuple[int, ...], int]]], unknowns: int
) -> list[fmpz_mpoly]:
    """The coefficients of det(z I - matrix) over its power of z, the leading one first."""
    context = fmpz_mpoly_ctx.get([f"u{index}" for index in range(unknowns + 1)], "lex")
    z, *gens = context.gens()
    zero = context.constant(0)
    shifted = [
        [
            sum((-x * math.prod(gens[i] for i in key) for key, x in entry.items()), zero)
            for entry in row
        ]
        for row in matrix
    ]
    for place, row in enumerate(shifted):
        row[place] += z
    rest, coefficients = _determinant(shifted), list[fmpz_mpoly]()
    while rest:
        rest, lowest = divmod(rest, z)
        if lowest or coefficients:
            coefficients.append(lowest)
    return coefficients[::-1]


def _determinant(matrix: Sequence[Sequence[Any]]) -> fmpz_mpoly:
    """By Laplace's expansion, row by row, with one minor for each set of columns."""
    minors, products = {frozenset[int](): matrix[0][0] * 0 + 1}, 0
    for number, row in enumerate(matrix):
        later = matrix[number + 1 :]
        due = {j for j in range(len(row)) if not any(other[j] for other in later)}
        places = [j for j, entry in enumerate(row) if entry]
        steps = [
            (used, j) for used in minors for j in places if j not in used and due <= used | {j}
        ]
        products += sum(len(minors[used]) * len(row[j]) for used, j in steps)
        if products > _MOST_PRODUCTS:
            raise _TooLongError
        before, minors = minors, {}
        for used, j in steps:
            deadline.check()
            columns, sign = used | {j}, (-1) ** sum(other > j for other in used)
            minors[columns] = minors.get(columns, 0) + before[used] * (sign * row[j])
    return sum(minors.values(), matrix[0][0] * 0)


def is_positive(polynomial: fmpz_mpoly, vanishing: Collection[int] = ()) -> bool:
    """Whether it is shown to be positive where its unknowns are, but for the `vanishing` ones.

    These may be zero too, and their numbers do not count the first unknown, z. A negative term
    must be outweighed by pairs of positive ones, as in `p a^2 + q b^2 >= 2 sqrt(p q) a b`.
    """
    if not polynomial or polynomial.leading_coefficient() < 0:
        return False
    coefficients = polynomial.coeffs()
    negative = sum(x < 0 for x in coefficients)
    if negative * len(coefficients) > _MOST_PAIRINGS:
        return False
    if not negative:
        return bool(polynomial.subs({index + 1: 0 for index in vanishing}))
    # Exponents are packed into one integer, and coefficients scaled so that rounding costs little.
    width = int(polynomial.total_degree()).bit_length() + 2
    keys = (sum(int(e) << width * i for i, e in enumerate(m) if e) for m in polynomial.monoms())
    terms = {key: int(x) << 32 for key, x in zip(keys, coefficients, strict=True)}
    spare = {key: x for key, x in terms.items() if x > 0}
    if not all(_outweigh(key, -x, spare) for key, x in terms.items() if x < 0):
        return False
    mask = sum((1 << width) - 1 << width * (index + 1) for index in vanishing)
    return any(x and not key & mask for key, x in spare.items())


def _outweigh(monomial: int, deficit: int, spare: dict[int, int]) -> bool:
    """Takes what it needs from the `spare` coefficients, and says if that was enough."""
    deadline.check()
    for first, second in _pairs_around(monomial, spare):
        worth = 2 * math.isqrt(spare[first] * spare[second])
        if worth >= deficit:
            for key in (first, second):
                spare[key] = spare[key] * (worth - deficit) // worth
            return True
        if worth:
            deficit, spare[first], spare[second] = deficit - worth, 0, 0
    return False


def _pairs_around(monomial: int, monomials: Collection[int]) -> Iterator[tuple[int, int]]:
    """Those whose geometric mean it is. The packing is wide enough for sums not to carry."""
    for first in monomials:
        if first < monomial and 2 * monomial - first in monomials:
            yield first, 2 * monomial - first
