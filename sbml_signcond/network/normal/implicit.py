"""Which differences a model's denominators, roots and logarithms need to be positive."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.algebra import Expression, known
from sbml_signcond.network.normal.expander import Expander
from sbml_signcond.network.normal.factoring import MixedSignsError
from sbml_signcond.network.normal.polynomials import NoFormError, Polynomial
from sbml_signcond.system import graph, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.graph import Node

_ARITHMETIC = {"plus", "minus", "times", "divide", "power", "named", "delay"}
_LONG, _LONGEST = 12, 120


class NewDifference(Exception):
    """The domain has shrunk, so the rate is to be read again."""


class Implicit:
    """Finds the differences that must be positive for the rates to be defined.

    `rate` is the rate that is being read. Among the candidates, a difference that this rate spells
    out is preferred, as the likeliest to be what the modeller meant.
    """

    def __init__(self, expansion: Expander) -> None:
        self._expansion, self._constants = expansion, expansion.constants
        system = expansion.system
        start = {v.id: v.initial for v in system.variables if v.initial is not None}
        self._start = {**system.values, **start}
        self._signed = {variable.id for variable in system.variables if variable.signed}
        self.rate = graph.ZERO

    def at_start(self, terms: Polynomial) -> int | None:
        """The sign at the initial state, if known. It only chooses a domain, so nearly 0 is 0."""
        node = self._constants.node(terms)
        with suppress(KeyError, UnreadableError, UnsupportedError), real.precision(256):
            (value,) = Balls([node], [], self._start).values([])
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
            return 0 if value.is_finite() else None
        return None

    def has_states(self) -> bool:
        """Whether some positive state seems to lie in the domain."""
        rules, system = self._expansion.differences.domain, self._expansion.system
        if all(self.at_start(rule.terms) == 1 for rule in rules):
            return True
        from sbml_signcond.system.sampling import Sampler

        return Sampler(system, [self._constants.nodes[rule.index] for rule in rules]).has_states()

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
        # A long sum is better understood through the differences inside it than multiplied out.
        if (
            expansion.of(node).size > _LONG
            and self._may_restrict(node)
            and self._may_fail(node, either)
        ):
            self._adopt(next(self._species_in(node, roots=either), None))
        if expansion.of(node).size > _LONGEST:
            raise NoFormError("it is too long to be an implicit species")
        terms = expansion.terms(node)
        if single := expansion.factoring.over_one_denominator(terms):
            return single
        for sign in (1, -1)[: 1 + either]:
            if found := expansion.differences.absorbed(poly.shifted(terms, scale=sign)):
                return poly.shifted(found, scale=sign)
        if self._may_restrict(node):
            is_meant = self._is_total if self._may_fail(node, either) else _is_declared
            totals = (found for item, found in self._written(node) if is_meant(item, found))
            self._adopt(next(totals, None))
            if expansion.signs_by_form(node) >= {1, -1}:
                terms = poly.negated(terms) if either and self.at_start(terms) == -1 else terms
                self._adopt(self._smallest(terms) if self._may_fail(node, either) else terms)
        raise NoFormError("it may vanish or change sign")

    def _may_restrict(self, node: Node) -> bool:
        """A claim about some values of a variable that ranges over all reals is no verdict."""
        read = graph.leaves([node], "variable")
        return not self._expansion.is_tentative and self._signed.isdisjoint(read)

    def _may_fail(self, node: Node, is_divisor: bool) -> bool:
        """Whether a divisor may be zero, or else a radicand or a logarithm's argument negative.

        If not, a difference inside it bounds the domain only if the file declares it a species.
        """
        signs = self._expansion.signs_by_form(node)
        if signs >= {1, -1}:
            return not is_divisor or self._seems_to_turn(node)
        return is_divisor and 0 in signs

    def _seems_to_turn(self, node: Node) -> bool:
        """Whether it takes both signs, unlike 2 + x (x - 2). This only chooses among domains."""
        expansion = self._expansion
        if expansion.of(node).size > _LONGEST:
            return True
        size = len(expansion.system.variables)
        products = expansion.constants.stored(expansion.terms(node), hold=False)
        is_linear = all(len(p) < 2 and all(e == 1 for _, e in p) for p in products)
        # Roots and quotients often hide a species, which is the better bound.
        if is_linear or any(index >= size for index in poly.indices(products)):
            return True
        from sbml_signcond.system.sampling import Sampler

        sides = (node, graph.apply("minus", node))
        return all(Sampler(expansion.system, [side]).has_states() for side in sides)

    def _adopt(self, terms: Polynomial | None) -> None:
        if terms and self._expansion.differences.adopt(terms):
            raise NewDifference

    def _species_in(self, root: Node, roots: bool) -> Iterator[Polynomial]:
        """Differences that read like species: of plain amounts, or solving a quadratic."""
        constants = self._constants
        for node, terms in self._written(root, either=roots):
            plain = (not constants.ids([p]) or not poly.split(p)[1] for p in terms)
            has_root = any(e == Fraction(1, 2) and i >= 0 for p in terms for i, e in p)
            if (roots and has_root) or (
                self.at_start(terms) != -1 and (all(plain) or self._is_total(node, terms))
            ):
                yield poly.negated(terms) if self.at_start(terms) == -1 else terms

    def _written(self, root: Node, either: bool = False) -> Iterator[tuple[Node, Polynomial]]:
        """Differences that are no mere part of a sum, and start nonnegative unless `either`."""
        expansion = self._expansion
        for node in graph.ordered([root], lambda n: n.args if n.op in _ARITHMETIC else ()):
            is_sum = node.op in ("plus", "minus")
            for arg in node.args if node.op in _ARITHMETIC else ():
                is_apart = arg.op == "named" or (arg.op in ("plus", "minus") and not is_sum)
                if is_apart and graph.bare(arg).op in ("plus", "minus"):
                    with expansion.tentatively():
                        terms = expansion.terms(arg) if expansion.of(arg).size <= _LONGEST else {}
                    if self.may_adopt(terms) or (either and self.may_adopt(poly.negated(terms))):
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


def _is_declared(node: Node, _: Polynomial) -> bool:
    return node.op == "named" and node.label.kind == "species"
