"""A region in one or two symbols as plain data, from which a page can draw it."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

import numpy as np
import sympy

from sbml_signcond.findings.orders.evidence import End, Picture, Piece
from sbml_signcond.system.arrays import BoolArray, FloatArray

CELLS = 120


def sample(region: Any, symbols: Sequence[Any]) -> Picture:
    names = [symbol.name for symbol in symbols]
    if len(symbols) == 1:
        return Picture(names, _pieces(region, symbols[0]))
    bound = _bound(region, symbols)
    # The offsets keep cell centres off the lines that regions usually end at.
    x, y = ((np.arange(CELLS) + offset) * 2 * bound / CELLS - bound for offset in (0.501, 0.497))
    inside = np.ones((CELLS, CELLS), dtype=bool) & _evaluate(
        region, symbols, x[None, :], y[:, None]
    )
    return Picture(names, bound=bound, cells=CELLS, rows=list(map(_runs, inside)))


def _runs(row: BoolArray) -> list[list[int]]:
    groups = (list(run) for inside, run in groupby(range(CELLS), row.__getitem__) if inside)
    return [[run[0], len(run)] for run in groups]


def _evaluate(region: Any, symbols: Sequence[Any], *values: FloatArray) -> BoolArray:
    dummies = [sympy.Dummy() for _ in symbols]
    formula = region.xreplace(dict(zip(symbols, dummies, strict=True)))
    if isinstance(formula, sympy.And | sympy.Or):
        parts = np.broadcast_arrays(*(_evaluate(part, dummies, *values) for part in formula.args))
        return np.all(parts, axis=0) if isinstance(formula, sympy.And) else np.any(parts, axis=0)
    return sympy.lambdify(dummies, formula, "numpy")(*values)


def _roots(region: Any, symbol: Any, fixed: dict[Any, int]) -> list[Any]:
    roots: set[Any] = set()
    for relation in region.atoms(sympy.core.relational.Relational):
        difference = (relation.lhs - relation.rhs).subs(fixed)
        if difference.has(symbol) and difference.is_polynomial(symbol):
            line = sympy.Poly(difference, symbol)
            linear = line.degree() == 1
            roots.update([-line.nth(0) / line.nth(1)] if linear else line.real_roots())
    return sorted(roots, key=float)


def _bound(region: Any, symbols: Sequence[Any]) -> int:
    """A half-width that shows where the boundaries meet the axes."""
    first, second = symbols
    roots = _roots(region, first, {second: 0}) + _roots(region, second, {first: 0})
    return max(3, int(1.5 * max((abs(float(root)) for root in roots), default=0)) + 1)


def _pieces(region: Any, symbol: Any) -> list[Piece]:
    """The region on each root and on each open interval between two, from left to right."""
    ends = [None, *_roots(region, symbol, {}), None]
    pieces = []
    for low, high in pairwise(ends):
        finite = [Fraction(float(end)) for end in (low, high) if end is not None] or [Fraction(0)]
        middle = sum(finite) / len(finite) + (high is None) - (low is None)
        parts = [(low, high, sympy.Rational(middle))]
        if high is not None:
            parts.append((high, high, high))
        pieces += [
            Piece(_end(a), _end(b), bool(region.subs(symbol, point))) for a, b, point in parts
        ]
    return pieces


def _end(end: Any) -> End | None:
    if end is None:
        return None
    return End(float(end), str(end) if end.is_Rational else f"{float(end):.4g}")
