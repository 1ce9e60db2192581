"""Values and logarithmic derivatives of terms, in any kind of arithmetic."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network.terms import Difference, Exponent, Exponential, Factor, Product, Sum


@dataclass(frozen=True)
class Arithmetic:
    """How to make a number, take a power and take an exponential."""

    number: Callable[[Any], Any]
    power: Callable[[Any, Exponent], Any]
    exp: Callable[[Any], Any]
    # The value of any other function, or its derivative by one argument: `None` or its number.
    other: Callable[[Factor, list[Any], int | None], Any] | None = None


class FactorValues:
    """The factors of a network, evaluated at one state."""

    def __init__(self, factors: Sequence[Factor], state: Sequence[Any], kind: Arithmetic) -> None:
        self._kind = kind
        self._factors = factors
        self._values = list(state)
        self._parts: list[list[Any]] = []
        self._slopes: list[dict[int, Any]] = []
        for factor in factors:
            parts = [self.value(part) for part in factor.parts]
            self._parts.append(parts)
            self._values.append(self._factor(factor, parts))

    def _factor(self, factor: Factor, parts: list[Any]) -> Any:
        if isinstance(factor, Sum | Difference):
            return sum(parts[1:], parts[0])
        return (
            self._kind.exp(parts[0])
            if isinstance(factor, Exponential)
            else self._other(factor, parts)
        )

    def _other(self, factor: Factor, parts: list[Any], place: int | None = None) -> Any:
        if self._kind.other is None:
            raise UnsupportedError("a function has no value in this arithmetic", "other_function")
        return self._kind.other(factor, parts, place)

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
            for place, (part, weight) in enumerate(zip(factor.parts, parts, strict=True)):
                if isinstance(factor, Sum | Difference):
                    weight = weight / total
                elif not isinstance(factor, Exponential):
                    weight = self._other(factor, parts, place)
                _add(slopes, weight, self.slopes(part))
            self._slopes.append(slopes)


def _add(total: dict[int, Any], weight: Any, slopes: dict[int, Any]) -> None:
    for index, slope in slopes.items():
        total[index] = total[index] + weight * slope if index in total else weight * slope
