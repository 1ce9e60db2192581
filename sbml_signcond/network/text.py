"""Complexes, rates and numbers as people read them."""

from collections.abc import Iterable, Sequence
from decimal import Context
from fractions import Fraction
from typing import Any

from sbml_signcond.network.terms import Exponential, Factor, Function, Opaque, Powers, Product
from sbml_signcond.system.text import formula, number_text

MAX_FACTOR_TEXT = 2000


def decimal_text(number: Fraction) -> str:
    """An exact form: a decimal if the number has one, and otherwise a fraction."""
    digits = 4 * len(str(number.denominator)) + len(str(number.numerator))
    context = Context(prec=digits)
    value = context.normalize(context.divide(number.numerator, number.denominator))
    if Fraction(value) != number:
        return str(number)
    return format(value, "f" if -5 < value.adjusted() < 7 else "e")


def _grouped(number: Any) -> str:
    text = number_text(number)
    return f"({text})" if any(mark in text for mark in " /*") else text


def combination_text(parts: Iterable[tuple[str, Any]]) -> str:
    """For example `A + 2 B - C`, or `0`."""
    text = ""
    for name, count in parts:
        negative = isinstance(count, int | Fraction) and count < 0
        size = -count if negative else count
        lead = (" - " if negative else " + ") if text else ("-" if negative else "")
        text += lead + (name if size == 1 else f"{_grouped(size)} {name}")
    return text or "0"


def complex_text(species: Sequence[str], entries: Powers) -> str:
    return combination_text((species[index], count) for index, count in entries)


def factor_keys(species: Sequence[str], count: int) -> list[str]:
    """What a result calls the variables and the further factors."""
    return [*species, *(f"#{number}" for number in range(1, count + 1))]


def factor_texts(species: Sequence[str], factors: Sequence[Factor]) -> list[str]:
    texts = list(species)
    for factor in factors:
        parts = [product_text(texts, part) for part in factor.parts]
        if isinstance(factor, Opaque):
            parts = [formula(factor.node)]
        inner = ", ".join(parts) if isinstance(factor, Function) else " + ".join(parts)
        inner = inner.replace(" + -1*", " - ").replace(" + -", " - ")
        # Shared factors can double the text at each level of nesting.
        inner = inner if len(inner) <= MAX_FACTOR_TEXT else "..."
        name = "exp" if isinstance(factor, Exponential) else ""
        if isinstance(factor, Function):
            name = factor.kind
        texts.append(f"{name}({inner})")
    return texts


def product_text(names: Sequence[str], product: Product) -> str:
    above = [] if product.constant == 1 else [_grouped(product.constant)]
    below: list[str] = []
    for index, exponent in product.powers:
        inverse = isinstance(exponent, int | Fraction) and exponent < 0
        size = -exponent if inverse else exponent
        text = names[index] if size == 1 else f"{names[index]}^{_grouped(size)}"
        (below if inverse else above).append(text)
    return "/".join(["*".join(above) or "1", *below])


def listing(items: Iterable[str], most: int = 8) -> str:
    """`a, b, c`, cut short with a count of the rest."""
    names = list(dict.fromkeys(items))
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listing((f"'{name}'" for name in names), most)
