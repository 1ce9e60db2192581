"""Numbers as text, also beyond the range of a double."""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

_WIDE = Context(prec=17, Emax=MAX_EMAX, Emin=MIN_EMIN)


def _decimal(exact: str) -> Decimal:
    above, _, below = exact.partition("/")
    return _WIDE.divide(Decimal(above), Decimal(below or 1))


def _written(value: Decimal, digits: int) -> str:
    value = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN).normalize(value)
    return format(value, "f" if -5 < value.adjusted() < 6 else "e").replace("e+", "e")


def rounded(exact: str, digits: int = 6) -> str:
    """A decimal or a fraction, as results store them, to so many significant digits.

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
