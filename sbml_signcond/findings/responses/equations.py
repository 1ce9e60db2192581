"""The linear equations of a response, and what their pattern of zeros alone shows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.no_hopf.hypotheses import network_obstacle
from sbml_signcond.findings.responses.inputs import RaisedValues, exponents
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.pruning import reached, without_unused_factors
from sbml_signcond.network.structure import binding_depths
from sbml_signcond.network.terms import Difference, NetworkVariable
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.family import FamilyMember
from sbml_signcond.proofs.labels import unlabelled
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import exact, sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


class Share(NamedTuple):
    """How the inputs act on one variable's part of a conserved total, each by an exponent.

    Its amount `now` is the variable times these powers, and its amount at the `start` is
    proportional to those. That has no effect if the variable starts at zero, which it `may`.
    """

    now: Sparse
    start: Sparse
    may_be_empty: bool


@dataclass(frozen=True, eq=False)
class Layer:
    """Equations that fix their `variables`, once the others that they read are fixed."""

    variables: frozenset[int]
    reads: frozenset[int]
    balances: Sequence[Sparse]
    laws: Sequence[int]


def obstacle(record: "Record", network: Network) -> str | None:
    """Why no sign is claimed for this model."""
    if why := network_obstacle(network):
        return why
    if record.verdict == "degenerate":
        return "no steady state is isolated"
    if record.verdict == "none" or not record.may_be_steady:
        return "the model has no positive steady state"
    system = network.system
    setting = Setting(system, network.invariants, [real.ONE] * len(network.invariants))
    if setting.hidden_laws(set(range(len(system.ids))), range(len(parts_of(system).shapes))):
        return "the stored values conserve a sum that other values do not"
    return None


class ResponseEquations:
    """The balances and conservation laws of a network, with the raised values as inputs.

    In `network` the model's own `size` variables come first, and then the `inputs`. Raises
    `FaultError`, with the reason, if that has other states or classes than the given network.
    """

    def __init__(self, given: Network, values: RaisedValues) -> None:
        self.size, self.laws = len(given.variables), given.invariants
        self.species = given.species
        self.inputs = {name: index for index, name in enumerate(values.ids, self.size)}
        self.network = _lifted_network(given, values)
        self._numbers = {name: index for index, name in enumerate(self.network.species)}
        self._unfollowed = {self.inputs[name] for name in values.unfollowed}
        self.shares = self._shares(given, values)
        self.followed = {n: i for n, i in self.inputs.items() if i not in self._unfollowed}
        self.term_reads = [reached(self.network, [term.rate]) for term in self.network.terms]

    def _powers(self, node: Node) -> Sparse:
        """An input that enters otherwise than by a power is not followed."""
        if (powers := exponents(node)) is None:
            self._unfollowed.update(self._numbers[n] for n in graph.leaves([node], "variable"))
        return {self._numbers[name]: power for name, power in (powers or {}).items()}

    def _shares(self, given: Network, values: RaisedValues) -> dict[int, Share]:
        scales = {index: self._powers(node) for index, node in values.scales.items()}
        shares = {}
        linked = nx.Graph((min(law), index) for law in self.laws for index in law)
        for group in nx.connected_components(linked):
            # A factor that all parts have, as the volume of their one compartment, cancels.
            common = scales[min(group)]
            for index in group:
                variable = given.system.variables[index]
                now = sparse.combination({0: 1, 1: -1}, [common, scales[index]])
                dose, initial = self.inputs[variable.id], self._powers(values.starts[index])
                start = sparse.combination({0: 1, 1: 1}, [now, initial]) | {dose: 1}
                if variable.signed:
                    self._unfollowed.update(now)
                shares[index] = Share(now, start, not variable.initial)
        return shares

    def reads(self, balances: Iterable[Sparse], laws: Iterable[int]) -> set[int]:
        """The variables, inputs and factors in these equations."""
        found = set().union(*(self.term_reads[j] for j in set().union(*balances)))
        for index in (index for number in laws for index in self.laws[number]):
            found.update([index], self.shares[index].now, self.shares[index].start)
        return found

    @cached_property
    def rows(self) -> list[Sparse]:
        """Rows of N that imply the others."""
        columns = self.network.columns
        independent = sparse.triangular(columns, binding_depths(columns, self.size))
        return [sparse.primitive(self.network.rows[index]) for index in sorted(independent)]

    @cached_property
    def layers(self) -> list[Layer]:
        return self._layers(self.rows)

    @cached_property
    def _reduced_layers(self) -> list[Layer]:
        """Another basis of the balances shows other zeros."""
        return self._layers(list(self.network.balances.values()))

    def _layers(self, rows: Sequence[Sparse]) -> list[Layer]:
        """The blocks of Dulmage and Mendelsohn's decomposition, upstream first."""
        reads = [self.reads([row], ()) for row in rows]
        reads += [self.reads((), [number]) for number in range(len(self.laws))]
        # Variables are the negative vertices.
        edges = [(e, ~i) for e, read in enumerate(reads) for i in sorted(read) if i < self.size]
        pairs = nx.Graph(edges)
        pairs.add_nodes_from(range(len(reads)))
        matched = nx.bipartite.maximum_matching(pairs, range(len(reads)))
        require(len(matched) == 2 * self.size, "the Jacobian is always singular")
        blocks = nx.condensation(nx.DiGraph((matched[vertex], e) for e, vertex in edges))
        members = (sorted(blocks.nodes[b]["members"]) for b in nx.topological_sort(blocks))
        return [
            Layer(
                frozenset(~matched[e] for e in block),
                frozenset().union(*(reads[e] for e in block)),
                [rows[e] for e in block if e < len(rows)],
                [e - len(rows) for e in block if e >= len(rows)],
            )
            for block in members
        ]

    def unmoved(self, raised: int) -> set[int]:
        """The variables that equations fix which the input does not reach.

        Where the Jacobian is regular so are these equations, and their only solution is zero.
        """
        found: set[int] = set()
        for layers in (self.layers, self._reduced_layers):
            moved = {raised}
            for layer in layers:
                (found if moved.isdisjoint(layer.reads) else moved).update(layer.variables)
        return found

    @cached_property
    def alike(self) -> dict[int, tuple[int, int]]:
        """For each followed input, the first that acts just like it (1) or in reverse (-1)."""
        network, size = self.network, len(self.network.variables)
        places = [dict(term.rate.powers) for term in network.terms]
        places += [dict(part.powers) for factor in network.factors for part in factor.parts]
        places += [powers for share in self.shares.values() for powers in (share.now, share.start)]
        effects = sparse.transpose(places, size + len(network.factors))
        doses = {self.inputs[self.species[index]] for index in self.shares}
        first: dict[object, tuple[int, int]] = {}
        found = {}
        for index in self.followed.values():
            effect = sparse.primitive(effects[index])
            sign = 1 if next(iter(effect.values()), 1) > 0 else -1
            # A dose also acts where the variable starts at zero.
            key = index if index in doses else tuple((k, x * sign) for k, x in effect.items())
            other, other_sign = first.setdefault(key, (index, sign))
            found[index] = other, sign * other_sign
        return found

    def responses_at(self, member: FamilyMember, inputs: Sequence[int]) -> dict[int, list[int]]:
        """For each input, the signs of the responses at one regular member of the family."""
        speeds = unlabelled(self.network.species, member.speeds)
        rows = list(sparse.triangular(member.jacobian(self.network)).values())
        require(len(rows) + len(self.laws) == self.size, "its Jacobian is singular")
        # The unknowns are the changes of the amounts: those of the logarithms over the speeds.
        for law in self.laws:
            rows.append(dict(law))
            for index, weight in law.items():
                share = self.shares[index]
                for raised in {*share.now, *share.start}:
                    now = Fraction(share.now.get(raised, 0)) / speeds.get(index, 1)
                    effect = (now - share.start.get(raised, 0)) * speeds.get(raised, 1)
                    rows[-1][raised] = rows[-1].get(raised, 0) + weight * effect
        left = exact.rational_matrix([sparse.dense(row, self.size) for row in rows], self.size)
        right = [[-row.get(index, 0) for index in inputs] for row in rows]
        solved = left.solve(exact.rational_matrix(right, len(inputs))).transpose().tolist()
        signs = ([int(x > 0) - int(x < 0) for x in column] for column in solved)
        return dict(zip(inputs, signs, strict=True))


def _lifted_network(given: Network, values: RaisedValues) -> Network:
    try:
        form = NormalForm(values.lifted, given.reading)
        terms = tuple(form.edges.terms)
    except (UnreadableError, UnsupportedError) as error:
        raise FaultError(f"the laws have no normal form in the parameters ({error.code})") from None
    variables = tuple(NetworkVariable(v.id, initial=v.initial) for v in values.lifted.variables)
    factors = tuple(form.expansion.factoring.factors)
    network = without_unused_factors(Network(variables, terms, factors))
    require(not network.has_cells, "a rate jumps or vanishes as a parameter changes")
    require(_bounds(network) <= _bounds(given), "a parameter would bound the domain")
    keeps_laws = not any(sparse.combination(law, network.rows) for law in given.invariants)
    require(keeps_laws and network.rank == given.rank, "a conservation law rests on a parameter")
    return network


def _bounds(network: Network) -> set[str]:
    return {factor.text for factor in network.factors if isinstance(factor, Difference)}
