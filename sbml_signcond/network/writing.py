"""A network written out as expressions, so that the numerics of systems serve it too."""

from collections.abc import Iterable, Mapping, Sequence

from sbml_signcond import system
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.terms import (
    Difference,
    Exponential,
    Factor,
    Function,
    Guard,
    NetworkVariable,
    Opaque,
    Product,
    Term,
)
from sbml_signcond.system import Flow, Parameter, System, graph, real
from sbml_signcond.system.graph import Node


def direction_factor(direction: str) -> str:
    """No id of a file looks like this."""
    return f"factor on {direction}"


class Written:
    """Writes the terms of a network back as the expressions of a system.

    `nodes` has an expression for each variable and each further factor.
    """

    def __init__(self, variables: Sequence[NetworkVariable], factors: Iterable[Factor]) -> None:
        self._variables = variables
        self.nodes = [graph.variable(variable.id) for variable in variables]
        self._domain: dict[str, Node] = {}
        for factor in factors:
            self.nodes.append(self._factor(factor))
            if isinstance(factor, Difference):
                self._domain[factor.text] = self.nodes[-1]

    def _factor(self, factor: Factor) -> Node:
        if isinstance(factor, Opaque):
            return factor.node
        if isinstance(factor, Function):
            return FUNCTIONS[factor.kind].write(*map(self.product, factor.parts))
        total = self.total(factor.parts)
        return graph.apply("exp", total) if isinstance(factor, Exponential) else total

    def product(self, product: Product) -> Node:
        powers = (
            self.nodes[i] if e == 1 else graph.apply("power", self.nodes[i], graph.number(e))
            for i, e in product.powers
        )
        return graph.times(graph.number(product.constant), *powers)

    def total(self, parts: Iterable[Product]) -> Node:
        return graph.plus(map(self.product, parts))

    def _rate(self, term: Term, stored: Mapping[str, real.Number]) -> Node:
        constant, parts = term.rate.constant, [graph.parameter(direction_factor(term.direction))]
        for name, exponent in term.parameters:
            constant = constant / real.power(stored[name], exponent)
            parts.append(graph.apply("power", graph.parameter(name), graph.number(exponent)))
        return graph.times(*parts, self.product(Product(constant, term.rate.powers)))

    def system(
        self, terms: Mapping[str, Term], stored: Mapping[str, real.Number], guards: Iterable[Guard]
    ) -> System:
        names, flows = [variable.id for variable in self._variables], []
        for name, term in terms.items():
            left, right = ({names[i]: n for i, n in end} for end in (term.source, term.target))
            flows.append(Flow(name, self._rate(term, stored), left, right, reversible=False))
        factors = {direction_factor(term.direction): real.ONE for term in terms.values()}
        return System(
            tuple(
                system.Variable(
                    v.id, v.initial, v.name, scale=graph.number(v.scale), algebraic=v.algebraic
                )
                for v in self._variables
            ),
            tuple(flows),
            {name: Parameter(name, value) for name, value in {**stored, **factors}.items()},
            {guard.id: self.total(guard.parts) for guard in guards} | self._domain,
        )
