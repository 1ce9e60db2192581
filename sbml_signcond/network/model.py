"""The network as users meet it: with its graph, its matrices as frames, and its ODE."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sbml_signcond.network import views
from sbml_signcond.network.core import NetworkCore
from sbml_signcond.signs import sparse

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    import sympy


@dataclass(frozen=True, eq=False, repr=False)
class Network(NetworkCore):
    """An immutable reaction network with its kinetics.

    `read_sbml`, `read_antimony` and `build_network` make one. Its dynamics are
    dx/dt = diag(scale) N diag(k) f(x), with one column of N and one constant k for each term.

    Attributes
    ----------
    variables, terms
        The quantities that change, and the edges with their rates.
    factors
        The sums and functions that rates have as factors, besides powers of the variables.
    guards
        The assigned species that must not be negative at a steady state.
    parameters
        The stored values of the parameters that only scale terms.
    name, reactions
        The model's name, and the name of each reaction by its id.
    notes
        The caveats on how the model was read.
    symbols, stored
        The names of any symbolic kinetic orders, and the same network at their stored values.
    origin, derived_from
        The source with the options that it was read under, and its ODE as the file writes it.
    scope
        Which parameters a verdict leaves free, and which it holds at their stored values.
    independent
        Whether the file's parameters can move the constant of each term alone.
    reading, narrower
        How the network was derived from that ODE, and how else it could be.

    References
    ----------
    S. Müller and G. Regensburger, Generalized mass action systems: complex balancing equilibria
    and sign vectors of the stoichiometric and kinetic-order subspaces, SIAM J. Appl. Math.
    (2012).

    Examples
    --------
    >>> from sbml_signcond import build_network
    >>> network = build_network({1: "A + B", 2: "C"}, [(1, 2), (2, 1)])
    >>> network.species, network.rank, network.deficiency, network.weakly_reversible
    (['A', 'B', 'C'], 1, 0, True)
    """

    @cached_property
    def graph(self) -> "nx.DiGraph":
        """A frozen graph whose vertices carry `complex`, `kinetic_order` and `kinetic_orders`."""
        return views.graph(self)

    @property
    def conservation_laws(self) -> "pd.DataFrame":
        """One row for each independent weighted sum of the variables that stays constant."""
        return views.conservation_laws(self)

    @property
    def stoichiometric_matrix(self) -> "pd.DataFrame":
        """N: species by terms, in reaction events."""
        rows = [sparse.dense(row, len(self.terms)) for row in self.rows]
        return views.frame(rows, self.species, self.term_ids)

    @property
    def complex_matrix(self) -> "pd.DataFrame":
        """Y: species by vertices."""
        return views.complex_matrix(self, dict(enumerate(self.structure.complexes)))

    @property
    def kinetic_order_matrix(self) -> "pd.DataFrame":
        """Y~: species by source vertices."""
        self.require_kinetic_orders()
        orders = {v: found[0] for v, found in enumerate(self.structure.orders) if found}
        return views.complex_matrix(self, orders)

    @property
    def incidence_matrix(self) -> "pd.DataFrame":
        """Vertices by edges: -1 where an edge starts and 1 where it ends."""
        return views.edge_matrix(self, -1, 1)

    @property
    def source_matrix(self) -> "pd.DataFrame":
        """Vertices by edges: 1 where an edge starts."""
        return views.edge_matrix(self, 1, 0)

    @property
    def laplacian_matrix(self) -> "pd.DataFrame":
        """Vertices by vertices, in the rate constants of `ode`; its columns add up to zero."""
        return views.laplacian(self)

    def ode(self, stored: bool = False) -> "dict[sympy.Symbol, sympy.Expr]":
        """Give the derivative of each variable as a SymPy expression.

        Parameters
        ----------
        stored
            Whether the rate constants have their stored values. By default they are symbols.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> network.ode()
        {A: -2*A**2*k1, B: A**2*k1}
        """
        return views.ode(self, stored)

    def to_graphml(self, path: Any) -> None:
        """Write `graph` as GraphML, for Cytoscape and other viewers.

        Parameters
        ----------
        path
            The name of the file, or a file that is open for writing bytes.

        Examples
        --------
        >>> from sbml_signcond import build_network
        >>> network = build_network({1: "2 A", 2: "B"}, [(1, 2)])
        >>> import io
        >>> network.to_graphml(file := io.BytesIO())
        >>> file.getvalue().count(b"<node ")
        2
        """
        views.write_graphml(self.graph, path)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {views.headline(self)}>"

    def _repr_html_(self) -> str:
        return views.html(self)
