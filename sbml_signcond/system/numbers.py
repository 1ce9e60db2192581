"""Exact numbers to and from JSON."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sbml_signcond.system import real

_EXACT = re.compile(r"-?(\d+(/\d+)?|\d+\.?\d*(e[+-]?\d{1,4})?)")

# A string, or summands: each is a rational and then [function, argument, exponent] triples.
NumberData = str | list[list[str | list[Any]]]


def fraction(data: Any) -> Fraction:
    """Read an exact number such as "3/2" or "1.5e-7"."""
    if not isinstance(data, str) or (number := _parsed(data)) is None:
        raise ValueError(f"{str(data)[:40]!r} is not an exact number")
    return number


@lru_cache(maxsize=256)
def _parsed(text: str) -> Fraction | None:
    """Most numbers of a result are the same few."""
    return Fraction(text) if _EXACT.fullmatch(text) else None


def dump_number(number: Any) -> NumberData:
    """A string, or for an irrational constant the summands of its atoms."""
    if not isinstance(number, real.Real):
        return str(number)
    return [
        [str(scale), *([atom.kind, dump_number(atom.argument), str(e)] for atom, e in atoms)]
        for atoms, scale in number.summands
    ]


def load_number(data: Any) -> real.Number:
    if not isinstance(data, list):
        return fraction(data)
    total: real.Number = Fraction(0)
    for scale, *atoms in data:
        value: real.Number = fraction(scale)
        for kind, argument, exponent in atoms:
            value = value * real.from_atom(_load_atom(kind, argument), fraction(exponent))
        total = total + value
    return total


def _load_atom(kind: str, argument: Any) -> real.Atom:
    if kind in ("pi", "open"):
        return real.Atom.of(kind, str(argument))
    number = load_number(argument)
    if kind == "value":
        valid = real.sign(number) > 0
    else:
        valid = kind in real.FUNCTIONS and real.apply(kind, number) != 0
    if not valid:
        raise ValueError(f"{str(kind)[:40]!r} does not give a positive constant")
    return real.Atom.of(kind, number)
