"""Exact real constants, such as 0.5^2.3 or ln(2)/3, that fractions cannot hold.

A constant is a `Fraction` whenever possible. Otherwise it is a rational combination of products
of positive atoms, so that equal expressions cancel exactly and ball arithmetic can enclose it.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias, cast

from flint import arb, ctx, fmpz

from sbml_signcond.errors import UnsupportedError, option
from sbml_signcond.signs.exact import to_fmpq

# Python refuses to print an integer of more than twice this size.
MAX_BITS = 7000
MAX_TEXT = 200_000
MAX_SUMMANDS = 64

# An atom stands for the absolute value of one of these, applied to its argument.
FUNCTIONS = frozenset(
    {"exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
    | {"asin", "acos", "atan", "asinh", "acosh", "atanh"}
)

Monomial: TypeAlias = "tuple[tuple[Atom, Fraction], ...]"
ONE = Fraction(1)
_PRECISION_LOCK = threading.RLock()


@dataclass(frozen=True, order=True)
class Atom:
    """A positive number: pi, a value that the file leaves open, a plain `value`, or a function."""

    text: str
    kind: str = field(compare=False)
    argument: Any = field(compare=False)

    @classmethod
    def of(cls, kind: str, argument: Any = "") -> Atom:
        text = {"pi": "pi", "open": f"[{argument}]", "value": f"({argument})"}.get(kind)
        text = text or f"|{kind}({argument})|"
        if len(text) > MAX_TEXT:
            raise too_large()
        return cls(text, kind, argument)

    @cached_property
    def open_ids(self) -> frozenset[str]:
        return frozenset([self.argument]) if self.kind == "open" else open_ids(self.argument)

    @cached_property
    def _balls(self) -> dict[int, arb]:
        return {}

    def ball(self) -> arb:
        """Kept for each precision, as nested constants can share an atom exponentially often."""
        with _PRECISION_LOCK:
            if ctx.prec not in self._balls:
                self._balls[ctx.prec] = self._enclosed()
            return self._balls[ctx.prec]

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's balls cannot be pickled."""
        return {key: value for key, value in vars(self).items() if key != "_balls"}

    def _enclosed(self) -> arb:
        if self.kind == "pi":
            return arb.pi()
        if self.kind == "open":
            return arb(1)
        if self.kind == "between":
            return arb.union(*map(ball, self.argument))
        inner = ball(self.argument)
        return inner if self.kind == "value" else abs(getattr(inner, self.kind)())


@dataclass(frozen=True)
class Real:
    """A constant that is not known to be rational. Arithmetic gives a `Fraction` where it can."""

    summands: tuple[tuple[Monomial, Fraction], ...]

    def __add__(self, other: Any) -> Number:
        return combine([*self.summands, *summands(other)])

    def __mul__(self, other: Any) -> Number:
        if isinstance(other, int | Fraction) and other:
            return Real(tuple((atoms, scale * other) for atoms, scale in self.summands))
        left, right = self.summands, summands(other)
        if len(left) * len(right) > MAX_SUMMANDS and len(right) > 1 and not open_ids(self):
            left = summands(_as_atom(self))
        if len(left) * len(right) > MAX_SUMMANDS**2:
            raise too_large()
        return combine(_product(a * b, [*p, *q]) for p, a in left for q, b in right)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Any) -> Number:
        return self + -other

    def __rsub__(self, other: Any) -> Number:
        return -self + other

    def __truediv__(self, other: Any) -> Number:
        return ONE if self == other else self * power(other, -ONE)

    def __rtruediv__(self, other: Any) -> Number:
        return power(self, -ONE) * other

    def __float__(self) -> float:
        with precision(128):
            return float(ball(self))

    def __str__(self) -> str:
        return " + ".join(
            "*".join([str(scale), *(f"{atom.text}^({exponent})" for atom, exponent in atoms)])
            for atoms, scale in self.summands
        )


Number: TypeAlias = Fraction | Real


def too_large() -> UnsupportedError:
    return UnsupportedError("a constant is too large to hold exactly", "too_complex")


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """FLINT has one precision for the whole process, so threads take turns with it."""
    with _PRECISION_LOCK:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def bounded(number: Any) -> Any:
    """The number itself, unless it has grown too long."""
    if type(number) is int:
        if number.bit_length() > MAX_BITS:
            raise too_large()
    elif type(number) is Real:
        for atoms, scale in number.summands:
            bounded(scale)
            for _, exponent in atoms:
                bounded(exponent)
    elif (abs(number.numerator) | number.denominator).bit_length() > MAX_BITS:
        raise too_large()
    return number


def plain(number: Fraction | int) -> Fraction | int:
    """A whole number as an int, with which arithmetic is many times faster."""
    return number.numerator if number.denominator == 1 else number


def summands(number: Number | int) -> tuple[tuple[Monomial, Fraction], ...]:
    return number.summands if isinstance(number, Real) else (((), Fraction(number)),)


def combine(parts: Iterable[tuple[Monomial, Fraction]]) -> Number:
    total: dict[Monomial, Fraction] = {}
    for atoms, scale in parts:
        known = total.get(atoms)
        total[atoms] = scale if known is None else known + scale
    kept = tuple(sorted(item for item in total.items() if item[1]))
    if not kept:
        return Fraction(0)
    return kept[0][1] if len(kept) == 1 and not kept[0][0] else Real(kept)


def _product(scale: Fraction, atoms: Iterable[tuple[Atom, Fraction]]) -> tuple[Monomial, Fraction]:
    exponents: dict[Atom, Fraction] = {}
    for atom, exponent in atoms:
        exponents[atom] = exponents[atom] + exponent if atom in exponents else exponent
    for atom, exponent in exponents.items():
        is_reduced = 0 < exponent.numerator < exponent.denominator
        if not is_reduced and atom.kind == "value" and isinstance(atom.argument, Fraction):
            whole, exponents[atom] = divmod(exponent, 1)
            scale *= _whole_power(atom.argument, whole)
    return tuple(sorted(item for item in exponents.items() if item[1])), scale


def from_atom(atom: Atom, exponent: Fraction = ONE) -> Number:
    return combine([_product(ONE, [(atom, exponent)])])


def _as_atom(number: Real) -> Number:
    direction = sign(number)
    return from_atom(Atom.of("value", number * direction)) * direction


def open_value(name: str) -> Number:
    """A positive number of unknown size. Where a number is needed, it counts as 1."""
    return from_atom(Atom.of("open", name))


def between(first: Fraction, second: Fraction) -> Number:
    """Any one number between two of the same sign. What balls prove of it holds for them all."""
    if first * second <= 0:
        raise ValueError("the ends of a segment need the same sign")
    return from_atom(Atom.of("between", (abs(first), abs(second)))) * sign(first)


def open_ids(number: object) -> frozenset[str]:
    if not isinstance(number, Real):
        return frozenset()
    return frozenset().union(*(atom.open_ids for atoms, _ in number.summands for atom, _ in atoms))


def ball(number: Number | int) -> arb:
    """An enclosure at the current precision."""
    if type(number) is int:
        return arb(number)
    if not isinstance(number, Real):
        return arb(to_fmpq(number))
    total = arb(0)
    for atoms, scale in number.summands:
        value = ball(scale)
        for atom, exponent in atoms:
            value *= atom.ball() ** ball(exponent)
        total += value
    return total


def rational_bounds(number: Number) -> tuple[Fraction, Fraction]:
    """Short fractions on either side, which agree to 12 digits unless its summands cancel."""
    with precision(4096):
        value = ball(number)
    with precision(44):
        ends = value.lower(), value.upper()
    if not value.is_finite():
        raise undefined()
    low, high = (int(m) * power(2, int(e)) for m, e in (end.man_exp() for end in ends))
    return cast(Fraction, low), cast(Fraction, high)


def parts_by_sign(number: Number) -> dict[int, Number]:
    """Split a constant into parts that keep their sign whatever its open values are."""
    if not isinstance(number, Real) or not open_ids(number):
        return {sign(number): number} if number else {}
    groups: dict[Monomial, list[tuple[Monomial, Fraction]]] = {}
    for atoms, scale in summands(number):
        key = tuple(item for item in atoms if item[0].open_ids)
        groups.setdefault(key, []).append((atoms, scale))
    parts: dict[int, Number] = {}
    for group in groups.values():
        part = combine(group)
        direction = _proven_sign(part)
        parts[direction] = part + parts.get(direction, 0)
    return parts


def sign(number: Number | int) -> int:
    """The proven sign. Raises `UnsupportedError` rather than guess."""
    if not isinstance(number, Real):
        return (number.numerator > 0) - (number.numerator < 0)
    if not open_ids(number):
        return _proven_sign(number)
    directions = list(parts_by_sign(number))
    if len(directions) > 1:
        raise needs_value(number)
    return directions[0]


def needs_value(number: Number) -> UnsupportedError:
    names = ", ".join(f"'{name}'" for name in sorted(open_ids(number)))
    message = f"a value is needed for {names}; give one with {option('set')}"
    error = UnsupportedError(message, "missing_value")
    error.ids = open_ids(number)
    return error


def _proven_sign(number: Number) -> int:
    signs = {sign(scale) for _, scale in summands(number)}
    return signs.pop() if len(signs) == 1 else _ball_sign(lambda: ball(number))


def _ball_sign(enclose: Any) -> int:
    for bits in (128, 4096):
        with precision(bits):
            value = enclose()
        if not value.is_finite() and bits > 128:
            raise undefined()
        if value > 0 or value < 0 or value.is_zero():
            return int(value > 0) - int(value < 0)
    raise UnsupportedError("a constant cannot be told apart from zero", "undecidable_constant")


def undefined(what: str = "a constant is infinite or undefined") -> UnsupportedError:
    return UnsupportedError(what, "undefined_value")


def _whole_power(base: Fraction, exponent: int) -> Fraction:
    if min(abs(exponent), 10**9) * math.log2(max(abs(base.numerator), base.denominator)) > MAX_BITS:
        raise too_large()
    return base**exponent


def _rational_power(base: Fraction, exponent: Fraction) -> Number:
    degree = exponent.denominator
    if degree <= max(base.numerator, base.denominator).bit_length():
        root = Fraction(*(int(fmpz(part).root(degree)) for part in base.as_integer_ratio()))
        if root**degree == base:
            return _whole_power(root, exponent.numerator)
    return ONE if base == 1 else from_atom(Atom.of("value", base), exponent)


def power(base: Number | int, exponent: Number | int) -> Number:
    base = base if isinstance(base, Real) else Fraction(base)
    if exponent == 0:
        return ONE
    if exponent == 1:
        return base
    if base == 0:
        if sign(exponent) < 0:
            raise undefined("it divides by zero")
        return base
    whole = not isinstance(exponent, Real) and exponent.denominator == 1
    if not whole and sign(base) < 0:
        raise undefined("it takes a root of a negative number")
    if isinstance(exponent, Real):
        return _real_power(base, exponent)
    if not isinstance(base, Real):
        return _whole_power(base, int(exponent)) if whole else _rational_power(base, exponent)  # type: ignore[arg-type]
    ((atoms, scale),) = summands(_as_atom(base) if len(base.summands) > 1 else base)
    return combine([_product(ONE, ((a, e * exponent) for a, e in atoms))]) * power(scale, exponent)


def product(powers: Sequence[tuple[Number, Any]]) -> Number:
    """Of these bases to these exponents. Fractions are cancelled once, and not at each step."""
    if len(powers) == 1:
        return powers[0][0] if powers[0][1] == 1 else power(*powers[0])
    top = bottom = 1
    others: list[Number] = []
    for base, exponent in powers:
        if type(base) is Fraction and base and type(exponent) is int and abs(exponent) <= 8:
            above, below = base.as_integer_ratio()[:: 1 if exponent > 0 else -1]
            top, bottom = top * above ** abs(exponent), bottom * below ** abs(exponent)
        else:
            others.append(power(base, exponent))
    return math.prod(others, start=Fraction(top, bottom))  # type: ignore[arg-type]


def _real_power(base: Number, exponent: Real) -> Number:
    if open_ids(base):
        raise needs_value(base)
    return apply("exp", exponent * apply("log", base))


def apply(function: str, argument: Number) -> Number:
    """One of `FUNCTIONS` at a constant."""
    if argument == 0 and function in ("exp", "cos", "cosh"):
        return ONE
    if function == "exp":
        if isinstance(argument, Real):
            return from_atom(Atom.of("exp", argument))
        return from_atom(Atom.of("exp", ONE), argument)
    if open_ids(argument):
        raise needs_value(argument)
    direction = _ball_sign(lambda: getattr(ball(argument), function)())
    return from_atom(Atom.of(function, argument)) * direction


PI = from_atom(Atom.of("pi"))
