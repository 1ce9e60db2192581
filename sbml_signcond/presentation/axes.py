"""The axes of plots. Logarithmic ones also reach beyond the range of a double."""

import math
from dataclasses import dataclass

from sbml_signcond.presentation.numbers import power_text

_MOST_TICKS = 6


@dataclass(frozen=True)
class Axis:
    """A logarithmic axis. All positions on it are logarithms to base ten."""

    low: float
    high: float
    label: str = ""

    @staticmethod
    def position(value: float) -> float:
        return math.log10(max(value, 1e-300))

    @classmethod
    def between(cls, low: float, high: float, margin: float, label: str = "") -> "Axis":
        """From two values, widened at each end by the share `margin` of its length."""
        ends = cls.position(low), cls.position(high)
        return cls.around(*ends, margin, label)

    @classmethod
    def around(cls, low: float, high: float, margin: float, label: str = "") -> "Axis":
        """Like `between`, from two positions."""
        extra = margin * (high - low) if high > low else max(0.5, 1e-3 * abs(low))
        return cls(float(low - extra), float(high + extra), label)

    @property
    def digits(self) -> int:
        """As many as tell apart positions that the eye can."""
        return max(3, 2 - math.floor(math.log10(self.high - self.low)))

    def share(self, position: float) -> float:
        return (position - self.low) / (self.high - self.low)

    def ticks(self, most: int = _MOST_TICKS) -> list[tuple[float, str]]:
        span = self.high - self.low
        if span < 0.8:
            return self._even_ticks(most)
        decades = range(math.floor(self.low), math.ceil(self.high) + 1, math.ceil(span / most))
        for leads in ((1, 2, 5), (1, 3), (1,)):
            places = (decade + math.log10(lead) for decade in decades for lead in leads)
            inside = [place for place in places if self.low <= place <= self.high]
            if len(inside) <= most and (decades.step == 1 or len(leads) == 1):
                break
        return [(place, power_text(place)) for place in inside]

    def _even_ticks(self, most: int) -> list[tuple[float, str]]:
        """Round values at equal distances, for an axis of less than a decade."""
        whole = math.floor(self.low)
        low, high = 10 ** (self.low - whole), 10 ** (self.high - whole)
        step = round_step((high - low) / most)
        # One tick alone would give no scale.
        step /= 1 if math.floor(high / step) > math.ceil(low / step) else 2
        counts = range(math.ceil(low / step), math.floor(high / step) + 1)
        places = (whole + math.log10(count * step) for count in counts)
        return [(place, power_text(place, 10)) for place in places]


class LinearAxis(Axis):
    """Its positions are the values themselves."""

    @staticmethod
    def position(value: float) -> float:
        return value

    def ticks(self, most: int = _MOST_TICKS) -> list[tuple[float, str]]:
        unit = 10.0 ** math.floor(math.log10(self.high - self.low))
        step = unit * round_step((self.high - self.low) / unit / most)
        counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(count * step, f"{count * step:.8g}") for count in counts]


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least this."""
    unit = 10.0 ** math.floor(math.log10(max(least, 1e-15)))
    return next(lead * unit for lead in (1, 2, 5, 10) if lead * unit >= least)
