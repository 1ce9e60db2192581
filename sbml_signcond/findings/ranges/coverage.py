"""Whether a proof that rules something out covers all values in the ranges."""

from typing import TYPE_CHECKING

from sbml_signcond.findings.bounds import Bounds, bounds_of
from sbml_signcond.network import Network
from sbml_signcond.network.text import quoted
from sbml_signcond.system import graph
from sbml_signcond.verdicts.scope import Scope
from sbml_signcond.verdicts.witness.changes import Changes

if TYPE_CHECKING:
    from sbml_signcond.findings.context import SearchContext


def uncovered(network: Network, bounds: Bounds, scope: Scope) -> list[str]:
    """The ids with a range that the scope holds or compares, or that may turn negative."""
    system = network.system
    needed = {*scope.held, *system.held}
    if scope.conditions:
        needed.update(graph.leaves(Changes(network).effects.margins, "parameter"))
    needed |= system.inputs(needed & system.values_and_starts.keys())
    return [
        name
        for name, (low, _) in bounds.values.items()
        if name in needed or (low < 0 and name in scope.free)
    ]


def why_uncovered(context: "SearchContext", scope: Scope) -> str | None:
    """As a clause. None if the scope covers the ranges, or if there are none."""
    bounds = bounds_of(context.network, context.record.options.restored(), context.reader)
    if bounds and (names := uncovered(context.network, bounds, scope)):
        return f"the proof against it does not cover the range of {quoted(names, 3)}"
    return None
