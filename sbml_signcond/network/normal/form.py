"""The network of a system."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from sbml_signcond import deadline
from sbml_signcond.errors import UnsupportedError, UsageError, option
from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.algebra import Expression, too_complex
from sbml_signcond.network.normal.edges import MAX_EDGES, Edges
from sbml_signcond.network.normal.expansion import Expansion
from sbml_signcond.network.pruning import keep_variables
from sbml_signcond.network.terms import Complex, Guard, Product, Variable
from sbml_signcond.network.text import quoted
from sbml_signcond.system import System, graph, real
from sbml_signcond.system import Variable as Moving
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.model import Side
from sbml_signcond.system.places import reported


class NormalForm:
    """The parameters in `symbols` stay open in the kinetic orders."""

    def __init__(self, system: System, symbols: Sequence[str] = ()) -> None:
        self.system, self._symbols = system, tuple(symbols)
        self._expansion = Expansion(system)
        self._algebra = self._expansion.algebra
        self._indices = {name: index for index, name in enumerate(system.ids)}
        self._exact = Exact(system.values.__getitem__)
        self.unchecked: list[str] = []
        self.constants: list[str] = []
        for name in symbols:
            self._declare(name)

    def _declare(self, name: str) -> None:
        import sympy

        if name in self.system.parameters:
            (((index, _),),) = self._algebra.expand(self._expansion.of(graph.parameter(name)))
            self._algebra.symbols[index] = sympy.Symbol(name, real=True)

    def _complex(self, side: Side) -> Complex:
        return tuple(sorted((self._indices[name], count) for name, count in side.items()))

    @cached_property
    def edges(self) -> Edges:
        algebra, edges = self._algebra, Edges(self._algebra)
        rules: dict[int, Expression] = {}
        for flow in self.system.flows:
            deadline.check()
            algebra.steps = 0
            with reported(flow.place):
                rate = self._expansion.of(flow.rate)
                if flow.kind == "reaction":
                    edges.add_law(flow.id, rate, *map(self._complex, (flow.left, flow.right)))
                else:
                    (index,) = (self._indices[name] for name in flow.right)
                    rules[index] = algebra.add([rules[index], rate]) if index in rules else rate
                    algebra.stored(algebra.expand(rules[index]))
                if len(edges.terms) > MAX_EDGES:
                    raise too_complex()
        with reported("the rate rules"):
            edges.add_rules(rules, self.system.ids)
        return edges

    @cached_property
    def network(self) -> Network:
        system, terms = self.system, self.edges.terms
        variables = tuple(map(self._variable, system.variables))
        scales = graph.leaves((v.scale for v in system.variables), "parameter")
        used = {*self._expansion.used, *scales, *system.held}
        self.constants = [name for name in system.parameters if name in used]
        if self._symbols:
            self._check_symbols()
        guards, signed = self._guards()
        self.constants = [
            name
            for name in system.parameters
            if name in used or (name in signed and name in self._expansion.used)
        ]
        free = self._free_parameters() - signed - set(scales)
        whole = Network(
            variables,
            tuple(
                replace(
                    term,
                    parameters=tuple(p for p in term.parameters if p[0] in free),
                    tied=term.tied or term.reaction in signed,
                )
                for term in terms
            ),
            tuple(self._algebra.factors),
            tuple(guards),
            {name: system.values[name] for name in self._expansion.used if name in free},
            system.name,
            {flow.id: "" for flow in system.flows if flow.kind == "reaction"},
            symbols=self._symbols,
            derived_from=system,
        )
        return keep_variables(whole, range(len(variables)))

    def _variable(self, variable: Moving) -> Variable:
        with reported(f"species '{variable.id}'"):
            for name in graph.leaves([variable.scale], "parameter"):
                item = self.system.parameters[name]
                if item.kind == "compartment" and real.sign(item.value) <= 0:
                    message = f"the volume of '{name}' is not positive"
                    raise UnsupportedError(message, "nonpositive_volume")
            scale = self._exact.value(variable.scale)
            if real.sign(scale) <= 0:
                message = "its conversion factor over its volume is not positive"
                raise UnsupportedError(message, "nonpositive_conversion_factor")
        return Variable(variable.id, variable.name, variable.initial, scale)

    def _guards(self) -> tuple[list[Guard], set[str]]:
        """The assigned species that can turn negative, and the ids that a sign depends on."""
        algebra, guards = self._algebra, []
        read: set[str] = set()
        # A rule that only reports a positive sum must not take parameters away from a witness.
        frozen = set(algebra.frozen)
        for name, node in self.system.assigned.items():
            if node.label.kind != "species":
                continue
            if (terms := self._expansion.attempt(node)) is None:
                self.unchecked.append(name)
                continue
            values = algebra.stored(terms)
            parts = tuple(
                Product(part, powers)
                for powers, value in values.items()
                for part in real.parts_by_sign(value).values()
            )
            negative = any(values) and any(real.sign(part.constant) < 0 for part in parts)
            guards += [Guard(name, parts)] * negative
            members = (algebra.parameters[i].members for p in terms for i, _ in p if i < 0)
            if negative or algebra.is_difference(terms) or any(members):
                read.update(graph.leaves([node], "parameter"))
                read.update(n.label.id for n in graph.ordered([node]) if n.op == "named")
        algebra.frozen = frozen
        return guards, read

    def _frozen_ids(self) -> set[str | None]:
        """What a rate or a stoichiometry uses other than as a plain multiplier."""
        algebra = self._algebra
        return {algebra.parameters[index].id for index in algebra.frozen} | set(self.system.held)

    def _check_symbols(self) -> None:
        """A symbol is read as 1 wherever it is no exponent, so it must be nowhere else."""
        elsewhere = self._frozen_ids()
        elsewhere.update(name for term in self.edges.terms for name, _ in term.parameters)
        elsewhere |= self.system.inputs(self.constants)
        if found := sorted(elsewhere.intersection(self._symbols), key=str):
            raise UsageError(
                f"In {option('symbolic')}: {quoted(map(str, found))} is used outside the kinetic "
                "orders too, or in an order other than by sums and products. Give the order a "
                "parameter of its own."
            )

    def _free_parameters(self) -> set[str]:
        """The parameters that do nothing but scale terms."""
        frozen = self._frozen_ids() | self.system.inputs(self.constants)
        named = {name for term in self.edges.terms for name, _ in term.parameters}
        return {n for n in named - frozen if self.system.parameters[n].kind == "parameter"}
