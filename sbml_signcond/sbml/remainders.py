"""Which expressions are a total less variables, as the free form of an enzyme is."""

import math
from collections.abc import Sequence

from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node

_CONSTANT, _ADDED, _TAKEN, _OTHER = "constant", "added", "taken", "other"
_OPPOSITE = {_ADDED: _TAKEN, _TAKEN: _ADDED}


def remainders(roots: Sequence[Node]) -> set[Node]:
    """The sums of constants from which literal multiples of variables are taken away."""
    moving = graph.depending(roots, lambda node: node.op == "variable")
    multiples: set[Node] = set()
    # The kinds of summands that each node has.
    kinds: dict[Node, set[str]] = {}
    for node in graph.ordered(roots):
        if _is_multiple(node, multiples):
            multiples.add(node)
        if node not in moving:
            kinds[node] = {_CONSTANT}
        elif node.op in ("plus", "minus", "named"):
            parts = [kinds[arg] for arg in node.args]
            if node.op == "minus":
                parts[-1] = {_OPPOSITE.get(kind, kind) for kind in parts[-1]}
            kinds[node] = set().union(*parts)
        else:
            sign = _literal_sign(node) if node in multiples else 0
            kinds[node] = {{1: _ADDED, -1: _TAKEN, 0: _OTHER}[sign]}
    return {root for root in roots if kinds[root] == {_CONSTANT, _TAKEN}}


def _literal_sign(node: Node) -> int:
    return math.prod(real.sign(arg.label) for arg in node.args if arg.op == "num")


def _is_multiple(node: Node, multiples: set[Node]) -> bool:
    """Whether it is a variable, or a sum of them, times a literal number."""
    parts = [arg for arg in node.args if arg.op != "num"]
    if node.op in ("times", "named"):
        return len(parts) == 1 and parts[0] in multiples
    return node.op == "variable" or (node.op == "plus" and multiples.issuperset(parts))
