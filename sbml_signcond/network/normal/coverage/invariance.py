"""Whether the model, at its stored values, stays among the states that a verdict counts."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial

from sbml_signcond.base.recursion import Descent
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal import ranges
from sbml_signcond.network.normal.constants import EXPONENT
from sbml_signcond.network.normal.coverage.orders import Orders
from sbml_signcond.network.normal.differences import Rule
from sbml_signcond.network.normal.factoring import Factoring
from sbml_signcond.network.normal.ranges import Signs
from sbml_signcond.network.normal.rates import ExpandedSystem
from sbml_signcond.network.terms import Difference, Function, Powers, Sum, Term
from sbml_signcond.system import Variable, graph, real
from sbml_signcond.system.graph import Node

_MOST_EXAMINED = 4


def keeps_positive(form: ExpandedSystem, rule: Rule) -> bool:
    """Whether each term that lowers a linear difference vanishes with it."""
    expansion, system = form.expansion, form.system
    parts = []
    for powers, scale in rule.terms.items():
        parameters, factors = poly.split(powers)
        if len(factors) > 1 or any(i >= len(system.ids) or e != 1 for i, e in factors):
            return False
        for index, _ in factors:
            if system.variables[index].algebraic:
                return False
            weight = expansion.constants.node({parameters: scale})
            parts.append(graph.times(weight, system.derivatives[index]))
    with expansion.tentatively(), suppress(UnsupportedError):
        expansion.algebra.steps = 0
        rise = expansion.differences.rewritten(expansion.terms(graph.plus(parts)))
        values = expansion.constants.stored(rise, hold=False).items()
        lowering = (powers for powers, value in values if -1 in real.parts_by_sign(value))
        # If some variable may turn negative, the claim is only for as long as none does.
        is_excused = cache(lambda: any(may_turn_negative(form)))
        orders = Orders(
            expansion, rule.index, lambda i: _may_reach_zero(form, i) and not is_excused()
        )
        order = min(map(orders.least, lowering), default=1)
        # On the edge itself, a rate that jumps need not be what its terms tend to.
        meets_edge = order < 1 or expansion.implicit.at_start(rule.terms) != 1
        return order > 0 and not system.has_delays and not (meets_edge and _jumps(parts))
    return False


def _may_reach_zero(form: ExpandedSystem, index: int) -> bool:
    """In finite time, which takes a lowering term that is not bounded by a multiple of it."""
    orders = Orders(form.expansion, index, lambda _: False)
    lowering = (term for term in form.edges.terms if term.change.get(index, 0) < 0)
    return any(orders.least(term.rate.powers) < 1 for term in lowering)


def _jumps(roots: list[Node]) -> bool:
    tests = (node for node in graph.ordered(roots) if node.op in graph.RELATIONS)
    return bool(graph.leaves(tests, "variable"))


def may_turn_negative(form: ExpandedSystem) -> Iterator[str]:
    system, size = form.system, len(form.system.variables)
    lowering: list[list[Term]] = [[] for _ in system.variables]
    feeding: set[int] = set()
    for term in form.edges.terms:
        for index, count in term.change.items():
            powers = term.rate.powers
            vanishes = dict(powers).get(index, 0) > 0
            if count < 0 and not (vanishes and powers[-1][0] < size):
                lowering[index].append(term)
            feeding |= {index} if count > 0 and not vanishes else set()
    found = 0
    for index, variable in enumerate(system.variables):
        # What is no species, and rests at zero, may as well be meant on either side of it.
        rests = variable.kind == "parameter" and variable.initial == 0 and index not in feeding
        if variable.algebraic:
            if variable.kind != "species" and not variable.signed:
                yield variable.id
            continue
        is_suspect = not variable.signed and _persists(form, index, lowering[index])
        # A note lists only the first few, so the others need no second look.
        if rests or (
            is_suspect and (found >= _MOST_EXAMINED or _falls_at_zero(form, variable, index))
        ):
            found += 1
            yield variable.id


def _persists(form: ExpandedSystem, index: int, terms: list[Term]) -> bool:
    """Whether one of the terms may fail to vanish with a variable."""
    factoring, known = form.expansion.factoring, {index: 1.0}
    return any(_order(term.rate.powers, factoring, known) <= 0 for term in terms)


def _order(powers: Powers, factoring: Factoring, known: dict[int, float]) -> float:
    """The order of a product, from those that are `known`. It adds those of further factors."""
    for number, _ in powers:
        if number not in known and (factor := factoring.get(number)) is not None:
            orders = [_order(part.powers, factoring, known) for part in factor.parts]
            if isinstance(factor, Function):
                ways = FUNCTIONS[factor.kind].zeros
                found = max((min(orders[place] for place in way) for way in ways), default=0)
                known[number] = max(found, -1e-3)
            else:
                known[number] = min(orders) if isinstance(factor, Sum | Difference) else 0
    return sum(exponent * known.get(number, 0) for number, exponent in powers)


def _falls_at_zero(form: ExpandedSystem, variable: Variable, index: int) -> bool:
    """Whether the derivative may be negative where the variable is zero."""
    derivative = form.system.derivatives[index]
    with form.expansion.tentatively(), suppress(UnsupportedError):
        return -1 in _SignsAtZero(form, variable.id).of(derivative)
    return True


class _SignsAtZero:
    """The signs of expressions by their form, where one variable is zero and the domain holds."""

    def __init__(self, form: ExpandedSystem, name: str) -> None:
        self._expansion, self._assigned, self._name = form.expansion, form.system.assigned, name
        self._known: dict[Node, Signs] = {}
        self._descent = Descent()

    def of(self, node: Node) -> Signs:
        if node not in self._known:
            find = partial(self._find, node)
            self._known[node] = self._descent.take(node, find) if node.op == "named" else find()
        return self._known[node]

    def _exponent(self, node: Node) -> Fraction | None:
        value = self._expansion.constant(node, EXPONENT)
        return value if isinstance(value, Fraction) else None

    def _find(self, node: Node) -> Signs:
        expansion, args = self._expansion, node.args
        if node.op == "variable" and node.label == self._name:
            return frozenset({0})
        if not args:
            return expansion.signs(node)
        is_small = (read := expansion.found(node)) is not None and read.size < 50
        if node.op == "divide" and self.of(args[0]) == {0} and 0 in self.of(args[1]):
            # A limit such as that of x / ln(1 + x) need not be zero.
            return expansion.signs(node) | {0}
        found = ranges.from_operands(node, self.of, self._exponent)
        if node.op == "named" and node.label.id in self._assigned:
            return found & ranges.NONNEGATIVE
        if found >= {1, -1} and is_small and len(inside := expansion.signs(node)) == 1:
            return inside | {0}
        return found
