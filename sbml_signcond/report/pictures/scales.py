"""Numbers and logarithmic axes, also beyond the range of a double."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

_WIDE = Context(prec=17, Emax=MAX_EMAX, Emin=MIN_EMIN)
_MOST_TICKS = 6


def _decimal(exact: str) -> Decimal:
    above, _, below = exact.partition("/")
    return _WIDE.divide(Decimal(above), Decimal(below or 1))


def _written(value: Decimal, digits: int) -> str:
    value = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN).normalize(value)
    return format(value, "f" if -5 < value.adjusted() < 6 else "e").replace("e+", "e")


def rounded(exact: str, digits: int = 6) -> str:
    """
    >>> rounded("2/3", 3), rounded("1.50e-400")
    ('0.667', '1.5e-400')
    """
    return _written(_decimal(exact), digits)


def log10(exact: str) -> float:
    value = _decimal(exact).copy_abs()
    return value.adjusted() + math.log10(value.scaleb(-value.adjusted(), _WIDE))


def power_text(exponent: float, digits: int = 4) -> str:
    """Ten to this power."""
    whole = math.floor(exponent)
    return _written(Decimal(10 ** (exponent - whole)).scaleb(whole, _WIDE), digits)


def clipped(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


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
        """From two values."""
        ends = cls.position(low), cls.position(high)
        return cls.around(*ends, margin, label) if margin else cls(*ends, label)

    @classmethod
    def around(cls, low: float, high: float, margin: float, label: str = "") -> "Axis":
        room = margin * (high - low) or 0.5
        return cls(float(low - room), float(high + room), label)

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
