"""The range of a varied value, and the coordinate in which a continuation walks along it."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sbml_signcond.proofs.claims import require

# The default range reaches this factor to each side of the stored value, or of 1 for a zero.
_FOLD = 100
_MOST_DECADES, _LARGEST, _NARROWEST = 40, 1e150, 1e-8


@dataclass(frozen=True)
class Range:
    """The values of `name` from `low` to `high`. Its coordinate goes from -`reach` to `reach`.

    The coordinate is the logarithm. If the range holds zero, it is the inverse hyperbolic sine,
    which is a logarithm too except near zero. So a wide range hides nothing at its low end.
    """

    name: str
    stored: float
    low: float
    high: float

    @classmethod
    def of(cls, name: str, stored: float, ends: tuple[float, float] | None) -> "Range":
        """Raises `FaultError` for a range that doubles cannot follow."""
        low, high = ends or sorted(((stored or 1) / _FOLD, (stored or 1) * _FOLD))
        if ends is None:
            low, high = float(f"{low:.6g}"), float(f"{high:.6g}")
        sizes = [abs(end) for end in (low, high) if end]
        fits = all(1 / _LARGEST < size < _LARGEST for size in sizes)
        span = cls(name, stored, low, high)
        is_short = fits and 2 * span.reach < _MOST_DECADES * math.log(10)
        too_wide = f"the range of '{name}' spans over {_MOST_DECADES} powers of ten"
        require(is_short, f"{too_wide}, or nears the limits of doubles; give a narrower one")
        is_wide = high - low > _NARROWEST * max(sizes)
        require(is_wide, f"the ends of the range of '{name}' agree to 8 digits; give a wider one")
        return span

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 or self.high < 0

    @cached_property
    def _unit(self) -> float:
        if self.logarithmic:
            return math.copysign(1.0, self.low)
        return min(abs(self.stored) or 1.0, self.high - self.low) / _FOLD

    def _stretched(self, value: float) -> float:
        if not self.logarithmic:
            return math.asinh(value / self._unit)
        size = math.log(abs(value)) if value * self._unit > 0 else -math.inf
        return size * self._unit

    @cached_property
    def _middle(self) -> float:
        return (self._stretched(self.low) + self._stretched(self.high)) / 2

    @cached_property
    def reach(self) -> float:
        return self._stretched(self.high) - self._middle

    @cached_property
    def extra_digits(self) -> int:
        """How many leading digits all values of a narrow range share."""
        return max(0, -math.floor(math.log10(2 * self.reach)) - 1)

    def coordinate(self, value: float | Fraction) -> float:
        """It rises with the value."""
        return self._stretched(float(value)) - self._middle

    def value(self, coordinate: float) -> float:
        inner, _ = self.inner(coordinate)
        return self._unit * math.exp(min(inner, 700.0)) if self.logarithmic else inner

    def inner(self, coordinate: float) -> tuple[float, float]:
        """The coordinate that `Rates` takes, with its slope: ln |value|, or the value itself."""
        stretched = min(max(coordinate + self._middle, -700.0), 700.0)
        if self.logarithmic:
            return stretched * self._unit, self._unit
        return self._unit * math.sinh(stretched), self._unit * math.cosh(stretched)

    def rounded(self, value: float, digits: int = 7) -> float:
        """Zero is kept free of rounding errors."""
        if not self.logarithmic and abs(value) < 1e-12 * self._unit:
            return 0.0
        return float(f"{value:.{digits + self.extra_digits}g}")

    def short_between(self, first: float, last: float) -> Fraction:
        """A decimal with few digits, in the middle half between two coordinates."""
        middle = self.value((first + last) / 2)
        for digits in range(1, 17):
            short = Fraction(f"{middle:.{digits}g}")
            if abs(2 * self.coordinate(short) - first - last) <= abs(last - first) / 2:
                break
        return short

    def is_same(self, first: float, second: float) -> bool:
        """Whether two values differ by no more than the error at the end of a branch."""
        gap = abs(self.coordinate(first) - self.coordinate(second))
        return gap < min(1e-4, 1e-3 * self.reach)
