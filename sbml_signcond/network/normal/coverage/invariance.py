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

    def order(powers: Powers) -> float:
        return sum(exponent * of_factor(i) for i, exponent in powers)

    def of_factor(number: int) -> float:
        if number not in known and (factor := factoring.get(number)) is not None:
            orders = [order(part.powers) for part in factor.parts]
            if isinstance(factor, Function):
                ways = FUNCTIONS[factor.kind].zeros
                found = max((min(orders[place] for place in way) for way in ways), default=0)
                known[number] = max(found, -1e-3)
            else:
                known[number] = min(orders) if isinstance(factor, Sum | Difference) else 0
        return known.get(number, 0)

    return any(order(term.rate.powers) <= 0 for term in terms)


def _falls_at_zero(form: ExpandedSystem, variable: Variable, index: int) -> bool:
    """The derivative's sign by its form, where the variable is zero and the domain holds."""
    expansion, derivative = form.expansion, form.system.derivatives[index]
    reading = graph.depending([derivative], lambda n: n.op == "variable" and n.label == variable.id)
    known: dict[Node, Signs] = {}

    def exponent(node: Node) -> Fraction | None:
        value = expansion.constant(node, EXPONENT)
        return value if isinstance(value, Fraction) else None

    descent = Descent()

    def signs(node: Node) -> Signs:
        return descent.take(node, partial(find, node)) if node.op == "named" else find(node)

    def find(node: Node) -> Signs:
        if node not in known:
            found = expansion.found(node)
            is_small = found is not None and found.size < 50
            if node.op == "variable" and node in reading:
                known[node] = frozenset({0})
            elif not node.args:
                known[node] = expansion.signs(node)
            elif node.op == "divide" and signs(node.args[0]) == {0} and 0 in signs(node.args[1]):
                # A limit such as that of x / ln(1 + x) need not be zero.
                known[node] = expansion.signs(node) | {0}
            else:
                known[node] = ranges.from_operands(node, signs, exponent)
                if node.op == "named" and node.label.id in form.system.assigned:
                    known[node] &= ranges.NONNEGATIVE
                elif (
                    known[node] >= {1, -1}
                    and is_small
                    and len(inside := expansion.signs(node)) == 1
                ):
                    known[node] = inside | {0}
        return known[node]

    with expansion.tentatively(), suppress(UnsupportedError):
        return -1 in signs(derivative)
    return True
