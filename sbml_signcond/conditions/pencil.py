"""Regions in a parameter that moves one row along a line, as a single kinetic order does.

Each product of minors is then a linear form `p s + q t`, where the parameter is `t / s`. They are
all positive on a plane cone, and numeric searches at its edges find the few forms that bound it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_mat

from sbml_signcond.conditions import branching, exchange
from sbml_signcond.signs import exact
from sbml_signcond.signs.ring import Row, bits, dot, mask_of, shortened, sign
from sbml_signcond.signs.symbolic.values import Polynomial
from sbml_signcond.signs.tableau import Tableau

Couple = tuple[int, int]


class Pencil(NamedTuple):
    """The matrices made of the independent rows `fixed` and the row `s * start + t * slope`."""

    fixed: Sequence[Row]
    start: Row
    slope: Row

    def at(self, point: Couple) -> list[Row]:
        moving = [dot(point, pair) for pair in zip(self.start, self.slope, strict=True)]
        return [*self.fixed, moving]


def as_pencil(rows: Sequence[Sequence[Polynomial]]) -> Pencil | None:
    """The pencil with the row spaces of a matrix in one variable, if there is one."""
    if any(x.total_degree() > 1 for row in rows for x in row):
        return None
    starts = [[int(x(0)) for x in row] for row in rows]
    slopes = [[int(x(1) - x(0)) for x in row] for row in rows]
    if exact.rank(slopes, len(rows[0])) != 1:
        return None
    i, j = next((i, j) for i, row in enumerate(slopes) for j, x in enumerate(row) if x)
    fixed = [
        [slopes[i][j] * x - slope[j] * y for x, y in zip(start, starts[i], strict=True)]
        for start, slope in zip(starts, slopes, strict=True)
    ]
    return Pencil(exact.echelon(fixed, len(rows[0])), starts[i], slopes[i])


def bounding_forms(a: Tableau, pencil: Pencil, strict: bool) -> list[Couple]:
    """Some products of minors that have one sign, strict or weak, exactly where all of them do."""
    a_rows = a.vectors()
    first = a.basis if strict else _some_common_basis(a, pencil)
    forms, passed = [_form(a_rows, pencil, first)], set()
    while True:
        # A form that is nonnegative on the edges and positive inside is positive throughout.
        edges = _edges(forms)
        inside = _inside(forms, edges)
        point = next((x for x in [*edges, inside] if x not in passed), None)
        if point is None or (strict and inside is None):
            return forms
        positive = strict and point is inside
        suspects = [_form(a_rows, pencil, basis) for basis in _suspects(a, pencil, point, positive)]
        if offenders := [form for form in suspects if dot(form, point) < positive]:
            forms += offenders
        elif point is inside:
            return forms
        else:
            passed.add(point)


def _some_common_basis(a: Tableau, pencil: Pencil) -> int:
    """A basis whose form is not zero, if there is one."""
    found = (_at_common_basis(a, pencil, point) for point in ((1, 0), (0, 1)))
    return next((common[0].basis for common in found if common), a.basis)


def _at_common_basis(a: Tableau, pencil: Pencil, point: Couple) -> tuple[Tableau, Tableau] | None:
    b = Tableau.spanned_by(pencil.at(point), a.width)
    return exchange.at_common_basis(a, b) if b.rank == a.rank else None


def _form(a_rows: Sequence[Row], pencil: Pencil, basis: int) -> Couple:
    def minor(rows: Sequence[Row]) -> int:
        return int(fmpz_mat([[row[j] for j in bits(basis)] for row in rows]).det())

    side = sign(minor(a_rows))
    p, q = shortened([side * minor(pencil.at(point)) for point in ((1, 0), (0, 1))])
    return p, q


def _edges(forms: list[Couple]) -> list[Couple]:
    candidates = {point for p, q in forms for point in ((-q, p), (q, -p))}
    return sorted(point for point in candidates if all(dot(form, point) >= 0 for form in forms))


def _inside(forms: list[Couple], edges: list[Couple]) -> Couple | None:
    """A point where all forms are positive. The second candidate serves for a half-plane."""
    candidates = [(sum(s for s, _ in edges), sum(t for _, t in edges)), forms[0]]
    return next((x for x in candidates if all(dot(form, x) > 0 for form in forms)), None)


def _suspects(a: Tableau, pencil: Pencil, point: Couple, strict: bool) -> list[int]:
    """Bases of `a` that include an offending one, if there is any at the point."""
    if (common := _at_common_basis(a, pencil, point)) is None:
        return []
    test = branching.closure_test if strict else branching.uniqueness_test
    conflict = branching.find_conflict(*common, test)
    return [common[0].basis] + ([conflict.basis ^ mask_of(conflict.cycle)] if conflict else [])
