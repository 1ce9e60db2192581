"""Values and logarithmic derivatives of terms, in any kind of arithmetic."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sbml_signcond.network.terms import Exponent, Factor, Product, Sum
from sbml_signcond.system import real


@dataclass(frozen=True)
class Arithmetic:
    """How to make a number, take a power and take an exponential."""

    number: Callable[[Any], Any]
    power: Callable[[Any, Exponent], Any]
    exp: Callable[[Any], Any]


FLOATS = Arithmetic(float, math.pow, math.exp)
EXACT = Arithmetic(lambda number: number, real.power, lambda value: real.apply("exp", value))
BALLS = Arithmetic(real.ball, lambda base, e: base ** real.ball(e), lambda value: value.exp())


class Point:
    """The factors of a network, evaluated at one state."""

    def __init__(self, factors: Sequence[Factor], state: Sequence[Any], kind: Arithmetic) -> None:
        self._kind = kind
        self._factors = factors
        self._values = list(state)
        self._parts: list[list[Any]] = []
        self._slopes: list[dict[int, Any]] = []
        for factor in factors:
            parts = [self.value(part) for part in factor.parts]
            total = sum(parts[1:], parts[0])
            self._parts.append(parts)
            self._values.append(total if isinstance(factor, Sum) else kind.exp(total))

    def value(self, product: Product) -> Any:
        result = self._kind.number(product.constant)
        for index, exponent in product.powers:
            base = self._values[index]
            result = result * (base if exponent == 1 else self._kind.power(base, exponent))
        return result

    def slopes(self, product: Product) -> dict[int, Any]:
        """d ln(product) / d ln(variable), for each variable that the product depends on."""
        if not self._slopes:
            self._differentiate_factors()
        result: dict[int, Any] = {}
        for index, exponent in product.powers:
            _add(result, self._kind.number(exponent), self._slopes[index])
        return result

    def _differentiate_factors(self) -> None:
        count = len(self._values) - len(self._factors)
        self._slopes.extend({index: self._kind.number(1)} for index in range(count))
        for factor, parts, total in zip(
            self._factors, self._parts, self._values[count:], strict=True
        ):
            slopes: dict[int, Any] = {}
            for part, value in zip(factor.parts, parts, strict=True):
                _add(slopes, value / total if isinstance(factor, Sum) else value, self.slopes(part))
            self._slopes.append(slopes)


def _add(total: dict[int, Any], weight: Any, slopes: dict[int, Any]) -> None:
    for index, slope in slopes.items():
        total[index] = total[index] + weight * slope if index in total else weight * slope
