"""What the handlers of operators may ask of the expansion that calls them.

Expanding is recursive: the handler of a node needs the expansions of the node's operands.
"""

from contextlib import AbstractContextManager
from typing import Protocol

from sbml_signcond.network.normal.algebra import Algebra, Expression
from sbml_signcond.network.normal.constants import Constants
from sbml_signcond.network.normal.differences import Differences
from sbml_signcond.network.normal.factoring import Factoring
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.normal.ranges import Signs
from sbml_signcond.network.normal.roots import Roots
from sbml_signcond.system import System
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number


class Expander(Protocol):
    """Turns the nodes of a system into sums of terms. `expansion.Expansion` implements this."""

    system: System
    reading: frozenset[str]
    algebra: Algebra
    constants: Constants
    factoring: Factoring
    differences: Differences
    roots: Roots
    narrower: set[str]
    is_tentative: bool

    def of(self, node: Node) -> Expression:
        """The node as an expression, with its products not yet multiplied out."""

    def terms(self, node: Node) -> Polynomial:
        """The node multiplied out."""

    def constant(self, node: Node, reason: str) -> Number | None:
        """The stored value, held for this reason; or None if it depends on the state."""

    def kept_whole(self, node: Node) -> Expression:
        """The node as a factor of which only the sign is known, or as the difference of two."""

    def signs(self, node: Node) -> Signs:
        """The signs that the node can have in the domain."""

    def signs_by_form(self, node: Node) -> Signs:
        """The signs that follow from those of the node's operands."""

    def tentatively(self) -> AbstractContextManager[None]:
        """Within this, no math restricts the domain."""
