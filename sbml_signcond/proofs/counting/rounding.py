"""Ball arithmetic on whole arrays, for where FLINT's balls would be too slow one by one.

It rests only on IEEE 754: a sum, product or quotient of doubles is off by at most 2^-53 of its
size, or by less than 1e-307 if it underflows. Each operation adds a bound on that to the radius.
The exponential and the logarithm are built from these operations, since NumPy's own have no
proven bound. An overflow gives a radius that is infinite or NaN, and then no comparison holds.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from sbml_signcond.system import real
from sbml_signcond.system.floats import Array

# Twice the relative error of one rounding. With it, n roundings are off by less than n times it.
_ROUNDING = 2.0**-52
_UNDERFLOW = 1e-300
_LEAST_EXPONENT, _GREATEST_EXPONENT = -660.0, 700.0
_TAYLOR_TERMS = 12
# For |x| <= 0.36, what the later terms of the exponential series add is below 1.1e-14.
_TAYLOR_REACH, _TAYLOR_REST = 0.36, 1.1e-14


def _rounded_up(radius: Array, roundings: int = 0) -> Array:
    """Above the true value of a radius that took a few roundings, and this many more."""
    return radius * (1 + (roundings + 8) * _ROUNDING) + _UNDERFLOW


@dataclass(frozen=True)
class BallArray:
    """An array of intervals, in floating point.

    Each true value is within `radius` of `middle`. The two have the same shape.
    """

    middle: Array
    radius: Array

    @classmethod
    def exact(cls, values: Array | float) -> "BallArray":
        middle = np.asarray(values, dtype=float)
        return cls(middle, np.zeros_like(middle))

    @classmethod
    def around(cls, values: Sequence[arb | Fraction]) -> "BallArray":
        with real.precision(128):
            balls = [x if isinstance(x, arb) else real.ball(x) for x in values]
            middles = [float(ball) for ball in balls]
            errors = [float((x - y).abs_upper()) for x, y in zip(balls, middles, strict=True)]
        return cls(np.array(middles), _rounded_up(np.array(errors)))

    @property
    def lower(self) -> Array:
        return np.nextafter(self.middle - self.radius, -np.inf)

    @property
    def upper(self) -> Array:
        return np.nextafter(self.middle + self.radius, np.inf)

    @property
    def magnitude(self) -> "BallArray":
        """An upper bound on the absolute value, as an exact number."""
        return BallArray.exact(_rounded_up(abs(self.middle) + self.radius))

    def widened(self, distance: Array | float) -> "BallArray":
        return BallArray(self.middle, _rounded_up(self.radius + distance))

    def rearranged(self, move: Callable[[Array], Array]) -> "BallArray":
        """`move` may only pick and place entries."""
        return BallArray(move(self.middle), move(self.radius))

    def __getitem__(self, index: Any) -> "BallArray":
        return BallArray(self.middle[index], self.radius[index])

    def __neg__(self) -> "BallArray":
        return BallArray(-self.middle, self.radius)

    def __add__(self, other: "BallArray") -> "BallArray":
        middle = self.middle + other.middle
        return BallArray(middle, _rounded_up(self.radius + other.radius + _ROUNDING * abs(middle)))

    def __sub__(self, other: "BallArray") -> "BallArray":
        return self + -other

    def __mul__(self, other: "BallArray") -> "BallArray":
        middle = self.middle * other.middle
        spread = abs(self.middle) * other.radius + self.radius * (abs(other.middle) + other.radius)
        return BallArray(middle, _rounded_up(spread + _ROUNDING * abs(middle)))

    def __matmul__(self, other: "BallArray") -> "BallArray":
        """The bound holds in whatever order the products are added."""
        terms, left, right = self.middle.shape[-1], abs(self.middle), abs(other.middle)
        spread = left @ other.radius + self.radius @ (right + other.radius)
        radius = _rounded_up(spread + terms * _ROUNDING * (left @ right), terms)
        return BallArray(self.middle @ other.middle, radius)

    def sum(self, axis: int) -> "BallArray":
        terms = self.middle.shape[axis]
        radius = self.radius.sum(axis) + terms * _ROUNDING * abs(self.middle).sum(axis)
        return BallArray(self.middle.sum(axis), _rounded_up(radius, terms))

    def reciprocal(self) -> "BallArray":
        """Of positive balls. Any other gets an infinite radius."""
        middle, least = 1 / self.middle, self.lower
        # The reciprocal moves most at the lower end, by radius / (least * middle).
        spread = _rounded_up(self.radius / least) * _rounded_up(middle)
        return BallArray(
            middle, np.where(least > 0, _rounded_up(spread + _ROUNDING * middle), np.inf)
        )

    def exp(self) -> "BallArray":
        """For narrow balls, by Taylor's series once a power of two is split off."""
        twos = np.rint(self.middle.clip(_LEAST_EXPONENT, _GREATEST_EXPONENT) * _LOG2_E)
        rest = self - BallArray.exact(twos) * _LOG_2
        series = _TAYLOR[-1]
        for degree in reversed(range(_TAYLOR_TERMS - 1)):
            series = series * rest + _TAYLOR[degree]
        series = series.widened(
            np.where(rest.magnitude.middle <= _TAYLOR_REACH, _TAYLOR_REST, np.inf)
        )
        result = series * BallArray.exact(np.ldexp(1.0, np.nan_to_num(twos).astype(np.int32)))
        # e^-660 is less than 1e-286.
        tiny = self.upper < _LEAST_EXPONENT
        return BallArray(np.where(tiny, 0.0, result.middle), np.where(tiny, 1e-286, result.radius))

    def log_near_one(self) -> "BallArray":
        """For |d| <= 1/2, the logarithm of 1 + d is within d^2 of d."""
        offset = self - ONE
        size = offset.magnitude
        return offset.widened(np.where(size.middle <= 0.5, (size * size).upper, np.inf))


def stacked(rows: Sequence[BallArray], axis: int) -> BallArray:
    return BallArray(
        np.stack([row.middle for row in rows], axis), np.stack([row.radius for row in rows], axis)
    )


ONE = BallArray.exact(1.0)
_TAYLOR = BallArray.around([Fraction(1, math.factorial(n)) for n in range(_TAYLOR_TERMS)])
# This one only chooses the power of two.
_LOG2_E = 1.4426950408889634
with real.precision(128):
    _LOG_2 = BallArray.around([arb(2).log()])[0]
