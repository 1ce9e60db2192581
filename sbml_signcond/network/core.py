"""The network: dx/dt = diag(scale) N diag(k) f(x), with one column of N for each term."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from flint import arb

from sbml_signcond.base.options import Options
from sbml_signcond.base.source import Source
from sbml_signcond.errors import UnsupportedError, UsageError
from sbml_signcond.network import text
from sbml_signcond.network.moieties import moieties
from sbml_signcond.network.notes import Note
from sbml_signcond.network.structure import Structure, binding_depths
from sbml_signcond.network.terms import (
    Difference,
    Factor,
    Guard,
    NetworkVariable,
    Opaque,
    ParameterScope,
    Product,
    Term,
)
from sbml_signcond.network.writing import Written
from sbml_signcond.signs import Subspace, sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.real import ONE, Number, plain, precision


@dataclass(frozen=True, eq=False, repr=False)
class NetworkCore:
    """The fields of a `Network`, which describes them, and the exact algebra on them."""

    variables: tuple[NetworkVariable, ...]
    terms: tuple[Term, ...]
    factors: tuple[Factor, ...] = ()
    guards: tuple[Guard, ...] = ()
    parameters: Mapping[str, Number] = field(default_factory=dict)
    name: str = ""
    reactions: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    symbols: tuple[str, ...] = ()
    stored: Self | None = None
    origin: tuple[Source, Options] | None = None
    derived_from: System | None = None
    scope: ParameterScope | None = None
    independent: bool = True
    reading: tuple[str, ...] = ()
    narrower: tuple[str, ...] = ()

    @cached_property
    def system(self) -> System:
        """The system that this is the normal form of; for a network given as a graph, its own."""
        return self.derived_from or self.as_system()

    def as_system(self) -> System:
        """Give the terms as flows, each multiplied by a parameter `direction_factor` of value 1.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> [flow.id for flow in network.as_system().flows]
        ['R1']
        """
        terms = dict(zip(self.term_ids, self.terms, strict=True))
        written = Written(self.variables, self.factors)
        return written.system(terms, self.parameters, self.guards)

    @property
    def species(self) -> list[str]:
        """The ids of the variables, in order."""
        return [variable.id for variable in self.variables]

    @cached_property
    def domain(self) -> list[int]:
        """The factors that are differences. A verdict is about where all are positive."""
        numbered = enumerate(self.factors, len(self.variables))
        return [index for index, factor in numbered if isinstance(factor, Difference)]

    @cached_property
    def unsure(self) -> set[int]:
        """The terms that may be zero at a positive state, by index."""
        numbered = enumerate(self.factors, len(self.variables))
        vanishing = {i for i, factor in numbered if isinstance(factor, Opaque) and factor.vanishes}
        rates = enumerate(term.rate.powers for term in self.terms)
        return {j for j, powers in rates if vanishing and not vanishing.isdisjoint(dict(powers))}

    @property
    def has_cells(self) -> bool:
        """Whether some rate jumps with the state, or vanishes for a part of it."""
        return any(isinstance(f, Opaque) and (f.jumps or f.vanishes) for f in self.factors)

    @cached_property
    def structure(self) -> Structure:
        """The graph of complexes, with its linkage classes and kinetic orders."""
        return Structure(self.species, self.terms)

    @property
    def kinetics(self) -> str:
        """`mass_action`, `power_law` or `general`."""
        if not self.structure.power_law:
            return "general"
        mass_action = all(term.rate.powers == term.source for term in self.terms)
        return "mass_action" if mass_action else "power_law"

    @property
    def linkage_classes(self) -> list[list[int]]:
        """The vertices of each connected part of `graph`."""
        return [list(vertices) for vertices in self.structure.linkage_classes]

    @property
    def weakly_reversible(self) -> bool:
        """Whether each edge lies on a directed cycle."""
        return self.structure.weakly_reversible

    @cached_property
    def rank(self) -> int:
        """The dimension of the stoichiometric subspace."""
        return sparse.rank(self.rows)

    @property
    def deficiency(self) -> int:
        """The number of vertices, less the number of linkage classes and the rank."""
        return self.structure.tree_size - self.rank

    @cached_property
    def kinetic_deficiency(self) -> int | None:
        """None unless every vertex is a source with one kinetic order."""
        if not self.structure.has_kinetic_subspace or self.graph_obstacle:
            return None
        size = self.S_tilde.dim if self.symbols else sparse.rank(self.structure.kinetic_rows)
        return self.structure.tree_size - size

    @property
    def S(self) -> Subspace:
        """The stoichiometric subspace, in reaction events: volumes change none of its signs."""
        return self.structure.subspace

    @property
    def S_tilde(self) -> Subspace:
        """The kinetic-order subspace. Raises `UnsupportedError` where it is not defined."""
        self.require_kinetic_orders(every_vertex=True)
        return self.structure.kinetic_subspace

    def require_kinetic_orders(self, every_vertex: bool = False) -> None:
        """Raise `UnsupportedError` if there is a `kinetic_obstacle`.

        Parameters
        ----------
        every_vertex
            Whether each vertex needs a kinetic order, as for `S_tilde`, and not only each source.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.require_kinetic_orders()
        """
        if obstacle := self.kinetic_obstacle(every_vertex):
            raise UnsupportedError(
                f"Kinetic-order complexes are not defined: {obstacle}.", "orders"
            )

    @cached_property
    def graph_obstacle(self) -> str | None:
        """Why theorems about the drawn graph say nothing of the model."""
        if names := [term.reaction for term in self.terms if term.shares]:
            return f"terms of different reactions were added, in {text.listing(names, 4)}"
        if any(variable.algebraic for variable in self.variables):
            return "the model has an algebraic rule"
        return (
            "the states are confined to a domain"
            if self.domain and self.structure.power_law
            else None
        )

    def kinetic_obstacle(self, every_vertex: bool = False) -> str | None:
        """Say why this is no generalized mass-action system; or give None if it is one.

        Parameters
        ----------
        every_vertex
            Whether each vertex needs a kinetic order, as for `S_tilde`, and not only each source.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.kinetic_obstacle(every_vertex=True)
        'no reaction starts from B'
        """
        structure, size = self.structure, len(self.variables)
        if obstacle := self.graph_obstacle:
            return obstacle
        if not structure.power_law:
            names = (t.reaction for t in self.terms if any(i >= size for i, _ in t.rate.powers))
            return f"the rate is no power law in {text.listing(names, 4)}"
        for vertex in structure.ambiguous_sources:
            orders = (text.complex_text(self.species, o) for o in structure.orders[vertex])
            return (
                f"the complex {self.vertex_text(vertex)} has several kinetic orders "
                f"({text.listing(orders, 4)})"
            )
        sinks = [self.vertex_text(v) for v, orders in enumerate(structure.orders) if not orders]
        if every_vertex and sinks:
            return f"no reaction starts from {text.listing(sinks, 4)}"
        return None

    @cached_property
    def columns(self) -> list[Sparse]:
        """N without the scales, one column for each term."""
        return [{i: plain(count) for i, count in term.change.items()} for term in self.terms]

    @cached_property
    def rows(self) -> list[Sparse]:
        """N without the scales, one row for each variable."""
        return sparse.transpose(self.columns, len(self.variables))

    @cached_property
    def balances(self) -> dict[int, Sparse]:
        """The reduced rows of N, by pivot. At a steady state the fluxes are orthogonal to them."""
        return sparse.reduced(self.rows)

    @cached_property
    def invariants(self) -> list[Sparse]:
        """A basis of the y with y N = 0. Each makes the sum of y * x / scale constant."""
        size = len(self.variables)
        return sparse.kernel(self.columns, size, binding_depths(self.columns, size))

    @cached_property
    def moieties(self) -> list[Sparse]:
        """The basis of the `invariants` to show: nonnegative and minimal where such exist."""
        return moieties(self.invariants, len(self.variables))

    def weights(self, y: Sparse) -> Sparse:
        """Turn a conservation law from reaction events into the variables' own units.

        Parameters
        ----------
        y
            A weight for each variable, by its index. The first one stays as it is.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> [str(weight) for weight in network.weights({0: 1, 1: 2}).values()]
        ['1', '2']
        """
        scales = {index: self.variables[index].scale for index in sorted(y)}
        first = scales[min(y)]
        return {index: y[index] * (first / scale) for index, scale in scales.items()}

    def rhs(self, state: Mapping[str, float]) -> dict[str, float]:
        """Evaluate the derivative of each variable, at the stored constants.

        Parameters
        ----------
        state
            The value of each variable, by its id.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.rhs({"A": 3, "B": 1})
        {'A': -18.0, 'B': 9.0}
        """
        if self.symbols:
            if self.stored is None:
                raise UsageError("rhs needs numbers for the symbolic kinetic orders.")
            return self.stored.rhs(state)
        if isinstance(state, Sequence):
            raise UsageError("rhs needs a mapping from the ids in .species to numbers.")
        if missing := [name for name in self.species if name not in state]:
            raise UsageError(f"The state has no value for {text.listing(missing)}.")
        try:
            fluxes = self.fluxes([float(state[name]) for name in self.species])
        except (ArithmeticError, TypeError, ValueError) as error:
            raise UsageError(f"The rates are not defined at this state: {error}.") from error
        totals = [0.0] * len(self.variables)
        for term, flux in zip(self.terms, fluxes, strict=True):
            for index, count in term.change.items():
                totals[index] += count * flux
        return {v.id: float(v.scale) * t for v, t in zip(self.variables, totals, strict=True)}

    def fluxes(self, state: Sequence[float]) -> list[float]:
        """Evaluate the rate of each term, at the stored constants.

        Parameters
        ----------
        state
            The values of the variables, in the order of `species`.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.fluxes([3, 1])
        [9.0]
        """
        # A factor may be too large for a double although the rate is not.
        with precision(1200):
            return [float(flux) for flux in self._fluxes.values([arb(value) for value in state])]

    @cached_property
    def _fluxes(self) -> Balls:
        written = Written(self.variables, self.factors)
        return Balls([written.product(term.rate) for term in self.terms], self.species, {})

    @cached_property
    def term_ids(self) -> list[str]:
        """Each term's direction, numbered where a direction has several terms."""
        columns: dict[str, list[int]] = {}
        for column, term in enumerate(self.terms):
            columns.setdefault(term.direction, []).append(column)
        ids = {
            column: name if len(group) == 1 else f"{name} [{number}]"
            for name, group in columns.items()
            for number, column in enumerate(group, 1)
        }
        return [ids[column] for column in range(len(self.terms))]

    @cached_property
    def scalable_directions(self) -> set[str]:
        """The directions that a witness may put a factor on."""
        return {t.direction for t in self.terms} - {t.direction for t in self.terms if t.tied}

    @cached_property
    def factor_keys(self) -> list[str]:
        """What a result calls the variables and then the further factors."""
        return text.factor_keys(self.species, len(self.factors))

    @cached_property
    def factor_texts(self) -> list[str]:
        """The variables and then the further factors, as formulas."""
        return text.factor_texts(self.species, self.factors)

    def vertex_text(self, vertex: int) -> str:
        """Write the complex of a vertex.

        Parameters
        ----------
        vertex
            Its number in `graph`.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.vertex_text(0)
        '2 A'
        """
        return text.complex_text(self.factor_texts, self.structure.complexes[vertex])

    def equation_text(self, term: Term) -> str:
        """Write the edge of a term as a reaction.

        Parameters
        ----------
        term
            One of `terms`.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.equation_text(network.terms[0])
        '2 A -> B'
        """
        ends = (text.complex_text(self.factor_texts, end) for end in (term.source, term.target))
        return " -> ".join(ends)

    def rate_text(self, term: Term) -> str:
        """Write the rate of a term, without its constant.

        Parameters
        ----------
        term
            One of `terms`.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.rate_text(network.terms[0])
        'A^2'
        """
        return text.product_text(self.factor_texts, Product(ONE, term.rate.powers))
