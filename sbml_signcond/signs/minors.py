"""Maximal minors of the matrices that users pass, and their signs."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb, lcm, prod
from typing import Any

from sbml_signcond.signs import elimination
from sbml_signcond.signs.entries import Entries, read_matrix
from sbml_signcond.signs.limits import LIMIT, require_small
from sbml_signcond.signs.ring import Scalar, sign
from sbml_signcond.signs.symbolic.family import Family
from sbml_signcond.signs.symbolic.values import GENERIC, Point
from sbml_signcond.signs.vectors import SignVector


def maximal_minors(matrix: Any, limit: int | None = LIMIT) -> list[Any]:
    """Compute the determinants of the largest square submatrices.

    Parameters
    ----------
    matrix
        Nested lists, a NumPy array, a SymPy matrix or a DataFrame.
    limit
        The most minors to allow; beyond it, `TooLargeError` is raised. None allows any number.

    Returns
    -------
    list
        In the order of `itertools.combinations` over the columns, or over the rows of a tall
        matrix. They are integers and fractions, or SymPy expressions if the matrix has symbols.

    Examples
    --------
    >>> maximal_minors([[1, 1, 2, 0], [0, 0, 1, 2]])
    [0, 1, 2, 1, 2, 4]
    """
    entries = _wide(matrix, limit)
    if not entries.symbolic:
        return _numeric_minors(entries)
    family = Family(entries)
    scale: Any = prod(map(family.expression, family.denominators[0]))
    found = family.expressions(list(_minors_at(family, GENERIC)))
    return [minor / scale if scale.is_number else (minor / scale).cancel() for minor in found]


def chirotope(matrix: Any, limit: int | None = LIMIT) -> SignVector:
    """Compute the signs of the maximal minors.

    Parameters
    ----------
    matrix
        As for `maximal_minors`. The assumptions on any symbols must determine the signs.
    limit
        The most minors to allow; beyond it, `TooLargeError` is raised. None allows any number.

    Returns
    -------
    SignVector
        In the order of `maximal_minors`.

    References
    ----------
    A. Björner, M. Las Vergnas, B. Sturmfels, N. White and G. Ziegler, Oriented Matroids, 2nd
    edition, Cambridge University Press (1999), chapter 3.

    Examples
    --------
    >>> print(chirotope([[1, 1, 2, 0], [0, 0, 1, 2]]))
    0+++++
    """
    entries = _wide(matrix, limit)
    if not entries.symbolic:
        return _signs_of(_numeric_minors(entries))
    from sbml_signcond.signs.symbolic.region import constant_answer

    family = Family(entries)

    def signs(point: Point) -> SignVector:
        scale = prod(sign(point.value(x)) for x in family.denominators[0])
        return _signs_of([scale * minor for minor in _minors_at(family, point)])

    return constant_answer(family, signs, "signs of the minors")


def _wide(matrix: Any, limit: int | None) -> Entries:
    entries = read_matrix(matrix)
    if len(entries.rows) > entries.width:
        columns = tuple(zip(*entries.rows, strict=True))
        entries = Entries(columns, len(entries.rows), None, entries.symbolic)
    require_small("maximal minors", comb(entries.width, len(entries.rows)), limit)
    return entries


def _numeric_minors(entries: Entries) -> list[Any]:
    scales = [lcm(*(x.denominator for x in row)) for row in entries.rows]
    rows = [[int(x * scale) for x in row] for row, scale in zip(entries.rows, scales, strict=True)]
    found, scale = elimination.minors(rows, entries.width), prod(scales)
    return [Fraction(x, scale) if x % scale else x // scale for x in found]


def _minors_at(family: Family, point: Point) -> Iterator[Scalar]:
    return elimination.minors(family.rows_at(0, point), family.width)


def _signs_of(numbers: list[Scalar]) -> SignVector:
    return SignVector("".join("0+-"[sign(x)] for x in numbers))
