"""All positive solutions of equations with real exponents, by bisection in logarithms.

Each equation sets one sum of positive monomials equal to another. The ratio of two monomials is
monotone in each unknown, so boxes with infinite ends have bounds too. The intervals are doubles,
widened by `_PAD`, which exceeds their rounding errors within `_FARTHEST` and `_STEEPEST`.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, fmpz_mpoly

from sbml_signcond.evidence.counting.algebra import (
    Budget,
    OutOfReachError,
    Poly,
    Values,
    factors,
    sign,
    value,
)
from sbml_signcond.evidence.counting.elimination import pivots
from sbml_signcond.evidence.counting.equations import Problem
from sbml_signcond.system import real
from sbml_signcond.system.floats import Array

WORK = 2e7
_MOST_UNKNOWNS = 8
_MOST_TERMS = 48
_PAD = 1e-9
_FARTHEST, _STEEPEST = 300.0, 250.0
# It stands for infinity, and only ever weakens a bound.
_ENDLESS = 1e30
_BATCH = 1024


def solve(problem: Problem, budget: Budget) -> list[Values]:
    """A point in each of some boxes that hold all solutions, and at most one each."""
    if len(problem.unknowns) > 5 * _MOST_UNKNOWNS:
        raise OutOfReachError
    reduced = _Reduced(problem, Budget(budget.left / 200))
    if any(sign(p.poly) for p in reduced.equations) or any(sign(p) < 0 for p in reduced.bounds):
        return []
    unknowns = sorted(reduced.unknowns)
    if not 0 < len(unknowns) <= min(_MOST_UNKNOWNS, len(reduced.equations)):
        raise OutOfReachError
    equations = [_sides(poly.poly, problem, unknowns) for poly in reduced.equations]
    bounds = [_sides(p, problem, unknowns) for p in reduced.bounds if p and not sign(p)]
    centre = np.array([problem.centre[i] if i < len(problem.centre) else 0.0 for i in unknowns])
    with np.errstate(all="ignore"):
        points = _Boxes(equations, bounds, centre.clip(-50, 50), budget).solve()
    return [reduced.completed(dict(zip(unknowns, point, strict=True))) for point in points]


class _Reduced:
    """The problem without the unknowns that enter linearly, as long as it stays small."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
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


class _Sum(NamedTuple):
    """Monomials, whose logarithms are `constants` plus `exponents` times the point."""

    constants: Array
    exponents: Array

    def linearised(self, centres: Array, radii: Array) -> tuple[Array, Array, Array]:
        """Its logarithm and gradient at the centres, and how far the gradient can move."""
        logs = self.constants + centres @ self.exponents.T
        top = logs.max(axis=1, keepdims=True)
        shares = np.exp(np.maximum(logs - top, -600.0))
        total = shares.sum(axis=1, keepdims=True)
        shares /= total
        mean = shares @ self.exponents
        offsets = abs(self.exponents - mean[:, None, :])
        growth = np.exp((offsets @ radii[:, :, None])[:, :, 0])
        # A share changes by at most its own growth times that of the sum.
        changes = shares * (growth * (shares * growth).sum(axis=1, keepdims=True) - 1 + _PAD)
        return (top + np.log(total))[:, 0], mean, (changes[:, None, :] @ offsets)[:, 0]


class _Sides:
    """A polynomial, as its positive monomials and its negative ones."""

    def __init__(self, above: _Sum, below: _Sum) -> None:
        self.above, self.below = above, below
        self._shape = len(above.constants), len(below.constants)
        self.constants = (above.constants[:, None] - below.constants).ravel()
        slopes = (above.exponents[:, None] - below.exponents).reshape(len(self.constants), -1).T
        self._up, self._down = np.maximum(slopes, 0.0), np.minimum(slopes, 0.0)

    def exceeds(self, low: Array, high: Array, positive: bool) -> Array:
        """The boxes on all of which the polynomial is positive, or negative."""
        if positive:
            least = self.constants + low @ self._up + high @ self._down
        else:
            least = -(self.constants + high @ self._up + low @ self._down)
        ratios = np.exp(least.clip(-700.0, 600.0)).reshape(-1, *self._shape)
        return (1 / ratios.sum(axis=1 if positive else 2)).sum(axis=1) < 1 - _PAD


def _sides(poly: fmpz_mpoly, problem: Problem, unknowns: list[int]) -> _Sides:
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
    sizes = {exponent for key, _ in terms for exponent in key}
    apart = len({round(float(exponent), 9) for exponent in sizes}) == len(sizes)
    if (
        not apart
        or max(sizes, default=0) > _STEEPEST
        or any(c.rel_accuracy_bits() < 64 for _, c in terms)
    ):
        raise OutOfReachError
    scale = max((abs(c).mid() for _, c in terms), default=arb(1))
    sums = []
    for side in (1, -1):
        own = [(key, float((abs(c) / scale).log())) for key, c in terms if c * side > 0]
        if any(abs(log) > 1e4 for _, log in own):
            raise OutOfReachError
        # An empty side is zero, which a tiny multiple of the other side stands in for.
        own = own or [(key, float((abs(c) / scale).log()) - 50) for key, c in terms]
        if not own:
            raise OutOfReachError
        keys, logs = zip(*own, strict=True)
        sums.append(_Sum(np.array(logs), np.array(keys, dtype=float)))
    return _Sides(*sums)


class _Boxes:
    def __init__(
        self, equations: list[_Sides], bounds: list[_Sides], centre: Array, budget: Budget
    ) -> None:
        self._equations, self._bounds, self._centre, self._budget = (
            equations,
            bounds,
            centre,
            budget,
        )
        self._cost = sum(len(s.constants) + 25 * len(centre) for s in (*equations, *bounds))
        self._regions: list[tuple[Array, float]] = []

    def solve(self) -> list[Array]:
        waiting = np.tile([[-_ENDLESS], [_ENDLESS]], len(self._centre))[None]
        while len(waiting):
            boxes, waiting = waiting[:_BATCH], waiting[_BATCH:]
            self._budget.spend(self._cost * (len(boxes) + 60))
            boxes = self._contracted(self._possible(boxes))
            self._isolate(boxes)
            for middle, radius in self._regions:
                boxes = boxes[(abs(boxes - middle) > radius - _PAD).any(axis=(1, 2))]
            for _ in range(1 + (len(boxes) < 32) + (len(boxes) < 12)):
                boxes = self._halves(boxes)
            waiting = np.concatenate([boxes, waiting])
        return [middle for middle, _ in self._regions]

    def _possible(self, boxes: Array) -> Array:
        tests = [(sides, positive) for sides in self._equations for positive in (True, False)]
        for sides, positive in tests + [(sides, False) for sides in self._bounds]:
            boxes = boxes[~sides.exceeds(boxes[:, 0], boxes[:, 1], positive)]
        return boxes

    def _newton(self, centres: Array, radii: Array) -> tuple[Array, Array]:
        """Krawczyk's operator: all solutions in a box are within a distance of a point."""
        sides = [
            (s.above.linearised(centres, radii), s.below.linearised(centres, radii))
            for s in self._equations
        ]
        values, slopes = (np.stack([a[k] - b[k] for a, b in sides], axis=1) for k in (0, 1))
        slack = np.stack([a[2] + b[2] for a, b in sides], axis=1) + _PAD * _STEEPEST
        turned, unit = slopes.transpose(0, 2, 1), np.eye(centres.shape[1])
        inverse = np.linalg.solve(turned @ slopes + 1e-10 * unit, turned)
        excess = abs(unit - inverse @ slopes) + abs(inverse) @ slack
        distances = (excess @ radii[:, :, None])[:, :, 0] + _PAD * (1 + abs(inverse).sum(axis=2))
        return centres - (inverse @ values[:, :, None])[:, :, 0], distances * (1 + _PAD)

    def _contracted(self, boxes: Array) -> Array:
        radii = (boxes[:, 1] - boxes[:, 0]) / 2 + _PAD
        if (small := radii.max(axis=1) < 2.0).any():
            points, distances = self._newton(boxes[small].mean(axis=1), radii[small])
            boxes[small, 0] = np.fmax(boxes[small, 0], points - distances)
            boxes[small, 1] = np.fmin(boxes[small, 1], points + distances)
        return boxes[(boxes[:, 0] <= boxes[:, 1]).all(axis=1)]

    def _isolate(self, boxes: Array) -> None:
        """Around a tiny box, find a larger one on which the equations are injective."""
        tiny = boxes[(boxes[:, 1] - boxes[:, 0]).max(axis=1) < 2e-6]
        for box in self._possible(tiny) if len(tiny) else ():
            middle = box.mean(axis=0)
            if all((abs(box - other) > radius - _PAD).any() for other, radius in self._regions):
                radii = np.array([1e-2, 1e-3, 1e-4, 1e-5])[:, None] * np.ones_like(middle)
                distances = self._newton(np.tile(middle, (len(radii), 1)), radii)[1]
                if not (regular := (distances < radii).all(axis=1)).any():
                    raise OutOfReachError
                self._regions.append((middle, radii[regular.argmax(), 0]))

    def _halves(self, boxes: Array) -> Array:
        """Across the widest side, on a scale that shrinks what is far from the initial state."""
        offsets = boxes - self._centre
        squeezed = offsets / (6 + abs(offsets))
        rows, sides = np.arange(len(boxes)), (squeezed[:, 1] - squeezed[:, 0]).argmax(axis=1)
        share = 0.51 * squeezed[rows, 0, sides] + 0.49 * squeezed[rows, 1, sides]
        cuts = self._centre[sides] + 6 * share / (1 - abs(share))
        if not (abs(cuts) < _FARTHEST).all():
            raise OutOfReachError
        lower, upper = boxes.copy(), boxes.copy()
        lower[rows, 1, sides] = upper[rows, 0, sides] = cuts
        return np.concatenate([lower, upper])
