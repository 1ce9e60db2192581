"""Regions as SymPy objects and as text."""

from collections.abc import Sequence
from typing import Any

from sbml_signcond.signs.symbolic import cubes
from sbml_signcond.signs.symbolic.cubes import Cube, Product
from sbml_signcond.signs.symbolic.family import Family
from sbml_signcond.signs.symbolic.line import LinePiece
from sbml_signcond.signs.symbolic.simplify import complexity

_RELATIONS = {1: "<", 2: "==", 3: "<=", 4: ">", 5: "!=", 6: ">="}


def _ends(piece: LinePiece) -> tuple[Any, Any]:
    import sympy

    return (
        piece.left.to_sympy() if piece.left else -sympy.oo,
        piece.right.to_sympy() if piece.right else sympy.oo,
    )


def piece_set(piece: LinePiece) -> Any:
    """A `sympy.Interval`, or a `FiniteSet` for a single point."""
    import sympy

    return sympy.Interval(*_ends(piece), not piece.left_closed, not piece.right_closed)


def line_text(pieces: Sequence[LinePiece]) -> str:
    def text(piece: LinePiece) -> str:
        left, right = _ends(piece)
        if piece.left and piece.left == piece.right:
            return f"{{{left}}}"
        return f"{'(['[piece.left_closed]}{left}, {right}{')]'[piece.right_closed]}"

    return " and ".join(map(text, pieces)) or "no values"


def line_formula(symbol: Any, pieces: Sequence[LinePiece]) -> Any:
    import sympy

    def formula(piece: LinePiece) -> Any:
        left, right = _ends(piece)
        if piece.left and piece.left == piece.right:
            return sympy.Eq(symbol, left)
        above = not piece.left or sympy.Rel(symbol, left, ">=" if piece.left_closed else ">")
        below = not piece.right or sympy.Rel(symbol, right, "<=" if piece.right_closed else "<")
        return sympy.And(above, below)

    return sympy.Or(*map(formula, pieces))


def union_formula_and_text(family: Family, union: Sequence[Cube]) -> tuple[Any, str]:
    import sympy

    parts = [
        [_sides(family, p, cube[p]) for p in sorted(cube, key=lambda p: complexity(family, p))]
        for cube in union
    ]
    formula = sympy.Or(*(sympy.And(*(sympy.Rel(*atom) for atom in part)) for part in parts))
    texts = [
        ", ".join(f"{left} {relation.replace('==', '=')} {right}" for left, right, relation in part)
        for part in parts
    ]
    if len(texts) > 1:
        return formula, " or ".join(f"({text})" for text in texts)
    return formula, (texts[0] or "all values") if texts else "no values"


def _sides(family: Family, product: Product, allowed: int) -> tuple[Any, Any, str]:
    """An atom with its positive terms on the left and its negative terms on the right."""
    import sympy

    factors = [family.expression(family.factors.polynomials[name]) for name in product]
    if len(factors) > 1:
        return sympy.Mul(*factors), sympy.Integer(0), _RELATIONS[allowed]
    constant, rest = factors[0].as_coeff_Add()
    if len(rest.free_symbols) == 1 and not rest.is_Add:
        coefficient, monomial = rest.as_coeff_Mul()
        allowed = allowed if coefficient > 0 else cubes.mirrored(allowed)
        return monomial, -constant / coefficient, _RELATIONS[allowed]
    terms = sympy.Add.make_args(factors[0])
    left = sympy.Add(*(term for term in terms if term.as_coeff_Mul()[0] > 0))
    return left, left - factors[0], _RELATIONS[allowed]
