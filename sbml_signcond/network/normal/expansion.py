"""Nodes of a system as expressions of the algebra. What has no normal form is kept whole."""

import weakref
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from fractions import Fraction
from functools import partial

from sbml_signcond.base.recursion import Descent
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network import functions
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal import ranges
from sbml_signcond.network.normal.algebra import Algebra, Expression, known, literal, symbol, whole
from sbml_signcond.network.normal.branches import Branches
from sbml_signcond.network.normal.constants import EXPONENT, Constant
from sbml_signcond.network.normal.differences import Differences
from sbml_signcond.network.normal.factoring import Factoring
from sbml_signcond.network.normal.implicit import Implicit
from sbml_signcond.network.normal.operators import Operators
from sbml_signcond.network.normal.polynomials import NoFormError, Polynomial
from sbml_signcond.network.normal.ranges import Signs
from sbml_signcond.network.normal.roots import Roots
from sbml_signcond.network.terms import Opaque, Product
from sbml_signcond.system import System, graph, real, serial
from sbml_signcond.system.graph import Node
from sbml_signcond.system.places import place
from sbml_signcond.system.real import ONE
from sbml_signcond.system.text import formula

_JUMPS = graph.RELATIONS | graph.LOGIC | {"piecewise", "floor", "ceiling", "quotient", "rem"}


class Expansion:
    """Turns the nodes of a system into signed sums of terms.

    Each node is worked out once, on first use, so what no rate reads is never refused.

    `used` collects the parameters that were read, and `narrower` the readings that would differ.
    """

    def __init__(self, system: System, reading: frozenset[str]) -> None:
        self.system, self.reading = system, reading
        self.algebra = Algebra(system.ids)
        self.constants = self.algebra.constants
        self.factoring = Factoring(self.algebra, len(system.variables))
        self.differences = Differences(self.factoring)
        self.roots = Roots(self.factoring, self.differences)
        # With no cycle of references, a large expansion is freed at once, and far more cheaply.
        itself = weakref.proxy(self)
        self.implicit = Implicit(itself)
        self.used: dict[str, None] = {}
        self.narrower: set[str] = set()
        self.is_tentative = False
        self._operators, self._branches = Operators(itself, self.implicit), Branches(itself)
        self._indices = {name: index for index, name in enumerate(system.ids)}
        self._known: dict[bool, dict[Node, Expression]] = {False: {}, True: {}}
        self._signs: dict[Node, Signs] = {}
        self._writer = serial.Writer()
        self._descent, self._sign_descent = Descent(), Descent()

    def forget(self) -> None:
        """A new difference changes how sums are read."""
        self._known, self._signs = {False: {}, True: {}}, {}

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """For math that need not be defined everywhere, and so must not restrict the domain."""
        before, self.is_tentative = self.is_tentative, True
        try:
            yield
        finally:
            self.is_tentative = before

    def found(self, node: Node) -> Expression | None:
        """The expression, if the node has been read."""
        return self._known[False].get(node) or (self._known[True].get(node))

    def of(self, node: Node) -> Expression:
        table = self._known[self.is_tentative]
        if node not in table:
            try:
                table[node] = self._known[False].get(node) or self._evaluate(node)
            except NoFormError:
                table[node] = self.kept_whole(node)
        return table[node]

    def terms(self, node: Node) -> Polynomial:
        return self.algebra.expand(self.of(node))

    def multiplied_out(self, node: Node) -> Expression:
        """A whole rate."""
        self.algebra.steps = 0
        try:
            self.algebra.expand(expression := self.of(node))
        except NoFormError:
            self.algebra.expand(expression := self.kept_whole(node))
        return expression

    def constant(self, node: Node, reason: str) -> real.Number | None:
        """The stored value, held for this reason; or None if it depends on the state."""
        terms = self.terms(node)
        if poly.varies(terms):
            return None
        self.constants.hold(self.read_by(node), reason)
        return self.constants.total(terms)

    def read_by(self, node: Node) -> list[str]:
        return [name for name in graph.leaves([node], "parameter") if name in self.used]

    def _evaluate(self, node: Node) -> Expression:
        op = node.op
        if op == "variable":
            return self._variable(self._indices[node.label])
        if op == "parameter":
            return self._parameter(node)
        if op == "num":
            return self.algebra.computed("literal", node.label, node)
        if op == "fault":
            raise node.label.error()
        if op == "named":
            mode = self.is_tentative
            meaning = self._descent.take((node, mode), partial(self._defined, node, mode))
            is_species = node.label.kind == "species" or node.label.id in self.system.assigned
            return whole(meaning) if is_species else meaning
        if op == "delay":
            mark = self.constants.index(
                self._writer.number(node), Constant(ONE, frozenset(), "delay"), graph.ONE
            )
            return self.algebra.multiply([symbol(mark), self.of(node.args[0])])
        if op in Branches.OPERATORS:
            return self._branches.evaluate(node)
        return self._operators.evaluate(node)

    def _defined(self, named: Node, is_tentative: bool) -> Expression:
        """A postponed step is taken outside the block that asked for it, so it brings its mode."""
        with place(named.label.place), self.tentatively() if is_tentative else nullcontext():
            return self.of(named.args[0])

    def _variable(self, index: int) -> Expression:
        if not self.system.variables[index].signed:
            return symbol(index)
        up, down = (self.factoring.function(k, [{((index, 1),): 1}]) for k in ("above", "below"))
        return whole(self.algebra.subtract(known(up), known(down)))

    def _parameter(self, node: Node) -> Expression:
        item = self.system.parameters[node.label]
        self.used[item.id] = None
        if not item.value:
            return literal(0)
        constant = Constant(item.value, frozenset([item.id]), item.kind)
        return symbol(self.constants.index(item.id, constant, node))

    def signs(self, node: Node) -> Signs:
        """The signs that it can have in the domain, wherever it is defined."""
        if node not in self._signs:
            step = partial(self._find_signs, node)
            self._signs[node] = (
                self._sign_descent.take(node, step) if node.op == "named" else step()
            )
        return self._signs[node] or ranges.ANY

    def _find_signs(self, node: Node) -> Signs:
        found = ranges.ANY
        with self.tentatively(), suppress(UnsupportedError):
            found = frozenset(self.factoring.signs(self.terms(node)))
        return found if len(found) == 1 else found & self.signs_by_form(node)

    def signs_by_form(self, node: Node) -> Signs:
        def exponent(item: Node) -> Fraction | None:
            with self.tentatively(), suppress(UnsupportedError):
                value = self.constant(item, EXPONENT)
                return value if isinstance(value, Fraction) else None
            return None

        self.algebra.steps = 0
        return ranges.from_operands(node, self.signs, exponent)

    def kept_whole(self, node: Node) -> Expression:
        """A factor of which only the sign is known, or else the difference of two."""
        nodes = list(graph.ordered([node]))
        jumps = any(item.op in _JUMPS and graph.leaves([item], "variable") for item in nodes)
        for fault in (item.label for item in nodes if item.op == "fault"):
            if not (jumps and fault.code == "undefined_value"):
                raise fault.error()
        self.used |= dict.fromkeys(graph.leaves([node], "parameter"))
        signs = self.signs_by_form(node)
        if signs == {0}:
            return literal(0)
        if signs >= {1, -1}:
            halves = (
                self._opaque(node, f(node), False, jumps)
                for f in (functions.above, functions.below)
            )
            return whole(self.algebra.subtract(*halves))
        if 1 in signs:
            return self._opaque(node, node, 0 in signs, jumps)
        opposite = graph.apply("minus", node)
        return self.algebra.negate(self._opaque(node, opposite, 0 in signs, jumps))

    def _opaque(self, origin: Node, node: Node, vanishes: bool, jumps: bool) -> Expression:
        names = graph.leaves([node], "parameter")
        values = {name: graph.number(self.system.values[name]) for name in names}
        read = sorted(self._indices[name] for name in graph.leaves([node], "variable"))
        factor = Opaque(
            tuple(Product(ONE, ((index, 1),)) for index in read),
            tuple(sorted(names)),
            graph.substituted([node], values)[node],
            formula(origin, 120),
            vanishes,
            jumps,
        )
        return symbol(self.factoring.factor(("opaque", self._writer.number(node)), factor, node))
