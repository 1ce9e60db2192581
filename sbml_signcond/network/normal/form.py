"""The network of a system."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sbml_signcond.errors import UnreadableError, UnsupportedError, UsageError, option
from sbml_signcond.network.model import Network
from sbml_signcond.network.normal import ordered
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.coverage import independence, notes, scoping
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.normal.rates import ExpandedSystem
from sbml_signcond.network.pruning import without_unused_factors
from sbml_signcond.network.terms import Guard, NetworkVariable, Product
from sbml_signcond.network.text import quoted
from sbml_signcond.system import System, Variable, graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node
from sbml_signcond.system.places import reported

# Each narrows the claim, or holds more values, so it is tried only where the one before fails.
READINGS = ("shared", "weighted", "branches", "implicit", "added", ordered.READING)


class NormalForm(ExpandedSystem):
    """The parameters in `symbols` stay open in the kinetic orders. `reading` may have:

    shared    proportional terms of different reactions are one edge, even if no law is gained
    weighted  so are terms that differ by the parameters which weigh a conservation law
    branches  a `min` or `max` that keeps one sign is one factor that may vanish
    implicit  assigned differences are positive, and bound the domain
    added     opposite terms are added at the stored values
    signs     constants keep the order that sets the direction of an effect
    """

    def __init__(
        self, system: System, reading: Iterable[str] = (), symbols: Sequence[str] = ()
    ) -> None:
        super().__init__(system, reading, symbols)
        # The assigned species whose rules are no sums of terms, so that their sign is not known.
        self.unchecked: list[str] = []

    @cached_property
    def bare(self) -> Network:
        """The network without its scope and its notes."""
        terms, system, expansion = self.edges.terms, self.system, self.expansion
        variables = tuple(map(self._variable, system.variables))
        if self._symbols:
            self._check_symbols()
        narrower = expansion.narrower | self.edges.narrower
        narrower -= {"shared"} if self.edges.shared else set()
        frozen = set(self._constants.frozen)
        guards, assigned = self._guards()
        signed = {n.label.id for n in graph.ordered(assigned.values()) if n.op == "named"}
        frozen |= {*graph.leaves(assigned.values(), "parameter"), *system.held}
        frozen |= system.inputs(self.constants)
        scaling = {name for term in terms for name, _ in term.parameters} - frozen
        scaling = {name for name in scaling if system.parameters[name].kind == "parameter"}
        scaling -= set(graph.leaves((v.scale for v in system.variables), "parameter"))
        bounds = [rule.index for rule in expansion.differences.domain]
        domain = {expansion.factoring.text(i): self._constants.nodes[i] for i in bounds}
        narrower |= {"implicit"} if guards or expansion.factoring.sums else set()
        return without_unused_factors(
            Network(
                variables,
                tuple(
                    replace(
                        term,
                        parameters=tuple(p for p in term.parameters if p[0] in scaling),
                        tied=term.tied or term.reaction in signed,
                    )
                    for term in terms
                ),
                tuple(expansion.factoring.factors),
                tuple(guards),
                {name: system.values[name] for name in expansion.used if name in scaling},
                system.name,
                {flow.id: "" for flow in system.flows if flow.kind == "reaction"},
                symbols=self._symbols,
                derived_from=replace(system, assigned=assigned | domain),
                reading=tuple(name for name in READINGS if name in self._reading),
                narrower=tuple(n for n in READINGS if n in narrower - self._reading),
            )
        )

    @cached_property
    def network(self) -> Network:
        network = self.bare
        texts = (item.text for found in self.comparisons.values() for item in found)
        scope = replace(scoping.scope(self, network), conditions=tuple(dict.fromkeys(texts)))
        independent = independence.is_independent(self, network, scope)
        network = replace(network, scope=scope, independent=independent)
        return replace(network, notes=tuple(notes.of(self, network)))

    @property
    def constants(self) -> list[str]:
        """The parameters that the dynamics or the sign of an assigned species depends on."""
        system = self.system
        scales = graph.leaves((v.scale for v in system.variables), "parameter")
        used = {*self.expansion.used, *scales, *system.held}
        return [name for name in system.parameters if name in used]

    def _variable(self, variable: Variable) -> NetworkVariable:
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
        return NetworkVariable(
            variable.id, variable.name, variable.initial, scale, variable.algebraic
        )

    @cached_property
    def _exact(self) -> Exact:
        return Exact(self.system.values.__getitem__)

    def _guards(self) -> tuple[list[Guard], dict[str, Node]]:
        """The assigned species that can turn negative; and those that may, at other values."""
        used = self.expansion.used
        before, guards, kept = dict(used), [], {}
        for name, node in self.system.assigned.items():
            if (terms := self._assigned_terms(node)) is None:
                self.unchecked.append(name)
                continue
            parts = tuple(self._parts(terms))
            negative = any(real.sign(part.constant) < 0 for part in parts)
            if negative and any(part.powers for part in parts):
                guards.append(Guard(name, parts))
                kept[name] = node
            elif parts and not negative and not graph.keeps_positive(node):
                # An indicator, which is zero or positive, rules out no state.
                kept |= {name: node} if self.expansion.factoring.signs(terms) == {1} else {}
        needed = {*before, *graph.leaves(kept.values(), "parameter")}
        for name in used.keys() - needed:
            del used[name]
        return guards, kept

    def _parts(self, terms: Polynomial) -> Iterator[Product]:
        for powers, group in poly.grouped(terms).items():
            value = self._constants.total(group)
            if len(parts := real.parts_by_sign(value)) < 2:
                self._constants.decided(group)
            yield from (Product(part, powers) for part in parts.values())

    def _check_symbols(self) -> None:
        """A symbol is read as 1 wherever it is no exponent, so it must be nowhere else."""
        elsewhere = {*self._constants.frozen, *self.system.held}
        elsewhere.update(name for term in self.edges.terms for name, _ in term.parameters)
        elsewhere |= self.system.inputs(self.constants)
        if found := sorted(elsewhere.intersection(self._symbols)):
            raise UsageError(
                f"In {option('symbolic')}: {quoted(found)} is used outside the kinetic orders too, "
                "or in an order other than by sums and products. Give the order a parameter of "
                "its own."
            )


def narrower_form(
    network: Network, reading: Iterable[str], is_wanted: Callable[[Network], bool] | None = None
) -> Network | None:
    """Another reading of a network's system, with the notes on its file.

    `is_wanted` is asked before the scope and the notes are worked out.
    """
    with suppress(UnreadableError, UnsupportedError):
        form = NormalForm(network.system, {*network.reading, *reading})
        if form.edges.terms and (is_wanted is None or is_wanted(form.bare)):
            kept = (note for note in network.notes if note.code not in notes.CODES)
            return replace(
                form.network,
                reactions=network.reactions,
                origin=network.origin,
                notes=(*form.network.notes, *kept),
            )
    return None


def narrower_forms(network: Network) -> Iterator[Network]:
    """The further readings that differ from a network's own, each narrower than the last."""
    reading: list[str] = []
    seen = [(network.terms, network.factors)]
    for name in network.narrower:
        found = narrower_form(network, [*reading, name], lambda n: (n.terms, n.factors) not in seen)
        if found is not None:
            seen.append((found.terms, found.factors))
            yield found
        # Rates that may be zero leave only the test for `none`.
        if name != "branches":
            reading.append(name)
