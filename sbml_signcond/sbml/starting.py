"""The values of a model at time zero."""

from collections.abc import Callable, Collection
from contextlib import suppress
from fractions import Fraction

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.sbml.plain import Model, Quantity
from sbml_signcond.sbml.scopes import Namespace
from sbml_signcond.system import Parameter, graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Fault, Node
from sbml_signcond.system.places import place
from sbml_signcond.system.real import Number
from sbml_signcond.system.reliance import Reliance


class Start:
    """The values of a model's quantities at time zero.

    `missing` has the ids without a value. A value is handed out only as a parameter, or through
    `stored`, so that it is known which values an answer rests on.
    """

    def __init__(
        self,
        model: Model,
        opened: Collection[str],
        variables: Collection[str],
        is_amount: Callable[[Quantity], bool],
        rate_of: Callable[[Namespace, str], Node],
    ) -> None:
        self._model, self._opened, self._variables = model, opened, variables
        self._is_amount = is_amount
        self.scope = Namespace(model, graph.ZERO, self._leaf, rate_of)
        self._exact = Exact(self._value)
        self._values: dict[str, Number] = {}
        self.definitions: dict[str, Node] = {}
        self.missing: dict[str, None] = {}
        self.stored = Reliance(self._exact, self._values, self.definitions)
        self._active: set[str] = set()

    def _leaf(self, quantity: Quantity) -> Node:
        if quantity.id not in self._variables:
            return graph.parameter(quantity.id)
        node = graph.variable(quantity.id)
        if self._is_amount(quantity):
            return graph.apply("divide", node, self.scope.lookup(str(quantity.compartment)))
        return node

    def is_unset(self, name: str) -> bool:
        model = self._model
        defined = name in model.initial_assignments or name in model.assignments
        return name in model.quantities and model.quantities[name].value is None and not defined

    def _value(self, name: str) -> Number:
        if name not in self._values:
            if name in self._active:
                raise UnreadableError(f"'{name}' is defined in terms of itself")
            self._active.add(name)
            try:
                self._values[name] = self._computed(self._model.quantities[name])
            finally:
                self._active.discard(name)
        return self._values[name]

    def _computed(self, quantity: Quantity) -> Number:
        name = quantity.id
        assignment = self._model.initial_assignments.get(name)
        tree = assignment or quantity.value
        if name in self._opened:
            return real.open_value(name)
        if tree is None and quantity.kind == "stoichiometry":
            return Fraction(1)
        if tree is None:
            self.missing[name] = None
            return Fraction(1) if quantity.kind == "compartment" else real.open_value(name)
        node = self.scope.root(tree)
        if self._is_amount(quantity):
            node = graph.times(node, self.scope.root(("name", quantity.compartment)))
        with place(f"the {'initial assignment for' if assignment else 'value of'} '{name}'"):
            value = self._exact.value(node)
        if node.op != "num":
            self.definitions[name] = node
        return value

    def parameter(self, name: str) -> Node:
        """A constant, or the fault that keeps it from having a value."""
        try:
            self._value(name)
        except (UnreadableError, UnsupportedError) as error:
            return Node("fault", (), Fault.of(error))
        return graph.parameter(name)

    def offset(self, clock: str) -> Node:
        """A clock's value at time zero."""
        if self.is_unset(clock):
            return graph.ZERO
        if (node := self.parameter(clock)).op != "parameter":
            return node
        start = self.definitions.get(clock) or graph.number(self._values[clock])
        return self._number(start, f"sets the initial value of {clock}")

    def volume(self, name: str) -> Node:
        """A compartment's size at time zero."""
        return self._number(self.scope.root(("name", name)), f"sets the initial size of {name}")

    def _number(self, node: Node, reason: str) -> Node:
        try:
            return graph.number(self.stored.value(node, reason))
        except (UnreadableError, UnsupportedError) as error:
            return Node("fault", (), Fault.of(error))

    def initial(self, name: str) -> Number | None:
        with suppress(UnreadableError, UnsupportedError, RecursionError):
            real.sign(value := self._value(name))
            return None if real.open_ids(value) else value
        return None

    def parameters(self) -> dict[str, Parameter]:
        """In the file's order, with those that only untaken branches of definitions read."""
        done: set[str] = set()
        while waiting := self.definitions.keys() - done:
            done |= waiting
            for name in graph.leaves([self.definitions[n] for n in sorted(waiting)], "parameter"):
                self.parameter(name)
        return {
            name: Parameter(name, self._values[name], q.name, q.kind, self.definitions.get(name))
            for name, q in self._model.quantities.items()
            if name in self._values and name not in self._variables
        }
