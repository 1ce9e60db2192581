"""The parts of a network: variables, factors and terms.

Factors are numbered. The variables come first, and each further factor uses only earlier ones.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from sbml_signcond.system.real import ONE, Number

# An int or a Fraction; or a SymPy expression, where kinetic orders are symbolic.
Exponent: TypeAlias = Any
Powers: TypeAlias = tuple[tuple[int, Exponent], ...]
Complex: TypeAlias = tuple[tuple[int, Fraction], ...]


@dataclass(frozen=True)
class Product:
    """A constant times powers of factors, which are sorted by number."""

    constant: Number
    powers: Powers


@dataclass(frozen=True)
class Sum:
    """A factor that is a sum of positive products, such as a Michaelis-Menten denominator."""

    parts: tuple[Product, ...]


@dataclass(frozen=True)
class Exponential:
    """A factor that is the exponential of one positive product."""

    argument: Product

    @property
    def parts(self) -> tuple[Product]:
        return (self.argument,)


Factor: TypeAlias = Sum | Exponential


@dataclass(frozen=True)
class Variable:
    """A quantity that changes. `scale` turns reaction events into its own unit."""

    id: str
    name: str = ""
    initial: "Number | None" = None
    scale: Number = ONE


@dataclass(frozen=True)
class Term:
    """An edge from one complex to another, with a positive rate.

    The rate's constant is proportional to the powers of the file's own `parameters`; only
    parameters that can be changed without any other effect are listed. `vertices` names the
    edge's two ends in a graph whose vertices may share a complex. A `tied` term is no process of
    its own but a piece of a product that was multiplied out, so its direction takes no factor.
    """

    reaction: str
    forward: bool
    source: Complex
    target: Complex
    rate: Product
    parameters: tuple[tuple[str, Fraction], ...] = ()
    from_rule: bool = False
    vertices: tuple[str, str] | None = None
    tied: bool = False

    @property
    def direction(self) -> str:
        """A label that the terms of one direction of one reaction share."""
        return self.reaction if self.forward else f"{self.reaction} (backward)"

    @cached_property
    def change(self) -> dict[int, Fraction]:
        net = dict(self.target)
        for index, count in self.source:
            net[index] = net[index] - count if index in net else -count
        return {index: count for index, count in net.items() if count}


@dataclass(frozen=True)
class Guard:
    """A species set by an assignment rule, as a signed sum that must stay positive."""

    id: str
    parts: tuple[Product, ...]


@dataclass(frozen=True)
class Note:
    """A caveat on how the model was read."""

    code: str
    message: str
