"""The values that can be raised, and all the ways by which each enters the steady states.

Each becomes a variable that nothing changes, here called an input. A value that the file computes
from others becomes its definition times an input of its own: it follows them, and can be raised.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from random import Random

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.no_hopf.scopes import scope_of_network
from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.fidelity import require_same_equations
from sbml_signcond.system import Parameter, System, Variable, graph, real
from sbml_signcond.system.graph import Node

_KEEPS_POSITIVE = {"plus", "times", "divide", "named", "exp"}


class RaisedValues:
    """The free parameters of a network's file, and the doses that can matter.

    Attributes
    ----------
    ids
        All of them: parameters first, then the variables whose initial values are meant.
    lifted
        The system with their inputs as further variables, in the same order.
    scales, starts
        For each variable of a conservation law, by its number, these as expressions in the inputs.
    unfollowed
        The ids that also act in a way which the inputs do not show.
    """

    def __init__(self, network: Network) -> None:
        self._system = system = network.system
        self.scope = scope_of_network(network)
        self._items: dict[str, Parameter | Variable] = {v.id: v for v in system.variables}
        self._items |= system.parameters
        self._meanings: dict[str, Node] = {}
        self._inputs: set[str] = set()
        self._factors: set[str] = set()
        self.unfollowed: set[str] = set()

        bound = {i: system.variables[i] for i in sorted(set().union(*network.invariants))}
        self.scales = {i: self._with_inputs(variable.scale) for i, variable in bound.items()}
        self.starts = {i: self._start(variable) for i, variable in bound.items()}
        for name in graph.leaves(system.rates, "parameter"):
            self._meaning(name)
        self.unfollowed |= system.inputs(system.parameters.keys() - self._inputs)
        self.ids = [name for name in (*system.parameters, *system.ids) if name in self._inputs]
        self.unfollowed &= self._inputs

    def input_of(self, name: str) -> str:
        """The id of its input. That of a dose differs from the variable's own."""
        return name if name in self._system.parameters else f"{name}(0)"

    def _signs(self, name: str) -> set[int]:
        """Empty for a zero. A value that the file leaves open is positive."""
        value = self._system.values_and_starts[name]
        return {1} if value is None else set(real.parts_by_sign(value))

    def _start(self, variable: Variable) -> Node:
        """A dose is possible even if the stored initial value is not positive."""
        self._inputs.add(variable.id)
        return self._raisable(variable.id)

    def _meaning(self, name: str) -> Node:
        """What a rate or a definition reads in place of a parameter or an initial value."""
        if name not in self._meanings:
            is_held = name in self.scope.held or name in self._system.held
            if self._signs(name) == {1} and not is_held:
                self._meanings[name] = self._raisable(name)
            elif name in self._system.parameters:
                self._meanings[name] = graph.parameter(name)
            else:
                self._meanings[name] = graph.ZERO
                self.unfollowed |= {name, *self._system.inputs([name])}
        return self._meanings[name]

    def _raisable(self, name: str) -> Node:
        self._inputs.add(name)
        own, definition = graph.variable(self.input_of(name)), self._items[name].definition
        if definition is not None and self._is_plain(definition):
            self._factors.add(name)
            return graph.times(own, self._with_inputs(definition))
        self.unfollowed |= self._system.inputs([name])
        return own

    def _is_plain(self, definition: Node) -> bool:
        """Whether it is made of sums, products and fixed powers of what is not negative."""

        def is_plain(node: Node) -> bool:
            if node.op in graph.LEAVES:
                return node.label in self._items and -1 not in self._signs(node.label)
            if node.op == "num":
                return -1 not in real.parts_by_sign(node.label)
            return node.op in _KEEPS_POSITIVE or (node.op == "power" and node.args[1].op == "num")

        return all(map(is_plain, graph.ordered([definition])))

    def _with_inputs(self, root: Node) -> Node:
        """For math at time zero, where a variable means its initial value."""
        names = [node.label for node in graph.ordered([root]) if node.op in graph.LEAVES]
        return graph.substituted([root], {name: self._meaning(name) for name in names})[root]

    def stored_input(self, name: str) -> real.Number | None:
        """The value of its input at which the lifted system is the stored one."""
        return real.ONE if name in self._factors else self._system.values_and_starts[name]

    @cached_property
    def lifted(self) -> System:
        system = self._system
        meanings = {key: node for key, node in self._meanings.items() if key in system.parameters}
        new = graph.substituted([*system.rates, *system.assigned.values()], meanings)
        inputs = []
        for name in self.ids:
            value = self.stored_input(name) if self._signs(name) == {1} else real.ONE
            is_open = value is None or real.open_ids(value)
            inputs.append(Variable(self.input_of(name), None if is_open else value))
        own = (Variable(v.id, v.initial, kind=v.kind) for v in system.variables)
        return System(
            (*own, *inputs),
            tuple(replace(flow, rate=new[flow.rate]) for flow in system.flows),
            {
                name: replace(item, definition=None)
                for name, item in system.parameters.items()
                if name not in self._inputs
            },
            {name: new[node] for name, node in system.assigned.items()},
        )


def exponents(node: Node) -> dict[str, Fraction] | None:
    """The power of each input in a product of their powers. None for any other expression."""
    known: dict[Node, dict[str, Fraction]] = {}
    for item in graph.ordered([node]):
        parts = [known[arg] for arg in item.args]
        weights: Sequence[Fraction | int] = [1] * len(parts)
        if item.op == "divide":
            weights = [1, -1]
        elif item.op == "power" and isinstance(item.args[1].label, Fraction):
            weights = [item.args[1].label, 0]
        elif item.op not in ("times", "named") and any(parts):
            return None
        powers = {item.label: Fraction(1)} if item.op == "variable" else {}
        for weight, part in zip(weights, parts, strict=True):
            for name, power in part.items():
                powers[name] = powers.get(name, Fraction(0)) + weight * power
        known[item] = {name: power for name, power in powers.items() if power}
    return known[node]


def reshaping(system: System, names: Iterable[str], random: Random) -> set[str]:
    """Those ids with whose values the file itself, read again, has other equations.

    That happens where the import has made a number of them, as of a compartment's first size.
    """
    reread = system.reread
    if reread is None:
        return set()
    stored = reread({})

    def changes_equations(values: Mapping[str, Fraction]) -> bool:
        try:
            require_same_equations(stored, reread(values))
        except (FaultError, UnreadableError, UnsupportedError):
            return True
        return False

    def raised(name: str) -> Fraction:
        old = stored.values_and_starts[name]
        size = old if isinstance(old, Fraction) and old else Fraction(1)
        return size * Fraction(random.randint(1001, 1099), 1000)

    values = {name: raised(name) for name in names if name in stored.values_and_starts}
    if not changes_equations(values):
        return set()
    found = {name for name, value in values.items() if changes_equations({name: value})}
    # One that sets such a value may be hidden while that is set too.
    return found | stored.inputs(found).intersection(values) if found else set(values)
