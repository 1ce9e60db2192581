"""The system: dx/dt is each variable's scale times what the flows do to it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.system import graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number

Side = Mapping[str, Fraction]


@dataclass(frozen=True)
class Parameter:
    """A constant: a `parameter`, `species`, `compartment` or `stoichiometry` of the file.

    A `definition` computes the value from other parameters and from the variables' initial values.
    A value that the file leaves open is `real.open_value`: positive, and 1 as a number. One
    that is `kept` is the user's choice, which a witness leaves alone.
    """

    id: str
    value: Number
    name: str = ""
    kind: str = "parameter"
    definition: Node | None = None
    kept: bool = False


@dataclass(frozen=True)
class Variable:
    """A quantity that changes. `initial` is None if the file gives none.

    `scale` turns reaction events into its unit, and reads no variable. A species in a changing
    compartment is an amount, and its id in the file's math means that divided by `volume`.
    An `algebraic` variable has no derivative: its one flow is an expression that must be zero.
    One that is `kept` has an initial value of the user's choice.
    """

    id: str
    initial: Number | None = None
    name: str = ""
    kind: str = "species"
    definition: Node | None = None
    scale: Node = graph.ONE
    volume: Node | None = None
    algebraic: bool = False
    kept: bool = False

    @property
    def signed(self) -> bool:
        """One that starts negative ranges over all reals."""
        return self.initial is not None and real.sign(self.initial) < 0

    def as_constant(self) -> Parameter:
        """Its initial value, which still follows what it is computed from."""
        if self.initial is None:
            return Parameter(self.id, real.open_value(self.id), self.name)
        return Parameter(self.id, self.initial, self.name, definition=self.definition)


@dataclass(frozen=True)
class Flow:
    """A `reaction`; or a rate `rule` or algebraic `constraint`, which makes its one variable.

    The rate is signed, and turns `left` into `right`.
    """

    id: str
    rate: Node
    left: Side
    right: Side
    kind: str = "reaction"
    reversible: bool = True

    @cached_property
    def change(self) -> dict[str, Fraction]:
        net = dict(self.right)
        for name, count in self.left.items():
            net[name] = net.get(name, 0) - count
        return {name: count for name, count in net.items() if count}

    @property
    def place(self) -> str:
        if self.kind == "reaction":
            return graph.Name("reaction", self.id).place
        return f"the {'rate' if self.kind == 'rule' else 'algebraic'} rule for '{self.id}'"


@dataclass(frozen=True, eq=False, repr=False)
class System:
    """An autonomous ODE. A `delay` in it has the value of what it delays.

    `assigned` has the quantities set by rules that a positive state must keep positive. `held`
    says for some parameters why the system's form rests on their values, as for a stoichiometry.
    `names` has the file's names of what rules set. If the file is at hand, `reread` gives the
    system of the whole file with other values put in. The `infinite` constants of the file are no
    parameters: the math has what they lead to in their place.
    """

    variables: tuple[Variable, ...]
    flows: tuple[Flow, ...]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    assigned: Mapping[str, Node] = field(default_factory=dict)
    held: Mapping[str, str] = field(default_factory=dict)
    name: str = ""
    names: Mapping[str, str] = field(default_factory=dict)
    reread: "Callable[[Mapping[str, Fraction]], System] | None" = None
    infinite: tuple[str, ...] = ()

    @cached_property
    def ids(self) -> list[str]:
        return [variable.id for variable in self.variables]

    @cached_property
    def values(self) -> dict[str, Number]:
        return {name: parameter.value for name, parameter in self.parameters.items()}

    @cached_property
    def values_and_starts(self) -> dict[str, Number | None]:
        """Also the initial values of the variables."""
        return {**self.values, **{variable.id: variable.initial for variable in self.variables}}

    @cached_property
    def derivatives(self) -> list[Node]:
        parts: dict[str, list[Node]] = {name: [] for name in self.ids}
        for flow in self.flows:
            for name, count in flow.change.items():
                parts[name].append(graph.times(graph.number(count), flow.rate))
        return [graph.times(v.scale, graph.plus(parts[v.id])) for v in self.variables]

    @cached_property
    def read(self) -> list[str]:
        """The parameters that the derivatives mention."""
        return graph.leaves([*self.rates, *(v.scale for v in self.variables)], "parameter")

    @property
    def rates(self) -> list[Node]:
        return [flow.rate for flow in self.flows]

    @cached_property
    def has_delays(self) -> bool:
        return any(node.op == "delay" for node in graph.ordered(self.rates))

    @cached_property
    def has_computed_values(self) -> bool:
        """Whether other values can act otherwise than as the parameters of the rates.

        An amount that is divided by its volume does not count: no witness changes a volume.
        """
        volumes = {name for name, item in self.parameters.items() if item.kind == "compartment"}
        return bool(self.held or self.inputs(self._definitions) - volumes)

    def _roots(self) -> list[Node]:
        of_variables = (node for v in self.variables for node in (v.scale, v.volume) if node)
        return [*self.rates, *self.assigned.values(), *of_variables]

    def inputs(self, names: Iterable[str]) -> set[str]:
        """The parameters and initial values from which the values of these are computed."""
        found: set[str] = set()
        waiting = list(names)
        while waiting:
            for name in self.direct_inputs.get(waiting.pop(), ()):
                if name not in found:
                    found.add(name)
                    waiting.append(name)
        return found

    @cached_property
    def direct_inputs(self) -> dict[str, set[str]]:
        """The ids that each definition mentions."""
        return {
            name: {node.label for node in graph.ordered([definition]) if node.op in graph.LEAVES}
            for name, definition in self._definitions.items()
        }

    @cached_property
    def _definitions(self) -> dict[str, Node]:
        items: list[Parameter | Variable] = [*self.parameters.values(), *self.variables]
        return {item.id: item.definition for item in items if item.definition}

    def with_values(self, values: Mapping[str, Number], recompute: bool = False) -> "System":
        """Other parameters or initial values. With `recompute`, those defined by them follow."""
        stored = self.values_and_starts
        kept = {name: node for name, node in self._definitions.items() if name not in values}

        def value(name: str) -> Number:
            if name in values:
                return values[name]
            if recompute and name in kept:
                return exact.value(kept[name])
            return real.open_value(name) if (old := stored[name]) is None else old

        def start(variable: Variable) -> Number | None:
            try:
                return None if real.open_ids(found := value(variable.id)) else found
            except (UnreadableError, UnsupportedError):
                return None

        def may_change(name: str) -> bool:
            return name in values or name in kept or type(stored[name]) is not Fraction

        exact = Exact(value)
        variables = tuple(
            replace(v, initial=start(v), definition=kept.get(v.id)) if may_change(v.id) else v
            for v in self.variables
        )
        changed = {
            name: replace(item, value=value(name), definition=kept.get(name))
            for name, item in self.parameters.items()
            if may_change(name)
        }
        return replace(self, variables=variables, parameters={**self.parameters, **changed})

    def keeping(self, names: Iterable[str]) -> "System":
        """With these parameters and initial values marked as the user's own."""
        if not (chosen := set(names)):
            return self
        return replace(
            self,
            variables=tuple(replace(v, kept=v.id in chosen) for v in self.variables),
            parameters={n: replace(p, kept=n in chosen) for n, p in self.parameters.items()},
        )

    def without(self, values: Mapping[str, Node]) -> "System":
        """The other variables' system, with these replaced: by zero, for a face of the boundary."""
        new = graph.substituted(self._roots(), values)
        gone = {v.id: v.as_constant() for v in self.variables if v.id in values}

        def side(counts: Side) -> Side:
            return {name: count for name, count in counts.items() if name not in values}

        flows = (
            replace(flow, rate=new[flow.rate], left=side(flow.left), right=side(flow.right))
            for flow in self.flows
        )
        return replace(
            self,
            variables=tuple(
                replace(v, scale=new[v.scale], volume=v.volume and new[v.volume])
                for v in self.variables
                if v.id not in values
            ),
            flows=tuple(flow for flow in flows if flow.change),
            # Definitions may read the initial values of the variables that go.
            parameters={**self.parameters, **gone},
            assigned={name: new[node] for name, node in self.assigned.items()},
        )

    @property
    def unread(self) -> list[str]:
        """The variables that no rate mentions."""
        read = set(graph.leaves(self.rates, "variable"))
        return [name for name in self.ids if name not in read]

    def dropping(self, names: Iterable[str]) -> "System":
        """The system without variables on which no rate depends, or what is computed from them."""
        gone = dict.fromkeys(names, graph.ONE)
        reading = graph.depending(
            self.assigned.values(), lambda n: n.op == "variable" and n.label in gone
        )
        assigned = {name: node for name, node in self.assigned.items() if node not in reading}
        return replace(self, assigned=assigned).without(gone)
