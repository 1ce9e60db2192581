"""The proof of each step that a subdivision has proposed, in ball arithmetic."""

from collections.abc import Iterator, Sequence

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.proofs.counting.monomials import Monomials, Sides
from sbml_signcond.proofs.counting.rounding import ONE, BallArray, stacked
from sbml_signcond.proofs.counting.subdivision import ENDLESS, Contraction, IsolatingBox, Trail
from sbml_signcond.system.floats import Array

_BATCH = 512


def proves(trail: Trail, equations: list[Sides], bounds: list[Sides]) -> bool:
    """Whether no step has lost a solution, and no region holds two."""
    polynomials = [*equations, *bounds]
    for (number, positive), boxes in trail.signed.items():
        above, below = polynomials[number]
        larger, smaller = (above, below) if positive else (below, above)
        if not all(exceeds(larger, smaller, batch).all() for batch in _batches(boxes)):
            return False
    steps = zip(*map(_batches, zip(*trail.contractions, strict=True)), strict=True)
    return all(_keeps_solutions(equations, Contraction(*step)) for step in steps) and (
        not trail.regions or _is_injective(equations, trail.regions)
    )


def _batches(arrays: Sequence[Array]) -> Iterator[Array]:
    joined = np.concatenate(arrays)
    for start in range(0, len(joined), _BATCH):
        deadline.check()
        yield joined[start : start + _BATCH]


def exceeds(larger: Monomials, smaller: Monomials, boxes: Array) -> Array:
    """The boxes on all of which one sum is proven to be larger than the other.

    The ratio of two monomials is monotone in each unknown, so it is least at a corner. That bounds
    each monomial of the smaller sum as a share of the larger sum, and the shares add up to below 1.
    """
    shape = len(larger.constants.middle), len(smaller.constants.middle)
    constants = (larger.constants[:, None] - smaller.constants).rearranged(np.ravel)
    slopes = (larger.exponents[:, None] - smaller.exponents).rearranged(
        lambda values: values.reshape(shape[0] * shape[1], -1).T
    )
    # Exponents that differ are far enough apart for their doubles to give the sign of a slope.
    rising, falling = slopes.middle > 0, slopes.middle < 0
    by_end = slopes.rearranged(lambda values: np.concatenate([values * rising, values * falling]))
    ends = boxes.reshape(len(boxes), -1)
    endless = abs(ends) >= ENDLESS
    least = constants + BallArray.exact(np.where(endless, 0.0, ends)) @ by_end
    unbounded = endless @ np.concatenate([rising, falling])
    # Any smaller number is a lower bound too.
    logs = np.where(unbounded, -ENDLESS, np.minimum(least.lower, 600.0))
    ratios = BallArray.exact(logs.reshape(-1, *shape)).exp()
    return ratios.sum(1).reciprocal().sum(1).upper < 1


def _linearised(
    monomials: Monomials, centres: BallArray, radii: BallArray
) -> tuple[BallArray, BallArray]:
    """The logarithm of the sum at the centres, and its gradient anywhere in the boxes.

    The gradient is the mean of the exponents, weighted by each monomial's share of the sum.
    """
    exponents = monomials.exponents
    logs = monomials.constants + centres @ exponents.rearranged(np.transpose)
    # Any number will do here, and this one brings the total near to 1.
    guess = BallArray.exact(np.logaddexp.reduce(logs.middle, axis=1))
    scaled = (logs - guess[:, None]).exp()
    total = scaled.sum(1)
    shares = scaled * total.reciprocal()[:, None]
    mean = shares @ exponents
    offsets = (exponents - mean[:, None, :]).magnitude
    growth = (offsets @ radii[:, :, None])[:, :, 0].exp()
    # A share changes at most by the factor of its own growth times that of the sum. By Jensen's
    # inequality, the sum cannot shrink by more than it can grow.
    changes = shares * (growth * (shares * growth).sum(1)[:, None] - ONE)
    return guess + total.log_near_one(), mean.widened((changes[:, None, :] @ offsets)[:, 0].upper)


def _krawczyk(
    equations: list[Sides], boxes: Array, inverses: Array
) -> tuple[BallArray, Array, Array]:
    """Newton's points, a distance from them that no solution in the box exceeds, and the radii.

    Where the distance is less than the radius, Newton's map is a contraction on the box.
    """
    centres = BallArray.exact(boxes.mean(axis=1))
    radii = BallArray.exact((BallArray.exact(boxes) - centres[:, None]).magnitude.middle.max(1))
    sides = [[_linearised(side, centres, radii) for side in both] for both in equations]
    values, slopes = (stacked([a[k] - b[k] for a, b in sides], axis=1) for k in (0, 1))
    inverse, unit = BallArray.exact(inverses), BallArray.exact(np.eye(boxes.shape[2]))
    distances = ((unit - inverse @ slopes).magnitude @ radii[:, :, None])[:, :, 0].upper
    return centres - (inverse @ values[:, :, None])[:, :, 0], distances, radii.middle


def _keeps_solutions(equations: list[Sides], step: Contraction) -> bool:
    points, distances, _ = _krawczyk(equations, step.before, step.inverses)
    solutions = points.widened(distances)
    low, high = step.after[:, 0], step.after[:, 1]
    from_below = (low <= step.before[:, 0]) | (low <= solutions.lower)
    from_above = (high >= step.before[:, 1]) | (high >= solutions.upper)
    return bool((from_below & from_above).all())


def _is_injective(equations: list[Sides], regions: list[IsolatingBox]) -> bool:
    boxes, inverses = map(np.stack, zip(*regions, strict=True))
    _, distances, radii = _krawczyk(equations, boxes, inverses)
    return bool((distances < radii).all())
