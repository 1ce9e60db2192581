"""Which differences a model's denominators, roots and logarithms need to be positive."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.algebra import Expression, known
from sbml_signcond.network.normal.factoring import MixedSignsError
from sbml_signcond.network.normal.polynomials import NoFormError, Polynomial
from sbml_signcond.system import graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node

if TYPE_CHECKING:
    from sbml_signcond.network.normal.expansion import Expansion

_ARITHMETIC = {"plus", "minus", "times", "divide", "power", "named", "delay"}


class NewDifference(Exception):
    """The domain has shrunk, so the rate is to be read again."""


class Implicit:
    """`rate` is the one that is being read. A difference that it writes is the likeliest meant."""

    def __init__(self, expansion: "Expansion") -> None:
        self._expansion, self._constants = expansion, expansion.constants
        system = expansion.system
        start = {v.id: v.initial for v in system.variables if v.initial is not None}
        self._start = Exact({**system.values, **start}.__getitem__)
        self._signed = {variable.id for variable in system.variables if variable.signed}
        self.rate = graph.ZERO

    def at_start(self, terms: Polynomial) -> int | None:
        """The sign at the initial state, if that is known."""
        with suppress(KeyError, UnreadableError, UnsupportedError):
            return real.sign(self._start.value(self._constants.node(terms)))
        return None

    def signed(self, node: Node, either: bool) -> Expression:
        """An expression that is positive on the domain, or with `either` perhaps negative."""
        expansion = self._expansion
        with suppress(MixedSignsError):
            expansion.factoring.as_product(expansion.of(node))
            return expansion.of(node)
        inner = graph.bare(node)
        if inner.op in ("times", "divide") and either:
            parts = [self.signed(arg, True) for arg in inner.args]
            if inner.op == "divide":
                parts[1] = expansion.factoring.power(parts[1], -1)
            return expansion.algebra.multiply(parts)
        if inner.op == "divide" and expansion.signs(inner.args[1]) == {1}:
            below = expansion.factoring.power(self.signed(inner.args[1], True), -1)
            return expansion.algebra.multiply([self.signed(inner.args[0], False), below])
        return known(self._of_one_sign(inner, either))

    def _of_one_sign(self, node: Node, either: bool) -> Polynomial:
        expansion = self._expansion
        terms = expansion.terms(node)
        if single := expansion.factoring.over_one_denominator(terms):
            return single
        for sign in (1, -1)[: 1 + either]:
            if found := expansion.differences.absorbed(poly.shifted(terms, scale=sign)):
                return poly.shifted(found, scale=sign)
        if expansion.is_tentative or self._signed.intersection(graph.leaves([node], "variable")):
            raise NoFormError("it may change sign")
        inside = next(
            (found for item, found in self._written(node) if self._is_total(item, found)), None
        )
        if inside is None and not expansion.signs_by_form(node) >= {1, -1}:
            raise NoFormError("it is positive by its form, and no domain is needed")
        if inside is None:
            terms = poly.negated(terms) if either and self.at_start(terms) == -1 else terms
        if expansion.differences.adopt(inside or self._smallest(terms)):
            raise NewDifference
        raise NoFormError("it may change sign")

    def _written(self, root: Node) -> Iterator[tuple[Node, Polynomial]]:
        """The differences that are not just part of a longer sum, and do not start negative."""
        expansion = self._expansion
        for node in graph.ordered([root], lambda n: n.args if n.op in _ARITHMETIC else ()):
            is_sum = node.op in ("plus", "minus")
            for arg in node.args if node.op in _ARITHMETIC else ():
                is_apart = arg.op == "named" or (arg.op in ("plus", "minus") and not is_sum)
                if is_apart and graph.bare(arg).op in ("plus", "minus"):
                    with expansion.tentatively():
                        terms = expansion.terms(arg)
                    if self.may_adopt(terms):
                        yield arg, terms

    def may_adopt(self, terms: Polynomial) -> bool:
        factoring = self._expansion.factoring
        return (
            self._constants.is_difference(terms)
            and factoring.signs(terms, hold=False) >= {1, -1}
            and factoring.vanishing.isdisjoint(poly.indices(terms))
            and self._signed.isdisjoint(graph.leaves([self._constants.node(terms)], "variable"))
            and self.at_start(terms) != -1
        )

    def _is_total(self, node: Node, terms: Polynomial) -> bool:
        """An assigned species, or a constant less some variables."""
        if node.op == "named" and node.label.id in self._expansion.system.assigned:
            return True
        return not poly.varies(self._constants.by_sign(terms)[0])

    def _smallest(self, terms: Polynomial) -> Polynomial:
        """A difference of this rate that leaves the rest of the sum positive, or else the whole."""
        differences, found = self._expansion.differences, []
        for _, written in self._written(self.rate):
            # The number of the factor does not matter for a trial.
            rest = differences.absorbed(terms, [differences.rule(written, 10**9)])
            if rest is not None:
                needs_values = bool(self._constants.by_sign(rest)[1])
                found.append((len(rest) < 2, needs_values, len(written), written))
        return min(found, key=lambda item: item[:3])[3] if found else terms
