"""A system's laws where some variables are zero."""

from collections.abc import Collection
from dataclasses import replace

from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.model import System


def zeroed(system: System, names: Collection[str]) -> System:
    """The same variables and flows, with these read as zero.

    A law such as V / (1 + K / S) takes its limit, as it does in a simulator.
    """
    roots = [*system.rates, *system.assigned.values()]
    infinite = _Limits(system, names, roots).infinite
    new: dict[Node, Node] = {}
    for node in graph.ordered(roots):
        args = tuple(new[arg] for arg in node.args)
        if node.op == "variable" and node.label in names:
            new[node] = graph.ZERO
        elif node.op == "divide" and node.args[1] in infinite:
            new[node] = graph.times(graph.ZERO, args[0])
        else:
            new[node] = node if args == node.args else Node(node.op, args, node.label)
    return replace(
        system,
        flows=tuple(replace(flow, rate=new[flow.rate]) for flow in system.flows),
        assigned={name: new[node] for name, node in system.assigned.items()},
    )


class _Limits:
    """The nodes that are positive inside, by their limit: `positive`, `zero` or `infinite`."""

    def __init__(self, system: System, names: Collection[str], roots: list[Node]) -> None:
        self._names = names
        self._ids = {v.id for v in system.variables if not v.signed}
        self._ids |= {n for n, x in system.values.items() if set(real.parts_by_sign(x)) == {1}}
        self._limits: dict[Node, str | None] = {}
        for node in graph.ordered(roots):
            self._limits[node] = self._limit(node)
        self.infinite = {node for node, limit in self._limits.items() if limit == "infinite"}

    def _limit(self, node: Node) -> str | None:
        if node.op == "num":
            return "positive" if set(real.parts_by_sign(node.label)) == {1} else None
        if node.op in graph.LEAVES:
            is_zero = node.op == "variable" and node.label in self._names
            return "zero" if is_zero else "positive" if node.label in self._ids else None
        limits = [self._limits[arg] for arg in node.args]
        if None in limits or not limits:
            return None
        if node.op == "named" or (node.op == "power" and limits[1] == "positive"):
            return limits[0]
        if node.op == "plus":
            return next(limit for limit in ("infinite", "positive", "zero") if limit in limits)
        if node.op == "divide":
            limits[1] = {"zero": "infinite", "infinite": "zero"}.get(limits[1] or "", "positive")
        if node.op in ("times", "divide") and len(ends := set(limits) - {"positive"}) < 2:
            return ends.pop() if ends else "positive"
        return None
