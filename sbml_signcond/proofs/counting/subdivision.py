"""The search of bisection, in doubles. It proves nothing, and writes down what has to be proven.

Boxes are arrays with the lower and the upper ends of the logarithms in their second axis. The
boxes cover all space at the start. A box is cut into two that share the cut, or dropped when its
ends lie within those of a region; neither involves rounding. Any other loss is in the `Trail`.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sbml_signcond.proofs.counting.algebra import Budget, OutOfReachError
from sbml_signcond.proofs.counting.monomials import STEEPEST, Monomials, Sides
from sbml_signcond.system.floats import Array

# It stands for an infinite end. All other ends are within about `FARTHEST`.
ENDLESS, FARTHEST = 1e30, 300.0
# A margin, so that what is proposed here holds in ball arithmetic too.
_MARGIN = 1e-9
_BATCH = 1024


class Contraction(NamedTuple):
    """Krawczyk's step, with these approximate inverses of the Jacobian, shrinks the boxes."""

    before: Array
    inverses: Array
    after: Array


class IsolatingBox(NamedTuple):
    """A box with at most one solution, as Krawczyk's step with this inverse shows."""

    box: Array
    inverse: Array


@dataclass
class Trail:
    """The boxes that a bisection has set aside, for interval arithmetic to confirm.

    `signed` has boxes by the number of a polynomial, and by whether it is positive on them.

    The equations are numbered first, and then the bounds.
    """

    signed: dict[tuple[int, bool], list[Array]] = field(default_factory=lambda: defaultdict(list))
    contractions: list[Contraction] = field(default_factory=list)
    regions: list[IsolatingBox] = field(default_factory=list)


def _linearised(monomials: Monomials, centres: Array, radii: Array) -> tuple[Array, Array, Array]:
    """The sum's logarithm and its gradient at the centres, and how far the gradient can move."""
    exponents = monomials.exponents.middle
    logs = monomials.constants.middle + centres @ exponents.T
    top = logs.max(axis=1, keepdims=True)
    shares = np.exp(np.maximum(logs - top, -600.0))
    total = shares.sum(axis=1, keepdims=True)
    shares /= total
    mean = shares @ exponents
    offsets = abs(exponents - mean[:, None, :])
    growth = np.exp((offsets @ radii[:, :, None])[:, :, 0])
    changes = shares * (growth * (shares * growth).sum(axis=1, keepdims=True) - 1 + _MARGIN)
    return (top + np.log(total))[:, 0], mean, (changes[:, None, :] @ offsets)[:, 0]


class _Ratios:
    """Each positive monomial of a polynomial over each negative one."""

    def __init__(self, sides: Sides) -> None:
        above, below = (side.constants.middle for side in sides)
        self._shape = len(above), len(below)
        self.constants = (above[:, None] - below).ravel()
        above, below = (side.exponents.middle for side in sides)
        slopes = (above[:, None] - below).reshape(len(self.constants), -1).T
        self._up, self._down = np.maximum(slopes, 0.0), np.minimum(slopes, 0.0)

    def seems_signed(self, boxes: Array, positive: bool) -> Array:
        low, high = boxes[:, 0], boxes[:, 1]
        if positive:
            least = self.constants + low @ self._up + high @ self._down
        else:
            least = -(self.constants + high @ self._up + low @ self._down)
        ratios = np.exp(least.clip(-700.0, 600.0)).reshape(-1, *self._shape)
        return (1 / ratios.sum(axis=1 if positive else 2)).sum(axis=1) < 1 - _MARGIN


class Subdivision:
    """The `equations` are zero at a solution, and the `bounds` are not negative."""

    def __init__(
        self, equations: list[Sides], bounds: list[Sides], centre: Array, budget: Budget
    ) -> None:
        self._equations, self._centre, self._budget = equations, centre, budget
        self._ratios = [_Ratios(sides) for sides in (*equations, *bounds)]
        self._cost = sum(len(ratios.constants) + 25 * len(centre) for ratios in self._ratios)
        self._trail = Trail()

    def run(self) -> Trail:
        waiting = np.tile([[-ENDLESS], [ENDLESS]], len(self._centre))[None]
        while len(waiting):
            boxes, waiting = waiting[:_BATCH], waiting[_BATCH:]
            self._budget.spend(self._cost * (len(boxes) + 60))
            boxes = self._contracted(self._possible(boxes))
            self._isolate(boxes)
            boxes = self._outside_regions(boxes)
            for _ in range(1 + (len(boxes) < 32) + (len(boxes) < 12)):
                boxes = self._halves(boxes)
            waiting = np.concatenate([boxes, waiting])
        return self._trail

    def _possible(self, boxes: Array) -> Array:
        for number, ratios in enumerate(self._ratios):
            for positive in (True, False) if number < len(self._equations) else (False,):
                if (signed := ratios.seems_signed(boxes, positive)).any():
                    self._trail.signed[number, positive].append(boxes[signed])
                    boxes = boxes[~signed]
        return boxes

    def _outside_regions(self, boxes: Array) -> Array:
        for (low, high), _ in self._trail.regions:
            boxes = boxes[~((low <= boxes[:, 0]) & (boxes[:, 1] <= high)).all(axis=1)]
        return boxes

    def _newton(self, centres: Array, radii: Array) -> tuple[Array, Array, Array]:
        """Points, the distances from them within which the solutions seem to be, and inverses."""
        sides = [[_linearised(side, centres, radii) for side in s] for s in self._equations]
        values, slopes = (np.stack([a[k] - b[k] for a, b in sides], axis=1) for k in (0, 1))
        slack = np.stack([a[2] + b[2] for a, b in sides], axis=1) + _MARGIN * STEEPEST
        turned, unit = slopes.transpose(0, 2, 1), np.eye(centres.shape[1])
        inverses = np.linalg.solve(turned @ slopes + 1e-10 * unit, turned)
        excess = abs(unit - inverses @ slopes) + abs(inverses) @ slack
        distances = (excess @ radii[:, :, None])[:, :, 0]
        distances += _MARGIN * (1 + abs(inverses).sum(axis=2))
        points = centres - (inverses @ values[:, :, None])[:, :, 0]
        return points, distances * (1 + _MARGIN), inverses

    def _contracted(self, boxes: Array) -> Array:
        radii = (boxes[:, 1] - boxes[:, 0]) / 2 + _MARGIN
        if (small := radii.max(axis=1) < 2.0).any():
            before = boxes[small]
            points, distances, inverses = self._newton(before.mean(axis=1), radii[small])
            low = np.fmax(before[:, 0], points - distances)
            high = np.fmin(before[:, 1], points + distances)
            boxes = boxes.copy()
            boxes[small] = after = np.stack([low, high], axis=1)
            if (moved := (after != before).any(axis=(1, 2))).any():
                step = Contraction(before[moved], inverses[moved], after[moved])
                self._trail.contractions.append(step)
        return boxes[~(boxes[:, 0] > boxes[:, 1]).any(axis=1)]

    def _isolate(self, boxes: Array) -> None:
        """Around a tiny box, find a larger one on which the equations seem injective."""
        tiny = boxes[(boxes[:, 1] - boxes[:, 0]).max(axis=1) < 2e-6]
        for box in self._possible(tiny) if len(tiny) else ():
            if len(self._outside_regions(box[None])):
                middle = box.mean(axis=0)
                radii = np.array([1e-2, 1e-3, 1e-4, 1e-5])[:, None] * np.ones_like(middle)
                _, distances, inverses = self._newton(np.tile(middle, (len(radii), 1)), radii)
                if not (regular := (distances < radii).all(axis=1)).any():
                    raise OutOfReachError
                radius, inverse = radii[regular.argmax()], inverses[regular.argmax()]
                region = IsolatingBox(np.stack([middle - radius, middle + radius]), inverse)
                self._trail.regions.append(region)

    def _halves(self, boxes: Array) -> Array:
        """Across the widest side, on a scale that shrinks what is far from the initial state."""
        offsets = boxes - self._centre
        squeezed = offsets / (6 + abs(offsets))
        rows, sides = np.arange(len(boxes)), (squeezed[:, 1] - squeezed[:, 0]).argmax(axis=1)
        share = 0.51 * squeezed[rows, 0, sides] + 0.49 * squeezed[rows, 1, sides]
        cuts = self._centre[sides] + 6 * share / (1 - abs(share))
        if not (abs(cuts) < FARTHEST).all():
            raise OutOfReachError
        lower, upper = boxes.copy(), boxes.copy()
        lower[rows, 1, sides] = upper[rows, 0, sides] = cuts
        return np.concatenate([lower, upper])
