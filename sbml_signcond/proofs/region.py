"""What a positive state must keep positive besides its variables, such as assigned species."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.system import System, graph
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of

_RATIONAL = {"num", "variable", "parameter", "named", "delay", "plus", "minus", "times", "divide"}


class PositiveRegion:
    """The states that a network's verdict is about."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def restrictions(self) -> list[str]:
        """The assigned ids that can turn negative, and the differences of the domain."""
        guards = {guard.id for guard in self.network.guards}
        assigned = self.network.system.assigned.items()
        return [name for name, node in assigned if name in guards or node.op != "named"]

    @cached_property
    def essential(self) -> dict[str, Node]:
        """The restrictions beyond which the model means nothing.

        These are the file's assigned species, and the differences that its laws need. The others
        are parameters such as `spare := K - N`, which may as well be meant to change sign.
        """
        network = self.network
        if "implicit" in network.reading:
            with suppress(UnreadableError, UnsupportedError):
                network = NormalForm(network.system, {*network.reading} - {"implicit"}).network
        return {
            name: node
            for name, node in network.system.assigned.items()
            if node.op != "named" or node.label.kind == "species"
        }

    @cached_property
    def has_classes_beyond(self) -> bool:
        """Whether the conservation laws hold beyond the domain, where another branch may apply."""
        network, system = self.network, self.network.system
        if not (network.domain and network.invariants) or _is_rational(system):
            return True
        parts = range(len(parts_of(system).nodes))
        everywhere = Setting(system, [], []).hidden_laws(set(range(len(system.ids))), parts)
        return sparse.rank([*everywhere, *network.invariants]) == len(everywhere)


def restricted(setting: Setting, assigned: dict[str, Node]) -> Setting:
    """The same class, in which positive states need only keep these values positive."""
    return replace(setting, system=replace(setting.system, assigned=assigned))


def _is_rational(system: System) -> bool:
    """An identity of rational functions that holds on the domain holds everywhere."""

    def is_whole(exponent: Node) -> bool:
        node = graph.bare(exponent)
        value = system.values[node.label] if node.op == "parameter" else node.label
        return isinstance(value, Fraction) and value.denominator == 1

    moving = graph.depending(system.rates, lambda node: node.op == "variable")
    return all(n.op in _RATIONAL or (n.op == "power" and is_whole(n.args[1])) for n in moving)
