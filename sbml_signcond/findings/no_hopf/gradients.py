"""The polyhedron in which the gradient of a term's logarithm lies, whatever the constants."""

from collections.abc import Iterator, Set
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.terms import Difference, Factor, Function, Opaque, Powers, Product, Sum
from sbml_signcond.signs import sparse

_MOST_GENERATORS = 200


class Generator(NamedTuple):
    """A corner or a ray: a combination of the gradients of the factors with these numbers."""

    is_corner: bool
    powers: Powers


# The gradient is a sum of the generators with weights, of which the corners' add up to one.
# Each generator maps to whether its weight is surely positive. Otherwise it may also be zero.
Polyhedron = dict[Generator, bool]


def has_kink(factor: Factor) -> bool:
    """Whether it may lack a derivative somewhere."""
    if isinstance(factor, Function):
        return not FUNCTIONS[factor.kind].directions
    return isinstance(factor, Opaque)


def slope_signs(polyhedron: Polyhedron) -> dict[int, dict[int, bool]]:
    """For each variable, the signs that the slope can have, and whether each is surely there."""
    found: dict[int, dict[int, bool]] = {}
    for generator, is_sure in polyhedron.items():
        for index, entry in generator.powers:
            signs, sign = found.setdefault(index, {}), 1 if entry > 0 else -1
            signs[sign] = signs.get(sign, False) or is_sure
    return found


class Gradients:
    """The polyhedra of a network's terms."""

    def __init__(self, network: Network) -> None:
        self._network, self._size = network, len(network.variables)

    @cached_property
    def _reads(self) -> list[set[int]]:
        reads = [{index} for index in range(self._size)]
        for factor in self._network.factors:
            reads.append(set().union(*(reads[i] for part in factor.parts for i, _ in part.powers)))
        return reads

    def read_by(self, product: Product) -> set[int]:
        """The variables that it depends on."""
        return set().union(*(self._reads[index] for index, _ in product.powers))

    def of(self, product: Product, variables: Set[int]) -> Polyhedron:
        """The gradient by these variables. If it has too many corners, only its signs are kept."""
        if (found := self._expanded(product, variables)) is not None:
            return found
        box = {Generator(True, ()): True}
        for index in sorted(self.read_by(product) & variables):
            single = self._expanded(product, {index})
            signs = slope_signs(single).get(index, {}) if single else {1: True, -1: True}
            box |= {Generator(False, ((index, sign),)): sure for sign, sure in signs.items()}
        return box

    def _expanded(self, product: Product, variables: Set[int]) -> Polyhedron | None:
        """Factors are replaced by their parts, the outermost first, so that inner ones cancel.

        That is how `y / (K + y)` is seen to rise with `y`, whatever `y` is made of.
        """
        found: Polyhedron = {}
        self._include(found, Generator(True, product.powers), True, variables)
        while (top := max((i for item in found for i, _ in item.powers), default=0)) >= self._size:
            deadline.check()
            factor, before, found = self._network.factors[top - self._size], found, {}
            for generator, is_sure in before.items():
                for piece, stays_sure in _replaced(generator, top, factor):
                    self._include(found, piece, is_sure and stays_sure, variables)
                if len(found) > _MOST_GENERATORS:
                    return None
        corners = [generator for generator in found if generator.is_corner]
        if len(corners) == 1:
            found[corners[0]] = True
        return found

    def _include(self, found: Polyhedron, item: Generator, sure: bool, variables: Set[int]) -> None:
        powers = {i: e for i, e in sorted(item.powers) if not variables.isdisjoint(self._reads[i])}
        if powers or item.is_corner:
            powers = powers if item.is_corner else sparse.primitive(powers)
            key = Generator(item.is_corner, tuple(powers.items()))
            found[key] = found.get(key, False) or sure


def _replaced(item: Generator, index: int, factor: Factor) -> Iterator[tuple[Generator, bool]]:
    """The generators that take its place, and whether the weight of each is surely positive."""
    rest = dict(item.powers)
    exponent = rest.pop(index, 0)

    def with_part(part: Product) -> Generator:
        powers = sparse.combination({0: 1, 1: exponent}, [rest, dict(part.powers)])
        return Generator(item.is_corner, tuple(powers.items()))

    def ray(*summands: tuple[Fraction | int, Product]) -> Generator:
        weights = {place: weight * exponent for place, (weight, _) in enumerate(summands)}
        powers = sparse.combination(weights, [dict(part.powers) for _, part in summands])
        return Generator(False, tuple(powers.items()))

    if not exponent:
        yield item, True
    elif isinstance(factor, Sum):
        yield from ((with_part(part), True) for part in factor.parts)
    elif isinstance(factor, Difference):
        # The gradient of ln(P - Q) is that of ln P, and Q / (P - Q) times that of ln(P / Q).
        above, below = factor.sides
        yield from ((with_part(part), True) for part in above)
        yield from ((ray((1, first), (-1, second)), True) for first in above for second in below)
    elif isinstance(factor, Function) and has_kink(factor):
        yield from ((with_part(part), False) for part in factor.parts)
    else:
        yield Generator(item.is_corner, tuple(rest.items())), True
        if isinstance(factor, Opaque):
            yield from ((ray((sign, part)), True) for part in factor.parts for sign in (1, -1))
        else:
            signs = FUNCTIONS[factor.kind].directions if isinstance(factor, Function) else (1,)
            yield from ((ray(pair), True) for pair in zip(signs, factor.parts, strict=True))
