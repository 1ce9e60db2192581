"""The parts of a network: variables, factors and terms.

Factors are numbered. The variables come first, and each further factor uses only earlier ones.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from sbml_signcond.system import real
from sbml_signcond.system.graph import Node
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
    """A factor that is a sum of positive products, such as a Michaelis-Menten denominator.

    Like every factor, it lists the file's `parameters` that went into its own constants.
    """

    parts: tuple[Product, ...]
    parameters: tuple[str, ...] = ()


@dataclass(frozen=True)
class Difference:
    """An implicit species: a signed sum, which is positive on the domain of the verdict."""

    parts: tuple[Product, ...]
    parameters: tuple[str, ...] = ()
    text: str = ""

    @property
    def sides(self) -> tuple[list[Product], list[Product]]:
        """The positive parts and the negative ones."""
        above = [part for part in self.parts if real.sign(part.constant) > 0]
        return above, [part for part in self.parts if part not in above]


@dataclass(frozen=True)
class Exponential:
    """A factor that is the exponential of one positive product."""

    argument: Product
    parameters: tuple[str, ...] = ()

    @property
    def parts(self) -> tuple[Product]:
        return (self.argument,)


@dataclass(frozen=True)
class Function:
    """A factor that is one of `functions.FUNCTIONS`, with the `parts` as its arguments."""

    kind: str
    parts: tuple[Product, ...]
    parameters: tuple[str, ...] = ()


@dataclass(frozen=True)
class Opaque:
    """A factor without a normal form, which reads the variables that are its `parts`.

    It is positive, or at least zero if it `vanishes`. `text` is the math that it stands for.
    """

    parts: tuple[Product, ...]
    parameters: tuple[str, ...]
    node: Node
    text: str
    vanishes: bool = False
    jumps: bool = False


Factor: TypeAlias = Sum | Difference | Exponential | Function | Opaque


def with_parts(factor: Factor, parts: Iterable[Product]) -> Factor:
    if isinstance(factor, Exponential):
        return Exponential(next(iter(parts)), factor.parameters)
    return replace(factor, parts=tuple(parts))


@dataclass(frozen=True)
class NetworkVariable:
    """A quantity that changes. `scale` turns reaction events into its own unit."""

    id: str
    name: str = ""
    initial: "Number | None" = None
    scale: Number = ONE
    algebraic: bool = False


@dataclass(frozen=True)
class Term:
    """An edge from one complex to another, with a positive rate.

    The rate's constant is proportional to the powers of the file's own `parameters`; only
    parameters that can be changed without any other effect are listed. `vertices` names the
    edge's two ends in a graph whose vertices may share a complex. A `tied` term is no process of
    its own but a piece of a product that was multiplied out, so its direction takes no factor.
    A term that was added up from several flows has `shares`: each flow's rate has that multiple
    of it.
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
    shares: tuple[tuple[str, Fraction], ...] = ()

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
class ParameterScope:
    """The network has one form for all positive values of the `free` ids, but for its constants.

    `held` says for each other id why its stored value matters. Those that are `fixed`, such as
    exponents and zeros, are not a witness's to change either. The `deciding` ones settle a sign
    or a branch. The `conditions` are the comparisons that the reading `signs` keeps.
    """

    free: tuple[str, ...]
    held: Mapping[str, str]
    fixed: frozenset[str] = frozenset()
    deciding: frozenset[str] = frozenset()
    conditions: tuple[str, ...] = ()
