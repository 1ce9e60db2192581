"""The values of a model at time zero."""

from collections.abc import Callable, Collection
from contextlib import suppress
from fractions import Fraction

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.sbml.plain import Model, Quantity
from sbml_signcond.sbml.scopes import Scope
from sbml_signcond.system import Parameter, graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Fault, Node
from sbml_signcond.system.places import place
from sbml_signcond.system.real import Number


class Start:
    """`values` has the parameters read so far, and `missing` the ids that have no value."""

    def __init__(
        self,
        model: Model,
        opened: Collection[str],
        variables: Collection[str],
        is_amount: Callable[[Quantity], bool],
        rate_of: Callable[[Scope, str], Node],
    ) -> None:
        self._model, self._opened, self._variables = model, opened, variables
        self._is_amount = is_amount
        self.scope = Scope(model, graph.ZERO, self._leaf, rate_of)
        self.exact = Exact(self._value)
        self.values: dict[str, Number] = {}
        self.definitions: dict[str, Node] = {}
        self.missing: dict[str, None] = {}
        self._starts: dict[str, Number] = {}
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
        known = self._starts if name in self._variables else self.values
        if name not in known:
            if name in self._active:
                raise UnreadableError(f"'{name}' is defined in terms of itself")
            self._active.add(name)
            try:
                known[name] = self._computed(self._model.quantities[name])
            finally:
                self._active.discard(name)
        return known[name]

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
            value = self.exact.value(node)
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
        node = graph.ZERO if self.is_unset(clock) else self.parameter(clock)
        return graph.number(self.values[clock]) if node.op == "parameter" else node

    def volume(self, name: str) -> Node:
        try:
            return graph.number(self.exact.value(self.scope.root(("name", name))))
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
            name: Parameter(name, self.values[name], q.name, q.kind, self.definitions.get(name))
            for name, q in self._model.quantities.items()
            if name in self.values
        }
