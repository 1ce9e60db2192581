"""The reading `signs`, in which constants keep the order that sets the direction of an effect.

In `a0 + (a - a0) K / (K + x)` and in `(a K + a0 x) / (K + x)`, x represses only while a0 < a.
This reading makes `a - a0` one constant, and writes the second law like the first. So it does
with `a H + a0 (1 - H)`, a mixture of two levels, where H is such a share as `K / (K + x)`.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import combinations, pairwise, product
from typing import Literal, NamedTuple

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.algebra import Expression, known, literal
from sbml_signcond.network.normal.expansion import Expansion
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.terms import Powers
from sbml_signcond.system import Flow, System, graph, real, serial
from sbml_signcond.system.graph import Node
from sbml_signcond.system.text import formula

READING = "signs"
# Multiplying out more than this could use up the steps that the rate itself needs.
_MOST_TERMS, _MOST_FACTORS, _MOST_MIXED_TERMS = 100, 40, 12
_WITHOUT_DIVISION = {"ln", "exp", "piecewise", "min", "max", "abs", *graph.RELATIONS}
Kind = Literal["difference", "levels", "mixed levels", "fixed levels"]


@dataclass(frozen=True)
class Comparison:
    """At the stored values `lower` is below `upper`, or `is_equal` to it. Both are positive.

    They are the two sides of a difference in the rates, or two levels of a quotient. Levels such
    as 1 and 2 are fixed: they are in this order at all values.
    """

    lower: Node
    upper: Node
    is_equal: bool
    kind: Kind

    @property
    def text(self) -> str:
        return (
            f"{formula(self.lower, 40)} {'=' if self.is_equal else '<'} {formula(self.upper, 40)}"
        )

    @property
    def ids(self) -> list[str]:
        return graph.leaves([self.lower, self.upper], "parameter")


class _Level(NamedTuple):
    """One `part` of a denominator, and the `value` of the quotient where that part dominates."""

    part: Polynomial
    value: Polynomial


class _Quotient(NamedTuple):
    """The `levels` from the lowest up, and a `monomial` that multiplies the whole numerator."""

    place: Node
    monomial: Powers
    levels: list[_Level]
    kind: Kind = "levels"


class _Fraction(NamedTuple):
    """A product: the factors `above` and `below` the line, and the `quotients` that have levels."""

    above: list[Node]
    below: list[Node]
    quotients: list[_Quotient]


def weighing_differences(system: System) -> set[Node]:
    """The sums of constants that may change sign, and multiply something or have a rule's name."""
    varying = graph.depending(system.rates, lambda node: node.op == "variable")
    found: set[Node] = set()
    for node in graph.ordered(system.rates):
        if node.op in ("times", "divide") or (node.op == "named" and node.label.kind != "reaction"):
            found.update(_signed_part(arg, system) for arg in node.args if arg not in varying)
    sums = (node for node in found if node.op in ("plus", "minus"))
    return {node for node in sums if not graph.keeps_sign(node, system.values)}


def comparing_flows(system: System) -> list[Flow]:
    """The flows in which this reading may find a comparison. It errs only towards too many.

    Beside a difference of constants, that takes a sum above the line and one below: the levels of
    a quotient or a mixture. A difference of two positive products is no such sum. Any function may
    be read as one, and so may a variable that ranges over all reals.
    """
    if weighing_differences(system):
        return list(system.flows)
    suspects: set[Node] = set()
    signed = {variable.id for variable in system.variables if variable.signed}
    negative = {name for name, x in system.values.items() if -1 in real.parts_by_sign(x)}
    # For each node that reads the state, the sides of the line on which it has sums: 1 and -1.
    sides: dict[Node, set[int]] = {}
    for node in graph.ordered(system.rates):
        op, args = node.op, node.args
        if op == "variable":
            sides[node] = {1, -1} if node.label in signed else set()
        elif any(arg in sides for arg in args):
            sides[node] = found = set().union(*(sides.get(arg, ()) for arg in args))
            if op == "divide":
                sides[node] = sides.get(args[0], set()) | {-side for side in sides.get(args[1], ())}
            elif op == "power" and args[1] not in sides:
                exponent = _exponent(node, system)
                # A root may be recognised as a quotient.
                if not (isinstance(exponent, Fraction) and exponent >= 1):
                    found |= {-side for side in found}
            elif op in ("plus", "minus"):
                is_plain = op == "minus" and not found
                if not (is_plain and all(graph.keeps_positive(arg, negative) for arg in args)):
                    found.add(1)
            elif op not in ("times", "named", "delay"):
                found |= {1} if op in _WITHOUT_DIVISION else {1, -1}
        if len(sides.get(node, ())) > 1 or not suspects.isdisjoint(args):
            suspects.add(node)
    return [flow for flow in system.flows if flow.rate in suspects]


def _signed_part(node: Node, system: System) -> Node:
    while _passes_sign(node, system):
        node = node.args[0]
    return node


def _with_copies(nodes: set[Node], numbers: dict[Node, int]) -> set[Node]:
    """A stored system has one node for equal expressions, and must be read like the file's."""
    chosen = {numbers[node] for node in nodes}
    return {node for node, number in numbers.items() if number in chosen}


def _exponent(node: Node, system: System) -> real.Number | None:
    """That of a power, if it is a plain number or parameter."""
    exponent = graph.bare(node.args[1])
    if exponent.op == "minus" and len(exponent.args) == 1 and exponent.args[0].op == "num":
        return -exponent.args[0].label
    if exponent.op == "parameter":
        return system.values[exponent.label]
    return exponent.label if exponent.op == "num" else None


def _passes_sign(node: Node, system: System) -> bool:
    """Whether a node changes sign with its first operand."""
    if node.op == "power":
        exponent = _exponent(node, system)
        return exponent is None or isinstance(exponent, real.Real) or exponent % 2 != 0
    return node.op in ("named", "delay") or (node.op in ("plus", "minus") and len(node.args) == 1)


class OrderedExpansion(Expansion):
    """An expansion in which constants keep the order that their stored values have.

    `comparisons` has, for each difference and each quotient in the rates, the comparisons of
    constants that its sign rests on.
    """

    def __init__(self, system: System, reading: frozenset[str]) -> None:
        super().__init__(system, reading)
        self.comparisons: dict[Node, list[Comparison]] = {}
        varying = graph.depending(system.rates, lambda node: node.op == "variable")
        roots, number = [*system.rates, *system.assigned.values()], serial.Writer().number
        numbers = {node: number(node) for node in graph.ordered(roots)}
        self._varying = _with_copies(varying, numbers)
        self._differences = _with_copies(weighing_differences(system), numbers)
        self._fractions: dict[Node, _Fraction] = {}

    def forget(self) -> None:
        super().forget()
        self.comparisons, self._fractions = {}, {}

    def _evaluate(self, node: Node) -> Expression:
        if node in self._differences:
            terms = self.algebra.expand(super()._evaluate(node))
            return self._one_constant(node, terms, "difference")
        if node.op in ("plus", "minus") and node in self._varying:
            return self._with_mixtures_in_steps(node, super()._evaluate(node))
        is_product = node.op in ("times", "divide") and node in self._varying
        if not is_product or not (fraction := self._fraction(node)).quotients:
            return super()._evaluate(node)
        rest = graph.apply("divide", graph.times(*fraction.above), graph.times(*fraction.below))
        return self.algebra.multiply([self.of(rest), *map(self._in_steps, fraction.quotients)])

    def _one_constant(self, place: Node, terms: Polynomial, kind: Kind) -> Expression:
        """A difference with its stored sign. One that lacks a value has no sign to keep."""
        constants = self.constants
        if not constants.is_difference(terms):
            return known(terms)
        # Denominators of single summands stay, so that the comparison reads as the file does.
        common = poly.common(list(terms))
        shared = tuple((i, e) for i, e in common if all(i in dict(powers) for powers in terms))
        core = poly.shifted(terms, poly.scaled(shared, -1))
        value = constants.total(core)
        if real.open_ids(value):
            return known(terms)
        upper, lower = map(constants.node, constants.by_sign(core))
        if real.sign(value) < 0:
            upper, lower = lower, upper
        comparison = Comparison(lower, upper, not value, kind)
        self.comparisons.setdefault(place, []).append(comparison)
        constants.hold(constants.ids(core), comparison.text)
        difference = self.algebra.computed("difference", value, constants.node(core), core)
        return self.algebra.multiply([difference, known({shared: 1})])

    def _fraction(self, node: Node) -> _Fraction:
        """Sums are paired from the inside out, so those that are written together come first."""
        if node not in self._fractions:
            found = _Fraction([], [], [])
            for operand, is_below in self._operands(node):
                above, below, quotients = self._fraction(operand)
                if is_below and quotients:
                    above, below, quotients = [operand], [], []
                found.above.extend(below if is_below else above)
                found.below.extend(above if is_below else below)
                found.quotients.extend(quotients)
            if not 0 < len([*found.above, *found.below, *found.quotients]) <= _MOST_FACTORS:
                found = _Fraction([node], [], [])
            for top, bottom in product(found.above, found.below):
                is_left = top in found.above and bottom in found.below
                if is_left and (quotient := self._quotient(node, top, bottom)):
                    found.above.remove(top)
                    found.below.remove(bottom)
                    found.quotients.append(quotient)
            self._fractions[node] = found
        return self._fractions[node]

    def _operands(self, node: Node) -> Iterator[tuple[Node, bool]]:
        """The factors of a product that reads the state, and whether each divides it."""
        inner = graph.bare(node)
        if node not in self._varying:
            return
        if inner.op in ("times", "divide"):
            yield from ((a, inner.op == "divide" and i > 0) for i, a in enumerate(inner.args))
        elif inner.op == "minus" and len(inner.args) == 1:
            yield from ((graph.number(-1), False), (inner.args[0], False))
        elif inner.op == "power" and self._is_inverse(inner):
            yield inner.args[0], True

    def _is_inverse(self, power: Node) -> bool:
        """An exponent that is a parameter must be read, so that it is held."""
        is_literal = not graph.leaves([power.args[1]], "parameter")
        return is_literal and _exponent(power, self.system) == -1

    def _quotient(self, place: Node, top: Node, bottom: Node) -> _Quotient | None:
        """None unless the two are positive sums over the same monomials."""
        denominator = self._monomials(bottom)
        if len(denominator) < 2 or len(numerator := self._monomials(top)) != len(denominator):
            return None
        own, other = (poly.common(list(side)) for side in (numerator, denominator))
        extra = poly.merge(own, poly.scaled(other, -1))
        if {poly.merge(monomial, extra) for monomial in denominator} != numerator.keys():
            return None
        levels = []
        for monomial, weight in denominator.items():
            above = numerator[poly.merge(monomial, extra)]
            inverse = self.algebra.expand(self.factoring.power(known(weight), -1))
            value = poly.quotient(above, weight) or poly.product(above, inverse)
            levels.append(_Level(poly.shifted(weight, monomial), value))
        return self._in_order(_Quotient(place, extra, levels))

    def _in_order(self, quotient: _Quotient) -> _Quotient | None:
        def compared(first: _Level, second: _Level) -> int:
            return real.sign(self.constants.total(_gap(second, first)))

        # Levels that lack values have no stored order.
        with suppress(UnsupportedError):
            return quotient._replace(levels=sorted(quotient.levels, key=cmp_to_key(compared)))
        return None

    def _with_mixtures_in_steps(self, place: Node, whole_sum: Expression) -> Expression:
        """The same sum, with each quotient that is spread over its summands written in steps."""
        if not 1 < whole_sum.size <= _MOST_MIXED_TERMS or not self.factoring.sums:
            return whole_sum
        terms = self.algebra.expand(whole_sum)
        if not self.factoring.vanishing.isdisjoint(poly.indices(terms)):
            return whole_sum
        left, mixtures = poly.grouped(terms), []
        for denominator, monomial in list(self._possible_mixtures(left)):
            if mixture := self._take_mixture(place, left, denominator, monomial):
                mixtures.append(self._in_steps(mixture))
        if not mixtures:
            return whole_sum
        rest = poly.total(*(poly.shifted(weight, monomial) for monomial, weight in left.items()))
        return self.algebra.add([*mixtures, known(rest)])

    def _possible_mixtures(self, monomials: Iterable[Powers]) -> Iterator[tuple[int, Powers]]:
        """Each way to read a monomial as a share of a sum, times some other monomial."""
        sums = self.factoring.sums
        for powers in monomials:
            for index in (i for i, exponent in powers if i in sums and exponent == -1):
                for part in poly.grouped(sums[index]):
                    yield index, poly.merge(powers, poly.scaled(_share(part, index), -1))

    def _take_mixture(
        self, place: Node, left: dict[Powers, Polynomial], denominator: int, monomial: Powers
    ) -> _Quotient | None:
        """Remove from `left` the multiples of `monomial` and of its shares, if they mix levels.

        The shares add up to one, so a plain multiple of the monomial counts towards each level.
        All levels must be positive by their form, and other values must be able to swap two.
        A level that reads a constant of the shares is an accident of multiplying out, as in the
        denominator of an enzyme's law.
        """
        levels, taken, total = [], {monomial}, self.factoring.sums[denominator]
        for part, weight in poly.grouped(total).items():
            taken.add(share := poly.merge(monomial, _share(part, denominator)))
            own = poly.quotient(left[share], weight) if share in left else {}
            if own is None:
                return None
            value = poly.total(own, left.get(monomial, {}))
            if not value or self.constants.by_sign(value)[1] or self.constants.by_sign(weight)[1]:
                return None
            if self.constants.ids(value) & self.constants.ids(total):
                return None
            levels.append(_Level(poly.shifted(weight, part), value))
        if not any(self.constants.is_difference(_gap(*pair)) for pair in combinations(levels, 2)):
            return None
        if mixture := self._in_order(_Quotient(place, monomial, levels, "mixed levels")):
            for key in taken:
                left.pop(key, None)
        return mixture

    def _monomials(self, node: Node) -> dict[Powers, Polynomial]:
        """The weight of each monomial, or nothing unless it is a short sum of positive terms."""
        if node not in self._varying or not 1 < self.of(node).size <= _MOST_TERMS:
            return {}
        terms = self.terms(node)
        may_vanish = not self.factoring.vanishing.isdisjoint(poly.indices(terms))
        return {} if may_vanish or self.constants.by_sign(terms)[1] else poly.grouped(terms)

    def _in_steps(self, quotient: _Quotient) -> Expression:
        """The lowest level, and each step up times the share of the parts that are above it."""
        algebra, power, levels = self.algebra, self.factoring.power, quotient.levels
        summands = [known(levels[0].value)]
        for count, (lower, upper) in enumerate(pairwise(levels), 1):
            below, above = (
                known(poly.total(*(level.part for level in some)))
                for some in (levels[:count], levels[count:])
            )
            # As 1 / (1 + below / above), the level test sees which way the share moves.
            odds = known(self.factoring.as_product(algebra.multiply([below, power(above, -1)])))
            share = power(algebra.add([literal(1), odds]), -1)
            summands.append(algebra.multiply([self._step(quotient, lower, upper), share]))
        return algebra.multiply([known({quotient.monomial: 1}), algebra.add(summands)])

    def _step(self, quotient: _Quotient, lower: _Level, upper: _Level) -> Expression:
        place, gap = quotient.place, _gap(lower, upper)
        if not self.constants.is_difference(gap):
            # No values can swap these levels, but factors on single terms can.
            sides = (self.constants.node(level.value) for level in (lower, upper))
            comparison = Comparison(next(sides), next(sides), not gap, "fixed levels")
            self.comparisons.setdefault(place, []).append(comparison)
        return self._one_constant(place, gap, quotient.kind)


def _share(part: Powers, denominator: int) -> Powers:
    return poly.merge(part, ((denominator, -1),))


def _gap(lower: _Level, upper: _Level) -> Polynomial:
    return poly.total(upper.value, poly.negated(lower.value))
