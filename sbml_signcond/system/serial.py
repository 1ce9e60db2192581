"""Systems to and from the JSON of a result. Reading parses data and evaluates nothing."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from msgspec import Struct

from sbml_signcond.system import functions, graph, real
from sbml_signcond.system.graph import Fault, Name, Node
from sbml_signcond.system.model import Flow, Parameter, System, Variable
from sbml_signcond.system.numbers import NumberData, dump_number, fraction, load_number

_OPERATORS = {
    "plus",
    "minus",
    "times",
    "divide",
    "power",
    "abs",
    "min",
    "max",
    "piecewise",
    "delay",
}
_OPERATORS |= graph.RELATIONS | graph.LOGIC


class GraphData(Struct, frozen=True, omit_defaults=True):
    """Each node is words: `times 3 4` is the product of the nodes with these numbers, from 0.

    The others are `num 3/2`, `variable x`, `parameter k`, `named KIND ID NODE`, and `real N` and
    `fault N`, which stand for an entry of `reals` or `faults`.
    """

    nodes: list[str]
    reals: list[NumberData] = []
    faults: list[Fault] = []


class ParameterData(Struct, frozen=True, omit_defaults=True):
    value: NumberData
    name: str = ""
    kind: str = "parameter"
    definition: int | None = None
    kept: bool = False


class VariableData(Struct, frozen=True, omit_defaults=True):
    initial: NumberData | None
    scale: int
    name: str = ""
    kind: str = "species"
    definition: int | None = None
    volume: int | None = None
    algebraic: bool = False
    kept: bool = False


class FlowData(Struct, frozen=True, omit_defaults=True):
    id: str
    rate: int
    left: dict[str, str] = {}
    right: dict[str, str] = {}
    kind: str = "reaction"
    reversible: bool = True


class SystemData(Struct, frozen=True):
    """The ODE in the file's own parameters. Its expressions are numbers of nodes of `graph`."""

    variables: dict[str, VariableData]
    parameters: dict[str, ParameterData]
    flows: list[FlowData]
    assigned: dict[str, int]
    held: dict[str, str]
    graph: GraphData
    names: dict[str, str] = {}
    infinite: list[str] = []


class Writer:
    """Numbers nodes as they come. Equal expressions get one number."""

    def __init__(self) -> None:
        self.data = GraphData([], [], [])
        self._lines: dict[str, int] = {}
        self._numbers: dict[Node, int] = {}

    def number(self, root: Node) -> int:
        for node in graph.ordered([root], lambda item: () if item in self._numbers else item.args):
            if node not in self._numbers:
                line = " ".join([*self._head(node), *(str(self._numbers[a]) for a in node.args)])
                self._numbers[node] = self._lines.setdefault(line, len(self._lines))
                if len(self._lines) > len(self.data.nodes):
                    self.data.nodes.append(line)
        return self._numbers[root]

    def optional(self, root: Node | None) -> int | None:
        return None if root is None else self.number(root)

    def _head(self, node: Node) -> Iterable[str]:
        if isinstance(node.label, real.Real):
            return "real", _place(self.data.reals, dump_number(node.label))
        if node.op == "fault":
            return "fault", _place(self.data.faults, node.label)
        if node.op == "named":
            return "named", *node.label
        return (node.op,) if node.label is None else (node.op, str(node.label))


def _place(items: list[Any], item: object) -> str:
    if item not in items:
        items.append(item)
    return str(items.index(item))


def load_graph(data: GraphData) -> dict[int, Node]:
    nodes: dict[int, Node] = {}
    for line in data.nodes:
        op, *words = line.split(" ")
        if op in graph.LEAVES:
            node = Node(op, (), " ".join(words))
        elif op in ("num", "real"):
            (word,) = words
            node = graph.number(load_number(word if op == "num" else data.reals[int(word)]))
        elif op == "fault":
            node = Node(op, (), data.faults[int(words[0])])
        elif op == "named":
            node = Node(op, (nodes[int(words[-1])],), Name(words[0], " ".join(words[1:-1])))
        elif op in _OPERATORS or functions.arity(op) == len(words):
            node = Node(op, tuple(nodes[int(word)] for word in words))
        else:
            raise ValueError(f"{line[:40]!r} is no node")
        nodes[len(nodes)] = node
    return nodes


def dump(system: System) -> SystemData:
    writer = Writer()

    def side(counts: Mapping[str, Fraction]) -> dict[str, str]:
        return {name: str(count) for name, count in counts.items()}

    variables = {
        v.id: VariableData(
            None if v.initial is None else dump_number(v.initial),
            writer.number(v.scale),
            v.name,
            v.kind,
            writer.optional(v.definition),
            writer.optional(v.volume),
            v.algebraic,
            v.kept,
        )
        for v in system.variables
    }
    parameters = {
        name: ParameterData(
            dump_number(p.value), p.name, p.kind, writer.optional(p.definition), p.kept
        )
        for name, p in system.parameters.items()
    }
    flows = [
        FlowData(f.id, writer.number(f.rate), side(f.left), side(f.right), f.kind, f.reversible)
        for f in system.flows
    ]
    assigned = {name: writer.number(node) for name, node in system.assigned.items()}
    held, names = dict(system.held), dict(system.names)
    infinite = list(system.infinite)
    return SystemData(variables, parameters, flows, assigned, held, writer.data, names, infinite)


def load(data: SystemData, name: str = "") -> System:
    """Malformed data raises `LookupError`, `ValueError` or a `SigncondError`."""
    nodes = load_graph(data.graph)

    def optional(number: int | None) -> Node | None:
        return None if number is None else nodes[number]

    def side(counts: Mapping[str, str]) -> dict[str, Fraction]:
        return {key: fraction(count) for key, count in counts.items()}

    return System(
        tuple(
            Variable(
                key,
                None if v.initial is None else load_number(v.initial),
                v.name,
                v.kind,
                optional(v.definition),
                nodes[v.scale],
                optional(v.volume),
                v.algebraic,
                v.kept,
            )
            for key, v in data.variables.items()
        ),
        tuple(
            Flow(f.id, nodes[f.rate], side(f.left), side(f.right), f.kind, f.reversible)
            for f in data.flows
        ),
        {
            key: Parameter(
                key, load_number(p.value), p.name, p.kind, optional(p.definition), p.kept
            )
            for key, p in data.parameters.items()
        },
        {key: nodes[number] for key, number in data.assigned.items()},
        data.held,
        name,
        data.names,
        infinite=tuple(data.infinite),
    )
