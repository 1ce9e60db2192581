"""Sums of species and equations of reactions, as text."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from sbml_signcond.network.serial import TermData, Vector
from sbml_signcond.network.text import combination_text
from sbml_signcond.presentation.names import Names


@lru_cache(maxsize=256)
def _coefficient(text: str) -> int | Fraction | str:
    try:
        number = Fraction(text)
    except ValueError:
        return text
    return int(number) if number.denominator == 1 else number


def weighted_sum(weights: Mapping[str, str], names: Names | None = None) -> str:
    """A linear combination, whose weights may be symbols.

    >>> weighted_sum({"A": "2", "B": "-1", "C": "a"})
    '2 A - B + a C'
    """
    parts = {name: _coefficient(weight) for name, weight in weights.items()}
    return names.sum(parts) if names else combination_text(parts.items())


def direction(term: TermData) -> str:
    """The label by which evidence names one direction of a reaction."""
    return term.reaction + ("" if term.direction == "forward" else " (backward)")


def arrow(names: Names, left: Vector, right: Vector) -> str:
    sides = (weighted_sum(side, names) if side else "∅" for side in (left, right))
    return " → ".join(sides)


def equation(term: TermData, names: Names) -> str:
    return arrow(names, term.source, term.target)
