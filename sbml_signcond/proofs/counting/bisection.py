"""All positive solutions of equations with real exponents, by bisection in logarithms.

Each equation sets one sum of positive monomials equal to another. The ratio of two monomials is
monotone in each unknown, so boxes with infinite ends have bounds too. Doubles propose the
subdivision, and it counts only once ball arithmetic has proven each of its steps.
"""

import numpy as np
from flint import arb, fmpz_mpoly

from sbml_signcond.proofs.counting.algebra import (
    Budget,
    OutOfReachError,
    Poly,
    Values,
    factors,
    sign,
    value,
)
from sbml_signcond.proofs.counting.box_tests import proves
from sbml_signcond.proofs.counting.elimination import pivots
from sbml_signcond.proofs.counting.equations import PolynomialProblem
from sbml_signcond.proofs.counting.monomials import sides_of
from sbml_signcond.proofs.counting.subdivision import Subdivision
from sbml_signcond.system import real

WORK = 2e7
_MOST_UNKNOWNS = 8
_MOST_TERMS = 48


def solve(problem: PolynomialProblem, budget: Budget) -> list[Values]:
    """A point in each of some boxes that hold all solutions, and at most one each."""
    if len(problem.unknowns) > 5 * _MOST_UNKNOWNS:
        raise OutOfReachError
    reduced = _Reduced(problem, Budget(budget.left / 200))
    if any(sign(p.poly) for p in reduced.equations) or any(sign(p) < 0 for p in reduced.bounds):
        return []
    unknowns = sorted(reduced.unknowns)
    if not 0 < len(unknowns) <= min(_MOST_UNKNOWNS, len(reduced.equations)):
        raise OutOfReachError
    equations = [sides_of(poly.poly, problem, unknowns) for poly in reduced.equations]
    bounds = [sides_of(p, problem, unknowns) for p in reduced.bounds if p and not sign(p)]
    centre = np.array([problem.centre[i] if i < len(problem.centre) else 0.0 for i in unknowns])
    with np.errstate(all="ignore"):
        trail = Subdivision(equations, bounds, centre.clip(-50, 50), budget).run()
        if not proves(trail, equations, bounds):
            raise OutOfReachError
    points = (region.box.mean(axis=0) for region in trail.regions)
    return [reduced.completed(dict(zip(unknowns, point, strict=True))) for point in points]


class _Reduced:
    """The problem without the unknowns that enter linearly, as long as it stays small."""

    def __init__(self, problem: PolynomialProblem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self.equations = [_plain(poly, budget) for poly in problem.equations if poly]
        self.bounds, self.unknowns = list(problem.nonnegative), frozenset(problem.unknowns)
        self._solved: list[tuple[int, fmpz_mpoly, fmpz_mpoly]] = []
        raised = {unknown for unknown, _ in problem.powers.values()}
        while len(self.unknowns) > 1:
            choices = pivots(self.equations, self.unknowns - raised)
            if not any(cost < 8 * _MOST_TERMS and self._take(i, p) for cost, i, p in choices[:6]):
                break

    def _take(self, index: int, pivot: Poly) -> bool:
        a, b = pivot.line(index)
        if not (side := sign(a) or -sign(b)):
            return False
        # Now a is positive, so substituting keeps signs.
        rest, pivot = [p for p in self.equations if p is not pivot], Poly(pivot.poly * side)

        def moved(poly: Poly) -> fmpz_mpoly:
            return pivot.without(index, poly, self._budget) if index in poly.degrees else poly.poly

        changed = (moved(poly) for poly in rest if index in poly.degrees)
        equations = [poly for poly in rest if index not in poly.degrees]
        equations += [_plain(poly, self._budget) for poly in changed if poly]
        if any(new.size > _MOST_TERMS and new not in rest for new in equations):
            return False
        # A bound only prunes, so one that grows large can be left out.
        bounds = [moved(Poly(poly)) for poly in self.bounds] + [a * side, -b * side]
        self.bounds = [poly for poly in bounds if sign(poly) < 1 and len(poly) <= 3 * _MOST_TERMS]
        self.equations, self.unknowns = equations, self.unknowns - {index}
        self._solved.append((index, a, b))
        return True

    def completed(self, logs: dict[int, float]) -> Values:
        values = self._problem.known() | {i: arb(float(log)).exp() for i, log in logs.items()}
        for symbol, (unknown, exponent) in self._problem.powers.items():
            values[symbol] = values[unknown] ** real.ball(exponent)
        for index, a, b in reversed(self._solved):
            values[index] = -value(b, values) / value(a, values)
        return values


def _plain(poly: fmpz_mpoly, budget: Budget) -> Poly:
    """Without its positive factors."""
    if len(poly) > 4 * _MOST_TERMS or sign(poly):
        return Poly(poly)
    result = poly.context().constant(1)
    for factor in factors(poly, budget):
        result *= 1 if sign(factor) else factor
    return Poly(result if len(result) <= len(poly) else poly)
