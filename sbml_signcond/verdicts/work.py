"""What the searches on one network share."""

from collections.abc import Callable
from typing import Any, TypeVar

from sbml_signcond.network import Network
from sbml_signcond.signs.cones import Cone
from sbml_signcond.verdicts.table import Evidence

# Budgets in z3's own count of steps, so that results do not depend on the machine's speed.
FIRST_STEPS = 3_000_000
ALL_STEPS = 12_000_000
# With more variables, the level test seldom ends in its first steps, and each step is slow.
LARGE = 150

T = TypeVar("T")


class Work:
    """A search takes this and gives its entry. `test` is its name, and `steps` its budget."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.evidence = Evidence()
        self.cone = Cone(network.rows, len(network.terms))
        self.test, self.steps = "", ALL_STEPS
        self._kept: dict[object, Any] = {}

    def kept(self, make: Callable[[Network, Cone], T]) -> T:
        """The one such object for this network, so that a search can go on where it stopped."""
        if make not in self._kept:
            self._kept[make] = make(self.network, self.cone)
        return self._kept[make]
