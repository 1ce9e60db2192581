"""What a witness may change in a model, and what must stay true at its values."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.network.effects import Effects
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.terms import ParameterScope
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.enclosure import BITS
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.graph import Node


class Changes:
    """A new value acts as one given by `--set` does: what is computed from it follows.

    With `keeps_effects`, no change may break a comparison that sets the direction of an effect.
    """

    def __init__(self, network: Network, keeps_effects: bool = False) -> None:
        self.network, self._system = network, network.system
        self.keeps_effects = keeps_effects

    @cached_property
    def effects(self) -> Effects:
        return Effects(self.network)

    @cached_property
    def scope(self) -> ParameterScope:
        network = self.network
        if network.derived_from is None:
            return ParameterScope(tuple(network.parameters), {})
        scope = network.scope or NormalForm(self._system, network.reading).network.scope
        assert scope is not None
        return scope

    @cached_property
    def kept(self) -> set[str]:
        """The constants that the user has set or keeps, and those they are computed from."""
        names = {name for name, item in self._system.parameters.items() if item.kept}
        names.update(variable.id for variable in self._system.variables if variable.kept)
        return names | self._system.inputs(names)

    @cached_property
    def stored_class(self) -> list[tuple[Sparse, Fraction | None]]:
        """The moieties, with the totals that the file gives them.

        There is none if a value is missing, or if no positive state has that total.
        """
        variables = self.network.variables
        amounts = {i: v.initial / v.scale for i, v in enumerate(variables) if v.initial is not None}

        def total(law: Sparse) -> Fraction | None:
            is_empty = not any(map(amounts.get, law)) and min(law.values()) * max(law.values()) > 0
            if is_empty or law.keys() - amounts.keys():
                return None
            if isinstance(exact := sparse.dot(law, amounts) + Fraction(0), Fraction):
                return exact
            with real.precision(BITS):
                return Fraction(real.ball(exact).mid().str(32, radius=False))

        return [(law, total(law)) for law in self.network.moieties]

    @cached_property
    def kept_totals(self) -> list[tuple[Sparse, Fraction]]:
        """Those that hold an initial value which the user has set, or which follows a kept one."""
        system, kept = self._system, self.kept
        starts = {i for i, n in enumerate(system.ids) if kept and kept & {n, *system.inputs([n])}}
        laws = self.stored_class if starts else ()
        return [(law, total) for law, total in laws if total is not None and starts & law.keys()]

    @cached_property
    def parameters(self) -> list[str]:
        """The ids that may get another value of the same sign."""
        system, scope = self._system, self.scope
        volumes = set(graph.leaves((v.scale for v in system.variables), "parameter"))
        volumes.update(n for n, item in system.parameters.items() if item.kind == "compartment")
        barred = {*scope.fixed, *self.kept, *volumes, *system.inputs(volumes)}
        barred |= self.effects.balanced if self.keeps_effects else set()
        return [name for name in (*scope.free, *scope.held) if name not in barred]

    @cached_property
    def directions(self) -> list[str]:
        """Those that may take a factor."""
        network, flows = self.network, self._system.flows
        kept = self.kept - self.scope.fixed
        # Of a constant that only scales terms, it is known which; any other claims its flows.
        inner = kept - network.parameters.keys()
        reading = graph.depending(
            self._system.rates,
            lambda node: (
                node.op == "parameter"
                and not inner.isdisjoint({node.label, *self._system.inputs([node.label])})
            ),
        )
        closed = {flow.id for flow in flows if flow.rate in reading}
        # A flow `J:X` is the part of the reaction J whose stoichiometry varies.
        closed.update(flow.id.partition(":")[0] for flow in flows if ":" in flow.id)
        barred = set(self.effects.directions) if self.keeps_effects else set()
        for term in network.terms:
            owners = [term.reaction, *dict(term.shares)]
            owners += [network.variables[index].id for index in term.change if term.from_rule]
            if closed.intersection(owners) or kept.intersection(dict(term.parameters)):
                barred.add(term.direction)
        allowed = network.scalable_directions - barred
        return list(dict.fromkeys(t.direction for t in network.terms if t.direction in allowed))

    def require_allowed(
        self, parameters: Mapping[str, Fraction], factors: Mapping[str, Fraction]
    ) -> None:
        allowed = set(self.parameters)
        for name, value in parameters.items():
            require(name in allowed, f"'{name}' is not a parameter that a witness may change")
            scales = name in self.network.parameters
            require(scales or not factors, f"'{name}' does more than scale the terms with factors")
            same = real.sign(value) * real.sign(self._system.values[name]) > 0
            require(same, f"the value of '{name}' lacks the sign of the stored one")
        for name, value in factors.items():
            require(
                name in self.directions and value > 0,
                f"'{name}' is no direction that takes a factor, or its factor is not positive",
            )

    def bounds(self, system: System, state: Sequence[Fraction]) -> Mapping[str, Node]:
        """What else must be positive in the file's system with new values, started in this state.

        Raises `FaultError` if these values change a sign or the conservation laws.
        """
        stored, network = self._system.values, self.network
        changed = [name for name, value in stored.items() if system.values[name] != value]
        for name in changed:
            same = real.sign(system.values[name]) == real.sign(stored[name])
            require(
                same or name not in {*self.scope.free, *self.scope.held}, f"'{name}' changes sign"
            )
        if self.scope.held.keys().isdisjoint(changed):
            return {}
        start = {v.id: x for v, x in zip(system.variables, state, strict=True) if not v.signed}
        try:
            again = NormalForm(system.with_values(start), network.reading).bare
        except (UnreadableError, UnsupportedError) as error:
            raise FaultError(f"the model is refused at these values ({error.code})") from None
        broken = any(sparse.combination(law, again.rows) for law in network.invariants)
        same = not broken and again.rank == network.rank
        require(same, "the model has other conservation laws at these values")
        return again.system.assigned


def one_way_rates(network: Network, by_terms: System | None = None) -> dict[str, Node]:
    """The rates of the irreversible reactions that can be negative; or these as sums of terms."""
    flows = (f for f in network.system.flows if f.kind == "reaction" and not f.reversible)
    signed = {variable.id for variable in network.system.variables if variable.signed}
    rates = {
        flow.id: flow.rate
        for flow in flows
        if not graph.keeps_positive(flow.rate)
        or (signed and not signed.isdisjoint(graph.leaves([flow.rate], "variable")))
    }
    if by_terms is None or not rates:
        return rates
    parts: dict[str, list[Node]] = {name: [] for name in rates}
    for term, flow in zip(network.terms, by_terms.flows, strict=True):
        for name, share in term.shares or [(term.reaction, Fraction(1 if term.forward else -1))]:
            parts.get(name, []).append(graph.times(graph.number(share), flow.rate))
    return {name: graph.plus(found) for name, found in parts.items()}
