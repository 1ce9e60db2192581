"""All positive solutions of polynomial equations, by elimination and root isolation.

An unknown that enters linearly is solved for, dividing only by what cannot vanish. Others go by
resultants. Each root is a ball, and counts as a constant for the equations that are left.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import acb, acb_poly, arb, fmpz_mpoly, fmpz_poly

from sbml_signcond.proofs.counting.algebra import (
    Budget,
    OutOfReachError,
    Poly,
    Values,
    resultant_size,
    sign,
    value,
    vanishing,
)
from sbml_signcond.proofs.counting.equations import PolynomialProblem

WORK = 4e5
_HIGHEST_DEGREE = 400


class PartialSolution(NamedTuple):
    """The symbols that have `values` so far, and polynomials that are exactly zero there."""

    values: Values
    zeros: tuple[Poly, ...] = ()


class Task(NamedTuple):
    """The equations that are left to solve.

    Each equation is the list of its factors that can vanish.
    """

    equations: list[list[Poly]]
    nonzero: frozenset[Poly]
    unknowns: frozenset[int]


def solve(problem: PolynomialProblem, budget: Budget) -> list[Values]:
    """Balls that hold all solutions, and at most one each."""
    if problem.powers:
        raise OutOfReachError
    solver = _Solver(budget)
    nonzero = frozenset(vanishing(problem.nonzero, budget))
    task = Task(solver.factored(problem.equations), nonzero, frozenset(problem.unknowns))
    points = (point.values for point in solver.solve(task, PartialSolution(problem.known())))
    return [x for x in points if not any(value(poly, x) < 0 for poly in problem.nonnegative)]


def pivots(polys: Sequence[Poly], unknowns: frozenset[int]) -> list[tuple[float, int, Poly]]:
    """Each unknown with each equation that is linear in it, the cheapest to substitute first."""
    found = []
    for index in unknowns:
        users = [poly for poly in polys if index in poly.degrees]
        for pivot in (poly for poly in users if poly.degrees[index] == 1):
            others = (poly for poly in users if poly is not pivot)
            found.append(
                (sum(resultant_size(pivot, p, index) - p.size for p in others), index, pivot)
            )
    return sorted(found, key=lambda item: item[:2])


class _Solver:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget

    def factored(self, polys: Sequence[fmpz_mpoly]) -> list[list[Poly]]:
        return [vanishing([poly], self._budget) for poly in polys if not poly.is_zero()]

    def _open(self, task: Task, point: PartialSolution) -> list[list[Poly]] | None:
        """The equations that still say something; None if one cannot hold."""
        found = []
        for factors in task.equations:
            left = [poly for poly in factors if poly not in task.nonzero]
            fixed = [poly for poly in left if task.unknowns.isdisjoint(poly.degrees)]
            if any(value(poly.poly, point.values).contains(0) for poly in fixed):
                continue
            if not (left := [poly for poly in left if poly not in fixed]):
                return None
            if left not in found:
                found.append(left)
        return found

    def solve(self, task: Task, point: PartialSolution) -> Iterator[PartialSolution]:
        self._budget.spend(20 * len(task.equations))
        if (equations := self._open(task, point)) is None or not task.nonzero.isdisjoint(
            point.zeros
        ):
            return
        task = task._replace(equations=equations)
        if not task.unknowns:
            yield point
        elif products := [factors for factors in equations if len(factors) > 1]:
            yield from self._cases(task, min(products, key=len), point)
        else:
            yield from self._eliminate(task, [factors[0] for factors in equations], point)

    def _cases(
        self, task: Task, factors: list[Poly], point: PartialSolution
    ) -> Iterator[PartialSolution]:
        rest = [other for other in task.equations if other is not factors]
        factors = sorted(factors, key=lambda poly: poly.size)
        for number, factor in enumerate(factors):
            nonzero = task.nonzero.union(factors[:number])
            yield from self.solve(Task([*rest, [factor]], nonzero, task.unknowns), point)

    def _eliminate(
        self, task: Task, polys: list[Poly], point: PartialSolution
    ) -> Iterator[PartialSolution]:
        for poly in sorted(polys, key=lambda poly: poly.size):
            if len(own := task.unknowns.intersection(poly.degrees)) == 1:
                return self._roots(task, polys, min(own), point)
        if choices := pivots(polys, task.unknowns):
            # A pivot that needs no cases is worth some cost.
            cheap = (item for item in choices if item[0] <= 8 * max(choices[0][0], 0) + 200)
            safe = (item for item in cheap if any(map(sign, item[2].line(item[1]))))
            _, index, pivot = next(safe, choices[0])
            return self._linear(task, polys, index, pivot, point)
        return self._resultants(task, polys, point)

    def _without(self, polys: list[Poly], index: int, pivot: Poly) -> list[list[Poly]]:
        others = [poly for poly in polys if poly is not pivot]
        changed = [pivot.without(index, p, self._budget) for p in others if index in p.degrees]
        return [[poly] for poly in others if index not in poly.degrees] + self.factored(changed)

    def _linear(
        self, task: Task, polys: list[Poly], index: int, pivot: Poly, point: PartialSolution
    ) -> Iterator[PartialSolution]:
        """From a x + b = 0 with x > 0: either neither a nor b is zero, or both are."""
        a, b = pivot.line(index)
        if sign(a) * sign(b) > 0:
            return
        moved = [pivot.without(index, p, self._budget) for p in task.nonzero if index in p.degrees]
        if not any(poly.is_zero() for poly in moved):
            kept = frozenset(poly for poly in task.nonzero if index not in poly.degrees)
            nonzero = kept.union(vanishing([a, b, *moved], self._budget))
            rest = Task(self._without(polys, index, pivot), nonzero, task.unknowns - {index})
            for values, zeros in self.solve(rest, point):
                self._budget.spend(5 * pivot.size)
                if not (root := -value(b, values) / value(a, values)) <= 0:
                    yield PartialSolution({**values, index: root}, zeros)
        if not sign(a) and not sign(b):
            others = [[poly] for poly in polys if poly is not pivot]
            yield from self.solve(task._replace(equations=others + self.factored([a, b])), point)

    def _resultants(
        self, task: Task, polys: list[Poly], point: PartialSolution
    ) -> Iterator[PartialSolution]:
        choices = [
            (sum(resultant_size(pivot, p, index) for p in users if p is not pivot), index, pivot)
            for index in task.unknowns
            for users in [[poly for poly in polys if index in poly.degrees]]
            for pivot in users
        ]
        if not choices:
            # No equation is left for these unknowns.
            raise OutOfReachError
        _, index, pivot = min(choices, key=lambda item: item[:2])
        nonzero = frozenset(poly for poly in task.nonzero if index not in poly.degrees)
        rest = Task(self._without(polys, index, pivot), nonzero, task.unknowns - {index})
        for found in self.solve(rest, point):
            yield from self.solve(task._replace(unknowns=frozenset([index])), found)

    def _roots(
        self, task: Task, polys: list[Poly], index: int, point: PartialSolution
    ) -> Iterator[PartialSolution]:
        """Of the first equation in this unknown alone whose roots can be told apart."""
        rest = task.unknowns - {index}
        alone = [p for p in polys if index in p.degrees and rest.isdisjoint(p.degrees)]
        for pivot in sorted(alone, key=lambda poly: (poly.degrees[index], poly.size)):
            if (roots := self._isolated(pivot, index, point)) is None:
                continue
            barred = [p for p in task.nonzero if index in p.degrees and rest.isdisjoint(p.degrees)]
            others = Task([[poly] for poly in polys if poly is not pivot], task.nonzero, rest)
            for root in roots:
                if root.imag.contains(0) and not root.real <= 0:
                    found = PartialSolution(
                        {**point.values, index: root.real}, (*point.zeros, pivot)
                    )
                    if not any(self._vanishes(p, pivot, index, root, roots, found) for p in barred):
                        yield from self.solve(others, found)
            return
        raise OutOfReachError

    def _isolated(self, poly: Poly, index: int, point: PartialSolution) -> list[acb] | None:
        """All complex roots that are not exactly zero, each in a ball of its own."""
        if (degree := poly.degrees[index]) > _HIGHEST_DEGREE:
            raise OutOfReachError
        self._budget.spend(10 * poly.size + 12 * degree**2)
        parts = poly.coefficients(index)
        if len(poly.degrees) == 1:
            whole = fmpz_poly([part.leading_coefficient() if part else 0 for part in parts])
            return [root for root, _ in whole.complex_roots()]
        balls = [arb(0) if _is_zero(p, point) else value(p, point.values) for p in parts]
        while balls and balls[0].is_zero():
            del balls[0]
        while balls and balls[-1].is_zero():
            del balls[-1]
        if not balls or balls[-1].contains(0) or not all(ball.is_finite() for ball in balls):
            return None
        if len(balls) < 3:
            return [acb(-balls[0] / balls[1])] if len(balls) == 2 else []
        for tolerance in (1e-120, 1e-50):
            try:
                return acb_poly(balls).roots(tolerance, 1024)
            except ValueError:
                continue
        return None

    def _vanishes(
        self, poly: Poly, pivot: Poly, index: int, root: acb, roots: list[acb], at: PartialSolution
    ) -> bool:
        """It does if it shares a root with the pivot, and the root can be no other."""
        if not value(poly.poly, at.values).contains(0):
            return False
        own = [value(part, at.values) for part in pivot.coefficients(index)]
        other = acb_poly([value(part, at.values) for part in poly.coefficients(index)])
        if own[-1].contains(0) or own[0].contains(0):
            return False
        shared = [each for each in roots if other(each).contains(0)]
        if len(shared) != 1 or shared[0] is not root:
            return False
        return _is_zero(pivot.without(index, poly, self._budget), at._replace(zeros=at.zeros[:-1]))


def _is_zero(poly: fmpz_mpoly, point: PartialSolution) -> bool:
    return poly.is_zero() or any((poly % zero.poly).is_zero() for zero in point.zeros)
