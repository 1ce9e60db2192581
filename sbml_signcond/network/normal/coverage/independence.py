"""Whether a file's parameters move the constants of its terms independently."""

from collections.abc import Iterable
from random import Random

from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.branches import Branches
from sbml_signcond.network.normal.coverage.scoping import inner_parameters
from sbml_signcond.network.normal.rates import ExpandedSystem
from sbml_signcond.network.terms import ParameterScope
from sbml_signcond.system import Parameter, System, graph, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.graph import Node
from sbml_signcond.system.ranks import has_rank

_BITS = 256
_TIME_UNIT = -1


def is_independent(form: ExpandedSystem, network: Network, scope: ParameterScope) -> bool:
    """Whether the free parameters, and the unit of time, can move each term's constant alone.

    They can if the derivative of the constants by them is shown to have full rank at one point.
    """
    system, inner, random = form.system, inner_parameters(network), Random(0)
    items = (system.parameters[name] for name in scope.free)
    # A volume that scales a rate also divides it again.
    own = {p.id for p in items if p.kind != "compartment" and not _is_computed(system, p)}
    # One point says nothing of the other branches of a definition.
    switched = (p.id for p in system.parameters.values() if _has_branches(p.definition))
    free = sorted(own - inner - system.inputs([*inner, *switched]))
    if len(free) + 1 < len(network.terms):
        return False
    nodes = _from_inputs(system, map(form.expansion.constants.node, form.edges.coefficients))
    with real.precision(_BITS):
        point = [real.ball(system.values[name]) * random.uniform(1, 2) for name in free]
        values, rows = Balls(nodes, free, system.values).gradients(point)
        scaled = [{**row, _TIME_UNIT: x} for x, row in zip(values, rows, strict=True)]
        return has_rank(scaled, len(scaled))


def _has_branches(definition: Node | None) -> bool:
    nodes = graph.ordered([definition] if definition else [])
    return any(node.op in Branches.OPERATORS for node in nodes)


def _is_computed(system: System, item: Parameter) -> bool:
    """Whether it follows other values. An amount over a volume is still a number of its own."""

    def is_followed(name: str) -> bool:
        read = system.parameters.get(name)
        return read is None or (item.kind, read.kind) != ("species", "compartment")

    direct = system.direct_inputs.get(item.id, ())
    return any(map(is_followed, direct)) or any(map(is_followed, system.inputs(direct)))


def _from_inputs(system: System, roots: Iterable[Node]) -> list[Node]:
    """With each computed parameter written out. The initial state stays as it is."""
    starts = {
        v.id: graph.number(real.open_value(v.id) if v.initial is None else v.initial)
        for v in system.variables
    }

    def operands(node: Node) -> tuple[Node, ...]:
        item = system.parameters.get(node.label) if node.op in graph.LEAVES else None
        if item and item.definition and _is_computed(system, item):
            return (item.definition,)
        return node.args

    new: dict[Node, Node] = {}
    for node in graph.ordered(nodes := list(roots), operands):
        # Only a branch that is not taken can lead in a circle, or to an id without a value.
        args = tuple(new.get(arg, graph.ONE) for arg in operands(node))
        if node.op not in graph.LEAVES:
            new[node] = Node(node.op, args, node.label)
        elif node.label in system.parameters:
            new[node] = args[0] if args else node
        else:
            new[node] = starts.get(node.label, graph.ONE)
    return [new[node] for node in nodes]
