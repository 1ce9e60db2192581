"""The rates of a system as signed sums of terms, and those terms as edges."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.normal import ordered
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.edges import Edges, Rate
from sbml_signcond.network.normal.expansion import Expansion
from sbml_signcond.network.normal.implicit import NewDifference
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.terms import Complex, Function, Opaque
from sbml_signcond.signs import sparse
from sbml_signcond.system import Flow, System, graph
from sbml_signcond.system.graph import Node
from sbml_signcond.system.model import Side
from sbml_signcond.system.places import reported

MAX_EDGES = 100_000


class ExpandedSystem:
    """The first stage of a `NormalForm`, which explains the arguments."""

    def __init__(
        self, system: System, reading: Iterable[str] = (), symbols: Sequence[str] = ()
    ) -> None:
        # The differences of an earlier reading's domain have no names.
        assigned = {name: node for name, node in system.assigned.items() if node.op == "named"}
        self.system = system = replace(system, assigned=assigned)
        self._reading, self._symbols = frozenset(reading), tuple(symbols)
        self._indices = {name: index for index, name in enumerate(system.ids)}
        self._begin()

    def _begin(self) -> None:
        kind = ordered.OrderedExpansion if ordered.READING in self._reading else Expansion
        self.expansion = kind(self.system, self._reading)
        self._constants = self.expansion.constants
        for name in self._symbols:
            self._declare(name)

    def _declare(self, name: str) -> None:
        import sympy

        if name in self.system.parameters:
            (((index, _),),) = self.expansion.terms(graph.parameter(name))
            self.expansion.algebra.symbols[index] = sympy.Symbol(name, real=True)

    def _complex(self, side: Side) -> Complex:
        return tuple(sorted((self._indices[name], count) for name, count in side.items()))

    def _rate(self, flow: Flow) -> Rate:
        expansion = self.expansion
        expansion.implicit.rate = flow.rate
        while True:
            deadline.check()
            with reported(flow.place), suppress(NewDifference):
                expression = expansion.multiplied_out(flow.rate)
                terms = expression.terms or {}
                self._constants.stored(terms, hold=False)
                sides = map(self._complex, (flow.left, flow.right))
                return Rate(flow, terms, expression.ties or {}, *sides)
            expansion.forget()

    @cached_property
    def rates(self) -> list[Rate]:
        """A claim about an empty domain would say nothing, so then there is no domain."""
        rates = self._settled_rates()
        if self.expansion.implicit.has_states():
            return rates
        self._begin()
        self.expansion.is_tentative = True
        return self._settled_rates()

    def _settled_rates(self) -> list[Rate]:
        """All rates are read again once a later one has found a difference to be positive."""
        rules = self.expansion.differences.rules
        if "implicit" in self._reading and not self.expansion.is_tentative:
            self._adopt_assigned()
        while True:
            before, rates, size = len(rules), [], 0
            for flow in self.system.flows:
                rates.append(self._rate(flow))
                if (size := size + len(rates[-1].terms)) > MAX_EDGES:
                    raise UnsupportedError(
                        f"The model has more than {MAX_EDGES} terms.", "too_complex"
                    )
            if len(rules) == before:
                return rates
            self.expansion.forget()
            self._constants.held.clear()

    def _adopt_assigned(self) -> None:
        expansion = self.expansion
        for node in self.system.assigned.values():
            terms = self._assigned_terms(node)
            if terms and expansion.implicit.may_adopt(terms):
                expansion.differences.adopt(terms)
                expansion.forget()

    @cached_property
    def edges(self) -> Edges:
        """Terms that reactions share are added if that shows a conservation law."""
        rates, constants = self.rates, self._constants

        def build(reading: Iterable[str]) -> tuple[Edges, dict[str, str]]:
            before = dict(constants.held)
            with reported("the rates"):
                edges = Edges(constants, self.system.ids, rates, reading)
            held, constants.held = constants.held, before
            return edges, held

        edges, held = build(self._reading)
        if "shared" in edges.narrower - self._reading:
            summed = build({*self._reading, "shared"})
            ranks = (sparse.rank(term.change for term in e.terms) for e in (summed[0], edges))
            edges, held = summed if next(ranks) < next(ranks) else (edges, held)
        constants.held = held
        return edges

    @cached_property
    def zeros(self) -> dict[str, list[str]]:
        """For each flow that a zero takes terms from, the parameters that are stored as zero."""
        return dict(_switched_off(self)) if self.rates else {}

    @property
    def comparisons(self) -> dict[Node, list[ordered.Comparison]]:
        """Those that the reading `signs` keeps, by the place in the rates that needs them."""
        if self.rates and isinstance(self.expansion, ordered.OrderedExpansion):
            return self.expansion.comparisons
        return {}

    def _assigned_terms(self, node: Node) -> Polynomial | None:
        """None for a rule that has no value, or that only reports a function of the state."""
        expansion = self.expansion
        with expansion.tentatively(), suppress(UnreadableError, UnsupportedError, RecursionError):
            terms = expansion.multiplied_out(node).terms or {}
            factors = map(expansion.factoring.get, poly.indices(terms))
            is_plain = not any(isinstance(factor, Function | Opaque) for factor in factors)
            if is_plain or node in self._read or not self._constants.by_sign(terms)[1]:
                self._constants.by_sign(terms)
                return terms
        return None

    @cached_property
    def _read(self) -> set[Node]:
        return set(graph.ordered(self.system.rates))


def _switched_off(form: ExpandedSystem) -> Iterator[tuple[str, list[str]]]:
    """Each flow that lacks terms, with the zeros that it reads other than as exponents."""
    expansion, values = form.expansion, form.system.values

    def operands(node: Node) -> tuple[Node, ...]:
        return node.args[:1] if node.op in ("power", "delay") else node.args

    def is_zero(node: Node) -> bool:
        return (found := expansion.found(node)) is not None and found.terms == {}

    for rate in form.rates:
        nodes = list(graph.ordered([rate.flow.rate], operands))
        read = (
            node.label for node in nodes if node.op == "parameter" and node.label in expansion.used
        )
        zeros = [name for name in dict.fromkeys(read) if not values[name]]
        products = (
            node.args[:1] if node.op == "divide" else node.args
            for node in nodes
            if node.op in ("times", "divide")
        )
        if zeros or not rate.terms or any(any(map(is_zero, args)) for args in products):
            name = f"{rate.flow.id}'" if rate.flow.kind == "rule" else rate.flow.id
            yield name, zeros
