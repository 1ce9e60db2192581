"""MathML's functions at constant arguments."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.system import real
from sbml_signcond.system.real import ONE, Number

RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}
RECIPROCALS |= {f"{name}h": f"{other}h" for name, other in RECIPROCALS.items()}


def _floor(number: Number) -> Fraction:
    if isinstance(number, Fraction):
        return Fraction(math.floor(number))
    if real.open_ids(number):
        raise real.needs_value(number)
    with real.precision(4096):
        whole = real.ball(number).floor().unique_fmpz()
    if whole is None:
        raise UnsupportedError("a constant is too near a whole number", "undecidable_constant")
    return Fraction(int(whole))


def divide(top: Number, bottom: Number) -> Number:
    return ONE if top and top == bottom else top * real.power(bottom, -1)


def _quotient(top: Number, bottom: Number) -> Number:
    ratio = divide(top, bottom)
    return _floor(ratio) if real.sign(ratio) >= 0 else -_floor(-ratio)


def _factorial(number: Number) -> Number:
    if not isinstance(number, Fraction) or number.denominator != 1 or number < 0:
        raise real.undefined("it takes the factorial of a number that is not natural")
    if number > 800:
        raise real.too_large()
    return Fraction(math.factorial(int(number)))


def _log(base: Number, number: Number) -> Number:
    ratio = divide(real.apply("log", number), real.apply("log", base))
    if isinstance(base, Fraction) and isinstance(number, Fraction) and abs(float(ratio)) < 1000:
        whole = round(float(ratio))
        if base**whole == number:
            return Fraction(whole)
    return ratio


def _unary(name: str) -> Callable[[Number], Number] | None:
    stem = name.removeprefix("arc")
    if stem in RECIPROCALS and stem != name:
        return lambda x: real.apply(f"a{RECIPROCALS[stem]}", divide(ONE, x))
    if stem in RECIPROCALS:
        return lambda x: divide(ONE, real.apply(RECIPROCALS[stem], x))
    short = "log" if name == "ln" else name.replace("arc", "a")
    return (lambda x: real.apply(short, x)) if short in real.FUNCTIONS else None


_OTHERS: dict[str, tuple[int, Callable[..., Number]]] = {
    "floor": (1, _floor),
    "ceiling": (1, lambda x: -_floor(-x)),
    "factorial": (1, _factorial),
    "log": (2, _log),
    "quotient": (2, _quotient),
    "rem": (2, lambda top, bottom: top - bottom * _quotient(top, bottom)),
}


def arity(name: str) -> int | None:
    """How many arguments one of these functions takes."""
    return _OTHERS[name][0] if name in _OTHERS else 1 if _unary(name) else None


def apply(name: str, arguments: Sequence[Number]) -> Number | None:
    """The value, or None if there is no such function of that many arguments."""
    count, function = _OTHERS.get(name) or (1, _unary(name))
    return function(*arguments) if function and count == len(arguments) else None
