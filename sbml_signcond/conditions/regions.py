"""Where a condition holds, for subspaces with parameters."""

from collections.abc import Sequence
from functools import partial
from math import comb
from typing import Any

from sbml_signcond.conditions import branching, paper, pencil, strategy
from sbml_signcond.errors import UsageError
from sbml_signcond.signs.entries import read_number
from sbml_signcond.signs.ring import Row, Scalar, sign
from sbml_signcond.signs.subspace import Subspace, aligned
from sbml_signcond.signs.symbolic import cubes
from sbml_signcond.signs.symbolic.cubes import NEGATIVE, POSITIVE, ZERO, Cube
from sbml_signcond.signs.symbolic.family import Family, symbols_of
from sbml_signcond.signs.symbolic.region import (
    NOTHING_KNOWN,
    ParameterRegion,
    Partial,
    region_where,
)
from sbml_signcond.signs.symbolic.roots import Root
from sbml_signcond.signs.symbolic.values import GENERIC, Point, polynomial_of
from sbml_signcond.signs.symbolic.writing import piece_set
from sbml_signcond.signs.tableau import Tableau

# Beyond this many minors, one parameter is swept faster by branching at each point.
_SWEEP_FROM = 5_000


def find_region(condition: str, S: Subspace, S_tilde: Subspace, method: str) -> ParameterRegion:
    if method == "solver":
        raise UsageError("The method 'solver' needs numbers. With symbols, use another one.")
    family = Family(S.matrix, S_tilde.matrix)
    complements = partial(_complements, family, S, S_tilde)

    def holds(point: Point) -> bool:
        return strategy.holds_at_point(condition, method, *complements(point))

    a, b = complements(GENERIC)
    strategy.require_applicable(method, a, b)
    known = NOTHING_KNOWN
    if a.rank == b.rank and condition in ("closure", "uniqueness") and method != "sign_vectors":
        strict, products = condition == "closure", []
        if method == "auto" and not S.matrix.symbolic:
            # Complements have the same minors, so S is put in the form in which S~ was given.
            products = _pencil_products(family, a if S_tilde.is_kernel else a.complement(), strict)
        if not products and strict and not S.matrix.symbolic:
            products = _closure_products(a, b, method)
        if not products and not strict and _lists_minors(family, a, method):
            products = _all_products(a, b)
        if products:
            known = _from_products(family, products, strict)
    return region_where(family, holds, known)


def joint_region(conditions: Sequence[str], S: Subspace, S_tilde: Subspace) -> ParameterRegion:
    """Where all of several conditions hold."""
    if len(conditions) == 1:
        return find_region(conditions[0], S, S_tilde, "auto")
    family = Family(S.matrix, S_tilde.matrix)

    def holds(point: Point) -> bool:
        pair = _complements(family, S, S_tilde, point)
        return all(strategy.holds_at_point(condition, "auto", *pair) for condition in conditions)

    return region_where(family, holds)


def _complements(
    family: Family, S: Subspace, S_tilde: Subspace, point: Point
) -> tuple[Tableau, Tableau]:
    a, b = family.span(0, point), family.span(1, point)
    return a if S.is_kernel else a.complement(), b if S_tilde.is_kernel else b.complement()


def _lists_minors(family: Family, a: Tableau, method: str) -> bool:
    limit = _SWEEP_FROM if len(family.symbols) == 1 else 40 * _SWEEP_FROM
    return method == "minors" or comb(a.width, a.rank) <= limit


def _all_products(a: Tableau, b: Tableau) -> list[Scalar]:
    return [(sign(x) if type(x) is int else x) * y for x, y in paper.minor_pairs(a, b)]


def _pencil_products(family: Family, own: Tableau, strict: bool) -> list[Scalar]:
    """The products that bound the region, or none if the matrix of S~ is not a pencil."""
    line = pencil.as_pencil(family.rows[1]) if len(family.symbols) == 1 else None
    if line is None or len(line.fixed) + 1 != own.rank:
        return []
    (variable,) = family.variables.values()
    return [GENERIC.value(p + q * variable) for p, q in pencil.bounding_forms(own, line, strict)]


def _closure_products(a: Tableau, b: Tableau, method: str) -> list[Scalar]:
    """Products of minors that have one strict sign exactly when all of them do.

    The branching search runs as if every entry passed, and the entries are collected.
    """
    if method == "minors":
        return _all_products(a, b)
    b = b.towards(a.basis)
    if b.basis != a.basis:
        return [0, b.det]
    products = {_key(b.det): b.det}

    def collect(a_row: Row, b_row: Row) -> int | None:
        for j, x in enumerate(a_row):
            if x:
                product = b_row[j] if x > 0 else -b_row[j]
                products[_key(product)] = product
                if 0 in products or (1 in products and -1 in products):
                    return j
        return None

    branching.find_conflict(a, b.ordered_like(a).current(), collect)
    return list(products.values())


def _key(product: Scalar) -> int | str:
    return sign(product) if type(product) is int else str(product.polynomial)


def _from_products(family: Family, products: list[Scalar], strict: bool) -> Partial:
    """The formula in minors. Where all products vanish a rank may drop, so it says nothing."""
    polynomials = [polynomial_of(x) for x in {_key(x): x for x in products}.values()]

    def everywhere(allowed: int) -> list[cubes.Atom]:
        return [cubes.atom_of(family, p, allowed) for p in polynomials]

    def one_sided(side: int) -> Cube | None:
        if strict:
            return cubes.cube_of(everywhere(side))
        # With one weak sign, some product is nonzero exactly when their sum is.
        plain = any(type(p) is int and p for p in polynomials)
        nonzero = [] if plain else [cubes.atom_of(family, sum(polynomials), side)]
        return cubes.cube_of(everywhere(side | ZERO) + nonzero)

    known = [cube for cube in map(one_sided, (POSITIVE, NEGATIVE)) if cube is not None]
    return Partial(known, cubes.cube_of(everywhere(ZERO)))


def piece_around(condition: str, S: Subspace, S_tilde: Subspace, value: Any) -> Any:
    """The connected piece of a region in one parameter around a value, as a SymPy set."""
    import sympy

    S, S_tilde = aligned(S, S_tilde)
    if (count := len(symbols_of(S.matrix, S_tilde.matrix))) != 1:
        raise UsageError(f"An interval needs exactly one symbol, but the subspaces have {count}.")
    number = Root.rational(read_number(value, "The value"))
    pieces = find_region(condition, S, S_tilde, "auto").pieces
    return next((piece_set(piece) for piece in pieces if piece.contains(number)), sympy.EmptySet)
