"""Where numbers that are written into a law decide which of two opposite terms is left.

In `2 x - 3 x` the algebra sees the one term `-x`. Parameters in that place would be two processes,
or be held. Numbers have no name under which to hold them, so a note names the law.
"""

from collections.abc import Iterator, Sequence

from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.edges import Rate
from sbml_signcond.network.normal.expansion import Expansion
from sbml_signcond.system import graph
from sbml_signcond.system.graph import Node


def netted_flows(expansion: Expansion, rates: Sequence[Rate]) -> Iterator[str]:
    """The ids of the flows in whose laws numbers were set against each other."""

    def operands(node: Node) -> Sequence[Node]:
        # An exponent is held whole. A root that was recognised has not been read as a power.
        if expansion.found(node) is None:
            return ()
        return node.args[:1] if node.op in ("power", "delay") else node.args

    netted: set[Node] = set()
    for node in graph.ordered([rate.flow.rate for rate in rates], operands):
        if _is_netted(expansion, node) or not netted.isdisjoint(operands(node)):
            netted.add(node)
    return (rate.flow.id for rate in rates if rate.flow.rate in netted)


def _is_netted(expansion: Expansion, node: Node) -> bool:
    expression, constants = expansion.found(node), expansion.constants
    if expression is None:
        return False
    if expression.is_netted or expression.single is None:
        return expression.is_netted
    # Irrational numbers, as in sqrt(2) - 1, are added only when a sum becomes one factor.
    groups = poly.grouped(expression.terms or {}).values()
    differences = (list(group) for group in groups if constants.is_difference(group))
    return any(
        not constants.ids(poly.merge(p, poly.scaled(poly.common(products), -1)) for p in products)
        for products in differences
    )
